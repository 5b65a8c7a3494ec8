package lyapunov

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/proof/zeros"
)

func middle(x interval.Box) interval.Box { return interval.At(x.Mid()) }

// landmarks returns the centre of a site, the centres of its faces and some of its corners.
func landmarks(site interval.Box) []interval.Box {
	const mostCornerAxes = 5
	points := []interval.Box{middle(site)}
	wide := func(x interval.Interval) bool { return x.Width() > 0x1p-30*x.Magnitude()+0x1p-100 }
	if !slices.ContainsFunc(site, wide) {
		return points
	}
	for a, x := range site[:min(len(site), 2*mostCornerAxes)] {
		for _, end := range []float64{x.Lo, x.Hi} {
			face := slices.Clone(points[0])
			face[a] = interval.Point(end)
			points = append(points, face)
		}
	}
	for bits := range 1 << min(len(site), mostCornerAxes) {
		corner := make(interval.Box, len(site))
		for a, x := range site {
			corner[a] = interval.Point(x.Lo)
			if bits>>(a%mostCornerAxes)&1 == 1 {
				corner[a] = interval.Point(x.Hi)
			}
		}
		points = append(points, corner)
	}
	return points
}

// scatter returns points of the boxes, points between those and the zero, and points all round the zero.
func scatter(boxes []interval.Box, hull, zero interval.Box) (points []interval.Box) {
	random := rand.New(rand.NewPCG(1, 1))
	for k := range 200 * len(zero) {
		from, share := boxes[random.IntN(len(boxes))], 1.0
		switch k % 4 {
		case 0:
			from, share = hull, 0.02
		case 1:
			share = random.Float64()
		}
		points = append(points, from.Combine(zero, func(x, z interval.Interval) interval.Interval {
			far := x.Lo + float64(random.Float64()*x.Width())
			return interval.Point(z.Mid() + float64(share*(far-z.Mid())))
		}))
	}
	return points
}

// A sampler takes motions in the middle of the ranges, in coordinates that suit the linearisation.
type sampler struct {
	f        zeros.Probe
	zero     matrix.Vector
	jacobian matrix.Matrix
	form     zeros.Form    // grows along the Jacobian
	rows     matrix.Matrix // those of the form, scaled to the hull
}

// newSampler returns nil if the zero does not seem hyperbolic.
func newSampler(f zeros.Probe, zero, hull interval.Box) *sampler {
	s := &sampler{f: f, zero: f.Newton(zero)}
	j := f.Jacobians([]interval.Box{middle(f.Site(interval.At(s.zero[:f.Dim()])))})[0]
	if j == nil {
		return nil
	}
	s.jacobian = j.Mid()
	form, ok := growing([]matrix.Matrix{s.jacobian}, timeOf(f))
	if !ok {
		return nil
	}
	s.form, s.rows = form, form.Rows
	for i := range f.Dim() {
		reach := 0.0
		for a, x := range hull {
			reach += float64(math.Abs(s.rows.At[i][a]) * x.Width() / 2)
		}
		for a := range hull {
			s.rows.At[i][a] /= reach
		}
	}
	return s
}

// at takes samples at points, or at the points of sites.
func (s *sampler) at(points []interval.Box) (samples []sample) {
	sites := make([]interval.Box, len(points))
	for k, x := range points {
		sites[k] = middle(s.f.Site(x[:s.f.Dim()]))
	}
	for k, value := range s.f.Values(sites) {
		var at, motion matrix.Vector
		for a, side := range value {
			at[a] = sites[k][a].Mid() - s.zero[a]
			motion[a] = side.Mid()
			if s.f.IsMap() {
				motion[a] -= s.zero[a]
			}
		}
		expected := growthAt(s.form, s.jacobian, timeOf(s.f), at)
		if value != nil && expected > 0 {
			samples = append(samples, sample{at: s.rows.Apply(at), motion: s.rows.Apply(motion), expected: expected})
		}
	}
	return samples
}
