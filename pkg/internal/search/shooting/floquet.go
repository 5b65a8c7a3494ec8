package shooting

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/proof/covering"
)

// images returns the vectors 1, 2, … of a section after a step.
func (l *loop) images(step, vectors *matrix.Matrix) matrix.Matrix {
	m := matrix.Identity(l.dim)
	for j := 1; j < l.dim; j++ {
		for i := 1; i < l.dim; i++ {
			m.At[j][i] = dot(&step.At[i], &vectors.At[j], 1, l.dim)
		}
	}
	return m
}

// orthonormalise applies the process of Gram and Schmidt to vectors 1, 2, … of a section, and returns the
// lengths that it divided by.
func (l *loop) orthonormalise(m *matrix.Matrix) (lengths vector) {
	for j := 1; j < l.dim; j++ {
		for i := 1; i < j; i++ {
			share := dot(&m.At[i], &m.At[j], 1, l.dim)
			for a := 1; a < l.dim; a++ {
				m.At[j][a] -= share * m.At[i][a]
			}
		}
		lengths[j] = math.Sqrt(dot(&m.At[j], &m.At[j], 1, l.dim))
		for a := 1; a < l.dim; a++ {
			m.At[j][a] /= lengths[j]
		}
	}
	return lengths
}

// triangulate turns the sections so that every step but the last is triangular on them. So is the last, nearly,
// but for pairs of complex multipliers. This is the QR iteration on a product.
func (l *loop) triangulate() {
	q := matrix.Identity(l.dim)
	if l.dim > 2 {
		q = l.leading()
		for i := range 2 * len(l.nodes) {
			q = l.images(&l.nodes[i%len(l.nodes)].step, &q)
			l.orthonormalise(&q)
		}
	}
	turned := make([]matrix.Matrix, len(l.nodes))
	l.growth = vector{}
	for k := range l.nodes {
		turned[k], q = q, l.images(&l.nodes[k].step, &q)
		lengths := l.orthonormalise(&q)
		for i := 1; i < l.dim; i++ {
			l.growth[i] += math.Log(lengths[i])
		}
	}
	for k := range turned {
		l.rebase(k, &turned[k], &turned[k])
	}
}

// leading returns about the Schur vectors of the monodromy. Multipliers of nearly one size need many laps to
// separate, which are cheap on the product. Those that rounding hides in it separate in a single true lap.
func (l *loop) leading() matrix.Matrix {
	const laps = 400
	product := matrix.Identity(l.dim)
	for k := range l.nodes {
		product = l.images(&l.nodes[k].step, &product)
		size := 0.0
		for j := 1; j < l.dim; j++ {
			size = max(size, largest(product.At[j][:l.dim]))
		}
		for j := 1; j < l.dim; j++ {
			for i := 1; i < l.dim; i++ {
				product.At[j][i] /= size
			}
		}
	}
	monodromy := matrix.Matrix{N: l.dim}
	for i := 1; i < l.dim; i++ {
		for j := 1; j < l.dim; j++ {
			monodromy.At[i][j] = product.At[j][i]
		}
		monodromy.At[i][i] += 1e-9 // keeps it of full rank
	}
	q := matrix.Identity(l.dim)
	for range laps {
		q = l.images(&monodromy, &q)
		l.orthonormalise(&q)
	}
	return q
}

// rebase gives node k new basis vectors, which are written in the old ones, as are their duals.
func (l *loop) rebase(k int, vectors, duals *matrix.Matrix) {
	n, before := &l.nodes[k], &l.nodes[(k+len(l.nodes)-1)%len(l.nodes)]
	apply := func(m *matrix.Matrix, x *vector) {
		old := *x
		for i := 1; i < l.dim; i++ {
			x[i] = dot(&m.At[i], &old, 1, l.dim)
		}
	}
	combine := func(m, rows *matrix.Matrix) {
		old := *rows
		for i := 1; i < l.dim; i++ {
			rows.At[i] = vector{}
			for j := 1; j < l.dim; j++ {
				for a := range l.dim {
					rows.At[i][a] += m.At[i][j] * old.At[j][a]
				}
			}
		}
	}
	combine(vectors, &n.basis)
	combine(duals, &n.dual)
	combine(duals, &before.step)
	apply(duals, &before.defect)
	for i := range l.dim {
		apply(vectors, &n.step.At[i])
	}
	for j := range l.flow.Symbols() - l.dim {
		apply(duals, &before.push[j])
		apply(duals, &n.drift[j])
	}
}

// block returns the part of a matrix for so many coordinates from the first on.
func block(m *matrix.Matrix, first, size int) matrix.Matrix {
	return matrix.Build(size, func(i, j int) float64 { return m.At[first+i][first+j] })
}

// keepingAreas returns the multiple of a matrix of order 2 that does so.
func keepingAreas(m matrix.Matrix) matrix.Matrix {
	area := m.At[0][0]*m.At[1][1] - m.At[0][1]*m.At[1][0]
	return matrix.Matrix{N: 2}.Plus(1/math.Sqrt(math.Abs(area)), m)
}

// blocks cuts the coordinates into those of a chain.
func (l *loop) blocks() (blocks []covering.Block) {
	for i := 1; i < l.dim; i += blocks[len(blocks)-1].Size() {
		if i+1 < l.dim && l.round(i) {
			blocks = append(blocks, covering.Block{Pair: true, Expands: l.growth[i]+l.growth[i+1] > 0})
		} else {
			blocks = append(blocks, covering.Block{Expands: l.growth[i] > 0})
		}
	}
	return blocks
}

// round reports whether coordinates i and i + 1 belong to complex multipliers. If so, it changes them so that
// every step takes circles to circles.
func (l *loop) round(i int) bool {
	const slight = 1e-4
	if seam := block(&l.nodes[len(l.nodes)-1].step, i, 2); math.Abs(seam.At[1][0]) < slight*math.Abs(seam.At[0][0]) {
		return false
	}
	m := matrix.Identity(2)
	for k := range l.nodes {
		m = keepingAreas(block(&l.nodes[k].step, i, 2).Times(m))
	}
	half := (m.At[1][1] - m.At[0][0]) / 2
	sine := math.Sqrt(-half*half - m.At[0][1]*m.At[1][0])
	if !(sine > slight) {
		return false
	}
	// The columns are the real and imaginary parts of an eigenvector.
	first := matrix.Matrix{N: 2}
	first.At[0], first.At[1] = vector{m.At[0][1], 0}, vector{half, sine}
	bases := []matrix.Matrix{keepingAreas(first)}
	for k := range len(l.nodes) - 1 {
		bases = append(bases, keepingAreas(block(&l.nodes[k].step, i, 2).Times(bases[k])))
	}
	for k, basis := range bases {
		inverse, _ := basis.Inverse()
		vectors, duals := matrix.Identity(l.dim), matrix.Identity(l.dim)
		for r := range 2 {
			for c := range 2 {
				vectors.At[i+r][i+c] = basis.At[c][r]
				duals.At[i+r][i+c] = inverse.At[r][c]
			}
		}
		l.rebase(k, &vectors, &duals)
	}
	return true
}
