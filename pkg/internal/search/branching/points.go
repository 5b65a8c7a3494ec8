package branching

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/search/arclength"
)

// An equilibrium of a flow is a zero of f. An orbit of period n of a map is a zero of the n equations f(xₖ) - xₖ₊₁.
// The unknowns are the coordinates of all points and then the parameter, in units that make the domain a unit cube and
// the range a unit interval. One more equation keeps each correction orthogonal to the heading.

// A points is such a zero, at the end of a step along its curve. It is an arclength.Point.
type points struct {
	*model
	at, heading []float64
	origin      []float64     // of the step
	monodromy   matrix.Matrix // the Jacobian, for an equilibrium
	unstable    int
}

// seedAt returns the zero near some points for a value of the parameter, or nil.
func (m *model) seedAt(orbit []matrix.Vector, value float64) *points {
	const mostCorrections = 20
	guess := &points{model: m}
	for _, x := range orbit {
		for a, side := range m.domain {
			guess.at = append(guess.at, (x[a]-side.Lo)/side.Width())
		}
	}
	guess.at = append(guess.at, (value-m.values.Lo)/m.values.Width())
	guess.heading = make([]float64, len(guess.at))
	guess.heading[len(guess.at)-1] = 1
	p, _ := guess.correct(0, mostCorrections, 2)
	if p == nil || p.Status().Lost {
		return nil
	}
	return p
}

// value returns the parameter of some unknowns.
func (m *model) value(unknowns []float64) float64 {
	return m.values.Lo + unknowns[len(unknowns)-1]*m.values.Width()
}

// orbit returns the points of some unknowns.
func (m *model) orbit(unknowns []float64) []matrix.Vector {
	orbit := make([]matrix.Vector, (len(unknowns)-1)/m.dim)
	for k := range orbit {
		for a, side := range m.domain {
			u := unknowns[k*m.dim+a]
			if m.periodic[a] {
				u -= math.Floor(u)
			}
			orbit[k][a] = side.Lo + u*side.Width()
		}
	}
	return orbit
}

// orbitAt returns the points for a value of the parameter, on the chord of the step.
func (p *points) orbitAt(value float64) []matrix.Vector {
	share := (value - p.value(p.origin)) / (p.value(p.at) - p.value(p.origin))
	between := slices.Clone(p.origin)
	for i, end := range p.at {
		between[i] += share * (end - between[i])
	}
	return p.orbit(between)
}

// Status implements arclength.Point.
func (p *points) Status() arclength.Status {
	const onFace = 1e-9
	last := len(p.at) - 1
	s := arclength.Status{From: p.value(p.origin), Parameter: p.value(p.at)}
	s.Unstable, s.Rising, s.Inside = p.unstable, p.heading[last] > 0, true
	for i, u := range p.at[:last] {
		if !p.periodic[i%p.dim] {
			s.Inside = s.Inside && math.Abs(u-0.5) < 0.5-onFace
			s.Lost = s.Lost || math.Abs(u-0.5) > 1
		}
	}
	return s
}

// Reversed implements arclength.Point.
func (p *points) Reversed() *points {
	back := *p
	back.heading = make([]float64, len(p.heading))
	for i, h := range p.heading {
		back.heading[i] = -h
	}
	return &back
}

// Repeats implements arclength.Point.
func (p *points) Repeats(known *points) bool {
	const near, same = 0.01, 1e-5
	if len(p.at) != len(known.at) {
		return false
	}
	value, first := p.value(p.at), p.orbit(p.at)[0]
	holds := func(orbit []matrix.Vector, within float64) bool {
		return slices.ContainsFunc(orbit, func(x matrix.Vector) bool { return p.distance(x, first) < within })
	}
	guess := known.orbitAt(value)
	if !holds(guess, near) {
		return false
	}
	sharp := p.seedAt(guess, value)
	return sharp != nil && holds(p.orbit(sharp.at), same)
}

// Step implements arclength.Point.
func (p *points) Step(length float64) (next *points, corrections int) {
	const mostCorrections = 6
	return p.correct(length, mostCorrections, max(length/2, 10*settled))
}

// settled is the size of a last correction.
const settled = 1e-6

// correct moves so far along the heading, and applies Newton's method while no correction is larger than allowed.
func (p *points) correct(length float64, most int, allowed float64) (next *points, corrections int) {
	n := len(p.at)
	next = &points{model: p.model, at: slices.Clone(p.at), origin: p.at}
	for i, h := range p.heading {
		next.at[i] += length * h
	}
	for corrections = 1; corrections <= most; corrections++ {
		slopes, sides := next.linearise()
		slopes.SetRow(n-1, p.heading)
		sides.Set(n-1, 1, 1)
		var solutions mat.Dense // the correction, and the tangent
		if !(math.Abs(mat.Sum(slopes)) < math.MaxFloat64) || solutions.Solve(slopes, sides) != nil {
			break
		}
		size := mat.Norm(solutions.ColView(0), math.Inf(1))
		if !(size <= allowed) {
			break
		}
		speed := mat.Norm(solutions.ColView(1), math.Inf(1))
		next.heading = make([]float64, n)
		for i := range n {
			next.at[i] -= solutions.At(i, 0)
			next.heading[i] = solutions.At(i, 1) / speed
		}
		if size < settled {
			next.countUnstable()
			return next, corrections
		}
	}
	return nil, 0
}

