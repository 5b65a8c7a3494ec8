package strips

import (
	"math"
	"slices"
	"sort"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/proof/horseshoe"
)

// This file cuts the image of a strip into runs, and makes strips of those.

const (
	safety    = 1.1     // factor on the spread of an image
	trueShare = 0.3     // of the error of an enclosure, that is the true term of second order
	steepest  = 2       // slope of a run, in extents
	thickest  = 1.0 / 8 // half-width of a run, in extents
)

// A run is a part of an image that is a graph over one axis.
type run struct {
	axis  int
	nodes []node // rising along the axis
	// reach holds the ends of any strip that it can cover.
	reach interval.Interval
}

// A node is the image of one cross-section.
type node struct {
	// Knot has the room that a target must give it. Along the axis, its half-width is how far it spreads.
	horseshoe.Knot
	place float64 // of the cross-section, on the axis of its strip
}

// runsOf returns the longest runs of some stations, over each axis.
func (t *tower) runsOf(stations []station) (runs []run) {
	for _, axis := range t.axes {
		for first := 0; first < len(stations); {
			last := first
			for last+1 < len(stations) && t.continues(stations[first:last+2], axis) {
				last++
			}
			if last == first {
				first++
				continue
			}
			if r := t.newRun(stations[first:last+1], axis); r.reach.Width() > t.width*t.scale[axis] {
				runs = append(runs, r)
			}
			first = last
		}
	}
	return runs
}

// continues reports whether the last of some stations goes on with the run of the others.
func (t *tower) continues(stations []station, axis int) bool {
	p, q := &stations[len(stations)-2], &stations[len(stations)-1]
	if !q.joined {
		return false
	}
	step := mix(q.at, -1, p.at)
	sameWay := step[axis]*(stations[1].at[axis]-stations[0].at[axis]) > 0
	return sameWay && t.norm(step) <= steepest*math.Abs(step[axis])/t.scale[axis]
}

func (t *tower) newRun(stations []station, axis int) run {
	r := run{axis: axis, nodes: make([]node, len(stations))}
	chord := func(k int) matrix.Vector {
		k = min(max(k, 1), len(stations)-1)
		return mix(matrix.Vector{}, 1/(stations[k].place-stations[k-1].place), mix(stations[k].at, -1, stations[k-1].at))
	}
	before := chord(0)
	for k := range stations {
		after := chord(k + 1)
		r.nodes[k] = t.newNode(&stations[k], axis, &before)
		if t.norm(mix(after, -1, before)) > (safety-1)/2*math.Abs(before[axis])/t.scale[axis] { // a corner
			for a, halfWidth := range t.newNode(&stations[k], axis, &after).HalfWidth {
				r.nodes[k].HalfWidth[a] = max(r.nodes[k].HalfWidth[a], halfWidth)
			}
		}
		before = after
	}
	if r.nodes[0].Centre[axis] > r.nodes[1].Centre[axis] {
		slices.Reverse(r.nodes)
	}
	t.dilate(&r)
	r.reach = interval.Interval{Lo: math.Inf(1), Hi: math.Inf(-1)}
	for k := range r.nodes {
		r.reach.Lo = min(r.reach.Lo, r.edge(k, 1))
		r.reach.Hi = max(r.reach.Hi, r.edge(k, -1))
	}
	return r
}

// dilate makes each node of a run as wide as those that spread over it along the axis.
func (t *tower) dilate(r *run) {
	thin := slices.Clone(r.nodes)
	for k := range thin {
		n := &thin[k]
		for _, step := range [...]int{-1, 1} {
			for j, share := k+step, 1.0; 0 <= j && j < len(thin) && share == 1; j += step {
				share = min(n.HalfWidth[r.axis]/math.Abs(thin[j].Centre[r.axis]-n.Centre[r.axis]), 1) // of the way there
				for _, a := range t.axes {
					if a != r.axis {
						needed := thin[j].HalfWidth[a] + share*(n.HalfWidth[a]-thin[j].HalfWidth[a])
						r.nodes[j].HalfWidth[a] = max(r.nodes[j].HalfWidth[a], needed)
					}
				}
			}
		}
	}
}

