package morsetree_test

import (
	"math"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
	"github.com/morseflow/morseflow/pkg/internal/proof/verify"
)

func spoil(sets ...*grid.Set) {
	for _, set := range sets {
		set.Runs()[0].Start[0] = 0
		*set = *grid.Empty(set.Shape())
	}
}

func accept(trial *morsetree.Trial) []*morsetree.Leaf { return trial.Accept(verify.Advice{}, ample()) }

func TestASearchChangesOnlyItsCopies(t *testing.T) {
	tree := refine(plant(wellX, wellY), func(l leaves) {
		leaf := l.at(0)
		problem := leaf.IndexProblem(2)
		spoil(append(problem.Sets, problem.Map.Boxes, leaf.Boxes())...)
		problem.Verdict.Sets[0].Verified = false
		trial := try(leaf, 256, "10")
		m, e := trial.View()
		spoil(append(trial.Sets(), m.Boxes)...)
		*e = *e.Reversed()
		accept(trial)
	})
	if got := outcome(tree); got != wellParted || !tree.Levels[0].Verdict.Sets[0].Verified {
		t.Errorf("the parts are %s, want %s", got, wellParted)
	}
}

func TestALeafIsDecomposedOnce(t *testing.T) {
	for name, search := range map[string]func(leaf *morsetree.Leaf) []*morsetree.Leaf{
		"the same trial": func(leaf *morsetree.Leaf) []*morsetree.Leaf {
			trial := try(leaf, 256, "10")
			accept(trial)
			return accept(trial)
		},
		"an earlier trial": func(leaf *morsetree.Leaf) []*morsetree.Leaf {
			earlier := try(leaf, 32, "1")
			accept(try(leaf, 256, "10"))
			return accept(earlier)
		},
		"from within the advice": func(leaf *morsetree.Leaf) []*morsetree.Leaf {
			return try(leaf, 32, "1").Accept(verify.Advice{Mergers: func([]*grid.Set) []verify.Merger {
				accept(try(leaf, 256, "10"))
				return nil
			}}, ample())
		},
		"a split of a copy": func(leaf *morsetree.Leaf) []*morsetree.Leaf {
			saddle, twin := leaf.Separate([]float64{0, 0}, true, "140", ample()), *leaf
			accept(try(leaf, 256, "10"))
			if saddle == nil || leaf.Split(saddle) || twin.Split(saddle) || try(&twin, 256, "10") != nil {
				return []*morsetree.Leaf{leaf}
			}
			return nil
		},
	} {
		var late []*morsetree.Leaf
		tree := refine(plant(wellX, wellY), func(l leaves) { late = search(l.at(0)) })
		if got := outcome(tree); late != nil || got != wellParted || len(tree.Levels) != 2 {
			t.Errorf("%s gives %d leaves; the parts are %s on %d levels", name, len(late), got, len(tree.Levels))
		}
	}
}

// On the first grid boxes fail, for the step is negative on the left. Each of two trials could replace that root.
func TestTheRootIsReplacedOnce(t *testing.T) {
	tree := refine(plantWith("x + 0.1", square, wellX, wellY), func(l leaves) {
		whole := l.all[0]
		first, second := try(whole, 256, "10"), try(whole, 16, "0.5")
		if whole.Node() != morsetree.Whole || len(accept(first)) != 3 || accept(second) != nil {
			t.Error("the first trial must give three leaves, and the second none")
		}
	})
	if got := outcome(tree); got != wellParted || len(tree.Superseded) != 1 || len(tree.Levels) != 1 {
		t.Errorf("the parts are %s, on %d levels after %d", got, len(tree.Levels), len(tree.Superseded))
	}
}

func TestALeafWithASplitGetsNoLevel(t *testing.T) {
	tree := refine(plant(wellX, wellY), func(l leaves) {
		trial := try(l.at(0), 256, "10")
		if !l.split(0.2, false, "1") || accept(trial) != nil {
			t.Error("the split must be made, and then no level")
		}
	})
	if len(tree.Levels) != 1 || len(tree.Sets) != 2 {
		t.Errorf("%d levels with %d sets", len(tree.Levels), len(tree.Sets))
	}
}

func TestNonsenseLeavesTheTreeAsItWas(t *testing.T) {
	var foreign *morsetree.Separation // of a sink where the well has its saddle
	refine(plant("-x", "-y"), func(l leaves) { foreign = l.at(0).Separate([]float64{0, 0}, false, "1", ample()) })
	var kept *morsetree.Trial
	tree := refine(plant(wellX, wellY), func(l leaves) {
		leaf := l.at(0)
		if foreign == nil || leaf.Split(foreign) || leaf.Split(&morsetree.Separation{}) {
			t.Error("a proof about no such system is taken")
		}
		for _, cells := range []grid.Cell{{0, 16}, {-16, 16}, {math.MinInt32, 16}, {8, 16}, {1 << 30, 16}, {32, 32, 32}} {
			if trial, _ := leaf.Try(grid.Shape{Dim: 2, Cells: cells}, "1", ample(), enclose.AnyFailures); trial != nil {
				t.Errorf("the grid %v is tried", cells)
			}
		}
		for _, step := range []string{"", "0", "-14", "x - x - 14", "z"} {
			if trial := try(leaf, 32, step); trial != nil {
				trial.Accept(verify.Advice{}, budget.New(budget.Second/100))
			}
			if l.split(0, false, step) {
				t.Errorf("under the step %q, the saddle attracts", step)
			}
		}
		for _, guess := range [][]float64{nil, {0}, {0, 0, 0}, {math.NaN(), 0}, {math.Inf(1), 0}} {
			if leaf.Point(guess, ample()) || leaf.Separate(guess, true, "14", ample()) != nil {
				t.Errorf("the guess %v proves something", guess)
			}
		}
		if trial, _ := leaf.Try(leaf.Boxes().Shape(), "1", budget.New(0), enclose.AnyFailures); trial != nil {
			t.Error("a trial is made on no budget")
		}
		kept = try(leaf, 256, "10")
	})
	if accept(kept) != nil || !tree.Plain() {
		t.Errorf("the tree has %d levels and %d splits", len(tree.Levels), len(tree.Splits))
	}
}
