package conley

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
	"github.com/morseflow/morseflow/pkg/internal/proof/homology"
	"github.com/morseflow/morseflow/pkg/internal/proof/morse"
)

// free returns the index without torsion that has the given polynomials.
func free(polynomials ...string) *claim.Index {
	index := &claim.Index{Polynomials: polynomials}
	for _, p := range polynomials {
		degree := 0
		if _, err := fmt.Sscanf(p, "x^%d", &degree); err != nil && p != "0" {
			degree = 1
		}
		index.Betti, index.Torsion = append(index.Betti, degree), append(index.Torsion, []string{})
	}
	return index
}

// sphere returns the index that has one polynomial, in degree k.
func sphere(dim, k int, polynomial string) *claim.Index {
	polynomials := slices.Repeat([]string{"0"}, dim+1)
	polynomials[k] = polynomial
	return free(polynomials...)
}

func checkIndex(t *testing.T, got claim.Indexed, want *claim.Index) {
	t.Helper()
	if diff := cmp.Diff(want, got.Index); diff != "" {
		t.Errorf("index (-want +got), with reason %q:\n%s", got.NoIndex, diff)
	}
}

// A worded result has its claims as the stream spells them.
type worded struct {
	Index    *claim.Index
	Reason   string
	Proved   []string
	Likeness string
	Attracts bool
}

func word(results ...claim.Indexed) (all []worded) {
	for _, r := range results {
		all = append(all, worded{r.Index, r.NoIndex, wording.Statements(r.Proved), wording.Likeness(r.Likeness), r.Attracts})
	}
	return all
}

func checkResult(t *testing.T, p Problem, want worded) {
	t.Helper()
	if diff := cmp.Diff(want, word(Compute(p).Sets[0])[0]); diff != "" {
		t.Errorf("result (-want +got):\n%s", diff)
	}
}

// pairRank returns the sum of the Betti numbers of the index pair of a set.
func pairRank(tb testing.TB, p Problem, id int) int {
	tb.Helper()
	s := newSolver(p)
	pair, err := s.isolate(&task{id: id, boxes: p.Sets[id]})
	if err != nil {
		tb.Fatal(err)
	}
	groups, err := homology.Relative(pair.inner.Boxes, pair.exits.Boxes, s.ring)
	if err != nil {
		tb.Fatal(err)
	}
	rank := 0
	for k := range s.shape.Dim + 1 {
		rank += groups.Degree(k).Rank()
	}
	return rank
}

func TestLinearSaddles(t *testing.T) {
	for dim := 1; dim <= grid.MaxDim; dim++ {
		cells := 12
		if dim > 4 {
			cells = 5
		}
		for unstable := 0; unstable <= dim; unstable++ {
			if dim > 4 && unstable != 3 {
				continue
			}
			t.Run(fmt.Sprintf("%d of %d unstable", unstable, dim), func(t *testing.T) {
				order := rand.New(rand.NewPCG(uint64(dim), uint64(unstable))).Perm(dim)
				solve := func(flow bool, flipped int) claim.Indexed {
					factors := make([]float64, dim)
					for i, a := range order {
						if factors[a] = 0.3; i < unstable {
							factors[a] = 2.1 + float64(dim/5)*2
						}
						if i == flipped {
							factors[a] *= -1
						}
					}
					m := &model{shape: newShape(t, slices.Repeat([]int{cells}, dim)), f: scaling(factors...)}
					return Compute(m.problem(flow, point{})).Sets[0]
				}
				checkIndex(t, solve(true, -1), sphere(dim, unstable, "x-1"))
				checkIndex(t, solve(false, -1), sphere(dim, unstable, "x-1"))
				if unstable > 0 {
					checkIndex(t, solve(false, 0), sphere(dim, unstable, "x+1"))
				}
				if unstable < dim {
					checkIndex(t, solve(false, dim-1), sphere(dim, unstable, "x-1"))
				}
			})
		}
	}
}

// The index map of an expanding linear map is the sign of its determinant, however the axes mix.
func TestRepellersHaveTheSignOfTheDeterminant(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 40 {
		dim := 2 + trial%3
		order, sign := random.Perm(dim), 1.0
		var rows [grid.MaxDim]point
		for i, j := range order {
			for a := range dim {
				rows[i][a] = random.Float64() - 0.5
			}
			rows[i][j] = 5 * float64(1-2*random.IntN(2))
			sign *= rows[i][j]
			for _, earlier := range order[:i] {
				if earlier > j {
					sign = -sign
				}
			}
		}
		m := &model{shape: newShape(t, slices.Repeat([]int{8}, dim)), f: func(x point) (y point) {
			for i := range dim {
				for a := range dim {
					y[i] += rows[i][a] * x[a]
				}
			}
			return y
		}}
		want := map[bool]string{true: "x-1", false: "x+1"}[sign > 0]
		checkIndex(t, Compute(m.problem(false, point{})).Sets[0], sphere(dim, dim, want))
	}
}

