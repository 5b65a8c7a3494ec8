// Package reach proves where the orbits from boxes go: that they stay in the domain for ever, and which
// Morse set they tend to. Basins and connections both rest on it. docs/connections.md has the arguments.
package reach

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
)

// A Step names the map of a level or, for a flow, one made from it.
type Step struct {
	Level     int
	Doublings int  // of its time; may be negative
	Back      bool // in time
}

// A Scout follows the orbits of one problem. It belongs to one goroutine.
type Scout struct {
	// Budget is the Taylor steps that Enclose may still take.
	Budget int64
	// Tracing is the Taylor steps for each close look at whether orbits leave the domain. If they run out, they may.
	Tracing int64
	Rough   bool // Enclose halves no box
	Flow    bool

	problem *morsetree.Tree
	// sorted: every limit set of the system lies in one Morse set. Otherwise that is known only of the limit
	// sets of the map of level 0.
	sorted    bool
	views     map[bool]*view // by Back
	report    *claim.Report
	enclosers map[placed]*enclose.Encloser
	strays    map[placed]*grid.Set // those found so far
}

type placed struct {
	step  Step
	shape grid.Shape
}

// A view is what matters to orbits that run one way in time.
type view struct {
	atlas *Atlas
	// springs hold the equilibria that the atlas leaves out, since no other orbit tends to them.
	springs []interval.Box
}

// NewScout returns a scout with no budget. The report must have its Points.
func NewScout(p *morsetree.Tree, report *claim.Report) *Scout {
	varying := slices.ContainsFunc(p.Levels, func(l morsetree.Level) bool { return l.Encloser.Varying() })
	return &Scout{
		Tracing: 1 << 21, Flow: p.System.Kind == system.Flow, problem: p, report: report, sorted: p.Verified || !varying,
		views: map[bool]*view{}, enclosers: map[placed]*enclose.Encloser{}, strays: map[placed]*grid.Set{},
	}
}

// Knows reports whether the limits of the orbits under a step can be told from the Morse sets.
func (s *Scout) Knows(step Step) bool { return s.sorted || step == Step{} }

// Repels reports whether a set is a single equilibrium of a flow that no other orbit tends to: a hyperbolic
// source or, back in time, a sink.
func (s *Scout) Repels(id int, back bool) bool {
	found, unstable := s.report.Sets[id], len(s.problem.System.Axes)
	if back {
		unstable = 0
	}
	return s.Flow && s.problem.Sets[id].Verified && found.Exact && len(found.Equilibria) == 1 && found.Equilibria[0].Unstable == unstable
}

func (s *Scout) view(back bool) *view {
	if v := s.views[back]; v != nil {
		return v
	}
	v := &view{}
	if s.views[back] = v; !s.sorted {
		v.atlas = rootAtlas(s.problem)
		return v
	}
	v.atlas = NewAtlas(s.problem, func(id int) bool {
		if s.Repels(id, back) {
			v.springs = append(v.springs, s.report.Sets[id].Equilibria[0].Hull)
		}
		return !s.Repels(id, back)
	})
	return v
}

// Springs returns the hulls of the sources whose boxes Settle gives the fate of all their other points.
func (s *Scout) Springs() []interval.Box { return s.view(false).springs }

// Atlas returns an atlas of every set, which tells the limits under each step that the scout Knows.
func (s *Scout) Atlas() *Atlas {
	if !s.sorted {
		return rootAtlas(s.problem)
	}
	return NewAtlas(s.problem, func(int) bool { return true })
}

// Encloser returns that of a step on a grid.
func (s *Scout) Encloser(step Step, shape grid.Shape) *enclose.Encloser {
	e := s.enclosers[placed{step, shape}]
	if e != nil {
		return e
	}
	if e = s.problem.Levels[step.Level].Encloser; e.Shape() != shape {
		e = e.On(shape)
	}
	if step.Doublings != 0 {
		e = e.Stretched(math.Ldexp(1, step.Doublings))
	}
	if step.Back {
		e = e.Reversed()
	}
	s.enclosers[placed{step, shape}] = e
	return e
}

// Enclose returns the map of a step on some boxes, or nil if that is over the budget. It takes what it can
// from the map of the level, and from other maps of the same step and grid.
func (s *Scout) Enclose(step Step, boxes *grid.Set, have ...*boxmap.Map) *boxmap.Map {
	if own := s.problem.Levels[step.Level].Map; (step == Step{Level: step.Level}) && own.Boxes.Shape() == boxes.Shape() {
		have = append(slices.Clip(have), own)
	}
	rest := boxes
	for _, m := range have {
		rest = rest.Minus(m.Boxes)
	}
	if rest.Len() == 0 {
		return boxmap.Collect(boxes, have...)
	}
	if int64(rest.Len()) > s.Budget {
		return nil
	}
	fresh := s.afresh(s.Encloser(step, boxes.Shape()), rest)
	if fresh == nil || rest == boxes {
		return fresh
	}
	return boxmap.Collect(boxes, append(slices.Clip(have), fresh)...)
}

func (s *Scout) afresh(e *enclose.Encloser, boxes *grid.Set) *boxmap.Map {
	if s.Rough {
		e = e.Rough()
	}
	m, cost := e.Try(boxes, budget.New(e.Steps(s.Budget)), enclose.AnyFailures)
	s.Budget -= cost.Steps
	return m
}
