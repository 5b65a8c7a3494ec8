package pipeline

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/parallel"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/proof/basin"
	"github.com/morseflow/morseflow/pkg/internal/proof/connections"
	"github.com/morseflow/morseflow/pkg/internal/proof/cycles"
	"github.com/morseflow/morseflow/pkg/internal/proof/equilibria"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
	"github.com/morseflow/morseflow/pkg/internal/search/lyapunov"
	"github.com/morseflow/morseflow/pkg/internal/search/shooting"
)

// index adds the indices of a verified document and, if it is rigorous, returns its tree for the provers.
func index(doc *stream.Document, field int, env Env) (*morsetree.Tree, error) {
	m, err := env.machine()
	if err != nil {
		return nil, err
	}
	boxes := 0
	for _, l := range doc.Tree.Levels {
		for _, set := range l.Morse.Sets {
			boxes += set.Len()
		}
	}
	doc.Indices, err = doc.Tree.Index(morsetree.IndexOptions{
		Field: field, Rigorous: doc.Rigorous, Machine: m, Progress: env.counter("indexing", boxes),
	})
	if err != nil || !doc.Rigorous {
		return nil, err
	}
	return doc.Tree, nil
}

// findings runs the provers. Each may use the findings of those before it, but cycles and basins need nothing
// of one another, and are proved side by side.
func findings(p *morsetree.Tree, report *claim.Report, work *budget.Budget) *claim.Report {
	equilibria.Prove(p, report, lyapunov.Search{}, work.Share(2))
	aside := &claim.Report{Space: report.Space, Sets: slices.Clone(report.Sets)}
	forCycles, forBasins := work.Share(2), work.Share(3)
	var orbits cycles.Proof
	provers := []func(){
		func() { orbits = cycles.Prove(p, report, shooting.Search, lyapunov.Search{}, forCycles) },
		func() { basin.Prove(p, aside, lyapunov.Search{}, forBasins) },
	}
	parallel.Each(len(provers), p.Machine.Threads, func() func(int) { return func(k int) { provers[k]() } })
	for id := range report.Sets {
		report.Sets[id].Basin = aside.Sets[id].Basin
	}
	report.Deduce()
	connections.Prove(p, report, work.Share(2))
	orbits.AddBasins(report, work.Most())
	return report
}
