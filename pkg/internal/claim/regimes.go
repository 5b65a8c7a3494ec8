package claim

import (
	"cmp"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
)

// This file joins the Branches of the cells of a run, and deduces its regimes.

// A Tile is a cell of parameters, with what is proved there or else nil. Tiles share no interior point. Their ends
// are floats, and so may differ from those of the cells by a rounding.
type Tile struct {
	Parameters interval.Box
	Branches   *Branches
}

// A Diagram is the Branches of a whole run. With one parameter its lists are in order of that, and its Gaps and
// Regimes tile the range.
type Diagram struct {
	Range        interval.Box
	Tallies      []CellTally
	Orbits       []OrbitArc
	Bifurcations []Bifurcation
	Gaps         []Gap
	Regimes      []Regime // nil for two parameters
}

// A CellTally is a tally with the number of its tile.
type CellTally struct {
	Tally
	Cell int
}

// A Regime is a maximal range of one parameter over which the same is proved.
type Regime struct {
	Range    interval.Interval
	Unstable []int      // the unstable directions of each equilibrium in the domain, rising
	Orbits   []Periodic // distinct ones, by stability and then period. There may be more
}

// A Periodic says that, for each value in a regime, there is such a periodic orbit.
type Periodic struct {
	Stability Stability
	Period    interval.Interval
}

// JoinBranches returns the diagram of the tiles of a run, given in order. What a cell counts is cut to its tile: two
// cells may list the same orbit where they overlap.
func JoinBranches(tiles []Tile) *Diagram {
	d := &Diagram{Range: tiles[0].Parameters.Join(tiles[len(tiles)-1].Parameters)}
	for cell, t := range tiles {
		own := t.cut()
		for _, tally := range own.Tallies {
			d.Tallies = append(d.Tallies, CellTally{tally, cell})
		}
		d.Orbits = append(d.Orbits, own.Orbits...)
		for _, b := range own.Bifurcations {
			d.addBifurcation(b)
		}
		if len(d.Range) > 1 {
			d.Gaps = append(d.Gaps, own.Gaps...)
			continue
		}
		for _, s := range own.stretches(t.Parameters[0]) {
			d.extend(s)
		}
	}
	if len(d.Range) == 1 {
		slices.SortStableFunc(d.Tallies, func(a, b CellTally) int { return a.Compare(b.Tally) })
		slices.SortStableFunc(d.Orbits, func(a, b OrbitArc) int { return rising(a.Range, b.Range) })
		slices.SortStableFunc(d.Bifurcations, func(a, b Bifurcation) int {
			return rising(a.Parameters[0], b.Parameters[0])
		})
	}
	return d
}

func rising(a, b interval.Interval) int { return cmp.Compare(a.Lo, b.Lo) }

// Compare orders tallies by the lower end of the first parameter.
func (t Tally) Compare(u Tally) int { return rising(t.Parameters[0], u.Parameters[0]) }

// Overlap reports whether two boxes share an interior point.
func Overlap(a, b interval.Box) bool {
	for k := range a {
		if max(a[k].Lo, b[k].Lo) >= min(a[k].Hi, b[k].Hi) {
			return false
		}
	}
	return true
}

// cut returns the claims of a tile, with their ranges cut to it. A bifurcation is kept whole.
func (t Tile) cut() *Branches {
	if t.Branches == nil {
		return &Branches{Gaps: []Gap{{Parameters: t.Parameters, Cause: Unfinished}}}
	}
	own := &Branches{Bifurcations: t.Branches.Bifurcations}
	for _, tally := range t.Branches.Tallies {
		if Overlap(tally.Parameters, t.Parameters) {
			tally.Parameters = tally.Parameters.Meet(t.Parameters)
			own.Tallies = append(own.Tallies, tally)
		}
	}
	for _, arc := range t.Branches.Orbits {
		if Overlap(interval.Box{arc.Range}, t.Parameters) {
			arc.Range = arc.Range.Meet(t.Parameters[0])
			own.Orbits = append(own.Orbits, arc)
		}
	}
	for _, gap := range t.Branches.Gaps {
		if Overlap(gap.Parameters, t.Parameters) {
			gap.Parameters = gap.Parameters.Meet(t.Parameters)
			own.Gaps = append(own.Gaps, gap)
		}
	}
	return own
}

// addBifurcation keeps one that may lie in the range, unless it may be a point that is kept already.
func (d *Diagram) addBifurcation(b Bifurcation) {
	if b.Parameters.Apart(d.Range) {
		return
	}
	repeats := func(a Bifurcation) bool {
		return a.Kind == b.Kind && !a.Parameters.Apart(b.Parameters) && !a.Hull.Apart(b.Hull)
	}
	if len(d.Range) > 1 || !slices.ContainsFunc(d.Bifurcations, repeats) {
		d.Bifurcations = append(d.Bifurcations, b)
	}
}

// A stretch is a range of one parameter in which no claim begins or ends.
type stretch struct {
	Regime
	counted bool
	doubt   Gap // the cause and the place, if it is not counted
}

