package system

import "cmp"

// A Model is a system that a reader of another format has translated into the texts of a system file.
type Model struct {
	File        string // for faults in the model as a whole
	Name        string
	Kind        Kind   // Flow if empty
	Equations   []Text // as under that key: "x' = …", "q = …" or "f(a, b) = …"
	Periodic    []Text
	Logarithmic []Text
	Domain      []Range
	Parameters  []Assignment
}

// A Text is a name, a formula or an equation, with the place at which any fault in it is reported.
type Text struct {
	Text string
	At   Position
}

// A Range is a side of the domain of a Model.
type Range struct {
	Name, Lo, Hi Text
	// IsModulus lets Hi name constants. It takes the values that they have after the overrides.
	IsModulus bool
}

// An Assignment gives a parameter of a Model its value.
type Assignment struct{ Name, Value Text }

func (t Text) phrase() phrase { return phrase{t.Text, func(int) Position { return t.At }} }

// Build applies the overrides to m, and makes every check that Parse makes.
func (m Model) Build(o Overrides) (*System, error) {
	whole := func(text string) phrase { return Text{text, Position{Source: m.File}}.phrase() }
	out := outline{whole: whole(""), draft: draft{name: whole(m.Name), kind: whole(string(cmp.Or(m.Kind, Flow)))}}
	for _, t := range m.Equations {
		out.equations = append(out.equations, t.phrase())
	}
	for _, t := range m.Periodic {
		out.periodic = append(out.periodic, t.phrase())
	}
	for _, t := range m.Logarithmic {
		out.logarithmic = append(out.logarithmic, scaled{name: t.phrase()})
	}
	for _, r := range m.Domain {
		out.domain = append(out.domain, side{r.Name.phrase(), r.Lo.phrase(), r.Hi.phrase(), r.IsModulus})
	}
	for i, p := range m.Parameters {
		if i == MaxParameters {
			return nil, tooManyParameters(p.Name.phrase())
		}
		parameter := draftParameter{name: p.Name.phrase(), value: p.Value.phrase()}
		out.draft.parameters = append(out.draft.parameters, parameter)
	}
	return out.build(o)
}
