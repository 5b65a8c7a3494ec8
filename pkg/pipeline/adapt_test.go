package pipeline_test

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/output/wording"
	"github.com/morseflow/morseflow/pkg/pipeline"
)

// adapted begins a run with --adapt. A depth or budget of 0 is the default.
func adapted(tb testing.TB, system string, depth, budget int) run {
	tb.Helper()
	return run{tb: tb, bytes: []byte(system)}.then(func(w io.Writer, in []pipeline.Input) error {
		return pipeline.Mkgrid(w, in[0], pipeline.GridOptions{Depth: depth, Adapt: true, Budget: budget})
	})
}

func TestAdaptingLosesNothingPlanted(t *testing.T) {
	steps := []pipeline.EncloseOptions{{}, {Step: "0.05"}, {Tau: paperTau}}
	levels, splits, parted, pairs := 0, 0, 0, 0
	for seed := range uint64(campaign(4, 40)) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			rng := rand.New(rand.NewPCG(seed, 11))
			p, o := plant(rng), steps[rng.IntN(len(steps))]
			if p.discrete {
				o = steps[0]
			}
			r := adapted(t, p.file(rng), 3+rng.IntN(2), campaign(1, 2)).prove(o, 0)
			if r.Adapted() {
				levels, splits = levels+len(r.Tree.Superseded)+len(r.Tree.Levels)-1, splits+len(r.Tree.Splits)
			}
			found, all := p.check(t, r, rng, true)
			parted, pairs = parted+found, pairs+all
		})
	}
	t.Logf("%d of %d pairs are separated", parted, pairs)
	if levels == 0 || 2*parted < pairs {
		t.Errorf("too little was done to show much: %d levels, %d splits, %d of %d pairs parted", levels, splits, parted, pairs)
	}
}

// The cycle has the radius 0.01, a third of a box, and the focus repels at the rate 0.0001.
const weakHopf = `equations = ["g = 0.0001 - x^2 - y^2", "x' = g*x - y", "y' = g*y + x"]
[domain]
x = [-1, 1.1]
y = [-1, 1.2]`

func TestAWeakFocusIsSplitOff(t *testing.T) {
	r := adapted(t, weakHopf, 6, 1).prove(pipeline.EncloseOptions{Step: "1"}, 0)
	r.expect(known{"001", at(0, 0), to(1)}, known{"110", at(0.01, 0), nil})
	if len(r.Tree.Splits) != 1 || len(r.Morse.Holes) != 1 {
		t.Errorf("%d splits and the holes %v, want one of each", len(r.Tree.Splits), r.Morse.Holes)
	}
	if cycle := r.Findings.Sets[r.setAt(0.01, 0)]; !cycle.Counted || len(cycle.Equilibria) != 0 || cycle.Hiding() {
		t.Errorf("the rest is found to be %+v, want no equilibrium in it", cycle)
	}
}

func TestAWeakFocusOnASeamIsSplitOff(t *testing.T) {
	const onSeam = `equations = ["g = 0.0001 - 2 + 2*cos(x) - y^2", "x' = g*sin(x) - y", "y' = g*y + sin(x)"]
periodic = ["x"]
domain = {x = [0, "2*pi"], y = [-2, 2.1]}`
	proved := adapted(t, onSeam, 6, 1).enclose(pipeline.EncloseOptions{Step: "0.5"}).scc().verify(true).conley(0)
	r := proved.result()
	r.expect(known{"001", at(0, 0), to(1)}, known{"110", at(0.01, 0), nil}, known{"010", at(math.Pi, 0), to(1)})
	if focus := r.Findings.Sets[r.setAt(0, 0)]; len(r.Tree.Splits) != 1 || !focus.Exact || len(focus.Equilibria) != 1 {
		t.Errorf("%d splits, and the focus is found to be %+v", len(r.Tree.Splits), focus)
	}
	if cycle := r.Findings.Sets[r.setAt(0.01, 0)]; !cycle.Counted || len(cycle.Equilibria) != 0 {
		t.Errorf("the rest is found to be %+v, want no equilibrium in it", cycle)
	}
	if !bytes.Contains(proved.bytes, []byte("\xa7version\x03")) {
		t.Error("the stream does not have format version 3")
	}
}

