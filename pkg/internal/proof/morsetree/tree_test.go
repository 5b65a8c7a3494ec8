package morsetree_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/coords"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/proof/conley"
	"github.com/morseflow/morseflow/pkg/internal/proof/morse"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
	"github.com/morseflow/morseflow/pkg/internal/proof/verify"
	"github.com/morseflow/morseflow/pkg/internal/search/lyapunov"
)

var machine = enclose.Machine{Backend: kernel.Available()[0], Threads: 2}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func ample() *budget.Budget { return budget.New(100 * budget.Second) }

const square = "domain = {x = [-2, 2.1], y = [-2, 2.1]}"

// plant returns the tree of a flow on a square, verified on a grid of 16 × 16.
func plant(x, y string) *morsetree.Tree { return plantWith("0.5", square, x, y) }

func plantWith(step, domain, x, y string) *morsetree.Tree {
	sys := must(system.Parse("test", fmt.Appendf(nil, "equations = [\"x' = %s\", \"y' = %s\"]\n%s", x, y, domain)))
	shape := must(grid.NewShape([]int{16, 16}, sys.Periodic()))
	e := enclose.New(field.Of(sys), shape, must(sys.ParseStep(step)), machine)
	m := e.Map(must(grid.Full(shape)), enclose.WithEscapes)
	checker := verify.Checker{Map: m, Encloser: e, Rigorous: true}
	d, v := checker.Repair(morse.Decompose(m, func(int) {}), verify.Advice{}, budget.New(budget.Second/10))
	return morsetree.New(sys, morsetree.Level{Step: step, Map: m, Morse: d, Verdict: v})
}

// leaves are those that a search begins with.
type leaves struct {
	all []*morsetree.Leaf
	sys *system.System
}

func refine(tree *morsetree.Tree, search func(leaves)) *morsetree.Tree {
	tree.Refine(machine, lyapunov.Search{}, func(all []*morsetree.Leaf) { search(leaves{all, tree.System}) })
	return tree
}

// at returns the leaf that holds a point of the x-axis.
func (l leaves) at(x float64) *morsetree.Leaf {
	return l.all[slices.IndexFunc(l.all, func(leaf *morsetree.Leaf) bool {
		return leaf.Boxes().Meets(coords.New(l.sys, leaf.Boxes().Shape()).Touching(interval.Box{{Lo: x, Hi: x}, {}}))
	})]
}

// split tries to split off a point of the x-axis.
func (l leaves) split(x float64, repels bool, step string) bool {
	leaf := l.at(x)
	return leaf.Split(leaf.Separate([]float64{x, 0}, repels, step, ample()))
}

// try returns the trial of a leaf with so many cells on the first axis.
func try(leaf *morsetree.Leaf, cells int32, step string) *morsetree.Trial {
	shape := leaf.Boxes().Shape()
	shape.Cells[0] = cells
	trial, _ := leaf.Try(shape, step, ample(), enclose.AnyFailures)
	return trial
}

func indices(tree *morsetree.Tree) *conley.Report {
	return must(tree.Index(morsetree.IndexOptions{Rigorous: true, Machine: machine}))
}

// outcome spells the indices of the final sets and their graph.
func outcome(tree *morsetree.Tree) (text string) {
	for _, r := range indices(tree).Sets {
		if r.Index == nil {
			text += "none "
		} else {
			text += fmt.Sprint(r.Index.Betti, " ")
		}
	}
	return text + fmt.Sprint(tree.Edges)
}

func TestSplits(t *testing.T) {
	const r2 = "(x^2 + y^2)"
	radial := func(rate string) [2]string { return [2]string{"x*" + rate + " - y", "y*" + rate + " + x"} }
	well := [2]string{"x*(0.01 - x^2)", "-y"}
	type split struct {
		x      float64
		repels bool
	}
	for name, c := range map[string]struct {
		field  [2]string
		splits []split
		want   string // or empty, if the last split must be refused
	}{
		"a source in a cycle":        {radial("(0.01 - " + r2 + ")"), []split{{0, true}}, "[1 1 0] [0 0 1] [{1 0}]"},
		"a sink in a cycle":          {radial("atan(" + r2 + " - 0.01)"), []split{{0, false}}, "[1 0 0] [0 1 1] [{1 0}]"},
		"a sink in two cycles":       {radial("atan(-(" + r2 + " - 0.01)*(" + r2 + " - 0.02)*9)"), []split{{0, false}}, "[1 0 0] [0 0 0] [{1 0}]"},
		"two sinks":                  {well, []split{{-0.1, false}, {0.1, false}}, "[1 0 0] [1 0 0] [0 1 0] [{2 0} {2 1}]"},
		"a saddle between two sinks": {well, []split{{0, true}}, "[2 0 0] [0 1 0] [{1 0}]"},
		"a source is no attractor":   {radial("(0.01 - " + r2 + ")"), []split{{0, false}}, ""},
		"a sink is no repeller":      {radial("atan(" + r2 + " - 0.01)"), []split{{0, true}}, ""},
		"a saddle that feeds sinks":  {well, []split{{0, false}}, ""},
		// The level set y² - x² + 2x⁴ = 0 attracts, and is a pair of homoclinic loops.
		"a saddle with loops": {[2]string{"y", "x - 4*x^3 - y*atan(y^2 - x^2 + 2*x^4)"}, []split{{0, true}}, ""},
	} {
		t.Run(name, func(t *testing.T) {
			made := false
			tree := refine(plant(c.field[0], c.field[1]), func(l leaves) {
				for _, s := range c.splits {
					if !l.at(s.x).Verified() {
						t.Fatal("the set is not verified")
					}
					made = l.split(s.x, s.repels, "14")
				}
			})
			if made != (c.want != "") || made && outcome(tree) != c.want {
				t.Errorf("split: %v, with %s; want %q", made, outcome(tree), c.want)
			}
		})
	}
}

