package adapt

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/proof/morse"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
	"github.com/morseflow/morseflow/pkg/internal/proof/verify"
	"github.com/morseflow/morseflow/pkg/internal/search/lyapunov"
)

func parse(t *testing.T, text string, cells int) (*system.System, *grid.Set, enclose.Machine) {
	t.Helper()
	sys, err := system.Parse("test", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	shape, err := grid.NewShape(slices.Repeat([]int{cells}, len(sys.Axes)), sys.Periodic())
	if err != nil {
		t.Fatal(err)
	}
	boxes, err := grid.Full(shape)
	if err != nil {
		t.Fatal(err)
	}
	backend, err := kernel.Choose()
	if err != nil {
		t.Fatal(err)
	}
	return sys, boxes, enclose.Machine{Backend: backend, Threads: 1}
}

// grown returns the Morse sets of a system after a search has grown the tree of a plain run.
func grown(t *testing.T, text string, cells int, step string, grow func(Start, enclose.Machine)) []*grid.Set {
	t.Helper()
	sys, boxes, m := parse(t, text, cells)
	var time *expr.Node
	if step != "" {
		time, _ = sys.ParseStep(step)
	}
	e := enclose.New(field.Of(sys), boxes.Shape(), time, m)
	checker := verify.Checker{Map: e.Map(boxes, enclose.WithEscapes), Encloser: e, Rigorous: true}
	b := budget.New(budget.Second / 10)
	d, v := checker.Repair(morse.Decompose(checker.Map, func(int) {}), AdviseByIndex(checker.Map, e, b), b)
	doc := &stream.Document{System: sys, Boxes: boxes, Rigorous: true, Morse: d, Verdict: v}
	doc.Enclosure = &stream.Enclosure{Step: step, Map: checker.Map}
	doc.Plant()
	doc.Tree.Refine(m, lyapunov.Search{}, func(leaves []*morsetree.Leaf) {
		grow(Start{System: sys, Step: step, Invariant: d.Invariant, Leaves: leaves}, m)
	})
	d, _ = doc.Tree.Result()
	return d.Sets
}

// The equilibria are 0 and ±0.01, all in two of 32 boxes of [-1, 1].
const pitchfork = `equations = ["x' = a*x - x^3"]
domain = {x = [-1, 1]}
parameters = {a = 0.0001}`

func TestCloseEquilibriaSeparate(t *testing.T) {
	b := budget.New(budget.Second)
	for name, c := range map[string]struct {
		text string
		grow func(Start, enclose.Machine)
		sets int
	}{
		"no budget": {pitchfork, func(s Start, m enclose.Machine) { Search(s, m, budget.New(0), func() {}) }, 1},
		"Search":    {pitchfork, func(s Start, m enclose.Machine) { Search(s, m, b, func() {}) }, 3},
		"Halve": {
			strings.Replace(pitchfork, "0.0001", "[0.003, 0.004]", 1),
			func(s Start, m enclose.Machine) { Halve(s, Cell{Halvings: 6}, m, b) }, 3,
		},
	} {
		if sets := grown(t, c.text, 32, "10", c.grow); len(sets) != c.sets {
			t.Errorf("%s: %d sets, want %d", name, len(sets), c.sets)
		}
	}
}

// Near y = 0.1 the map is so close to the identity that every grid has hundreds of sets, which are dear to drop.
const flat = `kind = "map"
equations = ["x' = x - 0.227*(x - 337/120)*(x - 137/120)", "y' = y + 0.0496*(y - 0.1)^3.01*(y - 1.35)"]
domain = {x = [0.1, "103/30"], y = [0.1, 2.1]}`

func TestASearchKeepsToItsBudget(t *testing.T) {
	for name, grow := range map[string]func(Start, enclose.Machine, *budget.Budget){
		"Search": func(s Start, m enclose.Machine, b *budget.Budget) { Search(s, m, b, func() {}) },
		"Halve":  func(s Start, m enclose.Machine, b *budget.Budget) { Halve(s, Cell{Halvings: 12}, m, b) },
	} {
		b := budget.New(budget.Second / 5)
		grown(t, flat, 64, "", func(s Start, m enclose.Machine) { grow(s, m, b) })
		if b.Spent() < b.Limit()/2 || b.Spent() > b.Limit()+b.Limit()/4 {
			t.Errorf("%s spends %d of %d", name, b.Spent(), b.Limit())
		}
	}
}

// The orbit from the saddle of this epidemic falls back to about 10⁻¹¹ above the face, wherever that lies.
func TestAnAxisIsScaledAtAnyFaceThatAllowsIt(t *testing.T) {
	const epidemic = `equations = ["J = I - LO", "S' = RATE*(1 - S) - 40*S*J", "I' = 40*S*J - 2.61*J"]
domain = {S = [0, 1], I = ["LO", "LO + 1"]}`
	for _, c := range []struct {
		lo, rate string
		scaled   bool
	}{{"0", "0.01", true}, {"0.25", "0.01", true}, {"0.1", "0.02", true}, {"0.25", "1", false}, {"-1", "0.01", false}} {
		sys, boxes, m := parse(t, strings.NewReplacer("LO", c.lo, "RATE", c.rate).Replace(epidemic), 64)
		scale := Scales(sys, boxes.Shape(), m.Backend, budget.New(budget.Second))[1]
		if (scale != nil) != c.scaled {
			t.Errorf("%+v: the scale is %v", c, scale)
		}
		if scale == nil {
			continue
		}
		if _, err := sys.WithScale(1, scale); err != nil || tape.Enclose(scale).Hi > 1e-5 {
			t.Errorf("%+v: the scale is %v, %v", c, scale, err)
		}
	}
}

func TestChaosIsToldFromOrder(t *testing.T) {
	const lorenz = `equations = ["x' = 10*(y - x)", "y' = x*(RHO - z) - y", "z' = x*y - 8*z/3"]
domain = {x = [-90, 90], y = [-200, 200], z = [-9, 400]}`
	const rossler = `equations = ["x' = -y - z", "y' = x + y/5", "z' = 1/5 + z*(x - C)"]
domain = {x = [-15, 15], y = [-15, 15], z = [-1, 30]}`
	focus := func(c float64) []float64 {
		x := (c - math.Sqrt(c*c-4.0/25)) / 2
		return []float64{x, -5 * x, 5 * x}
	}
	for name, c := range map[string]struct {
		text    string
		saddle  []float64
		chaotic bool
	}{
		"Lorenz":             {strings.Replace(lorenz, "RHO", "28", 1), []float64{0, 0, 0}, true},
		"Lorenz, two sinks":  {strings.Replace(lorenz, "RHO", "10", 1), []float64{0, 0, 0}, false},
		"Lorenz, a cycle":    {strings.Replace(lorenz, "RHO", "160", 1), []float64{0, 0, 0}, false},
		"Rössler":            {strings.Replace(rossler, "C", "5.7", 1), focus(5.7), true},
		"Rössler, one cycle": {strings.Replace(rossler, "C", "2.5", 1), focus(2.5), false},
	} {
		sys, boxes, m := parse(t, c.text, 64)
		s := newSearch(Start{System: sys, Step: "1", Invariant: boxes}, m, budget.New(budget.Second))
		if got := s.leadsIntoChaos(c.saddle); got != c.chaotic {
			t.Errorf("%s seems chaotic: %t", name, got)
		}
	}
}

func TestASetEnduresIfItIsOccupiedForSomeValues(t *testing.T) {
	for a, want := range map[string]bool{"[-0.1, 0.1]": true, "[-0.002, -0.001]": false} {
		text := `equations = ["x' = a - x^2"]` + "\ndomain = {x = [-1, 1]}\nparameters = {a = " + a + "}"
		sys, boxes, m := parse(t, text, 32)
		e := enclose.New(field.Of(sys), boxes.Shape(), expr.Int(1), m)
		images := e.Map(boxes, enclose.WithEscapes)
		all := []*grid.Set{grid.Union(boxes.Shape(), morse.Recurrent(images)...)}
		if got := enduring(images, e, budget.New(budget.Second))(all, []int{0}); all[0].Len() == 0 || got[0] != want {
			t.Errorf("for a in %s, a set of %d boxes endures: %t", a, all[0].Len(), got[0])
		}
	}
}
