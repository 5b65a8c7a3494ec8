package conley

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/proof/verify"
)

func TestExitsAgainstDefinition(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for trial := range 60 {
		dim := 1 + trial%3
		shape := newShape(t, slices.Repeat([]int{7}, dim), random.Perm(dim)[:random.IntN(dim+1)]...)
		m := &model{shape: shape, f: scaling(-1.3, 0.6, 1), fringe: rarely(0.2, 2)}
		all := m.whole().Boxes
		set := all.Filter(func(int) bool { return random.IntN(3) == 0 })
		want := all.Filter(func(i int) bool {
			c := all.Cell(i)
			box := rectangles(shape, grid.Rect{Lo: c, Hi: c})
			for _, from := range set.All() {
				if box.Meets(m.image(from)) {
					return set.Index(c) < 0 && set.Meets(shape.Around(box.Hull()))
				}
			}
			return false
		})
		if got := exitsOf(m.enclose(set)); !slices.Equal(got.Runs(), want.Runs()) {
			t.Fatalf("trial %d: exits %v, want %v", trial, got.Runs(), want.Runs())
		}
	}
}

// centre returns the boxes within the given distance of the centre of the domain.
func (m *model) centre(distance int) *grid.Set {
	r := grid.Rect{Hi: m.cellAt(point{})}
	for a := range m.shape.Dim {
		r.Lo[a] = r.Hi[a] - 1
	}
	for range distance - 1 {
		r = m.shape.Around(r)
	}
	return rectangles(m.shape, r)
}

// sparseSaddle knows the images of the four boxes at a saddle alone. Their pair has to grow to a
// half-width of about 0.5/(rate−1).
func sparseSaddle(t *testing.T, cells int, rate float64) (*model, Problem) {
	m := &model{shape: newShape(t, []int{cells, 8}), f: scaling(rate, 0.25), pad: 0.5}
	return m, m.verified(m.enclose(m.centre(1)), true, m.centre(1))
}

// withStatus returns the whole map, with a status in place of the image of some boxes.
func (m *model) withStatus(status boxmap.Status, where func(grid.Cell) bool) *boxmap.Map {
	bm := m.whole()
	for i, c := range bm.Boxes.All() {
		if where(c) {
			bm.Set(i, status, &grid.Rect{})
		}
	}
	return bm
}

func TestGrowth(t *testing.T) {
	saddle := free("0", "x-1", "0")
	m, p := sparseSaddle(t, 32, 1.15)
	checkIndex(t, Compute(p).Sets[0], saddle)
	if calls := m.calls.Load(); calls != 4 {
		t.Errorf("%d calls for images, want 4: three layers that return and one that does not", calls)
	}

	p.Map = m.withStatus(boxmap.Escaped, func(c grid.Cell) bool { return p.Sets[0].Index(c) < 0 })
	p.Verdict.Criterion = verify.Tubes
	checkIndex(t, Compute(p).Sets[0], saddle)

	// Tubes matter only under their own criterion, and only for a set that has grown.
	m.leaves, p.Verdict.Criterion = true, verify.Isolation
	checkIndex(t, Compute(p).Sets[0], saddle)
	m, p = sparseSaddle(t, 32, 3)
	m.leaves, p.Verdict.Criterion = true, verify.Tubes
	checkIndex(t, Compute(p).Sets[0], saddle)
}

func TestSetsShareCallsForImages(t *testing.T) {
	const count = 3000
	m := &model{shape: newShape(t, []int{6 * count}, 0), f: func(x point) point {
		return point{x[0] + 1.3*math.Sin((x[0]-0.5)*math.Pi/3)}
	}}
	var sets []*grid.Set
	var boxes []grid.Rect
	for i := range int32(count) {
		boxes = append(boxes, grid.Rect{Lo: grid.Cell{6 * i}, Hi: grid.Cell{6 * i}})
		sets = append(sets, rectangles(m.shape, boxes[i]))
	}
	p := m.verified(m.enclose(rectangles(m.shape, boxes...)), false, sets...)
	p.Threads = 2
	for _, got := range Compute(p).Sets {
		if !cmp.Equal(got.Index, free("0", "x-1")) {
			t.Fatalf("got %+v, want a repelling fixed point", got)
		}
	}
	if calls := m.calls.Load(); calls != 2 {
		t.Errorf("%d calls for %d images, want 2", calls, 2*count)
	}
}

