package interval

import (
	"math"
	"math/big"
	"sync"

	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
)

// This file encloses (eˣ - 1)/x, x/(eˣ - 1) and sin(x)/x, and their Taylor coefficients f_m = f⁽ᵐ⁾/m!.
//
// At a point c with |c| < nearZero, f_m(c) is summed from the series at 0. Further out it follows from a
// recurrence, in ball arithmetic, that divides by nothing small. On a Form of centre c, with δ = x - c,
//
//	f_m(x) = f_m(c) + (m+1)·f_{m+1}(c)·δ + (C(m+2, 2)·f_{m+2}(c) + C(m+3, 3)·f_{m+3}(ξ)·δ)·δ²
//
// for some ξ between c and x. A rough range of f_{m+3} is enough there, and one of f_m serves wide Forms.

const (
	nearZero    = 2
	seriesTerms = 160 // from here on, each series at 0 has |a_k| ≤ 4/6ᵏ
)

// A Quotient is a function that is analytic on the real line, though its formula is 0/0 at 0.
type Quotient struct {
	series func() []float64                        // a_k, with relative error u
	far    func(a Arith, c value, n int) []Form    // f_0(c) to f_n(c), for |c| ≥ nearZero
	rough  func(a Arith, lo, hi value, m int) Form // holds f_m on [lo, hi]
	known  Interval                                // of f
}

// The quotients. Their rough ranges refer to them, so they are filled in by init.
var (
	Exprel    = new(Quotient) // (eˣ - 1)/x
	Bernoulli = new(Quotient) // x/(eˣ - 1)
	Sinc      = new(Quotient) // sin(x)/x
)

func init() {
	positive := Interval{0, math.Inf(1)}
	*Exprel = Quotient{sync.OnceValue(exprelSeries), Arith.exprelFar, Arith.exprelRough, positive}
	*Bernoulli = Quotient{sync.OnceValue(bernoulliSeries), Arith.bernoulliFar, Arith.bernoulliRough, positive}
	*Sinc = Quotient{sync.OnceValue(sincSeries), Arith.sincFar, Arith.sincRough, Interval{-0.25, 1}}
}

// Coefficient returns f⁽ᵐ⁾(x)/m!, for m up to 15.
func (a Arith) Coefficient(f *Quotient, x Form, m int) Form {
	b, k := a.B, float64(m)
	lo, hi := a.reach(x)
	at := a.jetAt(f, x.Centre, m+2)
	third := a.Mul(a.Float((k+1)*(k+2)*(k+3)/6), a.Mul(f.rough(a, lo, hi, m+3), a.Ball(kernel.Zero, x.width)))
	t := tangent{at[m], a.Mul(a.Float(k+1), at[m+1]), a.MulAdd(a.Float((k+1)*(k+2)/2), at[m+2], third)}
	line, _ := a.along(a.Hull(x), t)
	lineLo, lineHi := a.reach(line)
	roughLo, roughHi := a.reach(f.rough(a, lo, hi, m))
	image := a.Between(a.Taint(b.Max(lineLo, roughLo), x), b.Min(lineHi, roughHi))
	z := a.choose(x, image, func() tangent { return t })
	if m == 0 {
		z.known = f.known
	}
	return z
}

// jetAt returns balls around f_0(c) to f_n(c).
func (a Arith) jetAt(f *Quotient, c value, n int) []Form {
	jet := f.far(a, c, n)
	for m := range jet {
		jet[m] = a.IfLess(a.B.Abs(c), a.B.Const(nearZero), a.nearAt(f.series(), c, m), jet[m])
	}
	return jet
}

