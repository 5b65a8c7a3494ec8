package boundary

import (
	"math"
	"math/big"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
)

type tight = interval.Interval

func entire() tight { return tight{Lo: math.Inf(-1), Hi: math.Inf(1)} }

func point(x float64) tight { return tight{Lo: x, Hi: x} }

func atLeast(x tight, least float64) tight { return tight{Lo: max(x.Lo, least), Hi: max(x.Hi, least)} }

// An enclosure holds the values that a formula takes on a box, wherever it is defined there.
type enclosure struct {
	tight
	// Along any variable that is not rough, a formula that is defined at one point of the box is defined and
	// differentiable on the whole segment through it.
	rough variables
}

// A valuation gives each variable an interval, and remembers the enclosures that follow.
type valuation struct {
	of    []tight
	known map[*expr.Node]enclosure
}

func newValuation(of []tight) *valuation { return &valuation{of, map[*expr.Node]enclosure{}} }

func (p *prover) enclose(n *expr.Node, at *valuation) enclosure {
	z, ok := at.known[n]
	if ok || n == nil {
		return z
	}
	p.work++
	switch n.Op {
	case expr.Number:
		z.tight = rational(n.Value)
	case expr.Pi:
		z.tight = tight{Lo: math.Pi, Hi: math.Nextafter(math.Pi, 4)}
	case expr.Name:
		z.tight = at.of[slices.Index(p.names, n.Name)]
	default:
		x, y := p.enclose(n.X, at), p.enclose(n.Y, at)
		var smooth bool
		if z.tight, smooth = p.operate(n, x.tight, y.tight); !(z.Lo <= z.Hi) {
			z.tight, smooth = entire(), false
		}
		if z.rough = x.rough | y.rough; !smooth {
			z.rough = p.uses[n]
		}
	}
	at.known[n] = z
	return z
}

// rational encloses q. The conversion is only a guess, which exact comparisons correct.
func rational(q *big.Rat) tight {
	x, _ := q.Float64()
	z := point(min(max(x, -math.MaxFloat64), math.MaxFloat64))
	for !math.IsInf(z.Lo, 0) && new(big.Rat).SetFloat64(z.Lo).Cmp(q) > 0 {
		z.Lo = math.Nextafter(z.Lo, math.Inf(-1))
	}
	for !math.IsInf(z.Hi, 0) && new(big.Rat).SetFloat64(z.Hi).Cmp(q) < 0 {
		z.Hi = math.Nextafter(z.Hi, math.Inf(1))
	}
	return z
}

// operate encloses the operation of n, and reports whether it is differentiable for all such arguments.
func (p *prover) operate(n *expr.Node, x, y tight) (z tight, smooth bool) {
	switch n.Op {
	case expr.Add:
		return x.Add(y), true
	case expr.Sub:
		return x.Add(y.Neg()), true
	case expr.Neg:
		return x.Neg(), true
	case expr.Mul:
		return x.Mul(y), true
	case expr.Div:
		if y == point(0) {
			return entire(), false
		}
		return x.Mul(y.Recip()), y.Lo > 0 || y.Hi < 0
	case expr.Pow:
		return p.power(x, y, n.Y)
	case expr.Abs:
		return x.Abs(), false
	case expr.Min:
		return tight{Lo: min(x.Lo, y.Lo), Hi: min(x.Hi, y.Hi)}, false
	case expr.Max:
		return tight{Lo: max(x.Lo, y.Lo), Hi: max(x.Hi, y.Hi)}, false
	case expr.Sqrt:
		return p.rising(n.Op, atLeast(x, 0), 0, 0), x.Lo > 0
	case expr.Log:
		return p.rising(n.Op, atLeast(x, 0), 1, 0), x.Lo > 0
	case expr.Exp:
		return atLeast(p.rising(n.Op, x, 0, 1), 0), true
	case expr.Cosh:
		return p.rising(n.Op, x.Abs(), 0, 1), true
	case expr.Sin, expr.Cos:
		z = p.elementary(n.Op, x, y, false)
		return tight{Lo: max(z.Lo, -1), Hi: min(z.Hi, 1)}, true
	case expr.Tan:
		z = p.elementary(n.Op, x, y, false)
		return z, z != entire()
	}
	if slices.Contains(oddRising, n.Op) {
		return p.rising(n.Op, x, 0, 0), n.Op == expr.Atan || n.Op == expr.Sinh || n.Op == expr.Tanh
	}
	return p.elementary(n.Op, x, y, n.Y != nil), false
}

