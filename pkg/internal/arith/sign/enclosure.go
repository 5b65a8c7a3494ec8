package sign

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/exact"
	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
)

// An enclosure holds the values that a formula takes on a box, wherever it is defined there.
type enclosure struct {
	interval.Interval
	// Along any variable that is not rough, a formula that is defined at one point of the box is defined and
	// differentiable on the whole segment through it.
	rough exact.Variables
}

// A valuation gives each variable an interval, and remembers the enclosures that follow.
type valuation struct {
	of    interval.Box
	known map[*expr.Node]enclosure
}

func newValuation(of interval.Box) *valuation { return &valuation{of, map[*expr.Node]enclosure{}} }

func (p *prover) enclose(n *expr.Node, at *valuation) enclosure {
	if p.Uses(n) == 0 {
		at = p.constants
	}
	z, ok := at.known[n]
	if ok || n == nil {
		return z
	}
	p.Work.Spend(enclosureWork)
	switch n.Op {
	case expr.Number:
		z.Interval = interval.Rational(n.Value)
	case expr.Pi:
		z.Interval = interval.Interval{Lo: math.Pi, Hi: interval.Up(math.Pi)}
	case expr.Name:
		z.Interval = at.of[slices.Index(p.names, n.Name)]
	default:
		z = p.encloseOperation(n, p.enclose(n.X, at), p.enclose(n.Y, at))
	}
	at.known[n] = z
	return z
}

func (p *prover) encloseOperation(n *expr.Node, x, y enclosure) enclosure {
	z, smooth := p.operate(n, x.Interval, y.Interval)
	if !(z.Lo <= z.Hi) {
		z, smooth = interval.Entire(), false
	}
	if p.Uses(n) == 0 {
		z = p.sharpen(n, z)
	}
	if !smooth {
		return enclosure{z, p.Uses(n)}
	}
	return enclosure{z, x.rough | y.rough}
}

// sharpen narrows the enclosure z of a constant in many digits, if it has lost most of its own.
func (p *prover) sharpen(n *expr.Node, z interval.Interval) interval.Interval {
	if z.Bounded() && z.Width() <= 0x1p-30*z.Magnitude() || p.Work.Exhausted() {
		return z
	}
	p.Work.Spend(callWork)
	if sharp := p.precise.Enclose(n).Bounds(); sharp.Bounded() {
		return z.Meet(sharp)
	}
	return z
}

// atLeast returns max(x, least).
func atLeast(x interval.Interval, least float64) interval.Interval {
	return interval.Interval{Lo: max(x.Lo, least), Hi: max(x.Hi, least)}
}

// operate encloses the operation of n, and reports whether it is differentiable for all such arguments.
func (p *prover) operate(n *expr.Node, x, y interval.Interval) (z interval.Interval, smooth bool) {
	switch n.Op {
	case expr.Add:
		return x.Add(y), true
	case expr.Sub:
		return x.Sub(y), true
	case expr.Neg:
		return x.Neg(), true
	case expr.Mul:
		return x.Mul(y), true
	case expr.Div:
		if y == interval.Point(0) {
			return interval.Entire(), false
		}
		return x.Mul(y.Recip()), y.Lo > 0 || y.Hi < 0
	case expr.Pow:
		return p.power(x, y, n.Y)
	case expr.Abs:
		return x.Abs(), false
	case expr.Min:
		return interval.Interval{Lo: min(x.Lo, y.Lo), Hi: min(x.Hi, y.Hi)}, false
	case expr.Max:
		return interval.Interval{Lo: max(x.Lo, y.Lo), Hi: max(x.Hi, y.Hi)}, false
	case expr.Sqrt:
		return p.rising(n.Op, atLeast(x, 0), 0, 0), x.Lo > 0
	case expr.Log:
		return p.rising(n.Op, atLeast(x, 0), 1, 0), x.Lo > 0
	case expr.Exp:
		return atLeast(p.rising(n.Op, x, 0, 1), 0), true
	case expr.Cosh:
		return p.rising(n.Op, x.Abs(), 0, 1), true
	case expr.Sin, expr.Cos:
		return p.elementary(call{n.Op, x, y}).Meet(interval.Ball(1)), true
	case expr.Tan:
		z = p.elementary(call{n.Op, x, y})
		return z, z.Bounded()
	}
	if n.Op.IsOddRising() {
		return p.rising(n.Op, x, 0, 0), n.Op == expr.Atan || n.Op == expr.Sinh || n.Op == expr.Tanh
	}
	return p.elementary(call{n.Op, x, y}), false
}

