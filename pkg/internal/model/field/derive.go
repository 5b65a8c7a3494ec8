package field

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

// Over returns the field for those values of the parameters that lie in a box, which has a side for each range.
func (f *Field) Over(values interval.Box) *Field {
	sys := f.sys
	sys.Parameters = slices.Clone(sys.Parameters)
	for j, side := range values {
		input := f.Dim() + j
		k := slices.IndexFunc(sys.Parameters, func(p system.Parameter) bool { return p.Name == f.inputs[input].Name })
		lo, hi := f.Ends(input)
		// An end moves only to a number that is proved to lie in the range, so the range never grows.
		inner := func(x float64) bool { return lo.Hi < x && x < hi.Lo }
		if inner(side.Lo) {
			sys.Parameters[k].Lo = expr.Float(side.Lo)
		}
		if inner(side.Hi) {
			sys.Parameters[k].Hi = expr.Float(side.Hi)
		}
	}
	narrow := newField(sys, f.regular, f.sides)
	narrow.tape = f.tape
	return narrow
}

// Reversed returns the field of a flow run backwards.
func (f *Field) Reversed() *Field {
	return f.rewritten(func(sides []*expr.Node) []*expr.Node {
		reversed := make([]*expr.Node, len(sides))
		for i, side := range sides {
			reversed[i] = expr.Unary(expr.Neg, side)
		}
		return reversed
	})
}

// Iterate returns a map applied k times, for k ≥ 1. It is that of the system on the orbits that stay in the domain.
func (f *Field) Iterate(k int) *Field {
	return f.rewritten(func(sides []*expr.Node) []*expr.Node {
		composed := sides
		for range k - 1 {
			composed = f.substitute(sides, composed)
		}
		return composed
	})
}

// OnFace returns the field on the face where one variable is at an end of its axis, in the other variables. Its orbits
// are those of f only if that face is invariant. The function fix puts the end in the place of the name.
func (f *Field) OnFace(axis int, fix func(side *expr.Node) *expr.Node) *Field {
	sys := f.sys
	sys.Axes = slices.Delete(slices.Clone(sys.Axes), axis, axis+1)
	extender := newExtender(&sys)
	var regular, sides []*expr.Node
	for i, side := range f.regular {
		if i != axis {
			flat := fix(side)
			regular = append(regular, flat)
			sides = append(sides, extender.rewrite(flat))
		}
	}
	return newField(sys, regular, sides)
}

// Substitute returns the Sides with a formula in the place of each variable for which one is given.
func (f *Field) Substitute(values []*expr.Node) []*expr.Node { return f.substitute(f.sides, values) }

func (f *Field) substitute(sides, values []*expr.Node) []*expr.Node {
	meanings := map[string]*expr.Node{}
	for a, axis := range f.sys.Axes {
		meanings[axis.Name] = values[a]
	}
	result := make([]*expr.Node, len(sides))
	for i, side := range sides {
		result[i] = expr.Substitute(side, func(name string) *expr.Node { return meanings[name] })
	}
	return result
}

func (f *Field) rewritten(rewrite func(sides []*expr.Node) []*expr.Node) *Field {
	return newField(f.sys, rewrite(f.regular), rewrite(f.sides))
}
