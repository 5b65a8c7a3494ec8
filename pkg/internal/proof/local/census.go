package local

import (
	"cmp"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
)

// A Side says where a box lies with respect to a region.
type Side int

// The sides.
const (
	Astride Side = iota // neither of the others is proved
	In
	Out
)

// A Region tells the Side of the part of a box that is in the domain.
type Region func(interval.Box) Side

// A Cause is why a count is not proved.
type Cause int

// The causes.
const (
	Degenerate Cause = iota // zeros that are degenerate, or too close to tell apart, may lie in a small box
	Spread                  // they may lie all over a larger one, as on a curve, or the effort ran out
	Singular                // the formulas have no bound there, or their slopes have none
	OnFace                  // a zero may lie on either side of a face of the domain
	OnEdge                  // or of the edge of the region
	Varies                  // the count may change within the ranges
)

// A Doubt is an obstacle to a count, and its place.
type Doubt struct {
	Cause Cause
	Where interval.Box
}

// A Census lists zeros that are distinct and lie in the domain and the region, in lexicographic order. With
// ranges, hulls may overlap; otherwise each holds no other zero of the list.
type Census struct {
	Zeros  []Zero
	Doubt  *Doubt // nil if there are no others
	Effort int    // that it took
}

// Zeros finds the zeros of a region that the boxes cover, in about so many evaluations beyond one for each box.
// A nil region stands for the boxes, and then a zero that may lie just outside them is listed too.
func (f *Field) Zeros(boxes []interval.Box, region Region, effort int) Census {
	var pieces []piece
	for k, empty := range f.Empty(boxes) {
		if !empty {
			pieces = append(pieces, piece{boxes[k], boxes[k]})
		}
	}
	c := f.overRanges(pieces, region, effort+len(pieces))
	slices.SortFunc(c.Zeros, func(x, y Zero) int {
		return slices.CompareFunc(x.Hull, y.Hull, func(x, y span) int {
			if !apart(x, y) {
				return 0
			}
			return cmp.Compare(x.Lo, y.Lo)
		})
	})
	return c
}

// census is Zeros without dividing the ranges.
func (f *Field) census(pieces []piece, region Region, effort int) (c Census) {
	s := search{Field: f, effort: effort}
	left := gather(s.run(pieces))
	proved := len(s.zeros) // the rest are plain zeros, which lie in the domain
	if allSmall(left) {
		left = slices.DeleteFunc(left, func(p piece) bool { return s.add(f.plainZero(p.box)) && s.explained(p.box) })
	}
	c.Doubt = f.diagnose(left)
	if region == nil {
		region = func(interval.Box) Side { return In }
	}
	for k, hull := range s.zeros {
		hull = f.Home(hull)
		if f.beyond(hull) || region(hull) == Out || !slices.ContainsFunc(pieces, func(p piece) bool { return !f.Apart(hull, p.box) }) {
			continue
		}
		inDomain := true
		if k < proved {
			hull, inDomain = f.sharpen(f.polish(hull))
		}
		switch side := region(hull); {
		case side == Out || f.beyond(hull):
		case !inDomain:
			c.Doubt = cmp.Or(c.Doubt, &Doubt{OnFace, hull})
		case side == Astride:
			c.Doubt = cmp.Or(c.Doubt, &Doubt{OnEdge, hull})
		default:
			c.Zeros = append(c.Zeros, Zero{hull, f.unstable(hull)})
		}
	}
	c.Effort = effort - s.effort
	return c
}

// diagnose says what is the matter with the pieces that a search has left, if it has left any.
func (f *Field) diagnose(left []piece) *Doubt {
	if len(left) == 0 {
		return nil
	}
	d := &Doubt{Degenerate, left[0].box}
	if !allSmall(left) {
		d.Cause = Spread
		for _, p := range left {
			d.Where = Join(d.Where, p.box)
		}
	}
	for _, p := range left {
		if _, j := f.linearise(f.site(p.box)); j == nil && d.Cause == Degenerate {
			return &Doubt{Singular, p.box}
		}
	}
	return d
}

// beyond reports whether a box is proved to miss the domain.
func (f *Field) beyond(x interval.Box) bool {
	for a := range x {
		if !f.sys.Axes[a].Periodic && apart(x[a], f.whole[a]) {
			return true
		}
	}
	return false
}
