// Package morsetree holds the Morse sets of a run as a tree. A plain run is one level.
//
// The invariant set M(p) of a Morse set depends on neither grid nor step. So it can be decomposed again, on
// a finer grid that covers only N(p) and with a step of its own, and so can the parts. An equilibrium that
// nothing tends to, or that nothing leaves, can also be split off by a proof near it. Refine proves
// such steps; which ones to try is left to a search. docs/proofs/adapt.md has the arguments.
package morsetree

import (
	"maps"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/base/order"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/proof/conley"
	"github.com/morseflow/morseflow/pkg/internal/proof/morse"
	"github.com/morseflow/morseflow/pkg/internal/proof/verify"
)

// A Tree is one Morse decomposition, put together from box maps and from equilibria that were split off.
type Tree struct {
	System *system.System
	// Levels[0], the root, decomposes the whole domain. Each further level decomposes a set of an earlier one.
	Levels []Level
	// Superseded are the roots before it, from the grid of mkgrid on. They only narrowed the search.
	Superseded []Level
	Splits     []Split

	Sets  []Set        // the final Morse sets by id, each before all that can flow to it
	Edges []order.Edge // transitively reduced, each from a higher id to a lower
	// Verified: the invariant sets are isolated, and a Morse decomposition of the domain in the order of Edges.
	Verified bool

	Machine enclose.Machine // that Index was given

	child map[Node]int // the level that decomposes a node
	wider int          // so many levels were made and indexed for wider ranges
}

// A Node is Levels[Level].Morse.Sets[Local].
type Node struct{ Level, Local int }

// Whole stands for the invariant set of the whole domain.
var Whole = Node{-1, -1}

// A Level is a box map with its own Morse sets.
type Level struct {
	Parent  Node   // what it decomposes; its boxes hold a neighbourhood of that invariant set
	Step    string // a formula; empty for a map
	Map     *boxmap.Map
	Morse   *morse.Decomposition
	Verdict *verify.Verdict
	// Members lists, for each of its Morse sets, the final sets that decompose it. Their ids follow one another.
	Members [][]int

	// Index fills these.
	Encloser *enclose.Encloser // of the map that Map encloses
	Indices  *conley.Report
}

// Shape returns the grid of the level.
func (l *Level) Shape() grid.Shape { return l.Map.Boxes.Shape() }

// Varying reports whether its step varies in space.
func (l *Level) Varying() bool { return l.Verdict.Criterion == verify.Tubes }

// A Split is a hyperbolic equilibrium of a flow that is a Morse set of its own.
type Split struct {
	From Node
	// Boxes are a rectangle in that set, whose invariant set is the point. It keeps clear of the boundary, but may
	// cross a seam.
	Boxes    *grid.Set
	Unstable int // directions
	// Repels: every orbit of that set that meets Boxes comes from the point. If false, each tends to it.
	Repels bool
}

// A Set is a final Morse set: a leaf of the tree less the points split off it, or one of those. Its neighbourhood N
// is the union of Boxes less the interior of each of its Holes.
type Set struct {
	Node                           // the leaf
	Split              *Split      // nil unless it is such a point
	Boxes              *grid.Set   // on a grid that refines that of the root by a power of two on each axis
	Holes              []*grid.Set // the Boxes of the sets that were split off it
	Verified, Relative bool
	Index              *claim.Index // from Tree.Index, or nil
}

// New returns the tree of a plain run.
func New(sys *system.System, root Level) *Tree {
	root.Parent = Whole
	t := &Tree{System: sys, Levels: []Level{root}, Edges: root.Morse.Edges, child: map[Node]int{}}
	t.Gather()
	return t
}

// Restricted returns a copy of a verified and indexed tree, for a system that differs only in narrower ranges. All that
// is proved for a range holds for a part of it. The levels keep their own enclosers, since the way in which a field
// goes on beyond the domain may depend on the ranges.
func (t *Tree) Restricted(sys *system.System) *Tree {
	part := *t
	part.System, part.wider = sys, len(t.Levels)
	part.Levels, part.child = slices.Clone(t.Levels), maps.Clone(t.child)
	part.Superseded, part.Splits = slices.Clone(t.Superseded), slices.Clone(t.Splits)
	part.Gather()
	return &part
}

// First returns the level on the grid of mkgrid.
func (t *Tree) First() *Level {
	if len(t.Superseded) > 0 {
		return &t.Superseded[0]
	}
	return &t.Levels[0]
}

// Plain reports whether the tree is that level alone.
func (t *Tree) Plain() bool { return len(t.Superseded)+len(t.Levels)+len(t.Splits) == 1 }

// IsLeaf reports whether a node exists and has no level of its own.
func (t *Tree) IsLeaf(n Node) bool {
	if _, divided := t.child[n]; divided || n.Level < 0 || n.Level >= len(t.Levels) {
		return false
	}
	return n.Local >= 0 && n.Local < len(t.Levels[n.Level].Morse.Sets)
}

