package system

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/morseflow/morseflow/pkg/internal/expr"
	"github.com/morseflow/morseflow/pkg/internal/grid"
)

// A draft is the unchecked text of a system. A file, a Spec and an override all become drafts, and
// check is the only way from a draft to a System.
type draft struct {
	name, kind phrase
	axes       []draftAxis      // from one to grid.MaxDim
	parameters []draftParameter // at most MaxParameters
}

type draftAxis struct {
	name, equation, lo, hi phrase
	periodic               bool
}

type draftParameter struct {
	name    phrase
	isRange bool
	value   phrase // unless isRange
	lo, hi  phrase // if isRange
}

func tooManyAxes(at phrase, count int) error {
	return at.fault(fmt.Sprintf("there are %d equations, and the limit is %d", count, grid.MaxDim), "reduce the system's dimension")
}

func tooManyParameters(at phrase) error {
	return at.fault(fmt.Sprintf("there are more than %d parameters", MaxParameters), "write some values into the equations")
}

func (d *draft) check() (*System, error) {
	if err := d.checkHead(); err != nil {
		return nil, err
	}
	s := &System{Name: d.name.text, Kind: Kind(d.kind.text)}
	if err := d.declare(s); err != nil {
		return nil, err
	}
	values, err := d.checkParameters(s)
	if err != nil {
		return nil, err
	}
	for i, a := range d.axes {
		if s.Axes[i].Lo, s.Axes[i].Hi, err = checkSide(a.lo, a.hi); err != nil {
			return nil, err
		}
	}
	for i, a := range d.axes {
		f, resolved, err := values.read(a.equation, s.names())
		if err != nil {
			return nil, err
		}
		s.Axes[i].Equation = f.tree
		if err := s.checkEquationPeriodic(i, f, resolved); err != nil {
			return nil, err
		}
	}
	slices.SortFunc(s.Parameters, func(p, q Parameter) int { return strings.Compare(p.Name, q.Name) })
	return s, nil
}

// checkHead checks the name and the kind.
func (d *draft) checkHead() error {
	isControl := func(r rune) bool { return unicode.IsControl(r) && r != '\n' && r != '\t' }
	switch kind := Kind(d.kind.text); {
	case utf8.RuneCountInString(d.name.text) > MaxTitle:
		return d.name.fault(fmt.Sprintf("the name is longer than %d characters", MaxTitle), "shorten it")
	case !utf8.ValidString(d.name.text) || strings.ContainsFunc(d.name.text, isControl):
		return d.name.fault("the name holds a character that cannot be printed", "remove it")
	case kind != Flow && kind != Map:
		return d.kind.fault(fmt.Sprintf("unknown kind %q", expr.Excerpt(d.kind.text)),
			`write "flow" for differential equations or "map" for an iteration`)
	}
	return nil
}

// declare gives s its axes and parameters, in the draft's order and as yet without formulas.
func (d *draft) declare(s *System) error {
	roles := map[string]string{}
	claim := func(p phrase, role string) (string, error) {
		name, err := p.name()
		if err == nil && roles[name] != "" {
			err = p.fault(name+" is already "+roles[name], "remove or rename one of them")
		}
		roles[name] = role
		return name, err
	}
	for _, a := range d.axes {
		name, err := claim(a.name, "a variable")
		if err != nil {
			return err
		}
		s.Axes = append(s.Axes, Axis{Name: name, Periodic: a.periodic})
	}
	for _, p := range d.parameters {
		name, err := claim(p.name, "a parameter")
		if err != nil {
			return err
		}
		s.Parameters = append(s.Parameters, Parameter{Name: name})
	}
	return nil
}

// checkParameters fills in the parameters of s, and returns their values written out.
func (d *draft) checkParameters(s *System) (*expansion, error) {
	names := s.names()
	formulas := map[string]formula{}
	for i, text := range d.parameters {
		p := &s.Parameters[i]
		if text.isRange {
			var err error
			if *p, err = checkRange(p.Name, text.lo, text.hi); err != nil {
				return nil, err
			}
			if p.Value != nil {
				formulas[p.Name] = formula{text.lo, p.Value}
			}
			continue
		}
		f, err := text.value.formula()
		if err != nil {
			return nil, err
		}
		if n := findName(f.tree, func(name string) bool { return s.axis(name) >= 0 }); n != nil {
			return nil, f.faultAt(n.Column, "a parameter cannot depend on the variable "+n.Name, "write the formula into the equations")
		}
		if err := checkNames(f, names[len(s.Axes):]); err != nil {
			return nil, err
		}
		p.Value, formulas[p.Name] = f.tree, f
	}
	values := newExpansion(formulas)
	for _, p := range s.Parameters {
		if err := values.define(p.Name); err != nil {
			return nil, err
		}
	}
	return values, nil
}
