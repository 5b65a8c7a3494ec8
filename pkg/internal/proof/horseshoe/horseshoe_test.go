package horseshoe_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/proof/horseshoe"
	"github.com/morseflow/morseflow/pkg/internal/search/strips"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

func mapsOf(t *testing.T, text string, threads int) horseshoe.Maps {
	t.Helper()
	sys, err := system.Parse("test.toml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return horseshoe.NewMaps(field.Of(sys), enclose.Machine{Backend: kernel.Available()[0], Threads: threads})
}

// propose searches the whole domain with so many milliseconds of work.
func propose(t *testing.T, m horseshoe.Maps, work budget.Work) horseshoe.Proposal {
	t.Helper()
	shape, err := grid.NewShape(slices.Repeat([]int{8}, m.Field().Dim()), m.Field().System().Periodic())
	if err != nil {
		t.Fatal(err)
	}
	boxes, err := grid.Full(shape)
	if err != nil {
		t.Fatal(err)
	}
	query := horseshoe.Query{Maps: m, Boxes: boxes, Budget: budget.New(work * budget.Second / 1000)}
	return append(strips.Search(query), horseshoe.Proposal{})[0]
}

func entropyOf(h *claim.Horseshoe) float64 {
	if h == nil {
		return 0
	}
	return h.Entropy
}

func line(formula, domain, more string) string {
	return fmt.Sprintf("kind = \"map\"\nequations = [\"x' = %s\"]\ndomain = {x = %s}\n%s", formula, domain, more)
}

func henon(a, side string) string {
	return fmt.Sprintf(`kind = "map"
equations = ["x' = 1 - a*x^2 + y", "y' = 0.3*x"]
domain = {x = [-%[2]s, %[2]s], y = [-0.5, 0.5]}
parameters = {a = %[1]s}`, a, side)
}

func torus(x, y string) string {
	return fmt.Sprintf(`kind = "map"
equations = ["x' = %s", "y' = %s"]
periodic = ["x", "y"]
domain = {x = [0, 1], y = [0, 1]}`, x, y)
}

func TestBoundsAreCloseBelowKnownEntropies(t *testing.T) {
	golden := math.Log(math.Phi)
	for name, c := range map[string]struct {
		system       string
		truth, share float64
	}{
		"full logistic":      {line("4*x*(1 - x)", "[0, 1]", ""), math.Ln2, 0.99},
		"period three":       {line("3.835*x*(1 - x)", "[0, 1]", ""), golden, 0.99},
		"tent":               {line("1 - 1.5*abs(x)", "[-1, 1.1]", ""), math.Log(1.5), 0.99},
		"tent in two bands":  {line("1 - 1.3*abs(x)", "[-1, 1.1]", ""), math.Log(1.3), 0.95},
		"range of tents":     {line("1 - s*abs(x)", "[-1, 1.1]", "parameters = {s = [1.7, 1.72]}"), math.Log(1.7), 0.9},
		"Chebyshev":          {line("4*x^3 - 3*x", "[-1, 1]", ""), math.Log(3), 0.99},
		"repeller":           {line("5*x*(1 - x)", "[-0.1, 1.1]", ""), math.Ln2, 0.999},
		"circle":             {line("3*x", "[0, 1]", `periodic = ["x"]`), math.Log(3), 0.99},
		"cut to Fibonacci":   {line("5*x*(1 - x)", "[0.15, 1]", ""), golden, 0.999},
		"Smale's horseshoe":  {henon("4", "1.5"), math.Ln2, 0.999},
		"cat":                {torus("2*x + y", "x + y"), 2 * golden, 0.75},
		"period four":        {line("3.5*x*(1 - x)", "[0, 1]", ""), 0, 0},
		"before the cascade": {line("3.5699*x*(1 - x)", "[0, 1]", ""), 0, 0},
		"range into order":   {line("r*x*(1 - x)", "[0, 1]", "parameters = {r = [3.55, 4]}"), 0, 0},
		"chaos outside":      {line("5*x*(1 - x)", "[0.3, 1]", ""), 0, 0},
		"rotation":           {line("x + 0.381966", "[0, 1]", `periodic = ["x"]`), 0, 0},
		"shear":              {torus("x + y", "y + 0.381966"), 0, 0},
		"Hénon in order":     {henon("0.5", "2"), 0, 0},
	} {
		m := mapsOf(t, c.system, 2)
		got := entropyOf(m.Check(propose(t, m, 100), budget.Unlimited()))
		if got > c.truth || got < c.share*c.truth {
			t.Errorf("%s: at least %v, where the entropy is %v", name, got, c.truth)
		}
	}
}

func TestAHorseshoeInThreeVariables(t *testing.T) {
	m := mapsOf(t, `kind = "map"
equations = ["x' = 1 - 4*x^2 + y + z/20", "y' = 0.2*x", "z' = y/2 + z/5"]
domain = {x = [-1.5, 1.5], y = [-0.5, 0.5], z = [-0.5, 0.5]}`, 2)
	if got := entropyOf(m.Check(propose(t, m, 100), budget.Unlimited())); got > math.Ln2 || got < 0.69 {
		t.Errorf("at least %v, where the entropy is log 2", got)
	}
}

func TestThreadsDoNotChangeTheProof(t *testing.T) {
	one, many := mapsOf(t, henon("1.4", "1.5"), 1), mapsOf(t, henon("1.4", "1.5"), 5)
	limit := budget.Second / 40 // which cuts the check short
	first, second := one.Check(propose(t, one, 100), budget.New(limit)), many.Check(propose(t, many, 100), budget.New(limit))
	if first == nil || !reflect.DeepEqual(first, second) {
		t.Errorf("at least %v, and %v", entropyOf(first), entropyOf(second))
	}
}

// pointOf returns a point of a strip, at a place and a fraction of its half-widths.
func pointOf(s claim.Strip, u, fraction float64) (x matrix.Vector) {
	k := 0
	for k+2 < len(s.Knots) && s.Knots[k+1].Centre[s.Axis] < u {
		k++
	}
	from, to := s.Knots[k], s.Knots[k+1]
	t := (u - from.Centre[s.Axis]) / (to.Centre[s.Axis] - from.Centre[s.Axis])
	for a := range x {
		x[a] = (1-t)*(from.Centre[a]+fraction*from.HalfWidth[a]) + t*(to.Centre[a]+fraction*to.HalfWidth[a])
	}
	return x
}

// audit tries so many points of each of about so many slices with a plain map, which also gives the time.
func audit(t *testing.T, h *claim.Horseshoe, edges, points int, f func(matrix.Vector) (matrix.Vector, float64)) {
	t.Helper()
	rng := rand.New(rand.NewPCG(1, 2))
	for k := 0; k < len(h.Edges); k += max(len(h.Edges)/edges, 1) {
		e := h.Edges[k]
		target := h.Strips[e.To]
		lo, hi := target.Knots[0].Centre[target.Axis], target.Knots[len(target.Knots)-1].Centre[target.Axis]
		var ends []float64
		for n := range points {
			u := e.Slice.Lo + e.Slice.Width()*float64(n)/float64(points-1)
			y, time := f(pointOf(h.Strips[e.From], u, float64(2*rng.IntN(2)-1)))
			ends = append(ends, y[target.Axis])
			if time > e.Time {
				t.Fatalf("edge %d takes %v, beyond %v", k, time, e.Time)
			}
			lower, upper := pointOf(target, y[target.Axis], -1), pointOf(target, y[target.Axis], 1)
			for a := range y {
				if lo <= y[target.Axis] && y[target.Axis] <= hi && (y[a] < lower[a]-1e-9 || y[a] > upper[a]+1e-9) {
					t.Fatalf("edge %d takes a point to %v, beside its target", k, y)
				}
			}
		}
		if first, last := ends[0], ends[points-1]; !(min(first, last) < lo && max(first, last) > hi) {
			t.Fatalf("edge %d runs from %v to %v, and its target from %v to %v", k, first, last, lo, hi)
		}
	}
}

// Whatever a search makes up, each edge that is kept is true, and the bound stays below the entropy of the Hénon map.
func TestASearchThatLies(t *testing.T) {
	m := mapsOf(t, henon("1.4", "1.5"), 2)
	honest, rng := propose(t, m, 60), rand.New(rand.NewPCG(3, 4))
	each := func(change func(*horseshoe.Covering)) func(*horseshoe.Proposal) {
		return func(p *horseshoe.Proposal) {
			for k := range p.Edges {
				if rng.IntN(8) == 0 {
					change(&p.Edges[k])
				}
			}
		}
	}
	knots := func(change func(*horseshoe.Knot)) func(*horseshoe.Proposal) {
		return func(p *horseshoe.Proposal) {
			for k, s := range p.Strips {
				if rng.IntN(8) == 0 {
					p.Strips[k].Knots = slices.Clone(s.Knots)
					change(&p.Strips[k].Knots[rng.IntN(len(s.Knots))])
				}
			}
		}
	}
	for name, lie := range map[string]func(*horseshoe.Proposal){
		"none":            func(*horseshoe.Proposal) {},
		"each edge twice": func(p *horseshoe.Proposal) { p.Edges = append(p.Edges, p.Edges...) },
		"twin targets": func(p *horseshoe.Proposal) {
			for _, e := range honest.Edges {
				for _, shift := range [][2]int{{0, 1}, {1, 0}, {1, 1}} {
					twin := e
					twin.From, twin.To = e.From+shift[0]*len(honest.Strips), e.To+shift[1]*len(honest.Strips)
					p.Edges = append(p.Edges, twin)
				}
			}
			p.Strips = append(p.Strips, p.Strips...)
		},
		"wrong targets":   each(func(e *horseshoe.Covering) { e.To = rng.IntN(len(honest.Strips)) }),
		"no such target":  each(func(e *horseshoe.Covering) { e.To = -1 }),
		"short slices":    each(func(e *horseshoe.Covering) { e.Slice.Hi -= e.Slice.Width() / 50 }),
		"long slices":     each(func(e *horseshoe.Covering) { e.Slice = e.Slice.Add(interval.Ball(0.1)) }),
		"no numbers":      each(func(e *horseshoe.Covering) { e.Slice.Lo = math.NaN() }),
		"no time":         each(func(e *horseshoe.Covering) { e.Time = 1e-9 }),
		"turns":           each(func(e *horseshoe.Covering) { e.Turns[0] = 1 }),
		"a pinch":         knots(func(k *horseshoe.Knot) { k.HalfWidth = matrix.Vector{} }),
		"a bulge":         knots(func(k *horseshoe.Knot) { k.HalfWidth = matrix.Vector{0.1, 0.1} }),
		"a negative side": knots(func(k *horseshoe.Knot) { k.HalfWidth = matrix.Vector{-1, -1} }),
		"a stray knot":    knots(func(k *horseshoe.Knot) { k.Centre[rng.IntN(2)] += 0.01 }),
		"an endless knot": knots(func(k *horseshoe.Knot) { k.Centre[rng.IntN(2)] = math.Inf(1) }),
	} {
		t.Run(name, func(t *testing.T) {
			p := horseshoe.Proposal{View: honest.View, Strips: slices.Clone(honest.Strips), Edges: slices.Clone(honest.Edges)}
			rng = rand.New(rand.NewPCG(3, 4))
			lie(&p)
			h := m.Check(p, budget.Unlimited())
			if h == nil || h.Entropy > 0.465 {
				t.Fatalf("at least %v", entropyOf(h))
			}
			audit(t, h, len(h.Edges), 200, func(x matrix.Vector) (matrix.Vector, float64) {
				return matrix.Vector{1 - 1.4*x[0]*x[0] + x[1], 0.3 * x[0]}, 1
			})
		})
	}
}

// x ↦ 3x has no chaos on a line. Each proposal here would have two loops, if one check were missing.
func TestWhatMustNotCount(t *testing.T) {
	strip := func(lo, hi float64) []horseshoe.Strip {
		return []horseshoe.Strip{{Knots: []horseshoe.Knot{{Centre: matrix.Vector{lo}}, {Centre: matrix.Vector{hi}}}}}
	}
	loops := func(a, b, c, d float64) []horseshoe.Covering {
		return []horseshoe.Covering{{Slice: interval.Interval{Lo: a, Hi: b}}, {Slice: interval.Interval{Lo: c, Hi: d}}}
	}
	for name, c := range map[string]struct {
		system string
		strips []horseshoe.Strip
		edges  []horseshoe.Covering
	}{
		"overlapping slices": {line("3*x", "[-4, 4]", ""), strip(-1, 1), loops(-0.5, 0.4, -0.4, 0.5)},
		"a pole":             {line("3*x - 6 + 1/x", "[-4, 4]", ""), strip(-1, 3), loops(-0.1, 0.1, 0.105, 0.5)},
		"outside the domain": {line("5*x*(1 - x)", "[0.3, 1]", ""), strip(-0.01, 1.01), loops(-0.005, 0.4, 0.6, 1.005)},
		"round the circle": {line("2*x", "[0, 1]", `periodic = ["x"]`), strip(-0.1, 3.1), []horseshoe.Covering{
			{Slice: interval.Interval{Lo: -0.06, Hi: 1.56}}, {Slice: interval.Interval{Lo: 1.94, Hi: 3.06}, Turns: [6]int32{4}},
		}},
	} {
		p := horseshoe.Proposal{View: horseshoe.View{Extent: matrix.Vector{1}}, Strips: c.strips, Edges: c.edges}
		if h := mapsOf(t, c.system, 1).Check(p, budget.Unlimited()); h != nil {
			t.Errorf("%s: at least %v", name, h.Entropy)
		}
	}
	p := horseshoe.Proposal{View: horseshoe.View{Extent: matrix.Vector{1}}, Strips: strip(-0.01, 1.01)}
	p.Edges = loops(-0.005, 0.4, 0.6, 1.005)
	if got := entropyOf(mapsOf(t, line("5*x*(1 - x)", "[-1, 2]", ""), 1).Check(p, budget.Unlimited())); math.Abs(got-math.Ln2) > 1e-6 {
		t.Errorf("in a larger domain the bound is %v", got)
	}
}

func rossler(top string) string {
	return fmt.Sprintf(`equations = ["x' = -y - z", "y' = x + 0.2*y", "z' = 0.2 + z*(x - 5.7)"]
domain = {x = [-12, 15], y = [-14, 11], z = [-1, %s]}`, top)
}

func TestTheReturnsOfAFlow(t *testing.T) {
	m := mapsOf(t, rossler("30"), 2)
	p := propose(t, m, 300)
	h := m.Check(p, budget.Unlimited())
	if h == nil || h.Entropy < 0.06 || h.Entropy > 0.09 {
		t.Fatalf("at least %v", entropyOf(h))
	}
	flow, s := oracle.NewFlow("-y - z", "x + 0.2*y", "0.2 + z*(x - 5.7)"), h.Section
	audit(t, h, 4, 3, func(start matrix.Vector) (y matrix.Vector, time float64) {
		x, passed := start[:3], func(x []float64) bool { return (x[s.Axis] >= s.Level) == s.Rising }
		for step := 0.125; step > 1e-11; {
			next := flow.After(x, step)
			if !passed(x) && passed(next) && time > 0 {
				step /= 2
				continue
			}
			x, time = next, time+step
		}
		copy(y[:], x)
		return y, time
	})
	// The strips lie low, but their orbits rise through the top of this domain, and the few that do not are in order.
	if low := mapsOf(t, rossler("3"), 2).Check(p, budget.Unlimited()); low != nil {
		t.Errorf("at least %v for orbits that leave", low.Entropy)
	}
}

// The same equation as a forced system, and as a flow on a cylinder, must both have a bound below the true entropy of
// about 1.5 a period.
func TestAForcedOscillatorBothWays(t *testing.T) {
	for text, period := range map[string]float64{
		`equations = ["x' = y", "y' = x - x^3 - y/4 + 0.3*cos(t)"]
domain = {x = [-2, 2], y = [-2, 2]}`: 1,
		`equations = ["x' = y", "y' = x - x^3 - y/4 + 0.3*cos(a)", "a' = 1"]
periodic = ["a"]
domain = {x = [-2, 2], y = [-2, 2], a = [0, "2*pi"]}`: 2 * math.Pi,
	} {
		m := mapsOf(t, text, 2)
		if got := entropyOf(m.Check(propose(t, m, 800), budget.Unlimited())) * period; got < 0.3 || got > 1.5 {
			t.Errorf("%s\nat least %v a period", text, got)
		}
	}
}
