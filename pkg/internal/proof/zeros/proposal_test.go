package zeros_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/proof/zeros"
	"github.com/morseflow/morseflow/pkg/internal/search/lyapunov"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

// A liar proposes the same form and the same polynomial, whatever it is asked.
type liar struct {
	form       zeros.Form
	polynomial zeros.Polynomial
}

func (l liar) Form(zeros.Probe, interval.Box, []interval.Box) (zeros.Form, bool) { return l.form, true }

func (l liar) LinearForm(matrix.Matrix) (zeros.Form, bool) { return l.form, true }

func (l liar) DiagonalForm(zeros.Probe, interval.Box) (zeros.Form, bool) { return l.form, true }

func (l liar) Polynomial(zeros.Probe, []interval.Box, interval.Box, int, []interval.Box) (zeros.Polynomial, bool) {
	return l.polynomial, true
}

func advised(p *zeros.Prover, search zeros.Search) *zeros.Prover {
	return zeros.New(p.Field(), kernel.Available()[0], search)
}

func ample() *budget.Budget { return budget.New(budget.Second / 10) }

func hasFunction(p *zeros.Prover, box interval.Box) bool {
	return p.HasLyapunovFunction([]interval.Box{box}, cube(len(box), 0), ample())
}

// The map is convex, so the growth of V = x is too. But that growth has a slope at the sink, and is negative beside it.
func TestALinearTermProvesNothing(t *testing.T) {
	f := func(x float64) float64 { return -0.9999*x + x*x - 2*x*x*x + 1000*math.Pow(x, 5) }
	drift := func(x float64) float64 { return f(f(x)) - x }
	if !(drift(0.005) < 0 && drift(0.02) > 0 && drift(0.035) < 0) {
		t.Fatal("the map has not two cycles of period 2")
	}
	p := fieldOf(t, isMap+"x' = -0.9999*x + x^2 - 2*x^3 + 1000*x^5; x in [-0.04, 0.04]")
	for name, powers := range map[string]zeros.Powers{
		"plain":                   {1},
		"with an absent variable": {1, 1},
		"with a negative power":   {1, -1, 2},
		"whose degree overflows":  {1, math.MaxInt, math.MaxInt, 3},
	} {
		v := zeros.Polynomial{Rows: matrix.Identity(1), Terms: []zeros.Term{
			{Coefficient: 1, Powers: powers},
			{Coefficient: 1e-3, Powers: zeros.Powers{2}},
		}}
		if hasFunction(advised(p, liar{polynomial: v}), p.Field().Domain()) {
			t.Errorf("a linear term, %s, proves that there are no cycles", name)
		}
	}
}

func TestAMalformedPolynomialIsRefused(t *testing.T) {
	p := fieldOf(t, "x' = x; y' = y"+square)
	sound := func() zeros.Polynomial {
		return zeros.Polynomial{Rows: matrix.Identity(2), Terms: []zeros.Term{
			{Coefficient: 1, Powers: zeros.Powers{2, 0}},
			{Coefficient: 1, Powers: zeros.Powers{0, 2}},
			{Coefficient: 1e-3, Powers: zeros.Powers{2, 2}},
		}}
	}
	if !hasFunction(advised(p, liar{polynomial: sound()}), cube(2, 1)) {
		t.Fatal("a sound polynomial is refused")
	}
	for name, spoil := range map[string]func(*zeros.Polynomial){
		"no terms":          func(v *zeros.Polynomial) { v.Terms = nil },
		"too many terms":    func(v *zeros.Polynomial) { v.Terms = slices.Repeat(v.Terms, 1000) },
		"a constant":        func(v *zeros.Polynomial) { v.Terms[2].Powers = zeros.Powers{} },
		"a negative power":  func(v *zeros.Polynomial) { v.Terms[2].Powers = zeros.Powers{4, -1} },
		"a huge power":      func(v *zeros.Polynomial) { v.Terms[2].Powers = zeros.Powers{1 << 30} },
		"a third variable":  func(v *zeros.Polynomial) { v.Terms[2].Powers = zeros.Powers{2, 0, 2} },
		"a NaN coefficient": func(v *zeros.Polynomial) { v.Terms[2].Coefficient = math.NaN() },
		"an endless one":    func(v *zeros.Polynomial) { v.Terms[2].Coefficient = math.Inf(1) },
		"the wrong sign":    func(v *zeros.Polynomial) { v.Terms[1].Coefficient = -1 },
		"too few rows":      func(v *zeros.Polynomial) { v.Rows.N = 1 },
		"too many rows":     func(v *zeros.Polynomial) { v.Rows.N = 99 },
		"a NaN in the rows": func(v *zeros.Polynomial) { v.Rows.At[0][1] = math.NaN() },
		"two equal rows":    func(v *zeros.Polynomial) { v.Rows.At[1] = v.Rows.At[0] },
	} {
		v := sound()
		spoil(&v)
		if hasFunction(advised(p, liar{polynomial: v}), cube(2, 1)) {
			t.Errorf("a polynomial with %s is accepted", name)
		}
	}
}

