package tape

import (
	"math"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
)

func TestFloatJacobianAgreesWithDifferences(t *testing.T) {
	for _, text := range []string{
		"x*y - a/x", "-x^y + y^3 + sqrt(x)", "exp(a*x)*log(y)", "sin(x*y) + tanh(y)", "atan2(x, y) + cbrt(x)",
		"max(x, y) - 2*min(x, y) + abs(x - y)", "1/(1 + exp(x - y))",
	} {
		formula, err := expr.Parse(text)
		if err != nil {
			t.Fatal(err)
		}
		compiled := Compile([]string{"x", "y", "a"}, formula, formula)
		at := func(x, y float64) float64 {
			var v [2]float64
			compiled.Float()([]float64{x, y, 3}, v[:])
			return v[0]
		}
		const x, y, h = 0.7, 1.9, 1e-6
		value, jacobian := compiled.FloatJacobian(2)([]float64{x, y, 3})
		for j, want := range []float64{(at(x+h, y) - at(x-h, y)) / (2 * h), (at(x, y+h) - at(x, y-h)) / (2 * h)} {
			if got := jacobian.At[1][j]; !(math.Abs(got-want) < 1e-7) || value[1] != at(x, y) {
				t.Errorf("%s has the value %g and the derivative %g by input %d, not %g", text, value[1], got, j, want)
			}
		}
	}
}
