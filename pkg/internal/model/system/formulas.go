package system

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
)

// readFormulas fills in the parameters, definitions and equations of s as typed, and checks the names
// in them. It returns the equations, and an expansion to write them out with.
func (d *draft) readFormulas(s *System) ([]formula, *expansion, error) {
	scope := s.scope()
	bindings := map[string]binding{}
	if err := d.readParameters(s, scope, bindings); err != nil {
		return nil, nil, err
	}
	for i, text := range d.definitions {
		definition := &s.Definitions[i]
		f, err := text.value.formulaIn(within(scope, definition.Arguments))
		if err != nil {
			return nil, nil, err
		}
		definition.Value = f.tree
		bindings[definition.Name] = binding{formula: f, arguments: definition.Arguments}
	}
	var (
		all       []binding
		equations []formula
	)
	uses := &dependence{system: s, bindings: bindings, variables: map[string]string{}}
	for _, name := range s.names() {
		if b, ok := bindings[name]; ok {
			if _, err := uses.follow(name); err != nil {
				return nil, nil, err
			}
			all = append(all, b)
		}
	}
	for i, a := range d.axes {
		f, err := a.read(scope, s.Axes[i].Name)
		if err != nil {
			return nil, nil, err
		}
		s.Axes[i].Equation = f.tree
		equations = append(equations, f)
		all = append(all, binding{formula: f})
	}
	if err := d.checkAssignments(uses, all); err != nil {
		return nil, nil, err
	}
	for _, b := range all {
		if err := s.checkNames(b.formula, within(scope, b.arguments)); err != nil {
			return nil, nil, err
		}
	}
	// Folding must meet the ranges in the same order here as in Resolve.
	e := newExpansion(bindings, slices.SortedFunc(slices.Values(s.Ranges()), byName))
	e.hasTime = s.hasTime()
	return equations, e, nil
}

func (d *draft) readParameters(s *System, scope *expr.Scope, bindings map[string]binding) (err error) {
	for i, text := range d.parameters {
		p := &s.Parameters[i]
		var f formula
		if text.isRange {
			*p, err = checkRange(p.Name, text.lo, text.hi)
			f = formula{text.lo, p.Value}
		} else {
			f, err = text.value.formulaIn(scope)
		}
		if err != nil {
			return err
		}
		p.Value = f.tree
		if p.Value != nil {
			bindings[p.Name] = binding{formula: f, isParameter: true}
		}
	}
	return nil
}

// within returns the scope of the body of a function.
func within(scope *expr.Scope, arguments []string) *expr.Scope {
	inner := *scope
	inner.Arguments = arguments
	return &inner
}
