package shooting

import (
	"iter"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/proof/covering"
)

// starts are the boxes from which sample orbits begin, as shares of their number. They are spread unevenly, so as to
// be in step with no symmetry of the set.
var starts = []float64{0.31, 0.93, 0.58, 0.07, 0.45, 0.76, 0.19, 0.66}

// The most steps of one sample orbit.
const walkSteps, glanceSteps = 8000, 1500

// Search follows orbits from the boxes of a query, and proposes the loops that they come to, each once.
func Search(q covering.Query) iter.Seq[covering.Loop] {
	return func(yield func(covering.Loop) bool) {
		s := newSpace(q)
		if q.Seed != nil {
			s.fromSeed(*q.Seed, yield)
			return
		}
		places, steps := starts, walkSteps
		if q.Glance {
			places, steps = starts[:1], glanceSteps
		}
		var tried []float64 // periods
		for _, place := range places {
			for _, way := range ways(q.Betti, s.dim) {
				for l, result := range s.loops(s.inBox(int(place*float64(q.Boxes.Len()))), way, steps) {
					if result == astray || !l.keepsNearBoxes() {
						continue
					}
					period := l.Period()
					if slices.ContainsFunc(tried, func(t float64) bool { return max(t/period, period/t) < 1.0001 }) {
						break
					}
					tried = append(tried, period)
					l.hopeless = result == tooLong
					if !yield(l) || l.hopeless {
						return
					}
				}
			}
		}
	}
}

// fromSeed proposes the loop that the orbit of a seed makes when it first comes close to it again.
func (s *space) fromSeed(seed covering.Seed, yield func(covering.Loop) bool) {
	for _, gap := range []float64{0.005, 0.05} {
		w := walk{space: s, way: forwards, sense: 1, steps: walkSteps, x: seed.Point}
		if seed.Backwards {
			w.way, w.sense = backwards, -1
		}
		l := &loop{space: s, stops: w.stretch(walkSteps, gap)}
		if l.stops != nil && l.correct(rough) == closed {
			l.shorten()
			yield(l)
			return
		}
	}
}

// ways lists first the way to a cycle with the given index.
func ways(betti []int, dim int) []way {
	all := []way{forwards, backwards, herded}
	if dim < 3 {
		all = all[:2]
	}
	switch {
	case betti == nil || betti[0] > 0:
	case betti[dim] > 0:
		all[0], all[1] = all[1], all[0]
	default:
		slices.Reverse(all)
	}
	return all
}

// keepsNearBoxes reports whether every stop may be in the boxes of the space.
func (l *loop) keepsNearBoxes() bool {
	return !slices.ContainsFunc(l.stops, func(s stop) bool {
		return !l.boxes.Meets(l.frame.Touching(interval.At(s.x[:l.dim])))
	})
}

// Fit corrects a copy of the loop for the middle of the ranges of a flow, and looks for a chain that closes round it.
func (l *loop) Fit(flow *covering.Flow) covering.Fit {
	fit := covering.Fit{TooLong: l.hopeless, Stiff: l.stiffGuess}
	if l.hopeless {
		return fit
	}
	tolerances := []float64{1e-10, 1e-12, 1e-7} // the second for a weak cycle, the last for a stiff system
	switch {
	case flow.Ranges() > 0:
		tolerances = []float64{1e-7} // the ranges blur more than that
	case len(l.stops) > maxStops/8:
		tolerances = []float64{1e-9, 1e-7, 1e-10} // every link of so long a chain counts
	}
	l.nodes, l.written = nil, nil // they are large, and each copy has its own
	for _, tolerance := range tolerances {
		near := &loop{space: l.over(flow), stops: slices.Clone(l.stops)}
		if result := near.correct(tolerance); result != closed {
			fit.TooLong = fit.TooLong || result == tooLong
			continue
		}
		fit = covering.Fit{Chain: near.closingChain(), Near: near}
		fit.Range = near.keenestRange()
		if fit.Chain.Links != nil {
			break
		}
	}
	return fit
}
