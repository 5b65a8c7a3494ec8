// Package branches proves the bifurcation diagram of the equilibria of a flow, or of the fixed points of a map, as one
// or two parameters move. docs/proofs/bifurcations.md has the arguments.
//
// f is the right side. A zero is one of the residual g: f itself for a flow, and f(x) - x for a map, modulo the period
// along a periodic axis. A box of parameters has a side for each range of the field, varied or not.
//
// A NaN spreads through all the arithmetic, and every test is written to fail on one.
package branches

import (
	"slices"
	"sync"

	"github.com/morseflow/morseflow/pkg/internal/arith/batch"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
)

// A Prover proves the branches of one field, in any part of the ranges of its varied parameters. Its programs are
// compiled once, and it is safe for concurrent use.
type Prover struct {
	field          *field.Field
	dim, symbols   int
	domain, ranges interval.Box
	scales         []float64 // of the logarithmic axes, and 0 for the others
	varied, others []int     // among the ranges

	values, slopes evaluator
	derivatives    *batch.Program // nil for a forced system
	faces          sync.Map       // from pins to their *face
	search         search
}

// New returns the prover for a field, of whose ranges one or two are varied. Their names are given.
func New(f *field.Field, names []string, backend kernel.Backend) *Prover {
	p := &Prover{field: f, dim: f.Dim(), domain: f.Domain(), ranges: f.Parameters(), scales: f.Scales()}
	p.symbols = min(len(f.Inputs()), interval.MaxSymbols)
	p.search = newton
	for _, name := range names {
		p.varied = append(p.varied, slices.Index(f.Names()[p.dim:], name))
	}
	for j := range p.ranges {
		if !slices.Contains(p.varied, j) {
			p.others = append(p.others, j)
		}
	}
	if f.Drive() != nil {
		p.values = p.strobed(backend, valuesOnly)
		p.slopes = p.strobed(backend, withJacobian)
		return p
	}
	p.values = p.compiled(backend, valuesOnly)
	p.slopes = p.compiled(backend, withJacobian)
	p.derivatives = batch.New(backend, p.writeJet)
	return p
}

// A task is the work on one cell. It belongs to one goroutine.
type task struct {
	*Prover
	work *budget.Budget
}

// Prove returns the branches in a cell, which has a side within the range of each varied parameter. The result depends
// on nothing but the cell and the budget.
func (p *Prover) Prove(cell interval.Box, work *budget.Budget) *claim.Branches {
	parameters := slices.Clone(p.ranges)
	for k, j := range p.varied {
		parameters[j] = cell[k].Meet(p.ranges[j])
	}
	reserve := work.Left() / 4 // for the bifurcations and the paths
	slabs := task{p, work.AtMost(work.Left() - reserve)}.subdivide(parameters)
	rest := task{p, budget.New(max(work.Left(), reserve))}
	found := &claim.Branches{}
	if len(p.varied) == 1 {
		slabs = p.inOrder(slabs)
	}
	found.Bifurcations = rest.bifurcations(slabs)
	found.Tallies = rest.tallies(slabs)
	work.Spend(rest.work.Spent())
	for _, s := range slabs {
		if s.doubt != nil {
			found.Gaps = append(found.Gaps, p.gap(s))
		}
	}
	return found
}

// project returns the varied sides of a box of parameters.
func (p *Prover) project(parameters interval.Box) interval.Box {
	sides := make(interval.Box, len(p.varied))
	for k, j := range p.varied {
		sides[k] = parameters[j]
	}
	return sides
}
