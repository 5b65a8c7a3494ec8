package spectrum

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
)

func exactly(rows ...[]float64) Matrix {
	return Build(len(rows), func(i, j int) interval.Interval { return interval.Point(rows[i][j]) })
}

// shear returns I + k·e_i·e_jᵀ, whose inverse has -k.
func shear(n, i, j int, k float64) Matrix {
	m := Build(n, func(int, int) interval.Interval { return interval.Point(0) })
	for a := range n {
		m[a][a] = interval.Point(1)
	}
	m[i][j] = interval.Point(k)
	return m
}

// Each factor is a turn of one plane and a stretch of two axes, in a basis that changes from one to the next.
func TestModuliOfALongProduct(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 20 {
		const length = 300
		a, b := float64(rng.IntN(4)+6)/8, float64(rng.IntN(4)+1)/8
		c, d := float64(rng.IntN(12)+2)/8, -float64(rng.IntN(12)+2)/8
		core := exactly([]float64{a, -b, 0, 0}, []float64{b, a, 0, 0}, []float64{0, 0, c, 0}, []float64{0, 0, 0, d})
		shears := make([]float64, length+1)
		for k := 1; k < length; k++ {
			shears[k] = float64(rng.IntN(9)-4) / 8
		}
		var factors []Matrix
		for k := range length {
			factors = append(factors, shear(4, 0, 3, shears[k+1]).Times(core).Times(shear(4, 0, 3, -shears[k])))
		}
		want := []float64{math.Hypot(a, b), math.Hypot(a, b), c, -d}
		slices.Sort(want)
		slices.Reverse(want)
		for i, got := range Moduli(factors) {
			m := math.Pow(want[i], length)
			if got.Lo > m*(1+1e-12) || got.Hi < m*(1-1e-12) || got.Width() > 1e-3*m {
				t.Errorf("modulus %d of %v is %v, want %v", i, want, got, m)
			}
		}
	}
}

func TestModuliBeyondTheFloats(t *testing.T) {
	got := Moduli(slices.Repeat([]Matrix{exactly([]float64{4, 1}, []float64{0, 0.25})}, 2000))
	if got[0].Lo < 1e300 || !math.IsInf(got[0].Hi, 1) || got[1].Lo != 0 || got[1].Hi > 1e-300 || got[1].Hi == 0 {
		t.Errorf("4^±2000 are given as %v", got)
	}
}

func TestModuliHoldForEveryMember(t *testing.T) {
	wide := exactly([]float64{0.9, 1}, []float64{0, 0.9})
	wide[1][0] = interval.Interval{Hi: 0.04} // the eigenvalues are 0.9 ± √that
	if got := Moduli([]Matrix{wide}); got[0].Lo > 0.9 || got[0].Hi < 1.1 || got[1].Lo > 0.7 || got[1].Hi < 0.9 {
		t.Errorf("moduli %v", got)
	}
	for _, bad := range []interval.Interval{interval.Entire(), interval.Point(math.NaN())} {
		wide[1][0] = bad
		if got := Moduli([]Matrix{wide, wide}); got[0].Hi < math.MaxFloat64 || got[1].Lo > 0 {
			t.Errorf("an entry %v gives %v", bad, got)
		}
	}
}

func TestHyperbolic(t *testing.T) {
	astride := exactly([]float64{2, 0}, []float64{0, 0})
	astride[1][1] = interval.Interval{Lo: 0.5, Hi: 1}
	coupled := exactly([]float64{2, 0}, []float64{0, 0.5})
	coupled[0][1], coupled[1][0] = interval.Ball(0.75), interval.Ball(0.75) // one member has the eigenvalue 1
	for name, c := range map[string]struct {
		Matrix
		want bool
	}{
		"a contraction with a large norm": {exactly([]float64{0.9, 50}, []float64{0, 0.8}), true},
		"a skew saddle":                   {exactly([]float64{1, 1}, []float64{1, 2}), true},
		"a flip":                          {exactly([]float64{0.1, 0, 0}, []float64{3, -1.1, 5}, []float64{0, 0, 0.2}), true},
		"a rotation":                      {exactly([]float64{0, -1}, []float64{1, 0}), false},
		"a shear":                         {exactly([]float64{1, 1}, []float64{0, 1}), false},
		"a neutral direction":             {exactly([]float64{2, 1}, []float64{0, -1}), false},
		"a range that reaches 1":          {astride, false},
		"a wide coupling":                 {coupled, false},
		"no number":                       {exactly([]float64{math.NaN(), 0}, []float64{0, 0}), false},
	} {
		if got := Hyperbolic([]Matrix{c.Matrix}); got != c.want {
			t.Errorf("%s: got %v", name, got)
		}
	}
}