// rising encloses an increasing function, which has exactly the given value at the pivot.
func (p *prover) rising(op expr.Op, x interval.Interval, pivot, value float64) interval.Interval {
	at := func(t float64) interval.Interval {
		if t == pivot {
			return interval.Point(value)
		}
		z := p.elementary(call{op: op, x: interval.Point(t)})
		if t > pivot {
			return atLeast(z, value)
		}
		return atLeast(z.Neg(), -value).Neg()
	}
	return interval.Interval{Lo: at(x.Lo).Lo, Hi: at(x.Hi).Hi}
}

// power is operate for x^y. Over a base that is not negative, it is monotone in each argument.
func (p *prover) power(x, y interval.Interval, exponent *expr.Node) (z interval.Interval, smooth bool) {
	const largest = 1 << 30
	fixed := exponent.Op == expr.Number
	whole := fixed && exponent.Value.IsInt()
	if whole && math.Abs(y.Lo) <= largest {
		z = integerPower(x, int(math.Abs(y.Lo)))
		if y.Lo < 0 {
			return z.Recip(), z.Lo > 0 || z.Hi < 0
		}
		return z, true
	}
	if x.Lo < 0 && (whole || !fixed) {
		return interval.Entire(), false
	}
	smooth = x.Lo > 0 || x.Lo == 0 && fixed && y.Lo >= 1
	x = atLeast(x, 0)
	lower := p.pointPower(x.Lo, y.Lo).Join(p.pointPower(x.Lo, y.Hi))
	upper := p.pointPower(x.Hi, y.Lo).Join(p.pointPower(x.Hi, y.Hi))
	return atLeast(lower.Join(upper), 0), smooth
}

// pointPower encloses base^q for a base that is not negative.
func (p *prover) pointPower(base, q float64) interval.Interval {
	switch {
	case base == 0 && q <= 0:
		return interval.Entire()
	case base == 0 || base == 1:
		return interval.Point(base)
	}
	return p.elementary(call{expr.Pow, interval.Point(base), interval.Point(q)})
}

// integerPower encloses x^k by the powers of the ends of x, or of |x| for an even k.
func integerPower(x interval.Interval, k int) interval.Interval {
	if k%2 == 0 {
		x = x.Abs()
	}
	at := func(t float64) interval.Interval {
		z, square := interval.Point(1), interval.Point(t)
		for rest := k; rest > 0; rest /= 2 {
			if rest%2 == 1 {
				z = z.Mul(square)
			}
			square = square.Mul(square)
		}
		return z
	}
	return interval.Interval{Lo: at(x.Lo).Lo, Hi: at(x.Hi).Hi}
}

// A call is an operation on intervals. One with a single argument does not use y.
type call struct {
	op   expr.Op
	x, y interval.Interval
}

// elementary encloses a call in the arithmetic of the box map. It returns all numbers where that finds no bound.
func (p *prover) elementary(c call) interval.Interval {
	z, ok := p.calls[c]
	if ok {
		return z
	}
	p.Work.Spend(callWork)
	n := expr.Unary(c.op, expr.Named("x"))
	if c.op == expr.Pow || c.op == expr.Atan2 {
		n.Y = expr.Named("y")
	}
	z = tape.Compile([]string{"x", "y"}, n).Enclose(interval.Box{c.x, c.y})[0]
	p.calls[c] = z
	return z
}
