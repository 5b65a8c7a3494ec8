package adapt

import (
	"slices"
	"sync"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/proof/conley"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
	"github.com/morseflow/morseflow/pkg/internal/proof/zeros"
	"github.com/morseflow/morseflow/pkg/internal/search/timestep"
)

// An urgency says how much there is to gain from a set.
type urgency int

const (
	settled  urgency = iota // it is one point, or nothing shows that it hides more
	doubtful                // it is degenerate, or thick with no sign either way
	loose                   // local proofs separate it, but leave the rest thick
	open                    // it is not verified, may be empty, or holds several things
	urgencies
)

// shares gives the part of the budget, as one in so many, that a candidate of each urgency may use. Most doubtful
// sets hide nothing, so they must cost a run little; a loose one gains only a better picture.
var shares = [urgencies]budget.Work{doubtful: 24, loose: 6, open: 1}

const (
	mostIdle   = 3  // rounds in a row that may fail to make a level
	mostRounds = 16 // levels that a set gets without separating; by then the grid is as fine as any can be
)

// A candidate is a leaf, with what is guessed of it and what has been tried.
type candidate struct {
	*morsetree.Leaf
	urgency urgency
	points  []*point // the equilibria that it seems to hold
	counted bool     // and there seem to be no others
	result  claim.Indexed
	splits  []*morsetree.Separation // that are to be made if it stays as it is

	step      timestep.Step
	explored  bool        // other steps have been tried on its grid
	stepSuits bool        // that was a round of its own, so the next grid need not try them
	fixedOnly bool        // a varying step separated it in vain, for the tubes collided
	spent     budget.Work // since it last separated
	rounds    int         // likewise
	idle      int
}

// A point is an equilibrium, with what has been tried for it.
type point struct {
	zeros.Zero
	attempts map[bool]attempt // to separate it as a repeller, and as an attractor
	inChaos  func() bool      // the orbits that leave it seem chaotic
}

// follow makes candidates of the leaves that came of one.
func (s *search) follow(from *candidate, leaves []*morsetree.Leaf) {
	indices := sync.OnceValue(func() *conley.Report { return s.indices(leaves[0]) })
	for _, leaf := range leaves {
		if s.budget.Exhausted() {
			return
		}
		c := &candidate{Leaf: leaf, step: from.step}
		if len(leaves) == 1 {
			c.spent, c.rounds, c.result = from.spent, from.rounds+1, from.result
			c.explored, c.stepSuits, c.fixedOnly = from.explored, from.stepSuits, from.fixedOnly
		}
		s.findPoints(c, from)
		c.urgency = s.judge(c, indices)
		if c.rounds > mostRounds {
			c.urgency = settled
		}
		s.candidates = append(s.candidates, c)
	}
}

// indices returns those of the level of a leaf.
func (s *search) indices(leaf *morsetree.Leaf) *conley.Report {
	problem := leaf.IndexProblem(2)
	for _, set := range problem.Sets {
		s.budget.Spend(timestep.PerIndexed * budget.Work(set.Len()))
	}
	return conley.Compute(problem)
}

// findPoints takes the equilibria of a candidate from the one that it came of, if those were all; else it looks.
func (s *search) findPoints(c, from *candidate) {
	const leastLooks, looksPerRow = 1 << 14, 8 // evaluations; a curve of equilibria would take any number
	boxes := c.Boxes()
	if from.counted {
		c.points, c.counted = s.among(from.points, boxes), true
		return
	}
	rows := s.rows(boxes)
	census := s.zeros.Census(rows, nil, s.budget.AtMost(s.zeros.Evaluations(leastLooks+looksPerRow*len(rows))))
	for _, z := range census.Zeros {
		inChaos := sync.OnceValue(func() bool { return s.leadsIntoChaos(z.Hull.Mid()) })
		c.points = append(c.points, &point{z, map[bool]attempt{}, inChaos})
	}
	c.points, c.counted = s.among(c.points, boxes), census.Doubt == nil
}

// rows returns a box for each run of a set.
func (s *search) rows(boxes *grid.Set) (rows []interval.Box) {
	frame, shape := s.frame(boxes.Shape()), boxes.Shape()
	for _, run := range boxes.Runs() {
		rows = append(rows, frame.Outer(shape.Rect(run)))
	}
	return rows
}

func (s *search) among(points []*point, boxes *grid.Set) []*point {
	frame := s.frame(boxes.Shape())
	return slices.DeleteFunc(slices.Clone(points), func(p *point) bool { return !boxes.Meets(frame.Touching(p.Hull)) })
}

// judge says how urgent a candidate is, and notes the splits that would help it.
func (s *search) judge(c *candidate, indices func() *conley.Report) urgency {
	if c.Node() == morsetree.Whole {
		return open
	}
	if len(c.points) == 1 && c.Point(c.points[0].Hull.Mid(), s.budget) {
		if c.Verified() || c.rounds >= mostIdle { // the point may lie on a face that orbits cross
			return settled
		}
		return open
	}
	if !c.Verified() {
		return open
	}
	if c.result.Index == nil {
		c.result = indices().Sets[c.Node().Local]
	}
	switch index := c.result.Index; {
	case index == nil:
		return open
	case len(c.points) == 1 && c.fits(c.points[0]):
		if c.hyperbolic() {
			return open
		}
		return doubtful
	case len(c.points) == 0 && rank(index) > 0:
		u := s.judgeRing(c.Boxes(), index.Betti)
		if u == doubtful && !timestep.Thick(c.Boxes()) {
			return settled
		}
		return u
	case !c.hyperbolic() && len(c.points) <= 1:
		return doubtful
	case s.splitsSuffice(c):
		return loose
	}
	return open
}

// hyperbolic reports whether the equilibria of a candidate are few and all hyperbolic.
func (c *candidate) hyperbolic() bool {
	return c.counted && !slices.ContainsFunc(c.points, func(p *point) bool { return p.Unstable == zeros.Unknown })
}

func rank(index *claim.Index) (sum int) {
	for _, b := range index.Betti {
		sum += b
	}
	return sum
}

// fits reports whether the index of a candidate may be that of one point alone.
func (c *candidate) fits(p *point) bool {
	index := c.result.Index
	if rank(index) == 0 { // a point on the boundary that repels into the domain
		return c.Relative() && p.Unstable != 0
	}
	return rank(index) == 1 && (p.Unstable == zeros.Unknown || index.Betti[p.Unstable] == 1)
}
