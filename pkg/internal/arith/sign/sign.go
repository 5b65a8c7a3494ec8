// Package sign proves the sign of a formula on a box whose ends are exact, where the formula may well reach 0.
//
// Holds and Of search for a proof within a budget. A Ranger does not search: it bounds every part of a formula in one
// pass, with ends that are themselves formulas.
package sign

import (
	"math/big"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
)

// A Range is a name with the ends of its values, which are formulas without names.
type Range struct {
	Name   string
	Lo, Hi *expr.Node
}

// A Set is a set of signs.
type Set uint8

// The sets of one sign, and some of their unions.
const (
	Negative Set = 1 << iota
	Zero
	Positive

	NonNegative = Zero | Positive
	NonPositive = Zero | Negative
	Any         = Negative | Zero | Positive
)

// Within reports whether t holds s.
func (s Set) Within(t Set) bool { return s&^t == 0 }

// negated returns the signs of -x, given those of x.
func (s Set) negated() Set { return s&Zero | (s&Negative)<<2 | (s&Positive)>>2 }

// OfNumber returns the sign of q.
func OfNumber(q *big.Rat) Set { return 1 << (q.Sign() + 1) }

// ofInterval returns the signs of the numbers in x, or Any if an end is not a number.
func ofInterval(x interval.Interval) Set {
	s := Any
	if x.Lo >= 0 {
		s &^= Negative
	}
	if x.Hi <= 0 {
		s &^= Positive
	}
	if x.Lo > 0 || x.Hi < 0 {
		s &^= Zero
	}
	return s
}

// Allowance is the work that a search needs for the signs that arise in models. One that fails may take all of it.
const Allowance = enclosureWork << 18

// Holds reports whether f is proved to have its sign in s, wherever it is defined on the ranges. The set is
// Positive, Negative, NonNegative or NonPositive. A range whose ends are the same node stands for that one value.
func Holds(f *expr.Node, s Set, ranges []Range, work *budget.Budget) bool {
	p := newProver(ranges)
	sides := make([]side, len(ranges))
	fixed := map[string]*expr.Node{}
	for i, r := range ranges {
		sides[i] = side{lo: p.At(r.Lo, nil), hi: p.At(r.Hi, nil)}
		if r.Lo == r.Hi {
			fixed[r.Name] = r.Lo
		}
	}
	f = p.At(f, fixed)
	p.Work = work
	return p.prove(f, s, p.newBox(sides), effort{order: mostOrder, halve: true})
}

// Of returns a set that holds every sign that f takes on the ranges. Any set but Any also proves f defined on all
// of them. It asks at most three questions, each with an Allowance out of the work.
func Of(f *expr.Node, ranges []Range, work *budget.Budget) Set {
	signs, defined := coarsely(f, ranges, work)
	if !defined {
		return Any
	}
	narrow := func(to Set) {
		if signs&to != 0 && !signs.Within(to) && Holds(f, to, ranges, work.AtMost(Allowance)) {
			signs &= to
		}
	}
	narrow(NonNegative)
	narrow(NonPositive)
	if signs != Any {
		narrow(signs &^ Zero)
	}
	return signs
}

// Enclose returns an interval that holds the values of f on the ranges, in the arithmetic of the box map. It is
// bounded only if f is proved to be defined on all of them.
func Enclose(f *expr.Node, ranges []Range) interval.Interval {
	return tape.Compile(names(ranges), f).Enclose(hull(ranges))[0]
}

// coarsely cuts the ranges until f has a bounded enclosure on each part, which proves it defined. It returns the
// signs in those enclosures.
func coarsely(f *expr.Node, ranges []Range, work *budget.Budget) (signs Set, defined bool) {
	const mostParts = 64
	type part struct {
		box  interval.Box
		cuts int
	}
	compiled := tape.Compile(names(ranges), f)
	pending := []part{{hull(ranges), 0}}
	for range mostParts {
		next := pending[0]
		pending = pending[1:]
		work.Spend(callWork)
		value := compiled.Enclose(next.box)[0]
		switch {
		case value.Bounded():
			signs |= ofInterval(value)
		case len(ranges) == 0:
			return Any, false
		default:
			lower, upper := next.box.Halves(next.cuts % len(ranges))
			pending = append(pending, part{lower, next.cuts + 1}, part{upper, next.cuts + 1})
		}
		if len(pending) == 0 {
			return signs, true
		}
	}
	return Any, false
}

func names(ranges []Range) []string {
	all := make([]string, len(ranges))
	for i, r := range ranges {
		all[i] = r.Name
	}
	return all
}

func hull(ranges []Range) interval.Box {
	b := make(interval.Box, len(ranges))
	for i, r := range ranges {
		b[i] = tape.Enclose(r.Lo).Join(tape.Enclose(r.Hi))
	}
	return b
}
