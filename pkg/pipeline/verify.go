package pipeline

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
	"github.com/morseflow/morseflow/pkg/internal/proof/morse"
	"github.com/morseflow/morseflow/pkg/internal/proof/verify"
	"github.com/morseflow/morseflow/pkg/internal/search/adapt"
)

// ErrNotProved is wrapped by the error of a Verify that wrote its whole stream but could not prove the result.
var ErrNotProved = errors.New("not proved")

// VerifyOptions say what Verify may change.
type VerifyOptions struct {
	Repair bool // first drop the sets proved empty, and merge those that collide
}

// Verify reads a Morse decomposition and writes it with the verdict of criterion (A) or (B). One that
// does not fit the box map is an error, and nothing is written; in a cell of parameters, it fails only that cell.
func Verify(w io.Writer, inputs []Input, o VerifyOptions, env Env) error {
	t := transform{need: afterSCC, result: afterVerify, command: []string{"verify"}}
	t.apply = func(doc *stream.Document, env Env) error { return o.apply(doc, nil, env) }
	t.cell = func(c *stream.Cell, env Env) error { return o.apply(c.Doc, c, env) }
	if o.Repair {
		t.command = append(t.command, "--repair")
	}
	return t.run(w, inputs, env)
}

// apply judges a document, which is that of a cell unless this is nil.
func (o VerifyOptions) apply(doc *stream.Document, cell *stream.Cell, env Env) error {
	checker, err := audited(doc, env)
	if err != nil {
		return err
	}
	if o.Repair {
		repair(doc, checker, cell, env)
	} else {
		doc.Verdict = checker.Check(doc.Morse)
		doc.Plant()
	}
	if !doc.Verdict.Verified {
		return fmt.Errorf("%w: %s", ErrNotProved, objections(doc))
	}
	env.logf("verified %s, by criterion (%s)", wording.Count(len(doc.Morse.Sets), "Morse set"), doc.Verdict.Criterion)
	return nil
}

// repair judges a document after a repair, and adapts it if it asks for that. The two share the budget.
func repair(doc *stream.Document, checker verify.Checker, cell *stream.Cell, env Env) {
	advise, s := adapt.AdviseByIndex, wholeRun
	if cell != nil {
		advise, s = adapt.AdviseForRanges, oneCell
	}
	work, adapting := stageBudget(doc, s), doc.Adapt && doc.Rigorous
	forRepair := work
	if adapting {
		forRepair = work.Share(2)
		if cell == nil {
			advise = adapt.AdviseBeforeSearch
		}
	} else if doc.Budget == 0 { // the default grows with the grid, as the number of empty sets does
		forRepair = budget.New(checker.Ceiling())
	}
	m, e := checker.View()
	doc.Morse, doc.Verdict = checker.Repair(doc.Morse, advise(m, e, forRepair), forRepair)
	doc.Plant()
	if r := doc.Verdict.Repair; r.Dropped+r.Merged > 0 {
		env.logf("of %s, dropped %s as empty and merged away %s",
			wording.Count(r.Found, "candidate"), wording.Number(r.Dropped), wording.Number(r.Merged))
	}
	if !adapting {
		return
	}
	if cell != nil {
		subdivideCell(cell, checker.Encloser.Machine, work)
	} else {
		subdivideRun(doc, checker.Encloser.Machine, work, env)
	}
	doc.Morse, doc.Verdict = doc.Tree.Result()
}

// audited rewinds a document to its Morse sets, and returns the checker of its box map. It refuses a decomposition that
// is not one of that map, and reduces the edges of one that is.
func audited(doc *stream.Document, env Env) (verify.Checker, error) {
	e, err := encloserOf(doc, env)
	if err != nil {
		return verify.Checker{}, err
	}
	e.Progress = env.counter
	doc.Rewind()
	checker := verify.Checker{Map: doc.Enclosure.Map, Encloser: e, Rigorous: doc.Rigorous}
	checked, err := checker.Audit(doc.Morse)
	if err == nil {
		doc.Morse = checked
		return checker, nil
	}
	place := ""
	var fault *morse.Fault
	if errors.As(err, &fault) && fault.Box != nil {
		place = " (that box is " + placeOfBox(doc, *fault.Box) + ")"
	}
	const refusal = "the decomposition does not fit the box map: %w%s; run scc on the stream again"
	return checker, fmt.Errorf(refusal, err, place)
}

func placeOfBox(doc *stream.Document, c grid.Cell) string {
	return wording.Place(doc.System, doc.Boxes.Shape(), grid.Rect{Lo: c, Hi: c})
}

// objections explains a verdict that is not positive.
func objections(doc *stream.Document) string {
	const mostNamed = 5
	v := doc.Verdict
	if !doc.Rigorous {
		return "the box map is not rigorous"
	}
	meeting := map[int]verify.Collision{}
	for _, c := range slices.Backward(v.Collisions) {
		meeting[c.Tube] = c
	}
	var lines []string
	failing := 0
	for p, s := range v.Sets {
		if s.Verified {
			continue
		}
		failing++
		if failing > mostNamed {
			continue
		}
		set := doc.Morse.Sets[p]
		line := fmt.Sprintf("set %d (%s): %s", p, wording.Place(doc.System, set.Shape(), set.Hull()), s.Reason)
		if c, ok := meeting[p]; ok {
			line += fmt.Sprintf("; it meets set %d at %s", c.Set, placeOfBox(doc, c.At))
		}
		lines = append(lines, line)
	}
	if failing > mostNamed {
		lines = append(lines, "and "+wording.Number(failing-mostNamed)+" more")
	}
	if v.Repair == nil {
		lines = append(lines, "try verify --repair, which drops empty sets and merges colliding ones")
	}
	return fmt.Sprintf("%s of %s could not be verified\n  %s",
		wording.Number(failing), wording.Count(len(v.Sets), "Morse set"), strings.Join(lines, "\n  "))
}