// nearAt encloses f_m(c) = Σ C(m+k, m)·a_{m+k}·cᵏ for |c| ≤ nearZero.
//
// The terms beyond the table add up to less than Σ 4·3ᵏ/6ᵏ < 2⁻¹⁵⁰. Even and odd powers are summed apart, as
// one kind mostly vanishes. The term of degree k bears 2k + 1 roundings in its coefficient and at most k + 2
// in Horner's rule. Their bound is doubled for the roundings of the bound itself.
func (a Arith) nearAt(series []float64, c value, m int) Form {
	var parts [2][]float64
	binomial, doubt := 1.0, 0x1p-150
	for k, coefficient := range series[m:] {
		term := float64(binomial * coefficient)
		size := math.Ldexp(math.Abs(term), k)
		if part := &parts[k%2]; size > 0x1p-8*doubt {
			*part = append(append(*part, make([]float64, k/2-len(*part))...), term)
			size = float64(size * float64(3*k+3) * 0x1p-53)
		}
		doubt += size
		binomial = binomial * float64(m+k+1) / float64(k+1)
	}
	var sums [2]value
	for i, part := range parts {
		if part != nil {
			sums[i] = a.horner(a.B.Mul(c, c), len(part)-1, func(k int) float64 { return part[k] })
		}
	}
	return a.Ball(a.B.MulAdd(sums[1], c, sums[0]), a.B.Const(2*doubt))
}

// exprelSeries holds 1/(k+1)!, all of which are normal numbers.
func exprelSeries() []float64 {
	series := make([]float64, seriesTerms)
	for k := range series {
		series[k], _ = new(big.Rat).SetFrac(big.NewInt(1), new(big.Int).MulRange(1, int64(k+1))).Float64()
	}
	return series
}

func sincSeries() []float64 {
	series := exprelSeries()
	for k := range series {
		series[k] *= [4]float64{1, 0, -1, 0}[k%4]
	}
	return series
}

// bernoulliSeries holds B_k/k!. For k = 2n that is ±T_n/((k-1)!·4ⁿ·(4ⁿ-1)), where the tangent number T_n is the
// derivative of order k-1 of tan at 0. Each derivative of tan is a polynomial in tan, with integer coefficients.
func bernoulliSeries() []float64 {
	series, p := make([]float64, seriesTerms), make([]big.Int, seriesTerms+2)
	series[0], series[1] = 1, -0.5
	p[1].SetInt64(1)
	for k := 2; k < seriesTerms; k++ {
		for j := (k + 1) % 2; j < k; j += 2 { // the derivative of tanʲ is j·(tanʲ⁻¹ + tanʲ⁺¹)
			if j > 0 {
				p[j].Mul(&p[j], big.NewInt(int64(j)))
				p[j-1].Add(&p[j-1], &p[j])
				p[j+1].Add(&p[j+1], &p[j])
			}
			p[j].SetInt64(0)
		}
		if k%2 == 0 {
			power := new(big.Int).Lsh(big.NewInt(1), uint(k))
			divisor := new(big.Int).MulRange(1, int64(k-1))
			divisor.Mul(divisor, power).Mul(divisor, power.Sub(power, big.NewInt(1)))
			size, _ := new(big.Rat).SetFrac(&p[0], divisor).Float64()
			series[k] = -alternating(k/2) * size
		}
	}
	return series
}

// overArgument returns the coefficients of f = g/x at c from the derivatives of g: c·f_m + f_{m-1} = g⁽ᵐ⁾/m!.
func (a Arith) overArgument(c value, n int, g func(m int) Form) []Form {
	jet, inverse, previous := make([]Form, n+1), a.Point(a.B.Div(a.B.Const(1), c)), Form{}
	for m := range jet {
		jet[m] = a.Mul(a.MulAdd(g(m), a.Point(a.B.Const(1/factorial(m))), a.Neg(previous)), inverse)
		previous = jet[m]
	}
	return jet
}

func (a Arith) exprelFar(c value, n int) []Form {
	return a.overArgument(c, n, func(m int) Form {
		if m == 0 {
			return a.Point(a.expm1At(c))
		}
		return a.Point(a.expAt(c))
	})
}

// exprelRough uses that f⁽ᵐ⁾(x), the integral of tᵐ·eˣᵗ over [0, 1], rises with x.
func (a Arith) exprelRough(lo, hi value, m int) Form {
	return a.Union(a.jetAt(Exprel, lo, m)[m], a.jetAt(Exprel, hi, m)[m])
}

func (a Arith) sincFar(c value, n int) []Form {
	sin, cos := a.sinCosAt(c)
	return a.overArgument(c, n, func(m int) Form { return [4]Form{sin, cos, a.Neg(sin), a.Neg(cos)}[m%4] })
}

