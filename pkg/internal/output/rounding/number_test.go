package rounding

import (
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
)

func TestInside(t *testing.T) {
	for x, want := range map[interval.Interval]string{
		{Lo: -1.23456, Hi: 2.34567}:  "-1.23 2.34",
		{Lo: 100.00011, Hi: 100.002}: "100.00012 100.00199",
		{Lo: 0x1p-20, Hi: 0x1p-20}:   "0.00000095367431640625 0.00000095367431640625",
		{}:                           "0 0",
	} {
		if lo, hi := Inside(x); lo+" "+hi != want {
			t.Errorf("%v is printed as %s %s, want %s", x, lo, hi, want)
		}
	}
}

func TestValue(t *testing.T) {
	for _, c := range []struct {
		lo, hi, scale float64
		want          string
	}{
		{-1 - 1e-15, -1 + 1e-14, 4, "-1.000000000"},
		{-1e-17, 1e-16, 4, "0.000000000"},
		{0, 0, 4, "0"},
		{1234.56789012, 1234.56789013, 1e4, "1234.567890"},
		{2.5e-7, 2.5e-7, 1, "2.500000000e-7"},
		{3e12, 3e12, 1, "3.000000000e12"},
		{1, 1 + 9e-9, 4, "1.00000000"},
		{-9e-8, 0, 4, "0.0000000"},
		{1, 1.001, 4, ""},
		{-1e-14, 1e-14, 1e-13, ""},
	} {
		if got, ok := Value(interval.Interval{Lo: c.lo, Hi: c.hi}, c.scale); ok != (c.want != "") || ok && got != c.want {
			t.Errorf("[%g, %g] gives %q, %v; want %q", c.lo, c.hi, got, ok, c.want)
		}
	}
}

func TestFewDigits(t *testing.T) {
	for _, c := range []struct {
		lo, hi      float64
		rough, ends string
	}{
		{63.537625, 63.537627, "63.54", "63.5376 63.5376"},
		{1027.2, 1027.3, "1027", "1027.2 1027.3"},
		{123456.7, 123456.7, "123457", "123000 123000"},
		{2.5e-7, 2.5e-7, "2.500e-7", "0.00000025 0.00000025"},
		{0.99031, 0.99908, "", "0.9903 0.9991"},
		{-51.87, 30.84, "", "-51.9 30.8"},
		{0, 0, "0", "0 0"},
	} {
		x := interval.Interval{Lo: c.lo, Hi: c.hi}
		if got, ok := Rough(x, 1); ok != (c.rough != "") || ok && got != c.rough {
			t.Errorf("%v is roughly %q, %v; want %q", x, got, ok, c.rough)
		}
		if lo, hi := Ends(x); lo+" "+hi != c.ends {
			t.Errorf("%v has the ends %s %s, want %s", x, lo, hi, c.ends)
		}
	}
}

func TestPrintedNumbersKeepTheirPromises(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 2000 {
		lo := random.NormFloat64() * math.Pow10(random.IntN(40)-20)
		x := interval.Interval{Lo: lo, Hi: lo + math.Abs(lo)*random.Float64()*math.Pow10(-random.IntN(18))}
		ends := strings.Split(strings.Trim(Range(x), "[]"), ", ")
		for _, lower := range []string{ends[0], Short(x.Lo, Lower), Bound(x.Lo, Lower)} {
			if rat(t, lower).Cmp(exactly(x.Lo)) > 0 || rat(t, ends[1]).Cmp(exactly(x.Hi)) < 0 {
				t.Fatalf("[%s, %s] does not hold %v", lower, ends[1], x)
			}
		}
		text, ok := [...]func(interval.Interval, float64) (string, bool){Value, Rough}[random.IntN(2)](x, 1)
		if !ok {
			continue
		}
		mantissa, exponent, _ := strings.Cut(text, "e")
		_, places, _ := strings.Cut(mantissa, ".")
		power, _ := strconv.Atoi(exponent)
		for _, end := range []float64{x.Lo, x.Hi} {
			if gap := new(big.Rat).Sub(rat(t, text), exactly(end)); gap.Abs(gap).Cmp(rat(t, "1e"+strconv.Itoa(power-len(places)))) > 0 {
				t.Fatalf("%s is more than a unit from %v", text, x)
			}
		}
	}
}

func TestSpan(t *testing.T) {
	for _, c := range []struct {
		lo, hi float64
		side   Side
		want   string
	}{
		{93.857618374, 212.0188161, Upper, "93.857619 212.01881"},
		{93.857618374, 212.0188161, Lower, "93.857618 212.01882"},
		{-1, -1.23456789e-9, Upper, "-1 -0.00000001"},
		{1 + 1.55e-12, 1 + 3.55e-12, Upper, "1.0000000000016 1.0000000000035"},
	} {
		if lo, hi := Span(interval.Interval{Lo: c.lo, Hi: c.hi}, 300, c.side); lo+" "+hi != c.want {
			t.Errorf("%+v: got %s %s", c, lo, hi)
		}
	}
}
