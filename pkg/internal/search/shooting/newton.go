package shooting

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/proof/covering"
)

// Bounds on the number of stops.
const (
	minStops = 32
	maxStops = 1 << 17
)

// An outcome says how far a loop was corrected.
type outcome uint8

// The outcomes.
const (
	closed  outcome = iota // no step misses the next stop by more than the tolerance
	astray                 // Newton's method finds no orbit
	tooLong                // it needs more stops or more work than are allowed
)

// correct applies Newton's method, and adds stops until the error of each step is within the tolerance.
func (l *loop) correct(tolerance float64) outcome {
	const (
		maxRounds  = 30
		maxMoves   = 14
		collapsed  = 1.0 / 30
		resolution = 1e-12
	)
	size, _ := l.sizes()
	spread, moves := l.spread(size), 0
	for range maxRounds {
		if len(l.stops) > maxStops || l.budget.Exhausted() {
			return tooLong
		}
		parts, bounded := l.linearise(tolerance)
		if !bounded {
			if !l.split(parts) {
				return tooLong
			}
			continue
		}
		l.triangulate()
		worst, move := 0.0, 0.0
		z := l.solve(func(n *node) *vector { return &n.defect })
		for k := range z {
			n := &l.nodes[k]
			noise := max(n.doubt[0]-math.Abs(n.defect[0]), resolution)
			worst = max(worst, largest(n.defect[:l.dim])/max(tolerance, noise))
			move = max(move, largest(z[k][1:l.dim]))
		}
		if worst <= 1 && move < 1e3*tolerance && parts == nil {
			return closed
		}
		l.move(z)
		if parts == nil {
			moves++
		}
		size, _ = l.sizes()
		sane := l.spread(size) > collapsed*spread && l.spread(size) < 4 && l.Period() > 0 && l.Period() < 1e100
		if moves > maxMoves || !sane {
			return astray
		}
		if !l.split(parts) {
			return tooLong
		}
		if len(l.stops) < minStops/2 {
			return astray
		}
	}
	return astray
}

// linearise takes every step. It returns into how many parts to cut each, or nil if all may stay, and whether
// all have a bound.
func (l *loop) linearise(tolerance float64) (parts []int, bounded bool) {
	const maxParts = 8
	if tolerance < rough {
		l.place(1e-2)
	} else { // the ranges of a rough loop may be noise
		l.place(1)
	}
	bounded = true
	longest := l.Period() / minStops
	l.flow.Steps(l.links(), speck, func(k int, s *covering.Step) {
		strain, n := 0.0, 3.0
		for a := range l.dim {
			strain = max(strain, s.Truncation[a]/(tolerance*l.nodes[k].scale[a]))
		}
		l.nodes[k].strain = strain
		switch {
		case !l.read(k, s, speck):
			bounded = false
		case strain > 1:
			n = min(maxParts, math.Ceil(math.Pow(3*strain, 1.0/(covering.Order+1))))
		case l.stops[k].h > 2*longest:
			n = min(maxParts, math.Ceil(l.stops[k].h/longest))
		default:
			return
		}
		if parts == nil {
			parts = make([]int, len(l.stops))
		}
		parts[k] = int(n)
	})
	return parts, bounded
}

// move adds a correction, or as much of it as is small against the loop and keeps positive variables so.
func (l *loop) move(z []vector) {
	size, relative := l.sizes()
	share, spread := 1.0, l.spread(size)
	for k := range z {
		d := l.displacement(&l.nodes[k], &z[k])
		for a := range l.dim {
			share = min(share, 0.2*spread*l.extent[a]/math.Abs(d[a]))
			if relative[a] && d[a] < 0 {
				share = min(share, -0.7*l.stops[k].x[a]/d[a])
			}
		}
	}
	for k := range z {
		s := &l.stops[k]
		for a, d := range l.displacement(&l.nodes[k], &z[k]) {
			s.x[a] += share * d
		}
		s.x, s.h = l.wrapped(s.x), s.h+share*z[k][0]
	}
}

// split cuts each step into so many parts, if parts is not nil, and joins one that has no length to the next. It
// reports whether the stops are then few enough.
func (l *loop) split(parts []int) bool {
	total := 0
	for _, n := range parts {
		total += max(n, 1)
	}
	if total > maxStops {
		return false
	}
	stops := make([]stop, 0, max(total, len(l.stops)))
	for k := 0; k < len(l.stops); k++ {
		s := l.stops[k]
		for s.h <= 0 && k+1 < len(l.stops) {
			k++
			s.h += l.stops[k].h
		}
		for s.h <= 0 && len(stops) > 0 {
			last := stops[len(stops)-1]
			s, stops = stop{last.x, last.h + s.h}, stops[:len(stops)-1]
		}
		if parts != nil && parts[k] > 1 {
			s.h /= float64(parts[k])
			for range parts[k] - 1 {
				stops = append(stops, s)
				s.x = l.wrapped(l.after(s.x, s.h))
			}
		}
		stops = append(stops, s)
	}
	l.stops = stops
	return true
}

// shorten cuts a closed loop that goes round its orbit several times down to one lap.
func (l *loop) shorten() {
	const maxLaps = 32
	distance := func(x vector) float64 {
		gap := l.between(l.stops[0].x, x)
		for a := range l.dim {
			gap[a] /= l.nodes[0].scale[a]
		}
		return largest(gap[:])
	}
	for laps := maxLaps; laps > 1; laps-- {
		k, left, furthest := 0, l.Period()/float64(laps), 0.0
		for ; left > l.stops[k].h; k++ {
			left, furthest = left-l.stops[k].h, max(furthest, distance(l.stops[k].x))
		}
		// An orbit that only lingers near its start has not come back.
		if furthest > 0.1 && distance(l.after(l.stops[k].x, left)) < 1e-3 {
			l.stops = l.stops[:k+1]
			l.stops[k].h = left
			return
		}
	}
}
