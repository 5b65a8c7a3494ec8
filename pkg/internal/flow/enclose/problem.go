package enclose

import (
	"math/big"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/ode"
	"github.com/morseflow/morseflow/pkg/internal/model/coords"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

// problem writes a system in the coordinates in which its grid is uniform. On a logarithmic axis that is
// u = log(1 + (x - lo)/s), which keeps the name of x. The change of variable leaves time as it is.
func problem(f *field.Field, shape grid.Shape, step *expr.Node, backend kernel.Backend) ode.Problem {
	sys := f.System()
	p := ode.Problem{Shape: shape, Backend: backend}
	variables := map[string]*expr.Node{}
	for _, a := range sys.Axes {
		r := ode.Range{Name: a.Name, Lo: a.Lo, Hi: a.Hi}
		if a.Scale != nil {
			r.Lo, r.Hi, variables[a.Name] = integer(0), coords.Extent(a), coords.Unwarp(a, name(a.Name))
		}
		p.Ranges = append(p.Ranges, r)
	}
	for _, r := range sys.Ranges() {
		p.Ranges = append(p.Ranges, ode.Range{Name: r.Name, Lo: r.Lo, Hi: r.Hi})
	}
	warp := func(n *expr.Node) *expr.Node {
		return expr.Substitute(n, func(name string) *expr.Node { return variables[name] })
	}
	sides := slices.Clone(f.Sides())
	for i, a := range sys.Axes {
		equation, floor := inCoordinate(sys.Kind, a, sides[i], warp)
		p.Equations, p.Floors[i], sides[i] = append(p.Equations, equation), floor, warp(sides[i])
	}
	if step != nil {
		meanings := stepNames(sys, p, sides)
		p.Time = expr.Substitute(warp(sys.Resolve(step)), func(name string) *expr.Node {
			if sys.Defines(name) {
				return nil
			}
			return meanings[name]
		})
	}
	return p
}

// stepNames returns what speed, pace and diag stand for. On a logarithmic axis, diag takes the mean side.
func stepNames(sys *system.System, p ode.Problem, velocity []*expr.Node) map[string]*expr.Node {
	sides, paces := make([]*expr.Node, len(sys.Axes)), slices.Clone(p.Equations)
	for i, a := range sys.Axes {
		cell := func(lo, hi *expr.Node) *expr.Node {
			return binary(expr.Div, binary(expr.Sub, hi, lo), integer(int64(p.Shape.Cells[i])))
		}
		sides[i], paces[i] = cell(a.Lo, a.Hi), binary(expr.Div, paces[i], cell(p.Ranges[i].Lo, p.Ranges[i].Hi))
	}
	return map[string]*expr.Node{system.Speed: norm(velocity), system.Pace: norm(paces), system.Diag: norm(sides)}
}

func binary(op expr.Op, x, y *expr.Node) *expr.Node { return &expr.Node{Op: op, X: x, Y: y} }

func unary(op expr.Op, x *expr.Node) *expr.Node { return &expr.Node{Op: op, X: x} }

func name(text string) *expr.Node { return &expr.Node{Op: expr.Name, Name: text} }

func integer(n int64) *expr.Node { return &expr.Node{Op: expr.Number, Value: big.NewRat(n, 1)} }

func norm(terms []*expr.Node) *expr.Node {
	if len(terms) == 1 {
		return unary(expr.Abs, terms[0])
	}
	sum := binary(expr.Pow, terms[0], integer(2))
	for _, t := range terms[1:] {
		sum = binary(expr.Add, sum, binary(expr.Pow, t, integer(2)))
	}
	return unary(expr.Sqrt, sum)
}
