package lyapunov

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/proof/zeros"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

func plane(a, b, c, d float64) matrix.Matrix {
	m := matrix.Matrix{N: 2}
	m.At[0], m.At[1] = matrix.Vector{a, b}, matrix.Vector{c, d}
	return m
}

// growsInThePlane decides by the discriminant whether a form grows along a linear system.
func growsInThePlane(q zeros.Form, a matrix.Matrix, t timeKind) bool {
	product := func(u, v matrix.Vector) (sum float64) {
		u, v = q.Rows.Apply(u), q.Rows.Apply(v)
		for i := range 2 {
			sum += math.Copysign(1, float64(q.Positive-i)-0.5) * u[i] * v[i]
		}
		return sum
	}
	growth := func(u, v matrix.Vector) float64 {
		if t == discrete {
			return product(a.Apply(u), a.Apply(v)) - product(u, v)
		}
		return product(a.Apply(u), v) + product(u, a.Apply(v))
	}
	x, y := matrix.Vector{1, 0}, matrix.Vector{0, 1}
	return growth(x, x) > 0 && growth(x, x)*growth(y, y) > growth(x, y)*growth(x, y)
}

func TestAFormGrowsAlongAHyperbolicSystem(t *testing.T) {
	for name, c := range map[string]struct {
		a        matrix.Matrix
		time     timeKind
		unstable int
	}{
		"saddle":            {plane(0, 1, 1, 0), continuous, 1},
		"weak focus":        {plane(1e-6, -1, 1, 1e-6), continuous, 2},
		"Jordan block":      {plane(-1, 1, 0, -1), continuous, 0},
		"far-fetched units": {plane(-1, 1e12, -1e-12, -1), continuous, 0},
		"flip saddle":       {plane(-2, 1, 0, 0.5), discrete, 1},
		"nilpotent":         {plane(0, 5, 0, 0), discrete, 0},
		"expanding block":   {plane(2, 1, 0, 2), discrete, 2},
	} {
		q, ok := growing([]matrix.Matrix{c.a}, c.time)
		if !ok || q.Positive != c.unstable || !growsInThePlane(q, c.a, c.time) {
			t.Errorf("%s: got %v, %t", name, q, ok)
		}
	}
	for _, a := range []matrix.Matrix{plane(0, 1, -1, 0), plane(0, 0, 0, -1), plane(math.NaN(), 0, 0, 1)} {
		if q, ok := growing([]matrix.Matrix{a}, continuous); ok {
			t.Errorf("%v is not hyperbolic, but has the form %v", a, q)
		}
	}
}

// Two stable systems in the plane have a common form unless A·B or A·B⁻¹ has a negative eigenvalue. For the shears
// below, that is so from k = 2 on.
func TestACommonFormIsFoundWhereThereIsOne(t *testing.T) {
	for k, want := range map[float64]bool{0.5: true, 1.8: true, 2.1: false, 9: false} {
		// The second axis is in other units, so the plain sum of squares does not serve.
		first, second := plane(-1, 30*k, 0, -1), plane(-1, 0, k/30, -1)
		systems := []matrix.Matrix{plane(-1, 0, 0, -1), first, second}
		q, ok := growing(systems, continuous)
		grows := growsInThePlane(q, first, continuous) && growsInThePlane(q, second, continuous)
		if ok != want || ok && !grows {
			t.Errorf("k = %g: got %v, %t", k, q, ok)
		}
	}
}

func TestADiagonalFormGrowsAtEveryCornerOfTheSpread(t *testing.T) {
	a, spread := plane(-1, 50, 0.004, 2), plane(0.1, 50, 0.004, 0.1)
	q := dominant(a, spread, continuous)
	for bits := range 16 {
		corner := matrix.Build(2, func(i, j int) float64 {
			return a.At[i][j] + float64(bits>>(2*i+j)&1*2-1)*spread.At[i][j]
		})
		if q.Positive != 1 || q.Rows.At[0][0] != 0 || q.Rows.At[1][1] != 0 || !growsInThePlane(q, corner, continuous) {
			t.Fatalf("%v does not grow along %v", q, corner)
		}
	}
}