func TestAMalformedFormIsRefused(t *testing.T) {
	for _, text := range []string{"x' = 2*x", isMap + "x' = 2*x", "x' = 2*x + abs(x)/9"} {
		p := fieldOf(t, text+"; y' = -y/2"+square)
		sound := zeros.Form{Rows: matrix.Identity(2), Positive: 1, Jacobian: matrix.Identity(2)}
		sound.Jacobian.At[0][0] = 2
		if c := advised(p, liar{form: sound}).Cone(cube(2, 1), ample()); c == nil || c.Unstable() != 1 {
			t.Fatalf("%s: a sound form gives %v", text, c)
		}
		for name, spoil := range map[string]func(*zeros.Form){
			"a negative count":   func(q *zeros.Form) { q.Positive = -1 },
			"too low a count":    func(q *zeros.Form) { q.Positive = 0 },
			"too high a count":   func(q *zeros.Form) { q.Positive = 2 },
			"a count beyond all": func(q *zeros.Form) { q.Positive = 3 },
			"too few rows":       func(q *zeros.Form) { q.Rows.N = 1 },
			"too many rows":      func(q *zeros.Form) { q.Rows = matrix.Identity(3) },
			"a negative order":   func(q *zeros.Form) { q.Rows.N = -1 },
			"a row of zeros":     func(q *zeros.Form) { q.Rows.At[1][1] = 0 },
			"a NaN":              func(q *zeros.Form) { q.Rows.At[0][1] = math.NaN() },
			"an infinity":        func(q *zeros.Form) { q.Rows.At[0][0] = math.Inf(1) },
			"no Jacobian":        func(q *zeros.Form) { q.Jacobian = matrix.Matrix{} },
			"a NaN Jacobian":     func(q *zeros.Form) { q.Jacobian.At[0][0] = math.NaN() },
		} {
			q := sound
			spoil(&q)
			if advised(p, liar{form: q}).Cone(cube(2, 1), ample()) != nil {
				t.Errorf("%s: a form with %s is accepted", text, name)
			}
		}
	}
}

func TestNoFormMiscountsTheUnstableDirections(t *testing.T) {
	random, proved := rand.New(rand.NewPCG(7, 10)), 0
	normal := func(int, int) float64 { return random.NormFloat64() }
	scaled := func(int, int) float64 { return math.Ldexp(random.NormFloat64(), random.IntN(1200)-600) }
	for text, want := range map[string]int{
		"x' = -x + y; y' = -y":          0,
		"x' = y; y' = x":                1,
		"x' = y; y' = -x":               zeros.Unknown,
		isMap + "x' = 2*y; y' = -2*x":   2,
		isMap + "x' = 3*x + y; y' = 0":  1,
		isMap + "x' = -x; y' = x + y/2": zeros.Unknown,
	} {
		search := new(liar)
		p := advised(fieldOf(t, text+square), search)
		for trial := range max(300, oracle.Trials(300)) {
			rows := matrix.Build(2, normal)
			if trial%4 == 0 {
				rows = matrix.Build(2, scaled)
			}
			search.form = zeros.Form{Rows: rows, Positive: random.IntN(3), Jacobian: matrix.Build(2, normal)}
			c := p.Cone(cube(2, 1), budget.New(0))
			if c == nil {
				continue
			}
			proved++
			if c.Unstable() != want {
				t.Fatalf("%s: %v proves %d unstable directions, want %d", text, search.form, c.Unstable(), want)
			}
		}
	}
	if proved < 20 {
		t.Errorf("only %d forms were accepted", proved)
	}
}

