// Package simulate follows orbits of a flow in ordinary floating point. It proves nothing.
//
// The method is Shampine's Rosenbrock pair of orders 4 and 3, with a Jacobian from differences. It is
// A-stable, so accuracy alone limits its steps, however stiff the system.
package simulate

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
)

type vector = matrix.Vector

// An End says why an orbit was not followed further.
type End uint8

// The ends.
const (
	Arrived End = iota // the time has passed
	Stopped            // the visitor asked for it
	Spent              // the steps ran out
	Stuck              // no step succeeds: the orbit blows up, or the field is undefined
)

// An Integrator follows orbits of one field. It belongs to one goroutine.
type Integrator struct {
	// A step may err along axis i by Tolerance·(|x_i| + Floor[i]).
	Tolerance float64
	Floor     []float64
	// Stride, unless nil, is about the furthest that one step may move along each axis.
	Stride []float64
	// Steps counts the steps tried so far, over all orbits.
	Steps int

	field    func(x, v []float64)
	dim      int
	y, w     vector // the argument and value of the field
	velocity vector
	jacobian matrix.Matrix
}

// New returns an integrator for a field such as Field.Float returns. There is a positive floor for each
// variable: the size below which its errors count as absolute, and not as relative.
func New(field func(x, v []float64), floor []float64, tolerance float64) *Integrator {
	dim := len(floor)
	return &Integrator{Tolerance: tolerance, Floor: floor, field: field, dim: dim, jacobian: matrix.Matrix{N: dim}}
}

// Follow moves x, in place, along its orbit for a time, which may be negative or infinite, trying at most
// so many steps. Unless visit is nil it sees the time and the point after each step, and returns whether
// to go on. Follow returns the time that has passed.
func (g *Integrator) Follow(
	x []float64, time float64, steps int, visit func(t float64, x []float64) bool,
) (float64, End) {
	const (
		maxRejections = 40
		longest       = 1e100 // keeps the time finite at an equilibrium
	)
	g.linearise(x)
	t, h, rejections := 0.0, math.Copysign(g.firstStep(x), time), 0
	for ; t != time; steps-- {
		if steps <= 0 {
			return t, Spent
		}
		g.Steps++
		for i, most := range g.Stride {
			h = math.Copysign(min(math.Abs(h), most/math.Abs(g.velocity[i])), h)
		}
		reached := t + h
		if math.Abs(h) >= math.Abs(time-t) {
			h, reached = time-t, time
		}
		next, strain := g.step(x, h)
		factor := 0.1 // also for a strain that is not a number
		if strain < 1e4 {
			factor = min(4, 0.85/math.Sqrt(math.Sqrt(strain)))
		}
		h = max(-longest, min(longest, h*factor))
		if !(strain <= 1) {
			rejections++
			if rejections > maxRejections {
				return t, Stuck
			}
			continue
		}
		if reached == t {
			return t, Stuck
		}
		t, rejections = reached, 0
		copy(x, next[:g.dim])
		if visit != nil && !visit(t, x) {
			return t, Stopped
		}
		if t != time {
			g.linearise(x)
		}
	}
	return t, Arrived
}

// at returns the field at g.y.
func (g *Integrator) at() *vector {
	g.field(g.y[:g.dim], g.w[:g.dim])
	return &g.w
}

func (g *Integrator) size(x []float64, i int) float64 { return math.Abs(x[i]) + g.Floor[i] }

func (g *Integrator) linearise(x []float64) {
	copy(g.y[:], x)
	g.velocity = *g.at()
	for j := range g.dim {
		g.y[j] += 0x1p-26 * g.size(x, j)
		v, shift := g.at(), g.y[j]-x[j]
		for i := range g.dim {
			g.jacobian.At[i][j] = (v[i] - g.velocity[i]) / shift
		}
		g.y[j] = x[j]
	}
}

// firstStep is short against the fastest rate of change at x.
func (g *Integrator) firstStep(x []float64) float64 {
	rate := 1e-30
	for i := range g.dim {
		rate = max(rate, math.Abs(g.velocity[i])/g.size(x, i), math.Abs(g.jacobian.At[i][i]))
	}
	return 0.05 / rate
}

// Stage s solves (2/h - J)·k_s = f(x + Σ ahead[s][j]·k_j) + Σ carry[s][j]·k_j/h.
var (
	ahead    = [4][3]float64{{}, {2}, {48.0 / 25, 6.0 / 25}, {48.0 / 25, 6.0 / 25}}
	carry    = [4][3]float64{{}, {-8}, {372.0 / 25, 12.0 / 5}, {-112.0 / 125, -54.0 / 125, -2.0 / 5}}
	solution = [4]float64{19.0 / 9, 1.0 / 2, 25.0 / 108, 125.0 / 108}
	estimate = [4]float64{17.0 / 54, 7.0 / 36, 0, 125.0 / 108}
)

// step returns the point after a time h, and its error as a multiple of what is allowed.
func (g *Integrator) step(x []float64, h float64) (next vector, strain float64) {
	inverse, regular := matrix.Matrix{N: g.dim}.Plus(2/h, matrix.Identity(g.dim)).Plus(-1, g.jacobian).Inverse()
	if !regular {
		return next, math.NaN()
	}
	var k [4]vector
	v := &g.velocity
	for s := range k {
		for i := range g.dim {
			g.y[i] = x[i]
			for j := range s {
				g.y[i] += ahead[s][j] * k[j][i]
				k[s][i] += carry[s][j] * k[j][i] / h
			}
		}
		if s > 0 && ahead[s] != ahead[s-1] {
			v = g.at()
		}
		for i := range g.dim {
			k[s][i] += v[i]
		}
		k[s] = inverse.Apply(k[s])
	}
	for i := range g.dim {
		change, doubt := 0.0, 0.0
		for s := range k {
			change += solution[s] * k[s][i]
			doubt += estimate[s] * k[s][i]
		}
		next[i] = x[i] + change
		strain = max(strain, math.Abs(doubt)/(g.Tolerance*g.size(x, i)))
	}
	return next, strain
}
