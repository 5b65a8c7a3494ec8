package zeros_test

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/proof/zeros"
	"github.com/morseflow/morseflow/pkg/internal/search/lyapunov"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

const (
	isMap  = `kind = "map"; `
	square = "; x in [-1, 1]; y in [-1, 1]"
)

// fieldOn reads the statements of oracle.File, parted by semicolons.
func fieldOn(t *testing.T, backend kernel.Backend, text string) *zeros.Prover {
	t.Helper()
	sys, err := system.Parse("test", oracle.File(strings.Split(text, "; ")...))
	if err != nil {
		t.Fatal(text, err)
	}
	return zeros.New(field.Of(sys), backend, lyapunov.Search{})
}

func fieldOf(t *testing.T, text string) *zeros.Prover {
	t.Helper()
	return fieldOn(t, kernel.Available()[0], text)
}

func evaluations(f *zeros.Prover, n int) *budget.Budget { return budget.New(f.Evaluations(n)) }

func census(f *zeros.Prover) zeros.Census {
	return f.Census([]interval.Box{f.Field().Domain()}, nil, evaluations(f, 1<<15))
}

func holds(hull interval.Box, point ...float64) bool {
	between := func(side interval.Interval, x float64) bool { return side.Lo <= x && x <= side.Hi }
	return slices.EqualFunc(hull, point, between)
}

// In the coordinates u = x/sx + y/sy and v = x/sx - y/sy, the system is u' = ku·Π(u - rᵢ) and v' = kv·Π(v - sⱼ).
// Two roots of each product are close together.
func TestPlantedZerosAreAllFoundAtAnyScale(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 10))
	power := func(least, most int) *big.Rat {
		q, _ := new(big.Rat).SetString(fmt.Sprintf("1e%d", least+random.IntN(most-least+1)))
		return q
	}
	for range oracle.Trials(24) {
		sx, sy := power(-9, 5), power(-9, 5)
		var roots [2][]*big.Rat
		var rates [2]string
		for a, sign := range []string{"+", "-"} {
			near := big.NewRat(int64(random.IntN(9)-4), 8)
			roots[a] = []*big.Rat{near, new(big.Rat).Add(near, power(-4, -1)), big.NewRat(7, 9)}
			rates[a] = "(" + power(0, 1).String() + ")"
			for _, r := range roots[a] {
				rates[a] += fmt.Sprintf("*(x/(%v) %s y/(%v) - (%v))", sx, sign, sy, r)
			}
		}
		text := fmt.Sprintf(`x' = (%[1]v)*(%[3]s + %[4]s)/2; y' = (%[2]v)*(%[3]s - %[4]s)/2; `+
			`x in ["-%[1]v", "%[1]v"]; y in ["-%[2]v", "%[2]v"]`, sx, sy, rates[0], rates[1])
		c := census(fieldOf(t, text))
		if c.Doubt != nil || len(c.Zeros) != 9 {
			t.Fatalf("%s: got %d zeros and doubt %v, want 9", text, len(c.Zeros), c.Doubt)
		}
		for k := range 9 {
			u, v, half := roots[0][k/3], roots[1][k%3], big.NewRat(1, 2)
			x, y := new(big.Rat).Add(u, v), new(big.Rat).Sub(u, v)
			point := []*big.Rat{x.Mul(x.Mul(x, half), sx), y.Mul(y.Mul(y, half), sy)}
			found := slices.IndexFunc(c.Zeros, func(z zeros.Zero) bool {
				return slices.EqualFunc(z.Hull, point, func(side interval.Interval, q *big.Rat) bool {
					return new(big.Rat).SetFloat64(side.Lo).Cmp(q) <= 0 && q.Cmp(new(big.Rat).SetFloat64(side.Hi)) <= 0
				})
			})
			if want := 2 - k/3%2 - k%3%2; found < 0 || c.Zeros[found].Unstable != want {
				t.Fatalf("%s: got %v, want %v with %d unstable directions", text, c.Zeros, point, want)
			}
		}
	}
}

