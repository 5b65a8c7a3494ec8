package importer

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
	"github.com/morseflow/morseflow/pkg/internal/model/importer/model"
	"github.com/morseflow/morseflow/pkg/internal/model/survey"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

// hints returns what the file says about the states that matter. It adds symbols, so it comes last.
func (t *translation) hints(sys *system.System) survey.Hints {
	h := survey.Hints{Amounts: t.Positive}
	for _, v := range t.With(model.Variable) {
		h.Start = append(h.Start, t.startOf(v))
		var plotted survey.Range
		if v.Lo != nil && !v.Periodic {
			plotted = survey.Range{Lo: nearest(v.Lo), Hi: nearest(v.Hi)}
		}
		h.Window = append(h.Window, plotted)
	}
	for _, r := range t.removals {
		if r.total == nil {
			continue
		}
		if total, ok := totalOf(sys, t.names[r.variable], h.Start); ok {
			h.Totals = append(h.Totals, total)
		}
	}
	return h
}

// nearest returns the value of a formula without names, or 0 if it has none.
func nearest(n *expr.Node) float64 {
	var value [1]float64
	tape.Compile(nil, n).Float()(nil, value[:])
	if !(math.Abs(value[0]) <= math.MaxFloat64) {
		return 0
	}
	return value[0]
}

// startOf returns the initial value of v, or 0 if that is unclear.
func (t *translation) startOf(v *model.Symbol) float64 {
	start := t.addParameter("start", 0)
	start.Formula = model.Initially(v.At(0))
	t.resolveStarts()
	if _, err := t.reach([]*model.Symbol{start}, true); err != nil {
		return 0
	}
	n := t.inliner(func(*model.Symbol) bool { return true }).write(start.Formula, nil, nil)
	if expr.Find(n, hasName) != nil || !tape.Enclose(n).Bounded() {
		return 0
	}
	return nearest(n)
}

// totalOf returns the bound within which a removed variable, which is linear in the others, is not negative. It
// reports false if any variable begins negative, and so is no amount, or if a parameter with a range decides it.
func totalOf(sys *system.System, removed string, start []float64) (survey.Total, bool) {
	var names []string
	for _, a := range sys.Axes {
		names = append(names, a.Name)
	}
	formula := sys.Resolve(&expr.Node{Op: expr.Name, Name: removed})
	if expr.Find(formula, func(n *expr.Node) bool { return hasName(n) && !slices.Contains(names, n.Name) }) != nil {
		return survey.Total{}, false
	}
	repeated := slices.Repeat([]*expr.Node{formula}, len(names))
	value, slopes := tape.Compile(names, repeated...).FloatJacobian(len(names))(make([]float64, len(names)))
	total, left := survey.Total{Most: value[0]}, value[0]
	for a, x := range start {
		total.Weights = append(total.Weights, -slopes.At[0][a])
		left += slopes.At[0][a] * x
	}
	return total, left >= -1e-9*math.Abs(total.Most) && slices.Min(start) >= 0
}
