package zeros

import (
	"cmp"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/exact"
	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
)

// Rounding cannot tell a zero on a face from one just outside it, but algebra can. Pin k coordinates to exact
// values. If k of the equations then vanish identically, put the pins in their place: a solution of the new
// system is a zero. If it shares with the given zero a box that holds at most one, they are the same.

// sharpen returns the hull of the same zero with coordinates made exact where it can, and whether the zero is
// proved to lie in the domain.
func (p *Prover) sharpen(hull interval.Box) (sharp interval.Box, inDomain bool) {
	pins := p.choosePins(hull)
	for _, choice := range slices.CompactFunc(pins.choices[:], slices.Equal) {
		if sharp := p.pin(hull, choice); sharp != nil {
			return sharp, pins.inOncePinned
		}
	}
	return hull, pins.inDomain
}

const pinChoices = 3

// A pinning has choices of pins for a hull, each with all those of the next.
type pinning struct {
	choices                [pinChoices][]*expr.Node
	inDomain, inOncePinned bool // the hull lies in the domain: as it is, and with the pins of any choice
}

func (p *programs) choosePins(hull interval.Box) pinning {
	needed := make([]*expr.Node, p.dim) // the ends of the axes on which the hull may leave the domain
	plain := make([]*expr.Node, p.dim)  // also any other end, and 0
	all := make([]*expr.Node, p.dim)    // also simple fractions
	inDomain, inOncePinned := true, true
	for a, x := range hull {
		end := p.endIn(a, x)
		lo, hi := p.field.Ends(a)
		if !p.periodic(a) && !(lo.Hi <= x.Lo && x.Hi <= hi.Lo) {
			needed[a] = end
			inDomain = false
			inOncePinned = inOncePinned && end != nil
		}
		plain[a] = end
		if end == nil && holdsZero(x) {
			plain[a] = expr.Int(0)
		}
		all[a] = plain[a]
		if all[a] != nil {
			continue
		}
		if q := simplest(x); remarkable(q, x) {
			all[a] = expr.Rat(q)
		}
	}
	return pinning{[pinChoices][]*expr.Node{all, plain, needed}, inDomain, inOncePinned}
}

// endIn returns an end of an axis that x may hold, or nil.
func (p *programs) endIn(axis int, x interval.Interval) *expr.Node {
	lo, hi := p.field.Ends(axis)
	switch {
	case !x.Apart(lo):
		return p.field.Axes()[axis].Lo
	case !x.Apart(hi):
		return p.field.Axes()[axis].Hi
	}
	return nil
}

// pin proves that the one zero of a hull has the given coordinates, and returns a better hull; or nil.
func (p *Prover) pin(hull interval.Box, pins []*expr.Node) interval.Box {
	var axes []int
	exact := slices.Clone(hull)
	for a, value := range pins {
		if value != nil {
			axes = append(axes, a)
			exact[a] = tape.Enclose(value)
		}
	}
	if axes == nil {
		return nil
	}
	spare := p.vanishing(pins)
	if len(spare) < len(axes) {
		return nil
	}
	x := exact
	if len(axes) < p.dim {
		x = p.exists(exact, func(m *model) {
			for k, a := range axes {
				i := spare[k]
				clear(m.slope[i][:])
				m.slope[i][a] = m.radius[a]
				m.rest[i] = interval.Point(m.centre[a]).Sub(exact[a])
			}
		})
	}
	if x == nil || !p.atMostOne(hull.Join(x)) {
		return nil
	}
	for _, a := range axes {
		x[a] = exact[a]
	}
	return hull.Meet(x)
}

// measureAlgebra simplifies the formulas once. With numbers put in, that takes a few times as long.
func (p *programs) measureAlgebra() budget.Work {
	const withNumbers = 4
	var formulas []*expr.Node
	if p.forced != nil {
		formulas = p.field.Drive().Velocities
	} else {
		formulas = p.field.Sides()
	}
	s := exact.NewSimplifier(nil)
	for _, formula := range formulas {
		s.At(formula, nil)
	}
	return withNumbers * s.Work.Spent()
}

// residuals returns g, without the winding, with a formula in place of each variable for which one is given.
func (p *programs) residuals(values []*expr.Node) []*expr.Node {
	g := p.field.Substitute(values)
	if p.field.IsMap() {
		for i, axis := range p.field.Axes() {
			g[i] = expr.Binary(expr.Sub, g[i], cmp.Or(values[i], expr.Named(axis.Name)))
		}
	}
	return g
}

// vanishing lists the components of the residual that the pins make 0 wherever they are defined.
func (p *programs) vanishing(pins []*expr.Node) (components []int) {
	if p.forced != nil {
		for i, value := range p.kept(pins) {
			if value != nil {
				components = append(components, i)
			}
		}
		return components
	}
	for i, g := range p.residuals(pins) {
		if exact.IsZero(g) {
			components = append(components, i)
		}
	}
	return components
}

// plainZero returns the simplest point of a box, if that is proved to be a zero in the domain; or nil.
func (p *Prover) plainZero(x interval.Box) interval.Box {
	pins := make([]*expr.Node, p.dim)
	at := make(interval.Box, p.dim)
	for a, side := range x {
		pins[a] = p.endIn(a, side)
		if pins[a] == nil {
			if !side.Within(p.whole[a]) {
				return nil
			}
			pins[a] = expr.Rat(simplest(side))
		}
		at[a] = tape.Enclose(pins[a])
	}
	if m := p.model(at); !m.defined() || len(p.vanishing(pins)) < p.dim {
		return nil
	}
	return at
}
