package system

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/sign"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
)

// conditionWork is what the signs of all the conditions in a system may cost.
const conditionWork = 2 * budget.Second

// signsOf returns a set that holds every sign that x takes over the ranges, which are its only names.
// Any set but sign.Any also proves x defined there. The answer does not depend on those before it, so
// that Resolve finds the same.
func (e *expansion) signsOf(x *expr.Node) sign.Set {
	if q := e.rationals.Of(x); q != nil {
		return sign.OfNumber(q)
	}
	work := budget.New(conditionWork)
	signs := sign.Of(x, e.rangesIn(x), work)
	e.conditions.Spend(work.Spent())
	return signs
}

// rangesIn returns the ranges that x uses.
func (e *expansion) rangesIn(x *expr.Node) (ranges []sign.Range) {
	used := map[string]bool{}
	findName(x, func(name string) bool {
		used[name] = true
		return false
	})
	for _, p := range e.ranges {
		if used[p.Name] {
			ranges = append(ranges, sign.Range{Name: p.Name, Lo: p.Lo, Hi: p.Hi})
		}
	}
	return ranges
}
