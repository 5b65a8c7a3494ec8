// Package pilot chooses the time step of a flow.
//
// A longer step thins the Morse sets and parts them, until images grow so large that they thicken
// again, or boxes fail. The pilot tries a ladder of steps, on the grid itself if that is small and
// otherwise on a coarser one. It takes the step that parts the most sets with a proved, non-trivial
// index; among those, the one with the fewest recurrent boxes for its work.
//
// A trial encloses only the boxes that an earlier one left recurrent, and a thin sample of all for the cost. It
// misses the paths through other boxes, so it can only flatter its step. The winner's map is therefore completed,
// and if that tells another story, the ladders are climbed again with what is now known.
//
// Enclosures only get tighter on a finer grid, so a step that suits the coarse grid suits the fine one,
// and the sets then shrink with the boxes. No choice can make a result wrong. The choice depends only on
// the system, the grid and whether it is to be rough.
package pilot

import (
	"maps"
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/search/timestep"
)

// A Choice is a formula for the time step.
type Choice struct {
	Formula string
	Varying bool
	Map     *boxmap.Map // its box map, if the pilot happened to make that
}

const (
	mostRungs    = 20 // of one ladder
	leastReach   = 4  // boxes
	mostRetreats = 8  // from a first step that is too long
	mostLetdowns = 3  // by completed maps, before all trials are made on all boxes
	sampleBoxes  = 512
	smallGrid    = 4096 // boxes that are not worth narrowing down

	mostSteps       = 3 << 23 // Taylor steps in one map
	mostStepsPerBox = 1500
	fullTrials      = 4 // the search ends when it has spent as much as so many of the dearest maps
)

// roughCost bounds a rough map, by dimension, in the unit of timestep.Cost.
var roughCost = [grid.MaxDim + 1]int64{1: 1e8, 2: 25e7, 3: 13e8, 4: 13e8, 5: 13e8, 6: 13e8}

type pilot struct {
	sys              *system.System
	shape            grid.Shape // of the true grid
	boxes, sample    *grid.Set  // of the pilot's grid
	machine          enclose.Machine
	rough            bool
	thorough         bool // every trial takes all boxes
	limit            enclose.Cost
	spent, allowance int64 // steps
	trials           map[timestep.Step]*trial
	best             *trial
	resolved         int // the most sets that a final trial has parted
}

// Choose picks the step for a flow on some boxes.
func Choose(sys *system.System, boxes *grid.Set, m enclose.Machine) Choice {
	return newPilot(sys, boxes, m).choose(boxes)
}

// Rough picks a fixed step whose map is cheap, for a search that goes on with grids and steps of its own.
func Rough(sys *system.System, boxes *grid.Set, m enclose.Machine) Choice {
	p := newPilot(sys, boxes, m)
	affordable := roughCost[p.shape.Dim] / int64(field.Of(sys).StepCost())
	p.rough, p.limit.Steps = true, min(p.limit.Steps, max(affordable, 2*startWork*int64(p.boxes.Len())))
	p.allowance = p.limit.Steps
	return p.choose(boxes)
}

func newPilot(sys *system.System, boxes *grid.Set, m enclose.Machine) *pilot {
	p := &pilot{sys: sys, shape: boxes.Shape(), machine: m, trials: map[timestep.Step]*trial{}}
	p.boxes = boxes.Coarsen(pilotBoxes[p.shape.Dim], leastCoarse)
	p.sample, p.thorough = scatter(p.boxes, sampleBoxes), p.boxes.Len() <= smallGrid
	p.limit.Steps = min(mostSteps, mostStepsPerBox*int64(p.boxes.Len()))
	p.allowance = fullTrials * p.limit.Steps
	return p
}

func (p *pilot) choose(boxes *grid.Set) Choice {
	shortest := timestep.First(p.sys, p.sample, p.machine)
	start := p.opening(shortest)
	region := p.narrow(start.Step)
	for letdowns := 1; ; letdowns++ {
		if p.search(start.Step, shortest, region); p.thorough || p.best.m != nil && p.confirm(p.best) {
			break
		}
		if p.best.m == nil || letdowns == mostLetdowns {
			p.thorough, p.spent = true, 0
			maps.DeleteFunc(p.trials, func(_ timestep.Step, t *trial) bool { return !p.whole(t) })
		}
	}
	choice := Choice{Formula: p.best.Formula(), Varying: p.best.Varying()}
	if p.boxes == boxes {
		choice.Map = p.best.m
	}
	return choice
}