// newNode measures the image of a cross-section along an axis, and across its tangent. The latter is a small
// difference of large terms, but is also a minor of the derivative over the speed, and those can be interpolated.
func (t *tower) newNode(s *station, axis int, tangent *matrix.Vector) node {
	n := node{Knot: horseshoe.Knot{Centre: s.at}, place: s.place}
	thickness := t.norm(s.halfWidth)
	along := s.blend(func(p *sample) (spread float64) {
		for k, j := range t.axes {
			spread += math.Abs(p.columns[k][axis]) * s.halfWidth[j]
		}
		return spread + p.blur[axis] + trueShare*p.warp[axis]*thickness*thickness
	})
	for _, a := range t.axes {
		if a == axis {
			n.HalfWidth[a] = safety*along + (tolerance+slack)*t.unit(a, axis, 0)
			continue
		}
		slope := tangent[a] / tangent[axis]
		across := s.blend(func(p *sample) (spread float64) {
			for k, j := range t.axes {
				spread += math.Abs(p.columns[k][a]*p.tangent[axis]-p.columns[k][axis]*p.tangent[a]) * s.halfWidth[j]
			}
			return spread/math.Abs(tangent[axis]) + p.blur[a] + math.Abs(slope)*p.blur[axis]
		})
		n.HalfWidth[a] = safety*across + (tolerance+slack)*t.unit(a, axis, slope)
	}
	return n
}

// unit returns the least width in one variable, across a line with a slope over an axis.
func (t *tower) unit(a, axis int, slope float64) float64 {
	return t.width * (t.scale[a] + math.Abs(slope)*t.scale[axis])
}

// edge returns the lower (-1) or upper (1) end of a node along the axis.
func (r *run) edge(k int, side float64) float64 {
	return r.nodes[k].Centre[r.axis] + side*r.nodes[k].HalfWidth[r.axis]
}

// locate returns the node that begins the segment over a value, or the nearest.
func (r *run) locate(u float64) int {
	return sort.Search(len(r.nodes)-2, func(k int) bool { return u < r.nodes[k+1].Centre[r.axis] })
}

// sliceOver returns the least slice whose ends land beyond a span, which must lie within the reach.
func (r *run) sliceOver(span interval.Interval) interval.Interval {
	// The end is at the first cross-section, going outward, whose inner edge has passed the value.
	end := func(u float64, outward int) float64 {
		side := float64(outward)
		inner := r.locate(u) + max(-outward, 0)
		for k := inner + outward; 0 <= k && k < len(r.nodes); inner, k = k, k+outward {
			if before, after := r.edge(inner, -side), r.edge(k, -side); side*(after-u) >= 0 {
				return r.nodes[inner].place + (u-before)/(after-before)*(r.nodes[k].place-r.nodes[inner].place)
			}
		}
		return r.nodes[inner].place
	}
	first, last := end(span.Lo, -1), end(span.Hi, 1)
	return interval.Interval{Lo: min(first, last), Hi: max(first, last)}
}

// places returns the slice whose image is the run.
func (r *run) places() interval.Interval {
	first, last := r.nodes[0].place, r.nodes[len(r.nodes)-1].place
	return interval.Interval{Lo: min(first, last), Hi: max(first, last)}
}

// spanOf returns the longest span that a slice can cover with its part in the run.
func (r *run) spanOf(slice interval.Interval) interval.Interval {
	slice = slice.Meet(r.places())
	sense := r.nodes[1].place - r.nodes[0].place
	edgeAt := func(place, side float64) float64 {
		k := sort.Search(len(r.nodes)-2, func(k int) bool { return (r.nodes[k+1].place-place)*sense > 0 })
		fraction := (place - r.nodes[k].place) / (r.nodes[k+1].place - r.nodes[k].place)
		return r.edge(k, side) + fraction*(r.edge(k+1, side)-r.edge(k, side))
	}
	first, last := slice.Lo, slice.Hi
	if sense < 0 {
		first, last = last, first
	}
	return interval.Interval{Lo: edgeAt(first, 1), Hi: edgeAt(last, -1)}.Meet(r.reach)
}

