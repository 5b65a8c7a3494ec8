package morsetree_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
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

// A flow is one on [-2, 2.1]², verified on a grid of 16 × 16.
type flow struct {
	*morsetree.Survey
	sys *system.System
}

func survey(x, y string) flow {
	const step = "0.5"
	text := fmt.Sprintf("equations = [\"x' = %s\", \"y' = %s\"]\ndomain = {x = [-2, 2.1], y = [-2, 2.1]}", x, y)
	sys := must(system.Parse("test", []byte(text)))
	shape := must(grid.NewShape([]int{16, 16}, sys.Periodic()))
	e := enclose.New(field.Of(sys), shape, must(sys.ParseStep(step)), machine)
	m := e.Map(must(grid.Full(shape)), enclose.WithEscapes)
	d, v := verify.Checker{Map: m, Encloser: e, Rigorous: true}.Repair(morse.Decompose(m, func(int) {}), noneOccupied)
	return flow{morsetree.NewSurvey(sys, morsetree.Level{Step: step, Map: m, Morse: d, Verdict: v}, machine, lyapunov.Search{}), sys}
}

func noneOccupied(_ []*grid.Set, ids []int) []bool { return make([]bool, len(ids)) }

// at returns the one of some inquiries that holds a point of the x-axis.
func (f flow) at(inquiries []*morsetree.Inquiry, x float64) *morsetree.Inquiry {
	return inquiries[slices.IndexFunc(inquiries, func(q *morsetree.Inquiry) bool {
		return q.Boxes().Meets(coords.New(f.sys, q.Boxes().Shape()).Touching(interval.Box{{Lo: x, Hi: x}, {}}))
	})]
}

// outcome spells the indices of the final sets and their graph.
func (f flow) outcome() string {
	problems := make([]conley.Problem, len(f.Levels))
	for k := range problems {
		problems[k] = f.Problem(k, must(f.Levels[k].Encloser(f.sys, machine)), 0)
	}
	text := ""
	final, _ := f.Indices(problems)
	for _, r := range final.Sets {
		if r.Index == nil {
			text += "none "
		} else {
			text += fmt.Sprint(r.Index.Betti, " ")
		}
	}
	d, _ := f.Result()
	return text + fmt.Sprint(d.Edges)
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
			f := survey(c.field[0], c.field[1])
			made := false
			for _, s := range c.splits {
				q := f.at(f.Begin(), s.x)
				if !f.Levels[0].Verdict.Sets[q.Place().Set].Verified {
					t.Fatal("the set is not verified")
				}
				i := q.Isolate([]float64{s.x, 0}, s.repels, "14")
				made = i != nil && q.Split(i)
			}
			if made != (c.want != "") || made && f.outcome() != c.want {
				t.Errorf("split: %v, with %s; want %q", made, f.outcome(), c.want)
			}
		})
	}
}

// The cycle has the radius 1e-4. It must not be in the box that is cut out.
func TestASplitLeavesATinyCycleToTheRest(t *testing.T) {
	f := survey("x*(1e-8 - x^2 - y^2) - y", "y*(1e-8 - x^2 - y^2) + x")
	q := f.at(f.Begin(), 0)
	if q.Point([]float64{0, 0}) {
		t.Error("the set is called one point")
	}
	if i := q.Isolate([]float64{0, 0}, true, "1"); i == nil || !q.Split(i) || q.Split(i) {
		t.Fatal("the source must be split off just once")
	}
	boxes := f.Splits[0].Boxes
	box := coords.New(f.sys, boxes.Shape()).Outer(boxes.Hull())
	if far := math.Hypot(max(-box[0].Lo, box[0].Hi), max(-box[1].Lo, box[1].Hi)); far >= 1e-4 {
		t.Errorf("the box %v meets the cycle", box)
	}
}

func TestALevelIsAddedOnlyIfItDecomposes(t *testing.T) {
	unlimited := enclose.Cost{Steps: math.MaxInt64, Failed: math.MaxInt64}
	f := survey("x*(0.04 - x^2)", "-y")
	q := f.at(f.Begin(), 0)
	fine := q.Boxes().Shape()
	fine.Cells[0] *= 3
	if trial, _ := q.Try(fine, "1", unlimited); trial != nil {
		t.Error("a grid that is not nested is tried")
	}
	trial, _ := q.Try(q.Boxes().Shape(), "x + 0.1", unlimited) // the boxes on the left have no step
	if again := trial.Accept(noneOccupied); len(f.Levels) != 1 || len(again) != 1 || again[0] != q {
		t.Fatalf("failed boxes gave %d levels", len(f.Levels))
	}
	fine.Cells[0] = 256
	trial, _ = q.Try(fine, "10", unlimited)
	trial.Accept(noneOccupied)
	if got, want := f.outcome(), "[1 0 0] [1 0 0] [0 1 0] [{2 0} {2 1}]"; got != want {
		t.Errorf("the parts are %s, want %s", got, want)
	}
}
