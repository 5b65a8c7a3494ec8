package pipeline

import (
	"fmt"
	"io"
	"strconv"

	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/output/summary"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
	"github.com/morseflow/morseflow/pkg/internal/proof/conley"
)

// ConleyOptions choose the coefficients.
type ConleyOptions struct {
	Field int // a prime P for Z/P; 0 means Z for a flow and Q for a map
}

// Conley reads a stream that has passed verify, and writes it with the Conley index of each Morse set,
// or the reason that it has none. Of cells of parameters it keeps only what Render needs.
func Conley(w io.Writer, inputs []Input, o ConleyOptions, env Env) error {
	if err := conley.CheckField(o.Field); err != nil {
		return fmt.Errorf("--field: %w", err)
	}
	t := transform{need: afterVerify, result: afterConley, command: []string{"conley"}, apply: o.apply}
	t.cell = o.condense
	if o.Field != 0 {
		t.command = append(t.command, "--field", strconv.Itoa(o.Field))
	}
	return t.run(w, inputs, env)
}

func (o ConleyOptions) apply(doc *stream.Document, env Env) error {
	doc.Findings = nil // those of an earlier conley
	tree, err := index(doc, o.Field, env)
	if err != nil {
		return err
	}
	if tree != nil {
		doc.Findings = findings(tree, doc.Claims(), stageBudget(doc, wholeRun))
	}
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
