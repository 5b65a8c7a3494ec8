package interval

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

// An operation is a method of Arith with the formula in x and y that it must enclose.
type operation struct {
	text    string
	formula *expr.Node
	apply   func(a Arith, x, y Form) Form
}

func ofTwo(text string, f func(a Arith, x, y Form) Form) operation {
	return operation{text, oracle.Parse(text), f}
}

func ofOne(text string, f func(Arith, Form) Form) operation {
	return ofTwo(text, func(a Arith, x, _ Form) Form { return f(a, x) })
}

func ofOp(name string, op expr.Op, f func(Arith, Form) Form) operation {
	o := ofOne("x", f)
	o.text, o.formula = name+"(x)", &expr.Node{Op: op, X: o.formula}
	return o
}

func ofQuotient(name string, op expr.Op) operation {
	return ofOp(name, op, func(a Arith, x Form) Form { return a.Coefficient(quotients[op], x, 0) })
}

func (o operation) exact(x, y oracle.Real) oracle.Real {
	return oracle.Eval(o.formula, map[string]oracle.Real{"x": x, "y": y})
}

var operations = []operation{
	ofTwo("x + y", Arith.Add), ofTwo("x - y", Arith.Sub), ofTwo("x*y", Arith.Mul), ofTwo("x^y", Arith.Pow),
	ofTwo("min(x, y)", Arith.Min), ofTwo("max(x, y)", Arith.Max),
	ofTwo("x*y + x", func(a Arith, x, y Form) Form { return a.MulAdd(x, y, x) }),
	ofTwo("y*x", func(a Arith, x, y Form) Form { return a.Mul(a.Hull(x), y) }),
	ofTwo("abs(x)^y", func(a Arith, x, y Form) Form { return a.Pow(a.Abs(x), y) }),
	ofOne("-x", Arith.Neg), ofOne("abs(x)", Arith.Abs), ofOne("x^2", Arith.Square), ofOne("1/x", Arith.Recip),
	ofOne("sqrt(x)", Arith.Sqrt), ofOne("exp(x)", Arith.Exp), ofOne("log(x)", Arith.Log),
	ofOne("sin(x)", Arith.Sin), ofOne("cos(x)", Arith.Cos), ofOne("tan(x)", Arith.Tan), ofOne("atan(x)", Arith.Atan),
	ofOne("sinh(x)", Arith.Sinh), ofOne("cosh(x)", Arith.Cosh), ofOne("tanh(x)", Arith.Tanh),
	ofOne("1/(1 + exp(-x))", Arith.Logistic),
	ofOne("tanh(x/2)*(exp(x) + 1)", Arith.Expm1), ofOne("asinh(x*((1 + x/2)/(1 + x))) + 0*log(1 + x)", Arith.Log1p),
	ofOp("cbrt", expr.Cbrt, Arith.Cbrt), ofOp("erf", expr.Erf, Arith.Erf), ofOp("asin", expr.Asin, Arith.Asin),
	ofOp("acos", expr.Acos, Arith.Acos), ofOp("asinh", expr.Asinh, Arith.Asinh), ofOp("acosh", expr.Acosh, Arith.Acosh),
	ofOp("atanh", expr.Atanh, Arith.Atanh), ofQuotient("exprel", expr.Exprel), ofQuotient("bernoulli", expr.Bernoulli),
	ofQuotient("sinc", expr.Sinc), ofTwo("atan2(x, y)", Arith.Atan2),
	ofOne("x/3", func(a Arith, x Form) Form { return a.Scale(1.0/3, x) }),
	ofOne("15*x", func(a Arith, x Form) Form { return a.Scale(15, x) }),
	ofOne("x - pi", func(a Arith, x Form) Form { return a.Sub(x, a.Pi()) }),
	ofOne("0.1 + x", func(a Arith, x Form) Form { return a.Add(a.Rational(big.NewRat(1, 10)), x) }),
	ofOne("max(x, 0)", func(a Arith, x Form) Form { return a.Max(x, Form{}) }),
}

func (o operation) evaluate(t *testing.T, symbols int, rows [][]float64, known Interval) [][]instance {
	t.Helper()
	return evaluate(t, symbols, rows, func(a Arith, in []Form) []Form {
		x, y := in[0].Within(known.Lo, known.Hi), in[1]
		return []Form{x, y, o.apply(a, x, y)}
	})
}

