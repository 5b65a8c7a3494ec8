package domain

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"

	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
)

// residual returns the velocity of a flow at x, or how far some iterates of a map move x; and the Jacobian of that.
func (e *explorer) residual(x vector, iterates int) (vector, matrix.Matrix) {
	e.work.Spend(e.stepCost * budget.Work(iterates) / 2)
	y, jacobian := e.linearise(x)
	if !e.isMap {
		return y, jacobian
	}
	for range iterates - 1 {
		next, factor := e.linearise(y)
		y, jacobian = next, factor.Times(jacobian)
	}
	return e.offset(x, y), jacobian.Plus(-1, matrix.Identity(e.dim))
}

// solve looks for an equilibrium, or a point with a period of so many iterates, by Newton's method. A step that
// leaves the chamber of x is halved. Every test is relative, since the scale is what is sought.
func (e *explorer) solve(x vector, iterates int) (vector, bool) {
	const steps, halvings, vanishing = 60, 12, 1e-9
	home, first := e.chamberOf(x), x
	for range steps {
		value, jacobian := e.residual(x, iterates)
		inverse, regular := jacobian.Inverse()
		if !regular || !finite(value) || e.work.Exhausted() {
			return x, false
		}
		// A coordinate that tends to 0 never settles relative to itself.
		zeroed := x
		for a := range e.dim {
			if math.Abs(x[a]) < vanishing*max(math.Abs(first[a]), largest(x)) {
				zeroed[a] = 0
			}
		}
		if zeroed != x && e.rests(zeroed, iterates) {
			return e.wrap(zeroed), true
		}
		if e.negligible(x, value, jacobian) {
			return e.wrap(x), true
		}
		step, moved := inverse.Apply(value), false
		for k := 0; k < halvings && !moved; k++ {
			next := x
			for a := range e.dim {
				next[a] -= math.Ldexp(step[a], -k)
			}
			moved = finite(e.at(next)) && home.holds(e.chamberOf(next))
			if moved {
				x = next
			}
		}
		if !moved {
			return x, false
		}
	}
	return x, false
}

// rests reports whether x is the origin or a regular point, and a solution.
func (e *explorer) rests(x vector, iterates int) bool {
	value, jacobian := e.residual(x, iterates)
	_, regular := jacobian.Inverse()
	return x == vector{} && value == vector{} || regular && e.negligible(x, value, jacobian)
}

// negligible reports whether a change in the last digits of x would explain a residual.
func (m *model) negligible(x, value vector, jacobian matrix.Matrix) bool {
	for i := range m.dim {
		size := 0.0
		for j := range m.dim {
			size += math.Abs(jacobian.At[i][j] * x[j])
		}
		if !(math.Abs(value[i]) <= 1e-11*size) {
			return false
		}
	}
	return true
}

// spectrum returns the eigenvalues of a Jacobian, or nil.
func spectrum(jacobian matrix.Matrix) []complex128 {
	if !jacobian.Finite() {
		return nil
	}
	dense := mat.NewDense(jacobian.N, jacobian.N, nil)
	for i := range jacobian.N {
		dense.SetRow(i, jacobian.At[i][:jacobian.N])
	}
	var eigen mat.Eigen
	if !eigen.Factorize(dense, mat.EigenNone) { //nolint:misspell // the library's spelling
		return nil
	}
	return eigen.Values(nil)
}

// stability reports whether a solution is linearly stable, and whether it is isolated from others as far as its
// eigenvalues show.
func (e *explorer) stability(x vector, iterates int) (stable, simple bool) {
	const neutral = 1e-13
	_, jacobian := e.residual(x, iterates)
	values := spectrum(jacobian)
	stable, simple = values != nil, values != nil
	for _, z := range values {
		growth := real(z) + 1e-9*cmplx.Abs(z)
		if e.isMap {
			growth = cmplx.Abs(z+1) - 1 + neutral
		}
		stable = stable && growth < 0
		simple = simple && cmplx.Abs(z) > neutral*radius(values)
	}
	return stable && simple, simple
}

func radius(values []complex128) (most float64) {
	for _, z := range values {
		most = max(most, cmplx.Abs(z))
	}
	return most
}