// linearise sets the monodromy. It returns the derivatives of the equations, and their values as the first of two
// columns. Both have a last row of zeros.
func (p *points) linearise() (slopes, sides *mat.Dense) {
	n, orbit := len(p.at), p.orbit(p.at)
	p.spend(n)
	slopes, sides = mat.NewDense(n, n, nil), mat.NewDense(n, 2, nil)
	p.monodromy = matrix.Identity(p.dim)
	for k, x := range orbit {
		image, jacobian, push := p.differentiate(x, p.value(p.at))
		p.monodromy = jacobian.Times(p.monodromy)
		for a, side := range p.domain {
			row := k*p.dim + a
			for b := range p.dim {
				slopes.Set(row, k*p.dim+b, jacobian.At[a][b])
			}
			slopes.Set(row, n-1, push[a])
			sides.Set(row, 0, image[a]/side.Width())
			if p.isMap {
				following := (k + 1) % len(orbit)
				column := following*p.dim + a
				slopes.Set(row, column, slopes.At(row, column)-1)
				sides.Set(row, 0, p.offset(a, image[a]-orbit[following][a]))
			}
		}
	}
	return slopes, sides
}

// growth returns a number whose sign says whether an eigenvalue of the monodromy is unstable.
func (m *model) growth(eigenvalue complex128) float64 {
	if m.isMap {
		return cmplx.Abs(eigenvalue) - 1
	}
	return real(eigenvalue) / cmplx.Abs(eigenvalue)
}

// eigen returns the eigenvalues of the monodromy, which are none if that is not finite, and their vectors.
func (p *points) eigen() ([]complex128, *mat.CDense) {
	m := mat.NewDense(p.dim, p.dim, nil)
	for a := range p.dim {
		m.SetRow(a, p.monodromy.At[a][:p.dim])
	}
	var e mat.Eigen
	if !p.monodromy.Finite() || !e.Factorize(m, mat.EigenRight) { //nolint:misspell // a name in gonum
		return nil, nil
	}
	var vectors mat.CDense
	e.VectorsTo(&vectors)
	return e.Values(nil), &vectors
}

// countUnstable takes a centre of a conservative system to be stable, whatever the rounding.
func (p *points) countUnstable() {
	const rounding = 1e-7
	values, _ := p.eigen()
	for _, v := range values {
		if p.growth(v) > rounding {
			p.unstable++
		}
	}
}

// critical returns the eigenvalue that is nearest to a change of stability, with no negative imaginary part, and the
// two parts of its vector, in the units of the variables.
func (p *points) critical() (value complex128, re, im matrix.Vector) {
	values, vectors := p.eigen()
	least := math.Inf(1)
	for k, v := range values {
		if imag(v) < 0 || !(math.Abs(p.growth(v)) < least) {
			continue
		}
		value, least = v, math.Abs(p.growth(v))
		for a, side := range p.domain {
			re[a], im[a] = real(vectors.At(a, k))*side.Width(), imag(vectors.At(a, k))*side.Width()
		}
	}
	return value, re, im
}

// offspring returns the orbits of a map that branch off where a real multiplier of p is close to -1 or 1, heading
// away. The first kind has twice the period. The second comes as a pair, at a pitchfork or where two curves cross.
func (p *points) offspring() (born []*points) {
	const distance = 1e-3
	multiplier, mode, _ := p.critical()
	laps, sides := 1, []float64{1, -1}
	if real(multiplier) < 0 {
		laps, sides = 2, sides[:1]
	}
	orbit, last := slices.Repeat(p.orbit(p.at), laps), len(p.at)-1
	if imag(multiplier) != 0 || len(orbit) > longestPeriod {
		return nil
	}
	seed := &points{model: p.model, at: append(slices.Repeat(p.at[:last], laps), p.at[last])}
	for a, side := range p.domain {
		mode[a] /= side.Width()
	}
	for _, x := range orbit {
		seed.heading = append(seed.heading, mode[:p.dim]...)
		_, jacobian, _ := p.differentiate(x, p.value(p.at))
		mode = jacobian.Apply(mode)
	}
	seed.heading = append(seed.heading, 0)
	longest := interval.Interval{Lo: slices.Min(seed.heading), Hi: slices.Max(seed.heading)}.Magnitude()
	for _, side := range sides {
		child, _ := seed.correct(side*distance/longest, 8, 10*distance)
		switch {
		case child == nil:
		case side < 0:
			born = append(born, child.Reversed())
		default:
			born = append(born, child)
		}
	}
	return born
}
