package local

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
)

// A piece is a part of one of the boxes to be searched.
type piece struct{ box, origin interval.Box }

// A search halves boxes until each is proved empty, or to hold no zero but a known one.
type search struct {
	*Field
	effort int
	zeros  []interval.Box // the hulls of distinct zeros
	stuck  []piece        // too small to halve
	// drifts: it stopped because the ranges blur the residual more than the size of the boxes does.
	drifts bool
}

// What the steps cost, in evaluations of a batch's worth.
const (
	costOfNewton = 64
	costOfTest   = 4
)

// run returns the pieces that are left in doubt.
func (s *search) run(pending []piece) []piece {
	for len(pending) > 0 && len(pending) <= s.effort && !s.drifts {
		pending = s.halve(s.absorb(s.sift(pending)))
	}
	return append(s.stuck, pending...)
}

// sift drops the pieces that are empty, and looks for zeros where Newton's method points into a piece.
func (s *search) sift(pieces []piece) (kept []piece) {
	const (
		mostFailures = 3
		mostBlurred  = 32 // pieces for each variable
	)
	s.effort -= len(pieces)
	sites, empty, aims := make([]interval.Box, len(pieces)), make([]bool, len(pieces)), make([]float64, len(pieces))
	for k, p := range pieces {
		sites[k] = s.site(p.box)
	}
	blurred := 0
	s.affine(sites, func(k int, m *model) {
		var t *image
		if empty[k], t = m.examine(); t == nil || empty[k] {
			aims[k] = math.Inf(1)
			return
		}
		for _, x := range t.at[:s.dim] {
			aims[k] = max(aims[k], math.Abs(x.Mid()))
		}
		if t.drift > 2 {
			blurred++
		}
	})
	s.drifts = blurred > mostBlurred*s.dim
	var starts []interval.Box
	for k, p := range pieces {
		if !empty[k] {
			kept = append(kept, p)
		}
		if aims[k] < 1.25 {
			starts = append(starts, p.box)
		}
	}
	// A stride spreads the few failures that are allowed over the whole list.
	const stride = 1_000_003
	for k, failures := 0, 0; k < len(starts) && failures < mostFailures && s.effort > 0; k++ {
		if x := starts[k*stride%len(starts)]; len(s.near(x, 1)) == 0 && !s.find(x) {
			failures++
		}
	}
	return kept
}

// near returns the known zeros that are within so many widths of x, moved beside it.
func (s *search) near(x interval.Box, widths float64) (hulls []interval.Box) {
	wide := combine(x, x, func(x, _ span) span { return plus(x, ball(widths*width(x))) })
	for _, hull := range s.zeros {
		if hull = s.Beside(hull, x); !disjoint(hull, wide) {
			hulls = append(hulls, hull)
		}
	}
	return hulls
}

// find reports whether Newton's method leads from the middle of a box to a zero that was not known.
func (s *search) find(x interval.Box) bool {
	s.effort -= costOfNewton
	return s.add(s.enclose(centreOf(x)))
}

// add records the hull of a zero, if there is one and it is apart from all that are known.
func (s *search) add(hull interval.Box) bool {
	if hull == nil || slices.ContainsFunc(s.zeros, func(known interval.Box) bool { return !s.Apart(hull, known) }) {
		return false
	}
	s.zeros = append(s.zeros, hull)
	return true
}

// absorb drops the pieces that can hold no zero but a known one.
func (s *search) absorb(pieces []piece) []piece {
	return slices.DeleteFunc(pieces, func(p piece) bool { return s.explained(p.box) })
}

func (s *search) explained(x interval.Box) bool {
	const reach = 4
	return len(s.zeros) > 0 && slices.ContainsFunc(s.near(x, reach), func(hull interval.Box) bool {
		s.effort -= costOfTest
		return s.atMostOne(Join(x, hull))
	})
}

func (s *search) halve(pieces []piece) (parts []piece) {
	for _, p := range pieces {
		axis := widest(p.box, p.origin)
		if axis < 0 {
			s.stuck = append(s.stuck, p)
			continue
		}
		lower, upper := halves(p.box, axis)
		parts = append(parts, piece{lower, p.origin}, piece{upper, p.origin})
	}
	return parts
}

// gather covers pieces with a few boxes, each round some that are close together.
func gather(pieces []piece) (groups []piece) {
	const most = 16
	for _, p := range pieces {
		k := slices.IndexFunc(groups, func(g piece) bool {
			return !disjoint(g.box, combine(p.box, p.origin, func(x, origin span) span { return plus(x, ball(width(x)+width(origin)/64)) }))
		})
		if k < 0 && len(groups) < most {
			groups = append(groups, p)
			continue
		}
		k = (k + len(groups)) % len(groups)
		groups[k].box = Join(groups[k].box, p.box)
	}
	return groups
}

// allSmall reports whether each piece is much smaller than the box that it came from.
func allSmall(pieces []piece) bool {
	for _, p := range pieces {
		for a := range p.box {
			if !(width(p.box[a]) < width(p.origin[a])/4) {
				return false
			}
		}
	}
	return true
}
