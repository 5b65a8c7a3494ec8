package strips

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/proof/horseshoe"
)

// This file fills in between samples. The image of the chord from one source to the next is Hermite's cubic, and the
// derivative adds what the strip strays from that chord.

// A station is a cross-section of a strip with its image, which lies a fraction of the way between two samples.
type station struct {
	place     float64
	halfWidth matrix.Vector
	at        matrix.Vector
	from, to  *sample
	fraction  float64
	joined    bool // a chord from the last station follows the image
}

// blend interpolates a quantity of the samples.
func (s *station) blend(quantity func(*sample) float64) float64 {
	return (1-s.fraction)*quantity(s.from) + s.fraction*quantity(s.to)
}

// apply returns the derivative at a sample times a vector.
func (t *tower) apply(s *sample, x matrix.Vector) (y matrix.Vector) {
	for k, a := range t.axes {
		y = mix(y, x[a], s.columns[k])
	}
	return y
}

// A cubic follows the image from one sample to another.
type cubic struct {
	*tower
	from, to    *sample
	first, last matrix.Vector // by which the tangents at the ends differ from the chord
}

func (t *tower) newCubic(p, q *sample) *cubic {
	step, chord := mix(q.source.Centre, -1, p.source.Centre), mix(q.at, -1, p.at)
	return &cubic{t, p, q, mix(t.apply(p, step), -1, chord), mix(t.apply(q, step), -1, chord)}
}

// station returns that of a cross-section.
func (c *cubic) station(place float64, source *horseshoe.Knot) station {
	p, q := c.from, c.to
	x := (place - p.place) / (q.place - p.place)
	s := station{place: place, halfWidth: source.HalfWidth, from: p, to: q, fraction: x, joined: true}
	for _, a := range c.axes {
		s.at[a] += p.at[a] + x*(q.at[a]-p.at[a]) + x*(1-x)*((1-x)*c.first[a]-x*c.last[a])
	}
	for k, j := range c.axes {
		stray := source.Centre[j] - p.source.Centre[j] - x*(q.source.Centre[j]-p.source.Centre[j])
		for _, a := range c.axes {
			s.at[a] += stray * ((1-x)*p.columns[k][a] + x*q.columns[k][a])
		}
	}
	if c.Section.Axis >= 0 {
		s.at[c.Section.Axis] = c.Section.Level
	}
	return s
}

// stations returns one at each sample and each knot of a strip, and so many between that chords follow the image.
func (t *tower) stations(s *strip, samples []*sample) (all []station) {
	for k, q := range samples {
		if q.joined {
			all = t.newCubic(samples[k-1], q).fill(s, all)
		}
		all = append(all, station{place: q.place, halfWidth: q.source.HalfWidth, at: q.at, from: q, to: q, joined: q.joined})
	}
	return all
}

// fill appends the stations between the two samples.
func (c *cubic) fill(s *strip, all []station) []station {
	from, to := c.from.place, c.to.place
	curvature := 2 * max(c.norm(mix(c.last, 2, c.first)), c.norm(mix(c.first, 2, c.last)))
	spacing := (to - from) * math.Sqrt(8*tolerance*c.width/curvature)
	for k := s.Segment(from); k <= s.Segment(to); k++ {
		start, end := max(from, s.Knots[k].Centre[s.Axis]), min(to, s.Knots[k+1].Centre[s.Axis])
		n := max(math.Ceil((end-start)/spacing), 1)
		for j := 1.0; j <= n && start < end; j++ {
			if place := end - (end-start)*(n-j)/n; place < to {
				source := crossSection(s.Knots[k], s.Knots[k+1], s.Axis, place)
				all = append(all, c.station(place, &source))
			}
		}
	}
	return all
}