// over returns the cross-sections of the run over a span: its nodes, and one at each end.
func (r *run) over(span interval.Interval) []horseshoe.Knot {
	at := func(u float64) horseshoe.Knot {
		k := r.locate(u)
		return crossSection(r.nodes[k].Knot, r.nodes[k+1].Knot, r.axis, u)
	}
	knots := []horseshoe.Knot{at(span.Lo)}
	for _, n := range r.nodes[r.locate(span.Lo)+1:] {
		if n.Centre[r.axis] >= span.Hi {
			break
		}
		knots = append(knots, n.Knot)
	}
	return append(knots, at(span.Hi))
}

// stripOver returns a strip with few knots that the run covers over a span, or over the longest part of it that has
// room. It returns nil if that is too short.
func (t *tower) stripOver(r *run, span interval.Interval) *strip {
	needs := t.roomy(r.over(span), r.axis)
	if len(needs) < 2 {
		return nil
	}
	widened := make([]horseshoe.Knot, len(needs))
	for k, need := range needs {
		chord := mix(needs[min(k+1, len(needs)-1)].Centre, -1, needs[max(k-1, 0)].Centre)
		widened[k].Centre = need.Centre
		for _, a := range t.axes {
			if a != r.axis {
				wanted := safety*need.HalfWidth[a] + (1-tolerance-slack)*t.unit(a, r.axis, chord[a]/chord[r.axis])
				widened[k].HalfWidth[a] = min(wanted, t.room(a, need.Centre[a]))
			}
		}
	}
	s := &strip{Strip: horseshoe.Strip{Axis: r.axis, Knots: widened[:1:1]}}
	for first := 0; first+1 < len(needs); {
		last := first + 1
		for last+1 < len(needs) && t.spans(widened[first:last+2], needs[first:last+2], r.axis) {
			last++
		}
		s.Knots, first = append(s.Knots, widened[last]), last
	}
	if s.Span().Width() < t.width*t.scale[r.axis] {
		return nil
	}
	shift := mix(t.wrapped(s.Knots[0].Centre), -1, s.Knots[0].Centre)
	for k := range s.Knots {
		s.Knots[k].Centre = mix(s.Knots[k].Centre, 1, shift)
	}
	return s
}

// roomy returns the longest row of some cross-sections that are thin and lie in the domain.
func (t *tower) roomy(needs []horseshoe.Knot, axis int) (longest []horseshoe.Knot) {
	first := 0
	for k, need := range needs {
		for _, a := range t.axes {
			if a != axis && !(need.HalfWidth[a] < min(t.room(a, need.Centre[a]), thickest*t.scale[a])) {
				first = k + 1
			}
		}
		if k+1-first > len(longest) {
			longest = needs[first : k+1]
		}
	}
	return longest
}

// spans reports whether one segment, from the first of some knots to the last, leaves each between them at least half
// of the room that it has to spare.
func (t *tower) spans(knots, needs []horseshoe.Knot, axis int) bool {
	from, to := knots[0], knots[len(knots)-1]
	for k := 1; k+1 < len(knots); k++ {
		straight := crossSection(from, to, axis, knots[k].Centre[axis])
		for _, a := range t.axes {
			needed := math.Abs(straight.Centre[a]-knots[k].Centre[a]) + (needs[k].HalfWidth[a]+knots[k].HalfWidth[a])/2
			if a != axis && (needed > straight.HalfWidth[a] || straight.HalfWidth[a] > 2*knots[k].HalfWidth[a]) {
				return false
			}
		}
	}
	return true
}
