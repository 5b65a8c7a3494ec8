package figure

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/claim"
)

const (
	mostSaddles = 12   // that get separatrices
	firstStep   = 1e-4 // from a saddle along an eigenvector
	// A branch is followed for at most this length, so that a tangle does not fill the frame.
	longestBranch = 8.0
)

// separatrices returns the branches of the stable and the unstable manifolds of the saddles in the plane, each in
// the order of time. A branch of a flow ends where it reaches one of the points or cycles, or winds too tightly to
// be seen.
func (t *tracer) separatrices(points []point, cycles []curve) (stable, unstable []curve) {
	ends := crowd{}
	ends.addCurves(cycles, stride/4)
	var saddles []point
	for _, p := range points {
		ends.add(p.at)
		if p.kind == claim.Saddle && len(saddles) < mostSaddles {
			saddles = append(saddles, p)
		}
	}
	for _, saddle := range saddles {
		rule := t.motion
		if !t.flow {
			rule = t.iterate(saddle.period)
		}
		for _, e := range eigenpairs(jacobian(rule, saddle.at)) {
			for _, side := range []float64{firstStep, -firstStep} {
				branch, leaves := curve{saddle.at, saddle.at.moved(side, e.vector)}, e.value > 0
				if t.flow {
					branch = t.growByFlow(branch, e.value, ends)
				} else {
					branch, leaves = t.growByMap(branch, e.value, saddle.period), math.Abs(e.value) > 1
				}
				if leaves {
					unstable = append(unstable, branch)
				} else {
					slices.Reverse(branch)
					stable = append(stable, branch)
				}
			}
		}
	}
	return stable, unstable
}

// jacobian returns the derivative of a function in the plane, by differences towards the middle of the region shown.
func jacobian(g func(position) position, p position) matrix.Matrix {
	var columns [2]position
	value := g(p)
	for j := range columns {
		q, h := p, math.Copysign(1e-7, 0.5-p[j])
		q[j] += h
		columns[j] = position{}.moved(1/h, g(q).minus(value))
	}
	return matrix.Build(2, func(i, j int) float64 { return columns[j][i] })
}

type eigenpair struct {
	value  float64
	vector position // of length 1
}

// eigenpairs returns those of a matrix of order 2, or none unless they are real and distinct.
func eigenpairs(m matrix.Matrix) (pairs []eigenpair) {
	a, b, c, d := m.At[0][0], m.At[0][1], m.At[1][0], m.At[1][1]
	gap := math.Sqrt((a-d)*(a-d) + 4*b*c)
	if !(gap > 0) {
		return nil
	}
	for _, value := range []float64{(a + d + gap) / 2, (a + d - gap) / 2} {
		// Either row of m − value·I is normal to the vector. The longer has less of rounding in it.
		vector := position{b, value - a}
		if other := (position{value - d, c}); other.length() > vector.length() {
			vector = other
		}
		pairs = append(pairs, eigenpair{value, position{}.moved(1/vector.length(), vector)})
	}
	return pairs
}

// growByFlow continues the first step from a saddle along the eigenvector of the given eigenvalue.
func (t *tracer) growByFlow(branch curve, eigenvalue float64, ends crowd) curve {
	const steps, arrived, long, tight = 4000, stride / 2, 2, 2 * stride
	length, last, own := 0.0, branch[1], trail{radius: tight, passed: crowd{}}
	orbit := t.follow(last, math.Copysign(math.Inf(1), eigenvalue), steps, func(p position) bool {
		length += p.minus(last).length()
		last = p
		spirals := own.meets(t.view.wrapped(p)) && length > long
		arrives := length > 2*arrived && ends.near(t.view.wrapped(p), arrived)
		return t.view.inDomain(p) && length < longestBranch && !spirals && !arrives
	})
	return append(branch, orbit[1:]...)
}

// growByMap continues the first step from a saddle of some period along the eigenvector of the given multiplier. The
// branch is its own image after one period, or after two if the multiplier is negative. So it is lengthened by the
// images of ever later points of itself, which are chosen so that the images lie at most a stride apart. A stable
// branch takes preimages instead, and ends where the map folds.
func (t *tracer) growByMap(branch curve, multiplier float64, period int) curve {
	const tries = 3000
	longest := longestBranch / float64(period)
	if multiplier < 0 {
		multiplier, period = multiplier*multiplier, 2*period
	}
	iterate := t.iterate(period)
	if multiplier < 1 && t.inverse != nil {
		iterate = t.inverse.iterate(period)
	}
	image := func(p, _ position) position { return iterate(p) }
	if multiplier < 1 && t.inverse == nil {
		image = func(p, guess position) position { return t.preimage(iterate, p, guess) }
	}
	// The last point is the image of that at the index source, and the source of the next is sought a step further.
	source := min(multiplier, 1/multiplier)
	step, length := source, 0.0
	for range tries {
		last, next := branch[len(branch)-1], min(source+step, float64(len(branch)-1))
		if !(next > source) || length > longest || !t.view.inDomain(last) {
			break
		}
		i := int(math.Ceil(next))
		p := t.view.nearest(image(branch[i].towards(branch[i-1], float64(i)-next), last), last)
		distance := p.minus(last).length()
		if !(distance <= stride) {
			step /= 2
			continue
		}
		branch, length = append(branch, p), length+distance
		source, step = next, min(1.5*step, 1)
	}
	return branch
}

// iterate returns the nth iterate of a map.
func (t *tracer) iterate(n int) func(position) position {
	return func(p position) position {
		for range n {
			p = p.moved(1, t.motion(p))
		}
		return p
	}
}

// preimage inverts a function in the plane by Newton's method from a guess. The result is not a number if that fails.
func (t *tracer) preimage(g func(position) position, p, guess position) position {
	residual := func(q position) position { return t.view.nearest(g(q), p).minus(p) }
	linearised := func(x matrix.Vector) (matrix.Vector, matrix.Matrix, bool) {
		return matrix.Vector(residual(position(x))), jacobian(g, position(x)), true
	}
	found := position(matrix.Newton(matrix.Vector(guess), linearised))
	if !(residual(found).length() < 1e-9) {
		return position{math.NaN()}
	}
	return found
}
