// Package pilot chooses the time step of a flow.
//
// A longer step thins the Morse sets and parts them, until images grow so large that they thicken
// again, or boxes fail. The pilot makes box maps for a ladder of steps, on the grid itself if that is
// small and otherwise on a coarser one. It takes the step that parts the most sets with a proved,
// non-trivial index; among those, the one with the fewest recurrent boxes for its work.
//
// Enclosures only get tighter on a finer grid, so a step that suits the coarse grid suits the fine one,
// and the sets then shrink with the boxes. No choice can make a result wrong. The choice depends only on
// the system and the grid.
package pilot

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/morseflow/morseflow/pkg/internal/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/enclose"
	"github.com/morseflow/morseflow/pkg/internal/grid"
	"github.com/morseflow/morseflow/pkg/internal/system"
)

// A Choice is a formula for the time step.
type Choice struct {
	Formula string
	Varying bool
	Map     *boxmap.Map // its box map, if the pilot happened to make that
}

// A candidate is the step τ = time/(1 + time·pace/reach): at most the given time, and about reach boxes
// where the flow is fast. A reach of 0 means the fixed step.
type candidate struct{ time, reach float64 }

// rounded keeps two digits, so that the formula is short.
func rounded(x float64) string {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'e', 1, 64), 64)
	return strconv.FormatFloat(x, 'g', -1, 64)
}

func (c candidate) choice() Choice {
	if c.reach == 0 {
		return Choice{Formula: rounded(c.time)}
	}
	return Choice{Formula: fmt.Sprintf("%s/(%s+%s)", rounded(c.reach), system.Pace, rounded(c.reach/c.time)), Varying: true}
}

const (
	mostRungs    = 20 // of one ladder
	leastReach   = 4  // boxes
	mostRetreats = 8  // from a first step that is too long
)

type pilot struct {
	sys     *system.System
	shape   grid.Shape // of the true grid
	coarse  *grid.Set
	machine enclose.Machine
	limit   enclose.Cost
	spent   int64 // steps
	best    trial
}

// Choose picks the step for a flow on some boxes.
func Choose(sys *system.System, boxes *grid.Set, m enclose.Machine) Choice {
	p := &pilot{sys: sys, shape: boxes.Shape(), coarse: coarsen(boxes), machine: m}
	p.limit = enclose.Cost{Steps: stepLimit(p.coarse), Failed: math.MaxInt64}
	if p.best = p.foothold(); p.best.m != nil {
		p.search()
	}
	choice := p.best.choice()
	if p.coarse == boxes {
		choice.Map = p.best.m
	}
	return choice
}

// search tries fixed steps, and varying ones only if those leave something to gain.
func (p *pilot) search() {
	p.limit.Failed = 2 * p.best.cost.Failed // these are the system's own
	p.climb(p.best)
	fixed := p.best.time
	for _, time := range []float64{fixed * math.Sqrt2, fixed / math.Sqrt2} {
		if !p.best.final() {
			p.try(candidate{time: time})
		}
	}
	extent := float64(slices.Max(p.shape.Cells[:]))
	for _, share := range []float64{48, 16, 4} {
		if !p.best.final() && !p.sys.Defines(system.Pace) {
			p.climb(p.try(candidate{2 * fixed, max(extent/share, leastReach)}))
		}
	}
}

// foothold returns a short step, shortened further for as long as that saves boxes from failing.
func (p *pilot) foothold() trial {
	t := p.run(candidate{time: p.firstTime()})
	for range mostRetreats {
		p.spent = 0
		if t.m != nil && t.cost.Failed == 0 {
			break
		}
		shorter := p.run(candidate{time: t.time / 4})
		if t.m != nil && (shorter.m == nil || 2*shorter.cost.Failed > t.cost.Failed) {
			break
		}
		t = shorter
	}
	return t
}

// try runs a candidate and keeps it if it is the best so far.
func (p *pilot) try(c candidate) trial {
	t := p.run(c)
	if t.beats(p.best) {
		p.best = t
	}
	return t
}

// climb doubles the time until that does harm, costs too much or has nothing left to gain.
func (p *pilot) climb(t trial) {
	for range mostRungs {
		if t.m == nil || t.final() && t.work > cheapWork {
			return
		}
		below := t
		t = p.try(candidate{2 * t.time, t.reach})
		// A fat set can keep its size for several rungs and then fall apart, so a plateau ends the climb
		// only once it is dear. A varying step levels off at its reach.
		harm := t.parted < below.parted || t.volume > below.volume+below.volume/2+fewBoxes
		if !t.beats(below) && (harm || below.final() || t.reach != 0 || t.work > dearWork) {
			return
		}
	}
}

// firstTime moves all but the slowest quarter of the boxes by two boxes or more.
func (p *pilot) firstTime() float64 {
	var paces []float64
	for _, v := range enclose.New(p.sys, p.coarse.Shape(), nil, p.machine).Velocities(p.coarse) {
		pace := 0.0
		for _, x := range v {
			pace = max(pace, math.Abs(x))
		}
		if pace > 0x1p-100 && pace < 0x1p100 {
			paces = append(paces, pace)
		}
	}
	if len(paces) == 0 {
		return 1
	}
	slices.Sort(paces)
	return 2 / paces[len(paces)/4]
}