// rising encloses an increasing function, which has exactly the given value at the pivot.
func (p *prover) rising(op expr.Op, x tight, pivot, value float64) tight {
	at := func(t float64) tight {
		if t == pivot {
			return point(value)
		}
		z := p.elementary(op, point(t), tight{}, false)
		if t > pivot {
			return atLeast(z, value)
		}
		return atLeast(z.Neg(), -value).Neg()
	}
	return tight{Lo: at(x.Lo).Lo, Hi: at(x.Hi).Hi}
}

// power is operate for x^y. Over a base that is not negative, it is monotone in each argument.
func (p *prover) power(x, y tight, exponent *expr.Node) (z tight, smooth bool) {
	const largest = 1 << 30
	fixed := exponent.Op == expr.Number
	switch whole := fixed && exponent.Value.IsInt(); {
	case whole && math.Abs(y.Lo) <= largest:
		if z = integerPower(x, int(math.Abs(y.Lo))); y.Lo < 0 {
			return z.Recip(), z.Lo > 0 || z.Hi < 0
		}
		return z, true
	case x.Lo < 0 && (whole || !fixed):
		return entire(), false
	}
	smooth = x.Lo > 0 || x.Lo == 0 && fixed && y.Lo >= 1
	x, z = atLeast(x, 0), tight{Lo: math.Inf(1)}
	for _, base := range []float64{x.Lo, x.Hi} {
		for _, q := range []float64{y.Lo, y.Hi} {
			corner := point(base)
			switch {
			case base == 0 && q <= 0:
				corner = entire()
			case base != 0 && base != 1:
				corner = p.elementary(expr.Pow, corner, point(q), true)
			}
			z = tight{Lo: min(z.Lo, corner.Lo), Hi: max(z.Hi, corner.Hi)}
		}
	}
	return atLeast(z, 0), smooth
}

// integerPower encloses x^k by the powers of the ends of x, or of |x| for an even k.
func integerPower(x tight, k int) tight {
	if k%2 == 0 {
		x = x.Abs()
	}
	at := func(t float64) tight {
		z := point(1)
		for square, rest := point(t), k; rest > 0; square, rest = square.Mul(square), rest/2 {
			if rest%2 == 1 {
				z = z.Mul(square)
			}
		}
		return z
	}
	return tight{Lo: at(x.Lo).Lo, Hi: at(x.Hi).Hi}
}

type call struct {
	op   expr.Op
	x, y tight
}

// elementary encloses any operation in the arithmetic of the box map. It returns all numbers where that
// finds no bound.
func (p *prover) elementary(op expr.Op, x, y tight, binary bool) tight {
	z, ok := p.calls[call{op, x, y}]
	if ok {
		return z
	}
	p.work += callWork
	n := &expr.Node{Op: op, X: &expr.Node{Op: expr.Name, Name: "x"}}
	if binary {
		n.Y = &expr.Node{Op: expr.Name, Name: "y"}
	}
	a := interval.Arith{B: kernel.NewBuilder()}
	form := func(t tight) interval.Form { return a.Between(a.B.Const(t.Lo), a.B.Const(t.Hi)).Within(t.Lo, t.Hi) }
	value := tape.Compile([]string{"x", "y"}, n).Eval(a, []interval.Form{form(x), form(y)})[0]
	low, high := a.Bounds(value)
	lo, knownLo := a.B.Known(a.Taint(low, value))
	hi, knownHi := a.B.Known(high)
	if z = (tight{Lo: lo, Hi: hi}); !knownLo || !knownHi || !(hi-lo >= 0 && hi-lo <= math.MaxFloat64) {
		z = entire()
	}
	p.calls[call{op, x, y}] = z
	return z
}
