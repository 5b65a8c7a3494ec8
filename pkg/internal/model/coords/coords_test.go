package coords

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

func line(t *testing.T, lo, hi, more string, cells int32) *Frame {
	t.Helper()
	sys, err := system.Parse("test",
		fmt.Appendf(nil, "equations = [\"x' = 0\"]\n%s\ndomain = {x = [%q, %q]}", more, lo, hi))
	if err != nil {
		t.Fatal(err)
	}
	return New(sys, grid.Shape{Dim: 1, Cells: grid.Cell{cells}, Periodic: [grid.MaxDim]bool{sys.Axes[0].Periodic}})
}

func TestUniformLinesHoldTheRationalOnes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, ends := range [][2]string{{"-1/3", "0.7"}, {"0", "1e-300"}, {"1000000.1", "1000000.2"}, {"-1e200", "3e200"}} {
		lo, _ := new(big.Rat).SetString(ends[0])
		hi, _ := new(big.Rat).SetString(ends[1])
		for range 200 {
			cells := 1 + rng.Int32N(1<<rng.IntN(20))
			f, i := line(t, ends[0], ends[1], "", cells), rng.Int32N(cells+3)-1
			exact := new(big.Rat).Sub(hi, lo)
			exact.Add(lo, exact.Mul(exact, big.NewRat(int64(i), int64(cells))))
			got := f.Line(0, i)
			if new(big.Rat).SetFloat64(got.Lo).Cmp(exact) > 0 || new(big.Rat).SetFloat64(got.Hi).Cmp(exact) < 0 {
				t.Fatalf("line %d of %d on %v is %v, not in %v", i, cells, ends, exact, got)
			}
			// A point on a line touches the cells on both sides.
			if r := f.Touching(interval.Box{got}); i >= 0 && i <= cells && (r.Lo[0] != i-1 || r.Hi[0] != i) {
				t.Fatalf("line %d of %d on %v touches the cells %d to %d", i, cells, ends, r.Lo[0], r.Hi[0])
			}
		}
	}
}

func TestLogarithmicLinesArePowers(t *testing.T) {
	f := line(t, "1", "2^12", `logarithmic = ["x"]`, 12<<9)
	for k := range int32(13) {
		want := math.Ldexp(1, int(k))
		if got := f.Line(0, k<<9); got.Lo > want || got.Hi < want || got.Hi-got.Lo > 1e-13*want {
			t.Errorf("line %d is %v, want %v", k<<9, got, want)
		}
		if at := f.Position(0, want); math.Abs(at-float64(k<<9)) > 1e-6 || math.Abs(f.Value(0, at)-want) > 1e-9*want {
			t.Errorf("%v lies at %v", want, at)
		}
	}
}

func TestTouchingBeyondTheEnds(t *testing.T) {
	for _, c := range []struct {
		more   string
		side   interval.Interval
		lo, hi int32
	}{
		{"", interval.Interval{Lo: -5, Hi: -4}, -1, -1},
		{"", interval.Interval{Lo: 0.95, Hi: 1e300}, 9, 10},
		{`periodic = ["x"]`, interval.Interval{Lo: -0.05, Hi: 0.05}, -1, 0},
		{`periodic = ["x"]`, interval.Interval{Lo: 1.15, Hi: 1.25}, 11, 12},
		{`periodic = ["x"]`, interval.Interval{Lo: 7.1, Hi: 7.2}, 0, 9},
	} {
		if r := line(t, "0", "1", c.more, 10).Touching(interval.Box{c.side}); r.Lo[0] != c.lo || r.Hi[0] != c.hi {
			t.Errorf("%v touches the cells %d to %d, want %d to %d", c.side, r.Lo[0], r.Hi[0], c.lo, c.hi)
		}
	}
}

// Values lie at all distances from a line, on both sides of the margin within which the lines themselves are asked.
func TestTouchingHoldsAValueInItsInterior(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for _, ends := range [][2]string{{"-1/3", "0.7"}, {"0", "1e-300"}, {"1000000.1", "1000000.2"}, {"-1e100", "3e100"}} {
		lo, _ := new(big.Rat).SetString(ends[0])
		hi, _ := new(big.Rat).SetString(ends[1])
		for range 100 {
			cells := 1 + rng.Int32N(1<<rng.IntN(30))
			f := line(t, ends[0], ends[1], "", cells)
			for power := range 40 {
				x := f.Value(0, float64(rng.Int32N(cells))+math.Ldexp(rng.Float64()-0.5, -power))
				exact := new(big.Rat).Sub(new(big.Rat).SetFloat64(x), lo)
				exact.Quo(exact, new(big.Rat).Sub(hi, lo))
				exact.Mul(exact, big.NewRat(int64(cells), 1))
				r := f.Touching(interval.Box{interval.Point(x)})
				above := r.Lo[0] == -1 || exact.Cmp(big.NewRat(int64(r.Lo[0]), 1)) > 0
				below := r.Hi[0] == cells || exact.Cmp(big.NewRat(int64(r.Hi[0])+1, 1)) < 0
				if !above || !below {
					t.Fatalf("%v on %v is at %v of %d, not in the cells %d to %d", x, ends, exact, cells, r.Lo[0], r.Hi[0])
				}
			}
		}
	}
}
