package conley

import (
	"math"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/proof/morse"
	"github.com/morseflow/morseflow/pkg/internal/proof/verify"
)

// A point is measured in boxes from the centre of the domain.
type point [grid.MaxDim]float64

// A model is a map in closed form on a grid. It also plays the part of Dynamics.
type model struct {
	shape grid.Shape
	f     func(point) point
	// pad widens the hull of the images of the corners of a box, to cover the curvature of f.
	pad float64
	// fringe, if set, widens each side by a further amount, as a function of a hash in [0, 1).
	fringe func(u float64) float64

	fails      func(grid.Cell) bool // for LeftOut
	leaves     bool                 // for Strays
	stationary bool                 // for NoEquilibrium
	calls      atomic.Int32         // of LeftOut
}

func newShape(tb testing.TB, cells []int, periodic ...int) grid.Shape {
	tb.Helper()
	glued := make([]bool, len(cells))
	for _, a := range periodic {
		glued[a] = true
	}
	shape, err := grid.NewShape(cells, glued)
	if err != nil {
		tb.Fatal(err)
	}
	return shape
}

// scaling returns the linear map with the given diagonal.
func scaling(factors ...float64) func(point) point {
	return func(x point) point {
		for a, c := range factors {
			x[a] *= c
		}
		return x
	}
}

func hash(c grid.Cell, salt int) float64 {
	h := uint64(salt)
	for _, x := range c {
		h = (h + uint64(x) + 1) * 0x9e3779b97f4a7c15
		h ^= h >> 29
	}
	return float64(h>>11) / (1 << 53)
}

func (m *model) image(c grid.Cell) (r grid.Rect) {
	var lo, hi point
	for s := range 1 << m.shape.Dim {
		var x point
		for a := range m.shape.Dim {
			x[a] = float64(c[a]) + float64(s>>a&1) - float64(m.shape.Cells[a])/2
		}
		y := m.f(x)
		if s == 0 {
			lo, hi = y, y
		}
		for a := range m.shape.Dim {
			lo[a], hi[a] = min(lo[a], y[a]), max(hi[a], y[a])
		}
	}
	for a := range m.shape.Dim {
		n, below, above := m.shape.Cells[a], m.pad+1e-9, m.pad+1e-9
		if m.fringe != nil {
			below, above = below+m.fringe(hash(c, 2*a)), above+m.fringe(hash(c, 2*a+1))
		}
		from, to := int32(math.Floor(lo[a]-below+float64(n)/2)), int32(math.Floor(hi[a]+above+float64(n)/2))
		if m.shape.Periodic[a] {
			r.Lo[a] = (from%n + n) % n
			r.Hi[a] = r.Lo[a] + min(to-from, n-1)
		} else {
			r.Lo[a], r.Hi[a] = min(max(from, -1), n), min(max(to, -1), n)
		}
	}
	return r
}

func (m *model) enclose(boxes *grid.Set) *boxmap.Map {
	bm := boxmap.New(boxes)
	for i, c := range boxes.All() {
		r := m.image(c)
		bm.Set(i, boxmap.OK, &r)
	}
	return bm
}

func (m *model) LeftOut(_ *boxmap.Map, boxes *grid.Set) *boxmap.Map {
	m.calls.Add(1)
	bm := m.enclose(boxes)
	for i, c := range boxes.All() {
		if m.fails != nil && m.fails(c) {
			bm.Set(i, boxmap.Failed, &grid.Rect{})
		}
	}
	return bm
}

func (m *model) InvariantLayers(*grid.Set) []grid.Rect { return nil }
func (m *model) NoEquilibrium(*grid.Set) bool          { return !m.stationary }

func (m *model) Strays(boxes *grid.Set, _ *budget.Budget) *grid.Set {
	return boxes.Filter(func(int) bool { return m.leaves })
}

// whole encloses the model on every box.
func (m *model) whole() *boxmap.Map { return m.enclose(rectangles(m.shape, m.shape.Bounds())) }

func (m *model) cellAt(x point) (c grid.Cell) {
	for a := range m.shape.Dim {
		c[a] = int32(math.Floor(x[a] + float64(m.shape.Cells[a])/2))
	}
	return c
}

// problem returns the verified Morse sets through the given points.
func (m *model) problem(flow bool, through ...point) Problem {
	bm := m.whole()
	all := morse.Recurrent(bm)
	var sets []*grid.Set
	for _, x := range through {
		sets = append(sets, all[slices.IndexFunc(all, func(set *grid.Set) bool { return set.Index(m.cellAt(x)) >= 0 })])
	}
	return m.verified(bm, flow, sets...)
}

func (m *model) verified(bm *boxmap.Map, flow bool, sets ...*grid.Set) Problem {
	verdict := &verify.Verdict{Criterion: verify.Isolation, Verified: true, Sets: make([]verify.SetVerdict, len(sets))}
	for id := range sets {
		verdict.Sets[id].Verified = true
	}
	return Problem{Map: bm, Sets: sets, Verdict: verdict, Flow: flow, Rigorous: true, Threads: 1, Dynamics: m}
}

func rectangles(shape grid.Shape, rects ...grid.Rect) *grid.Set {
	b := grid.NewBuilder(shape)
	for _, r := range rects {
		b.AddRect(r)
	}
	return b.Set()
}

// sponge returns a cube of boxes round the fixed point of x ↦ factor·x, where factor is 1/2 or 2. Its
// outer part lacks a quarter of its boxes, at random. No orbit stays near those, so they change the
// homology of the pair and not the index.
func sponge(tb testing.TB, dim, radius int, factor float64) Problem {
	m := &model{shape: newShape(tb, slices.Repeat([]int{2*radius + 4}, dim)), f: spiral(0.03, slices.Repeat([]float64{factor}, dim)...), pad: 0.5}
	bm := m.whole()
	b := grid.NewBuilder(m.shape)
	for _, c := range bm.Boxes.All() {
		distance := 0
		for _, x := range c[:dim] {
			distance = max(distance, int(x)-radius-1, radius+2-int(x))
		}
		if distance <= radius*13/25+3 || distance <= radius && hash(c, 0) > 0.25 {
			b.Add(c)
		}
	}
	return m.verified(bm, true, b.Set())
}

func (*model) MayWiden(*grid.Set) bool { return true }
