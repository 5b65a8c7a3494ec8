package reach

import (
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
	"github.com/morseflow/morseflow/pkg/internal/testkit/specimen"
)

func tireless(p *Prover) *Prover {
	return p.With(Effort{Images: budget.Unlimited(), Tubes: budget.Unlimited()})
}

func segment(lo, hi int32) grid.Rect { return grid.Rect{Lo: grid.Cell{lo}, Hi: grid.Cell{hi}} }

// Box 10 maps to the known box 9 and to box 11. If that maps to itself alone, and holds no Morse set, its orbits go
// somewhere that the map does not show.
func TestABoxThatLeadsToADeadEndHasNoLimit(t *testing.T) {
	tree, report := specimen.New(t, oracle.Cube("-1", "3", 16, "2", "-x")).Problem()
	shape, sink := tree.Levels[0].Shape(), Limit(specimen.Find(tree, 0))
	known := NewBasins(shape, map[Limit]*grid.Set{sink: grid.FromRect(shape, segment(0, 9))})
	for last, want := range map[grid.Rect]int{segment(11, 11): 0, segment(10, 11): 2} {
		m, first := boxmap.New(grid.FromRect(shape, segment(10, 11))), segment(9, 11)
		m.Set(0, boxmap.OK, &first)
		m.Set(1, boxmap.OK, &last)
		if found := tireless(New(tree, report)).Attracted(&Map{m, StepOf(0)}, known); found.Boxes.Len() != want {
			t.Errorf("if box 11 maps to %v, the boxes %v have a limit", last, found.Boxes.Runs())
		}
	}
}

// The circle y = 0 is a periodic orbit that repels. The varying step has two fixed points on it, whose Morse sets are
// not verified. A slightly longer step has its fixed points elsewhere on the circle, where no Morse set marks them.
func TestAnotherStepShowsNothingOfAnUnverifiedRun(t *testing.T) {
	s := oracle.Cube("0", "1.5", 128, "2*pi + sin(x)*(1 - y)", "1", "y*(1 - y)/5")
	s.Axes[0].Lo, s.Axes[0].Hi, s.Axes[0].Periodic = "0", "2*pi", true
	tree, report := specimen.New(t, s).Regroup(func(sets []*grid.Set) (groups []*grid.Set) {
		var upper []*grid.Set
		for _, set := range sets {
			if set.Hull().Lo[1] > 32 {
				upper = append(upper, set)
			} else {
				groups = append(groups, set)
			}
		}
		return append(groups, grid.Union(s.Shape(), upper...))
	}).Problem()
	shape, outer := s.Shape(), specimen.Find(tree, 1, 1)
	if tree.Verified || outer < 0 || !tree.Sets[outer].Verified {
		t.Fatalf("the set at y = 1 is %d, and the verdict %+v", outer, tree.Levels[0].Verdict)
	}
	p, none := tireless(New(tree, report)), NewBasins(shape, nil)
	own := p.Attracted(p.MapOf(0), none)
	if own.Parts[Limit(outer)] == nil {
		t.Fatal("the step of the run shows no basin")
	}
	circle := grid.Rect{Hi: grid.Cell{shape.Cells[0] - 1, 0}}
	longer := p.Enclose(Step{Factor: 1.1}, everyBox(shape))
	for _, known := range []*Basins{none, own} {
		if known.With(p.Attracted(longer, known)).Boxes.Meets(circle) {
			t.Error("a point of the circle y = 0 is said to tend to y = 1")
		}
	}
}

func TestEncloseTakesNothingFromAnotherStep(t *testing.T) {
	tree, report := specimen.New(t, oracle.Cube("-1", "3", 16, "0.5", "-x")).Problem()
	p, boxes := tireless(New(tree, report)), grid.FromRect(tree.Levels[0].Shape(), segment(10, 10))
	// The box is [1.5, 1.75], and its image is e^-t times that.
	var made []*Map
	for _, c := range []struct {
		step Step
		want grid.Rect
	}{
		{StepOf(0), segment(7, 8)},
		{Step{Factor: 4}, segment(4, 4)},
		{Step{Factor: 1, Back: true}, segment(13, 15)},
		{Step{Factor: 0.5, Back: true}, segment(11, 12)},
	} {
		m := p.Enclose(c.step, boxes, made...)
		if m.Image(0) != c.want {
			t.Errorf("%+v has the image %v, want %v", c.step, m.Image(0), c.want)
		}
		made = append(made, m)
	}
}

func TestWithoutBudgetNothingIsFollowed(t *testing.T) {
	tree, report := specimen.New(t, oracle.Cube("-1", "3", 16, "2", "-x")).Problem()
	shape := tree.Levels[0].Shape()
	follow := func(p *Prover) Limit {
		limit, _ := p.Follow(Step{Factor: 2}, Stratum(shape.Bounds()), grid.FromRect(shape, segment(15, 15)), nil)
		return limit
	}
	p := New(tree, report)
	if follow(p) != Unknown || follow(tireless(p)) != Limit(specimen.Find(tree, 0)) {
		t.Errorf("the limit is %d without a budget, and %d with one", follow(p), follow(tireless(p)))
	}
}
