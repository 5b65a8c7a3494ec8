package orbits_test

import (
	"math"
	"slices"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/proof/covering"
	"github.com/morseflow/morseflow/pkg/internal/proof/orbits"
	"github.com/morseflow/morseflow/pkg/internal/search/branching"
)

// lying returns the problem with a search whose honest branches are changed.
func lying(p orbits.Problem, change func([]orbits.Branch) []orbits.Branch) orbits.Problem {
	p.Search = func(q orbits.Query) []orbits.Branch { return change(branching.Search(q)) }
	return p
}

// covered checks that the arcs lie in a range and do not overlap, and returns their total width.
func covered(t *testing.T, arcs []claim.OrbitArc, lo, hi float64) (width float64) {
	t.Helper()
	for k, a := range arcs {
		if !a.Range.Within(interval.Interval{Lo: lo, Hi: hi}.Add(interval.Ball(1e-14))) {
			t.Errorf("an orbit is claimed on %v", a.Range)
		}
		for _, b := range arcs[:k] {
			if claim.Overlap(interval.Box{a.Range}, interval.Box{b.Range}) {
				t.Errorf("one orbit is claimed on both %v and %v", a.Range, b.Range)
			}
		}
		width += a.Range.Width()
	}
	return width
}

func TestTheSameOrbitTwice(t *testing.T) {
	twice := func(all []orbits.Branch) []orbits.Branch { return slices.Concat(all, all) }
	if covered(t, prove(lying(polar(t, "a - q", 2, "a = [0.5, 1]"), twice)), 0.5, 1) < 0.25 {
		t.Error("too little of the cycle is proved")
	}
	shifted := func(all []orbits.Branch) []orbits.Branch {
		other := all[0]
		other.Points = func(r float64) []matrix.Vector {
			x := all[0].Points(r)
			return []matrix.Vector{x[1], x[0]}
		}
		return append(all, other)
	}
	if covered(t, prove(lying(logistic(t, 1, 3.1, 3.4), shifted)), 3.1, 3.4) < 0.15 {
		t.Error("too little of the 2-cycle is proved")
	}
}

func TestAWrongRange(t *testing.T) {
	everywhere := func(all []orbits.Branch) []orbits.Branch {
		all[0].Range = interval.Entire()
		nowhere, backwards := all[0], all[0]
		nowhere.Range, backwards.Range = interval.Point(math.NaN()), interval.Interval{Lo: 3, Hi: -3}
		return append(all, nowhere, backwards)
	}
	if covered(t, prove(lying(polar(t, "a - q", 2, "a = [-1, 1]"), everywhere)), 0, 1) < 0.9 {
		t.Error("too little of the cycle is proved")
	}
	if covered(t, prove(lying(logistic(t, 1, 2.5, 3.4), everywhere)), 3, 3.4) < 0.39 {
		t.Error("too little of the 2-cycle is proved")
	}
}

// elsewhere returns the problem with the branches of another, which has a larger domain.
func elsewhere(p, larger orbits.Problem) orbits.Problem {
	p.Search = func(q orbits.Query) []orbits.Branch {
		q.Field = larger.Field
		if q.Flow != nil {
			q.Flow = covering.New(larger.Field, p.Machine.Backend, q.Budget)
		}
		return branching.Search(q)
	}
	return p
}

func TestAnOrbitThatLeavesTheDomain(t *testing.T) {
	cycle := elsewhere(polar(t, "a - q", 0.75, "a = [0.25, 1]"), polar(t, "a - q", 2, "a = [0.25, 1]"))
	expect(t, prove(cycle), want{claim.Attracting, 0.25, 0.75 * 0.75, 1e-3})
	upper := func(r float64) float64 { return (r + 1 + math.Sqrt((r-3)*(r+1))) / (2 * r) }
	points := elsewhere(logistic(t, upper(3.25), 3.1, 3.4), logistic(t, 1, 3.1, 3.4))
	expect(t, prove(points), want{claim.Attracting, 3.1, 3.25, 1e-3})
}

// twiceRound is a loop that runs through its chain twice.
type twiceRound struct{ covering.Loop }

func (l twiceRound) Fit(f *covering.Flow) covering.Fit {
	chain := l.Loop.Fit(f).Chain
	chain.Links = slices.Concat(chain.Links, chain.Links)
	return covering.Fit{Chain: chain}
}

// narrower is a loop whose chain is fitted to the middle of the values alone.
type narrower struct{ covering.Loop }

func (l narrower) Fit(f *covering.Flow) covering.Fit {
	middle := interval.Point(f.Values(0).Mid()).Add(interval.Ball(1e-12))
	*f = *f.With(0, middle)
	return covering.Fit{Chain: l.Loop.Fit(f).Chain}
}

func TestLoopsThatLie(t *testing.T) {
	for name, wrap := range map[string]func(covering.Loop) covering.Loop{
		"twice round": func(l covering.Loop) covering.Loop { return twiceRound{l} },
		"narrower":    func(l covering.Loop) covering.Loop { return narrower{l} },
	} {
		wrapped := func(all []orbits.Branch) []orbits.Branch {
			loop := func(a float64) covering.Loop { return wrap(all[0].Loop(a)) }
			return []orbits.Branch{{Range: all[0].Range, Loop: loop}}
		}
		if arcs := prove(lying(polar(t, "a - q", 2, "a = [0.5, 1]"), wrapped)); len(arcs) > 0 {
			t.Errorf("%s: an orbit is claimed on %v", name, arcs[0].Range)
		}
	}
}

func TestPointsThatLie(t *testing.T) {
	type points = []matrix.Vector
	for name, change := range map[string]func(r float64, x points) points{
		"twice round":   func(_ float64, x points) points { return slices.Concat(x, x) },
		"a fixed point": func(r float64, _ points) points { return points{{1 - 1/r}} },
		"that twice":    func(r float64, _ points) points { return points{{1 - 1/r}, {1 - 1/r}} },
		"none":          func(float64, points) points { return nil },
		"not a number":  func(_ float64, x points) points { return points{x[0], {math.NaN()}} },
	} {
		changed := func(all []orbits.Branch) []orbits.Branch {
			at := func(r float64) points { return change(r, all[0].Points(r)) }
			return []orbits.Branch{{Range: all[0].Range, Points: at}}
		}
		if arcs := prove(lying(logistic(t, 1, 3.1, 3.4), changed)); len(arcs) > 0 {
			t.Errorf("%s: an orbit is claimed on %v", name, arcs[0].Range)
		}
	}
}
