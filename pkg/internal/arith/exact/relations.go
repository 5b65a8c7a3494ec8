package exact

import (
	"fmt"
	"maps"
	"math"
	"math/big"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
)

// A Relation says that Σ Weights[i]·formulas[i] is 0 wherever the formulas are defined.
type Relation struct {
	Last    int        // the last formula in it, whose weight is 1. No other relation holds it.
	Weights []*big.Rat // which the caller must not change
}

// clearingWork bounds the work of clearing denominators, under which polynomials can grow exponentially.
const clearingWork = budget.Second / 20

// Relations returns independent linear relations between formulas. It misses those that rest on an identity such
// as sin² + cos² = 1, and all if the work runs out.
func Relations(formulas []*expr.Node, work *budget.Budget) []Relation {
	r := newReasoner(ring{maxTerms: math.MaxInt, work: work}, 16)
	r.sums = map[atom]polynomial{}
	rows := make([]polynomial, len(formulas))
	for i, f := range formulas {
		rows[i] = r.value(f)
	}
	found, ok := r.eliminate(rows)
	if !ok {
		return nil
	}
	cleared, ok := ring{r.maxTerms, work.AtMost(clearingWork)}.clearDenominators(rows, r.sums)
	if !ok {
		return found
	}
	if more, ok := r.eliminate(cleared); ok {
		return more
	}
	return found
}

// sumAtom returns an atom that stands for p. It is later than all atoms in p.
func (r *Reasoner) sumAtom(p polynomial) atom {
	var text []byte
	for _, t := range p {
		r.pay(t.coefficient, one)
		text = fmt.Append(text, key(t.coefficient), t.factors)
	}
	a := r.intern(shape{op: expr.Add, text: string(text)}, nil) // no formula has this shape, which has no arguments
	r.sums[a] = p
	return a
}

// oneTerm writes a sum as a multiple of an atom. Sums that are multiples of each other share that.
func (r *Reasoner) oneTerm(p polynomial) polynomial {
	if len(p) <= 1 {
		return p
	}
	lead := p[0].coefficient
	monic, ok := r.over(p, scalar(lead))
	if !ok {
		return p
	}
	return polynomial{{lead, []factor{{r.sumAtom(monic), 1}}}}
}

// eliminate runs Gaussian elimination on the rows, in order. A row that comes to nothing is a combination
// of earlier ones that did not.
func (r ring) eliminate(rows []polynomial) (found []Relation, ok bool) {
	var basis []combination
	for j, row := range rows {
		c := combination{row, atom(j).polynomial()}
		for _, pivot := range basis {
			c, ok = r.reduce(c, pivot)
			if !ok {
				return nil, false
			}
		}
		if len(c.value) > 0 {
			basis = append(basis, c)
			continue
		}
		weights := slices.Repeat([]*big.Rat{new(big.Rat)}, len(rows))
		for _, t := range c.weights {
			weights[t.factors[0].atom] = t.coefficient
		}
		found = append(found, Relation{j, weights})
	}
	return found, true
}

// A combination is a linear combination of rows. In its weights, atom j stands for row j.
type combination struct{ value, weights polynomial }

// reduce takes from c the multiple of a pivot that removes the first term of the pivot.
func (r ring) reduce(c, pivot combination) (combination, bool) {
	lead := pivot.value[0]
	k, found := slices.BinarySearchFunc(c.value, lead, compareFactors)
	if !found {
		return c, r.work.Spend(copyWork)
	}
	ratio := scalar(new(big.Rat).Quo(c.value[k].coefficient, lead.coefficient)).negated()
	value, valueOK := r.plusProduct(c.value, ratio, pivot.value)
	weights, weightsOK := r.plusProduct(c.weights, ratio, pivot.weights)
	return combination{value, weights}, valueOK && weightsOK
}

// plusProduct returns sum + p·q.
func (r ring) plusProduct(sum, p, q polynomial) (polynomial, bool) {
	product, ok := r.longTimes(p, q)
	if !ok {
		return nil, false
	}
	return r.plus(sum, product)
}

// clearDenominators multiplies all rows by the sums that any of them divides by, and writes those sums
// out. That keeps the relations between the rows, and shows those like x/(1 + x) + 1/(1 + x) = 1.
func (r ring) clearDenominators(rows []polynomial, sums map[atom]polynomial) ([]polynomial, bool) {
	rows = slices.Clone(rows)
	for _, a := range slices.Backward(slices.Sorted(maps.Keys(sums))) {
		lowest, highest := 0, 0
		for _, row := range rows {
			if !r.work.Spend(budget.Work(len(row))) {
				return nil, false
			}
			for _, t := range row {
				lowest = min(lowest, t.degree(a))
				highest = max(highest, t.degree(a))
			}
		}
		if lowest == highest {
			continue
		}
		for i, row := range rows {
			cleared, ok := r.substitute(row, a, sums[a], lowest, highest)
			if !ok {
				return nil, false
			}
			rows[i] = cleared
		}
	}
	return rows, true
}

// substitute returns p/a^lowest with a value in the place of a, by Horner's rule. The powers of a in p are from
// lowest to highest.
func (r ring) substitute(p polynomial, a atom, value polynomial, lowest, highest int) (z polynomial, ok bool) {
	byDegree := map[int][]term{}
	for _, t := range p {
		others := slices.DeleteFunc(slices.Clone(t.factors), func(f factor) bool { return f.atom == a })
		byDegree[t.degree(a)] = append(byDegree[t.degree(a)], term{t.coefficient, others})
	}
	for k := highest; k >= lowest; k-- {
		slices.SortFunc(byDegree[k], compareFactors)
		z, ok = r.plusProduct(byDegree[k], z, value)
		if !ok {
			return nil, false
		}
	}
	return z, true
}