// A bounded result must also mean that the operation is defined on all of its arguments.
func TestOperationsEncloseEveryMember(t *testing.T) {
	for k, o := range operations {
		t.Run(o.text, func(t *testing.T) {
			rng, checked := rand.New(rand.NewPCG(uint64(k), 1)), 0
			for _, c := range []struct {
				symbols int
				known   Interval
			}{{0, Entire()}, {1, Entire()}, {2, Entire()}, {MaxSymbols, Entire()}, {0, Interval{0, 3}},
				{1, Interval{0, math.Inf(1)}}, {2, Interval{-2, -0.5}}} {
				rows := randomRows(rng, oracle.Trials(200), 2, c.symbols, randomNumber)
				for _, lane := range o.evaluate(t, c.symbols, rows, c.known) {
					x, y, z := lane[0], lane[1], lane[2]
					if z.bounded() && (!x.bounded() || !y.bounded() && expr.Uses(o.formula, "y")) {
						t.Fatalf("%v and %v give the bounded %v", x, y, z)
					}
					for try := 0; try < 3 && z.bounded(); try++ {
						xi := randomSymbols(rng)
						p, q := x.member(rng, xi), y.member(rng, xi)
						if !p.Defined() {
							continue
						}
						checked++
						if !z.encloses(o.exact(p, q), xi) {
							t.Fatalf("%v and %v give %v, which misses %v at %v, %v", x, y, z, o.exact(p, q).Float(), p.Float(), q.Float())
						}
					}
				}
			}
			if checked < oracle.Trials(400) {
				t.Errorf("only %d members were checked", checked)
			}
		})
	}
}

// The terms cancel, so that the surplus of the total cannot pay for the roundings.
func TestLongestSumEnclosesEveryMember(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 3))
	for _, symbols := range []int{0, MaxSymbols} {
		rows := randomRows(rng, oracle.Trials(200), maxTerms/4, symbols, (*rand.Rand).NormFloat64)
		for _, lane := range evaluate(t, symbols, rows, func(a Arith, x []Form) []Form {
			s := a.Sum()
			for _, term := range x {
				s.AddSquare(term)
				s.AddProduct(term, x[0])
			}
			for _, term := range x {
				s.AddProduct(a.Neg(term), term)
				s.AddProduct(x[0], a.Neg(term))
			}
			s.Scale(1.0 / 3)
			return []Form{s.Form()}
		}) {
			if !lane[0].encloses(oracle.Of(0), randomSymbols(rng)) {
				t.Fatalf("%v misses 0", lane[0])
			}
		}
	}
}

func TestUnionHoldsBoth(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 4))
	for _, lane := range ofTwo("x", Arith.Union).evaluate(t, 2, randomRows(rng, oracle.Trials(2000), 2, 2, randomNumber),
		Entire()) {
		xi := randomSymbols(rng)
		for _, x := range lane[:2] {
			z := lane[2]
			if z.bounded() && !z.encloses(x.member(rng, xi), xi) || !z.bounded() && lane[0].width()+lane[1].width() < 1 {
				t.Fatalf("the union of %v and %v is %v", lane[0], lane[1], z)
			}
		}
	}
}

// On a narrow argument a ball is about as wide as the true range, and a Form leaves only second order in its radius.
func TestOperationsAreTight(t *testing.T) {
	for _, o := range operations {
		f := oracle.Compile(o.formula, []string{"x", "y"})
		for _, c := range []float64{0.4, 1.1, 2.3, 3.9} {
			for _, w := range []float64{0, 1e-6, 1e-3} {
				const y = 1.7
				if math.IsNaN(f([]float64{c, y})) {
					continue
				}
				spread, floor := math.Abs(f([]float64{c + w, y})-f([]float64{c - w, y}))/2, 1e-11*(1+math.Abs(f([]float64{c, y})))
				ball := o.evaluate(t, 0, [][]float64{{c, w, y, 0}}, Entire())[0][2]
				if !(ball.radius < 3*spread+floor) {
					t.Errorf("%s at %v ± %v has radius %g, but needs only %g", o.text, c, w, ball.radius, spread)
				}
				form := o.evaluate(t, 1, [][]float64{{c, 0, w, y, 0, 0}}, Entire())[0][2]
				if !(form.radius < 40*w*w+floor) && o.text != "y*x" { // which takes the hull of x
					t.Errorf("%s at %v + %vξ has radius %g", o.text, c, w, form.radius)
				}
			}
		}
	}
}

func find(text string) operation {
	for _, o := range operations {
		if o.text == text {
			return o
		}
	}
	panic("no operation " + text)
}

