// Package model holds a model from a foreign file, before it is cut down to a system.
//
// Its formulas are trees of package expr, with two differences. A name is the key of a Symbol, so that
// the file's own rules of case and scope are settled once, by its reader. And the Column of a node is the
// line of the file that it comes from.
package model

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

// A Model is what a reader makes of a file.
type Model struct {
	File     string
	Title    string
	Kind     system.Kind
	AnyCase  bool // the case of a name does not matter
	Positive bool // its variables are amounts, as a rule
	Symbols  []*Symbol

	warnings map[int]string // by line
}

// A Role says what a symbol stands for, and what its Formula means.
type Role uint8

// The roles.
const (
	Variable  Role = iota // the right side of its equation
	Parameter             // its value, in other parameters and in calls of Initially
	Quantity              // its value at all times
	Function              // its body
	Argument              // of a function; it has no formula
	Time                  // it has no formula
	Refusal               // something that cannot be read, which matters only if an equation depends on it
)

// A Symbol is something that formulas refer to.
type Symbol struct {
	Name    string // as the file spells it; several symbols may have the same
	Alias   string // another name by which flags may call it; may be empty
	Role    Role
	Line    int
	Formula *expr.Node

	Arguments []*Symbol // of a Function
	Fault     error     // of a Refusal

	// The rest is for a Variable.
	Initial  *expr.Node // its value at time 0, in any symbols, which stand for theirs
	Weight   *expr.Node // the constant that makes it an amount, such as a volume; nil for 1
	Lo, Hi   *expr.Node // its range in the plot, or its period; or nil
	Periodic bool

	key string
}

const keyPrefix = "#"

// Add gives the model a symbol.
func (m *Model) Add(role Role, name string, line int) *Symbol {
	s := &Symbol{Name: name, Role: role, Line: line, key: keyPrefix + strconv.Itoa(len(m.Symbols))}
	m.Symbols = append(m.Symbols, s)
	return s
}

// Symbol returns the symbol that a name or a call refers to. For any other node it returns nil.
func (m *Model) Symbol(n *expr.Node) *Symbol {
	if number, ok := strings.CutPrefix(n.Name, keyPrefix); ok {
		if i, err := strconv.Atoi(number); err == nil {
			return m.Symbols[i]
		}
	}
	return nil
}

// With returns the symbols that have a role, in order.
func (m *Model) With(role Role) (symbols []*Symbol) {
	for _, s := range m.Symbols {
		if s.Role == role {
			symbols = append(symbols, s)
		}
	}
	return symbols
}

// Uses returns the symbols that a formula refers to directly, perhaps with repeats.
func (m *Model) Uses(formula *expr.Node) (symbols []*Symbol) {
	expr.Find(formula, func(n *expr.Node) bool {
		if s := m.Symbol(n); s != nil {
			symbols = append(symbols, s)
		}
		return false
	})
	return symbols
}

// IsState reports whether s is a variable or the time.
func (s *Symbol) IsState() bool { return s.Role == Variable || s.Role == Time }

// Dependence returns a test of whether a symbol is a source, or a quantity or a function that uses one, however
// indirectly. A circle counts as a source. The test remembers its answers, so it does not see later changes.
func (m *Model) Dependence(isSource func(*Symbol) bool) func(*Symbol) bool {
	answers := map[*Symbol]bool{}
	var depends func(s *Symbol) bool
	depends = func(s *Symbol) bool {
		if _, known := answers[s]; !known {
			answers[s] = true
			isDefined := s.Role == Quantity || s.Role == Function
			answers[s] = isSource(s) || isDefined && slices.ContainsFunc(m.Uses(s.Formula), depends)
		}
		return answers[s]
	}
	return depends
}

// At returns a use of s on a line, with arguments if s is a function.
func (s *Symbol) At(line int, arguments ...*expr.Node) *expr.Node {
	if len(arguments) > 0 {
		return expr.NewCall(s.key, line, arguments...)
	}
	return &expr.Node{Op: expr.Name, Name: s.key, Column: line}
}

// Place names a line of the file, or the file as a whole for line 0.
func (m *Model) Place(line int) string {
	if line == 0 {
		return m.File
	}
	return fmt.Sprintf("%s:%d", m.File, line)
}

// Fault reports a fault on a line. The fix may be empty.
func (m *Model) Fault(line int, cause, fix string) error {
	return &system.Error{Position: system.Position{Source: m.Place(line)}, Cause: cause, Fix: fix}
}

// Warn notes that a person may read a line in another way than the model has it. A line keeps its first warning.
func (m *Model) Warn(line int, cause, fix string) {
	if m.warnings == nil {
		m.warnings = map[int]string{}
	}
	if m.warnings[line] == "" {
		m.warnings[line] = m.Fault(line, cause, fix).Error()
	}
}

// Warnings returns the warnings in the order of their lines.
func (m *Model) Warnings() (warnings []string) {
	for _, line := range slices.Sorted(maps.Keys(m.warnings)) {
		warnings = append(warnings, m.warnings[line])
	}
	return warnings
}

// Refuse returns a formula that is a fault if an equation depends on it.
func (m *Model) Refuse(line int, cause, fix string) *expr.Node {
	s := m.Add(Refusal, "", line)
	s.Fault = m.Fault(line, cause, fix)
	return s.At(line)
}
