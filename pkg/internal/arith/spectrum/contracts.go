package spectrum

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
)

// Contracts reports whether a matrix E with no negative entry is proved to have a spectral radius below 1. That is so
// if elimination on I - E meets only positive pivots, a test that does not depend on the units.
func Contracts(e matrix.Matrix) bool {
	for k := range e.N {
		pivot := interval.Down(1 - e.At[k][k])
		if !(pivot > 0) {
			return false
		}
		for i := k + 1; i < e.N; i++ {
			for j := k + 1; j < e.N; j++ {
				fill := interval.Up(interval.Up(e.At[i][k]*e.At[k][j]) / pivot)
				e.At[i][j] = interval.Up(e.At[i][j] + fill)
			}
		}
	}
	return true
}
