package pipeline

import (
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/model/paramgrid"
	"github.com/morseflow/morseflow/pkg/internal/proof/continuation"
)

func TestTheMatcherHoldsAboutOneRow(t *testing.T) {
	space := paramgrid.Space{{Cells: 50}, {Cells: 50}}
	m := &matcher{problem: &continuation.Problem{Space: space}}
	for number := range space.Len() {
		m.expect(number)(&continuation.Cell{})
		if len(m.window) > 52 {
			t.Fatalf("%d outcomes are held at cell %d", len(m.window), number)
		}
	}
}
