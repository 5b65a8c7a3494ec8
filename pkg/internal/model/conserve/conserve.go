// Package conserve finds the linear sums of variables that a system keeps constant.
//
// Write g_i for the change of the variable x_i: its derivative in a flow, and its next value less x_i in
// a map. The sum Σ c_i·x_i is conserved if Σ c_i·g_i = 0 everywhere. Each g_i is rewritten, in exact
// arithmetic, as a polynomial in atoms, which stand for names and for whatever cannot be multiplied out.
// A linear relation between those polynomials holds for all values of the atoms, and so for the formulas
// wherever they are defined. Every sum that is found is thus proved. One that rests on an identity such
// as sin² + cos² = 1 is missed, and so are all if the work runs out.
package conserve

import (
	"math/big"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/exact"
	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
)

// A Sum is a conserved sum that determines one variable from others.
type Sum struct {
	Removed int        // the variable that it determines
	Weights []*big.Rat // of each variable: coprime integers, positive for Removed
}

// Find returns independent sums, given the change of each variable. The earliest variables that can stay
// free do so: a sum holds no removed variable but its own and those of the sums before it. Where it can,
// it has no negative weight.
func Find(changes []*expr.Node) []Sum {
	work := budget.New(budget.Second)
	var sums []Sum
	for _, r := range exact.Relations(changes, work) {
		sums = append(sums, Sum{r.Last, r.Weights})
	}
	sums = preferPositive(sums, work)
	for _, s := range sums {
		makeCoprime(s.Weights)
	}
	return sums
}

// weightWork is that of changing one weight.
const weightWork budget.Work = 400

// combine returns u + c·v.
func combine(u []*big.Rat, c *big.Rat, v []*big.Rat) []*big.Rat {
	w := slices.Clone(u)
	for i, x := range v {
		if x.Sign() != 0 {
			w[i] = new(big.Rat).Mul(c, x)
			w[i].Add(w[i], u[i])
		}
	}
	return w
}

// preferPositive adds sums without negative weights to those with some, so that an enzyme reaction has
// the totals E + ES and S + ES + P, not E + ES and S + P − E.
func preferPositive(sums []Sum, work *budget.Budget) []Sum {
	var positive, mixed []Sum
	for _, s := range sums {
		if slices.ContainsFunc(s.Weights, isNegative) {
			mixed = append(mixed, s)
		} else {
			positive = append(positive, s)
		}
	}
	var rest []Sum
	for _, s := range mixed {
		weights := s.Weights
		for _, p := range positive {
			for i, w := range p.Weights {
				if w.Sign() <= 0 || !isNegative(weights[i]) || work.Exhausted() {
					continue
				}
				multiple := new(big.Rat).Quo(weights[i], w)
				length := 1 + expr.BitLength(multiple)/256
				if work.Spend(weightWork * budget.Work(len(weights)*length*length)) {
					weights = combine(weights, multiple.Neg(multiple), p.Weights)
				}
			}
		}
		if slices.ContainsFunc(weights, isNegative) {
			rest = append(rest, s)
		} else {
			positive = append(positive, Sum{s.Removed, weights})
		}
	}
	return append(positive, rest...)
}

func isNegative(x *big.Rat) bool { return x.Sign() < 0 }

// makeCoprime scales weights, not all zero, to integers without a common factor.
func makeCoprime(weights []*big.Rat) {
	top, bottom := new(big.Int), big.NewInt(1) // the gcd of the numerators and the lcm of the denominators
	for _, w := range weights {
		if w.Sign() == 0 {
			continue
		}
		top.GCD(nil, nil, top, w.Num())
		common := new(big.Int).GCD(nil, nil, bottom, w.Denom())
		bottom.Mul(bottom, common.Quo(w.Denom(), common))
	}
	scale := new(big.Rat).SetFrac(bottom, top)
	for i, w := range weights {
		if w.Sign() != 0 {
			weights[i] = new(big.Rat).Mul(w, scale)
		}
	}
}
