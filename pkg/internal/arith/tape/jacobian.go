package tape

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
)

// FloatJacobian is like Float for the first n formulas, and also returns their derivatives by the first n inputs.
// It applies the chain rule step by step, so its accuracy does not depend on the units of the inputs.
func (t *Tape) FloatJacobian(n int) func(x []float64) (matrix.Vector, matrix.Matrix) {
	z, evaluate := t.floatSteps()
	slopes := make([]matrix.Vector, len(t.steps))
	varies := make([]bool, len(t.steps))
	for i, s := range t.steps {
		switch {
		case s.op == expr.Name && s.x < n:
			varies[i], slopes[i][s.x] = true, 1
		case s.op != expr.Name && s.op != expr.Number && s.op != expr.Pi:
			varies[i] = varies[s.x] || isBinary(s.op) && varies[s.y]
		}
	}
	return func(x []float64) (value matrix.Vector, jacobian matrix.Matrix) {
		evaluate(x)
		for i, s := range t.steps {
			if !varies[i] || s.op == expr.Name {
				continue
			}
			byX, byY := partials(s.op, z[s.x], z[s.y], z[i])
			for j := range n {
				slopes[i][j] = term(byX, slopes[s.x][j]) + term(byY, slopes[s.y][j])
			}
		}
		jacobian.N = n
		for j, i := range t.outputs[:n] {
			value[j], jacobian.At[j] = z[i], slopes[i]
		}
		return value, jacobian
	}
}

func isBinary(op expr.Op) bool { return expr.Add <= op && op <= expr.Max || op == expr.Atan2 }

// term is a product that is 0 if a factor is, even where the other is undefined.
func term(partial, slope float64) float64 {
	if partial == 0 || slope == 0 {
		return 0
	}
	return partial * slope
}

// partials returns the derivatives of z = op(x, y) by x and by y.
func partials(op expr.Op, x, y, z float64) (byX, byY float64) {
	switch op {
	case expr.Add:
		return 1, 1
	case expr.Sub:
		return 1, -1
	case expr.Neg:
		return -1, 0
	case expr.Mul:
		return y, x
	case expr.Div:
		return 1 / y, -z / y
	case expr.Pow:
		return y * math.Pow(x, y-1), term(z, math.Log(x))
	case expr.Atan2:
		return y / (x*x + y*y), -x / (x*x + y*y)
	case expr.Min, expr.Max:
		if z == x {
			return 1, 0
		}
		return 0, 1
	case expr.Exp:
		return z, 0
	case expr.Log:
		return 1 / x, 0
	case expr.Sqrt:
		return 0.5 / z, 0
	case expr.Cbrt:
		return 1 / (3 * z * z), 0
	case expr.Abs:
		return math.Copysign(1, x), 0
	}
	const h = 0x1p-18 // the other functions take pure numbers, and vary on a scale of 1
	return (approximate(op, x+h, 0) - approximate(op, x-h, 0)) / (2 * h), 0
}
