package pipeline

import (
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/output/summary"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
	"github.com/morseflow/morseflow/pkg/internal/proof/conley"
	"github.com/morseflow/morseflow/pkg/internal/proof/equilibria"
	"github.com/morseflow/morseflow/pkg/internal/search/lyapunov"
)

// ConleyOptions choose the coefficients, and what is proved beyond the usual.
type ConleyOptions struct {
	Field int // a prime P for Z/P; 0 means Z for a flow and Q for a map
	// Periods, unless 0, asks for all periodic orbits of a map up to that period.
	Periods int
	// Chaos, unless 0, is the seconds of work for a bound on the entropy. By default that is a few, and none for the
	// cells of parameters. NoChaos leaves it out.
	Chaos   int
	NoChaos bool
}

// periodsFactor is how many budgets of a stage the count of periodic orbits gets, besides that of conley.
const periodsFactor = 4

// Conley reads a stream that has passed verify, and writes it with the Conley index of each Morse set,
// or the reason that it has none. Of cells of parameters it keeps only what Render needs.
func Conley(w io.Writer, inputs []Input, o ConleyOptions, env Env) error {
	if err := conley.CheckField(o.Field); err != nil {
		return fmt.Errorf("--field: %w", err)
	}
	if o.Periods < 0 || o.Periods > equilibria.LongestPeriod {
		return fmt.Errorf("--periods %d: the limits are 1 and %d", o.Periods, equilibria.LongestPeriod)
	}
	flags, err := o.chaosFlags()
	if err != nil {
		return err
	}
	t := transform{need: afterVerify, result: afterConley, command: append([]string{"conley"}, flags...), apply: o.apply}
	diagram := &brancher{}
	t.prepare = diagram.prepare
	t.cell = func(c *stream.Cell, _ Env) error { return o.condense(c, diagram) }
	t.head = func(head *stream.Document) error {
		surveyDomain(head)
		return nil
	}
	if o.Field != 0 {
		t.command = append(t.command, "--field", strconv.Itoa(o.Field))
	}
	if o.Periods != 0 {
		t.command = append(t.command, "--periods", strconv.Itoa(o.Periods))
		t.head = func(*stream.Document) error {
			return errors.New("--periods cannot count in the cells of --vary; give each parameter one value or range")
		}
	}
	return t.run(w, inputs, env)
}

func (o ConleyOptions) apply(doc *stream.Document, env Env) error {
	if o.Periods != 0 && doc.Space().Flow {
		return errors.New("--periods counts the periodic points of a map, but this system is a flow")
	}
	if o.Periods != 0 && !doc.Rigorous {
		return errors.New("--periods needs a rigorous run, but this box map is not")
	}
	doc.Findings = nil // those of an earlier conley
	tree, err := index(doc, o.Field, env)
	if err != nil {
		return err
	}
	if tree != nil {
		doc.Findings = findings(tree, doc.Claims(), stageBudget(doc, wholeRun))
		proveChaos(tree, doc.Findings, o.chaosBudget(doc, wholeRun))
	}
	if o.Periods != 0 {
		work := budget.New(periodsFactor * stageBudget(doc, wholeRun).Limit())
		equilibria.CountPeriods(tree, doc.Findings, o.Periods, lyapunov.Search{}, work)
		doc.Findings.Deduce()
	}
	simulateChaos(doc)
	surveyDomain(doc)
	if env.Log == nil {
		return nil
	}
	s, err := summary.New(doc)
	if err != nil {
		return err
	}
	env.logf("%s", wording.Clean(s.Headline()))
	return nil
}
