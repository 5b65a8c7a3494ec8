package exact

import (
	"math"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

func TestExactZeros(t *testing.T) {
	for formula, want := range map[string]bool{
		"(1 - 3*x)*exp(y)": true, "sin(3*pi*x) + cos(3*pi*x/2)": true, "(y + x)^2 - y^2 - 2*y/3 - 1/9": true,
		"log(3*x)/y": true, "sqrt(12*x) - 2": true, "(1 - 3*x)^0.3": true,
		"x - 0.3333333333333333333": false, "sin(pi*x)": false, "sqrt(x) - x": false, "(1 - 3*x)^y": false,
	} {
		if got := IsZero(At(oracle.Parse(formula), map[string]*expr.Node{"x": oracle.Parse("1/3")})); got != want {
			t.Errorf("%s at 1/3: IsZero is %v", formula, got)
		}
	}
}

func TestSlopesAgreeWithDifferences(t *testing.T) {
	const x, h = 0.375, 0x1p-40
	at := func(f *expr.Node, x float64) oracle.Real {
		return oracle.Eval(f, map[string]oracle.Real{"x": oracle.Of(x)})
	}
	const formulas = `-x u+x u-x u*x x/u u^3 u^-2 u^0.3 x^u 2^u sqrt(u) exp(u) log(u)
		sin(u) cos(u) tan(u) atan(u) sinh(u) cosh(u) tanh(u)`
	for text := range strings.FieldsSeq(formulas) {
		a, f := NewSimplifier([]string{"x"}), oracle.Parse(strings.ReplaceAll(text, "u", "(1+x*x)"))
		want := at(f, x+h).Sub(at(f, x-h)).Float() / (2 * h)
		if got := at(a.Derivative(a.At(f, nil), 0), x).Float(); !(math.Abs(got-want) < 1e-13) {
			t.Errorf("the slope of %s is %v, want %v", f, got, want)
		}
	}
}
