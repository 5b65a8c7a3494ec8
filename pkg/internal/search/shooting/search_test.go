package shooting

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/proof/covering"
)

// query asks for the cycles of a flow on all of a coarse grid.
func query(t *testing.T, equations string, work budget.Work) covering.Query {
	t.Helper()
	text := `equations = ["q = x^2 + y^2 - 1", ` + equations + "]\ndomain = {x = [-2, 2], y = [-2, 2]}"
	sys, err := system.Parse("test.toml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	boxes, err := grid.Full(grid.Shape{Dim: 2, Cells: grid.Cell{32, 32}})
	if err != nil {
		t.Fatal(err)
	}
	b := budget.New(work)
	return covering.Query{Flow: covering.New(field.Of(sys), kernel.Available()[0], b), Boxes: boxes, Budget: b}
}

// The unit circle is travelled at the speed 2 + x, which takes the time 2π/√3.
func TestACycleIsProposedOnceWithAChainThatCloses(t *testing.T) {
	for _, rate := range []string{"-q", "q", "-q/100"} {
		q := query(t, fmt.Sprintf(`"x' = x*(%s) - y*(2 + x)", "y' = y*(%[1]s) + x*(2 + x)"`, rate), budget.Second)
		loops := slices.Collect(Search(q))
		if len(loops) != 1 || math.Abs(loops[0].Period()-2*math.Pi/math.Sqrt(3)) > 1e-3 {
			t.Fatalf("r' = r·%s: %d loops", rate, len(loops))
		}
		if q.Flow.Prove(loops[0].Fit(q.Flow).Chain) == nil {
			t.Errorf("r' = r·%s: the chain does not close", rate)
		}
	}
}

func TestAFocusHasNoLoop(t *testing.T) {
	for l := range Search(query(t, `"x' = -x/50 - y", "y' = x - y/50"`, budget.Second)) {
		t.Errorf("a loop of period %v is proposed", l.Period())
	}
}

func TestTheSearchKeepsToItsBudget(t *testing.T) {
	q := query(t, `"x' = -x/5000 - y", "y' = x - y/5000"`, budget.Second/1000)
	for l := range Search(q) {
		l.Fit(q.Flow)
	}
	if !q.Budget.Exhausted() || q.Budget.Spent() > 3*q.Budget.Limit() {
		t.Errorf("%d of %d was spent", q.Budget.Spent(), q.Budget.Limit())
	}
}
