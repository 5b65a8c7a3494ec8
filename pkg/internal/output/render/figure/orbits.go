package figure

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/output/summary"
	"github.com/morseflow/morseflow/pkg/internal/search/simulate"
)

// stride is about the greatest distance between the points of a curve that is traced.
const stride = 1.0 / 128

// mostSteps bounds the work on the orbits of one figure.
const mostSteps = 100_000

// A tracer follows the orbits of a system in plain floating point, with any range of parameters at its midpoint.
// It proves nothing.
type tracer struct {
	view       *View
	dim        int
	flow       bool
	side       func(x, v []float64) // the right side, in the system's variables
	x, v       position             // its argument and value
	integrator *simulate.Integrator
	inverse    *tracer // of the map of a forced system; else nil
}

func newTracer(s *summary.Summary, view *View) *tracer {
	t := &tracer{view: view, dim: s.Shape.Dim, flow: s.Phase.Flow}
	if f := field.Of(s.Doc.System); f.Drive() != nil {
		strobe := simulate.NewStrobe(f, 1e-6)
		t.side = strobe.Next
		t.inverse = &tracer{view: view, dim: t.dim, side: strobe.Previous}
	} else {
		t.side = f.Float()
	}
	floor, strides := make([]float64, t.dim), make([]float64, t.dim)
	for a := range t.dim {
		floor[a], strides[a] = 1, stride
	}
	velocity := func(x, v []float64) {
		var p position
		copy(p[:], x)
		way := t.motion(p)
		copy(v, way[:])
	}
	t.integrator = simulate.New(velocity, floor, 1e-7)
	t.integrator.Stride = strides
	return t
}

// motion returns the velocity of a flow at p, or the way from p to its image under a map.
func (t *tracer) motion(p position) (way position) {
	var stretch position // how fast each variable grows with the position
	for a, r := range t.view.gridAxes {
		length := t.view.hi[a] - t.view.lo[a]
		cells := t.view.lo[a] + p[a]*length
		t.x[a], stretch[a] = r.At(cells), r.Pitch(cells)*length
	}
	t.side(t.x[:t.dim], t.v[:t.dim])
	if !t.flow {
		return t.view.nearest(t.view.position(t.v[:]), p).minus(p)
	}
	for a := range t.dim {
		way[a] = t.v[a] / stretch[a]
	}
	return way
}

// follow returns the orbit of a flow from p on, for a time that may be negative or infinite. It ends early where it
// comes to rest, after so many steps, or with the first point that proceed refuses.
func (t *tracer) follow(p position, time float64, steps int, proceed func(position) bool) curve {
	const resting = 100 // steps without progress
	orbit, idle := curve{p}, 0
	visit := func(elapsed float64, x []float64) bool {
		var next position
		copy(next[:], x)
		if elapsed != time && next.minus(orbit[len(orbit)-1]).length() < stride/16 {
			idle++
			return idle < resting || !math.IsInf(time, 0)
		}
		orbit, idle = append(orbit, next), 0
		return proceed(next)
	}
	t.integrator.Follow(p[:t.dim], time, min(steps, mostSteps-t.integrator.Steps), visit)
	return orbit
}

// scatter returns point i of the Halton sequence, which fills the unit cube evenly.
func (t *tracer) scatter(i int) (p position) {
	for a, base := range []int{2, 3, 5, 7, 11, 13}[:t.dim] {
		for k, unit := i+1, 1/float64(base); k > 0; k, unit = k/base, unit/float64(base) {
			p[a] += float64(k%base) * unit
		}
	}
	return p
}
