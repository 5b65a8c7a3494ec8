package pipeline

import (
	"fmt"

	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
	"github.com/morseflow/morseflow/pkg/internal/search/adapt"
)

// adaptAxes gives a new grid the axes that suit it.
func (o GridOptions) adaptAxes(doc *stream.Document) error {
	backend, err := kernel.Choose()
	if err != nil {
		return err
	}
	shape := doc.Boxes.Shape()
	for a, scale := range adapt.Scales(doc.System, shape, backend) {
		if scale == nil {
			continue
		}
		if doc.System, err = doc.System.WithScale(a, scale); err != nil {
			return err
		}
		if o.Log != nil {
			o.Log(fmt.Sprintf("made the axis of %s logarithmic from %s on, since an orbit from a saddle at its end falls back that close to it", doc.System.Axes[a].Name, scale))
		}
	}
	return nil
}

func firstLevel(doc *stream.Document) morsetree.Level {
	e := doc.Enclosure
	return morsetree.Level{Step: e.Formula(), Map: e.Map, Morse: doc.Morse, Verdict: doc.Verdict}
}

// subdivide replaces the repaired decomposition of a document by the finest that its budget finds.
func subdivide(doc *stream.Document, m enclose.Machine, env Env) {
	s := adapt.Search(doc.System, firstLevel(doc), adapt.Limits{Budget: doc.Budget}, m, env.counter("adapting", adapt.Units(doc.Budget)))
	if len(s.Levels) == 1 && len(s.Splits) == 0 {
		return
	}
	doc.Atlas = &s.Atlas
	doc.Morse, doc.Verdict = s.Result()
	env.logf("adapted with %s and %s split off", wording.Count(len(s.Levels)-1, "further grid"), wording.Count(len(s.Splits), "point"))
}
