package branches

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/claim"
)

// A locator looks for bifurcations in the gaps of one cell.
type locator struct {
	task
	found []claim.Bifurcation
}

// bifurcations returns those that are proved in the slabs without a count.
func (t task) bifurcations(slabs []*slab) []claim.Bifurcation {
	if t.derivatives == nil {
		return nil
	}
	l := locator{task: t}
	for _, s := range slabs {
		if s.doubt == nil {
			continue
		}
		for _, x := range t.spread(s.doubt.suspects) {
			for _, kind := range t.kinds() {
				l.tryFaces(kind, x, s.parameters)
			}
		}
	}
	return l.found
}

// kinds returns those that the system can have.
func (p *Prover) kinds() []claim.Kind {
	kinds := []claim.Kind{claim.Fold, claim.Transcritical}
	switch {
	case p.field.IsMap() && p.dim > 1:
		return append(kinds, claim.Flip, claim.NeimarkSacker)
	case p.field.IsMap():
		return append(kinds, claim.Flip)
	case p.dim > 1:
		return append(kinds, claim.Hopf)
	}
	return kinds
}

// spread returns a few of some points, each as far as can be from those before it.
func (p *Prover) spread(points [][]float64) (chosen [][]float64) {
	const most = 32
	distances := slices.Repeat([]float64{math.Inf(1)}, len(points))
	for len(chosen) < most {
		furthest := slices.Max(distances)
		if !(furthest > p.resolution().suspects) {
			break
		}
		x := points[slices.Index(distances, furthest)]
		chosen = append(chosen, x)
		for k, y := range points {
			distances[k] = min(distances[k], p.distance(x, y))
		}
	}
	return chosen
}

// tryFaces looks for a bifurcation of a kind near a point, in the interior or, if it is transcritical, on each face
// nearby.
func (l *locator) tryFaces(kind claim.Kind, x []float64, gap interval.Box) {
	const nearby = 0x1p-5
	faces := []*face{l.interior()}
	if kind == claim.Transcritical {
		faces = l.facesNear(x, nearby)
		faces = faces[:len(faces)-1]
	}
	for _, on := range faces {
		for k, j := range l.varied {
			s := extended{l.task, kind, on, l.dim + j}
			if l.work.Exhausted() || l.try(s, len(l.varied)-1-k, x, gap) {
				return
			}
		}
	}
}

// try reports whether a search from a point leads to a zero of a system in or near a gap, and records what it proves.
// With two parameters, it takes the curve as a graph over the one that is not unknown, unless that is steep.
func (l *locator) try(s extended, along int, x []float64, gap interval.Box) bool {
	const steepest = 1.5
	point := s.guess(slices.Concat(x, gap.Mid()), l.leash(s, gap))
	if point == nil {
		return false
	}
	if len(l.varied) > 1 {
		side := gap[s.parameter-l.dim]
		rise := l.slope(s, along, point) * gap[l.varied[along]].Width()
		if !(rise <= steepest*side.Width()) {
			return false
		}
		if math.Abs(point[s.parameter]-side.Mid()) > 0.6*(side.Width()+rise) {
			return true // the curve passes by
		}
	}
	l.home(point)
	if b, plausible := s.classify(s.on.pinned(interval.At(point))); plausible {
		b.Along = along
		if !l.repeats(b) {
			l.cover(s, along, point, gap)
		}
	}
	return true
}

// leash returns how far the unknown parameter may stray in a search from a gap.
func (l *locator) leash(s extended, gap interval.Box) interval.Interval {
	j := s.parameter - l.dim
	return gap[j].Add(interval.Ball(max(2*gap[j].Width(), l.ranges[j].Width()/128)))
}

// repeats reports whether a bifurcation may be one that is found already. A piece of a curve is told by its middle.
func (l *locator) repeats(b claim.Bifurcation) bool {
	parameters := slices.Clone(b.Parameters)
	if len(parameters) > 1 {
		parameters[b.Along] = interval.Point(parameters[b.Along].Mid())
	}
	return slices.ContainsFunc(l.found, func(old claim.Bifurcation) bool {
		same := old.Kind == b.Kind && old.Along == b.Along
		return same && !old.Parameters.Apart(parameters) && !l.field.Apart(old.Hull, b.Hull)
	})
}

// slope returns about how fast the unknown parameter changes with the other along a curve, in size.
func (l *locator) slope(s extended, along int, point []float64) float64 {
	columns := s.columns(s.on.pinned(interval.At(point)), append(s.unknowns(), l.dim+l.varied[along]))
	if columns == nil {
		return math.Inf(1)
	}
	last := len(columns) - 1
	tangent := divide(columns[:last], func(i int) float64 { return columns[last][i].slope.Mid() })
	if tangent == nil {
		return math.Inf(1)
	}
	return math.Abs(tangent[last-1])
}

// cover records the bifurcation at a point, if it may lie in a gap. A curve is halved until its pieces are short and
// proved.
func (l *locator) cover(s extended, along int, point []float64, gap interval.Box) {
	const mostHalvings = 5 // beyond the resolution
	j := l.varied[along]
	length := 0.0
	if len(l.varied) > 1 {
		length = gap[j].Width() / l.ranges[j].Width() / l.resolution().parameters
	}
	if length <= 1 {
		if b, ok := s.prove(point, gap); ok {
			b.Along = along
			if !b.Parameters.Apart(l.project(gap)) && !l.repeats(b) {
				l.found = append(l.found, b)
			}
			return
		}
	}
	if length < 2.0/(1<<mostHalvings) {
		return
	}
	lower, upper := gap.Halves(j)
	for _, half := range []interval.Box{lower, upper} {
		start := slices.Clone(point)
		start[l.dim+j] = half[j].Mid()
		if next := s.guess(start, l.leash(s, gap)); next != nil && !l.work.Exhausted() {
			l.cover(s, along, next, half)
		}
	}
}

// prove returns the bifurcation in the domain near a point, for all values of the other parameters in a box.
func (s extended) prove(point []float64, parameters interval.Box) (claim.Bifurcation, bool) {
	start := slices.Concat(interval.At(point[:s.dim]), parameters)
	start[s.parameter] = interval.Point(point[s.parameter])
	faces := []*face{s.on}
	if s.kind != claim.Transcritical {
		faces = s.facesNear(point, onFace)
	}
	for _, on := range faces {
		site := extended{s.task, s.kind, on, s.parameter}.enclose(start)
		if site == nil || s.place(site, on) != inside {
			continue
		}
		// The zero must be regular for s, which may have fewer pins, and its only one.
		if on == s.on && len(parameters) > 1 || s.enclose(s.surroundings(site)) != nil {
			return s.classify(site)
		}
	}
	return claim.Bifurcation{}, false
}

// surroundings returns where a bifurcation has to be the only one. With one parameter and no other range, that is its
// site with a margin, as a share of each axis, of the greatest share that the site has of any. So if two sites meet,
// one lies in the surroundings of the other, and they hold the same bifurcation.
func (s extended) surroundings(site interval.Box) interval.Box {
	if len(s.ranges) > 1 {
		return site
	}
	whole := slices.Concat(s.domain, s.ranges)
	share := 0.0
	for c, side := range site {
		share = max(share, side.Width()/whole[c].Width())
	}
	return site.Combine(whole, func(side, axis interval.Interval) interval.Interval {
		const rounding = 1 + 0x1p-20
		return side.Add(interval.Ball(rounding * share * axis.Width()))
	})
}
