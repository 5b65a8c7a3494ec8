package timestep

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/base/ladder"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/proof/morse"
)

// This file chooses the step of the first grid.
//
// A large grid is coarsened first. Enclosures only get tighter on a finer grid, so a step that suits the coarse one
// suits the fine one, and the sets then shrink with the boxes.
//
// A trial encloses only the boxes that an earlier one left recurrent, and a thin sample of all for the cost. It
// misses the paths through other boxes, so it can only flatter its step. The winner's map is therefore completed,
// and if that tells another story, the search is made again with what is then known.

const (
	firstRatio   = 2  // finer than Ratio, since every box pays for a step that is too long
	openingSteps = 4  // Taylor steps a box, below which a map is no cheaper to speak of
	ampleSteps   = 12 // and beyond which thin sets are not worth thinning

	sampleBoxes  = 512
	smallGrid    = 4096 // boxes that are not worth narrowing down
	leastCells   = 4    // an axis is coarsened no further
	mostLetdowns = 3    // by completed maps, before all trials are made on all boxes

	// DearBox is the work on one box that starts to matter in a run with --adapt.
	DearBox budget.Work = 5000
)

// trialBoxes bounds the grid of the trials, by dimension.
var trialBoxes = [grid.MaxDim + 1]int{1: 1 << 14, 2: 1 << 16, 3: 1 << 18, 4: 1 << 18, 5: 1 << 18, 6: 1 << 18}

type chooser struct {
	Search
	store    *enclose.Store
	stepCost budget.Work
	rough    bool

	boxes, sample *grid.Set // of the grid of the trials
	region        *grid.Set // what a trial takes that follows no other
	narrowed      bool      // a trial may take fewer than all boxes
	probes        map[string]probe
	completed     map[string]bool
}

// A probe is what a step gave on the sample.
type probe struct {
	stepsPerBox float64
	failed      int64
	escaped     bool // every box
}

// Choose returns the formula of a step for the flow and boxes of a store.
func Choose(store *enclose.Store, b *budget.Budget) string {
	return newChooser(store, b).choose().Formula()
}

// Rough is Choose for a step whose map is cheap, in a run that goes on with grids and steps of its own.
func Rough(store *enclose.Store, b *budget.Budget) string {
	c := newChooser(store, b)
	c.rough, c.MostSteps = true, max(float64(DearBox)/float64(c.stepCost), 2*openingSteps)
	return c.choose().Formula()
}

func newChooser(store *enclose.Store, b *budget.Budget) *chooser {
	boxes := store.Boxes().Coarsen(trialBoxes[store.Field().Dim()], leastCells)
	c := &chooser{
		store: store, stepCost: store.Field().StepCost(),
		boxes: boxes, sample: Sample(boxes, sampleBoxes), region: boxes,
		probes: map[string]probe{}, completed: map[string]bool{},
	}
	c.Search = Search{Make: c.make, Examine: c.examine, Budget: b, Ratio: firstRatio}
	c.Enough = func(t *Trial) bool {
		// A large set may be a thin disc that a longer step tears apart, so it is worth one step more.
		ample := float64(ampleSteps)
		if t.Volume < smallGrid {
			ample /= firstRatio
		}
		return t.final() && t.StepsPerBox > ample
	}
	// The map of the winner is needed on all boxes, after the search.
	c.MostSteps = max(float64(b.Left()/4)/float64(c.stepCost)/float64(max(boxes.Len(), 1)), cheapSteps)
	return c
}

func (c *chooser) choose() Step {
	step := c.opening(First(c.store.Field(), c.sample, c.store.Machine()))
	c.narrow(step)
	start := step
	for letdowns := 1; !c.Budget.Exhausted(); letdowns++ {
		c.search(start)
		if c.Best != nil {
			step = c.Best.Step
		}
		if !c.narrowed || c.Best != nil && c.confirm(c.Best) {
			break
		}
		if c.Best == nil || letdowns == mostLetdowns {
			c.narrowed, c.region = false, c.boxes
		}
	}
	return step
}

// probe tries a step on the sample, and reports whether that kept within a limit.
func (c *chooser) probe(s Step, limit Limit) (probe, bool) {
	p, known := c.probes[s.Formula()]
	if !known {
		m, _, cost := c.store.Try(s.Formula(), c.sample, limit.Budget(c.sample.Len(), c.stepCost), limit.Failed)
		if m == nil {
			return p, false
		}
		p = probe{float64(cost.Steps) / float64(max(c.sample.Len(), 1)), cost.Failed, m.Tally().OK == 0}
		c.probes[s.Formula()] = p
	}
	return p, p.stepsPerBox <= limit.StepsPerBox && p.failed <= limit.Failed
}

// opening lengthens a step until the sample shows that it takes some work, since shorter ones save little.
func (c *chooser) opening(first Step) Step {
	below, ok := c.probe(first, c.limit(nil))
	steps := ladder.Ladder{Ratio: firstRatio, Longest: first.Time * span * span, Budget: c.Budget}
	return Step{Time: steps.Climb(first.Time, func(time float64) ladder.Judgement {
		if !ok || below.stepsPerBox >= openingSteps {
			return ladder.Worse
		}
		limit := c.limit(nil)
		limit.StepsPerBox, limit.Failed = min(limit.StepsPerBox, ampleSteps), below.failed
		longer, affordable := c.probe(Step{Time: time}, limit)
		if !affordable || longer.escaped && !below.escaped {
			return ladder.Worse
		}
		below = longer
		return ladder.Better
	})}
}

