// Package morsetree puts one Morse decomposition together from several grids.
//
// The invariant set M(p) of a Morse set depends on neither grid nor step. So it can be decomposed again, on
// a finer grid that covers only N(p) and with a step of its own, and so can the parts. An equilibrium that
// nothing tends to, or that nothing leaves, can also be split off by a proof near it. This package proves
// such steps; which ones to try is guessed elsewhere. docs/adapt.md has the arguments.
package morsetree

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/proof/morse"
	"github.com/morseflow/morseflow/pkg/internal/proof/verify"
)

// An Atlas is a tree of box maps, and the equilibria that were split off its leaves.
type Atlas struct {
	Levels []Level // Levels[0] is the grid of mkgrid; a level comes after its parent
	Splits []Split
}

// A Place names a Morse set of a level.
type Place struct{ Level, Set int }

// Whole is the Set of a Place that stands for the invariant set of the whole domain.
const Whole = -1

// A Level decomposes the invariant set of one place. Its boxes hold a neighbourhood of that set.
type Level struct {
	Of      Place  // unused in Levels[0]
	Step    string // a formula; empty for a map
	Map     *boxmap.Map
	Morse   *morse.Decomposition
	Verdict *verify.Verdict
}

// Shape returns the grid of the level.
func (l *Level) Shape() grid.Shape { return l.Map.Boxes.Shape() }

// Varying reports whether its step varies in space.
func (l *Level) Varying() bool { return l.Verdict.Criterion == verify.Tubes }

// Encloser returns the encloser of the map that the level encloses.
func (l *Level) Encloser(sys *system.System, m enclose.Machine) (*enclose.Encloser, error) {
	return encloser(sys, l.Shape(), l.Step, m)
}

func encloser(sys *system.System, shape grid.Shape, step string, m enclose.Machine) (e *enclose.Encloser, err error) {
	var tau *expr.Node
	if sys.Kind == system.Flow {
		if tau, err = sys.ParseStep(step); err != nil {
			return nil, err
		}
	}
	return enclose.New(field.Of(sys), shape, tau, m), nil
}

// A Split is a hyperbolic equilibrium of a flow that is a Morse set of its own.
type Split struct {
	From     Place
	Boxes    *grid.Set // a rectangle in that set and clear of the boundary, whose invariant set is the point
	Unstable int       // directions
	// Repels: every orbit of that set that meets Boxes comes from the point. If false, each tends to it.
	Repels bool
}

// Base returns the last level that decomposes the whole domain. Those before it only narrowed the search.
func (a *Atlas) Base() (base int) {
	for k := 1; k < len(a.Levels); k++ {
		if a.Levels[k].Of.Set == Whole {
			base = k
		}
	}
	return base
}

// children returns the level that decomposes each place that has one.
func (a *Atlas) children() map[Place]int {
	child := map[Place]int{}
	for k := 1; k < len(a.Levels); k++ {
		child[a.Levels[k].Of] = k
	}
	return child
}

// Open reports whether a place exists, is no earlier than the base, and has no level of its own yet.
func (a *Atlas) Open(p Place) bool {
	if p.Set == Whole {
		return p.Level == len(a.Levels)-1 && p.Level == a.Base()
	}
	_, taken := a.children()[p]
	return !taken && p.Level >= a.Base() && p.Level < len(a.Levels) && p.Set >= 0 && p.Set < len(a.Levels[p.Level].Morse.Sets)
}

// Boxes returns the boxes of a place.
func (a *Atlas) Boxes(p Place) *grid.Set {
	if p.Set == Whole {
		return a.Levels[p.Level].Morse.Invariant
	}
	return a.Levels[p.Level].Morse.Sets[p.Set]
}

// A Part is a Morse set of the final decomposition: a leaf of the tree, less its splits; or one of those.
type Part struct {
	Place
	Split *Split // nil for the leaf itself
}

// Parts lists the final Morse sets by id, each before all that can flow to it. Members gives, by level and
// set, the ids of the parts that decompose a place, which follow one another. It is nil before the base.
func (a *Atlas) Parts() (parts []Part, members [][][]int) {
	child, members := a.children(), make([][][]int, len(a.Levels))
	splits := func(p Place, repels bool) {
		for i := range a.Splits {
			if s := &a.Splits[i]; s.From == p && s.Repels == repels {
				parts = append(parts, Part{p, s})
			}
		}
	}
	var descend func(level int)
	descend = func(level int) {
		members[level] = make([][]int, len(a.Levels[level].Morse.Sets))
		for set := range members[level] {
			p, first := Place{level, set}, len(parts)
			if k, ok := child[p]; ok {
				descend(k)
			} else {
				splits(p, false)
				parts = append(parts, Part{Place: p})
				splits(p, true)
			}
			for id := first; id < len(parts); id++ {
				members[level][set] = append(members[level][set], id)
			}
		}
	}
	descend(a.Base())
	return parts, members
}

// Sets returns the boxes of the final Morse sets, and the sets that are cut out of each.
func (a *Atlas) Sets() (sets []*grid.Set, holes map[int][]int) {
	parts, members := a.Parts()
	sets, holes = make([]*grid.Set, len(parts)), map[int][]int{}
	for id, p := range parts {
		if p.Split != nil {
			sets[id] = p.Split.Boxes
			continue
		}
		sets[id] = a.Boxes(p.Place)
		for _, other := range members[p.Level][p.Set] {
			if other != id {
				holes[id] = append(holes[id], other)
			}
		}
	}
	return sets, holes
}