func TestDomains(t *testing.T) {
	const none = -1
	for _, c := range []struct {
		text   string
		lo, hi float64
		inSpan bool    // the span of x is [lo, hi]
		y      float64 // give or take 0.1
		width  float64 // the most that the result may have
	}{
		{"1/x", -1, 2, false, 0, none}, {"1/x", 0, 1, true, 0, none}, {"1/x", -1, 0, true, 0, none},
		{"1/x", 1, 1e30, true, 0, 0.6}, {"1/x", -1e30, -1, true, 0, 0.6},
		{"sqrt(x)", -1e-9, 1, false, 0, none}, {"sqrt(x)", 0, 1, false, 0, none}, {"sqrt(x)", 0, 1, true, 0, 0.6},
		{"log(x)", 0, 1, true, 0, none}, {"log(x)", -2, -1, false, 0, none}, {"log(x)", 1e-200, 1, true, 0, 231},
		{"tan(x)", 1.5, 1.6, false, 0, none}, {"tan(x)", -4.8, -4.7, false, 0, none}, {"tan(x)", 0, 7, false, 0, none},
		{"tan(x)", 5, 7, false, 0, 2.13}, {"tan(x)", 1, 4.2, false, 0, none}, {"tan(x)", -1.57, 1.57, false, 0, 1256},
		{"sin(x)", -1e-100, 1e-100, false, 0, 1.01e-100}, {"tan(x)", -1e-100, 1e-100, false, 0, 1.01e-100},
		{"atan(x)", -1e-100, 1e-100, false, 0, 1.01e-100}, {"tanh(x)", -1e-100, 1e-100, false, 0, 1.01e-100},
		{"sinh(x)", -1e-100, 1e-100, false, 0, 1.01e-100}, {"asin(x)", -1e-100, 1e-100, false, 0, 1.01e-100},
		{"asin(x)", -1, 1, true, 0, 1.58}, {"acos(x)", -1, 1, true, 0, 1.58}, {"asin(x)", 0, 1.001, true, 0, none},
		{"acos(x)", -1.001, 0, true, 0, none}, {"acosh(x)", 1, 2, true, 0, 0.66}, {"acosh(x)", 0.999, 2, true, 0, none},
		{"atanh(x)", 0, 1, true, 0, none}, {"cbrt(x)", -8, 8, false, 0, 2.01}, {"asinh(x)", -1e300, 1e300, false, 0, 692},
		{"atan2(x, y)", -1, 1, false, -2, none}, {"atan2(x, y)", 0, 1, true, -2, none},
		{"atan2(x, y)", -1, 1, false, 0, none},
		{"atan2(x, y)", 1, 2, false, 0, 0.11}, {"atan2(x, y)", -1, 1, false, 1.1, 0.9},
		{"bernoulli(x)", 800, 1e300, true, 0, 1e-140}, {"bernoulli(x)", -2000, 2000, false, 0, 1001},
		{"sinc(x)", -1e9, 1e9, false, 0, 1.01},
		{"exp(x)", 0, 710, false, 0, none}, {"exp(x)", -1e300, 0, true, 0, 0.6}, {"cosh(x)", -710, 0, false, 0, none},
		{"x^2", 0, 1e200, false, 0, none}, {"x*y", 1e200, 1e201, false, 1e200, none},
		{"x^y", -1, 1, false, 0.3, none}, {"x^y", 0, 1, true, 0, none}, {"x^y", 0, 1, true, -1, none},
		{"x^y", 0, 1, true, 0.3, 0.6}, {"x^y", 0, 0, true, 0.3, 1e-20}, {"abs(x)^y", -0.01, 0.01, false, 1.1, 0.01},
		{"sin(x)", -1e200, 1e200, false, 0, 1.01}, {"cos(x)", 1e300, 1e300, false, 0, 1.01},
		{"atan(x)", -1e300, 1e300, false, 0, 1.6}, {"tanh(x)", -1e300, 1e300, false, 0, 1.01},
		{"1/(1 + exp(-x))", -1e300, 1e300, false, 0, 0.51}, {"1/(1 + exp(-x))", -101, -100, false, 0, 1e-43},
	} {
		known, centre, radius := Entire(), c.lo/2+c.hi/2, c.hi/2-c.lo/2
		if c.inSpan {
			known = Interval{c.lo, c.hi}
		}
		for symbols, row := range [][]float64{{centre, radius, c.y, 0.1}, {centre, 0, radius, c.y, 0.1, 0}} {
			z := find(c.text).evaluate(t, symbols, [][]float64{row}, known)[0][2]
			if z.bounded() == (c.width == none) || z.bounded() && z.width() > c.width {
				t.Errorf("%+v with %d symbols gives %v", c, symbols, z)
			}
		}
	}
}

func TestBoundsAreStrictAndTaintMarksNoBound(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 5))
	rows := make([][]float64, oracle.Trials(2000))
	for i := range rows {
		x, y := randomNumber(rng), randomNumber(rng)
		rows[i] = []float64{min(x, y), max(x, y)}
	}
	for i, got := range oracle.Run(t, rows, func(b *kernel.Builder, in []value) []value {
		a := Arith{B: b}
		x := a.Between(in[0], in[1])
		lo, hi := a.Bounds(x)
		return []value{lo, hi, a.Taint(b.Const(1), x)}
	}) {
		lo, hi := rows[i][0], rows[i][1]
		size := max(-lo, hi)
		beyond, report := 64*unit*size, fmt.Sprintf("between %v and %v: bounds and taint %v", lo, hi, got)
		if size < 1e308 && (got[2] != 1 || !(got[0] < lo-beyond) || !(got[1] > hi+beyond)) {
			t.Fatal(report)
		}
		if !(size < math.Inf(1)) && !math.IsNaN(got[2]) {
			t.Fatal(report)
		}
	}
}