// Open reports whether a node may be given a level: nothing has been made of it yet.
func (t *Tree) Open(n Node) bool {
	if n == Whole {
		return len(t.Levels) == 1 && len(t.Splits) == 0
	}
	return t.IsLeaf(n) && !slices.ContainsFunc(t.Splits, func(s Split) bool { return s.From == n })
}

// Add records a level for an open node. It proves nothing.
func (t *Tree) Add(l Level) {
	if l.Parent == Whole {
		t.Superseded, t.Levels = append(t.Superseded, t.Levels[0]), []Level{l}
		return
	}
	t.child[l.Parent] = len(t.Levels)
	t.Levels = append(t.Levels, l)
}

// Boxes returns the boxes of a node.
func (t *Tree) Boxes(n Node) *grid.Set {
	if n == Whole {
		return t.Levels[0].Morse.Invariant
	}
	return t.Levels[n.Level].Morse.Sets[n.Local]
}

func (t *Tree) verdict(n Node) verify.SetVerdict {
	if n == Whole {
		return verify.SetVerdict{Verified: t.Levels[0].Verdict.Verified}
	}
	return t.Levels[n.Level].Verdict.Sets[n.Local]
}

// within reports whether a node is another, or decomposes it.
func (t *Tree) within(n, outer Node) bool {
	for n.Level > outer.Level {
		n = t.Levels[n.Level].Parent
	}
	return n == outer
}

// Gather makes the Sets, the Members and Verified follow the levels and splits.
func (t *Tree) Gather() {
	splits := map[Node][]*Split{}
	for i, s := range t.Splits {
		splits[s.From] = append(splits[s.From], &t.Splits[i])
	}
	t.Sets = make([]Set, 0, len(t.Levels[0].Morse.Sets))
	var ids []int
	var descend func(level int)
	descend = func(level int) {
		members := make([][]int, len(t.Levels[level].Morse.Sets))
		for local := range members {
			n, first := Node{level, local}, len(t.Sets)
			if k, divided := t.child[n]; divided {
				descend(k)
			} else {
				t.gatherLeaf(n, splits[n])
			}
			for len(ids) < len(t.Sets) {
				ids = append(ids, len(ids))
			}
			members[local] = slices.Clip(ids[first:])
		}
		t.Levels[level].Members = members
	}
	descend(0)
	t.Verified = !slices.ContainsFunc(t.Sets, func(s Set) bool { return !s.Verified })
	if t.Plain() {
		t.Verified = t.Levels[0].Verdict.Verified
	}
}

// gatherLeaf appends the attractors that were split off a leaf, the rest of it, and the repellers.
func (t *Tree) gatherLeaf(n Node, splits []*Split) {
	v := t.verdict(n)
	rest := Set{Node: n, Boxes: t.Boxes(n), Verified: v.Verified, Relative: v.Relative}
	var attractors, repellers []Set
	for _, s := range splits {
		point := Set{Node: n, Split: s, Boxes: s.Boxes, Verified: true}
		if s.Repels {
			repellers = append(repellers, point)
		} else {
			attractors = append(attractors, point)
		}
	}
	for _, point := range slices.Concat(attractors, repellers) {
		rest.Holes = append(rest.Holes, point.Boxes)
	}
	t.Sets = append(t.Sets, attractors...)
	t.Sets = append(t.Sets, rest)
	t.Sets = append(t.Sets, repellers...)
}

// Result returns the final sets as one decomposition, with its verdict. Its invariant part is that of the first level.
func (t *Tree) Result() (*morse.Decomposition, *verify.Verdict) {
	first, root := t.First(), t.Levels[0].Verdict
	if t.Plain() {
		return first.Morse, first.Verdict
	}
	d := &morse.Decomposition{Invariant: first.Morse.Invariant, Edges: t.Edges, Holes: map[int][]int{}}
	v := &verify.Verdict{
		Criterion: root.Criterion, Verified: t.Verified, Decomposes: true,
		DomainIsolated: root.DomainIsolated, Repair: first.Verdict.Repair,
	}
	for id, set := range t.Sets {
		l, verdict := &t.Levels[set.Level], verify.SetVerdict{Verified: true}
		if set.Split == nil {
			verdict = t.verdict(set.Node)
		}
		if len(set.Holes) > 0 {
			members := slices.Clone(l.Members[set.Local])
			d.Holes[id] = slices.DeleteFunc(members, func(other int) bool { return other == id })
		}
		if l.Varying() {
			v.Criterion = verify.Tubes
		}
		d.Sets, v.Sets = append(d.Sets, set.Boxes), append(v.Sets, verdict)
	}
	return d, v
}
