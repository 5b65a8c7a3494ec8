package importer

import (
	"strings"
	"unicode"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/model/importer/model"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

// write returns the symbols that are used, as the texts of a system file.
func (t *translation) write(used map[*model.Symbol]bool) (system.Model, error) {
	out := system.Model{File: t.File, Name: title(t.Title), Kind: t.Kind}
	for _, r := range t.removals {
		if r.total == nil {
			continue
		}
		if value, ok := expr.Rational(r.total.Formula); ok {
			r.total.Formula = &expr.Node{Op: expr.Number, Value: value}
		}
	}
	room := newRoom()
	for _, role := range []model.Role{model.Parameter, model.Function, model.Quantity, model.Variable} {
		for _, s := range t.With(role) {
			if !used[s] {
				continue
			}
			if err := room.take(t.Model, s, s.Formula); err != nil {
				return out, err
			}
			t.writeSymbol(&out, s)
		}
	}
	return out, nil
}

func (t *translation) writeSymbol(out *system.Model, s *model.Symbol) {
	text := func(text string) system.Text {
		return system.Text{Text: text, At: system.Position{Source: t.Place(s.Line)}}
	}
	left := t.names[s]
	switch s.Role {
	case model.Parameter:
		out.Parameters = append(out.Parameters, system.Assignment{Name: text(left), Value: text(t.text(s.Formula))})
		return
	case model.Function:
		left += "(" + strings.Join(t.nameArguments(s), ", ") + ")"
	case model.Variable:
		if s.Periodic {
			lo, hi := text(t.text(s.Lo)), text(t.text(s.Hi))
			out.Domain = append(out.Domain, system.Range{Name: text(left), Lo: lo, Hi: hi, IsModulus: hasModulus(s)})
			out.Periodic = append(out.Periodic, text(left))
		}
		left += "'"
	}
	out.Equations = append(out.Equations, text(left+" = "+t.text(s.Formula)))
}

// hasModulus reports whether the upper end of a variable is a formula that only the system can work out.
func hasModulus(v *model.Symbol) bool { return expr.Find(v.Hi, hasName) != nil }

// text writes a formula with the names of the system.
func (t *translation) text(formula *expr.Node) string {
	return expr.Replace(formula, func(n *expr.Node) *expr.Node {
		if s := t.Symbol(n); s != nil {
			return &expr.Node{Op: n.Op, X: n.X, Name: t.names[s]}
		}
		return nil
	}).String()
}

// title makes a name fit to be the title of a system.
func title(name string) string {
	words := strings.FieldsFunc(name, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) })
	runes := []rune(strings.Join(words, " "))
	return string(runes[:min(len(runes), system.MaxTitle)])
}
