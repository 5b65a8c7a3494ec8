package tape

import (
	"math"
	"sync"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
)

// Enclose returns an interval that holds a formula without names. It is the whole line unless the formula is proved
// to have a finite value.
func Enclose(n *expr.Node) interval.Interval { return Compile(nil, n).Enclose(nil)[0] }

// Enclose returns intervals that hold the values of the formulas on a box of inputs. One is the whole line unless its
// formula is proved to be defined and bounded on all of the box. No program is run, so it suits a few boxes.
func (t *Tape) Enclose(inputs interval.Box) interval.Box {
	a := interval.Arith{B: kernel.NewBuilder()}
	forms := sync.OnceValue(func() []form {
		x := make([]form, len(inputs))
		for i, side := range inputs {
			x[i] = a.Range(side.Lo, side.Hi)
		}
		return t.Eval(a, x)
	})
	values := make(interval.Box, len(t.outputs))
	for j, i := range t.outputs {
		value, constant := t.constants[i]
		if !constant {
			value = known(a, forms()[j])
		}
		values[j] = value
	}
	return values
}

// known returns the interval of a Form that was computed from constants alone.
func known(a interval.Arith, x form) interval.Interval {
	low, high := a.Bounds(x)
	lo, loKnown := a.B.Known(a.Taint(low, x))
	hi, hiKnown := a.B.Known(high)
	z := interval.Interval{Lo: lo, Hi: hi}
	if !loKnown || !hiKnown || !(lo <= hi) || !z.Bounded() {
		return interval.Entire()
	}
	return z
}

// Float returns a function that sets v to the values of the formulas at x, in ordinary floating
// point. It proves nothing, may differ between processors, and is not
// safe for concurrent use.
func (t *Tape) Float() func(x, v []float64) {
	z, evaluate := t.floatSteps()
	return func(x, v []float64) {
		evaluate(x)
		for j, i := range t.outputs {
			v[j] = z[i]
		}
	}
}

// floatSteps returns the value of each step, and a function that computes those for some inputs.
func (t *Tape) floatSteps() (z []float64, evaluate func(x []float64)) {
	z = make([]float64, len(t.steps))
	fixed := make([]bool, len(t.steps))
	for i, q := range t.numbers {
		z[i], _ = q.Float64()
		fixed[i] = true
	}
	for i, bounds := range t.constants {
		z[i], fixed[i] = bounds.Mid(), true
	}
	return z, func(x []float64) {
		for i, s := range t.steps {
			switch {
			case fixed[i]:
			case s.op == expr.Name:
				z[i] = x[s.x]
			default:
				z[i] = approximate(s.op, z[s.x], z[s.y])
			}
		}
	}
}

func approximate(op expr.Op, x, y float64) float64 {
	switch op {
	case expr.Pi:
		return math.Pi
	case expr.Add:
		return x + y
	case expr.Sub:
		return x - y
	case expr.Mul:
		return x * y
	case expr.Div:
		return x / y
	case expr.Pow:
		return math.Pow(x, y)
	case expr.Atan2:
		return math.Atan2(x, y)
	case expr.Min:
		return min(x, y)
	case expr.Max:
		return max(x, y)
	case expr.Neg:
		return -x
	default:
		return plain[op](x)
	}
}

var plain = map[expr.Op]func(float64) float64{
	expr.Sqrt: math.Sqrt, expr.Abs: math.Abs, expr.Exp: math.Exp, expr.Log: math.Log, expr.Atan: math.Atan,
	expr.Sin: math.Sin, expr.Cos: math.Cos, expr.Tan: math.Tan,
	expr.Sinh: math.Sinh, expr.Cosh: math.Cosh, expr.Tanh: math.Tanh,
	expr.Asinh: math.Asinh, expr.Acosh: math.Acosh, expr.Atanh: math.Atanh,
	expr.Asin: math.Asin, expr.Acos: math.Acos, expr.Cbrt: math.Cbrt, expr.Erf: math.Erf,
	expm1: math.Expm1, log1p: math.Log1p,
	logistic:       func(x float64) float64 { return 1 / (1 + math.Exp(-x)) },
	expr.Exprel:    func(x float64) float64 { return overArgument(math.Expm1, x) },
	expr.Bernoulli: func(x float64) float64 { return 1 / overArgument(math.Expm1, x) },
	expr.Sinc:      func(x float64) float64 { return overArgument(math.Sin, x) },
}

// overArgument returns f(x)/x for a function that passes through 0 with slope 1.
func overArgument(f func(float64) float64, x float64) float64 {
	if x == 0 {
		return 1
	}
	return f(x) / x
}
