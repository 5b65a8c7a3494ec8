package covering

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

func flowOf(t *testing.T, text string) *Flow {
	t.Helper()
	sys, err := system.Parse("test.toml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return New(field.Of(sys), kernel.Available()[0], budget.New(0))
}

// polar is the flow r' = r·g, θ' = 1, for a formula g in q = r² - 1.
func polar(t *testing.T, g string) *Flow {
	t.Helper()
	return flowOf(t, fmt.Sprintf(`equations = ["q = x^2 + y^2 - 1", "x' = x*(%s) - y", "y' = y*(%[1]s) + x"]
domain = {x = [-2, 2], y = [-2, 2]}`, g))
}

// ring returns a chain of n links that goes so many times round the unit circle, with patches of some radius.
func ring(n int, laps, radius float64, b Block) *Chain {
	c, h := &Chain{Blocks: []Block{b}}, 2*math.Pi*laps/float64(n)
	for k := range n {
		sin, cos := math.Sincos(h * float64(k))
		l := Link{Time: Affine{Centre: h}}
		l.Time.Slope[0] = radius
		l.Point[0].Centre, l.Point[1].Centre = cos, sin
		for j, axis := range [2][2]float64{{-sin, cos}, {cos, sin}} {
			for a, x := range axis {
				l.Point[a].Slope[j], l.Chart.At[j][a] = x*radius, x/radius
			}
		}
		c.Links = append(c.Links, l)
	}
	return c
}

func prove(f *Flow, c *Chain) *Orbit { return f.Prove(*c) }

func holds(x interval.Interval, value, width float64) bool {
	return x.Lo <= value && value <= x.Hi && x.Hi-x.Lo < width
}

func TestCircle(t *testing.T) {
	const uneven = "-q*(0.2 + x)"
	for g, exponent := range map[string]float64{"-q": -4 * math.Pi, "q/4": math.Pi, uneven: -0.8 * math.Pi} {
		f, c := polar(t, g), ring(400, 1, 1e-6, Block{Expands: exponent > 0})
		if g == uneven { // the patches follow the radial error, which grows for a while
			for k := range c.Links {
				size := math.Exp(-2 * c.Links[k].Point[1].Centre)
				for a := range 2 {
					c.Links[k].Point[a].Slope[1] *= size
					c.Links[k].Chart.At[1][a] /= size
				}
			}
		}
		o := prove(f, c)
		if o == nil || !o.Simple() {
			t.Fatalf("%s: the circle is not proved", g)
		}
		if p, e := o.Period(), o.Multipliers()[0]; !holds(p, 2*math.Pi, 1e-3) || !holds(e, math.Exp(exponent), 0.1*math.Exp(exponent)) {
			t.Errorf("%s: period %v and multiplier %v, want 2π and exp(%v)", g, p, e, exponent)
		}
		below := func(top float64) bool {
			return o.Within(func(b interval.Box) bool { return b[0].Hi+b[1].Hi < top }, 1<<12)
		}
		if !below(math.Sqrt2+1e-3) || below(math.Sqrt2-1e-6) {
			t.Errorf("%s: the greatest x + y is not found to be √2", g)
		}
	}
}

// Whatever its radii and its blocks, no chain may close where there is no cycle.
func TestNoChainWithoutCycle(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for name, g := range map[string]string{
		"slow spiral inwards":  "-1e-9",
		"slow spiral outwards": "1e-9",
		"ghost of a fold":      "q^2 + 1e-10",
		"attracting elsewhere": "0.1 - q",
		"repelling elsewhere":  "q - 0.1",
		"cycle on a pole":      "-q + 0/(x - 0.3)",
	} {
		f := polar(t, g)
		for range 60 {
			c := ring(100, 1, math.Pow(10, -2-9*rng.Float64()), Block{Expands: rng.IntN(2) == 0})
			if rng.IntN(2) == 0 { // a chart that is blind to the radius
				for k := range c.Links {
					c.Links[k].Chart.At[1] = matrix.Vector{}
				}
			}
			if prove(f, c) != nil {
				t.Fatalf("%s: a chain closes", name)
			}
		}
	}
}

func TestBrokenChains(t *testing.T) {
	f, sound := polar(t, "-q"), func() *Chain { return ring(100, 1, 1e-5, Block{}) }
	if prove(f, sound()) == nil {
		t.Fatal("the sound chain does not close")
	}
	for name, spoil := range map[string]func(*Chain){
		"a time too long":     func(c *Chain) { c.Links[7].Time.Centre += 2e-5 },
		"a link too far":      func(c *Chain) { c.Links[0].Point[0].Centre += 2e-5 },
		"no blocks":           func(c *Chain) { c.Blocks = nil },
		"no links":            func(c *Chain) { c.Links = nil },
		"not a number":        func(c *Chain) { c.Links[3].Point[1].Centre = math.NaN() },
		"a blind chart":       func(c *Chain) { c.Links[3].Chart.At[1] = matrix.Vector{} },
		"time runs back":      func(c *Chain) { *c = *ring(100, -1, 1e-5, Block{Expands: true}) },
		"the wrong block":     func(c *Chain) { c.Blocks[0].Expands = true },
		"steps much too long": func(c *Chain) { *c = *ring(4, 1, 1e-5, Block{}) },
	} {
		c := sound()
		if spoil(c); prove(f, c) != nil {
			t.Errorf("a chain with %s closes", name)
		}
	}
}

func TestSeveralLapsAreNotSimple(t *testing.T) {
	f := polar(t, "-q")
	for laps := 2.0; laps <= 5; laps++ {
		o := prove(f, ring(601, laps, 1e-5, Block{}))
		if o == nil || o.Simple() {
			t.Fatalf("%v laps: the orbit is missing, or taken for simple", laps)
		}
		// Under enclosures so wide that they all meet, the laps run into each other.
		for k := range o.steps {
			o.steps[k].place[0], o.steps[k].place[1] = interval.Interval{Lo: -2, Hi: 2}, interval.Interval{Lo: -2, Hi: 2}
		}
		if o.Simple() {
			t.Errorf("%v blurred laps are taken for simple", laps)
		}
	}
}

// On a circle of length 1, the angle increases during all laps.
func TestRotations(t *testing.T) {
	f := flowOf(t, `equations = ["a' = 1"]
periodic = ["a"]
domain = {a = [0, 1]}`)
	for _, c := range []struct {
		links, laps int
		wrap        bool
	}{{40, 1, true}, {40, 1, false}, {41, 2, true}, {41, 2, false}, {2, 2, true}} {
		chain, h := &Chain{Links: make([]Link, c.links)}, float64(c.laps)/float64(c.links)
		turns := func(k int) float64 {
			if !c.wrap && k < c.links {
				return 0
			}
			return float64(k * c.laps / c.links)
		}
		for k := range chain.Links {
			l := &chain.Links[k]
			l.Point[0].Centre, l.Time.Centre, l.Turns[0] = h*float64(k)-turns(k), h, int32(turns(k+1)-turns(k))
			l.Point[0].Slope[0], l.Chart.At[0][0], l.Time.Slope[0] = 1, 1, 1e-9
		}
		if o := prove(f, chain); o == nil || o.Simple() != (c.laps == 1) || !holds(o.Period(), float64(c.laps), 1e-6) {
			t.Errorf("%+v: missing, or wrong in its period or in being simple", c)
		}
		if chain.Links[c.links-1].Turns[0]++; prove(f, chain) != nil {
			t.Errorf("%+v: closes with a turn too many", c)
		}
	}
}

// The solutions of x' = x² are x/(1 - x·t). Near their blow-up the remainder is most of the step.
func TestArcsHoldSolutions(t *testing.T) {
	f, rng, bounded := flowOf(t, "equations = [\"x' = x^2\"]\ndomain = {x = [0, 1]}"), rand.New(rand.NewPCG(3, 4)), 0
	for range 500 {
		x, time := 4*rng.Float64()-2, rng.Float64()
		c := &Chain{Links: make([]Link, 1)}
		c.Links[0].Point[0].Centre = x
		f.follow(c.Links, []span{{0, interval.Interval{Lo: time, Hi: time}}}, func(_ int, a *arc) {
			if !a.place[0].Bounded() {
				return
			}
			if bounded++; x*time >= 1 || !holds(a.place[0], x/(1-x*time), math.Inf(1)) {
				t.Errorf("from %v for %v: got %v", x, time, a.place[0])
			}
		})
	}
	if bounded < 100 {
		t.Errorf("only %d arcs have bounds", bounded)
	}
}

func TestSingularValues(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for range 100 {
		g := [2][2]float64{{rng.NormFloat64(), rng.NormFloat64()}, {rng.NormFloat64(), rng.NormFloat64()}}
		lo, hi := math.Inf(1), 0.0
		for i := range 4000 {
			sin, cos := math.Sincos(math.Pi * float64(i) / 4000)
			length := math.Hypot(g[0][0]*cos+g[0][1]*sin, g[1][0]*cos+g[1][1]*sin)
			lo, hi = min(lo, length), max(hi, length)
		}
		got := SingularValues(matrix.Build(2, func(i, j int) float64 { return g[i][j] }))
		if least, most := got.Lo, got.Hi; least > lo || most < hi || lo-least > 0.01 || most-hi > 0.01 {
			t.Errorf("%v stretches by %v to %v, not %v to %v", g, lo, hi, least, most)
		}
	}
}

// A search keeps the memory of its chain, and may change it after the proof.
func TestAnOrbitKeepsItsOwnChain(t *testing.T) {
	c := ring(100, 1, 1e-5, Block{})
	o := prove(polar(t, "-q"), c)
	for k := range c.Links {
		c.Links[k].Time.Centre, c.Links[k].Point[0].Centre = 1, 5
	}
	if !holds(o.Period(), 2*math.Pi, 1e-2) || !holds(o.Point(0)[0], 1, 1e-3) {
		t.Errorf("the orbit has the period %v, and passes %v", o.Period(), o.Point(0))
	}
}
