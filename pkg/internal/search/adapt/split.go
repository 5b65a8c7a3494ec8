package adapt

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/proof/conley"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
	"github.com/morseflow/morseflow/pkg/internal/proof/zeros"
	"github.com/morseflow/morseflow/pkg/internal/search/lyapunov"
)

// split splits off a lead that is as fine as it will get what can be split off.
func (s *search) split(l *lead) {
	if l.urgency == open && l.result.Index != nil {
		s.prove(l, s.holdsMore(l))
	}
	for _, i := range l.splits {
		l.Split(i)
	}
}

// parts reports whether splits part a lead, and notes them. It tries no proof unless the indices allow it.
func (s *search) parts(l *lead) bool {
	return s.plan(l, false, func(*point, bool) bool { return true }) && s.prove(l, false)
}

// prove is plan with the isolations that can be proved, which it notes.
func (s *search) prove(l *lead, more bool) bool {
	l.splits = nil
	return s.plan(l, more, func(p *point, repels bool) bool {
		i := s.isolation(l, p, repels)
		if i != nil {
			l.splits = append(l.splits, i)
		}
		return i != nil
	})
}

// plan offers to take the equilibria that can be split off a lead with the index of the rest still known. Unless more is
// expected in the set, the rest must keep a point or a non-trivial index. It reports whether that rest has a
// non-trivial index, and nothing more that is likely to part from it.
func (s *search) plan(l *lead, more bool, take func(p *point, repels bool) bool) bool {
	if s.sys.Kind != system.Flow {
		return false
	}
	problem := l.IndexProblem(2)
	var taken []conley.Point
	rest, left := l.result, len(l.points)
	for _, p := range l.points {
		for _, repels := range p.ways() {
			points := append(slices.Clone(taken), conley.Point{Unstable: p.Unstable, Repels: repels})
			r, _ := conley.Divide(problem, l.result, points)
			if r.Index == nil || rank(r.Index) == 0 && left == 1 && !more {
				continue
			}
			if take(p, repels) {
				taken, rest, left = points, r, left-1
				break
			}
		}
	}
	chaotic := left == 1 && len(s.sys.Axes) > 2 && rank(rest.Index) > 2
	return len(taken) > 0 && rank(rest.Index) > 0 && (left == 0 || chaotic)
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

// isolation returns that of a point of a lead, or nil. One that failed is tried again when the set has shrunk well.
func (s *search) isolation(l *lead, p *point, repels bool) *morsetree.Separation {
	const folds = 14 // how many times the distance from the point may have to grow by e
	boxes, last := l.Boxes(), p.attempts[repels]
	share := float64(boxes.Len()) / float64(boxes.Shape().Volume(boxes.Shape().Bounds()))
	if last.isolation != nil || last.share != 0 && share > last.share/4 {
		return last.isolation
	}
	slowest := math.Inf(1) // of the rates at which orbits lead in
	for _, rate := range lyapunov.Rates(s.field.Probe(), p.Hull) {
		if (rate < 0) == repels {
			slowest = min(slowest, math.Abs(rate))
		}
	}
	p.attempts[repels] = attempt{l.Separate(p.guess(), repels, step{Time: max(folds/slowest, 0x1p-100)}.Formula(), budget.New(budget.Second)), share}
	return p.attempts[repels].isolation
}

// An attempt is what came of trying to isolate a point from a set that took some share of the domain.
type attempt struct {
	isolation *morsetree.Separation
	share     float64
}