func TestNearMissesHaveNoZero(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 10))
	for range oracle.Trials(16) {
		gap := 2 + random.IntN(19)
		slope, centre := float64(random.IntN(9))/8, random.Float64()-0.5
		text := fmt.Sprintf("x' = y - %[1]g*x; y' = y - %[1]g*x + (x - %.2f)^2 + 1e-%d"+square, slope, centre, gap)
		if c := census(fieldOf(t, text)); len(c.Zeros) > 0 || gap <= 10 && c.Doubt != nil {
			t.Errorf("%s: got %v and doubt %v, want none", text, c.Zeros, c.Doubt)
		}
	}
}

func TestCensus(t *testing.T) {
	const (
		complete = zeros.Cause(-1)
		unit     = "; x in [0, 1]; y in [0, 1]"
		circle   = `; periodic = ["x"]; x in [0, 1]`
	)
	type points = [][]float64 // each is its unstable directions, then its coordinates
	for _, c := range []struct {
		text  string
		doubt zeros.Cause
		zeros points
	}{
		{"x' = x*(1 - x); y' = -y" + unit, complete, points{{1, 0, 0}, {0, 1, 0}}},
		{"x' = x*(y - 2); y' = 1/2 - y^2 + x" + unit, complete, points{{0, 0, math.Sqrt2 / 2}}},
		{"x' = y; y' = 1/2 - x^2 - y" + unit, complete, points{{0, math.Sqrt2 / 2, 0}}},
		{"x' = -1e-18 - x; y' = 1/2 - y" + unit, complete, nil},
		{"x' = 1e-18 - x; y' = 1/2 - y" + unit, complete, points{{0, 1e-18, 0.5}}},
		{"x' = 1 + 1e-18 - x; y' = 1/2 - y" + unit, zeros.OnFace, nil},
		{"x' = y - 1/2 - 1e-18 - x; y' = 1/2 - y" + unit, zeros.OnFace, nil},
		{"x' = -x; y' = 1 + 1e-18 - y" + unit, zeros.OnFace, nil},
		{"x' = 0.1 - x; x in [0.1, 1]", complete, points{{0, 0.1}}},
		{"x' = 0.1 - 1e-18 - x; x in [0.1, 1]", zeros.OnFace, nil},
		{`x' = sin(x); x in [0, "pi"]`, complete, points{{1, 0}, {0, math.Pi}}},
		{"x' = -x + y^2.5; y' = -y + x^1.5/2" + unit, complete, points{{0, 0, 0}}},
		{"x' = -x + abs(y)/2; y' = y + max(x, 0)/3" + square, complete, points{{1, 0, 0}}},
		{"x' = -x + max(0, x/2 - 0.8*y); y' = -y + max(0, 0.9*x - 0.3*y)" + square, complete, points{{0, 0, 0}}},
		{"x' = abs(x) - 1e-9; x in [-1, 2]", complete, points{{0, -1e-9}, {1, 1e-9}}},
		{"x' = max(x, 0); x in [-1, 2]", zeros.Spread, nil},
		{"x' = -x^3; y' = -y" + square, zeros.Degenerate, points{{zeros.Unknown, 0, 0}}},
		{"x' = y; y' = -x" + square, complete, points{{zeros.Unknown, 0, 0}}},
		{"x' = -x + 1e12*y; y' = -y" + square, complete, points{{0, 0, 0}}},
		{"x' = 1e-9*x - y; y' = x + 1e-9*y" + square, complete, points{{2, 0, 0}}},
		{"x' = -1e6*(x - y); y' = 1e-3*(x + y)" + square, complete, points{{1, 0, 0}}},
		{
			"x' = 1e6*(y - x^2) + 1/2 - x - y; y' = 1e6*(x^2 - y)" + unit,
			complete, points{{0, 0.36602540378443864676, 0.13397459621556135324}},
		},
		{"x' = (y - x^2)*(x - 1/2); y' = (y - x^2)*(y + 1/2)" + square, zeros.Spread, points{{0, 0.5, -0.5}}},
		{
			`x' = y; y' = -sin(x) - y; periodic = ["x"]; x in ["-pi", "pi"]; y in [-1, 1]`,
			complete, points{{0, 0, 0}, {1, math.Pi, 0}},
		},
		{isMap + "x' = x + 1 + sin(2*pi*x)/10" + circle, complete, points{{1, 0}, {0, 0.5}}},
		{isMap + "x' = 4*x" + circle, complete, points{{1, 0}, {1, 1.0 / 3}, {1, 2.0 / 3}}},
		{isMap + "x' = -1.001*x + x^3; x in [-0.5, 0.5]", complete, points{{1, 0}}},
		{isMap + "x' = sqrt(x); x in [0, 2]", zeros.Singular, points{{zeros.Unknown, 0}, {0, 1}}},
		{"x' = a - x^2; x in [-2, 2]; a is [-0.01, 1]", zeros.Spread, nil},
		{"x' = (x - 1.5)*(x^2 + (a - 0.3)^2 - 1e-8); x in [-1, 2]; a is [0, 1]", zeros.Spread, points{{1, 1.5}}},
		{"x' = a - x; x in [0, 1]; a is [-0.001, 0.5]", zeros.OnFace, nil},
		{"x' = a*x - y; y' = x + a*y; a is [-1, 0.01]" + square, complete, points{{zeros.Unknown, 0, 0}}},
		{"x' = x*(a - 2 - y); y' = a - y; a is [0.2, 0.7]" + unit, complete, points{{0, 0, 0.2}}},
	} {
		got, doubt := census(fieldOf(t, c.text)), complete
		if got.Doubt != nil {
			doubt = got.Doubt.Cause
		}
		ranged := strings.Contains(c.text, " is ")
		if ranged && doubt == zeros.Degenerate { // a fold may be cornered or not
			doubt = zeros.Spread
		}
		if doubt != c.doubt ||
			!slices.EqualFunc(got.Zeros, c.zeros, func(z zeros.Zero, want []float64) bool {
				wide := func(x interval.Interval) bool { return x.Width() > 1e-9*math.Abs(x.Lo)+1e-12 }
				narrow := !slices.ContainsFunc(z.Hull, wide)
				return z.Unstable == int(want[0]) && holds(z.Hull, want[1:]...) && (narrow || ranged)
			}) {
			t.Errorf("%s: got %v with doubt %v, want %v with cause %d", c.text, got.Zeros, got.Doubt, c.zeros, c.doubt)
		}
	}
}

