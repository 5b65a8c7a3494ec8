package rounding

import (
	"encoding/json"
	"math/big"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

func newAxis(t *testing.T, lo, hi string, cells int32) *Axis {
	t.Helper()
	parse := func(text string) *expr.Node {
		n, err := expr.Parse(text)
		if err != nil {
			t.Fatal(err)
		}
		return n
	}
	r, err := NewAxis(system.Axis{Lo: parse(lo), Hi: parse(hi)}, cells)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func rat(t *testing.T, text string) *big.Rat {
	t.Helper()
	x, ok := new(big.Rat).SetString(text)
	if !ok {
		t.Fatalf("%q is not a number", text)
	}
	return x
}

func TestDyadicLinesAreExact(t *testing.T) {
	for _, c := range []struct {
		cells, line int32
		want        string
	}{
		{256, 0, "-3"}, {256, 81, "-1.1015625"}, {256, 128, "0"}, {256, 256, "3"},
		{1 << 29, 1, "-2.9999999888241291046142578125"},
		{1 << 29, 1<<28 + 1, "0.0000000111758708953857421875"},
	} {
		r := newAxis(t, "-3", "3", c.cells)
		if lo, hi := r.Precise(c.line, Lower), r.Precise(c.line, Upper); lo != c.want || hi != c.want {
			t.Errorf("line %d of %d is [%s, %s], want %s", c.line, c.cells, lo, hi, c.want)
		}
	}
}

func TestNumeralsErrOutwardAndLittle(t *testing.T) {
	const pi = "3.14159265358979323846264338327950288419716939937510"
	random := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct{ lo, hi, trueLo, trueHi string }{
		{"-0.001", "90", "-0.001", "90"},
		{"0", "1", "0", "1"},
		{"-1/3", "8/3", "-1/3", "8/3"},
		{"-pi", "pi", "-" + pi, pi},
		{"1e-40", "3e-40", "1e-40", "3e-40"},
		{"-1e30", "7e30", "-1e30", "7e30"},
		{"1000000", "1000000.1", "1000000", "1000000.1"},
	} {
		lo, hi := rat(t, c.trueLo), rat(t, c.trueHi)
		length := new(big.Rat).Sub(hi, lo)
		ulps := new(big.Rat).Mul(new(big.Rat).Add(new(big.Rat).Abs(lo), new(big.Rat).Abs(hi)), rat(t, "2e-15"))
		for _, cells := range []int32{1, 10, 256, 999_983, 1 << 29} {
			r := newAxis(t, c.lo, c.hi, cells)
			ninthOfCell := new(big.Rat).Mul(length, big.NewRat(1, 9*int64(cells)))
			for range 60 {
				line := random.Int32N(cells + 1)
				truth := new(big.Rat).Mul(length, big.NewRat(int64(line), int64(cells)))
				truth.Add(truth, lo)
				for side, sign := range map[Side]int{Lower: 1, Upper: -1} {
					check := func(text string, x, slack *big.Rat) {
						gap := new(big.Rat).Sub(truth, x)
						if !json.Valid([]byte(text)) || gap.Sign() == -sign || gap.Abs(gap).Cmp(slack) > 0 {
							t.Fatalf("[%s, %s], line %d of %d, side %d: %s does not bound %s closely", c.lo, c.hi, line, cells, side, text, truth.FloatString(50))
						}
					}
					precise, brief := r.Precise(line, side), r.Brief(line, side)
					f, _ := strconv.ParseFloat(precise, 64)
					check(precise, rat(t, precise), ulps)
					check(precise, new(big.Rat).SetFloat64(f), ulps)
					check(brief, rat(t, brief), ninthOfCell)
				}
			}
		}
	}
}

func TestCacheKeepsLinesApart(t *testing.T) {
	r := newAxis(t, "0", "4", 4*cacheSize)
	for _, want := range []int32{1, 2, 1} {
		if got := r.Precise(want*cacheSize, Lower); got != strconv.Itoa(int(want)) {
			t.Errorf("got %s, want %d", got, want)
		}
	}
}
