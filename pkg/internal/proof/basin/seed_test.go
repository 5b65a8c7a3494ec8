package basin

import (
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/model/coords"
	"github.com/morseflow/morseflow/pkg/internal/search/lyapunov"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
	"github.com/morseflow/morseflow/pkg/internal/testkit/specimen"
)

// The basin of the origin is the disc of radius 1/2. A rectangle that is wrongly said to be in the trap reaches beyond.
func TestASeedLiesInItsTrap(t *testing.T) {
	tree, report := specimen.New(t, specimen.Radial("s - 0.25", "1", 64, "2")).Problem()
	b, id := newProver(tree, report, lyapunov.Search{}, budget.Unlimited()), specimen.Find(tree, 0, 0)
	trap := b.zeros().Trap(b.sink(id), b.room(id), budget.Unlimited())
	honest := b.boxesIn(trap, tree.Levels[0].Shape())
	if honest == nil || !ring(-1, 0.5)(coords.New(tree.System, honest.Shape()).Outer(honest.Hull())) {
		t.Fatalf("the trap %+v gives no seed in the basin", trap)
	}
	trap.Inner = interval.Box{{Lo: -0.45, Hi: 0.45}, {Lo: -0.45, Hi: 0.45}}
	if seed := b.boxesIn(trap, tree.Levels[0].Shape()); seed != nil {
		t.Errorf("the boxes %v are taken for a seed", seed.Hull())
	}
}

// The orbits spiral in, so half of the face x = -0.1 is outward. A trap that reaches beyond it does not serve.
func TestATrapThatCrossesAnOutwardFaceGivesNoSeed(t *testing.T) {
	s := oracle.Cube("-1", "1", 128, "1", "-x - y", "x - y")
	s.Axes[0].Lo = "-0.1"
	tree, report := specimen.New(t, s).Problem()
	b, id := newProver(tree, report, lyapunov.Search{}, budget.Unlimited()), specimen.Find(tree, 0, 0)
	for radius, serves := range map[float64]bool{0.05: true, 0.8: false} {
		side := interval.Interval{Lo: -radius, Hi: radius}
		trap := b.zeros().Trap(b.sink(id), interval.Box{side, side}, budget.Unlimited())
		if trap == nil || (b.boxesIn(trap, s.Shape()) != nil) != serves {
			t.Errorf("that the trap %+v gives a seed is not %v", trap, serves)
		}
	}
}

func TestWithoutBudgetABasinIsSmallerButTrue(t *testing.T) {
	tree, report := specimen.New(t, specimen.Radial("s - 0.25", "1", 64, "2")).Problem()
	Prove(tree, report, lyapunov.Search{}, budget.New(0))
	poor := result{tree, report}
	rich := prove(specimen.New(t, specimen.Radial("s - 0.25", "1", 64, "2"))).basin(t, 0, 0).Volume
	poor.confined(t, poor.basin(t, 0, 0), ring(-1, 0.5), rich*0.999, 0.5)
}
