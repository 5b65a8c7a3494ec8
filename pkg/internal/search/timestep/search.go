package timestep

import (
	"cmp"
	"math"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/ladder"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/proof/morse"
)

// Ratio is that of two neighbouring steps, where the trial of the best is all that is needed.
const Ratio = 2.5

const (
	span       = 1e4  // no search strays further than this factor from its first step
	leastSteps = 2    // Taylor steps a box; a step that takes fewer hardly moves the boxes
	dearSteps  = 80   // Taylor steps a box, beyond which a longer step must show a gain
	mostSteps  = 4000 // and beyond which no map is worth making
	wideImage  = 4    // boxes across, beyond which a shorter step may do better
	leastReach = 4    // boxes; the padding of an image swallows a shorter move
	noise      = 1.1  // two sizes in a smaller ratio differ only by how the sets lie on the grid
)

// The work of a trial, beside its Taylor steps.
const (
	perTrial  budget.Work = 3e6 // compiling, and all else that does not grow with the boxes
	perVertex budget.Work = 150 // finding the components
	perEdge   budget.Work = 6
)

// A Search compares steps by their box maps on one grid.
type Search struct {
	// Make encloses the boxes under a step, and sets the first fields of the trial. It returns nil if that would pass
	// the limit. Below, unless nil, is the trial of the next shorter step.
	Make func(s Step, below *Trial, limit Limit) *Trial
	// Examine, unless nil, sets Separated. It may leave that too high once the trial is not promising even so.
	Examine func(t *Trial, promising func() bool)
	// Enough reports whether a longer step than that of a trial is not worth looking for.
	Enough func(t *Trial) bool

	Budget    *budget.Budget
	Ratio     float64 // of its ladder
	MostSteps float64 // a box; 0 for as many as are ever worth it
	FreeSteps float64 // a box, that are not held against a step

	Best *Trial // so far, or nil
}

// A Limit bounds one box map.
type Limit struct {
	StepsPerBox float64
	Failed      int64
	Edges       float64 // of a box, on average, beyond which the boxes are torn apart; 0 for any number
	budget      *budget.Budget
}

// Budget returns what may be spent on the images of so many boxes, at some cost of a Taylor step. It leaves enough to
// find their components.
func (l Limit) Budget(boxes int, stepCost budget.Work) *budget.Budget {
	allowed := budget.Work(l.StepsPerBox*float64(boxes)) * stepCost
	return l.budget.AtMost(min(allowed, l.budget.Left()-budget.Work(boxes)*perVertex))
}

// limit is that of the next trial. A rival of the best gets a quarter of what is left, so that it cannot starve the
// rest, and little more than a longer step needs.
func (s *Search) limit(below *Trial) Limit {
	l := Limit{StepsPerBox: mostSteps, Failed: enclose.AnyFailures, budget: s.Budget}
	if s.MostSteps > 0 {
		l.StepsPerBox = min(l.StepsPerBox, s.MostSteps)
	}
	if s.Best != nil {
		known := max(s.Best.StepsPerBox, cmp.Or(below, s.Best).StepsPerBox)
		l.StepsPerBox = min(l.StepsPerBox, Ratio*(known+dearSteps))
		l.Failed, l.budget = 2*s.Best.Failed, s.Budget.Share(4)
		l.Edges = max(s.Best.across(2*wideImage), 2*s.Best.edges)
	}
	return l
}

// run makes the trial of a step and finds its sets. It returns nil if that is too dear.
func (s *Search) run(step Step, below *Trial) *Trial {
	if s.Budget.Exhausted() {
		return nil
	}
	before, limit := s.Budget.Spent(), s.limit(below)
	t := s.Make(step, below, limit)
	s.Budget.Spend(perTrial)
	if t == nil {
		return nil
	}
	t.edges = Edges(t.Map)
	if limit.Edges > 0 && t.edges > limit.Edges {
		return nil
	}
	t.findSets(s.Budget)
	t.work = s.Budget.Spent() - before
	return t
}

// Edges returns those of a box of a map, on average.
func Edges(m *boxmap.Map) float64 { return float64(m.Tally().Edges) / float64(max(m.Boxes.Len(), 1)) }

// across returns the boxes of an image that is so many boxes across.
func (t *Trial) across(boxes float64) float64 {
	return math.Pow(boxes, float64(t.Map.Boxes.Shape().Dim))
}