// narrow confines the trials to the boxes that are recurrent under a step on a much coarser grid.
func (c *chooser) narrow(s Step) {
	const fewer = 8
	c.narrowed = c.boxes.Len() > smallGrid
	limit := c.limit(nil)
	p, ok := c.probe(s, limit)
	if !c.narrowed || !ok {
		return
	}
	coarse := c.boxes.Coarsen(c.boxes.Len()/fewer, leastCells)
	limit.StepsPerBox = p.stepsPerBox / 2 // of all boxes, or nothing would be saved
	m, _, _ := c.store.Try(s.Formula(), coarse, limit.Budget(c.boxes.Len(), c.stepCost), enclose.AnyFailures)
	if m != nil {
		c.region = grid.Union(coarse.Shape(), morse.Recurrent(m)...).Outer(c.boxes.Shape()).Intersect(c.boxes)
	}
}

// make is the Make of the search.
func (c *chooser) make(s Step, below *Trial, limit Limit) *Trial {
	p, ok := c.probe(s, limit)
	if !ok {
		return nil
	}
	region := c.region
	if c.completed[s.Formula()] {
		region = c.boxes
	} else if below != nil && c.narrowed {
		region = grid.Union(c.boxes.Shape(), below.Sets...).Widen(1).Intersect(c.boxes)
	}
	limit.StepsPerBox *= 2 // the sample may have missed the dearest boxes
	m, e, cost := c.store.Try(s.Formula(), region, limit.Budget(c.boxes.Len(), c.stepCost), limit.Failed)
	if m == nil {
		return nil
	}
	return &Trial{Step: s, Map: m, Encloser: e, Failed: max(p.failed, cost.Failed), StepsPerBox: p.stepsPerBox}
}

// search tries fixed steps, and varying ones only if those leave something to gain.
func (c *chooser) search(start Step) {
	c.Retreat(start)
	if c.Best == nil {
		return
	}
	c.thin()
	c.Explore()
	if c.Best.final() || c.rough && len(c.Best.Sets) <= mostSets {
		return
	}
	// The range of steps that verify may be narrower than the ratio.
	fixed := c.Best
	for _, factor := range []float64{math.Sqrt(firstRatio), 1 / math.Sqrt(firstRatio)} {
		if c.Best.outlook != verifiable && !c.rough {
			c.Try(fixed.Times(factor), nil)
		}
	}
	if c.store.Field().System().Defines(system.Pace) {
		return
	}
	shape, last := c.store.Boxes().Shape(), 0.0
	for _, parts := range []float64{48, 16, 6} { // of the domain, that fast boxes cross; the cheapest first
		if c.Best.final() || c.rough && c.Best.Varying() && len(c.Best.Sets) <= mostSets {
			return
		}
		reach := max(float64(slices.Max(shape.Cells[:]))/parts, leastReach)
		if reach > last {
			c.Vary(firstRatio*fixed.Time, reach)
		}
		last = reach
	}
}

// thin lengthens the best step for as long as a set is thick and that plainly pays. So the dearest examinations are
// never made.
func (c *chooser) thin() {
	c.ladder(c.Best.Step, firstRatio).Climb(c.Best.Time, func(time float64) ladder.Judgement {
		if c.Best.StepsPerBox >= ampleSteps || !slices.ContainsFunc(c.Best.Sets, Thick) {
			return ladder.Worse
		}
		t := c.run(Step{Time: time}, c.Best)
		if t == nil || len(t.Sets) == 0 || t.price() >= c.Best.price() {
			return ladder.Worse
		}
		c.Best = t
		return ladder.Better
	})
}

// confirm completes the map of a trial, and reports whether that bears the trial out.
func (c *chooser) confirm(promised *Trial) bool {
	if promised.Map.Boxes.Len() == c.boxes.Len() {
		return true
	}
	c.completed[promised.Formula()] = true
	t := c.run(promised.Step, nil)
	if t == nil {
		return false
	}
	if t.Volume == promised.Volume && len(t.Sets) == len(promised.Sets) {
		return true
	}
	c.examine(t, func() bool { return true })
	noFlaw := t.outlook != flawed || promised.outlook == flawed
	return t.Separated >= promised.Separated && noFlaw && t.size() <= noise*noise*promised.size()
}

// Sample returns about n of some boxes, spread evenly and in step with no row.
func Sample(boxes *grid.Set, n int) *grid.Set {
	if boxes.Len() <= n {
		return boxes
	}
	const golden = 0x9e3779b9 // of 2^32
	b := grid.NewBuilder(boxes.Shape())
	for k := range uint64(n) {
		fraction := (k + 1) * golden & math.MaxUint32
		b.Add(boxes.Cell(int(fraction * uint64(boxes.Len()) >> 32)))
	}
	return b.Set()
}
