// Package homology computes the relative homology of a set of boxes, and the map that a box map
// induces in it.
//
// Throughout, A is the union of a set of closed boxes, E the union of some other boxes, the exits,
// and L = A ∩ E. The chains of the pair (A, L) are spanned by the cubical cells of A that are not in L.
// Those are also the cells of A ∪ E that are not in E, so the two pairs have the same homology.
package homology

import (
	"fmt"
	"iter"
	"math/bits"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/proof/algebra"
)

// maxCells bounds the cell numbers of a complex.
const maxCells = 1 << 29

// A SizeError says that a set has too many cells for its homology to be computed.
type SizeError struct{ Boxes int }

func (e *SizeError) Error() string {
	return fmt.Sprintf("its %d boxes have more than the limit of %d cubical cells", e.Boxes, maxCells)
}

// A cell is a vertex, edge, square and so on. Its low bits, one for each axis, say along which axes it
// extends. The others number its lowest vertex.
type cell = int32

// A chain is a combination of cells, each listed once, in any order.
type chain = []algebra.Entry[algebra.Number]

// A cubical is the chain complex of a pair (A, L).
type cubical struct {
	dim      int
	ring     algebra.Ring
	signs    [2]algebra.Number // +1 and −1
	vertices *grid.Set         // of A, each named after the box whose lowest corner it is
	rowEnd   int32             // the highest coordinate of a vertex on the last axis
	up, down []int32           // at v·dim + a: the other end of an edge of A along axis a, or -1
	members  []uint64          // by vertex: bit m is set if the cell along the axes m is in A and not in L
}

func newCubical(boxes, exits *grid.Set, ring algebra.Ring) (*cubical, error) {
	dim := boxes.Shape().Dim
	if boxes.Len() > maxCells>>dim {
		return nil, &SizeError{boxes.Len()}
	}
	signs := [2]algebra.Number{ring.Int(1), ring.Int(-1)}
	c := &cubical{dim: dim, ring: ring, signs: signs, vertices: verticesOf(boxes)}
	n := c.vertices.Len()
	if n > maxCells>>dim {
		return nil, &SizeError{boxes.Len()}
	}
	c.rowEnd = c.vertices.Shape().Cells[dim-1] - 1
	links := make([]int32, 2*n*dim)
	for i := range links {
		links[i] = -1
	}
	c.up, c.down, c.members = links[:n*dim], links[n*dim:], make([]uint64, n)

	// The cells of a box that begin at its corner s extend along any axes outside s.
	var beginAt [1 << grid.MaxDim]uint64
	for s := range 1 << dim {
		for m := range 1 << dim {
			if m&s == 0 {
				beginAt[s] |= 1 << m
			}
		}
	}
	for _, corners := range c.corners(boxes) {
		for s, v := range corners {
			c.members[v] |= beginAt[s]
			for rest := uint(s); rest != 0; rest &= rest - 1 {
				a := bits.TrailingZeros(rest)
				below := corners[s&^(1<<a)]
				c.up[int(below)*dim+a], c.down[int(v)*dim+a] = v, below
			}
		}
	}
	for _, corners := range c.corners(exits) {
		for s, v := range corners {
			if v >= 0 {
				c.members[v] &^= beginAt[s]
			}
		}
	}
	return c, nil
}

func verticesOf(boxes *grid.Set) *grid.Set {
	lattice := boxes.Shape()
	for a := range lattice.Dim {
		if !lattice.Periodic[a] {
			lattice.Cells[a]++
		}
	}
	b := grid.NewBuilder(lattice)
	for _, run := range boxes.Runs() {
		r := lattice.Rect(run)
		for a := range lattice.Dim {
			r.Hi[a]++
		}
		b.AddRect(r)
	}
	return b.Set()
}

// corners yields the number of each box and the numbers of its corners, with -1 for one that is not a
// vertex of A. Bit a of the position of a corner says whether it is at the upper end along axis a.
func (c *cubical) corners(boxes *grid.Set) iter.Seq2[int, []int32] {
	return func(yield func(int, []int32) bool) {
		half := 1 << (c.dim - 1)
		corners := make([]int32, 2*half)
		var reach [1 << (grid.MaxDim - 1)]int32 // how many vertices are known to follow each upper corner
		i := 0
		for _, run := range boxes.Runs() {
			for s := range half {
				corners[half+s], reach[s] = c.locate(&run.Start, s, run.Len)
			}
			for range run.Len {
				run.Start[c.dim-1]++
				for s := range half {
					corners[s] = corners[half+s]
					if reach[s] > 0 {
						corners[half+s]++
						reach[s]--
					} else {
						corners[half+s], _ = c.locate(&run.Start, s, 0)
					}
				}
				if !yield(i, corners) {
					return
				}
				i++
			}
		}
	}
}

// locate returns the number of the vertex at corner s of a box, or -1. It also looks ahead along the
// last axis, by at most the given length, and returns how many vertices it found to follow in order.
func (c *cubical) locate(box *grid.Cell, s int, length int32) (v, following int32) {
	row, last := grid.Rect{Lo: *box}, c.dim-1
	for a := range last {
		row.Lo[a] += int32(s >> a & 1)
	}
	row.Hi = row.Lo
	following = max(min(length, c.rowEnd-row.Lo[last]), 0)
	row.Hi[last] += following
	var room [4]grid.Span
	switch spans := c.vertices.Spans(room[:0], &row); {
	case len(spans) == 0:
		return -1, 0
	case spans[0].To-spans[0].From > following:
		return spans[0].From, following
	}
	return c.locate(box, s, 0)
}

// size returns a bound on the numbers of the cells.
func (c *cubical) size() int { return len(c.members) << c.dim }

// split returns the lowest vertex of a cell and the axes that it extends along.
func (c *cubical) split(x cell) (v int32, axes uint) { return x >> c.dim, uint(x) & (1<<c.dim - 1) }

func (c *cubical) join(v int32, axes uint) cell { return v<<c.dim | int32(axes) }

func (c *cubical) has(v int32, axes uint) bool { return c.members[v]>>axes&1 != 0 }

func (c *cubical) degree(x cell) int {
	_, axes := c.split(x)
	return bits.OnesCount(axes)
}

// A face is a cell in the boundary of another, with the sign (−1)^odd.
type face struct {
	cell cell
	odd  uint8
}

// A faceList has room for the faces of any cell.
type faceList [2 * grid.MaxDim]face

// faces returns the boundary of x, less the cells of L. Along a periodic axis of one box, the two
// faces are the same cell with opposite signs.
func (c *cubical) faces(room *faceList, x cell) []face {
	v, axes := c.split(x)
	n, odd := 0, uint8(0)
	for rest := axes; rest != 0; rest &= rest - 1 {
		a := bits.TrailingZeros(rest)
		side := axes &^ (1 << a)
		if w := c.up[int(v)*c.dim+a]; c.has(w, side) {
			room[n] = face{c.join(w, side), odd}
			n++
		}
		odd ^= 1
		if c.has(v, side) {
			room[n] = face{c.join(v, side), odd}
			n++
		}
	}
	return room[:n]
}

// addBoundary adds the boundary of z to sum.
func (c *cubical) addBoundary(sum *algebra.Sum, z chain) {
	var room faceList
	for _, term := range z {
		for _, f := range c.faces(&room, term.Index) {
			sum.Add(f.cell, term.Value, c.signs[f.odd])
		}
	}
}
