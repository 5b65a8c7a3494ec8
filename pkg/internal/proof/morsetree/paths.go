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
func (t *Tree) paths() func(from, to Node) bool {
	var leaves []Node
	for _, set := range t.Sets {
		if set.Split == nil {
			leaves = append(leaves, set.Node)
		}
	}
	if len(leaves) > mostTraced || !t.inherits() {
		return func(Node, Node) bool { return true }
	}
	var edges []order.Edge
	w := t.newWalk()
	for i, leaf := range leaves {
		for _, met := range w.from(leaf) {
			for j, other := range leaves {
				if t.within(other, met) {
					edges = append(edges, order.Edge{From: i, To: j})
				}
			}
		}
	}
	reached := order.Close(len(leaves), edges)
	return func(from, to Node) bool { return reached.Has(slices.Index(leaves, from), slices.Index(leaves, to)) }
}

// inherits reports whether some set may have inherited a relation in vain: a level has edges, and two have branches.
func (t *Tree) inherits() bool {
	edged, branched := false, 0
	for _, l := range t.Levels {
		edged = edged || len(l.Morse.Edges) > 0
		if len(l.Morse.Sets) > 1 {
			branched++
		}
	}
	return edged && branched > 1
}

// noSet is the owner of a box that is in no Morse set.
const noSet = -1

// A walk searches the paths from one leaf at a time, up to the next leaves.
type walk struct {
	*Tree
	// By level: whether it has all the boxes of its parent, the set of each box, and the boxes seen.
	complete []bool
	owner    [][]int16
	seen     [][]bool
	pending  []vertex
}

type vertex struct{ level, box int32 }

func (t *Tree) newWalk() *walk {
	n := len(t.Levels)
	w := &walk{Tree: t, complete: make([]bool, n), owner: make([][]int16, n), seen: make([][]bool, n)}
	for k, l := range t.Levels {
		boxes := l.Map.Boxes
		w.owner[k], w.seen[k] = slices.Repeat([]int16{noSet}, boxes.Len()), make([]bool, boxes.Len())
		for local, set := range l.Morse.Sets {
			for i := range boxes.Numbers(set) {
				w.owner[k][i] = int16(local)
			}
		}
		if k > 0 {
			outer := t.Boxes(l.Parent)
			each := l.Shape().Volume(outer.Shape().Cover(grid.Rect{}, l.Shape()))
			w.complete[k] = int64(boxes.Len())%each == 0 && int64(boxes.Len())/each == int64(outer.Len())
		}
	}
	return w
}

// from returns the nodes that paths from a leaf reach first. All leaves within them count as reached.
func (w *walk) from(leaf Node) (met []Node) {
	for _, seen := range w.seen {
		clear(seen)
	}
	for i := range w.Levels[leaf.Level].Map.Boxes.Numbers(w.Boxes(leaf)) {
		w.push(leaf.Level, i)
	}
	for len(w.pending) > 0 {
		v := w.pending[len(w.pending)-1]
		w.pending = w.pending[:len(w.pending)-1]
		level, box := int(v.level), int(v.box)
		l, n := &w.Levels[level], Node{level, int(w.owner[level][box])}
		k, divided := w.child[n]
		if divided && w.complete[k] {
			cell := l.Map.Boxes.Cell(box)
			w.enter(k, l.Shape().Cover(grid.Rect{Lo: cell, Hi: cell}, w.Levels[k].Shape()), noSet)
			continue
		}
		if n.Local != noSet && n != leaf {
			if !slices.Contains(met, n) {
				met = append(met, n)
			}
			if !divided {
				continue
			}
		}
		switch l.Map.Status(box) {
		case boxmap.OK:
			w.enter(level, l.Map.Image(box), noSet)
		case boxmap.Failed:
			w.enter(0, w.Levels[0].Shape().Bounds(), noSet)
		case boxmap.Escaped:
		}
	}
	return met
}

func (w *walk) push(level, box int) {
	if !w.seen[level][box] {
		w.seen[level][box] = true
		w.pending = append(w.pending, vertex{int32(level), int32(box)})
	}
}

// enter takes in the boxes of a rectangle, but those of the set done, which a finer level has taken.
func (w *walk) enter(level int, r grid.Rect, done int) {
	var room [32]grid.Span
	l := &w.Levels[level]
	spans := l.Map.Boxes.Spans(room[:0], &r)
	for _, s := range spans {
		for i := int(s.From); i < int(s.To); i++ {
			if done == noSet || int(w.owner[level][i]) != done {
				w.push(level, i)
			}
		}
	}
	if level == 0 || grid.Count(spans) == l.Shape().Volume(r) {
		return
	}
	done = noSet
	if w.complete[level] {
		done = l.Parent.Local
	}
	w.enter(l.Parent.Level, l.Shape().Cover(r, w.Levels[l.Parent.Level].Shape()), done)
}