func (t *Trial) findSets(b *budget.Budget) {
	const mostEdges = 2048 // larger images are searched by rows
	b.Spend(budget.Work(t.Map.Boxes.Len()) * (perVertex + perEdge*budget.Work(min(t.edges, mostEdges))))
	if t.Level != nil {
		t.Sets = t.Level.Sets()
	} else {
		t.Sets = morse.Recurrent(t.Map)
	}
	for _, set := range t.Sets {
		t.Volume += set.Len()
	}
}

// Try makes the trial of a step, and keeps it if it is the best so far. It returns nil if that is too dear.
func (s *Search) Try(step Step, below *Trial) *Trial {
	t := s.run(step, below)
	if t == nil {
		return nil
	}
	promising := func() bool { return s.Best == nil || s.beats(t, s.Best) }
	if s.Examine != nil {
		s.Examine(t, promising)
	}
	if promising() {
		s.Best = t
	}
	return t
}

// ladder returns the times round that of a step. A map has only its own.
func (s *Search) ladder(from Step, ratio float64) ladder.Ladder {
	return ladder.Ladder{Ratio: ratio, Shortest: from.Time / span, Longest: from.Time * span, Budget: s.Budget}
}

// Retreat begins a search. It tries a step, and shorter ones for as long as it is too dear or boxes fail. Best is then
// the trial that it settles on, not yet examined; or nil.
func (s *Search) Retreat(from Step) {
	s.Best = nil
	trials := map[float64]*Trial{}
	time, _ := s.ladder(from, s.Ratio*s.Ratio).Retreat(from.Time, func(time float64) int64 {
		t := s.run(from.scaled(time), nil)
		if t == nil {
			return ladder.GaveUp
		}
		trials[time], s.Best = t, t
		return t.Failed
	})
	s.Best = trials[time]
}

// Explore examines the best trial and climbs from it. It descends too while that helps against wide images, or the
// best is flawed.
func (s *Search) Explore() {
	first := s.Best
	s.Examine(first, func() bool { return true })
	s.climb(first, Step.scaled)
	above := first
	s.ladder(first.Step, s.Ratio).Descend(first.Time, func(time float64) ladder.Judgement {
		wide := s.Best == above && !above.final() && above.edges > above.across(wideImage)
		objected := s.Best.outlook == flawed && above.Separated >= s.Best.Separated && above.StepsPerBox > leastSteps
		if !wide && !objected {
			return ladder.Worse
		}
		above = s.Try(first.scaled(time), nil)
		return s.judge(above, above != nil)
	})
}

// judge tells the ladder what came of a trial.
func (s *Search) judge(t *Trial, goOn bool) ladder.Judgement {
	switch {
	case !goOn:
		return ladder.Worse
	case t == s.Best:
		return ladder.Better
	}
	return ladder.Level
}

// climb lengthens the step of a trial until that does harm, costs too much or is enough.
func (s *Search) climb(from *Trial, longer func(s Step, time float64) Step) {
	below := from
	s.ladder(from.Step, s.Ratio).Climb(from.Time, func(time float64) ladder.Judgement {
		if s.Enough(below) || s.Budget.Share(4).Left() < below.work {
			return ladder.Worse
		}
		t := s.Try(longer(from.Step, time), below)
		goOn := t != nil && s.leadsOn(t, below)
		below = t
		return s.judge(t, goOn)
	})
}

// leadsOn reports whether a climb should go on above a trial. A thick set can keep its size for several steps and
// then fall apart, so a plateau ends the climb only once it is dear. But a varying step levels off at its reach.
func (s *Search) leadsOn(t, below *Trial) bool {
	if t.Varying() && t.Reach == below.Reach {
		return t.Separated > below.Separated || s.gains(t, below) && t.Volume < below.Volume
	}
	harm := t.Separated < below.Separated || t.size() > noise*below.size()
	return s.gains(t, below) || !harm && !below.final() && t.StepsPerBox <= dearSteps
}

// Vary tries steps that give slow boxes a time and more, while fast ones move about so many boxes. It reports whether
// the first could be made.
func (s *Search) Vary(time, reach float64) bool {
	best := s.Best
	t := s.Try(Step{Time: time, Reach: max(reach, leastReach)}, nil)
	if t != nil && (t == s.Best || t.size() < noise*varyingPrice*best.size()) {
		s.Prolong(t)
	}
	return t != nil
}

// Prolong gives the slow boxes of a trial with a varying step ever more time.
func (s *Search) Prolong(t *Trial) { s.climb(t, Step.withTime) }
