// Package budget bounds the work of searches and of the proofs that may be given up. Work is counted, never timed,
// so a result depends on neither the machine nor the number of threads.
package budget

import "sync/atomic"

// Work is an amount of computation. One unit takes about a nanosecond of one core with vector code.
type Work int64

// Second is the work that one unit of --budget stands for.
const Second Work = 1e9

// A Budget is an allowance of work. It is safe for concurrent use.
//
// A part of it has its own allowance, fixed when it is made, and charges what it spends to the whole too. Tasks that
// run side by side stay repeatable if each gets its part before any begins.
type Budget struct {
	limit Work
	spent atomic.Int64
	whole *Budget // or nil
}

// New returns a budget of so much work.
func New(limit Work) *Budget { return &Budget{limit: max(limit, 0)} }

// Unlimited returns a budget for work that must be done, whatever it takes.
func Unlimited() *Budget { return New(1 << 62) }

// Limit returns the work that it began with.
func (b *Budget) Limit() Work { return b.limit }

// Spent returns the work charged so far. It may pass the limit, since work is mostly charged after it is done.
func (b *Budget) Spent() Work { return Work(b.spent.Load()) }

// Left returns the work that may still be done.
func (b *Budget) Left() Work { return max(b.limit-b.Spent(), 0) }

// Exhausted reports whether no work is left.
func (b *Budget) Exhausted() bool { return b.Left() == 0 }

// Spend charges some work, and reports whether the budget covered it.
func (b *Budget) Spend(w Work) bool {
	if b.whole != nil {
		b.whole.Spend(w)
	}
	return Work(b.spent.Add(int64(w))) <= b.limit
}

// AtMost returns a part of so much work, or of all that is left if that is less.
func (b *Budget) AtMost(limit Work) *Budget {
	return &Budget{limit: min(max(limit, 0), b.Left()), whole: b}
}

// Most returns a part for a task that is likely to be the only one: all that is left but an eighth.
func (b *Budget) Most() *Budget { return b.AtMost(b.Left() - b.Left()/8) }

// Share returns a part of one in n of the work that is left.
func (b *Budget) Share(n int) *Budget { return b.AtMost(b.Left() / Work(n)) }
