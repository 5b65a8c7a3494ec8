package orbits

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/claim"
)

// Pieces are those of a run, by branch and then by rising parameter.
type Pieces []*piece

// Arcs returns what they prove in a cell. It joins the pieces of a branch that lie end to end and are alike.
//
// Two arcs are still distinct at a value inside both ranges: take from each the piece that holds that value and some
// below it. Those two share an interior point, and so were told apart for all their values.
func (pieces Pieces) Arcs(cell interval.Interval) (arcs []claim.OrbitArc) {
	var before *piece
	for _, p := range pieces {
		values := p.Range.Meet(cell)
		if values.Lo >= values.Hi {
			continue
		}
		if before == nil || !before.goesOnAs(p) {
			first := p.OrbitArc
			first.Range, first.Path = values, []claim.Sample{p.sample(values.Lo)}
			arcs = append(arcs, first)
		}
		arc := &arcs[len(arcs)-1]
		arc.Range.Hi = values.Hi
		arc.Period = arc.Period.Join(p.Period)
		arc.Hull = arc.Hull.Join(p.Hull)
		arc.Path = append(arc.Path, p.sample(values.Hi))
		before = p
	}
	for k := range arcs {
		arcs[k].Path = thin(arcs[k].Path)
	}
	return arcs
}

// goesOnAs asks for periods that may be equal, which keeps that of a map one whole number.
func (p *piece) goesOnAs(next *piece) bool {
	return p.branch == next.branch && p.Range.Hi == next.Range.Lo && p.Stability == next.Stability &&
		!p.Period.Apart(next.Period)
}

// sample interpolates between those at the two ends of a piece.
func (p *piece) sample(value float64) claim.Sample {
	lo, hi := p.Path[0], p.Path[1]
	between := func(x, y float64) float64 { return x + (y-x)*(value-p.Range.Lo)/p.Range.Width() }
	s := claim.Sample{Parameter: value, Period: between(lo.Period, hi.Period)}
	for a := range p.Hull {
		s.Least[a] = between(lo.Least[a], hi.Least[a])
		s.Greatest[a] = between(lo.Greatest[a], hi.Greatest[a])
	}
	return s
}

// thin keeps the ends of a path, and the samples at which it has changed by some share of its whole change.
func thin(path []claim.Sample) []claim.Sample {
	const share = 1.0 / 32
	numbers := func(s claim.Sample) []float64 {
		return slices.Concat([]float64{s.Parameter, s.Period}, s.Least[:], s.Greatest[:])
	}
	first := numbers(path[0])
	change := make([]float64, len(first))
	for _, s := range path {
		for i, x := range numbers(s) {
			change[i] = max(change[i], math.Abs(x-first[i]), 1e-3*math.Abs(x))
		}
	}
	kept := []claim.Sample{path[0]}
	for k, s := range path[1:] {
		far, last := k == len(path)-2, numbers(kept[len(kept)-1])
		for i, x := range numbers(s) {
			far = far || math.Abs(x-last[i]) > share*change[i]
		}
		if far {
			kept = append(kept, s)
		}
	}
	return kept
}
