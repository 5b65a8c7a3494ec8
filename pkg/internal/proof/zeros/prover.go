// Package zeros proves what a system does near its equilibria. Krawczyk's operator shows where they are and that there
// are no others. A cone condition or a Lyapunov function shows what the orbits round them do. Multiple shooting does
// the same for the periodic orbits of a map. docs/proofs/equilibria.md has the arguments.
//
// f is the right side. A zero is one of the residual g: f itself for a flow, and f(x) - x for a map, modulo
// the period along a periodic axis. Boxes are in the system's variables, may reach beyond the domain, and
// have periodic axes unrolled. Every statement holds for each value of the parameters that have a range.
// A site is a box followed by an interval for each of those parameters that f uses.
//
// A NaN spreads through all the arithmetic, and every test is written to fail on one.
package zeros

import (
	"slices"
	"sync"

	"github.com/morseflow/morseflow/pkg/internal/arith/batch"
	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
)

// A Prover proves statements about one field. It is immutable, and safe for concurrent use.
type Prover struct {
	*programs
	search     Search
	parameters interval.Box // the values that its statements are about, with a side for each range of the field
	ranges     interval.Box // those of them that f uses
}

// programs is what a Prover shares with its restrictions to parts of the ranges.
type programs struct {
	field   *field.Field
	backend kernel.Backend
	dim     int
	inputs  []int        // of the field, for each coordinate of a site
	whole   interval.Box // the site of the domain and the ranges, rounded outward

	forced  *forcedMap         // nil if f has a formula
	algebra func() budget.Work // of one look at the formulas with exact values put in

	values, slopes, defects *program
	cones                   []*program // by the number of unstable directions
	step                    *batch.Program
}

// New returns the prover for a field. Each of its programs is compiled when it is first needed.
func New(f *field.Field, backend kernel.Backend, search Search) *Prover {
	shared := &programs{field: f, backend: backend, dim: f.Dim()}
	shared.forced = shared.newForcedMap()
	shared.algebra = sync.OnceValue(shared.measureAlgebra)
	names := f.Names()
	for i, side := range slices.Concat(f.Domain(), f.Parameters()) {
		uses := func(formula *expr.Node) bool { return expr.Uses(formula, names[i]) }
		if i < f.Dim() || shared.forced != nil || slices.ContainsFunc(f.Sides(), uses) {
			shared.inputs = append(shared.inputs, i)
			shared.whole = append(shared.whole, side)
		}
	}
	shared.values = shared.newProgram(valuesOnly, shared.writeValues)
	shared.slopes = shared.newProgram(withDerivative, shared.writeSlopes)
	shared.defects = shared.newProgram(withDerivative, shared.writeDefects)
	shared.step = batch.New(backend, shared.writeStep)
	for unstable := range f.Dim() + 1 {
		write := func(w *writer) { shared.writeCone(w, unstable) }
		shared.cones = append(shared.cones, shared.newProgram(withDerivative, write))
	}
	return &Prover{programs: shared, search: search, parameters: f.Parameters(), ranges: shared.whole[f.Dim():]}
}

// Field returns a field whose ranges hold those of the prover.
func (p *Prover) Field() *field.Field {
	if slices.Equal(p.parameters, p.field.Parameters()) {
		return p.field
	}
	return p.field.Over(p.parameters)
}

// Iterate returns the prover for a map applied k times, for k ≥ 1.
func (p *Prover) Iterate(k int) *Prover { return New(p.Field().Iterate(k), p.backend, p.search) }

// Evaluations returns the work of enclosing f or Df on n boxes, and of the test that follows.
func (p *programs) Evaluations(n int) budget.Work {
	if p.forced != nil {
		return p.handling(n) + budget.Work(n)*p.forced.plain.Cost()
	}
	return p.handling(n)
}

// handling is Evaluations without the flights of a forced system, for where those are charged step by step.
func (p *programs) handling(n int) budget.Work {
	const outside = 300 // for one box and its results, outside the program
	return budget.Work(n) * (outside + 2*p.field.StepCost())
}

// fits reports whether a box has one side for each variable, each bounded and none empty.
func (p *programs) fits(x interval.Box) bool {
	empty := func(side interval.Interval) bool { return !(side.Lo <= side.Hi) }
	return len(x) == p.dim && x.Bounded() && !slices.ContainsFunc(x, empty)
}

func (p *Prover) site(x interval.Box) interval.Box {
	if len(p.ranges) == 0 {
		return x
	}
	return slices.Concat(x, p.ranges)
}

func (p *Prover) sites(boxes []interval.Box) []interval.Box {
	sites := make([]interval.Box, len(boxes))
	for k, x := range boxes {
		sites[k] = p.site(x)
	}
	return sites
}

// Values encloses f on each box. An entry is nil unless f is proved defined and continuous there.
func (p *Prover) Values(boxes []interval.Box) []interval.Box { return p.Probe().Values(p.sites(boxes)) }