// stretches cuts a range that holds all the claims at their ends.
func (b *Branches) stretches(whole interval.Interval) []stretch {
	ends := []float64{whole.Lo, whole.Hi}
	for _, t := range b.Tallies {
		ends = append(ends, t.Parameters[0].Lo, t.Parameters[0].Hi)
	}
	for _, o := range b.Orbits {
		ends = append(ends, o.Range.Lo, o.Range.Hi)
	}
	for _, g := range b.Gaps {
		ends = append(ends, g.Parameters[0].Lo, g.Parameters[0].Hi)
	}
	slices.Sort(ends)
	ends = slices.Compact(ends)
	all := make([]stretch, len(ends)-1)
	for k := range all {
		all[k].Range = interval.Interval{Lo: ends[k], Hi: ends[k+1]}
	}
	over := func(r interval.Interval, mark func(s *stretch)) {
		k, _ := slices.BinarySearch(ends, r.Lo)
		for ; ends[k] < r.Hi; k++ {
			mark(&all[k])
		}
	}
	for _, t := range b.Tallies {
		over(t.Parameters[0], func(s *stretch) { s.counted, s.Unstable = true, t.Unstable() })
	}
	for _, o := range b.Orbits {
		over(o.Range, func(s *stretch) { s.Orbits = append(s.Orbits, Periodic{o.Stability, o.Period}) })
	}
	for _, g := range b.Gaps {
		over(g.Parameters[0], func(s *stretch) { s.doubt = s.doubt.with(g) })
	}
	return all
}

// Unstable returns the unstable directions of each equilibrium, rising.
func (t Tally) Unstable() []int {
	counts := make([]int, len(t.Equilibria))
	for k, e := range t.Equilibria {
		counts[k] = e.Unstable
	}
	slices.Sort(counts)
	return counts
}

// Oscillates reports whether the domain holds a periodic orbit for each value of a tally, given that it holds an
// attractor. In the plane it does if every equilibrium is a source: take an orbit that tends to the attractor and is
// no equilibrium. Its limit set holds no source, and so is a periodic orbit by Poincaré and Bendixson.
func (t Tally) Oscillates(space Space) bool {
	noSource := func(e Arc) bool { return e.Unstable != space.Dim }
	return space.PlaneFlow() && !slices.ContainsFunc(t.Equilibria, noSource)
}

// with adds the place of another gap, and takes the graver cause.
func (g Gap) with(other Gap) Gap {
	switch {
	case g.Cause == 0:
		g.Where = other.Where
	case g.Where == nil || other.Where == nil:
		g.Where = nil // anywhere
	default:
		g.Where = g.Where.Join(other.Where)
	}
	g.Cause = max(g.Cause, other.Cause)
	return g
}

// extend adds the next stretch to the last regime or gap, or else begins one.
func (d *Diagram) extend(s stretch) {
	if s.counted {
		d.extendRegimes(s.Regime)
		return
	}
	gap := Gap{Parameters: interval.Box{s.Range}, Where: s.doubt.Where, Cause: cmp.Or(s.doubt.Cause, Unfinished)}
	if n := len(d.Gaps); n > 0 && d.Gaps[n-1].Parameters[0].Hi == s.Range.Lo && d.Gaps[n-1].Cause == gap.Cause {
		d.Gaps[n-1] = d.Gaps[n-1].with(gap)
		d.Gaps[n-1].Parameters[0].Hi = s.Range.Hi
		return
	}
	d.Gaps = append(d.Gaps, gap)
}

func (d *Diagram) extendRegimes(r Regime) {
	slices.SortStableFunc(r.Orbits, func(a, b Periodic) int {
		return cmp.Or(cmp.Compare(a.Stability, b.Stability), rising(a.Period, b.Period))
	})
	n := len(d.Regimes)
	if n == 0 || !d.Regimes[n-1].goesOnAs(r) {
		d.Regimes = append(d.Regimes, r)
		return
	}
	last := &d.Regimes[n-1]
	last.Range.Hi = r.Range.Hi
	for k, o := range r.Orbits {
		last.Orbits[k].Period = last.Orbits[k].Period.Join(o.Period)
	}
}

func (r Regime) goesOnAs(next Regime) bool {
	alike := func(a, b Periodic) bool { return a.Stability == b.Stability }
	return r.Range.Hi == next.Range.Lo && slices.Equal(r.Unstable, next.Unstable) &&
		slices.EqualFunc(r.Orbits, next.Orbits, alike)
}

// Identified reports whether a gap is there because an equilibrium may not be hyperbolic, and may hold a bifurcation
// that is proved. Any other gap is undecided. Neither kind claims that nothing else happens in it.
func (d *Diagram) Identified(g Gap) bool {
	return g.Cause == Singular && slices.ContainsFunc(d.Bifurcations, func(b Bifurcation) bool {
		return !b.Parameters.Apart(g.Parameters) && (g.Where == nil || !b.Hull.Apart(g.Where))
	})
}

// Share returns about what part of the range a box of parameters is.
func (d *Diagram) Share(parameters interval.Box) float64 {
	share := 1.0
	for k, side := range parameters {
		share *= side.Width() / d.Range[k].Width()
	}
	return share
}

// Uncounted returns about what part of the range lies in gaps.
func (d *Diagram) Uncounted() (share float64) {
	for _, g := range d.Gaps {
		share += d.Share(g.Parameters)
	}
	return share
}
