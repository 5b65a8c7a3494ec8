package coords

import (
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

func TestAFineLogarithmicAxisTakesFewPreciseLines(t *testing.T) {
	const cells = 1 << 18
	for _, axis := range []string{"logarithmic = {x = 1e-8}\ndomain = {x = [0, 1]}",
		"logarithmic = ['x']\ndomain = {x = [0.3, 'pi']}"} {
		sys, err := system.Parse("test", []byte("equations = [\"x' = -x\"]\n"+axis))
		if err != nil {
			t.Fatal(err)
		}
		f := New(sys, grid.Shape{Dim: 1, Cells: grid.Cell{cells}})
		for i := int32(stride); i < cells; i += 7 {
			got := f.Line(0, i)
			if i%997 != 0 {
				continue
			}
			want := tape.Enclose(Formula(sys.Axes[0], cells, i))
			if got.Lo > want.Lo || got.Hi < want.Hi || got.Hi-got.Lo > 4e-15*got.Hi {
				t.Errorf("line %d is %v, want a little more than %v", i, got, want)
			}
		}
		if n := len(f.axes[0].lines); n > cells/stride {
			t.Errorf("%d lines were enclosed in many digits", n)
		}
	}
}
