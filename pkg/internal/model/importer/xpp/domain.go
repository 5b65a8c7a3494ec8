package xpp

import (
	"slices"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/model/importer/model"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

// readWindow gives the plotted variables the ranges of the plot. The first setting of an option counts.
func (r *reader) readWindow() {
	axes := r.options["axes"]
	if len(axes) > 0 && axes[0].value[0] == '3' { // then xlo and the like are the ends of the projection
		for _, axis := range []string{"x", "y", "z"} {
			r.suggest(r.plotted(axis), r.options[axis+"min"], r.options[axis+"max"])
		}
		return
	}
	for _, axis := range []struct{ letter, lo, hi string }{{"x", "0", "20"}, {"y", "-1", "1"}} {
		lo := slices.Concat(r.options[axis.letter+"lo"], r.options[axis.letter+"min"])
		hi := slices.Concat(r.options[axis.letter+"hi"], r.options[axis.letter+"max"])
		if len(lo)+len(hi) > 0 {
			r.suggest(r.plotted(axis.letter), append(lo, setting{value: axis.lo}), append(hi, setting{value: axis.hi}))
		}
	}
}

// plotted returns what an axis shows, or nil. Unless the file says otherwise, the plot shows the first variable
// against the time.
func (r *reader) plotted(axis string) *model.Symbol {
	if names := r.options[axis+"p"]; names != nil {
		return r.names[strings.ToUpper(names[0].value)]
	}
	if variables := r.With(model.Variable); axis != "x" && len(variables) > 0 {
		return variables[0]
	}
	return nil
}

// suggest gives a variable without a range the one that the first settings make, if they make one.
func (r *reader) suggest(v *model.Symbol, los, his []setting) {
	if v == nil || v.Role != model.Variable || v.Lo != nil || len(los) == 0 || len(his) == 0 {
		return
	}
	lo, hi := r.Number(los[0].value, los[0].line), r.Number(his[0].value, his[0].line)
	a, okLo := expr.Rational(lo)
	b, okHi := expr.Rational(hi)
	if okLo && okHi && a.Cmp(b) < 0 {
		v.Lo, v.Hi = lo, hi
	}
}

// readCircles makes periodic the variables that are folded, and those of a map that are taken mod something.
func (r *reader) readCircles() error {
	period := model.Times(model.Integer(2), &expr.Node{Op: expr.Pi})
	for i, s := range r.options["tor_per"] {
		period = r.number(s, "leave it out for 2π")
		if refusal := r.Symbol(period); refusal != nil {
			return refusal.Fault
		}
		if s.value != r.options["tor_per"][max(i-1, 0)].value {
			return r.Fault(s.line, "tor_per is given twice", "keep one")
		}
	}
	for _, v := range r.With(model.Variable) {
		if f := v.Formula; r.Kind == system.Map && f.Op == expr.Call && f.Name == "mod" {
			v.Periodic, v.Lo, v.Hi = true, model.Integer(0), f.Arguments()[1]
		}
	}
	for _, s := range r.options["fold"] {
		v := r.names[strings.ToUpper(s.value)]
		if v == nil || v.Role != model.Variable {
			return r.Fault(s.line, "fold="+expr.Excerpt(s.value)+" names no variable", "")
		}
		v.Periodic, v.Lo, v.Hi = true, model.Integer(0), period
	}
	return nil
}
