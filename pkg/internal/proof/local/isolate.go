package local

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/search/linear"
	"github.com/morseflow/morseflow/pkg/internal/search/lyapunov"
)

// Isolates reports whether a polynomial proves that no whole orbit lies in some boxes, but perhaps for one zero
// near a given place. It takes its evaluations from the effort. It reaches further than a Cone, and costs more.
func (f *Field) Isolates(boxes []interval.Box, near interval.Box, effort *int) bool {
	const (
		fits      = 4
		costOfFit = 1 << 12 // times the square of the dimension
	)
	hull := boxes[0]
	for _, x := range boxes {
		hull = Join(hull, x)
	}
	if f.isMap() && slices.Contains(f.sys.Periodic(), true) { // h would have to follow the winding
		return false
	}
	zero := f.enclose(centreOf(near))
	if zero == nil || !f.unrolls(hull) {
		return false
	}
	s := f.newSampler(zero, hull)
	if s == nil {
		return false
	}
	s.add(scatter(boxes, hull, zero))
	for k := 0; k < fits && *effort > 0; k++ {
		*effort -= costOfFit * f.dim * f.dim
		var against []interval.Box
		if terms := lyapunov.Fit(f.dim, min(4+2*k, 6), s.samples, f.time); terms != nil {
			var proved bool
			if proved, against = f.newPolynomial(terms, s.rows, s.basis, zero).grows(boxes, hull, effort); proved {
				return true
			}
		}
		if k > 0 && against == nil {
			break
		}
		s.add(against)
	}
	return false
}

func centreOf(x interval.Box) (centre matrix.Vector) {
	for a, side := range x {
		centre[a] = side.Mid()
	}
	return centre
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
		points = append(points, combine(from, zero, func(x, z span) span {
			return point(z.Mid() + float64(share*(x.Lo+float64(random.Float64()*width(x))-z.Mid())))
		}))
	}
	return points
}

// A sampler collects motions at the middle of the ranges, in coordinates that suit the linearisation.
type sampler struct {
	*Field
	zero        matrix.Vector
	jacobian    matrix.Matrix
	form        linear.Form
	rows, basis matrix.Matrix // the rows of the form, scaled to the hull, and their inverse
	samples     []lyapunov.Sample
}

func (f *Field) newSampler(zero, hull interval.Box) *sampler {
	s := &sampler{Field: &Field{f.formulas, middle(f.ranges)}}
	s.zero = matrix.Newton(centreOf(zero), s.approximate)
	_, j := s.linearise(s.site(s.at(s.zero)))
	if j == nil {
		return nil
	}
	var ok bool
	s.jacobian = j.Mid()
	if s.form, ok = linear.Growing([]matrix.Matrix{s.jacobian}, f.time); !ok {
		return nil
	}
	s.rows = s.form.Rows
	for i := range f.dim {
		reach := 0.0
		for a, x := range hull {
			reach += float64(math.Abs(s.rows.At[i][a]) * width(x) / 2)
		}
		for a := range hull {
			s.rows.At[i][a] /= reach
		}
	}
	if s.basis, ok = s.rows.Inverse(); !ok {
		return nil
	}
	return s
}

// add takes samples at points, or at the points of sites.
func (s *sampler) add(points []interval.Box) {
	for k, x := range points {
		points[k] = x[:s.dim]
	}
	for k, value := range s.Values(points) {
		at, motion := centreOf(points[k]), centreOf(value)
		for a := range s.dim {
			if at[a] -= s.zero[a]; s.isMap() {
				motion[a] -= s.zero[a]
			}
		}
		if expected := s.form.Growth(s.jacobian, s.time, at); value != nil && expected > 0 {
			s.samples = append(s.samples, lyapunov.Sample{At: s.rows.Apply(at), Motion: s.rows.Apply(motion), Expected: expected})
		}
	}
}
