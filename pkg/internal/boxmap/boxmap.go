// Package boxmap holds a combinatorial enclosure F of a map f: for each box, a rectangle of boxes.
package boxmap

import "github.com/morseflow/morseflow/pkg/internal/grid"

// A Status says what is known of the image of a box.
type Status uint8

// The values are those of the stream.
const (
	OK      Status = iota // f is continuous on the box, and the image holds every box that f(box) touches
	Escaped               // every point of the box leaves the domain at some time; it maps to nothing
	Failed                // nothing is known; it maps to every box
)

func (s Status) String() string { return [...]string{"ok", "escaped", "failed"}[s] }

// A Map gives each box of a set a status and, if that is OK, an image.
//
// Along an axis of n cells that is not periodic, image coordinates run from -1 to n, and the two
// extremes stand for everything beyond that end of the domain. Along a periodic axis Lo is in
// [0, n) and Hi in [Lo, Lo+n), counted modulo n. Images may hold boxes that the set lacks.
type Map struct {
	Boxes   *grid.Set
	dim     int
	status  []Status
	corners []int32 // Lo and then Hi of each box
}

// New returns a map in which every box has failed.
func New(boxes *grid.Set) *Map {
	dim := boxes.Shape().Dim
	m := &Map{Boxes: boxes, dim: dim, status: make([]Status, boxes.Len()), corners: make([]int32, 2*dim*boxes.Len())}
	for i := range m.status {
		m.status[i] = Failed
	}
	return m
}

// Status returns the status of box i.
func (m *Map) Status(i int) Status { return m.status[i] }

// Image returns the image of box i, whose status must be OK.
func (m *Map) Image(i int) (r grid.Rect) {
	m.LoadImage(&r, i)
	return r
}

// LoadImage is Image without the copy, for inner loops.
func (m *Map) LoadImage(r *grid.Rect, i int) {
	c := m.corners[2*m.dim*i:][:2*m.dim]
	for a := range m.dim {
		r.Lo[a], r.Hi[a] = c[a], c[m.dim+a]
	}
}

// Set records the status and image of box i. Different boxes may be set concurrently.
func (m *Map) Set(i int, s Status, r *grid.Rect) {
	m.status[i] = s
	c := m.corners[2*m.dim*i:][:2*m.dim]
	for a := range m.dim {
		c[a], c[m.dim+a] = r.Lo[a], r.Hi[a]
	}
}

// With returns the boxes that have the given status.
func (m *Map) With(s Status) *grid.Set {
	return m.Boxes.Filter(func(i int) bool { return m.status[i] == s })
}
