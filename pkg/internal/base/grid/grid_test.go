package grid

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
)

// cells is the oracle: a set of boxes as a plain map.
type cells map[Cell]bool

func (m cells) add(shape Shape, r Rect) {
	for c := range shape.Each(r) {
		if c, inside := shape.Wrap(c); inside {
			m[c] = true
		}
	}
}

func (m cells) sorted() []Cell { return slices.SortedFunc(maps.Keys(m), compare) }

func list(s *Set) (all []Cell) {
	for _, c := range s.All() {
		all = append(all, c)
	}
	return all
}

func randomShape(rng *rand.Rand) Shape {
	s := Shape{Dim: 1 + rng.IntN(4)}
	for a := range s.Dim {
		s.Cells[a], s.Periodic[a] = 1+rng.Int32N(7), rng.IntN(3) == 0
	}
	s.Cells[s.Dim-1] += rng.Int32N(2) * rng.Int32N(200)
	return s
}

func randomRect(rng *rand.Rand, s Shape) (r Rect) {
	for a := range s.Dim {
		n := s.Cells[a]
		r.Lo[a] = rng.Int32N(n+4) - 2
		r.Hi[a] = r.Lo[a] + rng.Int32N(1+rng.Int32N(n+2))
	}
	return r
}

// forRandomSets calls f with sets, full ones among them, and the same as maps.
func forRandomSets(t *testing.T, f func(rng *rand.Rand, s *Set, want cells)) {
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 0))
		shape, want := randomShape(rng), cells{}
		b, stencil := NewBuilder(shape), NewStencil(shape)
		for range rng.IntN(25) {
			r := randomRect(rng, shape)
			if seed%10 == 0 {
				r = shape.Bounds()
			}
			want.add(shape, r)
			if rng.IntN(2) == 0 {
				b.AddRect(r)
			} else {
				stencil.AddRect(r)
			}
		}
		b.AddStencil(stencil)
		set := b.Set()
		if seed%2 == 1 && set.Len() > 0 { // few of these are sparse enough to get a trie otherwise
			set.once.Do(set.buildTrie)
		}
		f(rng, set, want)
		if t.Failed() {
			t.Fatalf("seed %d, shape %+v", seed, shape)
		}
	}
}

func TestSetsNumberTheirBoxesInOrder(t *testing.T) {
	forRandomSets(t, func(_ *rand.Rand, s *Set, want cells) {
		if !slices.Equal(list(s), want.sorted()) {
			t.Error("the cells differ")
		}
		for i, c := range want.sorted() {
			if s.Cell(i) != c || s.Index(c) != i {
				t.Errorf("box %d is %v, and %v is box %d", i, s.Cell(i), c, s.Index(c))
			}
		}
		if again, err := FromRuns(s.Shape(), slices.Clone(s.Runs())); err != nil || !slices.Equal(list(again), list(s)) {
			t.Errorf("its own runs do not give it back: %v", err)
		}
	})
}

func TestSpansFindEachBoxOfARectangleOnce(t *testing.T) {
	forRandomSets(t, func(rng *rand.Rand, s *Set, want cells) {
		for range 10 {
			r, inside := randomRect(rng, s.Shape()), cells{}
			inside.add(s.Shape(), r)
			b := NewBuilder(s.Shape())
			b.AddRect(r)
			whole := len(inside)
			maps.DeleteFunc(inside, func(c Cell, _ bool) bool { return !want[c] })
			var got, shared []Cell
			for _, span := range s.Spans(nil, &r) {
				for _, c := range s.Range(int(span.From), int(span.To)) {
					got = append(got, c)
				}
			}
			other := b.Set()
			if p := s.Plane(); p != nil && s.Shape().Periodic == [MaxDim]bool{} &&
				!slices.Equal(p.Spans(nil, r.Lo[0], r.Hi[0], r.Lo[1], r.Hi[1]), s.Spans(nil, &r)) {
				t.Errorf("the plane has other boxes in %v", r)
			}
			for i, marked := range s.Marks(other) {
				if marked != inside[s.Cell(i)] {
					t.Errorf("box %d is wrongly marked for %v", i, r)
				}
			}
			for i := range s.Numbers(other) {
				shared = append(shared, s.Cell(i))
			}
			slices.SortFunc(got, compare)
			if !slices.Equal(got, inside.sorted()) || !slices.Equal(shared, got) ||
				s.Meets(r) != (len(inside) > 0) || s.Holds(other) != (len(inside) == whole) {
				t.Errorf("the wrong boxes lie in %v", r)
			}
		}
	})
}

