package adapt

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/model/coords"
	"github.com/morseflow/morseflow/pkg/internal/proof/conley"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
	"github.com/morseflow/morseflow/pkg/internal/proof/verify"
	"github.com/morseflow/morseflow/pkg/internal/proof/zeros"
)

// An urgency says how much there is to gain from a set.
type urgency int

const (
	settled urgency = iota // it is one point, or nothing shows that it hides more
	curious                // it is degenerate, or fat with no sign either way
	loose                  // local proofs part it, but leave the rest fat
	open                   // it is not verified, may be empty, or holds several things
	urgencies
)

// shares gives the part of the budget, as one in so many, that a lead of each urgency may use.
var shares = [urgencies]work{curious: 24, loose: 4, open: 1}

// mostIdle is how many rounds in a row may fail to make a level.
const mostIdle = 3

// mostRounds is how many rounds a set gets without parting.
const mostRounds = 16

type lead struct {
	*morsetree.Leaf
	urgency urgency
	points  []*point // the equilibria that it seems to hold
	counted bool     // and there seem to be no others
	result  claim.Indexed
	splits  []*morsetree.Separation // that are to be made if it stays as it is

	step     step
	explored bool // other steps have been tried on its grid
	steady   bool // a varying step parted it in vain, for the tubes collided
	rest     int  // the next grids on which they are not to be tried, since they did no good
	spent    work // since it last parted
	rounds   int  // likewise
	idle     int
}

// A point is an equilibrium, with what has been tried for it.
type point struct {
	zeros.Zero
	attempts map[bool]attempt // to isolate it as a repeller, and as an attractor
}

func (p *point) guess() []float64 { return middle(p.Hull) }

func middle(b interval.Box) []float64 {
	x := make([]float64, len(b))
	for a, side := range b {
		x[a] = side.Mid()
	}
	return x
}

// follow makes leads of the inquiries that came of one.
func (s *search) follow(from *lead, inquiries []*morsetree.Leaf) {
	var indices *conley.Report
	for _, q := range inquiries {
		l := &lead{Leaf: q, step: from.step, explored: from.explored}
		if len(inquiries) == 1 {
			l.spent, l.rounds, l.result, l.steady = from.spent, from.rounds+1, from.result, from.steady
		} else {
			l.explored = false
		}
		s.findPoints(l, from)
		l.urgency = s.judge(l, func() *claim.Index {
			if l.result.Index == nil {
				if indices == nil {
					indices = s.indices(q)
				}
				l.result = indices.Sets[q.Node().Local]
			}
			return l.result.Index
		})
		if l.rounds > mostRounds {
			l.urgency = settled
		}
		s.leads = append(s.leads, l)
	}
}

func (s *search) indices(l *morsetree.Leaf) *conley.Report {
	problem := l.IndexProblem(2)
	for _, set := range problem.Sets {
		s.meter.charge(perIndexed * work(set.Len()))
	}
	return conley.Compute(problem)
}

// findPoints takes the equilibria of a lead from the one that it came of, if those were all; else it looks.
func (s *search) findPoints(l, from *lead) {
	const effort = 1 << 14
	boxes := l.Boxes()
	if l.counted = from.counted; l.counted {
		l.points = s.among(from.points, boxes)
		return
	}
	f, shape := coords.New(s.sys, boxes.Shape()), boxes.Shape()
	var rows []interval.Box
	for _, run := range boxes.Runs() {
		rows = append(rows, f.Outer(shape.Rect(run)))
	}
	s.meter.charge(perSought * work(len(rows)+effort/4))
	census := s.field.Census(rows, nil, budget.New(s.field.Evaluations(effort+8*len(rows))))
	for _, z := range census.Zeros {
		l.points = append(l.points, &point{z, map[bool]attempt{}})
	}
	l.points, l.counted = s.among(l.points, boxes), census.Doubt == nil
}

func (s *search) among(points []*point, boxes *grid.Set) []*point {
	f := coords.New(s.sys, boxes.Shape())
	return slices.DeleteFunc(slices.Clone(points), func(p *point) bool { return !boxes.Meets(f.Touching(p.Hull)) })
}

// judge says how pressing a lead is, and notes the splits that would help it.
func (s *search) judge(l *lead, indexOf func() *claim.Index) urgency {
	if l.Node() == morsetree.Whole {
		return open
	}
	verdict := verify.SetVerdict{Verified: l.Verified(), Relative: l.Relative()}
	if len(l.points) == 1 && l.Point(l.points[0].guess(), budget.New(budget.Second)) {
		if verdict.Verified || l.rounds > 2 { // the point may lie on a face that orbits cross
			return settled
		}
		return open
	}
	if !verdict.Verified {
		return open
	}
	index := indexOf()
	switch {
	case index == nil:
		return open
	case len(l.points) == 1 && fits(index, l.points[0], verdict):
		if s.hyperbolic(l) {
			return open
		}
		return curious
	case len(l.points) == 0 && rank(index) > 0:
		if u := s.ring(l, index.Betti); u != curious || fat(l.Boxes()) {
			return u
		}
		return settled
	case !s.hyperbolic(l) && len(l.points) <= 1:
		return curious
	case s.parts(l):
		return loose
	}
	return open
}

// hyperbolic reports whether the equilibria of a lead are few and all hyperbolic.
func (s *search) hyperbolic(l *lead) bool {
	return l.counted && !slices.ContainsFunc(l.points, func(p *point) bool { return p.Unstable == zeros.Unknown })
}

func rank(index *claim.Index) (sum int) {
	for _, b := range index.Betti {
		sum += b
	}
	return sum
}

// fits reports whether an index may be that of one point alone.
func fits(index *claim.Index, p *point, v verify.SetVerdict) bool {
	return v.Relative && rank(index) == 0 && p.Unstable != 0 || rank(index) == 1 && (p.Unstable == zeros.Unknown || index.Betti[p.Unstable] == 1)
}

// fat reports whether a set is more than about ten boxes thick: a layer around it adds little.
func fat(set *grid.Set) bool {
	n := set.Len()
	return n > 10 && set.Widen(1).Len() < n+n*set.Shape().Dim/8
}

// occupied spares repair the sets of a trial that hold an equilibrium, or are large enough for a lead.
func (s *search) occupied(l *lead, t *trial) verify.Occupied {
	const large = 4096
	m, e := t.View()
	shape := m.Boxes.Shape()
	f := coords.New(s.sys, shape)
	// Over a range of parameters, an equilibrium may pass through sets that are empty.
	narrow := func(p *point) bool { return shape.Volume(f.Touching(p.Hull)) <= 1<<shape.Dim }
	return func(sets []*grid.Set, ids []int) []bool {
		occupied, asked := make([]bool, len(ids)), []int{}
		for k, p := range ids {
			if occupied[k] = sets[p].Len() > large || slices.ContainsFunc(s.among(l.points, sets[p]), narrow); !occupied[k] {
				asked = append(asked, p)
			}
		}
		for k, hint := range conley.Hints(m, sets, asked, e, s.machine.Threads) {
			occupied[slices.Index(ids, asked[k])] = hint == conley.NonTrivial
		}
		return occupied
	}
}
