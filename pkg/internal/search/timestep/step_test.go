package timestep

import (
	"math"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

func line(t *testing.T, velocity string) *system.System {
	t.Helper()
	sys, err := system.Parse("test", []byte(`equations = ["x' = `+velocity+`"]`+"\ndomain = {x = [0, 1]}"))
	if err != nil {
		t.Fatal(err)
	}
	return sys
}

func TestFormulasAreReadBack(t *testing.T) {
	sys := line(t, "1")
	for step, want := range map[Step]string{{0.12345, 0}: "0.12", {2e-7, 0}: "2e-07", {0.5, 16}: "16/(pace+32)"} {
		back, ok := Parse(sys, want)
		if _, err := sys.ParseStep(want); step.Formula() != want || err != nil || !ok || back.Formula() != want {
			t.Errorf("%v is written as %s, want %s, and read as %v, %v", step, step.Formula(), want, back, err)
		}
	}
	if step, ok := Parse(sys, "1 + x"); ok {
		t.Errorf("1 + x is read as %v", step)
	}
}

func TestTheFirstStepMovesTwoBoxes(t *testing.T) {
	boxes, _ := grid.Full(grid.Shape{Dim: 1, Cells: grid.Cell{100}})
	for velocity, want := range map[string]float64{"4": 0.005, "-x": 2 / 25.5, "0": 1} {
		if got := First(field.Of(line(t, velocity)), boxes, enclose.Machine{Threads: 1}); math.Abs(got.Time/want-1) > 1e-6 || got.Varying() {
			t.Errorf("x' = %s begins with %v, want %v", velocity, got, want)
		}
	}
}
