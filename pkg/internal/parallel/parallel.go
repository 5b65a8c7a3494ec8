// Package parallel spreads numbered tasks over goroutines and takes their results in order, so that
// no output depends on the number of threads.
package parallel

import (
	"sync"
	"sync/atomic"
)

// window is how many results, for each thread, may wait for their turn.
const window = 16

// Ordered runs the tasks 0 to n-1 and hands each result to emit, in order and never concurrently.
// Each of up to threads goroutines calls newWorker once for a function that does tasks. The first
// error in task order stops the work and is returned.
func Ordered[T any](n, threads int, newWorker func() func(task int) (T, error), emit func(task int, result T) error) error {
	threads = max(1, min(threads, n))
	q := &queue[T]{slots: make([]slot[T], window*threads), emit: emit}
	q.moved.L = &q.mu
	var next atomic.Int64
	work := func() {
		do := newWorker()
		for task := int(next.Add(1)) - 1; task < n; task = int(next.Add(1)) - 1 {
			result, err := do(task)
			if !q.deliver(task, slot[T]{result, err, true}) {
				return
			}
		}
	}
	var group sync.WaitGroup
	for range threads - 1 {
		group.Go(work)
	}
	work()
	group.Wait()
	return q.err
}

type slot[T any] struct {
	result T
	err    error
	full   bool
}

// A queue is a ring of results. Whoever fills the slot whose turn it is does the emitting.
type queue[T any] struct {
	mu    sync.Mutex
	moved sync.Cond
	slots []slot[T]
	turn  int
	err   error
	emit  func(int, T) error
}

// deliver reports whether the work should go on.
func (q *queue[T]) deliver(task int, s slot[T]) bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	for q.err == nil && task >= q.turn+len(q.slots) {
		q.moved.Wait()
	}
	q.slots[task%len(q.slots)] = s
	for q.err == nil && q.slots[q.turn%len(q.slots)].full {
		due := &q.slots[q.turn%len(q.slots)]
		if q.err = due.err; q.err == nil {
			q.err = q.emit(q.turn, due.result)
		}
		*due = slot[T]{}
		q.turn++
		q.moved.Broadcast()
	}
	return q.err == nil
}
