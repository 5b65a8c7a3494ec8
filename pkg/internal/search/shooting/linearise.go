package shooting

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/proof/covering"
)

// speck is the size of the patches on which a loop is linearised.
const speck = 0x1p-40

// sizes returns the range of each variable on the loop, and whether it is a population that stays positive
// and does move.
func (l *loop) sizes() (size vector, relative [len(vector{})]bool) {
	for a := range l.dim {
		lo, hi := math.Inf(1), math.Inf(-1)
		for _, s := range l.stops {
			lo, hi = min(lo, s.x[a]), max(hi, s.x[a])
		}
		size[a] = hi - lo
		relative[a] = lo > 0 && hi > 2*lo && hi > 1e-6*l.extent[a] && l.nonNegative(a)
	}
	return size, relative
}

// spread returns the greatest of some lengths, as a share of the extent of the space.
func (s *space) spread(size vector) (most float64) {
	for a := range s.dim {
		most = max(most, size[a]/s.extent[a])
	}
	return most
}

// place gives every stop a node with an orthonormal basis and a patch that is a speck. The unit of a variable is
// its range on the loop, but at least a share of what the others suggest.
func (l *loop) place(least float64) {
	size, relative := l.sizes()
	spread := l.spread(size)
	l.nodes = slices.Grow(l.nodes[:0], len(l.stops))[:len(l.stops)]
	ranges := l.flow.Symbols() - l.dim
	drifts, pushes := make([]vector, ranges*len(l.stops)), make([]vector, ranges*len(l.stops))
	for k, s := range l.stops {
		n, along := &l.nodes[k], l.velocity(s.x)
		*n = node{drift: drifts[k*ranges:][:ranges], push: pushes[k*ranges:][:ranges]}
		for a := range l.dim {
			n.scale[a] = max(size[a], least*spread*l.extent[a])
			if relative[a] {
				n.scale[a] = min(n.scale[a], s.x[a])
			}
			along[a] /= n.scale[a]
			n.radius[a] = speck
		}
		n.radius[0] *= s.h
		n.basis = mirror(along, l.dim)
		n.dual = n.basis
	}
	if l.slanted {
		l.slant()
	}
}

// mirror returns Householder's orthonormal basis, whose first vector is parallel to v.
func mirror(v vector, dim int) matrix.Matrix {
	v[0] += math.Copysign(math.Sqrt(dot(&v, &v, 0, dim)), v[0])
	factor := 2 / dot(&v, &v, 0, dim)
	return matrix.Identity(dim).Plus(-factor, matrix.Build(dim, func(i, j int) float64 { return v[i] * v[j] }))
}

// unit is the length of column i of the matrix A of a link, in basis vectors.
func (l *loop) unit(n *node, i int) float64 {
	if i == 0 {
		return max(speck, largest(n.radius[1:l.dim]))
	}
	return n.radius[i]
}

// links writes the loop as those of a chain. They are valid until the next call.
func (l *loop) links() []covering.Link {
	l.written = slices.Grow(l.written[:0], len(l.stops))[:len(l.stops)]
	for k, s := range l.stops {
		n, link := &l.nodes[k], &l.written[k]
		*link = covering.Link{Chart: matrix.Matrix{N: l.dim}}
		link.Time.Centre = s.h
		link.Time.Slope[0] = n.radius[0]
		for i := range l.dim {
			link.Point[i].Centre = s.x[i]
			link.Turns[i] = int32(l.turns(i, s.x[i]-l.stops[l.next(k)].x[i]))
			unit := l.unit(n, i)
			for a := range l.dim {
				link.Point[a].Slope[i] = n.scale[a] * n.basis.At[i][a] * unit
				link.Chart.At[i][a] = n.dual.At[i][a] / (n.scale[a] * unit)
			}
		}
		for j := l.dim; j < l.flow.Symbols(); j++ {
			link.Time.Slope[j] = n.drift[j-l.dim][0]
			for a, x := range l.displacement(n, &n.drift[j-l.dim]) {
				link.Point[a].Slope[j] = x
			}
		}
	}
	return l.written
}

// displacement returns the point of the section of a node with the coordinates z, less the node.
func (l *loop) displacement(n *node, z *vector) (d vector) {
	for i := 1; i < l.dim; i++ {
		for a := range l.dim {
			d[a] += z[i] * n.basis.At[i][a] * n.scale[a]
		}
	}
	return d
}

// read takes in the step from node k, for a share of the ranges, and reports whether it has a bound.
func (l *loop) read(k int, s *covering.Step, share float64) bool {
	n, next := &l.nodes[k], &l.nodes[l.next(k)]
	for i := range l.dim {
		unit, y := l.unit(next, i), &s.End[i]
		n.defect[i] = y.Centre * unit
		n.doubt[i] = (s.Radius[i] + s.Skew[i] + math.Abs(y.Centre)) * unit
		for j := range l.dim {
			n.step.At[i][j] = y.Slope[j] * unit / n.radius[j]
		}
		for j := l.dim; j < l.flow.Symbols(); j++ {
			n.push[j-l.dim][i] = y.Slope[j] * unit / share
			n.doubt[i] += math.Abs(y.Slope[j]) * unit
		}
	}
	return largest(n.doubt[:l.dim]) < math.Inf(1)
}

// solve returns the periodic solution of (0, z'_1, …) = step·z + source. The steps must be triangular on the
// sections, but for the last. So it sweeps the others, and then chooses the values that the sweep begins with.
func (l *loop) solve(source func(*node) *vector) []vector {
	z, last := make([]vector, len(l.nodes)), &l.nodes[len(l.nodes)-1]
	mismatch := func(ends vector, source func(*node) *vector) (m vector) {
		l.sweep(z, ends, source)
		for i := 1; i < l.dim; i++ {
			m[i] = dot(&last.step.At[i], &z[len(z)-1], 1, l.dim) + source(last)[i] - z[0][i]
		}
		return m
	}
	columns := matrix.Identity(l.dim)
	var none vector
	for i := 1; i < l.dim; i++ {
		var ends vector
		ends[i] = -1
		columns.At[i] = mismatch(ends, func(*node) *vector { return &none })
	}
	inverse, _ := columns.Transposed().Inverse() // if there is none, the loop goes astray
	l.sweep(z, inverse.Apply(mismatch(none, source)), source)
	for k := range z {
		n := &l.nodes[k]
		z[k][0] = -(dot(&n.step.At[0], &z[k], 1, l.dim) + source(n)[0]) / n.step.At[0][0]
	}
	return z
}

// sweep solves all steps but the last. Each coordinate is given at the end where it is largest.
func (l *loop) sweep(z []vector, ends vector, source func(*node) *vector) {
	last := len(z) - 1
	for i := l.dim - 1; i >= 1; i-- {
		if l.growth[i] < 0 {
			z[0][i] = ends[i]
			for k := range last {
				n := &l.nodes[k]
				z[k+1][i] = dot(&n.step.At[i], &z[k], i, l.dim) + source(n)[i]
			}
			continue
		}
		z[last][i] = ends[i]
		for k := last - 1; k >= 0; k-- {
			n := &l.nodes[k]
			z[k][i] = (z[k+1][i] - dot(&n.step.At[i], &z[k], i+1, l.dim) - source(n)[i]) / n.step.At[i][i]
		}
	}
}
