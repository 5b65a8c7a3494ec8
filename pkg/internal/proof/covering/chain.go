// Package covering proves that a periodic orbit runs close to a closed chain of short steps.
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
// matter how unstable the orbit is. A chain is only a guess: a poor one fails the check.
package covering

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

// A Vector has an entry for each variable.
type Vector = [grid.MaxDim]float64

// A Matrix is a list of rows.
type Matrix = [grid.MaxDim]Vector

// An Affine is a function of the symbols: τ, then s, then π.
type Affine struct {
	Centre float64
	Slope  [interval.MaxSymbols]float64
}

// A Link is one step of a chain.
type Link struct {
	Point [grid.MaxDim]Affine // X; the slopes for τ do not move it, and only complete the matrix A
	Chart Matrix              // B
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
	Links      []Link
	Blocks     []Block
	Parameters interval.Box // the values of the ranges for which it is meant
}

// up covers the roundings of a short sum of positive numbers, fused or not.
const up = 1 + 0x1p-44

// closes reports whether the chain is proved to hold a periodic orbit or an equilibrium, for every value of
// its parameters. It shows each step to visit, so that a chain that fails can be mended.
func (f *Flow) closes(c *Chain, visit func(k int, s *Step)) bool {
	rows := 1
	for _, b := range c.Blocks {
		rows += b.Size()
	}
	closes := rows == f.Dim && len(c.Links) > 0
	f.Steps(c, 1, func(k int, s *Step) {
		closes = closes && f.solvable(s, c.Blocks)
		visit(k, s)
	})
	return closes
}

// solvable checks the inequalities for one link. Each comparison fails on a NaN.
func (f *Flow) solvable(s *Step, blocks []Block) bool {
	ok := s.Time.Lo > 0 && f.rest(s, 0, 1) < math.Abs(s.End[0].Slope[0])
	for _, skew := range s.Skew[:f.Dim] {
		ok = ok && skew < 1
	}
	first := 1
	for _, b := range blocks {
		g := [2][2]float64{{s.End[first].Slope[first]}, {0, s.End[first].Slope[first]}}
		if b.Pair {
			g = [2][2]float64{[2]float64(s.End[first].Slope[first:]), [2]float64(s.End[first+1].Slope[first:])}
		}
		least, most := Stretch(g)
		if rest := f.rest(s, first, b.Size()); b.Expands {
			ok = ok && (1+rest)*up < least
		} else {
			ok = ok && (most+rest)*up < 1
		}
		first += b.Size()
	}
	return ok
}

// rest bounds the length of all in the rows of a block but G·u.
func (f *Flow) rest(s *Step, first, size int) float64 {
	sum := 0.0
	for i := first; i < first+size; i++ {
		sum += math.Abs(s.End[i].Centre) + s.Radius[i] + s.Skew[i]
		for j, g := range s.End[i].Slope[:f.Symbols] {
			if j < first || j >= first+size {
				sum += math.Abs(g)
			}
		}
	}
	return sum * up
}

// Stretch bounds the singular values of a matrix from below and above. As a map of the complex plane it is
// z ↦ αz + βz̄, so they are ||α| ± |β||.
func Stretch(g [2][2]float64) (least, most float64) {
	half := func(x, y float64) float64 { return math.Sqrt(x*x+y*y) / 2 }
	alpha, beta := half(g[0][0]+g[1][1], g[1][0]-g[0][1]), half(g[0][0]-g[1][1], g[1][0]+g[0][1])
	doubt := 0x1p-48*(alpha+beta) + 0x1p-500
	return math.Abs(alpha-beta) - doubt, alpha + beta + doubt
}
