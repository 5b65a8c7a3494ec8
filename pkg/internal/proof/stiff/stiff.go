// Package stiff proves a periodic orbit near a closed curve from an implicit solver, by a componentwise logarithmic
// norm. No step need be short against the fast time scales.
//
// The curve u is continuous and piecewise cubic, with the defect d = u′ - f(u). While a solution x is in a tube round
// it, e = x - u has e′ = J·e - d for some J in the enclosure of Df on the tube. So
//
//	|eᵢ|′ ≤ Jᵢᵢ·|eᵢ| + Σ_{j≠i} |Jᵢⱼ|·|eⱼ| + |dᵢ|,
//
// and a fast decay only helps. If the bounds that follow are strictly inside the tube, x stays there. Further curves v
// are near the columns V of the derivative of the flow, and V - v obeys the same inequality, with the defect
// v′ - Df(x)·v.
//
// The curve begins at a point c of a section, and comes back to it. That gives the return P(c), and DP on a box B round
// c. If P(c) + DP·(B - c) is in B, Brouwer's theorem gives a periodic orbit.
package stiff

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/batch"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/arith/spectrum"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
)

// A Cubic is (1 - s)·Start + s·End + s·(1 - s)·(A + s·B) for s from 0 to 1, where End is the Start of the next.
type Cubic struct{ Start, A, B matrix.Vector }

// A Node has the curves for the time until the next: u, and then a v for each axis but that of the section.
type Node struct {
	Time   float64
	Curves []Cubic
}

// A Guess is plain data from a search. Its first node and its last but one lie on the section.
type Guess struct {
	Axis  int // of the section
	Nodes []Node
}

// An Orbit is a periodic orbit that is no equilibrium.
type Orbit struct {
	Through     interval.Box
	Period      interval.Interval   // the least
	Multipliers []interval.Interval // their moduli
	Places      []interval.Box      // cover it, in order
}

type proof struct {
	Guess
	field  *field.Field
	across []int // the axes but that of the section
	spans  []span
}

// Prove returns the orbit near a guess, or nil. The field must be smooth, with no ranges and no periodic axis.
func Prove(f *field.Field, backend kernel.Backend, g Guess, b *budget.Budget) *Orbit {
	const room = 4 // of the box and the tube, over what a first pass suggests
	p := newProof(f, g)
	if p == nil || !b.Spend(budget.Work(8*f.Dim()*len(g.Nodes))*f.StepCost()) {
		return nil
	}
	program := batch.New(backend, p.writeSpan)

	// The first pass has no tube, and only chooses B and the tube of the second.
	p.enclose(program, make([]matrix.Vector, len(p.Nodes)-1))
	centre, _ := p.arrival(p.errors(0, matrix.Vector{}))
	if centre == nil {
		return nil
	}
	var radius matrix.Vector
	for _, a := range p.across {
		radius[a] = room * centre[a].Sub(interval.Point(p.Nodes[0].Curves[0].Start[a])).Magnitude()
	}
	tube := p.errors(0, radius)
	if tube == nil {
		return nil
	}
	for k := range tube {
		for a := range f.Dim() {
			tube[k][a] *= room
		}
	}
	p.enclose(program, tube)
	return p.orbit(radius, tube)
}

// newProof copies a guess, or returns nil if it is malformed or the field does not suit.
func newProof(f *field.Field, g Guess) *proof {
	dim, n := f.Dim(), len(g.Nodes)
	if n < 4 || dim < 2 || g.Axis < 0 || g.Axis >= dim || len(f.Parameters()) > 0 || f.Tape().Kinked() {
		return nil
	}
	p := &proof{Guess: Guess{Axis: g.Axis}, field: f}
	for _, node := range g.Nodes {
		if len(node.Curves) != dim || !(node.Time > 0) {
			return nil
		}
		p.Nodes = append(p.Nodes, Node{node.Time, slices.Clone(node.Curves)})
	}
	first := p.Nodes[0].Curves
	p.Nodes[n-2].Curves[0].Start[p.Axis] = first[0].Start[p.Axis]
	for a, axis := range f.Axes() {
		if axis.Periodic {
			return nil
		}
		if a != p.Axis {
			p.across = append(p.across, a)
			first[len(p.across)].Start = matrix.Identity(dim).At[a]
		}
	}
	return p
}

