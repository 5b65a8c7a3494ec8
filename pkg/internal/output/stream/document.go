// Package stream reads and writes the msgpack stream that the stages pass on. docs/reference/stream.md
// defines the format.
package stream

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/model/survey"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/proof/conley"
	"github.com/morseflow/morseflow/pkg/internal/proof/morse"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
	"github.com/morseflow/morseflow/pkg/internal/proof/verify"
)

// A Document is the content of a whole stream. The part of a stage that has not run is nil, and
// so are the parts after it.
type Document struct {
	System *system.System // with overridden parameters in place
	Boxes  *grid.Set      // the grid; after refinement, only the boxes that were kept
	// Rigorous is false once a stage has used images that are not proved.
	Rigorous bool
	// History holds the command line of each stage so far, such as ["enclose", "--step", "0.1"].
	// Joined by pipes, they repeat the run.
	History [][]string
	// Adapt asks verify --repair for the finest decomposition that the budget finds.
	Adapt bool
	// Budget is the seconds of work that each stage may spend on searches. 0, never with Adapt, is the default.
	Budget int
	// Survey is what simulation shows of the domain, or nil. It is no part of the proof.
	Survey *Survey

	Enclosure *Enclosure           // from enclose
	Morse     *morse.Decomposition // from scc
	Verdict   *verify.Verdict      // from verify
	// Tree comes from verify too. Morse and Verdict are its Result, and its First level is that of the box map.
	Tree     *morsetree.Tree
	Indices  *conley.Report // from conley
	Findings *claim.Report  // from conley, if the stream is rigorous
	// Typical has an orbit for each set, by its id, that carries a claim of chaos. It is no part of the proof.
	Typical map[int]*survey.Orbit
}

// AdaptBudget returns the budget of a run with --adapt, and 0 for any other.
func (d *Document) AdaptBudget() int {
	if d.Adapt {
		return d.Budget
	}
	return 0
}

// Plant gives a document with a verdict the tree of that one level.
func (d *Document) Plant() { d.Tree = morsetree.New(d.System, d.level(morsetree.Whole)) }

func (d *Document) level(parent morsetree.Node) morsetree.Level {
	e := d.Enclosure
	return morsetree.Level{Parent: parent, Step: e.Formula(), Map: e.Map, Morse: d.Morse, Verdict: d.Verdict}
}

// Adapted reports whether verify has run, and went beyond the first grid.
func (d *Document) Adapted() bool { return d.Tree != nil && !d.Tree.Plain() }

// Rewind drops all that came after the Morse sets of the box map.
func (d *Document) Rewind() {
	if d.Adapted() {
		d.Morse = d.Tree.First().Morse
	}
	d.Tree, d.Verdict, d.Indices, d.Findings, d.Typical = nil, nil, nil, nil, nil
}

// version returns the lowest format version whose readers take the document for what it is.
func (d *Document) version() int {
	if d.System.Forcing != nil || d.Adapted() && slices.ContainsFunc(d.Tree.Splits, crossesSeam) {
		return 3
	}
	isRelative := func(s verify.SetVerdict) bool { return s.Relative }
	relative := d.Verdict != nil && slices.ContainsFunc(d.Verdict.Sets, isRelative)
	stepped := d.Enclosure != nil && d.System.ExtendedStep(d.Enclosure.Formula())
	if relative || stepped || d.Adapted() || d.System.Extended() {
		return 2
	}
	return 1
}

func crossesSeam(s morsetree.Split) bool {
	return s.Boxes.Shape().Volume(s.Boxes.Hull()) != int64(s.Boxes.Len())
}

// An Enclosure is a box map and the time step it was made with.
type Enclosure struct {
	Step string // the constant step h as a formula, or empty
	Tau  string // the varying step τ as a formula, or empty; a map has neither
	Map  *boxmap.Map

	packed [][]byte // Map as it was read, in images records, to be written again as it is
}

// Formula returns the text of the time step, constant or varying. It is empty for a map.
func (e *Enclosure) Formula() string { return e.Step + e.Tau }

// ParseStep returns the time step as a formula, or nil if there is none.
func (e *Enclosure) ParseStep(sys *system.System) (*expr.Node, error) {
	if e.Formula() == "" {
		return nil, nil
	}
	return sys.ParseStep(e.Formula())
}
