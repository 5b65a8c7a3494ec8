package adapt

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/coords"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
)

const (
	fewBoxes     = 2048 // a grid is refined until it has so many
	mostPerBox   = 4000 // Taylor steps
	mostDearer   = 3    // times the steps of the best trial so far, that another may take
	cheapPerBox  = 200  // and so many more
	rung         = 2.5  // the ratio of two steps on a ladder
	mostRungs    = 8
	mostRetreats = 4
	wide         = 4    // boxes across an image, beyond which a shorter step may do better
	torn         = 8    // and beyond which a longer one is of no use
	worthwhile   = 0.75 // of its boxes, what a set must shrink to for a level on the same grid
)

// A trial is what one step gave on one grid.
type trial struct {
	*morsetree.Trial
	boxes       int64
	step        step
	failed      int64
	stepsPerBox int64
	edges       int64 // of a box, on average
	cost        work
	volume      float64 // the recurrent boxes, those of the largest set counted in full
	parted      int     // sets that hold an equilibrium, or are large
}

// price weighs volume against work. A long step pays on finer grids even where it shows no gain yet, so work
// counts only once it is dear: then twice the work must save a sixth of the boxes.
func (t *trial) price() float64 {
	const dear = 6000 // for one box
	price := (t.volume + 8) * math.Sqrt(math.Sqrt(max(float64(t.cost-perTrial)/float64(t.boxes)/dear, 1)))
	if t.step.Varying() {
		price *= 1.15
	}
	return price
}

func (t *trial) beats(u *trial) bool {
	switch {
	case t == nil || u == nil:
		return t != nil
	case t.failed != u.failed:
		return t.failed < u.failed
	case t.parted != u.parted:
		return t.parted > u.parted
	}
	if t.step.Time > u.step.Time && t.step.Reach >= u.step.Reach && t.step.Varying() == u.step.Varying() {
		return t.price() < 1.01*u.price()
	}
	return t.price() < 0.9*u.price()
}

// A round tries steps for a lead on one grid.
type round struct {
	*search
	lead  *lead
	shape grid.Shape
	boxes int64
	end   work // what the meter may reach
	best  *trial
}

// round returns the best trial for a lead: on its own grid if that is large and other steps have not been
// tried there, and else on a finer one. It is nil if there is none worth a level.
func (s *search) round(l *lead) *trial {
	own := l.Boxes()
	r := &round{search: s, lead: l, shape: own.Shape(), boxes: int64(own.Len()), end: s.meter.spent + s.allowance(l)}
	if flow := s.sys.Kind == system.Flow; flow && !l.explored && own.Len() > 4*fewBoxes {
		l.explored = true
		first := r.foothold(l.step)
		if r.explore(first); r.best == first {
			l.rest = 1
		}
		if r.best == nil || r.best.failed > 0 {
			return nil
		}
		if l.step = r.best.step; r.best != first && (r.best.parted > 1 || r.best.volume < worthwhile*float64(own.Len())) {
			return r.best
		}
		return nil
	}
	growth := r.refine()
	if growth == 0 || r.boxes > s.room(l) {
		l.idle = mostIdle + 1
		return nil
	}
	first := r.foothold(step{Time: l.step.Time, Reach: l.step.Reach * growth})
	small := r.boxes <= 16*fewBoxes
	if l.explored, l.rest = small || l.rest > 0, 0; first == nil {
		l.idle = mostIdle + 1
	} else if small && s.sys.Kind == system.Flow {
		r.explore(first)
	}
	return r.best
}

// foothold tries a step, and shorter ones for as long as boxes fail or cost too much.
func (r *round) foothold(s step) *trial {
	t := r.try(s)
	affordable := func() bool { return r.end-r.meter.spent > r.boxes*cheapPerBox*r.meter.perStep }
	for i := 0; i < mostRetreats && s.Time > 0 && (t == nil && affordable() || t != nil && t.failed > 0); i++ {
		s = s.Times(1 / (rung * rung))
		shorter := r.try(s)
		if t != nil && (shorter == nil || 2*shorter.failed > t.failed) {
			break
		}
		t = shorter
	}
	return t
}

