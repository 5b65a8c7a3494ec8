package interval

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

// drawInterval returns an interval, which may be unbounded, and a finite number in it: an end, 0 or another.
func drawInterval(rng *rand.Rand) (Interval, float64) {
	end := func() float64 {
		extremes := []float64{0, math.Copysign(0, -1), 5e-324, math.MaxFloat64, math.Inf(1), 1, 0.75}
		if k := rng.IntN(3 * len(extremes)); k < len(extremes) {
			return extremes[k] * float64(1-2*rng.IntN(2))
		}
		return randomNumber(rng)
	}
	for {
		a, b := end(), end()
		x := Interval{min(a, b), max(a, b)}
		member := []float64{a, a, 0, end()}[rng.IntN(4)]
		if x.Lo <= member && member <= x.Hi && !math.IsInf(member, 0) {
			return x, member
		}
	}
}

func holds(x Interval, z *big.Float) bool {
	return x.Lo <= x.Hi && z.Cmp(big.NewFloat(x.Lo)) >= 0 && z.Cmp(big.NewFloat(x.Hi)) <= 0
}

// exactly returns a number with room for any sum or product of two doubles.
func exactly() *big.Float { return new(big.Float).SetPrec(2200) }

func TestIntervalsHoldExactResults(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 8))
	for range oracle.Trials(20000) {
		s, a := drawInterval(rng)
		r, b := drawInterval(rng)
		x, y := big.NewFloat(a), big.NewFloat(b)
		check := func(name string, got Interval, want *big.Float) {
			if !holds(got, want) {
				t.Fatalf("%s of %v and %v is %v, which misses %.20g", name, s, r, got, want)
			}
		}
		check("Add", s.Add(r), exactly().Add(x, y))
		check("Sub", s.Sub(r), exactly().Sub(x, y))
		check("Mul", s.Mul(r), exactly().Mul(x, y))
		check("Scale", s.Scale(b), exactly().Mul(x, y))
		check("Square", s.Square(), exactly().Mul(x, x))
		check("Neg", s.Neg(), exactly().Neg(x))
		check("Abs", s.Abs(), exactly().Abs(x))
		check("Magnitude", Ball(s.Magnitude()), x)
		check("Join", s.Join(r), x)
		check("Join", s.Join(r), y)
		if a != 0 {
			check("Recip", s.Recip(), exactly().Quo(big.NewFloat(1), x))
		}
		if a >= 0 {
			check("Sqrt", s.Sqrt(), exactly().Sqrt(x))
		}
		if s.Bounded() {
			check("Radius", Ball(s.Radius()), exactly().Sub(x, big.NewFloat(s.Mid())))
		}
		inBoth := holds(r, x)
		if holds(s.Meet(r), x) != inBoth || s.Apart(r) && inBoth || s.Within(r) && !inBoth {
			t.Fatalf("Meet, Apart or Within is wrong about %v in %v and %v", a, s, r)
		}
		if meet := s.Meet(r); s.Apart(r) != (meet.Lo > meet.Hi) || s.Within(r) != (meet == s) {
			t.Fatalf("Apart or Within disagrees with the meet of %v and %v", s, r)
		}
	}
}

func TestResultsOfPointsAreTightAndKeepTheirSign(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 8))
	for range oracle.Trials(20000) {
		_, a := drawInterval(rng)
		_, b := drawInterval(rng)
		x, y := Point(math.Abs(a)), Point(math.Abs(b))
		for i, z := range []Interval{x.Add(y), x.Mul(y), x.Square(), x.Sqrt(), x.Recip(), x.Sub(y).Abs()} {
			if !(z.Lo >= 0 && z.Hi <= Up(Up(z.Lo))) {
				t.Fatalf("operation %d on %v and %v gives %v", i, a, b, z)
			}
		}
	}
}

func TestRationalsAreEnclosedTightly(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 8))
	for range oracle.Trials(3000) {
		whole := func() *big.Int {
			k := big.NewInt(1 + rng.Int64N(1<<rng.IntN(62)))
			return k.Lsh(k, uint(rng.IntN(2)*rng.IntN(1200)))
		}
		q := new(big.Rat).SetFrac(whole(), whole())
		if rng.IntN(2) == 0 {
			q.Neg(q)
		}
		x := Rational(q)
		near, _ := q.Float64()
		isDouble := !math.IsInf(near, 0) && new(big.Rat).SetFloat64(near).Cmp(q) == 0
		if !holds(x, exactly().SetRat(q)) || x.Hi > Up(x.Lo) || isDouble != (x.Lo == x.Hi) {
			t.Fatalf("%s is in %v", q, x)
		}
	}
}

