package parallel

import (
	"fmt"
	"sync"
)

// Guard runs a task, and returns a panic on its goroutine as an error, so that other tasks can go on.
func Guard(task func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error: %v", cause)
		}
	}()
	return task()
}

// Aside begins a task on another goroutine. The function returned waits for it, and repeats its panic, if any, where a
// Guard can catch that.
func Aside(task func()) (wait func()) {
	wait = sync.OnceFunc(task)
	go func() { _ = Guard(func() error { wait(); return nil }) }()
	return wait
}
