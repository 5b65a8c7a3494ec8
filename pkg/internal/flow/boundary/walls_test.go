package boundary

import (
	"slices"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

// parse returns the system in x, y and z with the given equations. Its ranges, such as "0:1 0:pi", are those of the
// variables and then of the parameter r.
func parse(t *testing.T, kind system.Kind, ranges string, equations ...string) *system.System {
	t.Helper()
	spec := system.Spec{Kind: string(kind)}
	for i, ends := range strings.Fields(ranges) {
		if lo, hi, _ := strings.Cut(ends, ":"); i < len(equations) {
			spec.Axes = append(spec.Axes, system.AxisSpec{Name: "xyz"[i : i+1], Equation: equations[i], Lo: lo, Hi: hi})
		} else {
			spec.Parameters = append(spec.Parameters, system.ParameterSpec{Name: "r", Lo: lo, Hi: hi})
		}
	}
	sys, err := system.FromSpec(spec)
	if err != nil {
		t.Fatal(err)
	}
	return sys
}

var lowerX, upperX, lowerY, upperY = Face{0, false}, Face{0, true}, Face{1, false}, Face{1, true}

func TestTheFacesOfTheFirstAxis(t *testing.T) {
	// Of the lower face and the upper one: i if invariant and inward, + if only inward, - if orbits leave.
	for _, c := range []struct {
		kind                   system.Kind
		ranges, equation, want string
	}{
		{system.Flow, "0:1 0:1", "x*(1 - x - y)", "i+"},
		{system.Flow, "0:1 0:1", "x - x^2", "ii"},
		{system.Flow, "0:0.3 0:1", "x*(1 - x/0.3)*exp(y)", "ii"},
		{system.Flow, "0:0.3 0:1", "x*(1 - x/(0.3 + 1e-30))", "i-"},
		{system.Flow, "0:1 0:1", "-4*x*y + (1 - x - y)", "++"},
		{system.Flow, "0:1 0:1.0000000000000000001", "-4*x*y + (1 - x - y)", "-+"},
		{system.Flow, "0:pi 0:1", "sin(x)*(y - 0.5)", "ii"},
		{system.Flow, "0:3.14159265358979323846 0:1", "sin(x)", "i-"},
		{system.Flow, "0:sqrt(2) 0:1", "x*(2 - x^2)", "ii"},
		{system.Flow, "0:log(3) 0:1", "3 - exp(x)", "+i"},
		{system.Flow, "0:1 0:pi", "sin(y) - x", "++"},
		{system.Flow, "0:1 0:3.1416", "sin(y) - x", "-+"},
		{system.Flow, "0:1 0:1", "y^2 - y^3 - x", "++"},
		{system.Flow, "0:1 0:1", "y^6 - y^7 - x", "++"},
		{system.Flow, "0:1 0:1", "y^2 - y^3 - 1e-320*1e-300 - x", "-+"},
		{system.Flow, "0:1 -1:1", "y^2 - 2*y/3 + 1/9 - 2*x", "++"},
		{system.Flow, "0:1 -1:1", "y^2 - 2*y/3 + 0.11111111111111111111 - 2*x", "-+"},
		{system.Flow, "0:1 0:1", "exp(y) - 1 - y - x", "++"},
		{system.Flow, "0:1 0:1", "y - tanh(y) - x", "++"},
		{system.Flow, "0:1 0:0.7", "y^2.5/(1 + y^2.5) + (0.7 - y)^1.5 - 2*x", "++"},
		{system.Flow, "0:1 0:1", "min(y, 1 - y) - x", "++"},
		{system.Flow, "0:1 0:1", "abs(y - 0.3) - 1e-9 - x", "-+"},
		{system.Flow, "0:1 0:1", "1/(y - 0.3)", "--"},
		{system.Flow, "0:1 0:1", "1/(y - 0.3)^3 + 40", "--"},
		{system.Flow, "0:1 0:3", "tan(y) + 1", "--"},
		{system.Flow, "0:1 0:1 0:2", "r*y*(1 - x) - x", "++"},
		{system.Flow, "0:1 0:1 -1e-40:2", "r*y*(1 - x) - x", "-+"},
		{system.Flow, "0:1 0:1 1:2", "x*(r + y) - r*x^2 - y*x", "ii"},
		{system.Map, "0:1 0:1", "x/(2 - x)", "ii"},
		{system.Map, "0:3 0:1", "0.6*x^0.3 + 0.6*x", "i+"},
		{system.Map, "0:3 0:1 0.2:0.4", "x^r", "i+"},
		{system.Map, "0:1 0:1", "4*x*(1 - x)", "i+"},
		{system.Map, "0:1 0:1 3.5:4", "r*x*(1 - x)", "i+"},
		{system.Map, "0:1 0:1 3.5:4.0000000000000000001", "r*x*(1 - x)", "i-"},
		{system.Map, "0:1 0:1", "27/4*x^2*(1 - x)", "i+"},
		{system.Map, "0:1 0:1", "sin(pi*x)", "i+"},
		{system.Map, "0:1 0:1", "1 - abs(1 - 2*x)", "i+"},
		{system.Map, "-1:1 0:1", "1 - 2*x^2", "i+"},
		{system.Map, "0:3 0:3", "x*exp(2.2*(1 - x) - y)", "i+"},
		{system.Map, "0:1 0:1", "x*exp(y)/(x*exp(y) + (1 - x)*exp(1 - y))", "ii"},
		{system.Map, "0:1 0:1", "x*(y - 0.001)", "-+"},
	} {
		w, got := Of(field.Of(parse(t, c.kind, c.ranges, c.equation, "0"))), ""
		for _, f := range []Face{lowerX, upperX} {
			switch {
			case !w.Inward(f):
				got += "-"
			case w.Invariant(f):
				got += "i"
			default:
				got += "+"
			}
		}
		if got != c.want {
			t.Errorf("the %s x' = %s on %s has the faces %s, want %s", c.kind, c.equation, c.ranges, got, c.want)
		}
	}
}

func rectangles(shape grid.Shape, rects ...grid.Rect) *grid.Set {
	b := grid.NewBuilder(shape)
	for _, r := range rects {
		b.AddRect(r)
	}
	return b.Set()
}

func TestAPartOfAFaceEndsExactlyAtItsGridLine(t *testing.T) {
	// On x = 0, orbits leave where y is between 1/3 and 2/3.
	w := Of(field.Of(parse(t, system.Flow, "0:1 0:1", "(3*y - 1)*(3*y - 2) - 2*x", "0")))
	for _, third := range []int32{1, 7, 1 << 27} {
		shape := grid.Shape{Dim: 2, Cells: grid.Cell{4, 3 * third}}
		rows := func(x, from, to int32) grid.Rect { return grid.Rect{Lo: grid.Cell{x, from}, Hi: grid.Cell{x, to}} }
		below, above := rows(0, max(0, third-5), third-1), rows(0, 2*third, min(2*third+5, 3*third-1))
		if f, found := w.Exit(rectangles(shape, below, above, rows(1, third, third)), nil); found {
			t.Errorf("with %d cells, orbits may leave through %s", 3*third, w.Name(f))
		}
		if f, found := w.Exit(rectangles(shape, below, above, rows(0, third, third)), nil); !found || w.Name(f) != "x = 0" {
			t.Errorf("with %d cells, the exit is %v, %v", 3*third, f, found)
		}
	}
}

func TestALogarithmicAxis(t *testing.T) {
	sys := *parse(t, system.Flow, "0:1 0:255", "16 - y - 16*x", "0")
	sys.Axes[1].Scale = oracle.Parse("1") // the grid lines are 2^k - 1
	shape := grid.Shape{Dim: 2, Cells: grid.Cell{2, 8}}
	for last, want := range []bool{true, true, true, true, false} {
		if got := Of(field.Of(&sys)).Keeps(lowerX, rectangles(shape, grid.Rect{Hi: grid.Cell{0, int32(last)}})); got != want {
			t.Errorf("up to cell %d, Keeps is %v", last, got)
		}
	}
}

func TestAnEdgeCanBeInvariantWithoutItsFaces(t *testing.T) {
	w := Of(field.Of(parse(t, system.Flow, "0:1 0:1 0:1", "6*z*y - 2*x", "x - y", "1 - z - 6*z*y")))
	shape := grid.Shape{Dim: 3, Cells: grid.Cell{8, 8, 8}}
	corner := grid.Rect{Lo: grid.Cell{0, 0, 7}, Hi: grid.Cell{0, 0, 7}}
	want := []grid.Rect{{Hi: corner.Hi}, corner}
	if got := w.InvariantLayers(rectangles(shape, corner)); !slices.Equal(got, want) {
		t.Errorf("the invariant layers are %v, want %v", got, want)
	}
	if w.Invariant(lowerX) || w.Invariant(lowerY) || w.Invariant(upperX, upperY) || w.Closed() {
		t.Error("a face or the opposite edge is invariant, or the domain closed")
	}
}