// distance returns the least |x| on [lo, hi].
func (a Arith) distance(lo, hi value) value {
	return a.B.Max(a.B.Const(0), a.B.Max(lo, a.B.Neg(hi)))
}

// sincRough uses that f⁽ᵐ⁾(x), the integral of tᵐ·cos(xt + mπ/2) over [0, 1], is at most 1/(m+1) and, by parts, 2/|x|.
func (a Arith) sincRough(lo, hi value, m int) Form {
	b := a.B
	size := b.Min(b.Const(1/float64(m+1)), b.Div(b.Const(2), b.Abs(a.distance(lo, hi))))
	return a.Ball(kernel.Zero, b.Scale(1/factorial(m), size))
}

// From bernoulliEnd on, x/(eˣ - 1) and its coefficients are all below bernoulliRest.
const (
	bernoulliEnd  = 340
	bernoulliRest = 0x1p-480
)

// bernoulliFar works at x = |c|, as f(-x) = f(x) + x. With q = e⁻ˣ and ε_j = (-1)ʲ/j!, comparing powers of h in
// (1 - q·e⁻ʰ)·f(x + h) = (x + h)·q·e⁻ʰ gives f_m = (x·ε_m + ε_{m-1} + Σ_{j≥1} ε_j·f_{m-j})/(eˣ - 1).
func (a Arith) bernoulliFar(c value, n int) []Form {
	b := a.B
	x := b.Min(b.Const(bernoulliEnd), b.Abs(c))
	inverse := a.Point(b.Div(b.Const(1), a.expm1At(x)))
	epsilon := func(j int) Form { return a.Point(b.Const(alternating(j) / factorial(j))) }
	right, jet := make([]Form, n+1), make([]Form, n+1)
	for m := range jet {
		sum := a.Sum()
		sum.AddProduct(a.Point(x), epsilon(m))
		if m > 0 {
			sum.Add(epsilon(m - 1))
		}
		for j := 1; j <= m; j++ {
			if sum.terms == maxTerms {
				part := sum.Form()
				sum = a.Sum()
				sum.Add(part)
			}
			sum.AddProduct(epsilon(j), right[m-j])
		}
		right[m] = a.Mul(sum.Form(), inverse)
		jet[m] = a.Ball(right[m].Centre, b.Add(right[m].Radius, b.Const(2*bernoulliRest)))
		switch {
		case m == 0:
			jet[m] = a.Add(jet[m], a.Point(b.Max(b.Const(0), b.Neg(c))))
		case m == 1:
			jet[m] = a.IfLess(c, kernel.Zero, a.Sub(a.Float(-1), jet[m]), jet[m])
		case m%2 == 1:
			jet[m].Centre = b.IfLess(c, kernel.Zero, b.Neg(jet[m].Centre), jet[m].Centre)
		}
	}
	return jet
}

// bernoulliRough uses that f falls and is convex. For m ≥ 2, |f_m| is even, and the poles at 2πik bound it by
// 2ζ(m)/(2π)ᵐ. Also f = Σ_{j≥1} x·e⁻ʲˣ for x > 0, and jᵐ ≤ 2^(m(j-1)), so |f_m| ≤ (x + m)/m!/(eˣ - 2ᵐ) where
// that is positive. This bound falls with x, and is used where eˣ > 2ᵐ⁺¹.
func (a Arith) bernoulliRough(lo, hi value, m int) Form {
	if m < 2 {
		return a.Union(a.jetAt(Bernoulli, lo, m)[m], a.jetAt(Bernoulli, hi, m)[m])
	}
	b, power := a.B, math.Ldexp(1, m)
	most := 2 * (1 + 3/power)
	for range m {
		most /= 6.28
	}
	x := b.Min(b.Const(bernoulliEnd), a.distance(lo, hi))
	gap := b.Sub(a.expAt(x), b.Const(power))
	tail := b.Div(b.Scale(1.001/factorial(m), b.Add(x, b.Const(float64(m)))), gap)
	return a.Ball(kernel.Zero, b.IfLess(b.Const(power), gap, b.Min(b.Const(most), tail), b.Const(most)))
}
