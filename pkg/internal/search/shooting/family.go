package shooting

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/proof/covering"
)

// A Family is a flow whose cycles are followed as one parameter moves. This file has the ways to begin.
type Family struct {
	*space
	varied int
	values interval.Interval // of that parameter
	fewest float64           // stops on a loop
}

// NewFamily returns the family for one of the ranges of a flow, or nil if a step does not give the derivative by it.
func NewFamily(flow *covering.Flow, varied int, b *budget.Budget) *Family {
	shape := grid.Shape{Dim: flow.Dim()}
	for a, axis := range flow.Field().Axes() {
		shape.Cells[a], shape.Periodic[a] = 1, axis.Periodic
	}
	domain, err := grid.Full(shape)
	if err != nil || flow.Dim()+varied >= flow.Symbols() {
		return nil
	}
	s := newSpace(covering.Query{Flow: flow.Charging(b), Boxes: domain, Budget: b})
	s.slanted = true
	f := &Family{space: s, varied: varied, values: flow.Values(varied), fewest: minStops}
	if flow.Field().Tape().Kinked() { // any step may come to cross a kink, and is then of the first order
		f.fewest *= 16
	}
	return f
}

// at returns the space for a value of the parameter. The push of a node is then that of the width of the whole range.
func (f *Family) at(value float64) *space {
	return f.over(f.flow.With(f.varied, interval.Point(value).Add(interval.Ball(f.values.Width()))))
}

// Attracted returns the cycle that the orbit of a point seems to tend to, forwards or backwards; or nil.
func (f *Family) Attracted(start vector, value float64, back bool) *Cycle {
	how := forwards
	if back {
		how = backwards
	}
	for l, result := range f.at(value).loops(start, how, glanceSteps) {
		if result != closed {
			continue
		}
		seed := &Cycle{family: f, stops: l.stops, parameter: value, heading: make([]stop, len(l.stops)), climb: 1}
		if c, _ := seed.Step(0); c != nil && c.weakest > neutral {
			return c
		}
	}
	return nil
}

// neutral is the logarithm of a multiplier that may as well be 1, as in a conservative system.
const neutral = 1e-5

// AtHopf returns a small cycle near a Hopf point, heading away from it; or nil. The critical eigenvalue is i·frequency,
// and its eigenvector is re + i·im.
func (f *Family) AtHopf(x, re, im vector, frequency, value float64) *Cycle {
	const size = 2e-4 // of the domain
	var amplitude vector
	for a := range f.dim {
		amplitude[a] = math.Hypot(re[a], im[a])
	}
	radius := size / f.spread(amplitude)
	// Beside a fold the period is long against the other times of the system, and takes many stops.
	for stops := minStops; stops <= 32*minStops; stops *= 2 {
		seed := &Cycle{family: f, parameter: value}
		for k := range stops {
			sin, cos := math.Sincos(2 * math.Pi * float64(k) / float64(stops))
			var outward stop
			for a := range f.dim {
				outward.x[a] = radius * (re[a]*cos - im[a]*sin)
			}
			centre := stop{x: x, h: 2 * math.Pi / (float64(stops) * frequency)}
			seed.stops = append(seed.stops, centre.plus(1, outward))
			seed.heading = append(seed.heading, outward)
		}
		if c, _ := seed.Step(0); c != nil {
			return c
		}
	}
	return nil
}

// Offspring returns the cycles that branch off where a real multiplier of c is close to -1 or 1, heading away. The
// first kind has twice the period. The second comes as a pair, at a pitchfork.
func (c *Cycle) Offspring() (born []*Cycle) {
	const distance = 0.004
	l := &loop{space: c.family.at(c.parameter), stops: c.stops}
	sides := []float64{1, -1}
	if c.twisted {
		l.stops, sides = slices.Concat(c.stops, c.stops), sides[:1]
	}
	if _, bounded := l.linearise(meshTolerance); !bounded {
		return nil
	}
	l.triangulate()
	// The periodic problem is nearly singular, so its response to any kick is close to the critical mode.
	var none vector
	kick := vector{0, 1, 1, 1, 1, 1}
	mode := l.moves(l.solve(func(n *node) *vector {
		if n == &l.nodes[0] {
			return &kick
		}
		return &none
	}))
	for _, side := range sides {
		seed := &Cycle{family: c.family, stops: l.stops, parameter: c.parameter}
		seed.heading = scaled(mode, side/math.Sqrt(l.inner(mode, mode)))
		if child, _ := seed.Step(distance); child != nil {
			born = append(born, child)
		}
	}
	return born
}
