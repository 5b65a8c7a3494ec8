package shooting

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/proof/covering"
)

func identity() (m matrix) {
	for i := range m {
		m[i][i] = 1
	}
	return m
}

// images returns the vectors 1, 2, … of a section after a step.
func (l *Loop) images(step, vectors *matrix) matrix {
	m := matrix{{1}}
	for j := 1; j < l.dim; j++ {
		for i := 1; i < l.dim; i++ {
			m[j][i] = dot(&step[i], &vectors[j], 1, l.dim)
		}
	}
	return m
}

// orthonormalise applies the process of Gram and Schmidt to vectors 1, 2, … of a section, and returns the
// lengths that it divided by.
func (l *Loop) orthonormalise(m *matrix) (lengths vector) {
	for j := 1; j < l.dim; j++ {
		for i := 1; i < j; i++ {
			share := dot(&m[i], &m[j], 1, l.dim)
			for a := 1; a < l.dim; a++ {
				m[j][a] -= share * m[i][a]
			}
		}
		lengths[j] = math.Sqrt(dot(&m[j], &m[j], 1, l.dim))
		for a := 1; a < l.dim; a++ {
			m[j][a] /= lengths[j]
		}
	}
	return lengths
}

// triangulate turns the sections so that every step but the last is triangular on them. So is the last, nearly,
// but for pairs of complex multipliers. This is the QR iteration on a product.
func (l *Loop) triangulate() {
	q := identity()
	if l.dim > 2 {
		q = l.leading()
		for i := range 2 * len(l.nodes) {
			q = l.images(&l.nodes[i%len(l.nodes)].step, &q)
			l.orthonormalise(&q)
		}
	}
	turned := make([]matrix, len(l.nodes))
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
// part, which are cheap on the product. Those that rounding hides in it part in a single true lap.
func (l *Loop) leading() matrix {
	const laps = 400
	product := identity()
	for k := range l.nodes {
		product = l.images(&l.nodes[k].step, &product)
		size := 0.0
		for j := 1; j < l.dim; j++ {
			size = max(size, largest(product[j][:l.dim]))
		}
		for j := 1; j < l.dim; j++ {
			for i := 1; i < l.dim; i++ {
				product[j][i] /= size
			}
		}
	}
	var monodromy matrix
	for i := 1; i < l.dim; i++ {
		for j := 1; j < l.dim; j++ {
			monodromy[i][j] = product[j][i]
		}
		monodromy[i][i] += 1e-9 // keeps it of full rank
	}
	q := identity()
	for range laps {
		q = l.images(&monodromy, &q)
		l.orthonormalise(&q)
	}
	return q
}

// rebase gives node k new basis vectors, which are written in the old ones, as are their duals.
func (l *Loop) rebase(k int, vectors, duals *matrix) {
	n, before := &l.nodes[k], &l.nodes[(k+len(l.nodes)-1)%len(l.nodes)]
	apply := func(m *matrix, x *vector) {
		old := *x
		for i := 1; i < l.dim; i++ {
			x[i] = dot(&m[i], &old, 1, l.dim)
		}
	}
	combine := func(m, rows *matrix) {
		old := *rows
		for i := 1; i < l.dim; i++ {
			rows[i] = vector{}
			for j := 1; j < l.dim; j++ {
				for a := range l.dim {
					rows[i][a] += m[i][j] * old[j][a]
				}
			}
		}
	}
	combine(vectors, &n.basis)
	combine(duals, &n.dual)
	combine(duals, &before.step)
	apply(duals, &before.defect)
	for i := range l.dim {
		apply(vectors, &n.step[i])
	}
	for j := range l.flow.Symbols - l.dim {
		apply(duals, &before.push[j])
		apply(duals, &n.drift[j])
	}
}

// A square is the part of a matrix for coordinates i and i + 1.
type square = [2][2]float64

func squareAt(m *matrix, i int) square { return square{[2]float64(m[i][i:]), [2]float64(m[i+1][i:])} }

// times returns g·w, scaled to keep areas.
func times(g, w square) (p square) {
	for i := range p {
		for j := range p {
			p[i][j] = g[i][0]*w[0][j] + g[i][1]*w[1][j]
		}
	}
	size := math.Sqrt(math.Abs(p[0][0]*p[1][1] - p[0][1]*p[1][0]))
	return square{{p[0][0] / size, p[0][1] / size}, {p[1][0] / size, p[1][1] / size}}
}

// blocks cuts the coordinates into those of a chain.
func (l *Loop) blocks() (blocks []covering.Block) {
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
func (l *Loop) round(i int) bool {
	const slight = 1e-4
	if seam := squareAt(&l.nodes[len(l.nodes)-1].step, i); math.Abs(seam[1][0]) < slight*math.Abs(seam[0][0]) {
		return false
	}
	one := square{{1, 0}, {0, 1}}
	m := one
	for k := range l.nodes {
		m = times(squareAt(&l.nodes[k].step, i), m)
	}
	half := (m[1][1] - m[0][0]) / 2
	sine := math.Sqrt(-half*half - m[0][1]*m[1][0])
	if !(sine > slight) {
		return false
	}
	// The columns are the real and imaginary parts of an eigenvector.
	bases := []square{times(square{{m[0][1], 0}, {half, sine}}, one)}
	for k := range len(l.nodes) - 1 {
		bases = append(bases, times(squareAt(&l.nodes[k].step, i), bases[k]))
	}
	for k, w := range bases {
		vectors, duals, sign := identity(), identity(), w[0][0]*w[1][1]-w[0][1]*w[1][0]
		for r := range 2 {
			vectors[i+r][i], vectors[i+r][i+1] = w[0][r], w[1][r]
			duals[i+r][i+r], duals[i+r][i+1-r] = w[1-r][1-r]/sign, -w[r][1-r]/sign
		}
		l.rebase(k, &vectors, &duals)
	}
	return true
}
