// May an orbit leave the domain within a step?
//
// Take rectangles whose interiors hold the orbits of a box for the step: for a map its image, and for a flow the cover
// of each Taylor step. An orbit that leaves passes a face inside one of them, which then reaches beyond that face.
// Call that a crossing. Its base is where an orbit would have to start, to leave there at once: for a map the box
// itself, and for a flow the part of the face in the rectangle. Package boundary proves that a face keeps the orbits of
// a base. So no orbit leaves from a box if every one of its crossings is kept.
//
// Rectangles are open, so they cross any face that an orbit comes close to, and most crossings are kept. The question
// is put in three stages, each only for the boxes that the one before left in doubt:
//
//  1. Screen encloses the orbits in a few long steps, and tests each base on the coarse grid of faces.
//  2. Tubes encloses them in short steps, halving boxes as needed, and tests the bases in the same way.
//  3. It then asks, for each face, about the union of the bases that remain, on the grid itself.
//
// Strays runs all three.

package enclose

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/boundary"
	"github.com/morseflow/morseflow/pkg/internal/flow/ode"
)

// A crossing is one that the coarse grid does not show to be kept.
type crossing struct {
	box  int // its number in its set
	face boundary.Face
	base grid.Rect
}

// crossings appends those of a rectangle that holds orbits of a box.
func (e *Encloser) crossings(found []crossing, boxes *grid.Set, box int, r *grid.Rect) []crossing {
	shape := &e.g.Shape
	beyond := boundary.Beyond(shape, r)
	if beyond == 0 {
		return found
	}
	for face := range beyond.All() {
		base := face.Layer(*shape, *r)
		if !e.Flow() {
			c := boxes.Cell(box)
			base = grid.Rect{Lo: c, Hi: c}
		}
		if !e.faces.keeps(face, shape, base) {
			found = append(found, crossing{box, face, base})
		}
	}
	return found
}

// MayExit reports whether a rectangle that holds orbits of a box has a crossing that the coarse grid leaves in doubt.
func (e *Encloser) MayExit(boxes *grid.Set, box int, r *grid.Rect) bool {
	var room [2 * grid.MaxDim]crossing
	return len(e.crossings(room[:0], boxes, box, r)) > 0
}

// unkept returns those of the crossings of one set that are in doubt on the grid itself too, sorted by face.
func (e *Encloser) unkept(crossings []crossing) (rest []crossing) {
	var crossed boundary.Faces
	for _, c := range crossings {
		crossed = crossed.With(c.face)
	}
	for face := range crossed.All() {
		own := slices.DeleteFunc(slices.Clone(crossings), func(c crossing) bool { return c.face != face })
		if !e.kept(face, own) {
			rest = append(rest, own...)
		}
	}
	return rest
}

// kept reports whether a face keeps the orbits of the bases of some crossings of it.
func (e *Encloser) kept(face boundary.Face, crossings []crossing) bool {
	bases, seen := grid.NewBuilder(e.g.Shape), map[grid.Rect]bool{}
	for _, c := range crossings {
		if !e.g.Shape.Clip(&c.base) { // the orbits have left through another face
			return false
		}
		if !seen[c.base] {
			seen[c.base] = true
			bases.AddRect(c.base)
		}
	}
	return e.faces.walls().Keeps(face, bases.Set())
}

// Screen returns the boxes of each set whose orbits under a flow are not plainly in the domain for one step. If avoid
// is not nil, it also returns those whose orbits may meet a rectangle that their set must avoid.
func (e *Encloser) Screen(sets []*grid.Set, avoid func(set int, r *grid.Rect) bool) []*grid.Set {
	l := lineUp(sets)
	doubted := make([]bool, l.len())
	if l.len() > 0 && (avoid != nil || !e.Closed()) {
		e.inTasks(l.len(), func(w *Worker, from, to int) { w.screen(l, from, doubted[from:to], avoid) })
	}
	rest := make([]*grid.Set, len(sets))
	for p, set := range sets {
		rest[p] = set.Filter(func(i int) bool { return doubted[l.first[p]+i] })
	}
	return rest
}

// screen marks the doubted boxes in a range of a lineup.
func (w *Worker) screen(l lineup, from int, doubted []bool, avoid func(set int, r *grid.Rect) bool) {
	owner := w.takeFrom(l, from, from+len(doubted))
	var r grid.Rect
	w.solver.Sweep(w.whole, func(i int, c *ode.Cover) {
		if doubted[i] || avoid == nil && inside(&w.shape, c) {
			return
		}
		p := owner[i]
		toRect(&w.shape, c, &r)
		doubted[i] = w.MayExit(l.sets[p], from+i-l.first[p], &r) || avoid != nil && avoid(p, &r)
	}, func(i int, r *ode.Result) {
		doubted[i] = doubted[i] || r.Outcome != ode.Arrived
	})
}

// Strays returns those of some boxes, which have images, whose orbits are not proved to stay in the domain for one
// step. It charges the short steps of a flow to the budget. If that runs out, all that Screen doubts are strays.
func (e *Encloser) Strays(boxes *grid.Set, b *budget.Budget) *grid.Set {
	if e.Closed() {
		return grid.Empty(e.g.Shape)
	}
	if !e.Flow() {
		return e.straysOfMap(boxes)
	}
	doubted := e.Screen([]*grid.Set{boxes}, nil)
	orbits := e.trace(doubted, exitsOnly, b)
	if orbits == nil {
		return doubted[0]
	}
	return culprits(doubted[0], orbits[0].lost, e.unkept(orbits[0].crossings))
}

func (e *Encloser) straysOfMap(boxes *grid.Set) *grid.Set {
	m := e.Map(boxes, ImagesOnly)
	var lost []int
	var crossings []crossing
	var image grid.Rect
	for i := range boxes.Len() {
		if m.Status(i) != boxmap.OK {
			lost = append(lost, i)
			continue
		}
		m.LoadImage(&image, i)
		crossings = e.crossings(crossings, boxes, i, &image)
	}
	return culprits(boxes, lost, e.unkept(crossings))
}

// culprits returns the boxes that were lost or have a crossing.
func culprits(boxes *grid.Set, lost []int, crossings []crossing) *grid.Set {
	marked := make([]bool, boxes.Len())
	for _, i := range lost {
		marked[i] = true
	}
	for _, c := range crossings {
		marked[c.box] = true
	}
	return boxes.Filter(func(i int) bool { return marked[i] })
}

// A Tube encloses φ([0, τ], N) for a set N of boxes.
type Tube struct {
	Boxes  *grid.Set     // holds N and, unless Failed, every box of the domain that the orbits touch
	Leaves bool          // the orbits may leave the domain
	Exit   boundary.Face // if so, a face through which they may
	Failed bool          // some orbits could not be followed
}

// Tubes encloses the tube of each set under a flow.
func (e *Encloser) Tubes(sets []*grid.Set) []Tube {
	tubes := make([]Tube, len(sets))
	for p, orbits := range e.trace(sets, wholeTubes, budget.Unlimited()) {
		tubes[p] = Tube{Boxes: orbits.boxes, Failed: len(orbits.lost) > 0}
		if exits := e.unkept(orbits.crossings); len(exits) > 0 {
			tubes[p].Leaves = true
			tubes[p].Exit = exits[0].face
		}
	}
	return tubes
}
