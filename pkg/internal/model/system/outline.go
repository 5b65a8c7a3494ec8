package system

import (
	"fmt"
	"slices"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

// An outline holds the lists of a file or a Model, which are not yet matched with each other by name.
type outline struct {
	whole       phrase // places a fault in the outline as a whole
	draft       draft  // without axes and definitions
	equations   []phrase
	periodic    []phrase
	logarithmic []scaled
	domain      []side
	variables   []string // the names of the draft's axes
}

// A side is an entry of the domain.
type side struct {
	name, lo, hi phrase
	isModulus    bool // hi may name constants of the system, and takes their values
}

// A scaled is an entry of logarithmic.
type scaled struct {
	name  phrase
	scale *phrase // nil for the default
}

func (o *outline) build(changes Overrides) (*System, error) {
	if err := o.sortEquations(); err != nil {
		return nil, err
	}
	if err := o.joinDomain(changes); err != nil {
		return nil, err
	}
	if err := o.joinLists(); err != nil {
		return nil, err
	}
	for _, assignment := range changes.assignments() {
		if err := o.draft.set(assignment); err != nil {
			return nil, err
		}
	}
	return o.draft.check()
}

// maxEquations bounds the equations that are read to count the variables of a system that has too many.
const maxEquations = 100

// sortEquations makes definitions and axes of the list of equations.
func (o *outline) sortEquations() error {
	if len(o.equations) == 0 {
		return o.whole.fault("there are no equations", equationList)
	}
	hasRange := map[string]bool{}
	for _, s := range o.domain {
		hasRange[s.name.text] = true
	}
	var others []phrase
	scope := &expr.Scope{Values: map[string]bool{}, Functions: map[string]int{}, Open: true}
	for _, equation := range o.equations {
		left, right, err := equation.sides()
		if err != nil {
			return err
		}
		d, ok := splitDefinition(left, right)
		name, _ := d.name.name()
		switch {
		case len(others) > maxEquations:
			return left.fault(fmt.Sprintf("there are more than %d equations", maxEquations),
				fmt.Sprintf("the limit is %d variables", grid.MaxDim))
		case !ok || hasRange[name]:
			others = append(others, equation)
			continue
		case len(o.draft.definitions) == MaxDefinitions:
			return tooManyDefinitions(left)
		}
		o.draft.definitions = append(o.draft.definitions, d)
		scope.Values[name], scope.Functions[name] = len(d.arguments) == 0, len(d.arguments)
	}
	if len(others) == 0 {
		others = o.equations[:1] // to be refused as no derivative
	}
	for _, p := range o.draft.parameters {
		name, _ := p.name.name()
		scope.Values[name] = true
	}
	return o.addAxes(others, scope)
}

func (o *outline) addAxes(equations []phrase, scope *expr.Scope) error {
	for _, equation := range equations {
		axes, err := splitEquation(equation, Kind(o.draft.kind.text), scope)
		if err != nil {
			return err
		}
		o.draft.axes = append(o.draft.axes, axes...)
	}
	if count := len(o.draft.axes); count > grid.MaxDim {
		return tooManyAxes(o.draft.axes[grid.MaxDim].name, count)
	}
	for _, a := range o.draft.axes {
		name, err := a.name.variable()
		if err != nil {
			return err
		}
		if slices.Contains(o.variables, name) {
			return a.name.fault(name+" has two equations", "keep one, or rename a variable")
		}
		o.variables = append(o.variables, name)
	}
	return nil
}

// joinDomain gives each axis its range.
func (o *outline) joinDomain(changes Overrides) error {
	overriding, err := changes.sides()
	if err != nil {
		return err
	}
	hasSide := make([]bool, len(o.variables))
	for k, s := range slices.Concat(o.domain, overriding) {
		i, err := axisNamed(s.name, o.variables)
		if err != nil {
			return err
		}
		if hasSide[i] && k < len(o.domain) {
			return s.name.fault(o.variables[i]+" has two ranges in the domain", "keep one")
		}
		hasSide[i] = true
		o.draft.axes[i].side = s
	}
	for i, given := range hasSide {
		if given {
			continue
		}
		a := &o.draft.axes[i]
		if !changes.AllowOpen {
			return lacksRange(a.name, o.variables[i], "")
		}
		a.isOpen, a.side = true, side{name: a.name, lo: phrase{"0", a.name.locate}, hi: phrase{"1", a.name.locate}}
	}
	return nil
}

func lacksRange(at phrase, name, why string) error {
	return at.fault(name+" has no range in the domain"+why,
		"add "+tomlKey(name)+" = [lo, hi] under [domain], or give --domain "+tomlString(name+"=LO:HI"))
}

// joinLists marks the periodic and the logarithmic axes.
func (o *outline) joinLists() error {
	for _, p := range o.periodic {
		i, err := axisNamed(p, o.variables)
		if err != nil {
			return err
		}
		if o.draft.axes[i].periodic {
			return p.fault(o.variables[i]+" is listed twice", "keep one")
		}
		if o.draft.axes[i].isOpen {
			return lacksRange(p, o.variables[i], ", and a periodic variable needs one")
		}
		o.draft.axes[i].periodic = true
	}
	for _, entry := range o.logarithmic {
		i, err := axisNamed(entry.name, o.variables)
		if err != nil {
			return err
		}
		a := &o.draft.axes[i]
		if a.logarithmic != nil {
			return entry.name.fault(o.variables[i]+" is listed twice", "keep one")
		}
		a.logarithmic, a.scale = &entry.name, entry.scale
	}
	return nil
}

// AxisNamed returns the index of the variable that text names, in any spelling that a formula allows.
func (s *System) AxisNamed(text string) (int, bool) {
	i, err := axisNamed(labelled(text, ""), s.names()[:len(s.Axes)])
	return i, err == nil
}

// nameAmong reads p as a name, where a variable may have any spelling that a formula allows.
func (p phrase) nameAmong(variables []string) (string, error) {
	scope := &expr.Scope{Values: setOf(variables)}
	if n, err := scope.Parse(p.text); err == nil && n.Op == expr.Name {
		return n.Name, nil
	}
	return p.name()
}

// axisNamed returns the index of the variable that p names.
func axisNamed(p phrase, variables []string) (int, error) {
	name, err := p.nameAmong(variables)
	if err != nil {
		return 0, err
	}
	if i := slices.Index(variables, name); i >= 0 {
		return i, nil
	}
	fix := "add one, or remove it here; the variables are " + strings.Join(variables, ", ")
	if near, ok := closestName(name, variables); ok {
		fix = "did you mean " + near + "?"
	}
	return 0, p.fault(name+" has no equation", fix)
}
