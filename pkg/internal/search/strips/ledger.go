package strips

import (
	"cmp"
	"math"
	"sort"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
)

// A ledger has running totals along a strip, at each of its samples.
type ledger []total

// A total is that of a slice.
type total struct {
	place float64 // where it ends
	worth float64 // the length of its image near the region, in extents
	parts float64 // that the prover will need
	time  float64 // of a return at its end; in a difference, the longer of those at both ends
}

// ledgerOf adds up the stations of a strip. It keeps the totals at the samples.
func (t *tower) ledgerOf(stations []station, axis int) (l ledger) {
	var sum total
	near := false
	for k := range stations {
		s := &stations[k]
		sampled := s.from == s.to
		if sampled || k%8 == 0 {
			near = !s.from.torn && t.near(s.at)
		}
		if s.joined {
			sum.parts += (s.place - sum.place) / t.scale[axis] * t.density(s)
		}
		if s.joined && near {
			sum.worth += t.norm(mix(s.at, -1, stations[k-1].at))
		}
		sum.place, sum.time = s.place, cmp.Or(s.from.time, t.Period)
		if sampled {
			l = append(l, sum)
		}
	}
	return l
}

// density estimates how many parts the prover needs in one extent along a strip, at a station.
func (t *tower) density(s *station) float64 {
	const waste = 3 // for the parts that are halved, and for halving too far
	roughness := s.blend(func(p *sample) float64 { return p.roughness })
	side := 2 * math.Sqrt(t.width/roughness) // of a part, in extents
	parts := waste / side
	for _, a := range t.axes {
		parts *= max(1, 2*s.halfWidth[a]/t.scale[a]/side)
	}
	return parts
}

func (l ledger) at(place float64) total {
	k := sort.Search(len(l)-2, func(k int) bool { return place < l[k+1].place })
	from, to := l[k], l[k+1]
	fraction := (place - from.place) / (to.place - from.place)
	return total{
		place: place,
		worth: from.worth + fraction*(to.worth-from.worth),
		parts: from.parts + fraction*(to.parts-from.parts),
		time:  from.time + fraction*(to.time-from.time),
	}
}

// over returns the totals of a slice.
func (l ledger) over(slice interval.Interval) total {
	from, to := l.at(slice.Lo), l.at(slice.Hi)
	time := max(from.time, to.time, l.at(slice.Mid()).time)
	return total{place: to.place, worth: to.worth - from.worth, parts: to.parts - from.parts, time: time}
}
