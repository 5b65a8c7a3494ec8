package precise

import "github.com/morseflow/morseflow/pkg/internal/arith/expr"

// A constant is first taken with few digits. If that leaves it blurred or undefined it is taken again with many,
// enough for a cancellation between the largest and the smallest number that can be typed. That is slow, so
// an Evaluator does it for a bounded number of operations.
const (
	few       digits = 160
	many      digits = 2816
	allowance        = 20000 // of operations with many digits
	dear             = 200   // operations that a function counts for
)

// An Evaluator encloses constants and remembers their parts. The zero Evaluator is ready for use, by one goroutine.
type Evaluator struct {
	values map[task]Interval
	spent  int
}

type task struct {
	n *expr.Node
	d digits
}

// Enclose returns an interval that holds a formula without names.
func (e *Evaluator) Enclose(n *expr.Node) Interval {
	x := e.value(n, few)
	if x.sharp() {
		return x
	}
	if y := e.value(n, many); y.defined() {
		return y
	}
	return x
}

// Finite reports whether a formula without names is proved to be defined, and within the range of a float64.
// It takes many digits only if few do not show that.
func (e *Evaluator) Finite(n *expr.Node) bool {
	return e.value(n, few).Bounds().Bounded() || e.value(n, many).Bounds().Bounded()
}

func (e *Evaluator) value(n *expr.Node, d digits) Interval {
	if n == nil {
		return zero
	}
	z, ok := e.values[task{n, d}]
	if ok {
		return z
	}
	x, y := e.value(n.X, d), e.value(n.Y, d)
	switch {
	case !x.defined() || !y.defined() || d == many && !e.pays(n.Op):
	case isFunction(n.Op):
		z = calls.value(d, n, x, y)
	default:
		z = d.apply(n, x, y)
	}
	if e.values == nil {
		e.values = map[task]Interval{}
	}
	e.values[task{n, d}] = z
	return z
}

// isFunction reports whether an operation is more than arithmetic.
func isFunction(op expr.Op) bool {
	switch op {
	case expr.Number, expr.Add, expr.Sub, expr.Mul, expr.Div, expr.Neg, expr.Abs, expr.Min, expr.Max:
		return false
	}
	return true
}

func (e *Evaluator) pays(op expr.Op) bool {
	if isFunction(op) {
		e.spent += dear
	} else {
		e.spent++
	}
	return e.spent <= allowance
}

func (d digits) apply(n *expr.Node, x, y Interval) Interval {
	switch n.Op {
	case expr.Number:
		return d.rational(n.Value)
	case expr.Pi:
		return d.pi()
	case expr.Min:
		return lesser(x, y)
	case expr.Max:
		return greater(x, y)
	case expr.Neg:
		return neg(x)
	case expr.Abs:
		return abs(x)
	}
	if f := binary[n.Op]; f != nil {
		return f(d, x, y)
	}
	if f := unary[n.Op]; f != nil {
		return f(d, x)
	}
	return Interval{}
}

var binary = map[expr.Op]func(d digits, x, y Interval) Interval{
	expr.Add: digits.add, expr.Sub: digits.sub, expr.Mul: digits.mul, expr.Div: digits.div,
	expr.Pow: digits.pow, expr.Atan2: digits.angle,
}

var unary = map[expr.Op]func(d digits, x Interval) Interval{
	expr.Sqrt: digits.sqrt, expr.Exp: digits.exp, expr.Log: digits.log, expr.Erf: digits.erf,
	expr.Sinh: digits.sinh, expr.Cosh: digits.cosh, expr.Tanh: digits.tanh,
	expr.Asin: digits.asin, expr.Acos: digits.acos, expr.Atan: digits.atan,
	expr.Asinh: digits.asinh, expr.Atanh: digits.atanh,
	expr.Sin: digits.sin, expr.Cos: digits.cos, expr.Exprel: digits.exprel,
	expr.Tan:       func(d digits, x Interval) Interval { return d.div(d.sin(x), d.cos(x)) },
	expr.Bernoulli: func(d digits, x Interval) Interval { return d.div(one, d.exprel(x)) },
	expr.Acosh: func(d digits, x Interval) Interval {
		return d.asinh(d.mul(d.sqrt(d.sub(x, one)), d.sqrt(d.add(x, one))))
	},
	expr.Cbrt: func(d digits, x Interval) Interval {
		return odd(x, func(x Interval) Interval { return d.pow(x, d.div(one, exactly(3))) })
	},
	expr.Sinc: func(d digits, x Interval) Interval {
		if x.size() <= 0 {
			return d.even(x, -1, 1)
		}
		return d.div(d.sin(x), x)
	},
}
