package system

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

// A draft is the unchecked text of a system. A file, a Spec and an override all become drafts, and
// check is the only way from a draft to a System.
type draft struct {
	name, kind  phrase
	period      *phrase           // of the forcing, or nil
	periodFound bool              // it was not given by the user
	axes        []draftAxis       // from one to grid.MaxDim
	parameters  []draftParameter  // at most MaxParameters
	definitions []draftDefinition // at most MaxDefinitions
}

type draftAxis struct {
	name, equation phrase
	side           side
	isOpen         bool
	isUnsolved     bool // whether equation holds the left side too
	periodic       bool
	logarithmic    *phrase // where the axis is said to be so, or nil
	scale          *phrase // nil for the default
}

type draftParameter struct {
	name     phrase
	isRange  bool
	value    phrase  // unless isRange
	lo, hi   phrase  // if isRange
	isAdded  bool    // whether only an assignment gives it
	replaces *phrase // the formula of the quantity that an assignment has made it from, or nil
}

func tooManyAxes(at phrase, count int) error {
	return at.fault(fmt.Sprintf("there are %d variables, and the limit is %d", count, grid.MaxDim),
		"reduce the system's dimension")
}

func tooManyParameters(at phrase) error {
	return at.fault(fmt.Sprintf("there are more than %d parameters", MaxParameters),
		"write some values into the equations")
}

func (d *draft) check() (*System, error) {
	if err := d.checkHead(); err != nil {
		return nil, err
	}
	s := &System{Name: d.name.text, Kind: Kind(d.kind.text)}
	if err := d.declare(s); err != nil {
		return nil, err
	}
	equations, e, err := d.readFormulas(s)
	if err != nil {
		return nil, err
	}
	for _, p := range s.Parameters {
		if p.Value == nil {
			continue
		}
		f := e.bindings[p.Name].formula
		value, err := e.expand(f, nil)
		if err != nil {
			return nil, err
		}
		if s.hasTime() && usesTime(value) {
			return nil, f.fault("a parameter cannot depend on the time t", "make it a named quantity in equations")
		}
	}
	if err := d.checkDerivatives(s); err != nil {
		return nil, err
	}
	if err := d.checkDomain(s, e); err != nil {
		return nil, err
	}
	written := make([]*expr.Node, len(equations))
	for i, f := range equations {
		written[i], err = s.expandPeriodic(e, "the equation for "+s.Axes[i].Name, f, s.circle(i))
		if err != nil {
			return nil, err
		}
	}
	if err := d.checkForcing(s, e, written); err != nil {
		return nil, err
	}
	slices.SortFunc(s.Parameters, byName)
	return s, nil
}

func byName(p, q Parameter) int { return strings.Compare(p.Name, q.Name) }

func (d *draft) checkDomain(s *System, e *expansion) error {
	for i, text := range d.axes {
		hi, err := text.side.upperEnd(s, e)
		if err != nil {
			return err
		}
		a := &s.Axes[i]
		a.Lo, a.Hi, err = checkSide(text.side.lo, hi)
		if err == nil && text.logarithmic != nil {
			a.Scale, err = text.checkScale(*a)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// upperEnd returns the upper end, with the values of the constants that a modulus names. If they are set anew
// later, checkWraps finds that the modulus is not the length of the axis.
func (d side) upperEnd(s *System, e *expansion) (phrase, error) {
	if !d.isModulus {
		return d.hi, nil
	}
	f, err := d.hi.formulaIn(s.scope())
	if err != nil {
		return phrase{}, err
	}
	value, err := e.expand(f, nil)
	if err != nil {
		return phrase{}, err
	}
	if n := findName(value, func(string) bool { return true }); n != nil {
		return phrase{}, f.fault("the modulus of "+d.name.text+" depends on "+n.Name+", which has no single value",
			"it is the length of the axis, so make it a constant")
	}
	if exact := e.rationals.Of(value); exact != nil {
		value = &expr.Node{Op: expr.Number, Value: exact}
	}
	text := value.Brief()
	if strings.HasSuffix(text, "…") {
		return phrase{}, f.fault("the modulus of "+d.name.text+" is too long to write out",
			"give the range with --domain")
	}
	return phrase{text, d.hi.locate}, nil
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

// declare gives s its axes, parameters and definitions, in the draft's order and as yet without formulas.
func (d *draft) declare(s *System) error {
	roles := map[string]string{}
	claim := func(p phrase, role string) (string, error) {
		name, err := p.name()
		if role == "a variable" {
			name, err = p.variable()
		}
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
		s.Axes = append(s.Axes, Axis{Name: name, Periodic: a.periodic, Open: a.isOpen})
	}
	for _, p := range d.parameters {
		name, err := claim(p.name, "a parameter")
		if err != nil {
			return err
		}
		s.Parameters = append(s.Parameters, Parameter{Name: name})
	}
	for _, text := range d.definitions {
		name, err := claim(text.name, "defined")
		if err != nil {
			return err
		}
		definition, err := text.declare(name)
		if err != nil {
			return err
		}
		s.Definitions = append(s.Definitions, definition)
	}
	return nil
}
