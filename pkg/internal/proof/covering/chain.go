// Package covering proves that a periodic orbit runs close to a closed chain of short steps. The method is multiple
// shooting, with a covering relation for each step.
//
// Link k has a small patch of a hyperplane across the flow, and a range of times:
//
//	X_k = c_k + A_k·(0, s_k) + P_k·π,   t_k = h_k + (σ_k, 0)·(τ_k, s_k) + η_k·π,
//
// with τ_k and the entries of s_k and π in [-1, 1]; π stands for the parameters. Fix π. The points X_k lie
// on one periodic orbit if φ(t_k, X_k) = X_{k+1} for every k. With B about the inverse of A, write that as
//
//	y_k = (0, s_{k+1}) + E·(0, s_{k+1}),   y_k = B_{k+1}·(φ(t_k, X_k) - c_{k+1} - P_{k+1}·π),   E = BA - I.
//
// The rows of |E| are checked to sum to under 1, so B is invertible and nothing is lost. One Taylor step
// encloses y_k to first order in (τ_k, s_k). The coordinates are cut into blocks, the same for all links, and
// on each block the equation reads G·u + rest = u', for the unknowns u of this link and u' of the next.
//
//   - Where the flow contracts, the equation gives u'. If |G·u| + |rest| ≤ 1, that is in the unit ball.
//   - Where it expands, it gives u = G⁻¹(u' - rest), in the unit ball if 1 + |rest| ≤ |G·v| for all unit v.
//   - Row 0 gives τ_k likewise, with 0 for u'.
//
// Together these are a continuous map of a product of balls into itself. Brouwer's theorem gives a fixed point,
// which solves every equation. No set is followed for more than a step, so nothing wraps, and it does not
// matter how unstable the orbit is. A chain is plain data from a search, and a poor one fails the check. It does not
// say for which parameters it is meant: those are the Flow's.
package covering

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

// An Affine is a function of the symbols: τ, then s, then π.
type Affine struct {
	Centre float64
	Slope  [interval.MaxSymbols]float64
}

// bounds encloses its values, where the symbols from first up to end are in [-1, 1] and the others are 0.
func (x *Affine) bounds(first, end int) interval.Interval {
	sum := interval.Point(x.Centre)
	for _, g := range x.Slope[first:end] {
		sum = sum.Add(interval.Ball(math.Abs(g)))
	}
	return sum
}

// A Link is one step of a chain.
type Link struct {
	Point [grid.MaxDim]Affine // X; the slopes for τ do not move it, and only complete the matrix A
	Chart matrix.Matrix       // B
	Time  Affine              // t
	Turns [grid.MaxDim]int32  // the step ends so many periods beyond the next link, along each periodic axis
}

// A Block is one coordinate of s, or two that turn into each other.
type Block struct {
	Pair    bool
	Expands bool
}

// Size returns the number of its coordinates.
func (b Block) Size() int {
	if b.Pair {
		return 2
	}
	return 1
}

// A Chain is a guess at a periodic orbit.
type Chain struct {
	Links  []Link
	Blocks []Block
}

// Closes reports whether the chain is proved to hold a periodic orbit or an equilibrium, for every value of the
// parameters. It shows each step to visit, so that a chain that fails can be mended.
func (f *Flow) Closes(c *Chain, visit func(k int, s *Step)) bool {
	rows := 1
	for _, b := range c.Blocks {
		rows += b.Size()
	}
	closes := rows == f.Dim() && len(c.Links) > 0
	f.check(c.Links, func(k int, s *Step) {
		closes = closes && f.covers(s, c.Blocks)
		visit(k, s)
	})
	return closes
}

// covers checks the inequalities for one link. Each comparison fails on a NaN.
func (f *Flow) covers(s *Step, blocks []Block) bool {
	ok := s.Time.Lo > 0 && f.rest(s, 0, 1).Hi < math.Abs(s.End[0].Slope[0])
	for _, skew := range s.Skew[:f.Dim()] {
		ok = ok && skew < 1
	}
	first := 1
	for _, b := range blocks {
		g := matrix.Build(b.Size(), func(i, j int) float64 { return s.End[first+i].Slope[first+j] })
		stretch, rest := SingularValues(g), f.rest(s, first, b.Size())
		if b.Expands {
			ok = ok && stretch.Sub(rest).Lo > 1
		} else {
			ok = ok && stretch.Add(rest).Hi < 1
		}
		first += b.Size()
	}
	return ok
}

// rest encloses a bound on the length of all in the rows of a block but G·u.
func (f *Flow) rest(s *Step, first, size int) (sum interval.Interval) {
	add := func(x float64) { sum = sum.Add(interval.Point(math.Abs(x))) }
	for i := first; i < first+size; i++ {
		add(s.End[i].Centre)
		add(s.Radius[i])
		add(s.Skew[i])
		for j, g := range s.End[i].Slope[:f.Symbols()] {
			if j < first || j >= first+size {
				add(g)
			}
		}
	}
	return sum
}

// SingularValues encloses those of a matrix of order 1 or 2. As a map of the complex plane the latter is z ↦ αz + βz̄,
// so they are ||α| ± |β||.
func SingularValues(g matrix.Matrix) interval.Interval {
	entry := func(i, j int) interval.Interval { return interval.Point(g.At[i][j]) }
	if g.N == 1 {
		return entry(0, 0).Abs()
	}
	half := func(x, y interval.Interval) interval.Interval { return x.Square().Add(y.Square()).Sqrt().Scale(0.5) }
	alpha := half(entry(0, 0).Add(entry(1, 1)), entry(1, 0).Sub(entry(0, 1)))
	beta := half(entry(0, 0).Sub(entry(1, 1)), entry(1, 0).Add(entry(0, 1)))
	return alpha.Sub(beta).Abs().Join(alpha.Add(beta))
}