func TestWithoutAdaptingAFatSetIsSaidToHideMore(t *testing.T) {
	r := mkgrid(t, weakHopf, 6).prove(pipeline.EncloseOptions{Step: "1"}, 0)
	if hides := wording.Hidden(r.Findings.Sets[r.setAt(0, 0)], true, r.Budget); !strings.Contains(hides, "--adapt") {
		t.Errorf("the set hides %q, want the advice to adapt", hides)
	}
	r = mkgrid(t, strings.Replace(weakHopf, "0.0001", "-0.0001", 1), 6).prove(pipeline.EncloseOptions{Step: "1"}, 0)
	if hides := wording.Hidden(r.Findings.Sets[r.setAt(0, 0)], true, r.Budget); hides != "" {
		t.Errorf("a sink alone is said to hide more: %s", hides)
	}
}

// The stable orbits of the origin come from the foci, and so it must not be split off with them.
func TestTheLorenzButterflyKeepsItsOrigin(t *testing.T) {
	r := adapted(t, example(t, "lorenz"), 5, 1).prove(pipeline.EncloseOptions{Step: "0.1"}, 0)
	const c = 8.48528137423857
	r.expect(known{"1200", at(0, 0, 0), nil}, known{"0010", at(c, c, 27), to(0)}, known{"0010", at(-c, -c, 27), to(0)})
}

func TestAnAttractorInheritsNoEdge(t *testing.T) {
	// The first grid sees the four roots on the left as one set, which flows to the sink at 0.9.
	system := systemFile("flow", "[-1, 1]", "-(x0 + 0.52)*(x0 + 0.51)*(x0 + 0.5)*(x0 + 0.49)*(x0 - 0.9)", "-x1")
	r := adapted(t, system, 5, 0).prove(pipeline.EncloseOptions{}, 0)
	r.expect(known{"100", at(-0.52, 0), nil}, known{"010", at(-0.51, 0), to(0, 2)}, known{"100", at(-0.5, 0), nil},
		known{"010", at(-0.49, 0), to(2, 4)}, known{"100", at(0.9, 0), nil})
	if len(r.Morse.Edges) != 4 {
		t.Errorf("the edges are %v, want only the four real ones", r.Morse.Edges)
	}
}

func TestLogarithmicAxesKeepTheVariables(t *testing.T) {
	// The roots are 1e-6, 1e-3 and 1, for a flow and for a map.
	const rate = "atan(-(log(x + 1e-9) - log(1.001e-6))*(log(x + 1e-9) - log(1.000001e-3))*(log(x + 1e-9) - log(1.000000001))/50)"
	for kind, want := range map[string][2]string{"flow": {"10", "01"}, "map": {"x-1 0", "0 x-1"}} {
		side := "(x + 1e-9)*" + rate
		if kind == "map" {
			side = "x + " + side + "/2"
		}
		system := fmt.Sprintf("kind = %q\nequations = [\"x' = %s\"]\nlogarithmic = {x = 1e-8}\n[domain]\nx = [0, 100]", kind, side)
		mkgrid(t, system, 8).prove(pipeline.EncloseOptions{}, 0).expect(
			known{want[0], at(1e-6), nil}, known{want[1], at(1e-3), to(0, 2)}, known{want[0], at(1), nil})
	}
}

func TestAnAdaptedStreamPassesEachStageAgain(t *testing.T) {
	sets := adapted(t, weakHopf, 5, 1).enclose(pipeline.EncloseOptions{Step: "1"}).scc()
	verified := sets.verify(true)
	sets.env.Threads = 1
	if !bytes.Equal(sets.verify(true).bytes, verified.bytes) {
		t.Error("one thread gives another stream")
	}
	for name, again := range map[string]run{"scc": verified.scc().verify(true), "verify": verified.conley(0).verify(true)} {
		if got, want := again.result().Morse, verified.result().Morse; len(got.Sets) != 2 || !slices.Equal(got.Edges, want.Edges) {
			t.Errorf("after %s again there are %d sets and the edges %v", name, len(got.Sets), got.Edges)
		}
	}
	if plain := verified.verify(false).result(); plain.Adapted() || len(plain.Morse.Sets) != 1 {
		t.Errorf("verify without repair leaves %d sets, want the one of the first grid", len(plain.Morse.Sets))
	}
	if refined := verified.refine().result(); refined.Budget != 1 || refined.Boxes.Len() == 0 {
		t.Errorf("refining leaves %d boxes and the budget %d", refined.Boxes.Len(), refined.Budget)
	}
}

// The epidemic from the saddle falls back to I = 1e-11 or so. Boxes on the face I = 0 are torn apart by e^(37τ).
const epidemic = `equations = ["S' = 0.01*(1 - S) - 40*S*I", "I' = 40*S*I - 2.61*I"]
[domain]
S = [0, 1]
I = [0, 1]`

