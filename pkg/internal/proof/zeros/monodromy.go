package zeros

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
)

// The monodromy matrix M of an orbit is the product of the Jacobians along it. If MᵀQM - Q is positive definite, then
// by Stein's theorem M is hyperbolic, with as many unstable directions as Q has positive squares. As for a Cone, that
// is tested in a basis P near the inverse of the rows of Q.

// times encloses j·other.
func (j Jacobian) times(other Jacobian) Jacobian {
	product := make(Jacobian, len(j))
	for i, row := range j {
		product[i] = make(interval.Box, len(j))
		for k, factor := range row {
			for a, entry := range other[k] {
				product[i][a] = product[i][a].Add(factor.Mul(entry))
			}
		}
	}
	return product
}

func thin(a matrix.Matrix) Jacobian {
	j := make(Jacobian, a.N)
	for i := range j {
		j[i] = interval.At(a.At[i][:a.N])
	}
	return j
}

// monodromy multiplies by halves. Step by step, a rotation would widen the enclosure exponentially.
func monodromy(steps []Jacobian) Jacobian {
	if len(steps) == 1 {
		return steps[0]
	}
	half := len(steps) / 2
	return monodromy(steps[half:]).times(monodromy(steps[:half]))
}

// unstableAlong returns the unstable directions of the periodic orbit in a chain, or Unknown.
func (p *Prover) unstableAlong(c chain, b *budget.Budget) int {
	_, steps, ok := p.lineariseAll(c, b)
	if !ok {
		return Unknown
	}
	m := monodromy(steps)
	q, ok := p.search.LinearForm(m.Mid())
	if !ok || !q.wellFormed(p.dim) {
		return Unknown
	}
	basis, ok := q.Rows.Inverse()
	if !ok {
		return Unknown
	}
	before := thin(q.Rows).times(thin(basis))
	after := thin(q.Rows).times(m).times(thin(basis))
	growth := thin(matrix.Matrix{N: p.dim})
	for k := range p.dim {
		for i, row := range growth {
			for j := range row {
				term := pair(after[k], i, j).Sub(pair(before[k], i, j))
				if k >= q.Positive {
					term = term.Neg()
				}
				row[j] = row[j].Add(term)
			}
		}
	}
	if !growth.definite() {
		return Unknown
	}
	return q.Positive
}

// pair encloses xᵢ·xⱼ.
func pair(x interval.Box, i, j int) interval.Interval {
	if i == j {
		return x[i].Square()
	}
	return x[i].Mul(x[j])
}

// definite reports whether the symmetric matrices in j, which it overwrites, are proved positive definite.
func (j Jacobian) definite() bool {
	for k, row := range j {
		if !(row[k].Lo > 0) {
			return false
		}
		for i := k + 1; i < len(j); i++ {
			for a := i; a < len(j); a++ {
				j[i][a] = j[i][a].Sub(pair(row, i, a).Mul(row[k].Recip()))
			}
		}
	}
	return true
}
