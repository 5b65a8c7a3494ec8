package adapt

import (
	"sync"

	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

// Work is counted, never timed. One unit takes about a nanosecond of one core with vector code.
type work = int64

// What things cost.
const (
	perProgress work = 1e6
	perTrial    work = 3e6  // compiling, and all else that does not grow with the boxes
	perVertex   work = 150  // a box of a graph
	perEdge     work = 6    // and each of its edges
	perIndexed  work = 1500 // a box whose index is taken
	perSought   work = 300  // a box that is searched for equilibria
)

// Units returns a budget in the units of progress.
func Units(limit budget.Work) int { return int(work(limit) / perProgress) }

type meter struct {
	lock          sync.Mutex // for countBoxes
	budget, spent work
	spentOn       [urgencies]work
	perStep       work  // one Taylor step of one piece
	perBox        int64 // the steps that are charged for a box which some check integrates
	progress      func(int)
}

func newMeter(sys *system.System, limit budget.Work, progress func(int)) *meter {
	return &meter{budget: work(limit), perStep: int64(field.Of(sys).StepCost()), perBox: 1, progress: progress}
}

func (m *meter) charge(w work) {
	shown := func() int { return int(min(m.spent, m.budget) / perProgress) }
	before := shown()
	m.spent += w
	m.progress(shown() - before)
}

// countBoxes is the Progress of the machine, through which the checks of a trial are charged.
func (m *meter) countBoxes(_ string, boxes int) func(int) {
	m.lock.Lock()
	defer m.lock.Unlock()
	m.charge(int64(boxes) * m.perBox * m.perStep)
	return func(int) {}
}
