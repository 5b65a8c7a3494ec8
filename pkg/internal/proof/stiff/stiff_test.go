package stiff

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

// prove is Prove for the flow r′ = r·g, θ′ = 1, where g is a formula in q = r² - 1.
func prove(t *testing.T, g string, guess Guess) *Orbit {
	t.Helper()
	g = strings.ReplaceAll(g, "q", "(x^2 + y^2 - 1)")
	file := oracle.File("x' = x*("+g+") - y", "y' = y*("+g+") + x", "x in [-2, 2]", "y in [-2, 2]")
	sys, err := system.Parse("test.toml", file)
	if err != nil {
		t.Fatal(err)
	}
	return Prove(field.Of(sys), kernel.Available()[0], guess, budget.Unlimited())
}

// circle returns Hermite's cubics for some laps of the unit circle, with a radial variation that decays at a rate.
func circle(laps int, rate float64) Guess {
	const steps = 2048
	h, g := 2*math.Pi/steps, Guess{Axis: 1}
	for k := range laps*steps + 2 {
		node := Node{Time: h}
		for _, decay := range []float64{0, rate} {
			at := func(t float64) (x, v matrix.Vector) {
				size := math.Exp(-decay * t)
				x = matrix.Vector{size * math.Cos(t), size * math.Sin(t)}
				return x, matrix.Vector{-x[1] - decay*x[0], x[0] - decay*x[1]}
			}
			from, leaving := at(float64(k) * h)
			to, arriving := at(float64(k+1) * h)
			c := Cubic{Start: from}
			for a := range from {
				c.A[a] = h*leaving[a] - (to[a] - from[a])
				c.B[a] = to[a] - from[a] - h*arriving[a] - c.A[a]
			}
			node.Curves = append(node.Curves, c)
		}
		g.Nodes = append(g.Nodes, node)
	}
	return g
}

// holdsTheCircle reports whether an orbit is the unit circle, with the multiplier that g = -q/8 gives it.
func holdsTheCircle(o *Orbit) bool {
	return interval.Point(2*math.Pi).Within(o.Period) && interval.At([]float64{1, 0}).Within(o.Through) &&
		interval.Point(math.Exp(-math.Pi/2)).Within(o.Multipliers[0])
}

func TestTheCircleIsProved(t *testing.T) {
	o := prove(t, "-q/8", circle(1, 0.25))
	if o == nil {
		t.Fatal("nothing is proved")
	}
	if !holdsTheCircle(o) || o.Period.Width() > 1e-3 || o.Multipliers[0].Width() > 0.05 {
		t.Errorf("period %v, through %v, multipliers %v", o.Period, o.Through, o.Multipliers)
	}
}

func TestAFalseGuessProvesNothing(t *testing.T) {
	short := circle(1, 0.25)
	short.Nodes = short.Nodes[:1026]
	for name, o := range map[string]*Orbit{
		"two laps":           prove(t, "-q/8", circle(2, 0.25)),
		"half a lap":         prove(t, "-q/8", short),
		"a slow spiral":      prove(t, "-1e-11", circle(1, 0)),
		"a ghost of a cycle": prove(t, "-q^2 - 1e-12", circle(1, 0)),
		"a false variation":  prove(t, "-1e-11", circle(1, 0.25)),
		"no nodes":           prove(t, "-q/8", Guess{}),
		"no curves":          prove(t, "-q/8", Guess{Nodes: make([]Node, 8)}),
	} {
		if o != nil {
			t.Errorf("%s: the period %v is proved", name, o.Period)
		}
	}
}

func TestASpoiltGuessProvesOnlyTheTruth(t *testing.T) {
	rng, proved := rand.New(rand.NewPCG(1, 2)), 0
	for range 40 {
		g, size := circle(1, 0.25), math.Pow(10, -2-6*rng.Float64())
		node := &g.Nodes[rng.IntN(len(g.Nodes))]
		c := &node.Curves[rng.IntN(2)]
		*[]*float64{&node.Time, &c.Start[0], &c.A[1], &c.B[0]}[rng.IntN(4)] += size
		if o := prove(t, "-q/8", g); o != nil {
			proved++
			if !holdsTheCircle(o) {
				t.Errorf("period %v, through %v, multipliers %v", o.Period, o.Through, o.Multipliers)
			}
		}
	}
	if proved < 5 {
		t.Errorf("only %d are proved", proved)
	}
}

func TestLinearGrowthBoundsTheSolution(t *testing.T) {
	for _, m := range []float64{-1e9, -30, -1.5, -0.5, -1e-3, 1e-3, 0.9, 4} {
		for _, g := range []float64{0, 0.1, 1e3, 1e12} {
			exact := 1 + math.Expm1(m)/m*(m+g)
			if got := linearGrowth(1, m, g, 1); got < exact || m < 0 && got > 1.3*exact+0.3 {
				t.Errorf("for m = %v and g = %v the bound is %v, and the solution %v", m, g, got, exact)
			}
		}
	}
}