func TestAnEpidemicGetsALogarithmicAxis(t *testing.T) {
	r := adapted(t, epidemic, 6, 1).enclose(pipeline.EncloseOptions{Step: "0.5"}).result()
	if axes := r.System.Axes; axes[1].Scale == nil {
		t.Fatal("the axis of I is uniform")
	}
	if failed := r.Enclosure.Map.Tally().Failed; failed > 0 {
		t.Errorf("%d boxes failed", failed)
	}
	// The face is invariant, and on it S relaxes to 1.
	for s := 0.05; s < 1; s += 0.1 {
		shape := r.Boxes.Shape()
		from, to := r.near(shape, at(s, 0)).Hi, r.near(shape, at(1-(1-s)*math.Exp(-0.005), 0)).Hi
		image := r.Enclosure.Map.Image(r.Boxes.Index(from))
		if image.Lo[0] > to[0] || image.Hi[0] < to[0] || image.Lo[1] > 0 {
			t.Errorf("the box %v maps to %v, which lacks %v", from, image, to)
		}
	}
	mild := strings.ReplaceAll(epidemic, "0.01*", "1*")
	if adapted(t, mild, 6, 1).result().System.Extended() {
		t.Error("an epidemic that stays endemic gets a logarithmic axis")
	}
}

// Three cycles of the radii² 0.9, 1 and 1.1 lie in one ring of boxes, which has the index of one and no equilibrium.
func TestNestedCyclesInOneRingPart(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes seconds")
	}
	const rate = "atan(-20*(x0^2 + x1^2 - 0.9)*(x0^2 + x1^2 - 1)*(x0^2 + x1^2 - 1.1))"
	system := systemFile("flow", "[-2, 2]", "x0*"+rate+" - x1", "x1*"+rate+" + x0")
	r := adapted(t, system, 7, 4).prove(pipeline.EncloseOptions{Step: "0.1"}, 0)
	if first := len(r.Tree.First().Morse.Sets); first != 2 {
		t.Fatalf("the first grid has %d sets, want the origin and one ring", first)
	}
	r.expect(known{"001", at(0, 0), to(1)}, known{"110", at(math.Sqrt(0.9), 0), nil},
		known{"011", at(1, 0), to(1, 3)}, known{"110", at(math.Sqrt(1.1), 0), nil})
}

// The divisor is 0.1, but that cannot be told on the four boxes of the first grid.
func TestAStreamKeepsTheRootThatWasReplaced(t *testing.T) {
	const blurred = `equations = ["x' = x*(0.04 - x^2)/(sin(x)^2 + cos(x)^2 - 0.9)/10", "y' = -y"]
domain = {x = [-2, 2.1], y = [-2, 2.1]}`
	r := adapted(t, blurred, 1, 1).prove(pipeline.EncloseOptions{Step: "0.5"}, 0)
	r.expect(known{"010", at(0, 0), to(1, 2)}, known{"100", at(-0.2, 0), nil}, known{"100", at(0.2, 0), nil})
	if first := r.Tree.First(); len(r.Tree.Superseded) == 0 || first.Verdict.Verified || first.Map != r.Enclosure.Map {
		t.Errorf("%d roots were replaced, and the first has the verdict %+v", len(r.Tree.Superseded), first.Verdict)
	}
}

// The power of y − 0.1 has no value below the face y = 0.1. With a whole exponent it has.
func TestAWiderDomainIsAdvisedOnlyWhereTheFormulasGoOn(t *testing.T) {
	for rate, widen := range map[string]bool{
		"(y - 0.1)^3.01": false, "(y - 0.1)*sqrt(y - 0.1)^3": false, "(y - 0.1)^3": true,
	} {
		system := `kind = "map"
equations = ["y' = 0.1 + (y - 0.1)/2 - ` + rate + `/9 - 1e-30"]
domain = {y = [0.1, 1]}`
		r := mkgrid(t, system, 5).prove(pipeline.EncloseOptions{}, 0)
		reason, noIndex := r.Verdict.Sets[0].Reason, r.Indices.Sets[0].NoIndex
		if tight := len(r.Survey.Tight) > 0; tight != widen {
			t.Errorf("with %s the tight faces are %v", rate, r.Survey.Tight)
		}
		if !strings.Contains(reason, "y = 0.1") || strings.Contains(reason, "narrow") == widen ||
			strings.Contains(noIndex, "narrow") == widen {
			t.Errorf("with %s the reasons are %q and %q", rate, reason, noIndex)
		}
	}
}
