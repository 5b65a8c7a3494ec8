package grid

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// pairOfSets returns two random sets on small grids of one domain. Nested grids refine a third.
func pairOfSets(rng *rand.Rand, nested bool) (s, t *Set) {
	base := Shape{Dim: 1 + rng.IntN(3)}
	for a := range base.Dim {
		base.Cells[a], base.Periodic[a] = 1+rng.Int32N(int32(12/base.Dim/base.Dim+1)), rng.IntN(3) == 0
	}
	another := func() Shape {
		shape := base
		for a := range shape.Dim {
			if nested {
				shape.Cells[a] <<= rng.IntN(3)
			} else {
				shape.Cells[a] += rng.Int32N(5)
			}
		}
		return shape
	}
	some := func(shape Shape) *Set {
		gaps := rng.Float64()
		return FromRect(shape, shape.Bounds()).Filter(func(int) bool { return rng.Float64() > gaps*gaps })
	}
	s = some(another())
	if rng.IntN(3) == 0 {
		return s, some(s.Shape())
	}
	return s, some(another())
}

func plain(s *Set) cells {
	m := cells{}
	for _, c := range s.All() {
		m[c] = true
	}
	return m
}

// overlapping counts the cells of another grid that overlap a cell, and those of them that are in a map.
func overlapping(shape Shape, c Cell, other Shape, m cells) (all, in int) {
	for d := range other.Each(other.Bounds()) {
		meets := true
		for a := range shape.Dim {
			n, k := shape.Cells[a], other.Cells[a]
			meets = meets && c[a]*k < (d[a]+1)*n && d[a]*n < (c[a]+1)*k
		}
		if meets {
			all++
		}
		if meets && m[d] {
			in++
		}
	}
	return all, in
}

func mustBe(t *testing.T, name string, got *Set, shape Shape, has func(Cell) bool) {
	t.Helper()
	want := cells{}
	for c := range shape.Each(shape.Bounds()) {
		if has(c) {
			want[c] = true
		}
	}
	if got.Shape() != shape || !slices.Equal(list(got), want.sorted()) {
		t.Fatalf("%s on %v is %v, want %v", name, shape, list(got), want.sorted())
	}
}

func TestAlgebraAcrossGrids(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 400 {
		nested := trial%2 == 0
		a, b := pairOfSets(rng, nested)
		shape, inA, inB := a.Shape(), plain(a), plain(b)
		meets, within := cells{}, cells{}
		for c := range shape.Each(shape.Bounds()) {
			all, in := overlapping(shape, c, b.Shape(), inB)
			meets[c], within[c] = in > 0, in == all
		}
		mustBe(t, "Minus", a.Minus(b), shape, func(c Cell) bool { return inA[c] && !meets[c] })
		mustBe(t, "Intersect", a.Intersect(b), shape, func(c Cell) bool { return inA[c] && within[c] })
		mustBe(t, "Outer", b.Outer(shape), shape, func(c Cell) bool { return meets[c] })
		mustBe(t, "Inner", b.Inner(shape), shape, func(c Cell) bool { return within[c] })
		if want := slices.ContainsFunc(list(a), func(c Cell) bool { return meets[c] }); a.Overlaps(b) != want {
			t.Fatalf("Overlaps of %v and %v is not %v", a.Runs(), b.Runs(), want)
		}
		if coarse := a.Coarsen(3, 1); coarse.Len() > 3 || !a.Intersect(coarse).Equal(a) {
			t.Fatalf("%v on %v is no small cover of %v", coarse.Runs(), coarse.Shape(), a.Runs())
		}
		if !nested {
			continue
		}
		fine, both := shape.Common(b.Shape()), Overlap(a, b, MaxBoxes)
		mustBe(t, "Overlap", both, fine, func(c Cell) bool {
			_, first := overlapping(fine, c, shape, inA)
			_, second := overlapping(fine, c, b.Shape(), inB)
			return first > 0 && second > 0
		})
		if n := int64(both.Len()); Overlap(a, b, n) == nil || n > 0 && Overlap(a, b, n-1) != nil {
			t.Fatalf("Overlap does not stop at its %d boxes", n)
		}
	}
}

func TestWidening(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 300 {
		s, _ := pairOfSets(rng, false)
		shape, in := s.Shape(), plain(s)
		// near tells whether a cell within a distance is in the set, and whether one is not.
		near := func(c Cell, distance int) (member, stranger bool) {
			r := Rect{Lo: c, Hi: c}
			for range distance {
				r = shape.Around(r)
			}
			for d := range shape.Each(r) {
				d, _ = shape.Wrap(d)
				member, stranger = member || in[d], stranger || !in[d]
			}
			return member, stranger
		}
		for _, distance := range []int{1, 3} {
			mustBe(t, "Widen", s.Widen(int32(distance)), shape, func(c Cell) bool {
				member, _ := near(c, distance)
				return member
			})
		}
		mustBe(t, "Boundary", s.Boundary(), shape, func(c Cell) bool {
			_, stranger := near(c, 1)
			return in[c] && stranger
		})
		mustBe(t, "OnFaces", s.OnFaces(), shape, func(c Cell) bool { return in[c] && !shape.Interior(Rect{Lo: c, Hi: c}) })
	}
}

func TestShareOfARectangle(t *testing.T) {
	forRandomSets(t, func(rng *rand.Rand, s *Set, in cells) {
		for range 20 {
			r := randomRect(rng, s.Shape())
			var member, stranger, beyond bool
			for c := range s.Shape().Each(r) {
				c, inside := s.Shape().Wrap(c)
				member, stranger, beyond = member || in[c], stranger || inside && !in[c], beyond || !inside
			}
			want := None
			if member && stranger {
				want = Some
			} else if member {
				want = All
			}
			if s.Share(r) != want || s.Fills(r) != (want == All && !beyond) {
				t.Errorf("%v has the share %d of %v, want %d; fills: %v", s.Runs(), s.Share(r), r, want, s.Fills(r))
			}
		}
	})
}

func TestCoverBeyondTheDomain(t *testing.T) {
	fine, coarse := Shape{Dim: 1, Cells: Cell{8}}, Shape{Dim: 1, Cells: Cell{2}}
	if got := fine.Cover(Rect{Cell{-5}, Cell{8}}, coarse); got != (Rect{Cell{-2}, Cell{2}}) {
		t.Errorf("on the coarse grid: %v", got)
	}
	if got := coarse.Cover(Rect{Cell{-1}, Cell{-1}}, fine); got != (Rect{Cell{-4}, Cell{-1}}) {
		t.Errorf("on the fine grid: %v", got)
	}
}

func TestHullNearTheSeam(t *testing.T) {
	shape := Shape{Dim: 2, Cells: Cell{10, 10}, Periodic: [MaxDim]bool{true}}
	s := FromRect(shape, Rect{Cell{-2, 3}, Cell{1, 9}})
	for near, want := range map[int32]Rect{0: {Cell{-2, 3}, Cell{1, 9}}, 9: {Cell{8, 3}, Cell{11, 9}}} {
		if got := s.HullNear(Cell{near}); got != want {
			t.Errorf("near %d: %v, want %v", near, got, want)
		}
	}
}
