package branches

import (
	"cmp"
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/exact"
	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

// Rounding cannot tell a zero on a face of the domain from one just outside it, but algebra can. Pin k coordinates to
// exact values. If k of the equations then vanish identically, a solution of the others in the free coordinates is a
// zero.

// A pin is an exact value of a coordinate.
type pin uint8

const (
	unpinned pin = iota
	lowerEnd
	upperEnd
	origin // 0, inside the axis
)

type pins [grid.MaxDim]pin

// A face is where some coordinates are pinned, and as many equations vanish.
type face struct {
	pins      pins
	values    interval.Box // of the pinned coordinates
	free      []int        // the other coordinates
	equations []int        // those that are left
}

// interior returns the face without pins.
func (p *Prover) interior() *face { return p.face(pins{}) }

// face returns the face with these pins, or nil if too few equations vanish.
func (p *Prover) face(choice pins) *face {
	known, ok := p.faces.Load(choice)
	if !ok {
		known, _ = p.faces.LoadOrStore(choice, p.newFace(choice))
	}
	on, _ := known.(*face)
	return on
}

func (p *Prover) newFace(choice pins) *face {
	on := &face{pins: choice, values: make(interval.Box, p.dim)}
	values := make([]*expr.Node, p.dim)
	for a, axis := range p.field.Axes() {
		values[a] = [...]*expr.Node{lowerEnd: axis.Lo, upperEnd: axis.Hi, origin: expr.Int(0)}[choice[a]]
		if values[a] == nil {
			on.free = append(on.free, a)
		} else {
			on.values[a] = tape.Enclose(values[a])
		}
	}
	spare := p.dim - len(on.free)
	for i := range p.dim {
		if spare > 0 && p.vanishes(i, values) {
			spare--
		} else {
			on.equations = append(on.equations, i)
		}
	}
	if spare > 0 {
		return nil
	}
	return on
}

// vanishes reports whether a component of the residual is 0 wherever it is defined, once some variables have values.
func (p *Prover) vanishes(i int, values []*expr.Node) bool {
	if drive := p.field.Drive(); drive != nil {
		return drive.Held(values)[i] != nil
	}
	g := p.field.Substitute(values)[i]
	if p.field.IsMap() {
		g = expr.Binary(expr.Sub, g, cmp.Or(values[i], expr.Named(p.field.Names()[i])))
	}
	return exact.IsZero(g)
}

// pinned returns a box with its pinned coordinates replaced.
func (on *face) pinned(x interval.Box) interval.Box {
	x = slices.Clone(x)
	for a, value := range on.values {
		if on.pins[a] != unpinned {
			x[a] = value
		}
	}
	return x
}

// onFace is the share of an axis within which a point seems to lie on a face.
const onFace = 0x1p-36

// facesNear returns the faces that are within some share of the axes from a point. Each comes before those that hold
// it, so the interior is last.
func (p *Prover) facesNear(x []float64, share float64) (faces []*face) {
	choices := []pins{{}}
	for a, side := range p.domain {
		near := func(value float64) bool { return math.Abs(x[a]-value) <= share*p.unit(a, value) }
		var value pin
		switch {
		case near(side.Lo):
			value = lowerEnd
		case near(side.Hi):
			value = upperEnd
		case near(0) && side.Lo < 0 && 0 < side.Hi:
			value = origin
		default:
			continue
		}
		for _, choice := range choices {
			choice[a] = value
			choices = append(choices, choice)
		}
	}
	for _, choice := range slices.Backward(choices) {
		if on := p.face(choice); on != nil {
			faces = append(faces, on)
		}
	}
	return faces
}

// A place says where a zero lies.
type place int

const (
	astride place = iota // neither of the others is proved
	inside               // the domain
	outside
)

// place returns that of a zero on a face, given its hull.
func (p *Prover) place(hull interval.Box, on *face) place {
	result := inside
	for _, a := range on.free {
		switch {
		case p.periodic(a):
		case hull[a].Apart(p.domain[a]):
			return outside
		case !p.field.Admits(a, hull[a]):
			result = astride
		}
	}
	return result
}
