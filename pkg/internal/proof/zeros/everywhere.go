package zeros

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
)

// An inequality holds on the sites for which its program puts a positive number.
type inequality struct {
	program   *program
	constants []float64
	cost      budget.Work  // of one site
	exempt    interval.Box // where it need not hold; or nil
}

// everywhere proves the inequality all over some sites, halving them as needed. Whatever the budget, it looks at each
// once. If it fails, it may return some points at which it does.
func (q inequality) everywhere(sites []interval.Box, b *budget.Budget) (proved bool, failures []interval.Box) {
	const mostPoints = 64 // that are tried in a round
	origins := sites
	for {
		open := q.unproved(sites, b)
		if open == nil {
			return true, nil
		}
		var centres []interval.Box
		for k := 0; k < len(open); k += 1 + len(open)/mostPoints {
			centres = append(centres, middle(sites[open[k]]))
		}
		for _, k := range q.unproved(centres, b) {
			failures = append(failures, centres[k])
		}
		if failures != nil || 2*budget.Work(len(open))*q.cost > b.Left() {
			return false, failures
		}
		var parts, from []interval.Box
		for _, k := range open {
			axis := widest(sites[k], origins[k])
			if axis < 0 {
				return false, nil
			}
			lower, upper := sites[k].Halves(axis)
			parts = append(parts, lower, upper)
			from = append(from, origins[k], origins[k])
		}
		sites, origins = parts, from
	}
}

// unproved lists the sites on which one look does not prove the inequality.
func (q inequality) unproved(sites []interval.Box, b *budget.Budget) (open []int) {
	b.Spend(budget.Work(len(sites)) * q.cost)
	holds := make([]bool, len(sites))
	q.program.run(sites, q.constants, func(k int, r reading) { holds[k] = r.bounded && r.Number() > 0 })
	for k, site := range sites {
		if !holds[k] && (q.exempt == nil || !site.Within(q.exempt)) {
			open = append(open, k)
		}
	}
	return open
}