// explore climbs from a step, or descends if that does no good, and then tries the other kind of step.
func (r *round) explore(first *trial) {
	if first == nil || first.failed > 0 {
		return
	}
	if r.climb(first, func(s step) step { return s.Times(rung) }); r.best == first {
		for t := first; r.best == t && t.edges > power(wide, r.shape.Dim); {
			if t = r.try(t.step.Times(1 / rung)); t == nil {
				break
			}
		}
	}
	if r.sys.Defines(system.Pace) || r.lead.steady || r.best.parted > 1 || r.best.volume < worthwhile*first.volume || r.best.volume < float64(r.boxes)/6 {
		return
	}
	longer := func(s step) step { return step{Time: rung * s.Time, Reach: s.Reach} }
	if best := r.best; best.step.Varying() {
		r.climb(best, longer)
	} else {
		hull := r.lead.Boxes().Shape().Cover(r.lead.Boxes().Hull(), r.shape)
		extent := int32(0)
		for a := range r.shape.Dim {
			extent = max(extent, hull.Hi[a]-hull.Lo[a])
		}
		t := r.try(step{Time: rung * rung * best.step.Time, Reach: max(float64(extent)/6, 4)})
		if t == nil && extent > 48 {
			t = r.try(step{Time: rung * rung * best.step.Time, Reach: max(float64(extent)/24, 4)})
		}
		if t != nil && t.volume < 1.2*best.volume {
			r.climb(t, longer)
		}
	}
}

func power(base int64, exponent int) int64 { return int64(math.Pow(float64(base), float64(exponent))) }

// climb lengthens a step until that does harm. A fat set can keep its size for several rungs and then fall
// apart, so a plateau ends the climb only once it is dear.
func (r *round) climb(t *trial, longer func(step) step) {
	const dear = 100 // steps a box
	for range mostRungs {
		if r.meter.spent+4*t.cost > r.end || t.volume < float64(r.boxes)/6 || t.parted > 1 && t.stepsPerBox > dear/4 {
			return
		}
		below := t
		if t = r.try(longer(t.step)); t == nil || t.failed > 0 {
			return
		}
		if harm := t.parted < below.parted || t.volume > 1.05*below.volume; !t.beats(below) && (harm || t.stepsPerBox > dear) {
			return
		}
		if t.step.Varying() && t.step.Reach == below.step.Reach && t.volume > 0.95*below.volume { // it has levelled off at its reach
			return
		}
	}
}

// try makes a trial, if the work allows it, and keeps it if it is the best so far.
func (r *round) try(s step) *trial {
	m := r.meter
	steps := min((r.end-m.spent-r.boxes*perVertex)/m.perStep, mostPerBox*r.boxes)
	if steps < r.boxes {
		return nil
	}
	limit := enclose.Cost{Steps: steps, Failed: math.MaxInt64}
	if r.best != nil {
		limit = enclose.Cost{Steps: min(steps/4, r.boxes*(mostDearer*r.best.stepsPerBox+cheapPerBox)), Failed: r.best.failed}
	}
	before := m.spent
	m.perBox = 0
	made, cost := r.lead.Try(r.shape, s.Formula(), budget.New(budget.Work(limit.Steps*m.perStep)), limit.Failed)
	m.perBox = 1
	m.charge(perTrial + cost.Steps*m.perStep)
	if made == nil {
		return nil
	}
	t := &trial{Trial: made, boxes: r.boxes, step: s, failed: cost.Failed, stepsPerBox: cost.Steps/max(r.boxes, 1) + 1}
	images, _ := made.View()
	t.edges = images.Tally().Edges / max(r.boxes, 1)
	if r.best != nil && t.edges > max(power(torn, r.shape.Dim), 2*r.best.edges) {
		return nil
	}
	m.charge(r.boxes * (perVertex + perEdge*min(t.edges, 2048)))
	t.cost = m.spent - before
	largest := 0
	for _, set := range made.Sets() {
		t.volume, largest = t.volume+float64(set.Len())/2, max(largest, set.Len())
	}
	t.volume += float64(largest) / 2
	t.parted = r.parted(made, largest)
	if t.beats(r.best) {
		r.best = t
	}
	return t
}

// parted counts the sets of a trial that hold an equilibrium, and the largest if it holds none.
func (r *round) parted(t *morsetree.Trial, largest int) (n int) {
	f := coords.New(r.sys, r.shape)
	var cells []grid.Rect
	for _, p := range r.lead.points {
		cells = append(cells, f.Touching(p.Hull))
	}
	sets := t.Sets()
	for _, set := range sets {
		if slices.ContainsFunc(cells, set.Meets) || set.Len() == largest && largest > 64 && len(sets) < 64 {
			n++
		}
	}
	return n
}
