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
	var saddles []position
	for _, p := range points {
		ends.add(p.at)
		if p.kind == claim.Saddle && !p.periodic {
			saddles = append(saddles, p.at)
		}
	}
	for _, saddle := range saddles[:min(len(saddles), mostSaddles)] {
		for _, e := range eigenpairs(t.jacobian(saddle)) {
			for _, side := range []float64{firstStep, -firstStep} {
				branch, leaves := t.branch(saddle, saddle.moved(side, e.vector), e.value, ends)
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

// jacobian returns the derivative of the motion in the plane, by differences towards the middle of the region shown.
func (t *tracer) jacobian(p position) matrix.Matrix {
	var columns [2]position
	for j := range columns {
		q, h := p, math.Copysign(1e-7, 0.5-p[j])
		q[j] += h
		columns[j] = position{}.moved(1/h, t.motion(q).minus(t.motion(p)))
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

// branch returns the branch that runs from a saddle through start, where the motion has the given eigenvalue, and
// reports whether it is unstable.
func (t *tracer) branch(saddle, start position, eigenvalue float64, ends crowd) (branch curve, leaves bool) {
	if !t.flow {
		return t.branchOfMap(saddle, start, 1+eigenvalue), math.Abs(1+eigenvalue) > 1
	}
	const steps, arrived, long, tight = 4000, stride / 2, 2, 2 * stride
	length, last, own := 0.0, start, trail{radius: tight, passed: crowd{}}
	orbit := t.follow(start, math.Copysign(math.Inf(1), eigenvalue), steps, func(p position) bool {
		length += p.minus(last).length()
		last = p
		spirals := own.meets(t.view.wrapped(p)) && length > long
		arrives := length > 2*arrived && ends.near(t.view.wrapped(p), arrived)
		return t.view.inDomain(p) && length < longestBranch && !spirals && !arrives
	})
	return append(curve{saddle}, orbit...), eigenvalue > 0
}

// branchOfMap grows a branch from a saddle with the given multiplier. The branch is its own image under the map, or
// under the second iterate if the multiplier is negative. So it is lengthened by the images of ever later points of
// itself, which are chosen so that the images lie at most a stride apart. A stable branch takes preimages instead,
// and ends where the map folds.
func (t *tracer) branchOfMap(saddle, start position, multiplier float64) curve {
	const tries = 20_000
	branch := curve{saddle, start}
	image := func(p, _ position) position { return t.iterate(p, multiplier < 0) }
	factor := math.Abs(multiplier)
	if factor < 1 {
		image = func(p, guess position) position { return t.preimage(p, guess, multiplier < 0) }
		factor = 1 / factor
	}
	if multiplier < 0 {
		factor *= factor
	}
	// The source of the last point lies at the index source, and that of the next is sought at source + step.
	source, step, length := 1/factor, 1/factor, 0.0
	for range tries {
		last, next := branch[len(branch)-1], min(source+step, float64(len(branch)-1))
		if next == source || length > longestBranch || !t.view.inDomain(last) {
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

// iterate applies a map once or twice.
func (t *tracer) iterate(p position, twice bool) position {
	p = p.moved(1, t.motion(p))
	if twice {
		return t.iterate(p, false)
	}
	return p
}

// preimage inverts iterate in the plane by Newton's method from a guess. The result is not a number if that fails.
func (t *tracer) preimage(p, guess position, twice bool) position {
	residual := func(q position) position { return t.view.nearest(t.iterate(q, twice), p).minus(p) }
	found := position(matrix.Newton(matrix.Vector(guess), func(x matrix.Vector) (matrix.Vector, matrix.Matrix, bool) {
		q := position(x)
		derivative := matrix.Identity(2).Plus(1, t.jacobian(q))
		if twice {
			derivative = matrix.Identity(2).Plus(1, t.jacobian(t.iterate(q, false))).Times(derivative)
		}
		return matrix.Vector(residual(q)), derivative, true
	}))
	if !(residual(found).length() < 1e-9) {
		return position{math.NaN()}
	}
	return found
}