func TestWhatIsNotANumberProvesNothing(t *testing.T) {
	nan := math.NaN()
	for _, bad := range []Interval{{nan, nan}, {nan, 1}, {1, nan}, {nan, 0}, {0, nan}, {nan, -1}} {
		for _, y := range []Interval{{2, 3}, {-3, -2}, {0, 0}, {-1, 1}, Entire()} {
			for i, z := range []Interval{
				bad, bad.Neg(), bad.Abs(), bad.Square(), bad.Sqrt(), bad.Recip(), bad.Scale(y.Lo), y.Scale(nan),
				bad.Add(y), y.Sub(bad), bad.Mul(y), y.Mul(bad), bad.Join(y), y.Join(bad), bad.Meet(y), y.Meet(bad),
			} {
				if z.Bounded() || z.Within(Entire()) || y.Within(z) || z.Apart(y) || y.Apart(z) {
					t.Errorf("operation %d on %v and %v gives %v, which passes a test", i, bad, y, z)
				}
				if !math.IsNaN(z.Radius()) || !math.IsNaN(z.Magnitude()) || !math.IsNaN(z.Width()) {
					t.Errorf("operation %d on %v and %v gives %v, which has a size", i, bad, y, z)
				}
			}
			box, other := Box{{0, 1}, bad}, Box{{0, 1}, y}
			if box.Bounded() || box.Within(other) || other.Within(box) || box.Apart(other) {
				t.Errorf("%v passes a test against %v", box, other)
			}
		}
	}
}

func TestBoxesAgreeWithTheirPoints(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 8))
	draw := func() (b Box, point []float64) {
		for range 2 {
			side, x := drawInterval(rng)
			b, point = append(b, side), append(point, x)
		}
		return b, point
	}
	has := func(b Box, x []float64) bool {
		return holds(b[0], big.NewFloat(x[0])) && holds(b[1], big.NewFloat(x[1]))
	}
	for range oracle.Trials(5000) {
		x, p := draw()
		y, q := draw()
		before, inBoth := slices.Clone(x), has(y, p)
		lower, upper := x.Halves(rng.IntN(2))
		for name, right := range map[string]bool{
			"Join":    has(x.Join(y), p) && has(x.Join(y), q),
			"Meet":    has(x.Meet(y), p) == inBoth,
			"Apart":   At(p).Apart(y) != inBoth && (!inBoth || !x.Apart(y)),
			"Within":  At(p).Within(y) == inBoth && (inBoth || !x.Within(y)),
			"Halves":  (has(lower, p) || has(upper, p)) && !lower.Apart(upper) && slices.Equal(lower.Join(upper), x),
			"Bounded": x.Bounded() == x.Within(Box{Ball(math.MaxFloat64), Ball(math.MaxFloat64)}),
			"x":       slices.Equal(x, before),
		} {
			if !right {
				t.Fatalf("%s is wrong for %v in %v and %v in %v", name, p, x, q, y)
			}
		}
	}
}

// This is what keeps sqrt(1 - x²) defined up to x = 1.
func TestIntervalsKeepExactEnds(t *testing.T) {
	inf := math.Inf(1)
	for i, c := range [][2]Interval{
		{Interval{1, 2}.Add(Interval{-1, 0.5}), {0, 2.5}},
		{Interval{-1, 3}.Mul(Interval{2, 4}), {-4, 12}},
		{Interval{0, inf}.Mul(Interval{-1, 0}), {-inf, 0}},
		{Interval{0, 2.25}.Sqrt(), {0, 1.5}},
		{Interval{-1, inf}.Sqrt(), {0, inf}},
		{Interval{2, inf}.Recip(), {0, 0.5}},
		{Interval{-4, -2}.Recip(), {-0.5, -0.25}},
	} {
		if c[0] != c[1] {
			t.Errorf("case %d is %v, want %v", i, c[0], c[1])
		}
	}
}
