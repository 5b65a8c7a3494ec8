package pipeline

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/parallel"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/proof/basin"
	"github.com/morseflow/morseflow/pkg/internal/proof/conley"
	"github.com/morseflow/morseflow/pkg/internal/proof/connections"
	"github.com/morseflow/morseflow/pkg/internal/proof/contents"
	"github.com/morseflow/morseflow/pkg/internal/proof/cycles"
	"github.com/morseflow/morseflow/pkg/internal/proof/equilibria"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
	"github.com/morseflow/morseflow/pkg/internal/search/lyapunov"
	"github.com/morseflow/morseflow/pkg/internal/search/shooting"
)

// index adds the indices of a verified document and, if it is rigorous, returns the problem of what its sets hold.
func index(doc *stream.Document, field int, env Env) (*contents.Problem, error) {
	m, err := env.machine()
	if err != nil {
		return nil, err
	}
	a := doc.Atlas
	if a == nil {
		a = &morsetree.Atlas{Levels: []morsetree.Level{firstLevel(doc)}}
	}
	problems, enclosers := make([]conley.Problem, len(a.Levels)), make([]*enclose.Encloser, len(a.Levels))
	boxes := 0
	for k := a.Base(); k < len(a.Levels); k++ {
		if enclosers[k], err = a.Levels[k].Encloser(doc.System, m); err != nil {
			return nil, err
		}
		if problems[k] = a.Problem(k, enclosers[k], field); !doc.Rigorous {
			problems[k].Rigorous, problems[k].Dynamics = false, nil
		}
		for _, set := range problems[k].Sets {
			boxes += set.Len()
		}
	}
	progress := env.counter("indexing", boxes)
	for k := range problems {
		problems[k].Progress = progress
	}
	var byLevel []*conley.Report
	if doc.Indices, byLevel = a.Indices(problems); doc.Rigorous {
		return contentsOf(doc, a, enclosers, byLevel), nil
	}
	return nil, nil
}

// contentsOf states the problem of the provers. Its levels are those from the base on.
func contentsOf(doc *stream.Document, a *morsetree.Atlas, enclosers []*enclose.Encloser, indices []*conley.Report) *contents.Problem {
	base := a.Base()
	parts, members := a.Parts()
	p := &contents.Problem{System: doc.System, Machine: enclosers[base].Machine, Verified: doc.Verdict.Verified, Edges: doc.Morse.Edges}
	for k := base; k < len(a.Levels); k++ {
		l := &a.Levels[k]
		p.Levels = append(p.Levels, contents.Level{
			Parent: l.Of.Level - base, Of: l.Of.Set, Map: l.Map, Encloser: enclosers[k],
			Morse: l.Morse, Verdict: l.Verdict, Indices: indices[k], Members: members[k],
		})
	}
	p.Levels[0].Parent = -1
	for id, part := range parts {
		v := doc.Verdict.Sets[id]
		set := contents.Set{
			Boxes: doc.Morse.Sets[id], Level: part.Level - base, Local: part.Set,
			Verified: v.Verified, Relative: v.Relative, Index: doc.Indices.Sets[id].Index,
		}
		for _, hole := range doc.Morse.Holes[id] {
			set.Holes = append(set.Holes, doc.Morse.Sets[hole])
		}
		p.Sets = append(p.Sets, set)
	}
	return p
}

// findings runs the provers. Each may use the findings of those before it, but cycles and basins need nothing
// of one another, and are proved side by side.
func findings(p *contents.Problem, report *claim.Report, work *budget.Budget) *claim.Report {
	equilibria.Prove(p, report, lyapunov.Search{}, work.Share(2))
	aside := &claim.Report{Space: report.Space, Sets: slices.Clone(report.Sets)}
	forCycles := work.Share(2)
	provers := []func(){
		func() { cycles.Prove(p, report, shooting.Search, forCycles) },
		func() { basin.Prove(p, aside, lyapunov.Search{}) },
	}
	parallel.Each(len(provers), p.Machine.Threads, func() func(int) { return func(k int) { provers[k]() } })
	for id := range report.Sets {
		report.Sets[id].Basin = aside.Sets[id].Basin
	}
	report.Deduce()
	connections.Prove(p, report)
	return report
}
