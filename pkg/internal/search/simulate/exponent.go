package simulate

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/survey"
)

// This file estimates the largest Lyapunov exponent by Benettin's method. A twin starts close to the orbit. After each
// round, the logarithm of the factor by which they have parted is noted, and the twin is drawn back along the line
// between them. The exponent is the sum of these logarithms for each unit of time.

// The effort is fixed, so that the result depends on nothing but the system and the start.
const (
	mostRounds       = 50_000
	mostTypicalSteps = 300_000 // of the integrator, for both orbits
	mostPoints       = 4000    // that are kept
	typicalTolerance = 2e-6
)

// A motion moves points by rounds: an iterate, a period of the forcing, or a fixed time.
type motion struct {
	domain   interval.Box
	periodic []bool
	time     float64 // of a round
	gap      float64 // to the twin, as a share of the domain; well above the errors of a round
	// advance moves x in place, and returns the points that a picture should show of that round.
	advance    func(x []float64) (points []float64)
	integrator *Integrator // or nil
}

// Typical follows an orbit from a point of a horseshoe that is chosen for no reason, with each parameter in the middle
// of its range.
func Typical(f *field.Field, h *claim.Horseshoe) *survey.Orbit {
	const share = 1 / math.Phi
	edge := h.Edges[len(h.Edges)/2]
	start := h.Strips[edge.From].At(edge.Slice.Lo + share*edge.Slice.Width()).Centre
	m := &motion{domain: f.Domain(), periodic: f.System().Periodic(), time: edge.Time, gap: 1e-5}
	switch {
	case f.Drive() != nil:
		strobe := NewStrobe(f, typicalTolerance)
		m.integrator, m.advance = strobe.Integrator, iterating(strobe.Next, f.Dim())
	case f.IsMap():
		m.gap, m.advance = 1e-9, iterating(f.Float(), f.Dim())
	default:
		m.integrator = New(f.Float(), floors(f), typicalTolerance)
		m.advance = func(x []float64) []float64 { return m.flow(x, h.Section) }
	}
	return m.follow(start[:f.Dim()])
}

func iterating(next func(x, y []float64), dim int) func(x []float64) []float64 {
	y := make([]float64, dim)
	return func(x []float64) []float64 {
		next(x, y)
		copy(x, y)
		return y
	}
}

// flow moves x for a round, and returns where it crosses a section on the way. It stops outside the domain.
func (m *motion) flow(x []float64, section *claim.Section) (crossings []float64) {
	last, a := slices.Clone(x), section.Axis
	visit := func(_ float64, next []float64) bool {
		before := m.difference(a, last[a], section.Level)
		after := before + next[a] - last[a]
		if (before < 0) == section.Rising && (after < 0) != section.Rising {
			for i := range next {
				crossings = append(crossings, last[i]+(next[i]-last[i])*before/(before-after))
			}
		}
		copy(last, next)
		return m.holds(next)
	}
	if _, end := m.integrator.Follow(x, m.time, mostTypicalSteps, visit); end != Arrived {
		x[0] = math.NaN()
	}
	return crossings
}

// difference returns x - y along an axis, the short way round if it is periodic.
func (m *motion) difference(a int, x, y float64) float64 {
	if m.periodic[a] {
		return math.Remainder(x-y, m.domain[a].Width())
	}
	return x - y
}

// holds reports whether a point is in the domain.
func (m *motion) holds(x []float64) bool {
	for a, side := range m.domain {
		inside := side.Lo <= x[a] && x[a] <= side.Hi
		if !inside && (!m.periodic[a] || math.IsNaN(x[a]) || math.IsInf(x[a], 0)) {
			return false
		}
	}
	return true
}

func (m *motion) spent() bool { return m.integrator != nil && m.integrator.Steps >= mostTypicalSteps }

// follow returns the orbit of x, which it moves.
func (m *motion) follow(x []float64) *survey.Orbit {
	var (
		growths, points []float64
		marks           []int // how many of those coordinates came before each round
	)
	twin := slices.Clone(x)
	m.restart(x, twin)
	for len(growths) < mostRounds && !m.spent() {
		marks = append(marks, len(points))
		points = append(points, m.advance(x)...)
		if !m.holds(x) {
			return &survey.Orbit{Fate: survey.Leaves}
		}
		m.advance(twin)
		growths = append(growths, m.drawBack(x, twin))
	}
	orbit, from := m.judge(growths)
	orbit.Points = slices.Clone(points[max(marks[from], len(points)-mostPoints*len(x)):])
	return orbit
}

// restart puts the twin beside x, towards the middle of the domain.
func (m *motion) restart(x, twin []float64) {
	for a, side := range m.domain {
		twin[a] = x[a] + math.Copysign(m.gap*side.Width(), side.Mid()-x[a])/math.Sqrt(float64(len(x)))
	}
}

// drawBack returns the logarithm of the growth of the gap, which it restores. It brings x back from other turns of the
// periodic axes.
func (m *motion) drawBack(x, twin []float64) float64 {
	const leastFactor = 1e-7 // rounding hides a stronger contraction
	factor := 0.0
	for a, side := range m.domain {
		twin[a] = m.difference(a, twin[a], x[a])
		factor = math.Hypot(factor, twin[a]/(m.gap*side.Width()))
		if m.periodic[a] {
			x[a] = side.Mid() + m.difference(a, x[a], side.Mid())
		}
	}
	switch {
	case math.IsNaN(factor) || math.IsInf(factor, 0): // the twin is lost
		m.restart(x, twin)
		return 0
	case factor < leastFactor:
		m.restart(x, twin)
		return math.Log(leastFactor)
	}
	for a := range twin {
		twin[a] = x[a] + twin[a]/factor
	}
	return math.Log(factor)
}

// judge returns the fate and the exponent, and the first round that is no transient. The last fifth of the rounds
// decides whether the orbit has settled.
func (m *motion) judge(growths []float64) (orbit *survey.Orbit, from int) {
	const bounded = 8 // the gap along a cycle or a torus varies by less than this logarithm
	sum := func(from int) (total float64) {
		for _, g := range growths[from:] {
			total += g
		}
		return total
	}
	orbit, from = &survey.Orbit{Fate: survey.Settles}, len(growths)*4/5
	if sum(from) > bounded {
		orbit.Fate, from = survey.Wanders, len(growths)/20
	}
	if math.Abs(sum(from)) > bounded {
		orbit.Exponent = sum(from) / (m.time * float64(len(growths)-from))
	}
	return orbit, from
}
