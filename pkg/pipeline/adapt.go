package pipeline

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"

	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
	"github.com/morseflow/morseflow/pkg/internal/search/adapt"
)

// prepareAdapting gives a new grid its budget and the axes that suit it, and returns the flags that ask for that.
func (o GridOptions) prepareAdapting(doc *stream.Document) (flags []string, err error) {
	switch {
	case !o.Adapt && o.Budget != 0:
		return nil, errors.New("--budget bounds the work of --adapt; give both")
	case !o.Adapt:
		return nil, nil
	case o.Budget < 0 || o.Budget > adapt.MostBudget:
		return nil, fmt.Errorf("--budget %d: the limits are 1 and %d", o.Budget, adapt.MostBudget)
	}
	backend, err := kernel.Choose()
	if err != nil {
		return nil, err
	}
	shape := doc.Boxes.Shape()
	for a, scale := range adapt.Scales(doc.System, shape, backend) {
		if scale == nil {
			continue
		}
		if doc.System, err = doc.System.WithScale(a, scale); err != nil {
			return nil, err
		}
		if o.Log != nil {
			o.Log(fmt.Sprintf("made the axis of %s logarithmic from %s on, since an orbit from a saddle at its end falls back that close to it", doc.System.Axes[a].Name, scale))
		}
	}
	if doc.Budget = cmp.Or(o.Budget, adapt.DefaultBudget[shape.Dim]); o.Budget != 0 {
		return []string{"--adapt", "--budget", strconv.Itoa(o.Budget)}, nil
	}
	return []string{"--adapt"}, nil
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
