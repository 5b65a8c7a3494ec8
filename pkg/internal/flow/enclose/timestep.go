package enclose

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/ode"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

// problem states the map of a field on a grid, for a step as it was typed, or nil.
func problem(f *field.Field, shape grid.Shape, step *expr.Node, backend kernel.Backend) ode.Problem {
	p := ode.Problem{Field: f.Uniform(), Shape: shape, Backend: backend}
	if step == nil {
		return p
	}
	sys, meanings := f.System(), stepNames(f, shape)
	p.Time = expr.Substitute(f.InUniform(sys.Resolve(step)), func(name string) *expr.Node {
		if sys.Defines(name) {
			return nil
		}
		return meanings[name]
	})
	return p
}

// stepNames returns what speed, pace and diag stand for. On a logarithmic axis, diag takes the mean side.
func stepNames(f *field.Field, shape grid.Shape) map[string]*expr.Node {
	var velocity, paces, sides []*expr.Node
	u := f.Uniform()
	for i, a := range f.Axes() {
		cell := func(lo, hi *expr.Node) *expr.Node {
			return expr.Binary(expr.Div, expr.Binary(expr.Sub, hi, lo), expr.Int(int64(shape.Cells[i])))
		}
		velocity = append(velocity, f.InUniform(f.Sides()[i]))
		paces = append(paces, expr.Binary(expr.Div, u.Sides[i], cell(u.Inputs[i].Lo, u.Inputs[i].Hi)))
		sides = append(sides, cell(a.Lo, a.Hi))
	}
	return map[string]*expr.Node{system.Speed: norm(velocity), system.Pace: norm(paces), system.Diag: norm(sides)}
}

func norm(terms []*expr.Node) *expr.Node {
	if len(terms) == 1 {
		return expr.Unary(expr.Abs, terms[0])
	}
	square := func(x *expr.Node) *expr.Node { return expr.Binary(expr.Pow, x, expr.Int(2)) }
	sum := square(terms[0])
	for _, t := range terms[1:] {
		sum = expr.Binary(expr.Add, sum, square(t))
	}
	return expr.Unary(expr.Sqrt, sum)
}
