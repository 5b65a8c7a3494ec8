package tape

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
)

type form = interval.Form

// A Series takes Taylor coefficients through a tape, one order at a time.
//
// Where a kink may lie within the values of order 0, the coefficient of order 1 encloses the
// derivative wherever that exists, which is almost everywhere, and higher ones have no bound.
// A coefficient means nothing unless the value of order 0 is bounded too.
type Series struct {
	t     *Tape
	a     interval.Arith
	terms [][]form // by order, then step
	jets  map[int]*jet
}

// Series begins a series.
func (t *Tape) Series(a interval.Arith) *Series { return &Series{t: t, a: a, jets: map[int]*jet{}} }

// Eval encloses the values of the formulas.
func (t *Tape) Eval(a interval.Arith, inputs []interval.Form) []interval.Form {
	return t.Series(a).Next(inputs)
}

// Next takes the next coefficient of every input and returns that of every formula, up to order 15.
func (s *Series) Next(inputs []interval.Form) []interval.Form {
	k := len(s.terms)
	row := make([]form, len(s.t.steps))
	s.terms = append(s.terms, row)
	for i, st := range s.t.steps {
		switch bounds, constant := s.t.constants[i]; {
		case constant && k == 0:
			row[i] = s.a.Range(bounds.Lo, bounds.Hi)
		case constant:
		case st.op == expr.Name:
			row[i] = inputs[st.x]
		case st.op == expr.Add:
			row[i] = s.a.Add(row[st.x], row[st.y])
		case st.op == expr.Sub:
			row[i] = s.a.Sub(row[st.x], row[st.y])
		case st.op == expr.Neg:
			row[i] = s.a.Neg(row[st.x])
		case k == 0:
			row[i] = s.value(i, st)
		default:
			row[i] = s.coefficient(i, st, k)
		}
	}
	out := make([]form, len(s.t.outputs))
	for j, i := range s.t.outputs {
		out[j] = row[i]
	}
	return out
}

func (s *Series) value(i int, st step) form {
	a, x, y := s.a, s.terms[0][st.x], s.terms[0][st.y]
	switch st.op {
	case expr.Number:
		return a.Rational(s.t.numbers[i])
	case expr.Pi:
		return a.Pi()
	case expr.Mul:
		if st.isSquare() {
			return a.Square(x)
		}
		return a.Mul(x, y)
	case expr.Pow:
		return a.Pow(x, y)
	case expr.Atan2:
		return a.Atan2(x, y)
	case expr.Exprel, expr.Bernoulli, expr.Sinc:
		return a.Coefficient(quotients[st.op], x, 0)
	case expr.Div:
		return a.Mul(x, a.Recip(y))
	case expr.Min:
		return a.Min(x, y)
	case expr.Max:
		return a.Max(x, y)
	default:
		return unary[st.op](a, x)
	}
}

var unary = map[expr.Op]func(interval.Arith, form) form{
	expr.Sqrt: interval.Arith.Sqrt, expr.Abs: interval.Arith.Abs,
	expr.Exp: interval.Arith.Exp, expr.Log: interval.Arith.Log, expr.Atan: interval.Arith.Atan,
	expr.Sin: interval.Arith.Sin, expr.Cos: interval.Arith.Cos, expr.Tan: interval.Arith.Tan,
	expr.Sinh: interval.Arith.Sinh, expr.Cosh: interval.Arith.Cosh, expr.Tanh: interval.Arith.Tanh,
	expr.Asinh: interval.Arith.Asinh, expr.Acosh: interval.Arith.Acosh, expr.Atanh: interval.Arith.Atanh,
	expr.Asin: interval.Arith.Asin, expr.Acos: interval.Arith.Acos,
	expr.Cbrt: interval.Arith.Cbrt, expr.Erf: interval.Arith.Erf,
	logistic: interval.Arith.Logistic, expm1: interval.Arith.Expm1, log1p: interval.Arith.Log1p,
}

func (s *Series) coefficient(i int, st step, k int) form {
	a, c, sum := s.a, s.terms, s.a.Sum()
	switch rule, chained := s.t.chains[i]; {
	case chained:
		z := s.chained(rule, k)
		if second, ok := s.t.seconds[i]; ok {
			return a.Add(z, s.chained(second, k))
		}
		if terms := s.t.norms[i]; terms != nil && k == 1 {
			return s.normSlope(z, terms)
		}
		if st.op == expr.Pow && k == 1 && c[1][st.y].IsZero() && !z.IsZero() {
			// The rule goes through the logarithm, which has no bound at 0.
			return a.BySign(c[0][st.x], z, z, a.Mul(a.PowSlope(c[0][st.x], c[0][st.y]), c[1][st.x]))
		}
		return z
	case quotients[st.op] != nil:
		return s.composed(i, st, k)
	case st.isSquare():
		for j := (k - 1) / 2; j >= 0; j-- { // the newest coefficients come last, so the others need not wait for them
			sum.AddProduct(c[j][st.x], c[k-j][st.x])
		}
		sum.Scale(2)
		if k%2 == 0 {
			sum.AddSquare(c[k/2][st.x])
		}
	case st.op == expr.Mul:
		for j := 1; j <= k; j++ {
			sum.AddProduct(c[j][st.x], c[k-j][st.y])
		}
		sum.AddProduct(c[0][st.x], c[k][st.y])
	case st.op == expr.Div: // from x = z·y
		sum.Add(c[k][st.x])
		for j := 1; j <= k; j++ {
			sum.AddProduct(a.Neg(c[j][st.y]), c[k-j][i])
		}
		return a.Mul(sum.Form(), a.Recip(c[0][st.y]))
	case st.op == expr.Max:
		return s.branch(i, k, a.Sub(c[0][st.x], c[0][st.y]), c[k][st.x], c[k][st.y])
	case st.op == expr.Min:
		return s.branch(i, k, a.Sub(c[0][st.y], c[0][st.x]), c[k][st.x], c[k][st.y])
	case st.op == expr.Abs:
		return s.branch(i, k, c[0][st.x], c[k][st.x], a.Neg(c[k][st.x]))
	}
	return sum.Form()
}

// chained returns coefficient k of the integral of slope·inner'.
func (s *Series) chained(rule chain, k int) form {
	sum := s.a.Sum()
	for j := 1; j <= k; j++ {
		sum.AddProduct(s.a.Scale(float64(j), s.terms[j][rule.inner]), s.terms[k-j][rule.slope])
	}
	sum.Scale(1 / float64(k))
	return sum.Form()
}

// branch returns a coefficient of step i, which switches where the sign of x does. Between two
// quantities that do not change, such as parameters, it never switches.
func (s *Series) branch(i, k int, x, positive, negative form) form {
	switch {
	case positive.IsZero() && negative.IsZero() && (k == 1 || s.terms[k-1][i].IsZero()):
		return form{}
	case k == 1:
		return s.a.BySign(x, positive, negative, s.a.Union(positive, negative))
	default:
		return s.a.BySign(x, positive, negative, s.a.Unbounded())
	}
}

// normSlope improves on the chain rule near the kink of a Euclidean norm, which changes no faster
// than its terms do together.
func (s *Series) normSlope(chain form, terms []int) form {
	bound := kernel.Zero
	for _, i := range terms {
		bound = s.a.B.Add(bound, s.terms[1][i].Magnitude())
	}
	return s.a.IfLess(chain.Width(), bound, chain, s.a.Ball(s.a.B.Const(0), bound))
}
