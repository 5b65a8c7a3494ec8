package zeros

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
)

// A piece is a part of one of the boxes in which zeros are counted.
type piece struct{ box, origin interval.Box }

// A bisection halves boxes until each is proved empty, or to hold no zero but a known one.
type bisection struct {
	*Prover
	budget *budget.Budget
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
func (s *bisection) run(pending []piece) []piece {
	for len(pending) > 0 && s.Evaluations(len(pending)) <= s.budget.Left() && !s.drifts {
		kept, starts := s.sift(pending)
		s.seek(starts)
		kept = slices.DeleteFunc(kept, func(p piece) bool { return s.explained(p.box) })
		pending = s.halve(kept)
	}
	return append(s.stuck, pending...)
}

// sift returns the pieces that are not proved empty, and the boxes of those that Newton's method points into.
func (s *bisection) sift(pieces []piece) (kept []piece, starts []interval.Box) {
	const mostBlurred = 32 // pieces for each variable
	s.budget.Spend(s.Evaluations(len(pieces)))
	sites := make([]interval.Box, len(pieces))
	for k, p := range pieces {
		sites[k] = s.site(p.box)
	}
	empty := make([]bool, len(pieces))
	promising := make([]bool, len(pieces))
	far := func(x interval.Interval) bool { return math.Abs(x.Mid()) >= 1.25 }
	blurred := 0
	s.affine(sites, func(k int, m *model) {
		var t *image
		empty[k], t = m.examine()
		if empty[k] || t == nil {
			return
		}
		promising[k] = !slices.ContainsFunc(t.at[:s.dim], far)
		if t.drift > 2 {
			blurred++
		}
	})
	s.drifts = blurred > mostBlurred*s.dim
	for k, p := range pieces {
		if !empty[k] {
			kept = append(kept, p)
		}
		if promising[k] {
			starts = append(starts, p.box)
		}
	}
	return kept, starts
}

// seek looks for new zeros from the middles of some boxes.
func (s *bisection) seek(starts []interval.Box) {
	const (
		mostFailures = 3
		stride       = 1_000_003 // spreads the few failures that are allowed over the whole list
	)
	failures := 0
	for k := range starts {
		if failures == mostFailures || s.budget.Exhausted() {
			return
		}
		x := starts[k*stride%len(starts)]
		if len(s.near(x, 1)) > 0 {
			continue
		}
		s.budget.Spend(s.Evaluations(costOfNewton))
		if !s.add(s.enclose(x)) {
			failures++
		}
	}
}

// near returns the known zeros that are within so many widths of x, moved beside it.
func (s *bisection) near(x interval.Box, widths float64) (hulls []interval.Box) {
	if len(s.zeros) == 0 {
		return nil
	}
	wide := widened(x, func(a int) float64 { return widths * x[a].Width() })
	for _, hull := range s.zeros {
		if moved := s.beside(hull, x); !moved.Apart(wide) {
			hulls = append(hulls, moved)
		}
	}
	return hulls
}

// add records the hull of a zero, if there is one and it is apart from all that are known.
func (s *bisection) add(hull interval.Box) bool {
	if hull == nil || slices.ContainsFunc(s.zeros, func(known interval.Box) bool { return !s.Apart(hull, known) }) {
		return false
	}
	s.zeros = append(s.zeros, hull)
	return true
}

// explained reports whether a box is proved to hold no zero but a known one.
func (s *bisection) explained(x interval.Box) bool {
	const reach = 4
	for _, hull := range s.near(x, reach) {
		s.budget.Spend(s.Evaluations(costOfTest))
		if s.atMostOne(x.Join(hull)) {
			return true
		}
	}
	return false
}

func (s *bisection) halve(pieces []piece) (parts []piece) {
	for _, p := range pieces {
		axis := widest(p.box, p.origin)
		if axis < 0 {
			s.stuck = append(s.stuck, p)
			continue
		}
		lower, upper := p.box.Halves(axis)
		parts = append(parts, piece{lower, p.origin}, piece{upper, p.origin})
	}
	return parts
}

// gather covers pieces with a few boxes, each round some that are close together.
func gather(pieces []piece) (groups []piece) {
	const most = 16
	for _, p := range pieces {
		around := widened(p.box, func(a int) float64 { return p.box[a].Width() + p.origin[a].Width()/64 })
		k := slices.IndexFunc(groups, func(g piece) bool { return !g.box.Apart(around) })
		switch {
		case k >= 0:
			groups[k].box = groups[k].box.Join(p.box)
		case len(groups) < most:
			groups = append(groups, p)
		default:
			groups[most-1].box = groups[most-1].box.Join(p.box)
		}
	}
	return groups
}

// allSmall reports whether each piece is much smaller than the box that it came from.
func allSmall(pieces []piece) bool {
	for _, p := range pieces {
		for a := range p.box {
			if !(p.box[a].Width() < p.origin[a].Width()/4) {
				return false
			}
		}
	}
	return true
}
