package adapt

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/proof/conley"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
	"github.com/morseflow/morseflow/pkg/internal/proof/zeros"
	"github.com/morseflow/morseflow/pkg/internal/search/lyapunov"
	"github.com/morseflow/morseflow/pkg/internal/search/timestep"
)

// split splits off a candidate that is as fine as it will get what can be split off.
func (s *search) split(c *candidate) {
	if c.urgency == open && c.result.Index != nil && !s.budget.Exhausted() {
		s.prove(c, s.holdsMore(c.Boxes()))
	}
	for _, separation := range c.splits {
		c.Split(separation)
	}
}

// splitsSuffice reports whether splits separate all that a candidate seems to hold, and notes them. It tries no proof
// unless the indices allow it.
func (s *search) splitsSuffice(c *candidate) bool {
	return s.plan(c, false, func(*point, bool) bool { return true }) && s.prove(c, false)
}

// prove is plan with the separations that can be proved, which it notes.
func (s *search) prove(c *candidate, more bool) bool {
	c.splits = nil
	return s.plan(c, more, func(p *point, repels bool) bool {
		separation := s.separation(c, p, repels)
		if separation != nil {
			c.splits = append(c.splits, separation)
		}
		return separation != nil
	})
}

// plan offers to take the equilibria that can be split off a candidate with the index of the rest still known. Unless
// more is expected in the set, the rest must keep a point or a non-trivial index. It reports whether that rest has a
// non-trivial index, and nothing more is likely to separate from it.
//
// A saddle whose orbits lead into chaos is taken to belong to the chaotic set, from which no grid would separate it.
func (s *search) plan(c *candidate, more bool, take func(p *point, repels bool) bool) bool {
	if s.field.IsMap() || len(c.points) == 0 {
		return false
	}
	problem := c.IndexProblem(2)
	var taken []conley.Point
	rest, left := c.result, slices.Clone(c.points)
	for _, p := range c.points {
		for _, repels := range p.ways() {
			points := append(slices.Clone(taken), conley.Point{Unstable: p.Unstable, Repels: repels})
			r, _ := conley.Divide(problem, c.result, points)
			if r.Index == nil || rank(r.Index) == 0 && len(left) == 1 && !more {
				continue
			}
			if take(p, repels) {
				taken, rest = points, r
				left = slices.DeleteFunc(left, func(q *point) bool { return q == p })
				break
			}
		}
	}
	// A point that is left counts as separable if it has the kind of one that was taken: only its proof is missing.
	separable := func(p *point) bool {
		return slices.ContainsFunc(taken, func(q conley.Point) bool { return q.Unstable == p.Unstable }) || !p.inChaos()
	}
	return len(taken) > 0 && rank(rest.Index) > 0 && !slices.ContainsFunc(left, separable)
}

// ways lists whether to try a point as a repeller or as an attractor, the way with fewer orbits to follow first.
func (p *point) ways() []bool {
	switch dim := len(p.Hull); p.Unstable {
	case zeros.Unknown:
		return nil
	case 0, dim:
		return []bool{p.Unstable == dim}
	default:
		return []bool{2*p.Unstable >= dim, 2*p.Unstable < dim}
	}
}

// An attempt is what came of trying to separate a point from a set that took some share of the domain.
type attempt struct {
	separation *morsetree.Separation
	share      float64
}

// separation returns that of a point of a candidate, or nil. One that failed is tried again when the set has shrunk to
// a quarter.
func (s *search) separation(c *candidate, p *point, repels bool) *morsetree.Separation {
	const folds = 14 // how many times the distance from the point may have to grow by e: from 10⁻⁶ of the domain
	boxes, last := c.Boxes(), p.attempts[repels]
	share := float64(boxes.Len()) / float64(boxes.Shape().Volume(boxes.Shape().Bounds()))
	if last.separation != nil || last.share != 0 && share > last.share/4 {
		return last.separation
	}
	slowest := math.Inf(1) // of the rates at which orbits lead in
	for _, rate := range lyapunov.Rates(s.zeros.Probe(), p.Hull) {
		if (rate < 0) == repels {
			slowest = min(slowest, math.Abs(rate))
		}
	}
	step := timestep.Step{Time: max(folds/slowest, 0x1p-100)}
	separation := c.Separate(p.Hull.Mid(), repels, step.Formula(), s.budget.Share(2))
	p.attempts[repels] = attempt{separation, share}
	return separation
}
