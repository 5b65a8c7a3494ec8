// Package importer makes a system of an XPPAUT or SBML file. docs/reference/importing.md describes how.
//
// A reader turns the file into a model. This package checks what the equations depend on, removes a
// variable for each conserved sum, and hands the rest to package system as the texts of a system file.
package importer

import (
	"regexp"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/model/importer/model"
	"github.com/morseflow/morseflow/pkg/internal/model/importer/sbml"
	"github.com/morseflow/morseflow/pkg/internal/model/importer/xpp"
	"github.com/morseflow/morseflow/pkg/internal/model/survey"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

// The lines that give a format away. Every system file has the key equations.
var (
	tomlLine = regexp.MustCompile(`(?m)^\s*(["']?equations["']?\s*=\s*["'\[]|\[\s*(equations|domain|parameters)\s*\])`)
	xppLine  = regexp.MustCompile(`(?im)^\s*(` + xppEquation + `|(p|par\w*|init|aux)\pZ+\w|@|done\s*$)`)
)

const xppEquation = `\pL[\pL\d_]*(\[[^\]]*\])?( *[` + expr.Primes + `]|/d\w+|\(\s*t\s*(\+\s*1\s*)?\))[\s\pZ]*=`

// A Result is what Read makes of a file.
type Result struct {
	System   *system.System
	Varied   []system.Varied // those of the overrides, with the names of the system
	Hints    survey.Hints
	Notes    []string // what was decided for the user
	Warnings []string // the lines that a person may read in another way
}

// Read reads a system file, an XPPAUT file or an SBML file, which it tells apart by content. The file name is for
// messages, and for XPPAUT's endings of maps. An axis that has no range is Open. With an error, the result
// holds only warnings.
func Read(filename string, data []byte, o system.Overrides) (Result, error) {
	text, err := system.Decode(filename, data)
	if err != nil {
		return Result{}, err
	}
	text = strings.TrimRight(text, " \t\n")
	var m *model.Model
	switch {
	case strings.HasPrefix(strings.TrimSpace(text), "<"):
		m, err = sbml.Read(filename, text)
	case !tomlLine.MatchString(text) && xppLine.MatchString(text):
		m, err = xpp.Read(filename, text)
	default:
		o.AllowOpen = true
		sys, err := system.ParseWith(filename, data, o)
		return Result{System: sys, Varied: o.Vary}, err
	}
	var result Result
	if err == nil {
		result, err = translate(m, o)
	}
	result.Warnings = m.Warnings()
	return result, err
}

// A translation is a model on its way to becoming a system.
type translation struct {
	*model.Model
	names    map[*model.Symbol]string // in the system
	taken    map[string]bool
	named    map[*model.Symbol]bool // the variables that --domain gives a range
	starts   map[*model.Symbol]*expr.Node
	removals []removal
}

func translate(m *model.Model, o system.Overrides) (Result, error) {
	if err := checkSize(m); err != nil {
		return Result{}, err
	}
	t := &translation{
		Model:  m,
		names:  map[*model.Symbol]string{},
		taken:  map[string]bool{},
		named:  map[*model.Symbol]bool{},
		starts: map[*model.Symbol]*expr.Node{},
	}
	t.nameAll()
	return t.run(o)
}

func (t *translation) run(typed system.Overrides) (Result, error) {
	if len(t.With(model.Variable)) == 0 {
		return Result{}, t.Fault(0, "the model has no variables, since nothing in it has an equation", "")
	}
	if _, err := t.reach(t.With(model.Variable), false); err != nil {
		return Result{}, err
	}
	domain, err := t.readDomain(typed)
	if err != nil {
		return Result{}, err
	}
	t.removeConserved()
	if err := t.checkCount(); err != nil {
		return Result{}, err
	}
	t.resolveStarts()
	o, assigned := t.readAssignments(typed)
	o.Domain, o.AllowOpen = domain, true
	sys, err := t.build(o, assigned)
	if err != nil {
		return Result{}, err
	}
	notes := t.notes(sys)
	return Result{System: sys, Varied: o.Vary, Hints: t.hints(sys), Notes: notes}, nil
}

// build makes the system of the roots, the symbols that the overrides assign, and all that those depend on.
func (t *translation) build(o system.Overrides, assigned []*model.Symbol) (*system.System, error) {
	used, err := t.reach(append(t.roots(), assigned...), true)
	if err != nil {
		return nil, err
	}
	texts, err := t.write(used)
	if err != nil {
		return nil, err
	}
	return texts.Build(o)
}
