package matrix_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

func of(rows ...matrix.Vector) matrix.Matrix {
	return matrix.Build(len(rows), func(i, j int) float64 { return rows[i][j] })
}

// integers returns a matrix of small whole numbers, many of them 0, so that elimination has to exchange rows.
func integers(random *rand.Rand, n int) matrix.Matrix {
	return matrix.Build(n, func(int, int) float64 { return float64(random.IntN(2) * (random.IntN(19) - 9)) })
}

// minor returns a matrix without one row and one column.
func minor(a matrix.Matrix, row, column int) matrix.Matrix {
	return matrix.Build(a.N-1, func(i, j int) float64 {
		if i >= row {
			i++
		}
		if j >= column {
			j++
		}
		return a.At[i][j]
	})
}

// laplace returns the exact determinant, by expansion along the first row.
func laplace(a matrix.Matrix) *big.Rat {
	if a.N == 0 {
		return big.NewRat(1, 1)
	}
	sum := new(big.Rat)
	for j, x := range a.At[0][:a.N] {
		if x != 0 {
			term := new(big.Rat).SetFloat64(x * float64(1-2*(j%2)))
			sum.Add(sum, term.Mul(term, laplace(minor(a, 0, j))))
		}
	}
	return sum
}

func near(got float64, want *big.Rat, tolerance float64) bool {
	x, _ := want.Float64()
	return math.Abs(got-x) <= tolerance*max(1, math.Abs(x))
}

// The rows are scaled far apart, which must not matter.
func TestEliminationAgreesWithCramersRule(t *testing.T) {
	random, regular := rand.New(rand.NewPCG(1, 2)), 0
	for trial := range 300 {
		a := integers(random, 1+trial%grid.MaxDim)
		determinant := laplace(a)
		if !near(a.Determinant(), determinant, 1e-8) {
			t.Fatalf("%v has the determinant %v, got %g", a, determinant, a.Determinant())
		}
		if determinant.Sign() == 0 {
			continue
		}
		regular++
		var scales matrix.Vector
		for i := range a.N {
			scales[i] = math.Ldexp(1, random.IntN(400)-200)
		}
		inverse, ok := matrix.Build(a.N, func(i, j int) float64 { return scales[i] * a.At[i][j] }).Inverse()
		for k := range a.N * a.N {
			i, j := k/a.N, k%a.N
			want := big.NewRat(int64(1-2*((i+j)%2)), 1)
			want.Mul(want, laplace(minor(a, j, i))).Quo(want, determinant)
			if got := inverse.At[i][j] * scales[j]; !ok || !near(got, want, 1e-10) {
				t.Fatalf("entry %d, %d of the inverse of %v is %v, got %g", i, j, a, want, got)
			}
		}
	}
	if regular < 100 {
		t.Errorf("only %d matrices were regular", regular)
	}
}

func TestSolveUndoesApply(t *testing.T) {
	factors, ok := of(matrix.Vector{0, 2, 0}, matrix.Vector{0, 1, 4}, matrix.Vector{8, 1, 1}).Factor()
	if got := factors.Solve(matrix.Vector{4, 14, 13}); !ok || got != (matrix.Vector{1, 2, 3}) {
		t.Errorf("got %v, %t", got, ok)
	}
}

func TestWhatHasNoFiniteInverseIsRefused(t *testing.T) {
	for _, a := range []matrix.Matrix{
		of(matrix.Vector{0}),
		of(matrix.Vector{1, 2}, matrix.Vector{2, 4}),
		of(matrix.Vector{1, math.NaN()}, matrix.Vector{0, 1}),
		of(matrix.Vector{1, 0}, matrix.Vector{math.Inf(1), 1}),
		of(matrix.Vector{1e-320}),
	} {
		if inverse, ok := a.Inverse(); ok {
			t.Errorf("%v has the inverse %v", a, inverse)
		}
	}
}

func TestDefiniteAgreesWithSylvestersCriterion(t *testing.T) {
	random, definite := rand.New(rand.NewPCG(2, 2)), 0
	for trial := range 300 {
		b := integers(random, 1+trial%4)
		a := b.Transposed().Times(b).Plus(float64(random.IntN(9))-5.3, matrix.Identity(b.N))
		want := true
		for corner := a; corner.N > 0; corner.N-- {
			want = want && laplace(corner).Sign() > 0
		}
		if a.Definite() != want {
			t.Fatalf("%v: want %t", a, want)
		}
		if want {
			definite++
		}
	}
	if definite < 30 || definite > 270 {
		t.Errorf("%d of 300 were definite", definite)
	}
}

func TestProducts(t *testing.T) {
	a := of(matrix.Vector{1, 2}, matrix.Vector{3, 4})
	b := of(matrix.Vector{0, -1}, matrix.Vector{5, 7})
	if got := a.Times(b).Plus(2, a.Transposed()); got != of(matrix.Vector{12, 19}, matrix.Vector{24, 33}) {
		t.Errorf("got %v", got)
	}
	if got := a.Apply(matrix.Vector{1, -2}); got != (matrix.Vector{-3, -5}) {
		t.Errorf("got %v", got)
	}
}

// (1 + e)(1 - e) rounds to 1. A fused product would leave e² in each of these differences.
func TestNoProductIsFused(t *testing.T) {
	const e = 0x1p-30
	a := of(matrix.Vector{1, 1 + e}, matrix.Vector{1 - e, 1})
	x := matrix.Vector{-1, 1 - e}
	for name, got := range map[string]float64{
		"Apply":       a.Apply(x)[0],
		"Times":       a.Times(of(x, x).Transposed()).At[0][0],
		"Plus":        of(matrix.Vector{-1}).Plus(1+e, of(matrix.Vector{1 - e})).At[0][0],
		"Determinant": a.Determinant(),
	} {
		if got != 0 {
			t.Errorf("%s leaves %g", name, got)
		}
	}
}

func TestBalancedIsSimilarAndEven(t *testing.T) {
	a := of(matrix.Vector{1, 0x1p40, 0}, matrix.Vector{0x1p-40, 2, 0x1p20}, matrix.Vector{0, 0x1p-20, 3})
	balanced, d := a.Balanced(0)
	if d.Times(balanced) != a.Times(d) || balanced.Largest() > 16 {
		t.Errorf("got %v and %v", balanced, d)
	}
}

func TestNewton(t *testing.T) {
	circleAndLine := func(x matrix.Vector) (matrix.Vector, matrix.Matrix, bool) {
		value := matrix.Vector{x[0]*x[0] + x[1]*x[1] - 4, x[0] - x[1]}
		return value, of(matrix.Vector{2 * x[0], 2 * x[1]}, matrix.Vector{1, -1}), true
	}
	if x := matrix.Newton(matrix.Vector{9, 1}, circleAndLine); math.Hypot(x[0]-math.Sqrt2, x[1]-math.Sqrt2) > 1e-15 {
		t.Errorf("got %v, want √2 twice", x)
	}
	// The first step from 20 lands where the logarithm is not defined.
	logarithm := func(x matrix.Vector) (matrix.Vector, matrix.Matrix, bool) {
		return matrix.Vector{math.Log(x[0])}, of(matrix.Vector{1 / x[0]}), x[0] > 0
	}
	if x := matrix.Newton(matrix.Vector{20}, logarithm); math.Abs(x[0]-1) > 1e-15 {
		t.Errorf("got %v, want 1", x)
	}
	if x := matrix.Newton(matrix.Vector{-1}, logarithm); x[0] != -1 {
		t.Errorf("got %v from a start without a value", x)
	}
}
