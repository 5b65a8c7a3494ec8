package system

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
)

// Overrides change a system before it is checked, so they may also supply what its file lacks. A fault in
// one is placed at the flag of mkgrid that gives it.
type Overrides struct {
	Domain []string // each as x=LO:HI,y=LO:HI; the last range of a variable wins
	Set    []string // each as for System.Set
	Vary   []Varied // applied after Set
	// AllowOpen makes an axis without a range Open. Otherwise it is a fault.
	AllowOpen bool
}

// A Varied is a parameter whose range is to be cut into cells. To the system it is a parameter with that range.
type Varied struct {
	Text         string // as typed, for messages
	Name, Lo, Hi string
	Cells        int
}

// ParseVaried reads NAME=LO:HI/N. The name is spelt as a system would spell it.
func ParseVaried(text string) (Varied, error) {
	name, rest, _ := strings.Cut(text, "=")
	slash := strings.LastIndexByte(rest, '/')
	lo, hi, found := strings.Cut(rest[:max(slash, 0)], ":")
	cells, err := strconv.Atoi(strings.TrimSpace(rest[slash+1:]))
	v := Varied{Text: text, Name: strings.TrimSpace(name), Lo: lo, Hi: hi, Cells: cells}
	if !found || err != nil {
		return v, v.Fault("write NAME=LO:HI/N for N cells, such as r=0.3:0.6/30")
	}
	if plain, err := expr.ParseName(v.Name); err == nil {
		v.Name = plain
	}
	return v, nil
}

// Fault reports a fault in the flag that gives v.
func (v Varied) Fault(cause string) error { return v.assignment().fault(cause, "") }

func (v Varied) assignment() phrase {
	flag := Position{Source: "--vary " + expr.Excerpt(v.Text)}
	return Text{v.Name + "=[" + v.Lo + "," + v.Hi + "]", flag}.phrase()
}

// assignments returns Set and Vary in the form that draft.set takes.
func (o Overrides) assignments() []phrase {
	var all []phrase
	for _, text := range o.Set {
		all = append(all, labelled(text, "--set "+expr.Excerpt(text)))
	}
	for _, v := range o.Vary {
		all = append(all, v.assignment())
	}
	return all
}

// Variables returns the names, as typed and in order, that o gives a range.
func (o Overrides) Variables() ([]string, error) {
	sides, err := o.sides()
	var names []string
	for _, s := range sides {
		if !slices.Contains(names, s.name.text) {
			names = append(names, s.name.text)
		}
	}
	return names, err
}

func (o Overrides) sides() ([]side, error) {
	var sides []side
	for _, text := range o.Domain {
		first := len(sides)
		for _, item := range labelled(text, "--domain").split(',') {
			halves := item.split('=')
			ends := halves[len(halves)-1].split(':')
			if len(halves) != 2 || len(ends) != 2 {
				return nil, item.fault(fmt.Sprintf("%q is not a range", expr.Excerpt(item.text)),
					"write NAME=LOW:HIGH, as in x=-1:1,y=0:2.5")
			}
			name := halves[0].trimmed()
			if slices.ContainsFunc(sides[first:], func(s side) bool { return s.name.text == name.text }) {
				return nil, name.fault(expr.Excerpt(name.text)+" has two ranges", "keep one")
			}
			sides = append(sides, side{name: name, lo: ends[0].unquoted(), hi: ends[1].unquoted()})
		}
	}
	return sides, nil
}

// Set returns s with one parameter or constant quantity replaced, checked afresh. The assignment is
// NAME=VALUE, where VALUE is a constant formula, which may name other parameters, or a range [lo, hi].
// The column of a fault in it counts from the start of the assignment.
func (s *System) Set(assignment string) (*System, error) {
	d := s.Spec().draft()
	if d.periodFound {
		d.period = nil
	}
	if err := d.set(labelled(assignment, "")); err != nil {
		return nil, err
	}
	return d.check()
}

