package horseshoe

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/lohner"
)

// This file checks covering relations.

// A relation is a covering while it is checked.
type relation struct {
	*Covering
	target *Strip
	shift  [grid.MaxDim]interval.Interval // of the target
	// beyond has for each end face of the slice where it lands: -1 before the target, 1 after it, and 0 if not yet known.
	beyond  [2]int
	refused bool
}

// A duty is a part of a slice that has to land rightly.
type duty struct {
	part
	relation *relation
	face     int // 0 or 1 if it is in an end face; else body
	halvings int
}

const body = -1

// A verdict is what an enclosure shows of a duty.
type verdict int

const (
	undecided verdict = iota
	fulfilled
	violated // or too close to that to be worth more work
)

// confirm reports for each of some well-formed edges whether it is proved, and gives it its Time.
func (m Maps) confirm(v View, strips []Strip, edges []Covering, b *budget.Budget) []bool {
	const atOnce, mostHalvings = 256, 16
	relations := make([]relation, len(edges))
	var duties []duty // the last is the next
	for k := len(edges) - 1; k >= 0; k-- {
		relations[k] = m.newRelation(&edges[k], strips)
		duties = append(duties, relations[k].duties(&strips[edges[k].From])...)
	}
	dim := m.field.Dim()
	var next []duty
	var sets []lohner.Affine
	for len(duties) > 0 && !b.Exhausted() {
		next, sets = next[:0], sets[:0]
		for ; len(duties) > 0 && len(next) < atOnce; duties = duties[:len(duties)-1] {
			if d := duties[len(duties)-1]; !d.relation.refused {
				next, sets = append(next, d), append(sets, d.enclosure(dim))
			}
		}
		images := m.Images(v, sets, b)
		b.Spend(budget.Work(len(sets)) * m.PartCost())
		for k := len(next) - 1; k >= 0; k-- {
			d, guide, outcome := next[k], &sets[k], undecided
			if images[k] != nil {
				guide, outcome = &images[k].Affine, m.judge(v, d, images[k])
			}
			switch {
			case outcome == fulfilled:
				d.relation.Time = max(d.relation.Time, images[k].Time)
			case outcome == violated || d.halvings == mostHalvings:
				d.relation.refused = true
			default:
				lower, upper := d.halves(guide, v, dim)
				duties = append(duties, d.narrowed(lower), d.narrowed(upper))
			}
		}
	}
	for _, d := range duties {
		d.relation.refused = true
	}
	proved := make([]bool, len(edges))
	for k, r := range relations {
		proved[k] = !r.refused && r.beyond[0]*r.beyond[1] == -1
	}
	return proved
}

// PartCost estimates the work of checking one part of a slice, besides that of its image.
func (m Maps) PartCost() budget.Work { return budget.Work(700 * m.field.Dim()) }

func (m Maps) newRelation(e *Covering, strips []Strip) relation {
	e.Time = 0
	r := relation{Covering: e, target: &strips[e.To]}
	for a := range m.field.Dim() {
		r.shift[a] = m.field.Period(a).Scale(float64(e.Turns[a]))
	}
	return r
}

// duties covers the slice and its end faces.
func (r *relation) duties(source *Strip) (all []duty) {
	for _, p := range partsOf(source, r.Slice) {
		all = append(all, duty{part: p, relation: r, face: body})
	}
	for face, u := range []float64{r.Slice.Lo, r.Slice.Hi} {
		all = append(all, duty{part: partsOf(source, interval.Point(u))[0], relation: r, face: face})
	}
	return all
}

func (d duty) narrowed(p part) duty {
	d.part = p
	d.halvings++
	return d
}

