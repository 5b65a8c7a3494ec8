// Package parallel spreads numbered tasks over goroutines. Ordered takes their results in order, so that
// no output depends on the number of threads.
package parallel

import (
	"sync"
	"sync/atomic"
)

// window is how many results, for each thread, may wait for their turn.
const window = 16

// Each runs the tasks 0 to n-1, in no fixed order. Each of up to threads goroutines calls newWorker once
// for a function that does tasks.
func Each(n, threads int, newWorker func() func(task int)) {
	spread(n, threads, func() func(int) bool {
		do := newWorker()
		return func(task int) bool { do(task); return true }
	})
}

// Ordered is Each for tasks with results, which it hands to emit in order and never concurrently. The
// first error in task order stops the work and is returned.
func Ordered[T any](
	n, threads int, newWorker func() func(task int) (T, error), emit func(task int, result T) error,
) error {
	q := &queue[T]{slots: make([]slot[T], window*max(1, min(threads, n))), emit: emit}
	q.moved.L = &q.mu
	spread(n, threads, func() func(int) bool {
		do := newWorker()
		return func(task int) bool {
			var result T
			err := Guard(func() (err error) { // a task that never delivers would hold up the others
				result, err = do(task)
				return err
			})
			return q.deliver(task, slot[T]{result, err, true})
		}
	})
	return q.err
}

// spread deals the tasks out in rising order. A worker takes no more once it has returned false.
func spread(n, threads int, newWorker func() func(task int) (goOn bool)) {
	var next atomic.Int64
	work := func() {
		do := newWorker()
		for {
			if task := int(next.Add(1)) - 1; task >= n || !do(task) {
				return
			}
		}
	}
	var waits []func()
	for range min(threads, n) - 1 {
		waits = append(waits, Aside(work))
	}
	work()
	for _, wait := range waits {
		wait()
	}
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
