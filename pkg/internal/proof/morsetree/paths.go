package morsetree

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/base/order"
)

// Every orbit in S follows a path through the levels together. From a point in a box of some level it takes
// that level's step, into a box of the image. If the level lacks that box, the point is in a box of a level
// above; if the box is in a set with a level of its own, the point is in a box of that one. The steps are
// bounded below, so the path runs through all time, and from M(p) to M(q) it runs from N(p) to N(q).

// mostTraced is the most leaves whose paths are searched, one search for each.
const mostTraced = 64

// paths returns a test that is false only if no orbit runs from one leaf to another.
func (a *Atlas) paths(parts []Part) func(from, to Place) bool {
	var leaves []Place
	for _, p := range parts {
		if p.Split == nil {
			leaves = append(leaves, p.Place)
		}
	}
	if len(leaves) > mostTraced || !a.inherits() {
		return func(Place, Place) bool { return true }
	}
	var edges []order.Edge
	w := a.newWalk()
	for i, leaf := range leaves {
		for _, met := range w.from(leaf) {
			for j, other := range leaves {
				if a.within(other, met) {
					edges = append(edges, order.Edge{From: i, To: j})
				}
			}
		}
	}
	reached := order.Close(len(leaves), edges)
	return func(from, to Place) bool { return reached.Has(slices.Index(leaves, from), slices.Index(leaves, to)) }
}

// inherits reports whether two levels have edges, so that some part may have inherited a relation in vain.
func (a *Atlas) inherits() bool {
	edged, branched := 0, 0
	for _, l := range a.Levels[a.Base():] {
		edged, branched = edged+min(len(l.Morse.Edges), 1), branched+min(len(l.Morse.Sets)/2, 1)
	}
	return edged > 0 && branched > 1
}

// within reports whether a place is another, or decomposes it.
func (a *Atlas) within(p, outer Place) bool {
	for p.Level > outer.Level {
		p = a.Levels[p.Level].Of
	}
	return p == outer
}

// A walk searches the paths from one leaf at a time, up to the next leaves.
type walk struct {
	*Atlas
	base  int
	child map[Place]int
	// By level: whether it has all the boxes of its place, the set of each box or -1, and the boxes seen.
	complete []bool
	owner    [][]int16
	seen     [][]bool
	pending  []node
}

type node struct{ level, box int32 }

func (a *Atlas) newWalk() *walk {
	n := len(a.Levels)
	w := &walk{Atlas: a, base: a.Base(), child: a.children(), complete: make([]bool, n), owner: make([][]int16, n), seen: make([][]bool, n)}
	for k := w.base; k < n; k++ {
		l := &a.Levels[k]
		w.owner[k], w.seen[k] = slices.Repeat([]int16{-1}, l.Map.Boxes.Len()), make([]bool, l.Map.Boxes.Len())
		for set, boxes := range l.Morse.Sets {
			for i := range l.Map.Boxes.Numbers(boxes) {
				w.owner[k][i] = int16(set)
			}
		}
		if k > w.base {
			outer := a.Boxes(l.Of)
			parts := l.Shape().Volume(outer.Shape().Cover(grid.Rect{}, l.Shape()))
			w.complete[k] = int64(l.Map.Boxes.Len())%parts == 0 && int64(l.Map.Boxes.Len())/parts == int64(outer.Len())
		}
	}
	return w
}

// from returns the places that paths from a leaf reach first. All leaves within them count as reached.
func (w *walk) from(leaf Place) (met []Place) {
	for _, seen := range w.seen {
		clear(seen)
	}
	for i := range w.Levels[leaf.Level].Map.Boxes.Numbers(w.Boxes(leaf)) {
		w.push(leaf.Level, i)
	}
	for len(w.pending) > 0 {
		n := w.pending[len(w.pending)-1]
		w.pending = w.pending[:len(w.pending)-1]
		level, box := int(n.level), int(n.box)
		l, p := &w.Levels[level], Place{level, int(w.owner[level][box])}
		k, divided := w.child[p]
		switch inSet := p.Set >= 0; {
		case inSet && divided && w.complete[k]:
			cell := l.Map.Boxes.Cell(box)
			w.enter(k, l.Shape().Cover(grid.Rect{Lo: cell, Hi: cell}, w.Levels[k].Shape()), Whole)
			continue
		case inSet && p != leaf:
			if !slices.Contains(met, p) {
				met = append(met, p)
			}
			if !divided {
				continue
			}
		}
		switch l.Map.Status(box) {
		case boxmap.OK:
			w.enter(level, l.Map.Image(box), Whole)
		case boxmap.Failed:
			w.enter(w.base, w.Levels[w.base].Shape().Bounds(), Whole)
		case boxmap.Escaped:
		}
	}
	return met
}

func (w *walk) push(level, box int) {
	if !w.seen[level][box] {
		w.seen[level][box], w.pending = true, append(w.pending, node{int32(level), int32(box)})
	}
}

// enter takes in the boxes of a rectangle, but those of the set done, which a finer level has taken.
func (w *walk) enter(level int, r grid.Rect, done int) {
	var room [32]grid.Span
	l := &w.Levels[level]
	spans := l.Map.Boxes.Spans(room[:0], &r)
	for _, s := range spans {
		for i := int(s.From); i < int(s.To); i++ {
			if done == Whole || int(w.owner[level][i]) != done {
				w.push(level, i)
			}
		}
	}
	if level == w.base || grid.Count(spans) == l.Shape().Volume(r) {
		return
	}
	if done = l.Of.Set; !w.complete[level] {
		done = Whole
	}
	w.enter(l.Of.Level, l.Shape().Cover(r, w.Levels[l.Of.Level].Shape()), done)
}
