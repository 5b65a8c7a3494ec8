package system

import (
	"fmt"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

// A Spec is a system as plain text, the form in which a stream carries it. Systems that differ only
// in spelling, layout or the order of parameters have equal Specs.
type Spec struct {
	Name        string           `msgpack:"name"`
	Kind        string           `msgpack:"kind"`
	Axes        []AxisSpec       `msgpack:"axes"`
	Parameters  []ParameterSpec  `msgpack:"parameters"`
	Definitions []DefinitionSpec `msgpack:"definitions,omitempty"`
	// A forced system has a Period, and its Kind is that of its equations.
	Period      string `msgpack:"period,omitempty"`
	PeriodFound bool   `msgpack:"period_found,omitempty"`
}

// An AxisSpec is an Axis as text.
type AxisSpec struct {
	Name     string `msgpack:"name"`
	Equation string `msgpack:"equation"` // the right side
	Lo       string `msgpack:"lo"`
	Hi       string `msgpack:"hi"`
	Periodic bool   `msgpack:"periodic"`
	Scale    string `msgpack:"scale,omitempty"` // empty on a uniform axis
}

// A DefinitionSpec is a Definition as text.
type DefinitionSpec struct {
	Name      string   `msgpack:"name"`
	Arguments []string `msgpack:"arguments,omitempty"`
	Value     string   `msgpack:"value"`
}

// A ParameterSpec is a Parameter as text. It has either a Value, or Lo and Hi.
type ParameterSpec struct {
	Name  string `msgpack:"name"`
	Value string `msgpack:"value,omitempty"`
	Lo    string `msgpack:"lo,omitempty"`
	Hi    string `msgpack:"hi,omitempty"`
}

// Spec returns s in canonical text, from which FromSpec makes the same system. Its Axes and
// Parameters are not nil.
func (s *System) Spec() Spec {
	spec := Spec{
		Name: s.Name, Kind: string(s.EquationKind()),
		Axes: make([]AxisSpec, len(s.Axes)), Parameters: make([]ParameterSpec, len(s.Parameters)),
	}
	if s.Forcing != nil {
		spec.Period, spec.PeriodFound = s.Forcing.Period.String(), s.Forcing.Found
	}
	for i, a := range s.Axes {
		spec.Axes[i] = AxisSpec{a.Name, a.Equation.String(), a.Lo.String(), a.Hi.String(), a.Periodic, ""}
		if a.Scale != nil {
			spec.Axes[i].Scale = a.Scale.String()
		}
	}
	for _, d := range s.Definitions {
		spec.Definitions = append(spec.Definitions, DefinitionSpec{d.Name, slices.Clone(d.Arguments), d.Value.String()})
	}
	for i, p := range s.Parameters {
		if p.Value != nil {
			spec.Parameters[i] = ParameterSpec{Name: p.Name, Value: p.Value.String()}
		} else {
			spec.Parameters[i] = ParameterSpec{Name: p.Name, Lo: p.Lo.String(), Hi: p.Hi.String()}
		}
	}
	return spec
}

// FromSpec makes a system from text that need not be trusted, with every check that Parse makes.
func FromSpec(spec Spec) (*System, error) {
	whole := labelled("", "")
	switch {
	case len(spec.Axes) == 0:
		return nil, whole.fault("the system has no equations", "")
	case len(spec.Axes) > grid.MaxDim:
		return nil, tooManyAxes(whole, len(spec.Axes))
	case len(spec.Parameters) > MaxParameters:
		return nil, tooManyParameters(whole)
	case len(spec.Definitions) > MaxDefinitions:
		return nil, tooManyDefinitions(whole)
	}
	for _, p := range spec.Parameters {
		if p.Value != "" && (p.Lo != "" || p.Hi != "") {
			cause := fmt.Sprintf("the parameter %q has both a value and a range", expr.Excerpt(p.Name))
			return nil, whole.fault(cause, "")
		}
	}
	return spec.draft().check()
}

// draft labels each text of spec. A label is shown only after the name in it has been checked.
func (spec Spec) draft() *draft {
	d := &draft{name: labelled(spec.Name, ""), kind: labelled(spec.Kind, "")}
	if spec.Period != "" {
		d.period, d.periodFound = new(labelled(spec.Period, "the period")), spec.PeriodFound
	}
	for _, a := range spec.Axes {
		d.axes = append(d.axes, draftAxis{
			name:     labelled(a.Name, "the name of a variable"),
			equation: labelled(a.Equation, "the equation for "+a.Name),
			side: side{
				lo: labelled(a.Lo, "the lower end of "+a.Name),
				hi: labelled(a.Hi, "the upper end of "+a.Name),
			},
			periodic: a.Periodic,
		})
		if last := &d.axes[len(d.axes)-1]; a.Scale != "" {
			last.scale = new(labelled(a.Scale, "the scale of "+a.Name))
			last.logarithmic = last.scale
		}
	}
	for _, q := range spec.Definitions {
		text := draftDefinition{
			name:  labelled(q.Name, "the name of a definition"),
			value: labelled(q.Value, "the definition of "+q.Name),
		}
		for _, argument := range q.Arguments {
			text.arguments = append(text.arguments, labelled(argument, "an argument of "+q.Name))
		}
		d.definitions = append(d.definitions, text)
	}
	for _, p := range spec.Parameters {
		d.parameters = append(d.parameters, draftParameter{
			name:    labelled(p.Name, "the name of a parameter"),
			isRange: p.Lo != "" || p.Hi != "",
			value:   labelled(p.Value, "the parameter "+p.Name),
			lo:      labelled(p.Lo, "the lower end of "+p.Name),
			hi:      labelled(p.Hi, "the upper end of "+p.Name),
		})
	}
	return d
}

// Extended reports whether a reader of format version 1 would misread the Spec of s, or refuse it.
func (s *System) Extended() bool {
	for _, a := range s.Axes {
		if _, order := expr.Derivative(a.Name); order > 0 || a.Scale != nil || isExtended(a.Equation, a.Lo, a.Hi) {
			return true
		}
	}
	extended := func(p Parameter) bool { return isExtended(p.Value, p.Lo, p.Hi) }
	return len(s.Definitions) > 0 || slices.ContainsFunc(s.Parameters, extended)
}

// isExtended reports whether one of the formulas, which may be nil, has an operation that version 1 lacks.
func isExtended(formulas ...*expr.Node) bool {
	return slices.ContainsFunc(formulas, func(n *expr.Node) bool {
		return expr.Find(n, func(m *expr.Node) bool { return m.Op > expr.Abs }) != nil
	})
}