func TestSplitAndRunsInKeepEachBox(t *testing.T) {
	forRandomSets(t, func(rng *rand.Rand, s *Set, want cells) {
		all, labels, parts := want.sorted(), make([]int32, s.Len()+1), []cells{{}, {}, {}}
		for i, c := range all {
			labels[i+1] = labels[i]
			if rng.IntN(3) == 0 {
				labels[i+1] = rng.Int32N(4) - 1
			}
			if labels[i] >= 0 {
				parts[labels[i]][c] = true
			}
		}
		for p, part := range s.Split(len(parts), func(i int) int32 { return labels[i] }) {
			if !slices.Equal(list(part), parts[p].sorted()) || !slices.Equal(part.Runs(), Union(s.Shape(), part).Runs()) {
				t.Errorf("part %d has the wrong boxes, or runs that are not maximal", p)
			}
		}
		to := rng.IntN(s.Len() + 1)
		from, got := rng.IntN(to+1), []Cell(nil)
		for i, run := range s.RunsIn(from, to) {
			if i != from+len(got) {
				t.Errorf("a run begins at box %d, not %d", i, from+len(got))
			}
			got = slices.AppendSeq(got, s.Shape().Each(s.Shape().Rect(run)))
		}
		if !slices.Equal(got, all[from:to]) {
			t.Errorf("the runs from %d to %d are wrong", from, to)
		}
	})
}

func TestNeighbourhoodAndRefine(t *testing.T) {
	forRandomSets(t, func(_ *rand.Rand, s *Set, want cells) {
		shape, around := s.Shape(), cells{}
		for c := range want {
			around.add(shape, shape.Around(Rect{c, c}))
		}
		if !slices.Equal(list(s.Widen(1)), around.sorted()) {
			t.Error("the neighbourhood differs")
		}
		fine, err := s.Refine()
		if err != nil || fine.Len() != len(want)<<shape.Dim {
			t.Fatalf("refining gives the wrong number of boxes, or %v", err)
		}
		for _, c := range fine.All() {
			for a := range c {
				c[a] /= 2
			}
			if !want[c] {
				t.Errorf("a half of %v appeared", c)
			}
		}
	})
}

func TestFromRunsRefusesBadRuns(t *testing.T) {
	shape := Shape{Dim: 2, Cells: Cell{4, 4}, Periodic: [MaxDim]bool{true}}
	for name, runs := range map[string][]Run{
		"empty run":       {{Cell{0, 0}, 0}},
		"past the row":    {{Cell{0, 2}, 3}},
		"negative":        {{Cell{0, -1}, 2}},
		"beyond a seam":   {{Cell{4, 0}, 1}},
		"overlapping":     {{Cell{1, 0}, 2}, {Cell{1, 1}, 1}},
		"in wrong order":  {{Cell{2, 0}, 1}, {Cell{1, 0}, 1}},
		"overflowing end": {{Cell{0, 3}, 1<<31 - 1}},
	} {
		if _, err := FromRuns(shape, runs); err == nil {
			t.Errorf("%s: accepted", name)
		}
	}
}

func TestLimitsAreRefused(t *testing.T) {
	if _, err := Full(Shape{Dim: 3, Cells: Cell{MaxCells, MaxCells, MaxCells}}); err == nil {
		t.Error("a grid of 2^87 boxes was made")
	}
	b := NewBuilder(Shape{Dim: 1, Cells: Cell{MaxCells}})
	b.Add(Cell{})
	if _, err := b.Set().Refine(); err == nil {
		t.Error("the finest grid was refined")
	}
}

// The cells of the largest of these grids do not fit a word.
func TestABuilderSortsScatteredCells(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for _, n := range []int32{7, 1<<17 - 1, 1 << 18, MaxCells} {
		shape, want := Shape{Dim: 3, Cells: Cell{n, n, n}}, cells{}
		b := NewBuilder(shape)
		for range 1000 {
			c := Cell{rng.Int32N(n), rng.Int32N(n), rng.Int32N(n)}
			want[c] = true
			b.Add(c)
		}
		if !slices.Equal(list(b.Set()), want.sorted()) {
			t.Errorf("on %d cells an axis, the set is not that of the cells added", n)
		}
	}
}
