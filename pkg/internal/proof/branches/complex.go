package branches

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
)

// A rectangle encloses a complex number.
type rectangle struct{ re, im interval.Interval }

func realPoint(x float64) rectangle { return rectangle{re: interval.Point(x)} }

func (z rectangle) plus(w rectangle) rectangle  { return rectangle{z.re.Add(w.re), z.im.Add(w.im)} }
func (z rectangle) minus(w rectangle) rectangle { return rectangle{z.re.Sub(w.re), z.im.Sub(w.im)} }
func (z rectangle) conjugate() rectangle        { return rectangle{z.re, z.im.Neg()} }

func (z rectangle) times(w rectangle) rectangle {
	if z.im == (interval.Interval{}) && w.im == z.im {
		return rectangle{re: z.re.Mul(w.re)}
	}
	return rectangle{z.re.Mul(w.re).Sub(z.im.Mul(w.im)), z.re.Mul(w.im).Add(z.im.Mul(w.re))}
}

// norm encloses |z|².
func (z rectangle) norm() interval.Interval { return z.re.Square().Add(z.im.Square()) }

// reciprocal encloses 1/z, for a z that is not 0.
func (z rectangle) reciprocal() rectangle {
	if z.im == (interval.Interval{}) {
		return rectangle{re: z.re.Recip()}
	}
	return z.conjugate().times(rectangle{re: z.norm().Recip()})
}

// A vector encloses one of complex numbers.
type vector []rectangle

func (x vector) parts() (re, im interval.Box) {
	for _, z := range x {
		re, im = append(re, z.re), append(im, z.im)
	}
	return re, im
}

func (x vector) conjugate() (y vector) {
	for _, z := range x {
		y = append(y, z.conjugate())
	}
	return y
}

// dot encloses Σ xᵢ·yᵢ.
func (x vector) dot(y vector) (sum rectangle) {
	for i := range x {
		sum = sum.plus(x[i].times(y[i]))
	}
	return sum
}

// solve encloses the x with A·x = b for every A with the given entries, by Gaussian elimination with complete pivoting.
// If b is nil, it stops a step early, and encloses a null vector of every A that is singular. It returns nil if it
// finds no pivot.
func solve(n int, entry func(i, j int) rectangle, b vector) vector {
	rows, order := make([]vector, n), make([]int, n) // order lists the columns as they are eliminated
	for i := range rows {
		rows[i], order[i] = make(vector, n+1), i
		for j := range n {
			rows[i][j] = entry(i, j)
		}
		if b != nil {
			rows[i][n] = b[i]
		}
	}
	rank := n
	if b == nil {
		rank--
	}
	for k := range rank {
		i, j, ok := pivot(rows[k:], order[k:])
		if !ok {
			return nil
		}
		rows[k], rows[k+i] = rows[k+i], rows[k]
		order[k], order[k+j] = order[k+j], order[k]
		inverse := rows[k][order[k]].reciprocal()
		for _, row := range rows[k+1:] {
			factor := row[order[k]].times(inverse)
			for _, j := range order[k+1:] {
				row[j] = row[j].minus(factor.times(rows[k][j]))
			}
			row[n] = row[n].minus(factor.times(rows[k][n]))
		}
	}
	x := make(vector, n)
	x[order[n-1]] = realPoint(1)
	for k := rank - 1; k >= 0; k-- {
		rest := rows[k][n]
		for _, j := range order[k+1:] {
			rest = rest.minus(rows[k][j].times(x[j]))
		}
		x[order[k]] = rest.times(rows[k][order[k]].reciprocal())
	}
	return x
}

// pivot returns the place of the entry that is proved furthest from 0 in some columns, if any is proved not to be 0.
func pivot(rows []vector, columns []int) (row, column int, ok bool) {
	best := 0.0
	for i := range rows {
		for j, c := range columns {
			if size := rows[i][c].norm().Lo; size > best {
				row, column, best = i, j, size
			}
		}
	}
	return row, column, best > 0
}
