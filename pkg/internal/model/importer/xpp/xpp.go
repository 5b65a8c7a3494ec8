// Package xpp reads the .ode files of XPPAUT, with the meaning that XPPAUT 8 gives them. Where that program
// reads a line otherwise than a person would, the line is refused or gets a warning.
//
// These are refused, since the model would not be the one that the file appears to give:
//
//	beta '=1-beta, C dv/dt=…, f (u)=…     XPPAUT takes the first word for a command, and loses the equation
//	+ b*x, with no \ on the line above    it skips the line
//	a statement below a comment with a \  it joins the statement to the comment
//	dobe, or any command in d, not last   it stops reading
//	@ meth=dopri5, or any method in d     it makes the file a map; Dormand and Prince's method is 5dp
//	%x(t+1)=…                             it makes the file a map
//	@ meth = discrete, @fold=x            it skips the option
//	dy/dx=… for a variable x              it differentiates by the time
//	par a=1/3, x(0)=1/3                   it takes 1
//	a=b above b=x                         it uses the b of the step before
//
// These are read as XPPAUT reads them, with a warning:
//
//	stray text, const k=2, par v(0)=-70   skipped
//	text after a \                        skipped, as is text without = below a comment that holds one
//	par a=1 mM                            mM is a parameter of value 0
//	a x in a formula                      the name ax
//	a^b^c, a+b<c                          (a^b)^c, a+(b<c)
//	dx/dt= in a map                       the next value, as is x'= in one without meth=discrete
//	% cells [1..3]                        opens a block
package xpp

import (
	"fmt"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/model/importer/model"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

// A reader first collects the declarations, and then reads the formulas, which may use later names.
type reader struct {
	*model.Model
	physical []string // the lines of the file
	read     int      // of those
	written  int      // bytes of arrays
	done     bool

	names           map[string]*model.Symbol // in upper case
	time            *model.Symbol
	definitions     []definition
	derivatives     []derivation
	initials        []setting
	initialFormulas []setting // of x[1..3](0)=…, the only form that XPPAUT evaluates
	options         map[string][]setting
	mapLine         int // of an equation x(t+1)=…, or 0
}

// A definition is a symbol with the text of its formula.
type definition struct {
	symbol    *model.Symbol
	arguments []string
	text      string
}

// A derivation is a left side x' or dx/dt.
type derivation struct {
	left string
	by   string // the t of dx/dt, or empty
	line int
}

// Read reads a file whose lines end in \n. With an error, the model holds the warnings so far.
func Read(file, text string) (*model.Model, error) {
	r := &reader{
		Model:    &model.Model{File: file, Kind: system.Flow, AnyCase: true},
		physical: strings.Split(text, "\n"),
		names:    map[string]*model.Symbol{},
		options:  map[string][]setting{},
	}
	r.time = r.Add(model.Time, "t", 0)
	for _, step := range []func() error{r.readLines, r.chooseKind, r.checkDerivatives, r.readFormulas, r.readInitials} {
		if err := step(); err != nil {
			return r.Model, err
		}
	}
	r.refuseStale()
	r.readWindow()
	return r.Model, r.readCircles()
}

func (r *reader) declare(role model.Role, name string, number int) (*model.Symbol, error) {
	if old := r.names[strings.ToUpper(name)]; old != nil {
		cause := fmt.Sprintf("%s is already defined on line %d", expr.Excerpt(name), old.Line)
		return nil, r.Fault(number, cause, "the case of a name does not matter")
	}
	s := r.Add(role, name, number)
	r.names[strings.ToUpper(name)] = s
	return s, nil
}

func (r *reader) readFormulas() error {
	for _, d := range r.definitions {
		for _, name := range d.arguments {
			d.symbol.Arguments = append(d.symbol.Arguments, r.Add(model.Argument, name, d.symbol.Line))
		}
	}
	for _, d := range r.definitions {
		formula, err := r.parse(d.text, d.symbol.Line, d.symbol.Arguments)
		if err != nil {
			return err
		}
		d.symbol.Formula = formula
	}
	return nil
}

// readInitials gives each variable the last value that the file has for it, or 0.
func (r *reader) readInitials() error {
	for _, v := range r.With(model.Variable) {
		v.Initial = model.Integer(0)
	}
	for i, s := range append(r.initials, r.initialFormulas...) {
		v := r.names[strings.ToUpper(s.name)]
		if v == nil || v.Role != model.Variable {
			return r.Fault(s.line, expr.Excerpt(s.name)+" has an initial value but no equation", "")
		}
		v.Initial = r.number(s, "write the value as a decimal")
		if i >= len(r.initials) {
			formula, err := r.parse(s.value, s.line, nil)
			if err != nil {
				return err
			}
			v.Initial = formula
			if len(r.Uses(formula)) > 0 {
				v.Initial = r.Refuse(s.line, "an initial value that uses names is not supported",
					"write the value as a decimal")
			}
		}
	}
	return nil
}

// refuseStale refuses what XPPAUT would compute from an outdated value. It works out the derived parameters
// in the order of the file when a parameter changes, and at each step the variables, and then the fixed
// quantities in the order of the file. So each symbol has a turn, and may use only those of earlier turns.
func (r *reader) refuseStale() {
	turns := map[*model.Symbol]int{r.time: len(r.definitions) + 1} // 0 for what is always ready
	for i, d := range r.definitions {
		switch d.symbol.Role {
		case model.Parameter:
			turns[d.symbol] = i + 1
		case model.Variable:
			turns[d.symbol] = turns[r.time]
		case model.Quantity:
			turns[d.symbol] = turns[r.time] + i + 1
		}
	}
	latest := map[*model.Symbol]*model.Symbol{}
	for _, d := range r.definitions {
		s := d.symbol
		if s.Role != model.Parameter && s.Role != model.Quantity {
			continue
		}
		last := r.lastUsed(s, turns, latest)
		if turns[last] < turns[s] {
			continue
		}
		name, used := expr.Excerpt(s.Name), expr.Excerpt(last.Name)
		cause, fix := name+" uses "+used+" before it is computed, so XPPAUT takes an old value", "define "+used+" first"
		if last.Role != s.Role {
			cause, fix = "the derived parameter "+name+" uses "+used+", which is not a parameter", "remove the !"
		}
		s.Formula = r.Refuse(s.Line, cause, fix)
	}
}

// lastUsed returns the symbol of the latest turn that s uses, also through functions, or nil. It keeps its
// answers in latest.
func (r *reader) lastUsed(s *model.Symbol, turns map[*model.Symbol]int,
	latest map[*model.Symbol]*model.Symbol) *model.Symbol {
	if _, known := latest[s]; !known {
		latest[s] = nil // in case of a circle, which is refused later
		for _, used := range r.Uses(s.Formula) {
			if used.Role == model.Function {
				used = r.lastUsed(used, turns, latest)
			}
			if turns[used] > turns[latest[s]] {
				latest[s] = used
			}
		}
	}
	return latest[s]
}