// orbit makes the checks, for the box B with some radii, once the spans are enclosed on a tube.
func (p *proof) orbit(radius matrix.Vector, tube []matrix.Vector) *Orbit {
	errors := p.errors(0, radius)
	image, delay := p.arrival(errors)
	if image == nil {
		return nil
	}
	for k := range errors {
		for a := range image {
			if !(errors[k][a] < tube[k][a]) {
				return nil
			}
		}
	}
	centre, _ := p.arrival(p.errors(0, matrix.Vector{}))
	derivative := p.derivative(image)
	if centre == nil || derivative == nil || !p.passesOnce(image) {
		return nil
	}
	for i, a := range p.across {
		offset := centre[a].Sub(interval.Point(p.Nodes[0].Curves[0].Start[a]))
		for j, other := range p.across {
			offset = offset.Add(derivative[i][j].Mul(interval.Ball(radius[other])))
		}
		if !(offset.Magnitude() < radius[a]) {
			return nil
		}
	}
	o := &Orbit{Through: image, Period: delay, Multipliers: spectrum.Moduli([]spectrum.Matrix{derivative})}
	for _, node := range p.Nodes[:len(p.Nodes)-2] {
		o.Period = o.Period.Add(interval.Point(node.Time))
	}
	for _, s := range p.spans {
		o.Places = append(o.Places, s.place)
	}
	return o
}

// arrival encloses where the solutions with some errors cross the section during the last two spans, and how much later
// than u. The box is nil unless each is proved to cross once.
func (p *proof) arrival(errors []matrix.Vector) (image interval.Box, delay interval.Interval) {
	if errors == nil {
		return nil, delay
	}
	n, zero := len(p.spans), interval.Point(0)
	before, after, slack := &p.spans[n-2], &p.spans[n-1], p.lastErrors(errors)
	slope := before.slope.Join(after.slope)
	if !slope[p.Axis].Apart(zero) || !before.velocity[p.Axis].Join(after.velocity[p.Axis]).Apart(zero) {
		return nil, delay
	}
	delay = slack[p.Axis].Mul(slope[p.Axis].Recip())
	if !(delay.Magnitude() < min(p.Nodes[n-2].Time, p.Nodes[n-1].Time)) {
		return nil, delay
	}
	image = interval.At(p.Nodes[n-1].Curves[0].Start[:len(slack)])
	for _, a := range p.across {
		image[a] = image[a].Add(slack[a]).Add(slope[a].Mul(delay))
	}
	return image, delay
}

// lastErrors returns a box round 0 that holds those of the last two spans.
func (p *proof) lastErrors(errors []matrix.Vector) interval.Box {
	n, b := len(errors), make(interval.Box, p.field.Dim())
	for a := range b {
		b[a] = interval.Ball(math.Max(errors[n-2][a], errors[n-1][a]))
	}
	return b
}

// derivative encloses DP = V - f·V_a/f_a, for the axis a of the section and returns that lie in a box; or returns nil.
func (p *proof) derivative(image interval.Box) spectrum.Matrix {
	velocity, n := p.field.Tape().Enclose(image), len(p.spans)
	if !velocity.Bounded() || !velocity[p.Axis].Apart(interval.Point(0)) {
		return nil
	}
	var columns []interval.Box
	for curve := 1; curve < len(image); curve++ {
		errors := p.errors(curve, matrix.Vector{})
		if errors == nil {
			return nil
		}
		v := p.spans[n-2].values[curve].Join(p.spans[n-1].values[curve])
		columns = append(columns, v.Combine(p.lastErrors(errors), interval.Interval.Add))
	}
	slowness := velocity[p.Axis].Recip()
	return spectrum.Build(len(columns), func(i, j int) interval.Interval {
		a := p.across[i]
		return columns[j][a].Sub(velocity[a].Mul(slowness).Mul(columns[j][p.Axis]))
	})
}

// passesOnce reports whether a solution in the tube can meet a box on the section only as it leaves and as it arrives.
// At both ends the variable of the section is monotone for a while, and the spans between must miss the box.
func (p *proof) passesOnce(flat interval.Box) bool {
	first, end := 0, len(p.spans)
	sense := p.spans[end-1].velocity[p.Axis]
	monotone := func(k int) bool { return p.spans[k].velocity[p.Axis].Join(sense).Apart(interval.Point(0)) }
	for first < end && monotone(first) {
		first++
	}
	for first < end && monotone(end-1) {
		end--
	}
	return !slices.ContainsFunc(p.spans[first:end], func(s span) bool { return !s.place.Apart(flat) })
}
