package boxmap

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

// A Chunk is the part of a Map for the consecutive boxes from number First on.
type Chunk struct {
	First  int
	Status []Status
	Images []grid.Rect // as in a Map; meaningless unless the status is OK
}

// Reset makes room for n boxes, reusing memory.
func (c *Chunk) Reset(first, n int) {
	if cap(c.Status) < n {
		c.Status, c.Images = make([]Status, n), make([]grid.Rect, n)
	}
	c.First, c.Status, c.Images = first, c.Status[:n], c.Images[:n]
}

// Put copies a chunk into the map. Disjoint chunks may be put concurrently.
func (m *Map) Put(c *Chunk) {
	for i, s := range c.Status {
		m.Set(c.First+i, s, &c.Images[i])
	}
}

// Chunk returns a copy of the boxes from number from up to but not including to.
func (m *Map) Chunk(from, to int) *Chunk {
	c := &Chunk{First: from, Status: slices.Clone(m.status[from:to]), Images: make([]grid.Rect, to-from)}
	for i := range c.Images {
		m.LoadImage(&c.Images[i], from+i)
	}
	return c
}
