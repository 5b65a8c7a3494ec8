package orbits

import (
	"cmp"
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/parallel"
	"github.com/morseflow/morseflow/pkg/internal/proof/covering"
)

// How wide a piece can be is not known beforehand, and falls to 0 towards a bifurcation. So a scout tries ever
// narrower pieces at scattered places until one is proved. From each end of that a front moves outward, with pieces
// that widen a little after a success and narrow after a failure. Fronts leave no holes. The scouts go on only where
// they promise far more than the fronts, and so get past a place at which those are stuck.

// A mover is one way to choose the next piece in a gap.
type mover int

const (
	fromBelow mover = iota
	fromAbove
	scout
	movers
)

// A stride is how a mover goes on.
type stride struct {
	width  float64       // of the next piece; 0 at an end that has no front
	growth float64       // of that width, after a success
	near   covering.Loop // of the piece behind a front, or nil
}

// A gap is a range of a branch in which nothing is proved.
type gap struct {
	number  int // of the branch
	branch  Branch
	values  interval.Interval
	strides [movers]stride
	least   float64 // width that is worth a try
	place   float64 // of the scout, from 0 to 1
	cost    float64 // about the work of a try
}

func newGap(number int, branch Branch, values interval.Interval) *gap {
	g := &gap{number: number, branch: branch, values: values, place: 0.5, cost: 1}
	g.strides[scout] = stride{width: values.Width(), growth: 1.3}
	g.least = max(0x1p-20*values.Width(), 0x1p-44*values.Magnitude())
	return g
}

// best returns the mover that may gain the most width for a unit of work, and that width.
func (g *gap) best() (by mover, promise float64) {
	const distrust = 4 // of a scout, beside a front
	for m := range movers {
		width := g.strides[m].width
		if m == scout && g.strides[fromBelow].width+g.strides[fromAbove].width > 0 {
			width = min(width, g.values.Width()/distrust) / distrust
		}
		if width >= g.least && width/g.cost > promise {
			by, promise = m, width/g.cost
		}
	}
	return by, promise
}

// next returns the piece that a mover tries. A front leaves no sliver.
func (g *gap) next(m mover) interval.Interval {
	values, width := g.values, g.strides[m].width
	switch {
	case width >= values.Width():
	case m == scout:
		lo := values.Lo + g.place*(values.Width()-width)
		values = values.Meet(interval.Interval{Lo: lo, Hi: lo + width})
	case m == fromBelow:
		values.Hi = values.Lo + min(width, values.Width()/2)
	default:
		values.Lo = values.Hi - min(width, values.Width()/2)
	}
	return values
}

// A try is one piece of a gap, and what came of it.
type try struct {
	*gap
	by      mover
	promise float64
	piece   interval.Interval
	budget  *budget.Budget
	found   *candidate // or nil
}

// fail makes the next try of the mover narrower.
func (t *try) fail() {
	s := &t.strides[t.by]
	if t.by == scout {
		s.width = t.piece.Width() / 2
		t.place = math.Mod(t.place+math.Phi, 1)
		return
	}
	s.width, s.growth = 0.75*t.piece.Width(), 1.02
}

// rest returns the gaps that are left when the piece is proved.
func (t *try) rest() []*gap {
	growth := t.strides[t.by].growth
	front := stride{width: growth * t.piece.Width(), growth: 1.004 * growth, near: t.found.near}
	below, above := *t.gap, *t.gap
	below.values.Hi, below.strides[fromAbove] = t.piece.Lo, front
	above.values.Lo, above.strides[fromBelow] = t.piece.Hi, front
	return slices.DeleteFunc([]*gap{&below, &above}, func(g *gap) bool { return g.values.Lo >= g.values.Hi })
}

// choose returns the most promising tries, in different gaps so that they can run side by side.
func choose(open []*gap) (tries []try) {
	const most, spread = 8, 4
	for _, g := range open {
		if by, promise := g.best(); promise > 0 {
			tries = append(tries, try{gap: g, by: by, promise: promise, piece: g.next(by)})
		}
	}
	slices.SortStableFunc(tries, func(a, b try) int { return cmp.Compare(b.promise, a.promise) })
	n := 0
	for n < min(len(tries), most) && spread*tries[n].promise >= tries[0].promise {
		n++
	}
	return tries[:n]
}

// cover proves pieces of some gaps, until none is worth a try or the budget is spent.
func (p *prover) cover(open []*gap, threads int, b *budget.Budget) (proved Pieces) {
	const perTry, perGap, perPiece = 10_000, 50, 4 // the work of keeping the books
	for !b.Exhausted() {
		tries := choose(open)
		if len(tries) == 0 {
			break
		}
		parallel.Each(len(tries), threads, func() func(int) {
			return func(k int) {
				t := &tries[k]
				t.budget = budget.New(b.Limit() / 8)
				t.found = p.prove(t.branch, t.strides[t.by].near, t.piece, t.budget)
			}
		})
		for _, t := range tries {
			distinct := t.found != nil && !slices.ContainsFunc(proved, t.found.mayRepeat)
			t.budget.Spend(budget.Work(perTry + perGap*len(open) + perPiece*len(proved)))
			b.Spend(t.budget.Spent())
			t.cost = (3*t.cost + float64(t.budget.Spent())) / 4
			if !distinct {
				t.fail()
				continue
			}
			t.found.branch = t.number
			proved = append(proved, new(t.found.piece))
			k := slices.Index(open, t.gap)
			open = slices.Replace(open, k, k+1, t.rest()...)
		}
	}
	slices.SortFunc(proved, func(a, b *piece) int {
		return cmp.Or(cmp.Compare(a.branch, b.branch), cmp.Compare(a.Range.Lo, b.Range.Lo))
	})
	return proved
}