func TestLikeness(t *testing.T) {
	for want, m := range map[string]*model{
		"a repelling fixed point":                      {shape: newShape(t, []int{8}), f: scaling(3)},
		"a saddle fixed point of unstable dimension 2": {shape: newShape(t, []int{8, 8, 8}), f: scaling(3, 0.3, 3)},
		"an attracting invariant circle":               {shape: newShape(t, []int{8, 8}, 0), f: scaling(1, 0.3)},
		"":                                             {shape: newShape(t, []int{16}, 0), f: scaling(2)},
	} {
		if got := Compute(m.problem(false, point{})).Sets[0]; got.Index == nil || wording.Likeness(got.Likeness) != want {
			t.Errorf("got %+v, want the likeness %q", got, want)
		}
	}
}

func TestFlipSaddle(t *testing.T) {
	m := &model{shape: newShape(t, []int{16, 16}), f: scaling(-3, 0.25)}
	p := m.problem(false, point{})
	want := worded{Index: free("0", "x+1", "0"), Proved: []string{"is not empty", "holds a fixed point"}, Likeness: "a flipping saddle fixed point"}
	checkResult(t, p, want)
	p.Field = math.MaxInt32
	checkResult(t, p, want)
	p.Flow, p.Field = true, 0
	checkResult(t, p, worded{Reason: string(errNotIdentity)})
}

// pendulum has a sink at the centre and a saddle on the seam.
func pendulum(t *testing.T, axis int) *model {
	return &model{shape: newShape(t, []int{32, 32}, axis), pad: 0.05, f: func(x point) point {
		x[axis] -= 3 * math.Sin(x[axis]*math.Pi/16)
		x[1-axis] /= 2
		return x
	}}
}

func TestSetAcrossSeam(t *testing.T) {
	for axis := range 2 {
		var seam point
		seam[axis] = -16
		p := pendulum(t, axis).problem(true, seam, point{})
		if hull := p.Sets[0].Hull(); hull.Lo[axis] != 0 || hull.Hi[axis] != 31 || p.Sets[0].Len() > 64 {
			t.Fatalf("the saddle has hull %v, and does not lie across the seam", hull)
		}
		proved := []string{"is not empty", "holds an equilibrium"}
		want := []worded{
			{Index: free("0", "x-1", "0"), Proved: proved, Likeness: "a saddle equilibrium"},
			{Index: free("x-1", "0", "0"), Proved: proved, Likeness: "an attracting equilibrium", Attracts: true},
		}
		got := Compute(p)
		if diff := cmp.Diff(want, word(got.Sets...)); diff != "" || got.Coefficients != "Z" {
			t.Errorf("periodic axis %d (-want +got):\n%s", axis, diff)
		}
	}
}

func TestCircleMaps(t *testing.T) {
	for _, test := range []struct {
		degree       float64
		cells, field int
		pad          float64
		want         *claim.Index
	}{
		{2, 16, 0, 0, free("x-1", "x-2")},
		{-3, 32, 0, 0, free("x-1", "x+3")},
		{2, 16, 2, 0, free("x+1", "0")},
		{2, 16, 3, 0, free("x-1", "x+1")},
		{1, 8, 0, 1, free("x-1", "x-1")}, // images longer than half the circle
	} {
		m := &model{shape: newShape(t, []int{test.cells}, 0), f: scaling(test.degree), pad: test.pad}
		p := m.problem(false, point{})
		p.Field = test.field
		checkIndex(t, Compute(p).Sets[0], test.want)
	}
}

func TestTorusMaps(t *testing.T) {
	solve := func(a, b, c, d float64) claim.Indexed {
		m := &model{shape: newShape(t, []int{16, 16}, 0, 1), f: func(x point) point {
			return point{a*x[0] + b*x[1] + 0.5, c*x[0] + d*x[1] + 0.5}
		}}
		return Compute(m.problem(false, point{})).Sets[0]
	}
	checkIndex(t, solve(2, 1, 1, 1), free("x-1", "x^2-3x+1", "x-1"))
	checkIndex(t, solve(1, 1, 1, 0), free("x-1", "x^2-x-1", "x+1"))

	// Only the invariant factors tell a shear from a translation. Neither need have a periodic point.
	want := free("x-1", "x^2-2x+1", "x-1")
	shear := solve(1, 1, 0, 1)
	checkIndex(t, shear, want)
	want.Factors = [][]string{{"x-1"}, {"x-1", "x-1"}, {"x-1"}}
	checkIndex(t, solve(1, 0, 0, 1), want)
	if !slices.Equal(wording.Statements(shear.Proved), []string{"is not empty"}) {
		t.Errorf("the index of a shear proves that it %v", shear.Proved)
	}
}