func TestRefusals(t *testing.T) {
	column := func(x int32) func(grid.Cell) bool { return func(c grid.Cell) bool { return c[0] == x } }
	for name, test := range map[string]struct {
		change func(*model, *Problem)
		want   refusal
	}{
		"boundary":     {func(m *model, p *Problem) { p.Map, p.Sets[0] = m.whole(), m.centre(4) }, errBoundary},
		"failed box":   {func(m *model, p *Problem) { p.Map = m.withStatus(boxmap.Failed, column(16)) }, errFailedInside},
		"escaped box":  {func(m *model, p *Problem) { p.Map = m.withStatus(boxmap.Escaped, column(16)) }, errFailedInside},
		"not verified": {func(_ *model, p *Problem) { p.Verdict.Sets[0].Verified = false }, errNotVerified},
		"exit fails":   {func(m *model, _ *Problem) { m.fails = column(18) }, errFailedExit},
		"grows to a failed box": {
			func(m *model, p *Problem) { p.Map = m.withStatus(boxmap.Failed, column(18)) }, errFailedExit},
		"no dynamics": {func(_ *model, p *Problem) { p.Rigorous, p.Dynamics = false, nil }, errUnknownExit},
		"not verified after repair": {func(_ *model, p *Problem) {
			p.Verdict.Sets[0].Verified, p.Verdict.Repair = false, &verify.Repair{Found: 1}
		}, errNotRepaired},
		"grows to the boundary": {func(_ *model, p *Problem) {
			small, problem := sparseSaddle(t, 8, 1.15)
			small.leaves, *p = true, problem
		}, errGrowsToBoundary},
		"grows to a set of another grid": {
			func(_ *model, p *Problem) { p.Foreign = func(*grid.Set) bool { return true } }, errGrowsToOtherSet},
		"grows too often": {
			func(_ *model, p *Problem) { _, *p = sparseSaddle(t, 1024, 1.001) }, errGrowsTooFar},
		"grows too large": {func(m *model, p *Problem) {
			m.shape, m.f = newShape(t, []int{64, 64, 64}), scaling(1, 1, 1)
			p.Map, p.Sets[0] = m.enclose(m.centre(22)), m.centre(1)
		}, errGrowsTooFar},
		"grows to another set": {func(m *model, p *Problem) {
			other := grid.Cell{18, 4}
			*p = m.verified(p.Map, true, p.Sets[0], rectangles(m.shape, grid.Rect{Lo: other, Hi: other}))
		}, errGrowsToOtherSet},
		"tube leaves": {func(m *model, p *Problem) { m.leaves, p.Verdict.Criterion = true, verify.Tubes }, errTubeLeaves},
	} {
		t.Run(name, func(t *testing.T) {
			m, p := sparseSaddle(t, 32, 1.15)
			test.change(m, &p)
			checkResult(t, p, worded{Reason: string(test.want)})
		})
	}
}

func TestOtherSetsKeepTheirIndex(t *testing.T) {
	p := pendulum(t, 0).problem(true, point{-16}, point{})
	p.Verdict.Sets[0].Verified = false
	report := Compute(p)
	checkIndex(t, report.Sets[0], nil)
	checkIndex(t, report.Sets[1], free("x-1", "0", "0"))
}

func TestCarrierRefusals(t *testing.T) {
	check := func(p Problem, want string) {
		t.Helper()
		if got := Compute(p).Sets[0]; got.Index != nil || !strings.Contains(got.NoIndex, want) {
			t.Errorf("got %+v, want a reason with %q", got, want)
		}
	}
	// Images that are the whole circle, and images that meet at both ends, do not fix the degree.
	const wraps = "wrap round periodic axis 1; try more boxes"
	check((&model{shape: newShape(t, []int{1}, 0), f: scaling(1)}).problem(false, point{}), wraps)
	check((&model{shape: newShape(t, []int{8}, 0), f: scaling(1), pad: 3}).problem(false, point{}), wraps)
	check((&model{shape: newShape(t, []int{8}, 0), f: scaling(5)}).problem(false, point{}), wraps)

	m := &model{shape: newShape(t, []int{16}, 0), f: scaling(1)}
	p := m.problem(false, point{})
	p.Map.Set(3, boxmap.OK, &grid.Rect{Lo: grid.Cell{10}, Hi: grid.Cell{11}})
	check(p, "box [3] and its neighbours have no box in common; an image must")
}
