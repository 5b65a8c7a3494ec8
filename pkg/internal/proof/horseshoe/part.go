package horseshoe

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/lohner"
)

// This file cuts strips into parts, and encloses those.

// A part of a strip lies between two neighbouring knots. Along the axis of the strip, its side is a range of that
// variable. Along any other it is a range of fractions of the half-width, from the centre, within [-1, 1].
type part struct {
	strip   *Strip
	segment int // the first of the two knots
	sides   [grid.MaxDim]interval.Interval
}

// partsOf covers a slice of a strip, which may be a single cross-section.
func partsOf(s *Strip, slice interval.Interval) (parts []part) {
	for k := s.Segment(slice.Lo); ; k++ {
		p := part{strip: s, segment: k}
		for a := range p.sides {
			p.sides[a] = interval.Ball(1)
		}
		end := s.Knots[k+1].Centre[s.Axis]
		p.sides[s.Axis] = slice.Meet(interval.Interval{Lo: s.Knots[k].Centre[s.Axis], Hi: end})
		parts = append(parts, p)
		if end >= slice.Hi {
			return parts
		}
	}
}

// crossSection encloses the centre and the half-width of a strip in one variable, at a place in a segment.
func crossSection(s *Strip, segment, a int, u float64) (centre, halfWidth interval.Interval) {
	from, to := &s.Knots[segment], &s.Knots[segment+1]
	start, end := from.Centre[s.Axis], to.Centre[s.Axis]
	switch u {
	case start:
		return interval.Point(from.Centre[a]), interval.Point(from.HalfWidth[a])
	case end:
		return interval.Point(to.Centre[a]), interval.Point(to.HalfWidth[a])
	}
	difference := func(x, y float64) interval.Interval { return interval.Point(x).Sub(interval.Point(y)) }
	fraction := difference(u, start).Mul(difference(end, start).Recip())
	between := func(x, y float64) interval.Interval { return difference(y, x).Mul(fraction).Add(interval.Point(x)) }
	return between(from.Centre[a], to.Centre[a]), between(from.HalfWidth[a], to.HalfWidth[a])
}

// side encloses one variable on the cross-section of the part at a place.
func (p *part) side(a int, u float64) interval.Interval {
	centre, halfWidth := crossSection(p.strip, p.segment, a, u)
	return centre.Add(halfWidth.Mul(p.sides[a]))
}

// box holds the part.
func (p *part) box(dim int) interval.Box {
	along, box := p.sides[p.strip.Axis], make(interval.Box, dim)
	for a := range box {
		box[a] = along
		if a != p.strip.Axis {
			box[a] = p.side(a, along.Lo).Join(p.side(a, along.Hi))
		}
	}
	return box
}

// enclosure returns a parallelepiped that holds the part. Its symbol of the axis of the strip runs along it, and each
// other runs across. The part is the convex hull of its two end faces, so it is enough to hold those.
func (p *part) enclosure(dim int) (set lohner.Affine) {
	axis := p.strip.Axis
	along := p.sides[axis]
	middle, radius := along.Mid(), lohner.Radius(along)
	set.Centre[axis], set.Slope[axis][axis] = middle, radius
	symbolAt := func(u float64) interval.Interval {
		return interval.Point(u).Sub(interval.Point(middle)).Mul(interval.Point(radius).Recip())
	}
	first, last := symbolAt(along.Lo), symbolAt(along.Hi)
	for a := range dim {
		if a == axis {
			continue
		}
		start, end := p.side(a, along.Lo), p.side(a, along.Hi)
		slope := (end.Mid() - start.Mid()) / 2
		rest := start.Sub(first.Scale(slope)).Join(end.Sub(last.Scale(slope)))
		set.Centre[a], set.Slope[a][axis], set.Slope[a][a] = rest.Mid(), slope, lohner.Radius(rest)
	}
	return set
}

// halves cuts the part across the symbol in which a set, its own or its image, is longest.
func (p *part) halves(set *lohner.Affine, v View, dim int) (lower, upper part) {
	longest, length := p.strip.Axis, 0.0
	for j := range dim {
		for a := range dim {
			if l := math.Abs(set.Slope[a][j]) / v.Extent[a]; l > length {
				longest, length = j, l
			}
		}
	}
	lower, upper = *p, *p
	halfLower, halfUpper := interval.Box{p.sides[longest]}.Halves(0)
	lower.sides[longest], upper.sides[longest] = halfLower[0], halfUpper[0]
	return lower, upper
}
