package pipeline

import (
	"fmt"

	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
	"github.com/morseflow/morseflow/pkg/internal/search/adapt"
	"github.com/morseflow/morseflow/pkg/internal/search/lyapunov"
)

// adaptAxes gives a new grid the axes that suit it.
func (o GridOptions) adaptAxes(doc *stream.Document) error {
	backend, err := kernel.Choose()
	if err != nil {
		return err
	}
	shape := doc.Boxes.Shape()
	for a, scale := range adapt.Scales(doc.System, shape, backend, stageBudget(doc, wholeRun)) {
		if scale == nil {
			continue
		}
		doc.System, err = doc.System.WithScale(a, scale)
		if err != nil {
			return err
		}
		if o.Log != nil {
			o.Log(fmt.Sprintf("made the axis of %s logarithmic from %s on, "+
				"since an orbit from a saddle at its end falls back that close to it", doc.System.Axes[a].Name, scale))
		}
	}
	return nil
}

// subdivideRun grows the tree of a repaired document as far as its budget allows.
func subdivideRun(doc *stream.Document, m enclose.Machine, work *budget.Budget, env Env) {
	const tick = budget.Second / 1000
	ticks := func() int { return int((work.Limit() - work.Left()) / tick) }
	advance, shown := env.counter("adapting", int(work.Limit()/tick)), 0
	progress := func() {
		advance(ticks() - shown)
		shown = ticks()
	}
	m.Progress = nil
	t := doc.Tree
	t.Refine(m, lyapunov.Search{}, func(leaves []*morsetree.Leaf) {
		adapt.Search(startOf(doc, leaves), m, work, progress)
	})
	if grids := len(t.Superseded) + len(t.Levels) - 1; grids > 0 {
		env.logf("looked closer on %s", wording.Count(grids, "further grid"))
	}
}

func startOf(doc *stream.Document, leaves []*morsetree.Leaf) adapt.Start {
	return adapt.Start{
		System:    doc.System,
		Step:      doc.Enclosure.Formula(),
		Invariant: doc.Morse.Invariant.Clone(),
		Leaves:    leaves,
	}
}