// opening doubles a step until the sample shows that it takes some work, since shorter ones save little. Work
// grows about as the time does, so it leaps where it can.
func (p *pilot) opening(s timestep.Step) *trial {
	p.limit.Failed = math.MaxInt64
	t, leaping := p.probe(s), true
	for k := 0; k < mostRungs && t.e != nil && t.work < startWork; k++ {
		factor := 2.0
		if leaping && 2*t.work < startWork {
			factor = 4
		}
		longer := p.probe(t.Times(factor))
		switch {
		case longer.e != nil && longer.failed <= t.failed && longer.work <= ampleWork && (t.escaped || !longer.escaped):
			t = longer
		case factor == 2:
			return t
		default:
			leaping = false
		}
	}
	return t
}

// search tries fixed steps, and varying ones only if those leave something to gain.
func (p *pilot) search(start, shortest timestep.Step, region *grid.Set) {
	p.limit.Failed, p.resolved = math.MaxInt64, -1
	if p.best = p.foothold(start, region); p.best.m == nil {
		return
	}
	p.limit.Failed = 2 * p.best.failed // these are the system's own
	p.best = p.thin(p.best)
	first := p.best
	first.examine(nil)
	p.climb(first)
	for t := first; t.Time > shortest.Time && !p.done() && t.sets <= mostSets && (p.best == t || !p.best.sound() && !p.rough); {
		t = p.try(t.Times(0.5), region)
	}
	if p.rough && p.best.sets <= mostSets {
		return
	}
	fixed := p.best
	for _, k := range []float64{math.Sqrt2, 1 / math.Sqrt2} {
		if !p.done() && !p.rough {
			p.try(fixed.Times(k), fixed.region)
		}
	}
	extent := float64(slices.Max(p.shape.Cells[:]))
	for _, share := range []float64{48, 16, 4} {
		if !p.done() && !p.sys.Defines(system.Pace) {
			p.climb(p.try(timestep.Step{Time: 2 * fixed.Time, Reach: max(extent/share, leastReach)}, region))
		}
	}
}

// done reports whether no other kind of step is likely to prove more than the best.
func (p *pilot) done() bool {
	return p.best.final() || p.best.sound() && p.resolved == p.best.parted || p.rough && p.best.Varying() && p.best.sets <= mostSets
}

// foothold tries a step, and shorter ones for as long as that saves boxes from failing.
func (p *pilot) foothold(s timestep.Step, region *grid.Set) *trial {
	t, spent := p.run(s, region), p.spent
	for range mostRetreats {
		if t.m != nil && t.failed == 0 {
			break
		}
		shorter := p.run(t.Times(0.25), region)
		if t.m != nil && (shorter.m == nil || 2*shorter.failed > t.failed) {
			break
		}
		t = shorter
	}
	p.spent = spent
	return t
}

// thin doubles the time for as long as a set is fat and that plainly pays, and so spares the dearest examinations.
func (p *pilot) thin(t *trial) *trial {
	for t.fat && t.work < ampleWork {
		longer := p.run(t.Times(2), p.around(t))
		if longer.m == nil || longer.sets == 0 || longer.price(inFull) >= t.price(inFull) {
			break
		}
		t = longer
	}
	return t
}

// around returns the boxes that a trial leaves recurrent, with a margin.
func (p *pilot) around(t *trial) *grid.Set {
	return grid.Union(p.boxes.Shape(), t.morse...).Widen(1).Intersect(p.boxes)
}

// try runs a step and keeps it if it is the best so far.
func (p *pilot) try(s timestep.Step, region *grid.Set) *trial {
	if p.trials[s] == nil && p.spent > p.allowance {
		return &trial{Step: s}
	}
	t := p.run(s, region)
	if t.examine(p.best) {
		p.best = t
	}
	if t.m != nil && t.final() {
		p.resolved = max(p.resolved, min(t.parted, p.best.parted))
	}
	return t
}

// climb doubles the time until that does harm, costs too much or has nothing left to gain.
func (p *pilot) climb(t *trial) {
	for range mostRungs {
		if t.m == nil || t.final() && t.work > cheapWork {
			return
		}
		below := t
		t = p.try(timestep.Step{Time: 2 * t.Time, Reach: t.Reach}, p.around(t))
		// A fat set can keep its size for several rungs and then fall apart, so a plateau ends the climb
		// only once it is dear. A varying step levels off at its reach.
		harm := t.parted < below.parted || t.volume > below.volume+below.volume/2+fewBoxes
		if !t.gains(below) && (harm || below.final() || t.Varying() || t.work > dearWork) {
			return
		}
	}
}
