package adapt

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/paramgrid"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/proof/zeros"
	"github.com/morseflow/morseflow/pkg/internal/search/lyapunov"
)

// This file guesses what a set of a cell of parameters holds at single values, where no range blurs it.

// A Cell is one of a parameter space.
type Cell struct {
	Space  paramgrid.Space
	Number int
	// Halvings of the first grid give the finest that its sets may have.
	Halvings int
}

// contents are what a set seems to hold at one value.
type contents struct {
	points int     // equilibria or fixed points
	ring   bool    // there are none, and it is one cycle
	more   bool    // an orbit stays in the set and keeps clear of those; or, if there are none, two end up unlike
	gap    float64 // the least distance between those things, in boxes of the first grid
}

func (c contents) several() bool { return c.points > 1 || c.more }

// at returns the search for a single value of the cell, or nil if there is none.
func (s *search) at(cell Cell, place paramgrid.Place) *search {
	const compiling budget.Work = 1e6
	if there, known := s.places[place]; known {
		return there
	}
	s.budget.Spend(compiling)
	sys, err := system.FromSpec(paramgrid.Replace(s.field.System().Spec(), cell.Space.At(cell.Number, place)))
	if err != nil || sys.Forcing != nil {
		return nil
	}
	f := field.Of(sys)
	s.places[place] = &search{
		field: f, zeros: zeros.New(f, s.machine.Backend, lyapunov.Search{}), budget: s.budget, first: s.first,
	}
	return s.places[place]
}

// everywhere reports whether what a set holds passes a test in the middle of a cell, and at each corner.
func (s *search) everywhere(cell Cell, boxes *grid.Set, test func(paramgrid.Place, contents) bool) bool {
	for _, place := range cell.Space.Landmarks() {
		there := s.at(cell, place)
		if there == nil {
			return false
		}
		if found, known := there.survey(boxes); !known || !test(place, found) {
			return false
		}
	}
	return true
}

// inseparable reports whether a set seems to hold one equilibrium or one cycle throughout a cell, and somewhere
// nothing else.
func (s *search) inseparable(cell Cell, boxes *grid.Set) bool {
	alone := false
	single := func(_ paramgrid.Place, c contents) bool {
		alone = alone || !c.more
		return c.points == 1 || c.ring
	}
	return s.everywhere(cell, boxes, single) && alone
}

// survey returns what some boxes seem to hold, and whether their equilibria could be counted.
func (s *search) survey(boxes *grid.Set) (c contents, known bool) {
	const mostBoxes, looks, mostPoints = 256, 1 << 12, 16
	coarse := boxes.Coarsen(mostBoxes, 1)
	census := s.zeros.Census(s.rows(coarse), nil, s.budget.AtMost(s.zeros.Evaluations(looks)))
	if census.Doubt != nil || len(census.Zeros) > mostPoints {
		return c, false
	}
	frame := s.frame(boxes.Shape())
	var points [][]float64
	c.gap = math.Inf(1)
	for _, z := range census.Zeros {
		if boxes.Meets(frame.Touching(z.Hull)) {
			c.gap = min(c.gap, s.distance(points, [][]float64{z.Hull.Mid()}))
			points = append(points, z.Hull.Mid())
		}
	}
	c.points = len(points)
	switch {
	case c.points > 0:
		if gap := s.clearance(boxes, points); gap > 0 {
			c.more, c.gap = true, min(c.gap, gap)
		}
	case !s.field.IsMap() && s.field.Dim() > 1:
		ring := s.followRing(boxes, math.Inf(1))
		if ring == doubtful {
			ring = s.followRing(boxes, math.Inf(-1))
		}
		c.ring, c.more = ring == settled, ring == open
	}
	return c, true
}

// clearance returns how far from some points an orbit keeps that seems to stay in a set for ever, or 0. It tries those
// from the edge of the set and from beside each point, for a flow both ways.
func (s *search) clearance(boxes *grid.Set, points [][]float64) float64 {
	const (
		atRest = 0.25 // boxes of the first grid; any nearer, the tolerance may be all that keeps an orbit away
		beside = 0.5  // boxes of the first grid
	)
	frame, first := s.frame(boxes.Shape()), s.frame(s.first)
	edge := make([]float64, s.field.Dim())
	for a := range edge {
		edge[a] = frame.Value(a, float64(boxes.Cell(0)[a])+0.5)
	}
	starts := [][]float64{edge}
	for _, z := range points {
		x := slices.Clone(z)
		for a := range x {
			x[a] = first.Value(a, first.Position(a, x[a])+beside/float64(a+1))
		}
		starts = append(starts, x)
	}
	times := []float64{math.Inf(1), math.Inf(-1)}
	if s.field.IsMap() {
		times = times[:1]
	}
	for _, time := range times {
		for _, x := range starts {
			orbit, _ := sampler{s.field, frame, s.budget, sampleTolerance / 10}.orbit(x, time, sampleSteps/2)
			if len(orbit) < sampleSteps/4 {
				continue
			}
			last := make(interval.Box, len(x))
			for a := range last {
				last[a] = span(orbit[len(orbit)-1:], a)
			}
			gap := s.distance(points, orbit[2*len(orbit)/3:])
			if gap > atRest && boxes.Meets(frame.Touching(last)) {
				return gap
			}
		}
	}
	return 0
}

// distance returns the least one between two lists of points, in boxes of the first grid.
func (s *search) distance(these, those [][]float64) float64 {
	frame, least := s.frame(s.first), math.Inf(1)
	for _, x := range these {
		for _, y := range those {
			apart := 0.0
			for a := range x {
				along := frame.Position(a, x[a]) - frame.Position(a, y[a])
				if s.first.Periodic[a] {
					along = math.Remainder(along, float64(s.first.Cells[a]))
				}
				apart = max(apart, math.Abs(along))
			}
			least = min(least, apart)
		}
	}
	return least
}
