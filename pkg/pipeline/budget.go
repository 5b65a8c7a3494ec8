package pipeline

import (
	"fmt"
	"strconv"

	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
)

// defaultBudget is in seconds, and is indexed by the dimension.
var defaultBudget = [grid.MaxDim + 1]int{1: 4, 2: 10, 3: 20, 4: 40, 5: 40, 6: 40}

const (
	mostBudget = 1_000_000 // seconds; it keeps the count of work from overflowing
	cellsShare = 10        // so many cells of --vary share the default budget
)

// A scope is what a stage works on at one time.
type scope int

const (
	wholeRun scope = iota
	oneCell        // of --vary
)

// stageBudget returns the budget of one stage. All work that the stage may give up is charged to it.
func stageBudget(doc *stream.Document, s scope) *budget.Budget {
	return budget.New(budget.Work(budgetSeconds(doc, s)) * budget.Second)
}

func budgetSeconds(doc *stream.Document, s scope) int {
	if doc.Budget > 0 {
		return min(doc.Budget, mostBudget)
	}
	seconds := defaultBudget[doc.Boxes.Shape().Dim]
	if s == oneCell {
		return max(seconds/cellsShare, 1)
	}
	return seconds
}

// setBudget gives a new grid its budget, and returns the flags that ask for it. The stream of --adapt always names
// its budget.
func (o GridOptions) setBudget(doc *stream.Document) (flags []string, err error) {
	if o.Budget < 0 || o.Budget > mostBudget {
		return nil, fmt.Errorf("--budget %d: the limits are 1 and %d", o.Budget, mostBudget)
	}
	doc.Adapt, doc.Budget = o.Adapt, o.Budget
	if o.Adapt {
		s := wholeRun
		if len(o.Vary) > 0 {
			s = oneCell
		}
		doc.Budget = budgetSeconds(doc, s)
		flags = append(flags, "--adapt")
	}
	if o.Budget != 0 {
		flags = append(flags, "--budget", strconv.Itoa(o.Budget))
	}
	return flags, nil
}