// The cycle has the radius 1e-4. It must not be in the box that is cut out.
func TestASplitLeavesATinyCycleToTheRest(t *testing.T) {
	tree := refine(plant("x*(1e-8 - x^2 - y^2) - y", "y*(1e-8 - x^2 - y^2) + x"), func(l leaves) {
		leaf := l.at(0)
		if leaf.Point([]float64{0, 0}, ample()) {
			t.Error("the set is called one point")
		}
		if s := leaf.Separate([]float64{0, 0}, true, "1", ample()); !leaf.Split(s) || leaf.Split(s) {
			t.Fatal("the source must be split off just once")
		}
	})
	boxes := tree.Splits[0].Boxes
	box := coords.New(tree.System, boxes.Shape()).Outer(boxes.Hull())
	if far := math.Hypot(max(-box[0].Lo, box[0].Hi), max(-box[1].Lo, box[1].Hi)); far >= 1e-4 {
		t.Errorf("the box %v meets the cycle", box)
	}
}

func TestTheRestOfARelativeSetHasNoLikeness(t *testing.T) {
	tree := refine(plant("(x + 2)*(2.1 - x)*(0.0001*x - y)/4", "(y + 2)*(2.1 - y)*x/4"), func(l leaves) {
		if !l.split(0, true, "1") {
			t.Fatal("the source is not split off")
		}
	})
	if rest := indices(tree).Sets[0]; !tree.Sets[0].Relative || rest.Index == nil || rest.Likeness.Known() {
		t.Errorf("the rest has %+v and %+v", tree.Sets[0], rest)
	}
}

// The grid of 16 × 16 takes the two sinks and the saddle of this field for one set.
const wellX, wellY, wellParted = "x*(0.04 - x^2)", "-y", "[1 0 0] [1 0 0] [0 1 0] [{2 0} {2 1}]"

func TestALevelIsAddedOnlyIfItDecomposes(t *testing.T) {
	tree := refine(plant(wellX, wellY), func(l leaves) {
		leaf := l.at(0)
		if try(leaf, 48, "1") != nil {
			t.Error("a grid that is not nested is tried")
		}
		again := try(leaf, 16, "x + 0.1").Accept(verify.Advice{}, budget.New(0)) // the left boxes have no step
		if len(again) != 1 || again[0] != leaf {
			t.Fatal("failed boxes gave a level")
		}
		try(leaf, 256, "10").Accept(verify.Advice{}, ample())
	})
	if got := outcome(tree); got != wellParted || len(tree.Levels) != 2 {
		t.Errorf("the parts are %s on %d levels, want %s on 2", got, len(tree.Levels), wellParted)
	}
}

// Each field has a cycle of radius about 0.1, or two sinks, round an equilibrium at the origin.
func TestAPointOnASeamIsSplitOff(t *testing.T) {
	const (
		cylinder = "periodic = [\"x\"]\ndomain = {x = [0, \"2*pi\"], y = [-2, 2.1]}"
		torus    = "periodic = [\"x\", \"y\"]\ndomain = {x = [0, \"2*pi\"], y = [0, \"2*pi\"]}"
		rate     = "(0.01 - 2 + 2*cos(x) - y^2)"
	)
	for name, c := range map[string]struct {
		domain, x, y string
		guess        float64
		repels       bool
		unstable     int
	}{
		"a source":             {cylinder, "sin(x)*" + rate + " - y", "y*" + rate + " + sin(x)", 0, true, 2},
		"from the other side":  {cylinder, "sin(x)*" + rate + " - y", "y*" + rate + " + sin(x)", 2 * math.Pi, true, 2},
		"a sink":               {cylinder, "-sin(x)*atan" + rate + " - y", "-y*atan" + rate + " + sin(x)", 0, false, 0},
		"a saddle in a corner": {torus, "sin(x)*(0.01 - 2 + 2*cos(x))", "-sin(y)", 0, true, 1},
	} {
		tree := refine(plantWith("0.5", c.domain, c.x, c.y), func(l leaves) { l.split(c.guess, c.repels, "14") })
		if len(tree.Splits) != 1 || tree.Splits[0].Unstable != c.unstable {
			t.Errorf("%s: the splits are %+v", name, tree.Splits)
			continue
		}
		for _, set := range tree.Sets {
			for _, x := range []float64{-1e-12, 1e-12} {
				if holds := set.Neighbourhood(tree.System).Holds(interval.At([]float64{x, x})); holds != (set.Split != nil) {
					t.Errorf("%s: the set on %v holds the point at %g: %v", name, set.Boxes.Hull(), x, holds)
				}
			}
		}
	}
}

func TestATrialTakesTheImagesOfItsLevelForThatStepAlone(t *testing.T) {
	refine(plant(wellX, wellY), func(l leaves) {
		leaf := l.at(0)
		boxes := leaf.Boxes()
		for step, known := range map[string]bool{"0.5": true, "0.25": false} {
			spent := ample()
			trial, _ := leaf.Try(boxes.Shape(), step, spent, enclose.AnyFailures)
			got, e := trial.View()
			afresh := ample()
			want, _ := e.Try(boxes, afresh, enclose.AnyFailures)
			for i := range boxes.Len() {
				if got.Status(i) != want.Status(i) || got.Image(i) != want.Image(i) {
					t.Errorf("under the step %s, box %d has the image %v, want %v", step, i, got.Image(i), want.Image(i))
				}
			}
			if saved := spent.Spent() < afresh.Spent(); saved != known {
				t.Errorf("the step %s takes the work %d, and %d afresh", step, spent.Spent(), afresh.Spent())
			}
		}
	})
}
