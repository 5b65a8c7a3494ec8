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
	"os"
	"slices"
	"strconv"

	"github.com/morseflow/morseflow/pkg/internal/enclose"
	"github.com/morseflow/morseflow/pkg/internal/grid"
	"github.com/morseflow/morseflow/pkg/internal/system"
)

// A Choice is a formula for the time step.
type Choice struct {
	Formula string
	Varying bool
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
	return Choice{fmt.Sprintf("%s/(%s+%s)", rounded(c.reach), system.Pace, rounded(c.reach/c.time)), true}
}

const (
	mostRungs    = 20 // of one ladder
	mostRetreats = 8  // from a first step that is too long
)

type pilot struct {
	sys     *system.System
	shape   grid.Shape // of the true grid
	coarse  *grid.Set
	machine enclose.Machine
	limit   enclose.Cost
	best    trial
}

// Choose picks the step for a flow on some boxes.
func Choose(sys *system.System, boxes *grid.Set, m enclose.Machine) Choice {
	p := &pilot{sys: sys, shape: boxes.Shape(), coarse: coarsen(boxes), machine: m}
	p.limit = enclose.Cost{Steps: stepLimit(p.coarse), Failed: math.MaxInt64}
	p.best = p.foothold()
	if !p.best.made {
		return p.best.choice()
	}
	p.limit.Failed = 2 * p.best.cost.Failed // these are the system's own
	if top := p.climb(p.best); !p.best.thin {
		p.try(candidate{time: top / math.Sqrt2})
	}
	if fixed := p.best; !fixed.thin && !sys.Defines(system.Pace) {
		extent := float64(slices.Max(p.shape.Cells[:]))
		for _, share := range []float64{4, 16} {
			p.climb(p.try(candidate{2 * fixed.time, extent / share}))
		}
	}
	return p.best.choice()
}

// foothold returns a short step, shortened further for as long as that saves boxes from failing.
func (p *pilot) foothold() trial {
	t := p.run(candidate{time: p.firstTime()})
	for range mostRetreats {
		if t.made && t.cost.Failed == 0 {
			break
		}
		shorter := p.run(candidate{time: t.time / 4})
		if t.made && (!shorter.made || 2*shorter.cost.Failed > t.cost.Failed) {
			break
		}
		t = shorter
	}
	return t
}

// try runs a candidate and keeps it if it is the best so far.
func (p *pilot) try(c candidate) trial {
	t := p.run(c)
	if os.Getenv("PD") != "" {
		fmt.Fprintf(os.Stderr, "%-22s made=%v parted=%d vol=%d work=%.0f failed=%d %.0f thin=%v\n", t.choice().Formula, t.made, t.parted, t.volume, t.work, t.cost.Failed, t.price(), t.thin)
	}
	if t.beats(p.best) {
		p.best = t
	}
	return t
}

// climb doubles the time until that does harm, costs too much or has nothing left to gain, and returns
// the last time tried.
func (p *pilot) climb(t trial) float64 {
	for range mostRungs {
		if !t.made || t.thin && t.work > cheapWork {
			break
		}
		below := t
		t = p.try(candidate{2 * t.time, t.reach})
		harm := t.parted < below.parted || t.volume > below.volume+below.volume/2+fewBoxes
		idle := (t.thin || t.reach != 0) && below.parted > 0 // a varying step levels off at its reach
		if !t.beats(below) && (harm || idle) {
			break
		}
	}
	return t.time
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
