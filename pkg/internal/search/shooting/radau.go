package shooting

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/proof/stiff"
)

// A loop that is too stiff for a chain is followed by the Radau IIA method. Its steps are cubics that solve the
// equation at three times each. Write one as x + s·Δ + s·(1 - s)·(A + s·B): Newton's method finds Δ, A and B.

// radauTimes are those values of s.
var radauTimes = [3]float64{(4 - math.Sqrt(6)) / 10, (4 + math.Sqrt(6)) / 10, 1}

// weights returns those of Δ, A and B in a cubic, and in its derivative by s.
func weights(s float64) (value, slope [3]float64) {
	return [3]float64{s, s * (1 - s), s * s * (1 - s)}, [3]float64{1, 1 - 2*s, s * (2 - 3*s)}
}

// A cubic is one step of a curve.
type cubic struct {
	start vector
	terms [3]vector // Δ, A and B
}

func (c *cubic) at(s float64) (x, slope vector) {
	x = c.start
	values, slopes := weights(s)
	for k, term := range c.terms {
		for a := range x {
			x[a] += values[k] * term[a]
			slope[a] += slopes[k] * term[a]
		}
	}
	return x, slope
}

// A radau follows an orbit from a section back to it.
type radau struct {
	*space
	field  func(x []float64) (vector, matrix.Matrix)
	axis   int // of the section
	period float64
	floor  vector // below which the error of a variable counts as absolute

	system    *mat.Dense
	factors   mat.LU           // of the last round of Newton's method
	jacobians [3]matrix.Matrix // at its three times
}

// stiffGuess returns the orbit that the loop tends to, from where it is slowest; or one with no nodes.
func (l *loop) stiffGuess() stiff.Guess {
	const mostLaps, settled, coarse, fine = 16, 1e-7, 1e-8, 1e-12
	r := &radau{
		space: l.space, field: l.flow.Field().Tape().FloatJacobian(l.dim), period: l.Period(),
		system: mat.NewDense(3*l.dim, 3*l.dim, nil),
	}
	size, relative := l.sizes()
	x := slices.MaxFunc(l.stops, func(a, b stop) int { return cmp.Compare(a.h, b.h) }).x
	velocity := l.velocity(x)
	for a := range l.dim {
		if math.Abs(velocity[a])*size[r.axis] > math.Abs(velocity[r.axis])*size[a] {
			r.axis = a
		}
		if !relative[a] {
			r.floor[a] = max(size[a], 1e-3*l.extent[a])
		}
	}
	for range mostLaps {
		nodes := r.lap(x, coarse)
		if nodes == nil {
			break
		}
		from, moved := x, 0.0
		x = nodes[len(nodes)-2].Curves[0].Start
		for a := range l.dim {
			moved = max(moved, math.Abs(x[a]-from[a])/(math.Abs(x[a])+r.floor[a]))
		}
		if moved < settled {
			return stiff.Guess{Axis: r.axis, Nodes: r.lap(x, fine)}
		}
	}
	return stiff.Guess{}
}

// lap returns the nodes from a point to one step beyond its return, or nil. The steps begin very short and grow slowly,
// for the variations begin with a fast transient.
func (r *radau) lap(x vector, tolerance float64) (nodes []stiff.Node) {
	const growth, mostLaps = 1.1, 2
	velocity, jacobian := r.field(x[:r.dim])
	level, sense := x[r.axis], math.Copysign(1, velocity[r.axis])
	unit := matrix.Identity(r.dim)
	starts := slices.Concat([]vector{x}, unit.At[:r.axis], unit.At[r.axis+1:r.dim])
	h, time, arrived := 1e-3/jacobian.Largest(), 0.0, math.MaxInt-3
	for len(nodes) < arrived+3 {
		if len(nodes) > maxStops || !(time < mostLaps*r.period && time+h > time) || r.budget.Exhausted() {
			return nil
		}
		c := r.step(starts[0], h)
		strain := r.strain(&c, h) / tolerance
		if !(strain < 1) {
			h /= 2
			continue
		}
		taken, height := h, sense*(c.start[r.axis]-level)
		if height < 0 && height+sense*c.terms[0][r.axis] >= 0 && time > r.period/2 && arrived > len(nodes) {
			for range 6 {
				end, slope := c.at(1)
				taken *= 1 + (level-end[r.axis])/slope[r.axis]
				c = r.step(c.start, taken)
			}
			arrived = len(nodes)
		}
		node := stiff.Node{Time: taken}
		for curve := range starts {
			if curve > 0 {
				c = r.variation(starts[curve], taken)
			}
			node.Curves = append(node.Curves, stiff.Cubic{Start: c.start, A: c.terms[1], B: c.terms[2]})
			starts[curve], _ = c.at(1)
		}
		nodes, time = append(nodes, node), time+taken
		h *= min(growth, 0.85*math.Pow(strain, -0.25))
	}
	return nodes
}

// step returns the cubic from a point, for a time.
func (r *radau) step(x vector, h float64) cubic {
	const rounds = 3
	r.budget.Spend(budget.Work(rounds*r.dim) * r.flow.StepCost())
	c := cubic{start: x}
	for range rounds {
		var residuals [3]vector
		for i, s := range radauTimes {
			point, slope := c.at(s)
			velocity, jacobian := r.field(point[:r.dim])
			r.jacobians[i] = jacobian
			for a := range r.dim {
				residuals[i][a] = h*velocity[a] - slope[a]
			}
		}
		r.factorise(h)
		r.improve(&c, residuals)
	}
	return c
}

// variation returns the cubic from a vector, for the variational equation of the last step.
func (r *radau) variation(v vector, h float64) cubic {
	var residuals [3]vector
	for i, jacobian := range r.jacobians {
		for a, rate := range jacobian.Apply(v) {
			residuals[i][a] = h * rate
		}
	}
	c := cubic{start: v}
	r.improve(&c, residuals)
	return c
}

func (r *radau) factorise(h float64) {
	unit := matrix.Identity(r.dim)
	for i, s := range radauTimes {
		values, slopes := weights(s)
		for k := range values {
			for a := range r.dim {
				for b := range r.dim {
					r.system.Set(i*r.dim+a, k*r.dim+b, slopes[k]*unit.At[a][b]-h*values[k]*r.jacobians[i].At[a][b])
				}
			}
		}
	}
	r.factors.Factorize(r.system) //nolint:misspell // gonum's name
}

// improve adds Newton's correction to a cubic.
func (r *radau) improve(c *cubic, residuals [3]vector) {
	z := mat.NewVecDense(3*r.dim, slices.Concat(residuals[0][:r.dim], residuals[1][:r.dim], residuals[2][:r.dim]))
	_ = r.factors.SolveVecTo(z, false, z) // a poor solution shows in the strain
	for k := range c.terms {
		for a := range r.dim {
			c.terms[k][a] += z.AtVec(k*r.dim + a)
		}
	}
}

// strain returns about the greatest relative error that the defect of a step causes.
func (r *radau) strain(c *cubic, h float64) (most float64) {
	for _, s := range []float64{0, 0.85} {
		x, slope := c.at(s)
		velocity, jacobian := r.field(x[:r.dim])
		for a := range r.dim {
			damping := 1 + h*max(0, -jacobian.At[a][a])
			most = max(most, math.Abs(slope[a]-h*velocity[a])/damping/(math.Abs(x[a])+r.floor[a]))
		}
	}
	return most
}