// judge places the image of a duty.
func (m Maps) judge(v View, d duty, image *Image) verdict {
	r := d.relation
	axis, ends := r.target.Axis, r.target.Span()
	along := image.Side(axis).Sub(r.shift[axis])
	side := 0
	switch {
	case along.Hi < ends.Lo:
		side = -1
	case along.Lo > ends.Hi:
		side = 1
	}
	// The image of the middle of the part lies about here.
	middle := interval.Point(image.Centre[axis]).Add(interval.Ball(image.Radius[axis])).Sub(r.shift[axis])
	if d.face != body {
		return r.landFace(d.face, side, middle.Within(ends))
	}
	if side != 0 {
		return fulfilled
	}
	if !along.Bounded() {
		return undecided
	}
	outcome := fulfilled
	for a := range m.field.Dim() {
		switch {
		case a == axis || m.returns != nil && a == v.Section.Axis || r.holds(image, a, along.Meet(ends)):
		case middle.Within(ends) && r.misses(image, a, middle):
			return violated
		default:
			outcome = undecided
		}
	}
	return outcome
}

// landFace records on which side of the target a part of an end face lands. All its parts must agree.
func (r *relation) landFace(face, side int, short bool) verdict {
	switch {
	case short || side*r.beyond[face] < 0:
		return violated
	case side == 0:
		return undecided
	}
	r.beyond[face] = side
	return fulfilled
}

// holds reports whether the target holds, in variable a, every point of a set that lies over a part of its span. It
// tries a band along the target, and one along the set.
func (r *relation) holds(set *Image, a int, over interval.Interval) bool {
	s := r.target
	from, to := &s.Knots[s.Segment(over.Lo)].Centre, &s.Knots[s.Segment(over.Hi)+1].Centre
	if r.holdsBand(set, a, over, (to[a]-from[a])/(to[s.Axis]-from[s.Axis])) {
		return true
	}
	longest := 0
	for j, u := range set.Slope[s.Axis] {
		if math.Abs(u) > math.Abs(set.Slope[s.Axis][longest]) {
			longest = j
		}
	}
	return r.holdsBand(set, a, over, set.Slope[a][longest]/set.Slope[s.Axis][longest])
}

// holdsBand is holds for one slope μ. The set lies in a band x_a - μ·u ∈ B. That has straight edges, and those of the
// target are straight between knots. So it is enough to compare them at the knots, and at the two ends.
func (r *relation) holdsBand(set *Image, a int, over interval.Interval, slope float64) bool {
	if !interval.Point(slope).Bounded() {
		return false
	}
	s, band := r.target, r.band(set, a, slope)
	first, last := s.Segment(over.Lo), s.Segment(over.Hi)
	inside := func(segment int, u float64) bool {
		centre, halfWidth := crossSection(s, segment, a, u)
		return band.Add(interval.Point(u).Scale(slope)).Sub(centre).Within(interval.Ball(max(halfWidth.Lo, 0)))
	}
	for k := first + 1; k <= last; k++ {
		if !inside(k, s.Knots[k].Centre[s.Axis]) {
			return false
		}
	}
	return inside(first, over.Lo) && inside(last, over.Hi)
}

// band encloses x_a - slope·u on a set, in the coordinates of the target.
func (r *relation) band(set *Image, a int, slope float64) interval.Interval {
	axis := r.target.Axis
	combine := func(x, u interval.Interval) interval.Interval { return x.Sub(u.Scale(slope)) }
	centre := func(i int) interval.Interval { return interval.Point(set.Centre[i]).Sub(r.shift[i]) }
	band := combine(centre(a), centre(axis)).Add(interval.Ball(set.ErrorAcross(a, axis, slope)))
	for j, x := range set.Slope[a] {
		if u := set.Slope[axis][j]; x != 0 || u != 0 {
			band = band.Add(combine(interval.Point(x), interval.Point(u)).Mul(interval.Ball(1)))
		}
	}
	return band
}

// misses reports whether the middle of a set seems to lie beside the target in variable a. It proves nothing.
func (r *relation) misses(set *Image, a int, middle interval.Interval) bool {
	beside := func(u float64) float64 {
		centre, halfWidth := crossSection(r.target, r.target.Segment(u), a, u)
		offset := set.Centre[a] - r.shift[a].Mid() - centre.Mid()
		return math.Copysign(max(math.Abs(offset)-halfWidth.Hi-set.Radius[a], 0), offset)
	}
	return beside(middle.Lo)*beside(middle.Hi) > 0
}
