package pipeline

import (
	"bytes"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/base/budget"
)

func TestEachStageGetsTheBudgetOfTheStream(t *testing.T) {
	const system = `
equations = ["x' = -a*x", "y' = -y"]
domain = {x = [-1, 1], y = [-1, 1]}
parameters = {a = 1}
`
	vary := []string{"a=1:2/2"}
	for _, c := range []struct {
		options GridOptions
		seconds budget.Work
	}{
		{GridOptions{}, 10},
		{GridOptions{Budget: 3}, 3},
		{GridOptions{Adapt: true}, 10},
		{GridOptions{Adapt: true, Budget: 3}, 3},
		{GridOptions{Vary: vary}, 1},
		{GridOptions{Vary: vary, Budget: 3}, 3},
		{GridOptions{Vary: vary, Adapt: true}, 1},
	} {
		var out bytes.Buffer
		if err := Mkgrid(&out, Input{"system.toml", strings.NewReader(system)}, c.options); err != nil {
			t.Fatal(err)
		}
		doc, cells, err := read([]Input{{"grid", &out}}, afterMkgrid)
		if err != nil {
			t.Fatal(err)
		}
		s := wholeRun
		if cells != nil {
			decode, err := cells.Next()
			if err != nil {
				t.Fatal(err)
			}
			cell, err := decode()
			if err != nil {
				t.Fatal(err)
			}
			doc, s = cell.Doc, oneCell
		}
		if got := stageBudget(doc, s).Limit(); got != c.seconds*budget.Second || doc.Adapt != c.options.Adapt {
			t.Errorf("%+v: the budget is %d, and adapt is %t", c.options, got, doc.Adapt)
		}
	}
}
