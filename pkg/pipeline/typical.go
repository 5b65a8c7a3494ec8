package pipeline

import (
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/survey"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/search/simulate"
)

// simulateChaos follows an orbit from each set that has a proof of chaos.
func simulateChaos(doc *stream.Document) {
	doc.Typical = map[int]*survey.Orbit{}
	if doc.Findings == nil {
		return
	}
	for id, set := range doc.Findings.Sets {
		if set.Chaos != nil {
			f := field.Of(doc.System)
			doc.Typical[id] = simulate.Typical(f, set.Chaos.At(f.Parameters().Mid()))
		}
	}
}
