package zeros

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
)

// A table is a square matrix of forms, by rows.
type table [][]interval.Form

func tabulate(n int, entry func(i, j int) interval.Form) table {
	t := make(table, n)
	for i := range t {
		t[i] = make([]interval.Form, n)
		for j := range t[i] {
			t[i][j] = entry(i, j)
		}
	}
	return t
}

// times writes t·other.
func (t table) times(a interval.Arith, other table) table {
	columns := tabulate(len(t), func(j, i int) interval.Form { return other[i][j] })
	return tabulate(len(t), func(i, j int) interval.Form { return a.Dot(t[i], columns[j]) })
}

// matrix returns the next constants as a table.
func (w *writer) matrix(n int) table {
	return tabulate(n, func(int, int) interval.Form { return w.Point(w.constant()) })
}

// entries returns the constants that writer.matrix reads.
func entries(matrices ...matrix.Matrix) (constants []float64) {
	for _, a := range matrices {
		for i := range a.N {
			constants = append(constants, a.At[i][:a.N]...)
		}
	}
	return constants
}

// definite returns 1 where a symmetric matrix, of which it reads and overwrites the lower triangle, is proved
// positive definite, and 0 elsewhere.
func (w *writer) definite(m table) kernel.Value {
	proved := w.B.Const(1)
	for k := range m {
		least, _ := w.Bounds(m[k][k])
		proved = w.B.IfLess(kernel.Zero, w.Taint(least, m[k][k]), proved, kernel.Zero)
		for i := k + 1; i < len(m); i++ {
			factor := w.Neg(w.Mul(m[i][k], w.Recip(m[k][k])))
			for j := k + 1; j <= i; j++ {
				m[i][j] = w.MulAdd(factor, m[j][k], m[i][j])
			}
		}
	}
	return proved
}