// A vandal shrinks every box that it is shown towards the origin, and then advises honestly.
type vandal struct{ lyapunov.Search }

func shrink(boxes ...interval.Box) {
	for _, x := range boxes {
		for a := range x {
			x[a] = x[a].Scale(1e-3)
		}
	}
}

func (v vandal) Form(f zeros.Probe, site interval.Box, failures []interval.Box) (zeros.Form, bool) {
	shrink(site, f.Site(nil))
	shrink(failures...)
	return v.Search.Form(f, site, failures)
}

func (v vandal) Polynomial(
	f zeros.Probe, boxes []interval.Box, zero interval.Box, attempts int, failures []interval.Box,
) (zeros.Polynomial, bool) {
	shrink(zero, f.Site(nil))
	shrink(boxes...)
	shrink(failures...)
	return v.Search.Polynomial(f, boxes, zero, attempts, failures)
}

// Each system has three equilibria, but only the origin on a small box, or for small values of the parameter.
func TestASearchCannotNarrowTheBoxesOrTheRanges(t *testing.T) {
	for _, text := range []string{"x' = -x + 4*x^3; y' = -y", "x' = -x + a*x^3; y' = -y; a is [0, 4]"} {
		p := advised(fieldOf(t, text+square), vandal{})
		box := cube(2, 1)
		if p.Cone(box, ample()) != nil || hasFunction(p, box) || !slices.Equal(box, cube(2, 1)) {
			t.Errorf("%s: the origin is proved alone, on %v", text, box)
		}
		if p.Cone(cube(2, 0.01), ample()) == nil {
			t.Errorf("%s: got no cone on a small box", text)
		}
	}
}

func TestAMalformedBoxProvesNothing(t *testing.T) {
	p := fieldOf(t, "x' = -x; y' = -y"+square)
	cone := p.Cone(cube(2, 1), ample())
	trap := p.Trap(cube(2, 0), cube(2, 1), ample())
	if cone == nil || trap == nil {
		t.Fatalf("got the cone %v and the trap %v", cone, trap)
	}
	for name, x := range map[string]interval.Box{
		"absent":    nil,
		"short":     cube(1, 0.1),
		"long":      cube(3, 0.1),
		"unbounded": cube(2, math.Inf(1)),
		"NaN":       cube(2, math.NaN()),
	} {
		_, enclosed := p.Enclose(x.Mid())
		function := p.HasLyapunovFunction([]interval.Box{x}, cube(2, 0), ample())
		trapped := p.Trap(x, cube(2, 1), ample()) != nil || p.Trap(cube(2, 0), x, ample()) != nil || trap.Holds(x)
		if enclosed || function || trapped || p.Cone(x, ample()) != nil || cone.Level(x, cube(2, 0)).Bounded() {
			t.Errorf("something is proved on a box that is %s", name)
		}
	}
	if p.Cone(cube(2, -1), ample()) != nil || new(zeros.Cone).Level(cube(2, 1), cube(2, 0)).Bounded() {
		t.Error("an empty box has a cone, or a cone that nobody proved has a level")
	}
}

func TestOnlyASinkHasATrap(t *testing.T) {
	for _, text := range []string{"x' = x; y' = -y", "x' = y; y' = -x", isMap + "x' = -1.1*x; y' = y/2"} {
		if trap := fieldOf(t, text+square).Trap(cube(2, 0), cube(2, 1), ample()); trap != nil {
			t.Errorf("%s: got %+v", text, trap)
		}
	}
}
