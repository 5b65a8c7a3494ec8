package field

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/exact"
	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

// Over returns the field for those values of the parameters that lie in a box, which has a side for each range.
// Its ranges hold all those values and lie within the ranges of f, but may be wider than the box.
func (f *Field) Over(values interval.Box) *Field {
	sys := f.sys
	sys.Parameters = slices.Clone(sys.Parameters)
	for j, side := range values {
		if side.Lo > side.Hi {
			continue
		}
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
	narrow.tape, narrow.drive = f.tape, f.drive
	return narrow
}

// Reversed returns the field of a flow run backwards.
func (f *Field) Reversed() *Field {
	if f.IsMap() {
		panic("field: reversing a map")
	}
	return newField(f.sys, negated(f.regular), negated(f.sides))
}

func negated(sides []*expr.Node) []*expr.Node {
	return each(sides, func(side *expr.Node) *expr.Node { return expr.Unary(expr.Neg, side) })
}

// Iterate returns a map applied k times, for k ≥ 1. It is that of the system at the points whose first k - 1 images
// lie in the domain. Elsewhere it follows the continuation, in its Regular sides too, so that they are one map.
func (f *Field) Iterate(k int) *Field {
	if !f.IsMap() || k < 1 {
		panic("field: iterating a flow, or fewer than once")
	}
	if f.drive != nil {
		return forcedField(f.sys, k*f.drive.Periods)
	}
	composed := f.sides
	for range k - 1 {
		composed = f.Substitute(composed)
	}
	return newField(f.sys, composed, composed)
}

// OnFace returns the field on the face where one variable is at an end of its axis, in the other variables. Its orbits
// are those of f only if that face is invariant, and only where f is defined: x·log(y) becomes 0 on x = 0, for any y.
func (f *Field) OnFace(axis int, upper bool) *Field {
	fixed := f.sys.Axes[axis]
	end := map[string]*expr.Node{fixed.Name: fixed.Lo}
	if upper {
		end[fixed.Name] = fixed.Hi
	}
	sys := f.sys
	sys.Axes = slices.Delete(slices.Clone(sys.Axes), axis, axis+1)
	others := slices.Delete(slices.Clone(f.Regular()), axis, axis+1)
	regular := each(others, func(side *expr.Node) *expr.Node { return exact.At(side, end) })
	return newField(sys, regular, extend(&sys, regular))
}

// Substitute returns the Sides with a formula in the place of each variable for which one is given.
func (f *Field) Substitute(values []*expr.Node) []*expr.Node {
	meanings := map[string]*expr.Node{}
	for a, axis := range f.sys.Axes {
		meanings[axis.Name] = values[a]
	}
	return each(f.Sides(), expr.Substituter(func(name string) *expr.Node { return meanings[name] }))
}

func each(formulas []*expr.Node, rewrite func(*expr.Node) *expr.Node) []*expr.Node {
	result := make([]*expr.Node, len(formulas))
	for i, n := range formulas {
		result[i] = rewrite(n)
	}
	return result
}
