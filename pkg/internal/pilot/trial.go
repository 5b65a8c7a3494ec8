package pilot

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/conley"
	"github.com/morseflow/morseflow/pkg/internal/enclose"
	"github.com/morseflow/morseflow/pkg/internal/grid"
	"github.com/morseflow/morseflow/pkg/internal/morse"
	"github.com/morseflow/morseflow/pkg/internal/verify"
)

const (
	mostSteps       = 3 << 23 // Taylor steps in one trial
	mostStepsPerBox = 4000
	cheapWork       = 16   // steps a box that are not worth saving
	fewBoxes        = 100  // recurrent boxes that are not worth saving
	mostSets        = 1000 // beyond this the step is plainly too short, and no index is computed
	varyingPrice    = 1.25 // criterion (B) asks more than (A), so a varying step must be this much better
)

func stepLimit(boxes *grid.Set) int64 { return min(mostSteps, mostStepsPerBox*int64(boxes.Len())) }

// A trial is what a candidate gave on the pilot's grid.
type trial struct {
	candidate
	made   bool // the box map was made within the limits
	cost   enclose.Cost
	work   float64 // steps a box
	volume int     // recurrent boxes
	thin   bool    // no set is fat enough to hide more structure
	parted int     // sets that are verified and have a non-trivial index
}

// price weighs volume against work: twice the work must save a sixth of the boxes.
func (t trial) price() float64 {
	price := float64(t.volume+fewBoxes) * math.Sqrt(math.Sqrt(cheapWork+t.work))
	if t.reach != 0 {
		price *= varyingPrice
	}
	return price
}

func (t trial) beats(u trial) bool {
	return t.made && (t.parted > u.parted || t.parted == u.parted && t.price() < u.price())
}

func (p *pilot) run(c candidate) trial {
	t := trial{candidate: c}
	step, err := p.sys.ParseStep(c.choice().Formula)
	if err != nil {
		return t
	}
	e := enclose.New(p.sys, p.shape, step, p.machine).On(p.coarse.Shape())
	m, cost := e.Try(p.coarse, p.limit)
	if m == nil {
		return t
	}
	t.made, t.cost, t.work = true, cost, float64(cost.Steps)/float64(max(p.coarse.Len(), 1))
	sets := morse.Recurrent(m)
	for _, s := range sets {
		t.volume += s.Len()
	}
	if len(sets) <= mostSets {
		t.parted, t.thin = parted(m, sets, e), !slices.ContainsFunc(sets, fat)
	}
	return t
}

// fat reports whether a set is more than about ten boxes thick: a layer around it adds little.
func fat(set *grid.Set) bool {
	n := set.Len()
	return n > 10 && set.Neighbourhood().Len() < n+n*(set.Shape().Dim)/8
}

// parted counts the sets with a non-trivial index that would be verified if the rest were dropped.
func parted(m *boxmap.Map, sets []*grid.Set, e *enclose.Encloser) int {
	var inner []int
	for p, s := range sets {
		if s.Shape().Interior(s.Hull()) {
			inner = append(inner, p)
		}
	}
	d := &morse.Decomposition{Invariant: m.Boxes}
	for k, yes := range conley.Occupied(m, sets, inner, e, e.Threads) {
		if yes {
			d.Sets = append(d.Sets, sets[inner[k]])
		}
	}
	count := 0
	for _, s := range (verify.Checker{Map: m, Encloser: e, Rigorous: true}).Check(d).Sets {
		if s.Verified {
			count++
		}
	}
	return count
}