func TestHullsHoldWholeBranches(t *testing.T) {
	c := census(fieldOf(t, "x' = a - x^2; y' = b*x - y; x in [-3, 3]; y in [-9, 9]; a is [0.25, 4]; b is [1, 2]"))
	if c.Doubt != nil || len(c.Zeros) != 2 {
		t.Fatalf("got %v with doubt %v, want two zeros", c.Zeros, c.Doubt)
	}
	for k, sign := range []float64{-1, 1} {
		z := c.Zeros[k]
		holdsEnds := holds(z.Hull, sign/2, sign/2) && holds(z.Hull, 2*sign, 4*sign)
		if z.Unstable != 1-k || !holdsEnds || holds(z.Hull, 0, sign) {
			t.Errorf("zero %d is %v", k, z)
		}
	}
}

func TestEncloseReachesAZeroOrRefuses(t *testing.T) {
	z, ok := fieldOf(t, "x' = x^2 - 2; x in [0, 1]").Enclose([]float64{9})
	if !ok || !holds(z.Hull, math.Sqrt2) || z.Unstable != 1 {
		t.Errorf("got %v, %t; want the root of 2", z, ok)
	}
	for _, side := range []string{"x^2 + 1e-30", "exp(x)", "1/x", "max(x, 0)"} {
		if z, ok := fieldOf(t, "x' = "+side+"; x in [-1, 1]").Enclose([]float64{0.5}); ok {
			t.Errorf("%s: got %v, but there is no isolated zero", side, z)
		}
	}
}

func TestBackEndsAgree(t *testing.T) {
	const text = "x' = sin(3*x) - y; y' = a*x - exp(y)/9; a is [0.3, 0.31]" + square
	if diff := cmp.Diff(census(fieldOn(t, kernel.Portable, text)), census(fieldOf(t, text))); diff != "" {
		t.Error(diff)
	}
}
