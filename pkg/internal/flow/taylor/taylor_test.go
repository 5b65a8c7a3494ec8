package taylor

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/batch"
	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

// An enclosure is what a leg gives for one box.
type enclosure struct {
	end        interval.Box
	derivative []interval.Box
}

// legs encloses the flow on the boxes of some radius round some points, after a time.
func legs(sides []string, order int, time, radius float64, points [][]float64) []enclosure {
	var formulas []*expr.Node
	for _, side := range sides {
		// The quotients that package field writes cannot be typed.
		formulas = append(formulas, withQuotients(oracle.Parse(side)))
	}
	dim := len(sides)
	program := batch.New(kernel.Available()[0], func(w *batch.Writer) {
		var x []form
		for a := range dim {
			x = append(x, w.Symbol(a, w.Input(), w.B.Const(radius)))
		}
		flow := Flow{Arith: w.Arith, Field: tape.Compile([]string{"x", "y", "z"}[:dim], formulas...), Dim: dim}
		leg := flow.Leg(x, w.Float(time), order)
		for _, y := range slices.Concat(leg.End(), slices.Concat(leg.Derivative()...)) {
			w.OutputBounds(y)
		}
	})
	all := make([]enclosure, len(points))
	program.Run(len(points), func(k int, r *batch.Row) { r.Put(points[k]...) }, func(k int, r *batch.Row) {
		var numbers interval.Box
		for range dim * (dim + 1) {
			numbers = append(numbers, r.Interval())
		}
		rows := slices.Collect(slices.Chunk(numbers, dim))
		all[k] = enclosure{rows[0], rows[1:]}
	})
	return all
}

// withQuotients writes sin(x)/x as the analytic function, if that is the whole formula.
func withQuotients(n *expr.Node) *expr.Node {
	if n.Op == expr.Div && n.X.Op == expr.Sin && n.X.X.String() == n.Y.String() {
		return expr.Unary(expr.Sinc, n.Y)
	}
	return n
}

func near(x float64, bounds interval.Interval, slack float64) bool {
	return bounds.Lo-slack <= x && x <= bounds.Hi+slack
}

// The solution of x' = x² is x/(1 - x·t), with the derivative 1/(1 - x·t)².
func TestEveryOrderHoldsAClosedFormAndHigherOnesAreTighter(t *testing.T) {
	const time = 0.125
	points := [][]float64{{-0.75}, {0.25}, {0.75}}
	before := math.Inf(1)
	for order := 1; order <= MaxOrder; order++ {
		widest := 0.0
		for k, got := range legs([]string{"x^2"}, order, time, 0, points) {
			x := points[k][0]
			if !near(x/(1-x*time), got.end[0], 0) || !near(math.Pow(1-x*time, -2), got.derivative[0][0], 0) {
				t.Fatalf("order %d from %v: %+v", order, x, got)
			}
			widest = max(widest, got.end[0].Width(), got.derivative[0][0].Width())
		}
		if !(widest < max(before/2, 1e-10)) {
			t.Errorf("order %d leaves a width of %v, after %v", order, widest, before)
		}
		before = widest
	}
}

func TestNothingIsProvedPastABlowUpOrWhereSolutionsBranch(t *testing.T) {
	for side, x := range map[string]float64{"x^2": 1.01, "sqrt(abs(x))": 0, "-1/x": 1} {
		for _, order := range []int{1, 4, 10} {
			got := legs([]string{side}, order, 1, 1e-9, [][]float64{{x}})[0]
			if got.end[0].Bounded() || got.derivative[0][0].Bounded() {
				t.Errorf("x' = %s, order %d: %+v", side, order, got)
			}
		}
	}
}

// From x < 0, the solution of x' = 1 + |x| reaches 0 at the time s = log(1 - x), and is then exp(t - s) - 1.
func TestTheDerivativeAcrossAKink(t *testing.T) {
	const time, x = 0.02, -0.01
	got := legs([]string{"1 + abs(x)"}, 6, time, 1e-9, [][]float64{{x}})[0]
	end, slope := math.Exp(time)/(1-x)-1, math.Exp(time)/((1-x)*(1-x))
	if !near(end, got.end[0], 0) || !near(slope, got.derivative[0][0], 0) || got.derivative[0][0].Width() > 3*time {
		t.Errorf("got %+v, want %v and %v", got, end, slope)
	}
}

// A difference quotient within a box is a mean of derivatives, so the enclosure holds it.
func TestRandomFlowsHoldTheirDifferenceQuotients(t *testing.T) {
	const time, radius, slack = 0.04, 1e-4, 1e-9
	rng, proved, tight, tried := rand.New(rand.NewPCG(7, 7)), 0, 0, 0
	for trial := range oracle.Trials(400) {
		dim := 1 + trial%3
		sides, points := make([]string, dim), make([][]float64, 2)
		for a := range sides {
			sides[a] = oracle.Term(rng, []string{"x", "y", "z"}[:dim], 2, trial%4 == 0)
			for k := range points {
				points[k] = append(points[k], 2*rng.Float64()-1)
			}
		}
		if trial%5 == 0 {
			sides[0] = fmt.Sprintf("sin(2 + %[1]s)/(2 + %[1]s)", sides[0])
		}
		flow := oracle.NewFlow(sides...)
		for k, got := range legs(sides, 2+rng.IntN(5), time, radius, points) {
			tried++
			if !slices.Concat(got.derivative...).Bounded() {
				continue
			}
			proved++
			if got.derivative[0][0].Width() < 1e-3 {
				tight++
			}
			end := flow.After(points[k], time)
			for j := range dim {
				for i, slope := range flow.Slope(points[k], time, j, radius) {
					if !near(slope, got.derivative[i][j], slack) || !near(end[i], got.end[i], slack) {
						t.Fatalf("%q from %v: %+v misses %v, or the slope %v at (%d, %d)", sides, points[k], got, end, slope, i, j)
					}
				}
			}
		}
	}
	if 10*proved < 8*tried || 2*tight < proved {
		t.Errorf("of %d legs, %d are proved and %d tight", tried, proved, tight)
	}
}