// The companion matrix of (λ - 2)(λ² + 2λ + 10) = λ³ + 6λ - 20.
func TestEigensystem(t *testing.T) {
	a := matrix.Matrix{N: 3}
	a.At[0], a.At[1], a.At[2] = matrix.Vector{0, 1, 0}, matrix.Vector{0, 0, 1}, matrix.Vector{20, -6, 0}
	for time, want := range map[timeKind][]complex128{
		continuous: {2, -1 + 3i, -1 - 3i},
		discrete:   {-1 + 3i, -1 - 3i, 2},
	} {
		s, ok := eigensystem(a, time)
		if !ok || !slices.EqualFunc(s.values, want, func(x, y complex128) bool { return cmplx.Abs(x-y) < 1e-12 }) {
			t.Fatalf("got %v, want %v", s.values, want)
		}
		k := slices.Index(want, -1+3i)
		entry := func(i int) complex128 { return complex(s.basis.At[i][k], s.basis.At[i][k+1]) }
		if !(cmplx.Abs(entry(1)/entry(0)-want[k]) < 1e-12) { // the eigenvector is (1, λ, λ²)
			t.Errorf("got the basis %v", s.basis)
		}
	}
}

func TestMonomialsAreAllThoseFromDegreeTwo(t *testing.T) {
	// There are C(dim + degree, dim) - 1 - dim of them, and whole degrees are left out to keep within 80.
	for _, c := range []struct{ dim, degree, want int }{{1, 4, 3}, {2, 6, 25}, {3, 6, 80}, {4, 6, 65}, {6, 4, 77}} {
		distinct := map[zeros.Powers]bool{}
		for _, p := range monomials(c.dim, c.degree) {
			degree := math.Log2(monomialAt(p, matrix.Vector{2, 2, 2, 2, 2, 2}))
			if degree < 2 || degree > float64(c.degree) || distinct[p] {
				t.Errorf("%+v: got %v", c, p)
			}
			distinct[p] = true
		}
		if len(distinct) != c.want {
			t.Errorf("%+v: got %d", c, len(distinct))
		}
	}
}

func probe(t *testing.T, text string) zeros.Probe {
	t.Helper()
	sys, err := system.Parse("test", oracle.File(strings.Split(text+"; x in [-1, 1]; y in [-1, 1]", "; ")...))
	if err != nil {
		t.Fatal(err)
	}
	return zeros.New(field.Of(sys), kernel.Available()[0], Search{}).Probe()
}

func square(radius float64) interval.Box {
	return interval.Box{interval.Ball(radius), interval.Ball(radius)}
}

func TestAPolynomialGrowsRoundAWeakFocus(t *testing.T) {
	f := probe(t, `kind = "map"; x' = 0.99*y; y' = -0.99*x + x^2/2 + 0.5*y`)
	v, ok := Search{}.Polynomial(f, []interval.Box{square(0.3)}, square(0), 1, nil)
	if !ok {
		t.Fatal("got no polynomial")
	}
	value := func(x, y float64) (sum float64) {
		u := v.Rows.Apply(matrix.Vector{x, y})
		for _, term := range v.Terms {
			sum += term.Coefficient * math.Pow(u[0], float64(term.Powers[0])) * math.Pow(u[1], float64(term.Powers[1]))
		}
		return sum
	}
	random := rand.New(rand.NewPCG(2, 3))
	for range 1000 {
		x, y := 0.5*random.Float64()-0.25, 0.5*random.Float64()-0.25
		if !(value(0.99*y, -0.99*x+x*x/2+0.5*y) > value(x, y)) {
			t.Fatalf("it does not grow at %g, %g", x, y)
		}
	}
}

func TestNoPolynomialIsProposedOverACycle(t *testing.T) {
	f := probe(t, "x' = -y + x*(0.25 - x^2 - y^2); y' = x + y*(0.25 - x^2 - y^2)")
	var cycle []interval.Box
	for k := range 32 {
		sin, cos := math.Sincos(float64(k) * math.Pi / 16)
		cycle = append(cycle, interval.At([]float64{cos / 2, sin / 2}))
	}
	if v, ok := (Search{}).Polynomial(f, []interval.Box{square(1)}, square(0), 1, cycle); ok {
		t.Errorf("got %v", v)
	}
}

func TestTimeSuitsTheRates(t *testing.T) {
	for text, want := range map[string]struct {
		time      float64
		backwards bool
	}{
		"x' = -x/4; y' = -9*y":                   {4 * math.Ln2, false},
		"x' = x/4; y' = 9*y":                     {4 * math.Ln2, true},
		"x' = -x/100; y' = y":                    {100 * math.Ln2, true},
		"x' = -9*x; y' = 2*y":                    {math.Ln2 / 2, false},
		`kind = "map"; x' = 0.99*x; y' = -2.0*y`: {2.5 / math.Ln2, false},
	} {
		time, backwards := Search{}.Time(probe(t, text), square(0))
		if !(math.Abs(time-want.time) < 1e-9) || backwards != want.backwards {
			t.Errorf("%s: got %g, %t", text, time, backwards)
		}
	}
}