func TestOrbitOfPeriodThree(t *testing.T) {
	m := &model{shape: newShape(t, []int{96, 12}, 0), pad: 0.05, f: func(x point) point {
		return point{x[0] + 32 - 3*math.Sin(x[0]*math.Pi/16), x[1] / 3}
	}}
	proved := []string{"is not empty", "holds a periodic point of period dividing 3"}
	checkResult(t, m.problem(false, point{}), worded{Index: free("x^3-1", "0", "0"), Proved: proved, Likeness: "an attracting orbit of period 3"})
	checkResult(t, m.problem(false, point{16}), worded{Index: free("0", "x^3-1", "0"), Proved: proved, Likeness: "a saddle orbit of period 3"})
}

func TestPeriodicOrbitNeedsThePlaneAndNoEquilibrium(t *testing.T) {
	drift := func(x point) point { return point{x[0] + 2.5, x[1] / 2, x[2] / 2} }
	for _, test := range []struct {
		name     string
		model    *model
		proved   bool
		likeness string
	}{
		{"circle", &model{shape: newShape(t, []int{16}, 0)}, true, "a periodic orbit"},
		{"cylinder", &model{shape: newShape(t, []int{16, 12}, 0)}, true, "an attracting periodic orbit"},
		{"field may vanish", &model{shape: newShape(t, []int{16, 12}, 0), stationary: true}, false, "an attracting periodic orbit"},
		{"space", &model{shape: newShape(t, []int{16, 12, 12}, 0)}, false, "an attracting periodic orbit"},
		{"torus", &model{shape: newShape(t, []int{16, 12}, 0, 1), f: scaling(1, 1)}, false, "an invariant torus"},
	} {
		if test.model.f == nil {
			test.model.f = drift
		}
		got := Compute(test.model.problem(true, point{})).Sets[0]
		want := []string{"is not empty"}
		if test.proved {
			want = append(want, "holds a periodic orbit")
		}
		if !slices.Equal(wording.Statements(got.Proved), want) || wording.Likeness(got.Likeness) != test.likeness {
			t.Errorf("%s: got %+v, want %q and %q", test.name, got, want, test.likeness)
		}
	}
}

func TestTwistedOrbit(t *testing.T) {
	// In a frame that turns half as fast as the angle, the flow is a linear saddle.
	const step = 0.8
	turn := func(a, b, angle float64) (float64, float64) {
		sin, cos := math.Sincos(angle)
		return a*cos - b*sin, a*sin + b*cos
	}
	m := &model{shape: newShape(t, []int{32, 32, 32}, 0), pad: 0.1, f: func(x point) point {
		theta := x[0] * math.Pi / 16
		u, s := turn(x[1], x[2], -theta/2)
		a, b := turn(u*math.Exp(step), s*math.Exp(-step), (theta+step)/2)
		return point{x[0] + step*16/math.Pi, a, b}
	}}
	p := m.problem(true, point{})
	want := free("0", "0", "0", "0")
	want.Torsion[1] = []string{"2"}
	checkResult(t, p, worded{Index: want, Proved: []string{"is not empty"}, Likeness: "a twisted saddle periodic orbit"})
	p.Field = 2
	checkIndex(t, Compute(p).Sets[0], free("0", "x+1", "x+1", "0"))
	p.Field = 3
	checkResult(t, p, worded{Index: free("0", "0", "0", "0")})
}

func TestHorseshoeProvesNothing(t *testing.T) {
	m := &model{shape: newShape(t, []int{64, 64}), pad: 0.1, f: func(x point) point {
		return point{32 - 6*x[0]*x[0]/32 + 0.3*x[1], x[0]}
	}}
	p := m.problem(false, point{0.354061 * 32, 0.354061 * 32})
	if rank := pairRank(t, p, 0); rank < 2 {
		t.Errorf("the pair has rank %d, want at least 2", rank)
	}
	checkResult(t, p, worded{Index: free("0", "0", "0")})
}

