package pilot

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/proof/morse"
	"github.com/morseflow/morseflow/pkg/internal/search/timestep"
)

// A trial is what a step gave on the pilot's grid.
type trial struct {
	timestep.Step
	e       *enclose.Encloser // nil if the sample passed the limits
	work    float64           // Taylor steps a box
	failed  int64             // boxes
	escaped bool              // all of the sample

	region *grid.Set   // the boxes that were tried; nil if only the sample was
	m      *boxmap.Map // on those; nil if it could not be made within the limits
	outcome

	morse, nonTrivial []*grid.Set
	indexed, checked  bool // how far the outcome is more than a hope
}

func (p *pilot) whole(t *trial) bool { return t.m != nil && t.region.Len() == p.boxes.Len() }

// probe begins the trial of a step with the sample.
func (p *pilot) probe(s timestep.Step) *trial {
	if t := p.trials[s]; t != nil {
		return t
	}
	t := &trial{Step: s}
	p.trials[s] = t
	step, err := p.sys.ParseStep(s.Formula())
	if err != nil {
		return t
	}
	e := enclose.New(field.Of(p.sys), p.shape, step, p.machine)
	if p.boxes.Shape() != p.shape {
		e = e.On(p.boxes.Shape())
	}
	n := int64(max(p.sample.Len(), 1))
	m, cost := e.TryCost(p.sample, enclose.Cost{Steps: p.limit.Steps * n / int64(max(p.boxes.Len(), 1)), Failed: p.limit.Failed})
	if p.spent += cost.Steps; m != nil {
		t.e, t.work, t.failed, t.escaped = e, float64(cost.Steps)/float64(n), cost.Failed, m.Tally().OK == 0
	}
	return t
}

// narrow returns the boxes that are recurrent under a step on a much coarser grid.
func (p *pilot) narrow(s timestep.Step) *grid.Set {
	t := p.probe(s)
	if p.thorough || t.e == nil {
		return p.boxes
	}
	coarse := p.boxes.Coarsen(p.boxes.Len()/8, leastCoarse)
	m, cost := t.e.On(coarse.Shape()).TryCost(coarse, enclose.Cost{Steps: int64(t.work * float64(p.boxes.Len()) / 2), Failed: math.MaxInt64})
	if p.spent += cost.Steps; m == nil {
		return p.boxes
	}
	return grid.Union(coarse.Shape(), morse.Recurrent(m)...).Outer(p.boxes.Shape()).Intersect(p.boxes)
}

// run makes the trial of a step on a region, unless it has been made on any.
func (p *pilot) run(s timestep.Step, region *grid.Set) *trial {
	t := p.probe(s)
	if t.e == nil || t.region != nil {
		return t
	}
	if t.region = region; p.thorough {
		t.region = p.boxes
	}
	var cost enclose.Cost
	t.m, cost = t.e.TryCost(t.region, enclose.Cost{Steps: 2 * p.limit.Steps, Failed: p.limit.Failed})
	if p.spent += cost.Steps; t.m != nil {
		t.failed = max(t.failed, cost.Failed)
		p.hope(t, morse.Recurrent(t.m))
	}
	return t
}

// confirm completes the map of a trial, and reports whether that bears the trial out.
func (p *pilot) confirm(t *trial) bool {
	if p.whole(t) {
		return true
	}
	promised := t.outcome
	t.m, _ = t.e.Try(p.boxes, budget.New(t.e.Steps(2*p.limit.Steps)), 2*t.failed, t.m)
	if t.region = p.boxes; t.m == nil {
		return false
	}
	if p.hope(t, morse.Recurrent(t.m)); t.volume == promised.volume && t.sets == promised.sets {
		return true
	}
	t.examine(nil)
	return t.parted >= promised.parted && (promised.flawed || !t.flawed) && t.volume <= promised.volume+promised.volume/4+fewBoxes
}
