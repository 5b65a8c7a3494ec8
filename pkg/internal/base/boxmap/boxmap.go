// Package boxmap holds a combinatorial enclosure F of a map f: for each box, a rectangle of boxes.
package boxmap

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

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
	Boxes  *grid.Set
	dim    int
	status []Status
	// Lo and Hi of each box, axis by axis. One of the two is in use: the narrow one wherever it can be.
	narrow [][2]int16
	wide   [][2]int32
	sealed bool // it is a View
}

// New returns a map in which every box has failed.
func New(boxes *grid.Set) *Map {
	shape, n := boxes.Shape(), boxes.Len()
	m := &Map{Boxes: boxes, dim: shape.Dim, status: slices.Repeat([]Status{Failed}, n)}
	if 2*slices.Max(shape.Cells[:]) <= math.MaxInt16 {
		m.narrow = make([][2]int16, n*shape.Dim)
	} else {
		m.wide = make([][2]int32, n*shape.Dim)
	}
	return m
}

// View returns the map for code that may only read it. Setting a box of a view panics, and nothing else that is done
// to it reaches the map. The images are not copied.
func (m *Map) View() *Map {
	view := *m
	view.Boxes, view.sealed = m.Boxes.Clone(), true
	return &view
}

func (m *Map) mustBeOpen() {
	if m.sealed {
		panic("boxmap: a view cannot be changed")
	}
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
	if m.narrow != nil {
		load(r, m.narrow[m.dim*i:][:m.dim])
	} else {
		load(r, m.wide[m.dim*i:][:m.dim])
	}
}

func load[T int16 | int32](r *grid.Rect, sides [][2]T) {
	for a, side := range sides {
		r.Lo[a], r.Hi[a] = int32(side[0]), int32(side[1])
	}
}

// Sides is Image for a map with two axes.
func (m *Map) Sides(i int) (x0, x1, y0, y1 int32) {
	if m.narrow != nil {
		s := m.narrow[2*i:][:2]
		return int32(s[0][0]), int32(s[0][1]), int32(s[1][0]), int32(s[1][1])
	}
	s := m.wide[2*i:][:2]
	return s[0][0], s[0][1], s[1][0], s[1][1]
}

// Touch reads the memory of box i, to have it in the cache. The result means nothing.
func (m *Map) Touch(i int) int32 {
	if m.narrow != nil {
		return int32(m.status[i]) + int32(m.narrow[m.dim*i][0])
	}
	return int32(m.status[i]) + m.wide[m.dim*i][0]
}

// SetStatus is Set for the status alone.
func (m *Map) SetStatus(i int, s Status) {
	m.mustBeOpen()
	m.status[i] = s
}

// SetSide is Set for one axis of the image.
func (m *Map) SetSide(i, axis int, lo, hi int32) {
	m.mustBeOpen()
	if m.narrow != nil {
		m.narrow[m.dim*i+axis] = [2]int16{int16(lo), int16(hi)}
	} else {
		m.wide[m.dim*i+axis] = [2]int32{lo, hi}
	}
}

// Set records the status and image of box i. Different boxes may be set concurrently.
func (m *Map) Set(i int, s Status, r *grid.Rect) {
	m.SetStatus(i, s)
	if m.narrow != nil {
		store(m.narrow[m.dim*i:][:m.dim], r)
	} else {
		store(m.wide[m.dim*i:][:m.dim], r)
	}
}

func store[T int16 | int32](sides [][2]T, r *grid.Rect) {
	for a := range sides {
		sides[a] = [2]T{T(r.Lo[a]), T(r.Hi[a])}
	}
}

// With returns the boxes that have the given status.
func (m *Map) With(s Status) *grid.Set {
	return m.Boxes.Filter(func(i int) bool { return m.status[i] == s })
}

// On returns the map on some of its boxes.
func (m *Map) On(boxes *grid.Set) *Map {
	part, at := New(boxes), 0
	for s := range m.Boxes.Shared(boxes) {
		from, to := int(s.From), int(s.To)
		if m.narrow != nil {
			copy(part.narrow[m.dim*at:], m.narrow[m.dim*from:m.dim*to])
		} else {
			copy(part.wide[m.dim*at:], m.wide[m.dim*from:m.dim*to])
		}
		at += copy(part.status[at:], m.status[from:to])
	}
	return part
}

// Collect returns the map on some boxes, taking each from the last of the maps that has it. The rest have failed.
func Collect(boxes *grid.Set, maps ...*Map) *Map {
	all := New(boxes)
	var image grid.Rect
	var places []int32
	for _, m := range maps {
		var shared *grid.Set
		if len(m.Boxes.Runs()) < len(boxes.Runs()) {
			shared = m.Boxes.Intersect(boxes)
		} else {
			shared = boxes.Intersect(m.Boxes)
		}
		places = slices.Grow(places[:0], shared.Len())
		for i := range boxes.Numbers(shared) {
			places = append(places, int32(i))
		}
		k := 0
		for i := range m.Boxes.Numbers(shared) {
			m.LoadImage(&image, i)
			all.Set(int(places[k]), m.Status(i), &image)
			k++
		}
	}
	return all
}