// set applies an assignment. A quantity that it names becomes a parameter, and a name that the draft
// does not have is added; check refuses the first unless it was constant, and the second unless it is used.
func (d *draft) set(p phrase) error {
	equals := strings.IndexByte(p.text, '=')
	if equals < 0 {
		return p.fault(fmt.Sprintf("%q has no =", expr.Excerpt(p.text)), "write NAME=VALUE or NAME=[lo, hi]")
	}
	left := p.slice(0, equals)
	name, err := left.trimmed().variable()
	if err != nil {
		return err
	}
	matches := func(p phrase) bool {
		other, err := p.variable()
		return err == nil && other == name
	}
	parameter := assigned(left, p.slice(equals+1, len(p.text)).trimmed())
	if i := slices.IndexFunc(d.parameters, func(q draftParameter) bool { return matches(q.name) }); i >= 0 {
		parameter.isAdded, parameter.replaces = d.parameters[i].isAdded, d.parameters[i].replaces
		d.parameters[i] = parameter
		return nil
	}
	if slices.ContainsFunc(d.axes, func(a draftAxis) bool { return matches(a.name) }) {
		return left.fault(name+" is a variable, not a parameter", d.parameterFix(name))
	}
	i := slices.IndexFunc(d.definitions, func(q draftDefinition) bool { return matches(q.name) })
	switch {
	case i < 0:
		parameter.isAdded = true
	case len(d.definitions[i].arguments) > 0:
		return left.fault(name+" is a function, not a parameter", d.parameterFix(name))
	default:
		parameter.replaces = new(d.definitions[i].value)
		d.definitions = slices.Delete(d.definitions, i, i+1)
	}
	if len(d.parameters) == MaxParameters {
		return tooManyParameters(left)
	}
	d.parameters = append(d.parameters, parameter)
	return nil
}

// parameterFix advises on an assignment to a name that is no parameter.
func (d *draft) parameterFix(name string) string {
	var known []string
	for _, p := range d.parameters {
		if !p.isAdded && p.name.text != name {
			known = append(known, p.name.text)
		}
	}
	if near, ok := closestName(name, known); ok {
		return "did you mean " + near + "?"
	}
	if len(known) == 0 {
		return "the system has none"
	}
	return "the parameters are " + expr.Excerpt(strings.Join(known, ", "))
}

// checkAssignments makes the checks that set leaves. The formulas are all those of the system but its period.
func (d *draft) checkAssignments(uses *dependence, formulas []binding) error {
	if d.period != nil {
		period, err := d.period.formulaIn(uses.system.scope())
		if err != nil {
			return err
		}
		formulas = append(slices.Clip(formulas), binding{formula: period})
	}
	for i, p := range d.parameters {
		name := uses.system.Parameters[i].Name
		isUse := func(b binding) bool { return !slices.Contains(b.arguments, name) && expr.Uses(b.tree, name) }
		if p.isAdded && !slices.ContainsFunc(formulas, isUse) {
			return p.name.fault("unknown parameter "+name, d.parameterFix(name))
		}
		if p.replaces == nil {
			continue
		}
		f, err := p.replaces.formulaIn(uses.system.scope())
		if err != nil {
			return err
		}
		variable, err := uses.followFormula(binding{formula: f})
		if err != nil {
			return err
		}
		if variable != "" {
			return p.name.fault(name+" depends on the variable "+variable+", so it is not a parameter",
				d.parameterFix(name))
		}
	}
	return nil
}

// assigned reads the right side of an assignment. Square brackets around a comma make a range.
func assigned(name, right phrase) draftParameter {
	if strings.HasPrefix(right.text, "[") && strings.HasSuffix(right.text, "]") {
		inside := right.slice(1, len(right.text)-1)
		if ends := inside.split(','); len(ends) > 1 {
			return draftParameter{name: name, isRange: true,
				lo: ends[0].unquoted(), hi: inside.slice(len(ends[0].text)+1, len(inside.text)).unquoted()}
		}
	}
	return draftParameter{name: name, value: right.unquoted()}
}

// unquoted removes the quotes that a formula needs in the file, and may keep when it is copied.
func (p phrase) unquoted() phrase {
	p = p.trimmed()
	if len(p.text) >= 2 && p.text[0] == '"' && p.text[len(p.text)-1] == '"' {
		return p.slice(1, len(p.text)-1)
	}
	return p
}
