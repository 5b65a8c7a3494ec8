package parallel

import (
	"strings"
	"testing"
)

func TestAGuardCatchesThePanicsOfOtherGoroutines(t *testing.T) {
	faulty := func(task int) {
		if task == 70 {
			panic("planted")
		}
	}
	for name, run := range map[string]func() error{
		"Aside": func() error { Aside(func() { faulty(70) })(); return nil },
		"Each":  func() error { Each(200, 4, func() func(int) { return faulty }); return nil },
		"Ordered": func() error {
			newWorker := func() func(int) (int, error) {
				return func(task int) (int, error) { faulty(task); return task, nil }
			}
			return Ordered(200, 4, newWorker, func(int, int) error { return nil })
		},
	} {
		for range 20 {
			if err := Guard(run); err == nil || !strings.Contains(err.Error(), "internal error: planted") {
				t.Fatalf("%s: %v", name, err)
			}
		}
	}
}
