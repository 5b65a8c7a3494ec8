package strips

import (
	"cmp"
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/flow/lohner"
	"github.com/morseflow/morseflow/pkg/internal/proof/horseshoe"
)

// This file samples the image of a strip. Each sample is the enclosure of a tiny box, which costs less than a simulated
// orbit, and gives the derivative and the size of the errors that the prover will meet.

// Lengths here are in least widths of the tower.
const (
	probeRadius = 1.0 / 16 // of the box
	tolerance   = 1.0 / 8  // of a chord between samples
	slack       = 1.0 / 4  // that is left for the errors of the prover
)

// A sample is the image of one cross-section.
type sample struct {
	place   float64 // on the axis of the strip
	source  horseshoe.Knot
	heading matrix.Vector // of the strip, for a unit of place
	torn    bool          // there is no image, or it would cost too much to prove
	joined  bool          // the image can be interpolated from the last sample
	trial   bool          // it lies midway between two others, and is yet to be compared with them

	at        matrix.Vector
	columns   []matrix.Vector // of the derivative, by the axes of the setting
	tangent   matrix.Vector   // the derivative times the heading
	blur      matrix.Vector   // bounds what parameters and errors add
	warp      matrix.Vector   // times the square of a distance in extents, is about the error of the enclosure so far out
	roughness float64         // is like warp for the error across the image, in extents
	time      float64
}

// sampled returns the samples of each of some strips, in order along it.
func (t *tower) sampled(strips []*strip, b *budget.Budget) [][]*sample {
	const spacing = 1.0 / 16 // of the first ones, in extents
	all := make([][]*sample, len(strips))
	var fresh []*sample
	for i, s := range strips {
		span := s.Span()
		n := math.Ceil(span.Width() / t.scale[s.Axis] / spacing)
		for k := range int(n) {
			all[i] = append(all[i], s.sampleAt(span.Lo+span.Width()*float64(k)/n))
		}
		all[i] = append(all[i], s.sampleAt(span.Hi))
		fresh = append(fresh, all[i]...)
	}
	for len(fresh) > 0 {
		t.evaluate(fresh, b)
		fresh = fresh[:0]
		for i, s := range strips {
			t.compare(all[i])
			all[i], fresh = t.refined(s, all[i], fresh)
		}
	}
	for i, s := range strips {
		t.keepClear(all[i], s.Axis)
	}
	return all
}

// keepClear widens each break between samples. A kink or a tear that crosses a strip aslant meets its edges before its
// centre.
func (t *tower) keepClear(samples []*sample, axis int) {
	const slant = 2
	var breaks []int
	for k := 1; k < len(samples); k++ {
		if !samples[k].joined {
			breaks = append(breaks, k)
		}
	}
	for _, k := range breaks {
		reach := slant * t.norm(samples[k].source.HalfWidth) * t.scale[axis]
		// An interval that is much longer than that is kept whole.
		for j := k + 1; j < len(samples) && samples[j].place-samples[k].place < 2*reach; j++ {
			samples[j].joined = false
		}
		for j := k - 1; j > 0 && samples[k-1].place-samples[j-1].place < 2*reach; j-- {
			samples[j].joined = false
		}
	}
}

// sampleAt returns a sample that has no image yet.
func (s *strip) sampleAt(place float64) *sample {
	k := s.Segment(place)
	step := mix(s.Knots[k+1].Centre, -1, s.Knots[k].Centre)
	source := crossSection(s.Knots[k], s.Knots[k+1], s.Axis, place)
	return &sample{place: place, source: source, heading: mix(matrix.Vector{}, 1/step[s.Axis], step)}
}

// evaluate fills in the images of some samples.
func (t *tower) evaluate(samples []*sample, b *budget.Budget) {
	radius := probeRadius * t.width
	sets := make([]lohner.Affine, len(samples))
	for k, s := range samples {
		sets[k].Centre = s.source.Centre
		for _, a := range t.axes {
			sets[k].Slope[a][a] = max(min(radius*t.scale[a], t.room(a, s.source.Centre[a])), 0x1p-200)
		}
	}
	for k, image := range t.maps.Images(t.View, sets, b) {
		samples[k].torn = image == nil
		if image != nil {
			t.read(samples[k], &sets[k], image)
		}
	}
}

