package local

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/flow/boundary"
)

// Rounding cannot tell a zero on a face from one just outside it, but algebra can. Pin k coordinates to exact
// values. If k of the equations then vanish identically, put the pins in their place: a solution of the new
// system is a zero. If it shares with the given zero a box that holds at most one, they are the same.

// sharpen returns the hull of the same zero with coordinates made exact where it can, and whether the zero is
// proved to lie in the domain.
func (f *Field) sharpen(hull interval.Box) (sharp interval.Box, inDomain bool) {
	needed, faces, zeros, all := 0, make([]*expr.Node, f.dim), make([]*expr.Node, f.dim), make([]*expr.Node, f.dim)
	for a, x := range hull {
		if !f.sys.Axes[a].Periodic && !(f.ends[a][0].Hi <= x.Lo && x.Hi <= f.ends[a][1].Lo) {
			needed++
			faces[a] = f.endIn(a, x)
		}
		if zeros[a] = f.endIn(a, x); zeros[a] == nil && !apart(x, span{}) {
			zeros[a] = number(new(big.Rat))
		}
		if all[a] = zeros[a]; all[a] == nil {
			if q := simplest(x); remarkable(q, x) {
				all[a] = number(q)
			}
		}
	}
	for _, pins := range slices.CompactFunc([][]*expr.Node{all, zeros, faces}, slices.Equal) {
		if sharp := f.pin(hull, pins); sharp != nil {
			return sharp, count(faces) == needed
		}
	}
	return hull, needed == 0
}

func count(pins []*expr.Node) (n int) {
	for _, p := range pins {
		if p != nil {
			n++
		}
	}
	return n
}

// endIn returns an end of an axis that x may hold, or nil.
func (f *formulas) endIn(axis int, x span) *expr.Node {
	switch {
	case !apart(x, f.ends[axis][0]):
		return f.sys.Axes[axis].Lo
	case !apart(x, f.ends[axis][1]):
		return f.sys.Axes[axis].Hi
	}
	return nil
}

// pin proves that the one zero of a hull has the given coordinates, and returns a better hull; or nil.
func (f *Field) pin(hull interval.Box, pins []*expr.Node) interval.Box {
	var axes []int
	x := slices.Clone(hull)
	for a, p := range pins {
		if p != nil {
			axes, x[a] = append(axes, a), constant(p)
		}
	}
	if axes == nil {
		return nil
	}
	spare, exact := f.vanishing(pins), x
	if len(spare) < len(axes) {
		return nil
	}
	if len(axes) < f.dim {
		x = f.exists(x, func(m *model) {
			for k, a := range axes {
				i := spare[k]
				clear(m.slope[i][:])
				m.slope[i][a], m.rest[i] = m.radius[a], minus(point(m.centre[a]), exact[a])
			}
		})
	}
	if x == nil || !f.atMostOne(Join(hull, x)) {
		return nil
	}
	for _, a := range axes {
		x[a] = exact[a]
	}
	return combine(hull, x, meet)
}

// residuals returns g, without the winding, with a formula in place of each variable for which one is given.
func (f *formulas) residuals(values []*expr.Node) []*expr.Node {
	g := f.substitute(values)
	for i := 0; f.isMap() && i < f.dim; i++ {
		g[i] = operation(expr.Sub, g[i], cmp.Or(values[i], named(f.names[i])))
	}
	return g
}

// vanishing lists the components of the residual that the pins make 0 wherever they are defined.
func (f *Field) vanishing(pins []*expr.Node) (components []int) {
	for i, g := range f.residuals(pins) {
		if boundary.IsZero(g) {
			components = append(components, i)
		}
	}
	return components
}

// plainZero returns the simplest point of a box, if that is proved to be a zero in the domain; or nil.
func (f *Field) plainZero(x interval.Box) interval.Box {
	pins, at := make([]*expr.Node, f.dim), make(interval.Box, f.dim)
	for a := range x {
		if pins[a] = f.endIn(a, x[a]); pins[a] == nil {
			if !within(x[a], f.whole[a]) {
				return nil
			}
			pins[a] = number(simplest(x[a]))
		}
		at[a] = constant(pins[a])
	}
	if m := f.model(at); !m.defined() || len(f.vanishing(pins)) < f.dim {
		return nil
	}
	return at
}
