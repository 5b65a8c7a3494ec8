// A map of vertices that stands in for the map f which a box map encloses.
//
// The carrier of a vertex v is the rectangle of the boxes common to the images of all boxes, of A or
// exits, that hold v. It holds f(v). Let g(v) be a lattice point in it, and extend g multilinearly over
// each cell. On a box, f and g both take values in its image, which is convex, and so does the straight
// homotopy between them. A cell of L lies in a box of A and in an exit, and the homotopy keeps it in the
// boxes common to their images, which belong to E. So f and g are homotopic as maps of pairs.
//
// Along a periodic axis, "straight" needs a meaning. If no image goes all the way round, each is an arc,
// and gives it one on its own box. Two boxes agree on a common cell if they agree at one of its vertices
// on the way from f(v) to g(v). They do if the carrier of v is a single arc, for then the way lies in
// it. Nothing more is needed: an image may be longer than half the circle.

package homology

import (
	"fmt"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

// A CarrierError says that the images of the boxes round some vertex do not meet in a rectangle.
type CarrierError struct {
	Box  []int32 // one of those boxes
	Axis int     // counted from 0
	// Wraps: the axis is periodic, and the images go round it or meet at both ends. Otherwise they
	// do not meet at all, and so enclose no continuous map.
	Wraps bool
}

func (e *CarrierError) Error() string {
	if e.Wraps {
		return fmt.Sprintf("the images near box %v wrap round periodic axis %d", e.Box, e.Axis+1)
	}
	return fmt.Sprintf("the images of box %v and its neighbours have no box in common", e.Box)
}

// A vertexMap sends the vertices of A to lattice points, and its edges to paths between them.
type vertexMap struct {
	points []int32 // at v·dim + i: coordinate i of g(v)
	// turns[i], for a periodic axis i, holds at v·dim + a how far coordinate i moves along the edge
	// from v along axis a.
	turns [grid.MaxDim][]int32
}

// An arc is the width boxes from start on, along one axis. Width 0 stands for no constraint yet.
type arc struct{ start, width int32 }

// approximate returns a vertex map for the images of the boxes of A and of the exits.
func (c *cubical) approximate(inner, exits *boxmap.Map) (*vertexMap, error) {
	carriers := make([]arc, len(c.members)*c.dim)
	for _, m := range []*boxmap.Map{inner, exits} {
		if err := c.narrow(carriers, m); err != nil {
			return nil, err
		}
	}
	g := &vertexMap{points: make([]int32, len(carriers))}
	for i, carrier := range carriers {
		g.points[i] = carrier.start + carrier.width/2
	}
	for i, periodic := range inner.Boxes.Shape().Periodic {
		if periodic {
			g.turns[i] = c.turns(g.points, inner, i)
		}
	}
	return g, nil
}

// narrow intersects the carriers of the corners of each box with its image.
func (c *cubical) narrow(carriers []arc, m *boxmap.Map) error {
	shape := m.Boxes.Shape()
	var image grid.Rect
	for box, corners := range c.corners(m.Boxes) {
		m.LoadImage(&image, box)
		for i := range c.dim {
			side := arc{image.Lo[i], image.Hi[i] - image.Lo[i] + 1}
			for _, v := range corners {
				if v < 0 {
					continue
				}
				carrier, wraps := &carriers[int(v)*c.dim+i], false
				if shape.Periodic[i] {
					*carrier, wraps = meetOnCircle(*carrier, side, shape.Cells[i])
				} else {
					*carrier = meet(*carrier, side)
				}
				if wraps || carrier.width <= 0 {
					at := m.Boxes.Cell(box)
					return &CarrierError{Box: at[:c.dim], Axis: i, Wraps: wraps}
				}
			}
		}
	}
	return nil
}

// meet intersects two arcs of a line. The width is not positive if they share no box.
func meet(p, q arc) arc {
	if p.width == 0 {
		return q
	}
	start := max(p.start, q.start)
	return arc{start, min(p.start+p.width, q.start+q.width) - start}
}

// meetOnCircle intersects two arcs of a circle of n boxes. It reports whether q is the whole circle or
// the intersection has two parts.
func meetOnCircle(p, q arc, n int32) (common arc, wraps bool) {
	if p.width == 0 || q.width >= n {
		return q, q.width >= n
	}
	start := p.start + modulo(q.start-p.start, n)
	ahead, behind := meet(p, arc{start, q.width}), meet(p, arc{start - n, q.width})
	if ahead.width > 0 {
		return ahead, behind.width > 0
	}
	return behind, false
}

// turns measures each edge along periodic axis i, inside the image of a box that holds the edge.
func (c *cubical) turns(points []int32, m *boxmap.Map, i int) []int32 {
	n, turns := m.Boxes.Shape().Cells[i], make([]int32, len(points))
	var image grid.Rect
	var offsets [1 << grid.MaxDim]int32
	for box, corners := range c.corners(m.Boxes) {
		m.LoadImage(&image, box)
		for s, v := range corners {
			offsets[s] = modulo(points[int(v)*c.dim+i]-image.Lo[i], n)
			for a := range c.dim {
				if below := s &^ (1 << a); below != s {
					turns[int(corners[below])*c.dim+a] = offsets[s] - offsets[below]
				}
			}
		}
	}
	return turns
}

func modulo(x, n int32) int32 {
	x %= n
	if x < 0 {
		x += n
	}
	return x
}