// read takes a sample from the image of its box.
func (t *tower) read(s *sample, box *lohner.Affine, image *horseshoe.Image) {
	s.at, s.time, s.columns = image.Centre, image.Time, make([]matrix.Vector, len(t.axes))
	var spread, drift matrix.Vector // by the box, and by the parameters
	for _, a := range t.axes {
		for k, j := range t.axes {
			s.columns[k][a] = image.Slope[a][j] / box.Slope[j][j]
			spread[a] += math.Abs(image.Slope[a][j])
		}
		for _, slope := range image.Slope[a][t.field.Dim():] {
			drift[a] += math.Abs(slope)
		}
	}
	if t.Section.Axis >= 0 {
		s.at[t.Section.Axis] = t.Section.Level
	}
	s.tangent = t.apply(s, s.heading)
	// The error is of second order, and only the share of the box shrinks with it.
	share := t.norm(spread) / (t.norm(spread) + t.norm(drift) + 0x1p-200)
	radius := probeRadius * t.width
	s.warp = mix(matrix.Vector{}, share*share/(radius*radius), image.Radius)
	s.blur = mix(drift, 1-share*share, image.Radius)
	s.roughness = t.errorAcross(image, s.tangent) * share * share / (radius * radius)
	s.torn = !(t.norm(s.warp)*radius*radius < slack/2*t.width)
}

// errorAcross returns that of an image across a tangent, in extents.
func (t *tower) errorAcross(image *horseshoe.Image, tangent matrix.Vector) (size float64) {
	axis := slices.MaxFunc(t.axes, func(a, b int) int {
		return cmp.Compare(math.Abs(tangent[a])/t.scale[a], math.Abs(tangent[b])/t.scale[b])
	})
	if tangent[axis] == 0 {
		return t.norm(image.Radius)
	}
	for _, a := range t.axes {
		if a != axis {
			size = max(size, image.ErrorAcross(a, axis, tangent[a]/tangent[axis])/t.scale[a])
		}
	}
	return size
}

// compare joins each trial to its neighbours, if they foretell it.
func (t *tower) compare(samples []*sample) {
	const gain = 4 // in accuracy, at least, when the spacing is halved
	for k, s := range samples {
		if !s.trial {
			continue
		}
		s.trial = false
		p, q := samples[k-1], samples[k+1]
		if p.torn || q.torn || s.torn {
			continue
		}
		guess := t.newCubic(p, q).station(s.place, &s.source)
		fault := t.norm(mix(guess.at, -1, s.at)) / gain
		short := t.norm(mix(q.source.Centre, -1, p.source.Centre)) < 4*t.norm(s.source.HalfWidth)
		kinked := false
		for k, a := range t.axes {
			size := t.norm(s.columns[k])
			miss := t.norm(mix(between(p.columns[k], q.columns[k], 0.5), -1, s.columns[k]))
			fault += max(miss/gain-(safety-1)/3*size, 0) * s.source.HalfWidth[a]
			kinked = kinked || short && miss > size/4
		}
		s.joined = fault < tolerance/2*t.width && !kinked
		q.joined = s.joined
	}
}

// refined puts a trial between any two samples that are not joined, and also appends those to a list.
func (t *tower) refined(s *strip, samples, fresh []*sample) (all, longer []*sample) {
	const longestGap, mostSamples = 1.0 / 64, 4096 // the first is between samples that show nothing, in extents
	all = append(all, samples[0])
	for k, q := range samples[1:] {
		p := samples[k]
		least := probeRadius * t.width
		switch {
		case p.torn && q.torn || !p.torn && !q.torn && t.outside(p, q):
			least = longestGap
		case p.torn || q.torn:
			least = t.width
		}
		if !q.joined && q.place-p.place > least*t.scale[s.Axis] && len(samples) < mostSamples {
			middle := s.sampleAt((p.place + q.place) / 2)
			middle.trial = true
			all, fresh = append(all, middle), append(fresh, middle)
		}
		all = append(all, q)
	}
	return all, fresh
}

// outside reports whether two samples land well beyond one face of the domain.
func (t *tower) outside(p, q *sample) bool {
	for _, a := range t.axes {
		if max(t.room(a, p.at[a]), t.room(a, q.at[a])) < -math.Abs(p.at[a]-q.at[a]) {
			return true
		}
	}
	return false
}

// crossSection returns that at a place on the segment between two knots.
func crossSection(from, to horseshoe.Knot, axis int, place float64) horseshoe.Knot {
	fraction := (place - from.Centre[axis]) / (to.Centre[axis] - from.Centre[axis])
	knot := horseshoe.Knot{
		Centre:    between(from.Centre, to.Centre, fraction),
		HalfWidth: between(from.HalfWidth, to.HalfWidth, fraction),
	}
	knot.Centre[axis] = place
	return knot
}
