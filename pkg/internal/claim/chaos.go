package claim

import (
	"slices"
	"sort"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

// Chaos says that the domain holds a compact invariant set of positive topological entropy, and infinitely many
// periodic orbits. It says nothing of typical orbits. docs/proofs/chaos.md has the arguments.
type Chaos struct {
	// Horseshoes has the proofs. Their boxes of parameters cover the ranges.
	Horseshoes []Horseshoe
	// Placed: all that lies in the invariant set of the Morse set that has this claim.
	Placed bool
}

// Entropy returns the lower bound, in natural logarithms for each iterate or unit of time. It is 0 for no claim.
func (c *Chaos) Entropy() (least float64) {
	if c == nil {
		return 0
	}
	for k, h := range c.Horseshoes {
		if k == 0 || h.Entropy < least {
			least = h.Entropy
		}
	}
	return least
}

// At returns a horseshoe for some values of the parameters, or the first if there is none.
func (c *Chaos) At(values []float64) *Horseshoe {
	holds := func(side interval.Interval, x float64) bool { return side.Lo <= x && x <= side.Hi }
	k := slices.IndexFunc(c.Horseshoes, func(h Horseshoe) bool { return slices.EqualFunc(h.Parameters, values, holds) })
	return &c.Horseshoes[max(k, 0)]
}

// A Horseshoe is a strongly connected graph of covering relations between strips. For each strip i,
//
//	Σ exp(-Entropy·e.Time)·Weights[e.To] ≥ Weights[i] > 0,
//
// summed over the edges e from i. Its numbers are exact, and are in the variables of the system.
type Horseshoe struct {
	Parameters interval.Box // a side for each range of the system
	Section    *Section     // of a flow, whose first return is the map; nil for a map or a forced system
	Strips     []Strip
	Edges      []Covering // by From, and then by Slice. The slices of one strip are disjoint
	Weights    []int64
	Entropy    float64
}

// A Section is where one variable is at a level, and rises or falls.
type Section struct {
	Axis   int
	Level  float64
	Rising bool
}

// A Strip is a tube round a polygonal line that is a graph over one axis. Between two knots, the centre and the
// half-widths are linear along that axis. On a periodic axis it is unrolled, and shorter than the period.
type Strip struct {
	Axis  int
	Knots []Knot // at least two, strictly rising along Axis
}

// Span returns the part of its axis over which a strip lies.
func (s Strip) Span() interval.Interval {
	return interval.Interval{Lo: s.Knots[0].Centre[s.Axis], Hi: s.Knots[len(s.Knots)-1].Centre[s.Axis]}
}

// Segment returns the first knot of a segment that holds a place on the axis, or of the nearest.
func (s Strip) Segment(u float64) int {
	return sort.Search(len(s.Knots)-2, func(k int) bool { return u < s.Knots[k+1].Centre[s.Axis] })
}

// At returns the cross-section at a place in the span, in floating point. It serves pictures and simulation.
func (s Strip) At(u float64) (k Knot) {
	first := s.Segment(u)
	from, to := s.Knots[first], s.Knots[first+1]
	share := (u - from.Centre[s.Axis]) / (to.Centre[s.Axis] - from.Centre[s.Axis])
	for a := range k.Centre {
		k.Centre[a] = from.Centre[a] + share*(to.Centre[a]-from.Centre[a])
		k.HalfWidth[a] = from.HalfWidth[a] + share*(to.HalfWidth[a]-from.HalfWidth[a])
	}
	return k
}

// A Knot is a cross-section of a strip. Its half-width is 0 along the axis of the strip, and that of the section.
type Knot struct{ Centre, HalfWidth matrix.Vector }

// A Covering says that a slice of one strip lies in the domain, and is mapped continuously across another strip: its
// two ends land beyond opposite ends of the target, and each point that lands between those ends lands in the target.
type Covering struct {
	From, To int
	Slice    interval.Interval  // along the axis of From
	Turns    [grid.MaxDim]int32 // the target is moved by so many periods along each periodic axis
	Time     float64            // bounds the time of the return from above; 1 for a map or a forced system
}
