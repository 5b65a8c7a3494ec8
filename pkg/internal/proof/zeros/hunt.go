package zeros

import (
	"cmp"
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/parallel"
)

// A hunt halves the domain until each box is excluded, or its orbits are proved to share with a known zero of the
// cyclic system a chain that holds no other.
type hunt struct {
	shooting
	scope   Scope
	threads int
	recent  []chain // the zeros that were found last
	found   []chain // those whose least period is the whole period; one orbit may be there several times
	doubt   *Doubt
}

const (
	handful = 128         // boxes that one thread follows together
	round   = 8 * handful // boxes that are followed before any is halved
	recent  = 256         // zeros that are kept at hand
)

// run goes depth first. So it needs little memory, and soon meets a place that no halving settles.
func (h *hunt) run() {
	pending := []interval.Box{h.whole[:h.dim]}
	for len(pending) > 0 {
		if h.budget.Exhausted() {
			h.suspect(Unfinished, pending[len(pending)-1])
			return
		}
		rest := max(len(pending)-round, 0)
		trails := h.followAll(pending[rest:])
		pending = pending[:rest]
		for _, t := range h.unexplained(trails) {
			switch parts := h.parts(t); {
			case h.doubt != nil && h.searched(t):
			case parts != nil:
				pending = append(pending, parts...)
			case t.undefined:
				h.suspect(Singular, t.start)
			default:
				h.suspect(Unsettled, t.start)
			}
		}
	}
}

// followAll follows the boxes that meet the scope. The handfuls, and so the results, do not depend on the threads.
func (h *hunt) followAll(boxes []interval.Box) []*trail {
	h.budget.Spend(h.handling(2 * len(boxes)))
	boxes = slices.DeleteFunc(slices.Clone(boxes), func(x interval.Box) bool { return !h.scope.Meets(x) })
	handfuls := slices.Collect(slices.Chunk(boxes, handful))
	open := make([][]*trail, len(handfuls))
	parallel.Each(len(handfuls), h.threads, func() func(int) {
		return func(k int) { open[k] = h.follow(handfuls[k], h.period, h.budget) }
	})
	return slices.Concat(open...)
}

func (h *hunt) suspect(cause Cause, where interval.Box) {
	h.doubt = cmp.Or(h.doubt, &Doubt{cause, where})
}

// searched reports whether a trail is too small to be worth halving once the count is lost.
func (h *hunt) searched(t *trail) bool {
	small := math.Ldexp(1, -max(12/h.dim, 3))
	return t.size < small && (!t.undefined || slices.Max(t.effect[:]) < small/4)
}

// unexplained returns the trails that may hold an orbit which is not known.
func (h *hunt) unexplained(trails []*trail) []*trail {
	const mostFailures = 16
	failures := 0
	return slices.DeleteFunc(trails, func(t *trail) bool {
		test, solve := h.promise(t)
		if !test || h.budget.Exhausted() {
			return false
		}
		zero := h.nearest(t)
		if zero == nil && solve && failures < mostFailures {
			zero = h.solve(t.chain)
			if zero == nil {
				failures++
			}
			if zero != nil {
				h.note(zero)
			}
		}
		return zero != nil && h.holdsAtMostOne(h.joined(t.chain, zero))
	})
}

// promise reports whether a trail is worth a test against a known zero, and whether it is worth Newton's method.
func (h *hunt) promise(t *trail) (test, solve bool) {
	if h.forced == nil {
		return t.linear && t.size <= 0x1p-3+2*t.blur, true
	}
	// Here Df is wider, and one test costs as much as following dozens of boxes together. The errors of integration may
	// keep even the smallest box from being affine.
	tiny := len(t.chain) == h.period && !t.undefined && t.size < 0x1p-16
	return tiny || t.linear && t.size <= 0x1p-8+2*t.blur, tiny || t.bend < 0.5
}

// nearest returns the recent zero that is nearest to a trail, or nil if none is within a few times its size.
func (h *hunt) nearest(t *trail) (best chain) {
	h.budget.Spend(budget.Work(16 * len(h.recent)))
	least := 4 * t.size
	for _, zero := range h.recent {
		distance := 0.0
		for k := h.period - 1; k >= 0 && distance < least; k-- {
			for a, side := range zero[k] {
				distance = max(distance, h.share(a, side.Mid()-t.chain[k][a].Mid()))
			}
		}
		if distance < least {
			best, least = zero, distance
		}
	}
	return best
}

// share returns about what share of an axis a displacement is, the short way round if that is periodic.
func (p *programs) share(axis int, displacement float64) float64 {
	share := displacement / p.whole[axis].Width()
	if p.periodic(axis) {
		share -= math.Round(share)
	}
	return math.Abs(share)
}

// note records a zero. Its least period divides that of the system, and is a proper divisor d just if the zero
// equals itself d steps later.
func (h *hunt) note(zero chain) {
	h.recent = append(h.recent[max(len(h.recent)+1-recent, 0):], zero)
	if slices.ContainsFunc(zero, h.beyond) {
		return
	}
	for d := 1; 2*d <= h.period; d++ {
		if h.period%d == 0 && h.meets(zero, zero, d) {
			if !h.holdsAtMostOne(h.joined(zero, zero.from(d))) {
				h.suspect(Degenerate, zero[0])
			}
			return
		}
	}
	h.found = append(h.found, zero)
}

// census returns the orbits that were found, each once and from its lowest point.
func (h *hunt) census() (c OrbitCensus) {
	const costOfOrbit = 16 // evaluations, for each step
	for _, zero := range h.distinct() {
		h.budget.Spend(h.handling(costOfOrbit * h.period))
		for k, x := range zero {
			zero[k] = h.home(x)
		}
		points, inDomain := h.sharpened(zero)
		lowest := 0
		for k, x := range points {
			if compareMiddles(x, points[lowest]) < 0 {
				lowest = k
			}
		}
		switch place := h.scope.Place(points); {
		case place == Elsewhere:
		case !inDomain:
			h.suspect(OnFace, points[lowest])
		default:
			c.Orbits = append(c.Orbits, Orbit{points.from(lowest), h.unstableAlong(points, h.budget), place})
		}
	}
	c.Doubt = h.doubt
	return c
}