// A slow spiral has one invariant point, so any other Morse set is spurious.
func TestSpuriousSetsHaveTrivialIndex(t *testing.T) {
	withHomology := 0
	for _, growth := range []float64{0.85, 1.15} {
		for _, angle := range []float64{0.05, 0.45, 1.1, 3} {
			m := &model{shape: newShape(t, []int{64, 64}), f: spiral(angle, growth, growth), fringe: rarely(0.1, 3)}
			bm := m.whole()
			p := m.verified(bm, true, morse.Recurrent(bm)...)
			for id, got := range Compute(p).Sets {
				switch {
				case p.Sets[id].Index(m.cellAt(point{})) < 0:
					checkIndex(t, got, free("0", "0", "0"))
					withHomology += min(pairRank(t, p, id), 1)
				case growth < 1:
					checkIndex(t, got, free("x-1", "0", "0"))
				default:
					checkIndex(t, got, free("0", "0", "x-1"))
				}
			}
		}
	}
	if withHomology == 0 {
		t.Error("no spurious set had a pair with homology")
	}
}

// spiral scales the axes and then turns the plane of the first two.
func spiral(angle float64, factors ...float64) func(point) point {
	sin, cos := math.Sincos(angle)
	scale := scaling(factors...)
	return func(x point) point {
		x = scale(x)
		x[0], x[1] = x[0]*cos-x[1]*sin, x[0]*sin+x[1]*cos
		return x
	}
}

// rarely returns a fringe that widens a few images a lot, which makes Morse sets ragged.
func rarely(chance, width float64) func(float64) float64 {
	return func(u float64) float64 { return width * max(1-u/chance, 0) }
}

func TestRaggedSets(t *testing.T) {
	ragged := func(cells int, factors ...float64) Problem {
		shape := newShape(t, slices.Repeat([]int{cells}, len(factors)))
		return (&model{shape: shape, f: spiral(0.3, factors...), fringe: rarely(0.1, 3)}).problem(true, point{})
	}
	for i, test := range []struct {
		problem  Problem
		unstable int
	}{
		{ragged(64, 1.1, 1.1), 2},
		{ragged(32, 0.7, 0.7, 1.4), 1},
		{ragged(32, 1.4, 1.4, 0.7), 2},
		{ragged(32, 1.4, 1.4, 1.4), 3},
		{sponge(t, 2, 50, 0.5), 0},
		{sponge(t, 2, 50, 2), 2},
		{sponge(t, 3, 14, 0.5), 0},
		{sponge(t, 3, 14, 2), 3},
	} {
		p := test.problem
		if rank := pairRank(t, p, 0); rank < 2 {
			t.Errorf("case %d: the pair has rank %d, so the set is not ragged", i, rank)
		}
		want := sphere(p.Map.Boxes.Shape().Dim, test.unstable, "x-1")
		checkIndex(t, Compute(p).Sets[0], want)
		p.Flow, p.Field = false, 5
		checkIndex(t, Compute(p).Sets[0], want)
	}
}

func TestSampledMapProvesNothing(t *testing.T) {
	p := pendulum(t, 0).problem(true, point{})
	p.Rigorous, p.Dynamics, p.Verdict.Sets[0].Verified = false, nil, false
	checkResult(t, p, worded{Index: free("x-1", "0", "0"), Likeness: "an attracting equilibrium"})
}

func TestThreadsAndProgress(t *testing.T) {
	m := &model{shape: newShape(t, []int{64, 64}), f: spiral(0.1, 0.93, 0.93)}
	bm := m.whole()
	p := m.verified(bm, true, morse.Recurrent(bm)...)
	alone := Compute(p)
	var done atomic.Int64
	p.Threads, p.Progress = 4, func(boxes int) { done.Add(int64(boxes)) }
	if diff := cmp.Diff(alone, Compute(p)); diff != "" {
		t.Errorf("one thread against four:\n%s", diff)
	}
	total := 0
	for _, set := range p.Sets {
		total += set.Len()
	}
	if len(p.Sets) < 2 || done.Load() != int64(total) {
		t.Errorf("progress reached %d of %d boxes in %d sets", done.Load(), total, len(p.Sets))
	}
}

func TestFields(t *testing.T) {
	p := pendulum(t, 0).problem(false, point{})
	for field, want := range map[int]string{0: "Q", 2: "Z/2", 5: "Z/5", math.MaxInt32: "Z/2147483647"} {
		p.Field = field
		if got := Compute(p); CheckField(field) != nil || got.Coefficients != want || got.Sets[0].Index == nil {
			t.Errorf("field %d: got %+v, want an index over %s", field, got, want)
		}
	}
	for _, field := range []int{-3, 1, 4, 561, math.MaxInt} {
		p.Field = field
		if got := Compute(p).Sets[0]; CheckField(field) == nil || got.Index != nil || !strings.Contains(got.NoIndex, "not a prime") {
			t.Errorf("field %d: got %+v, want a refusal", field, got)
		}
	}
}
