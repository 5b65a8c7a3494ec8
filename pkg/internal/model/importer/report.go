package importer

import (
	"fmt"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/exact"
	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
	"github.com/morseflow/morseflow/pkg/internal/model/importer/model"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

// notes reports the axes that the file makes periodic, and the variables that were removed.
func (t *translation) notes(sys *system.System) (notes []string) {
	for i, v := range t.With(model.Variable) {
		side := fmt.Sprintf("%s=%s:%s", t.names[v], sys.Axes[i].Lo, sys.Axes[i].Hi)
		if v.Periodic {
			note := "the ends of " + side + " are glued, since the file wraps it round"
			if hasOtherPeriod(v, sys.Axes[i]) {
				note += ", though the file's period is " + t.text(v.Hi)
			}
			notes = append(notes, note)
		}
	}
	for _, r := range t.removals {
		name := t.names[r.variable]
		if r.total == nil {
			notes = append(notes, name+" never changes, so it is a parameter")
			continue
		}
		total := t.names[r.total]
		solved := t.text(r.variable.Formula)
		note := fmt.Sprintf("%s is conserved, so %s is removed: %[2]s = %s, ", t.text(r.sum), name, solved)
		note += fmt.Sprintf("and the results are for %s; --set %s=… changes that", describe(sys, total), total)
		if !slices.ContainsFunc(sys.Axes, isOpen) && mayBeNegative(sys, name) {
			note += ". The domain does not keep " + name + " ≥ 0: " +
				"if it is an amount, sets where it is negative are not states of the model"
		}
		notes = append(notes, note)
	}
	return notes
}

// hasOtherPeriod reports whether --domain has given a periodic variable an axis that is not proved to have the length
// of its period. The system has compared a modulus with the axis already.
func hasOtherPeriod(v *model.Symbol, a system.Axis) bool {
	if hasModulus(v) {
		return false
	}
	return !exact.NewReasoner().Equal(v.Hi, model.Apply(expr.Sub, a.Hi, a.Lo))
}

func isOpen(a system.Axis) bool { return a.Open }

func hasName(n *expr.Node) bool { return n.Name != "" }

// describe gives the value of a parameter.
func describe(sys *system.System, name string) string {
	p := sys.Parameters[slices.IndexFunc(sys.Parameters, func(p system.Parameter) bool { return p.Name == name })]
	if p.Value == nil {
		return fmt.Sprintf("%s in [%s, %s]", name, p.Lo.Brief(), p.Hi.Brief())
	}
	if value, ok := expr.Rational(sys.Resolve(p.Value)); ok {
		return name + " = " + (&expr.Node{Op: expr.Number, Value: value}).Brief()
	}
	return name + " = " + p.Value.Brief()
}

// mayBeNegative reports false if a removed variable is proved not to be negative at the corners of the
// domain, and so, being linear, anywhere in it.
func mayBeNegative(sys *system.System, name string) bool {
	value := sys.Resolve(&expr.Node{Op: expr.Name, Name: name})
	for corner := range 1 << len(sys.Axes) {
		n := expr.Substitute(value, func(name string) *expr.Node {
			i := slices.IndexFunc(sys.Axes, func(a system.Axis) bool { return a.Name == name })
			if i < 0 {
				return nil
			}
			return []*expr.Node{sys.Axes[i].Lo, sys.Axes[i].Hi}[corner>>i&1]
		})
		if q, ok := expr.Rational(n); ok && q.Sign() >= 0 {
			continue
		}
		if expr.Find(n, hasName) != nil {
			return true
		}
		if tape.Enclose(n).Lo < 0 {
			return true
		}
	}
	return false
}
