package adapt

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/search/timestep"
)

const (
	fewBoxes   = 2048 // a grid is refined until it has so many, since compiling costs as much
	worthwhile = 0.75 // of its boxes, what a set must shrink to for a level on the same grid
	thinEnough = 6    // a set that has shrunk by this factor gains more from the next grid than from a longer step

	// thinningSteps is the Taylor steps a box up to which sets that have separated are thinned further.
	thinningSteps = 25
)

// A round looks for a level for a candidate on one grid.
type round struct {
	*search
	*candidate
	shape grid.Shape
	boxes int
}

// round returns the best trial for a candidate: on its own grid if that is large and other steps have not been
// tried there, and else on a finer one. It is nil if there is none worth a level.
func (s *search) round(c *candidate) *timestep.Trial {
	own := c.Boxes()
	r := &round{search: s, candidate: c, shape: own.Shape(), boxes: own.Len()}
	if !s.field.IsMap() && !c.explored && own.Len() > 4*fewBoxes && own.Len() <= r.room() {
		return r.onOwnGrid()
	}
	return r.onFinerGrid()
}

func (r *round) onOwnGrid() *timestep.Trial {
	c := r.candidate
	c.explored = true
	steps := r.retreat(c.step)
	first := steps.Best
	if first == nil || first.Failed > 0 {
		return nil
	}
	r.explore(steps)
	best := steps.Best
	c.step, c.stepSuits = best.Step, true
	if best != first && (best.Separated > 1 || float64(best.Volume) < worthwhile*float64(r.boxes)) {
		return best
	}
	return nil
}

// onFinerGrid tries other steps at once only if the grid is small. On a large one that takes a round of its own, after
// the set has shrunk.
func (r *round) onFinerGrid() *timestep.Trial {
	c := r.candidate
	growth := r.refine()
	if growth == 0 || r.boxes > r.room() {
		c.idle = mostIdle + 1
		return nil
	}
	steps := r.retreat(timestep.Step{Time: c.step.Time, Reach: c.step.Reach * growth})
	small := r.boxes <= 16*fewBoxes
	c.explored, c.stepSuits = small || c.stepSuits || c.explored && c.urgency == loose, false
	if steps.Best == nil {
		c.idle = mostIdle + 1
	} else if small && !r.field.IsMap() && steps.Best.Failed == 0 {
		r.explore(steps)
	}
	return steps.Best
}

// retreat begins the search of steps.
func (r *round) retreat(from timestep.Step) *timestep.Search {
	steps := r.steps(r.Leaf, r.shape, r.boxes, r.allowance(r.candidate))
	steps.FreeSteps = float64(timestep.DearBox) / float64(r.field.StepCost())
	steps.Examine = r.examine
	whole := steps.Make
	steps.Make = func(step timestep.Step, below *timestep.Trial, limit timestep.Limit) *timestep.Trial {
		if limit.Edges > 0 && r.hopeless(step, steps.Best, limit) {
			return nil
		}
		return whole(step, below, limit)
	}
	steps.Enough = func(t *timestep.Trial) bool {
		return thinEnough*t.Volume < r.boxes || t.Separated > 1 && t.StepsPerBox > thinningSteps
	}
	steps.Retreat(from)
	return steps
}

// hopeless reports whether samples show that a step would pass the limit of a rival of the best trial. Boxes fail first
// at the edge of a set, so one sample lies there; but not on the faces of the domain, where boxes can be very dear.
func (r *round) hopeless(step timestep.Step, best *timestep.Trial, limit timestep.Limit) bool {
	const leastSample, sparseness = 256, 32
	boxes := best.Map.Boxes
	tau, err := r.field.System().ParseStep(step.Formula())
	if err != nil || boxes.Len() <= 2*fewBoxes {
		return false
	}
	e := enclose.New(r.field, r.shape, tau, r.machine)
	try := func(sample *grid.Set) (*boxmap.Map, enclose.Cost) { // a sample may be twice as dear as the whole
		return e.Try(sample, limit.Budget(2*sample.Len(), r.field.StepCost()), limit.Failed)
	}
	m, _ := try(timestep.Sample(boxes, max(leastSample, boxes.Len()/sparseness)))
	if m == nil || timestep.Edges(m) > limit.Edges {
		return true
	}
	_, cost := try(timestep.Sample(boxes.Boundary().Minus(boxes.OnFaces()), leastSample))
	return cost.Failed > limit.Failed
}

// explore tries longer and shorter steps, and varying ones if those do little good.
func (r *round) explore(steps *timestep.Search) {
	first := steps.Best
	steps.Explore()
	best := steps.Best
	helped := best.Separated > 1 || float64(best.Volume) < worthwhile*float64(first.Volume) || steps.Enough(best)
	if helped || r.fixedOnly || r.field.System().Defines(system.Pace) {
		return
	}
	if best.Varying() {
		steps.Prolong(best)
		return
	}
	hull, extent := best.Map.Boxes.Hull(), 0.0
	for a := range r.shape.Dim {
		extent = max(extent, float64(hull.Hi[a]-hull.Lo[a]))
	}
	// The climb has shown that the next time does little. Fast boxes cross a sixth of the set, or less if that is dear.
	time := timestep.Ratio * timestep.Ratio * best.Time
	if !steps.Vary(time, extent/6) {
		steps.Vary(time, extent/24)
	}
}

// examine counts the sets of a trial that hold an equilibrium, and the largest if it stands out: it has more boxes,
// and the trial fewer sets, than a fringe of empty ones would. Indices are too dear for every trial.
func (r *round) examine(t *timestep.Trial, _ func() bool) {
	const fringe = 64
	frame := r.frame(r.shape)
	var cells []grid.Rect
	for _, p := range r.points {
		cells = append(cells, frame.Touching(p.Hull))
	}
	largest := 0
	for _, set := range t.Sets {
		largest = max(largest, set.Len())
	}
	standsOut := largest > fringe && len(t.Sets) < fringe
	for _, set := range t.Sets {
		if slices.ContainsFunc(cells, set.Meets) || standsOut && set.Len() == largest {
			t.Separated++
		}
	}
}
