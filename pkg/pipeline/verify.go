package pipeline

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
	"github.com/morseflow/morseflow/pkg/internal/proof/conley"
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
	t.apply = func(doc *stream.Document, env Env) error { return o.apply(doc, repair, subdivide, env) }
	t.cell = func(c *stream.Cell, env Env) error { return o.apply(c.Doc, adapt.Repair, subdivideCell, env) }
	if o.Repair {
		t.command = append(t.command, "--repair")
	}
	return t.run(w, inputs, env)
}

// apply judges a document. The two functions are its repair, and the search of --adapt.
func (o VerifyOptions) apply(doc *stream.Document, repair func(verify.Checker, *morse.Decomposition) (*morse.Decomposition, *verify.Verdict),
	subdivide func(*stream.Document, enclose.Machine, Env), env Env,
) error {
	e, err := audited(doc, env)
	if err != nil {
		return err
	}
	checker := verify.Checker{Map: doc.Enclosure.Map, Encloser: e, Rigorous: doc.Rigorous}
	if o.Repair {
		doc.Morse, doc.Verdict = repair(checker, doc.Morse)
		r := doc.Verdict.Repair
		env.logf("of %s, dropped %s as empty and merged away %s", wording.Count(r.Found, "set"), wording.Number(r.Dropped), wording.Number(r.Merged))
		if doc.Adapt && doc.Rigorous {
			subdivide(doc, e.Machine, env)
		}
	} else {
		doc.Verdict = checker.Check(doc.Morse)
	}
	if !doc.Verdict.Verified {
		return fmt.Errorf("%w: %s", ErrNotProved, objections(doc))
	}
	env.logf("criterion (%s) holds for %s", doc.Verdict.Criterion, wording.Count(len(doc.Morse.Sets), "Morse set"))
	return nil
}

// audited rewinds a document to its Morse sets, audits them, and returns its encloser.
func audited(doc *stream.Document, env Env) (*enclose.Encloser, error) {
	e, err := encloserOf(doc, env)
	if err != nil {
		return nil, err
	}
	e.Progress = env.counter
	doc.Rewind()
	return e, audit(doc, e)
}

// audit refuses a decomposition that is not one of the document's box map, and reduces the edges of one that is.
func audit(doc *stream.Document, e *enclose.Encloser) error {
	checker := verify.Checker{Map: doc.Enclosure.Map, Encloser: e, Rigorous: doc.Rigorous}
	checked, err := checker.Audit(doc.Morse)
	if err == nil {
		doc.Morse = checked
		return nil
	}
	place := ""
	if fault := (*morse.Fault)(nil); errors.As(err, &fault) && fault.Box != nil {
		place = " (that box is " + wording.Place(doc.System, doc.Boxes.Shape(), grid.Rect{Lo: *fault.Box, Hi: *fault.Box}) + ")"
	}
	return fmt.Errorf("the decomposition does not fit the box map: %w%s; run scc on the stream again", err, place)
}

func repair(c verify.Checker, d *morse.Decomposition) (*morse.Decomposition, *verify.Verdict) {
	return c.Repair(d, occupancy(c))
}

// occupancy takes a set with a non-trivial index for occupied.
func occupancy(c verify.Checker) verify.Occupied {
	return func(sets []*grid.Set, ids []int) (occupied []bool) {
		for _, hint := range conley.Hints(c.Map, sets, ids, c.Encloser, c.Encloser.Threads) {
			occupied = append(occupied, hint == conley.NonTrivial)
		}
		return occupied
	}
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
		if failing++; failing > mostNamed {
			continue
		}
		line := fmt.Sprintf("set %d (%s): %s", p, wording.Place(doc.System, doc.Morse.Sets[p].Shape(), doc.Morse.Sets[p].Hull()), s.Reason)
		if c, ok := meeting[p]; ok {
			line += fmt.Sprintf("; it meets set %d at %s", c.Set, wording.Place(doc.System, doc.Boxes.Shape(), grid.Rect{Lo: c.At, Hi: c.At}))
		}
		lines = append(lines, line)
	}
	if failing > mostNamed {
		lines = append(lines, "and "+wording.Number(failing-mostNamed)+" more")
	}
	if v.Repair == nil {
		lines = append(lines, "try verify --repair, which drops empty sets and merges colliding ones")
	}
	return fmt.Sprintf("criterion (%s) fails for %s of %s\n  %s", v.Criterion, wording.Number(failing),
		wording.Count(len(v.Sets), "Morse set"), strings.Join(lines, "\n  "))
}
