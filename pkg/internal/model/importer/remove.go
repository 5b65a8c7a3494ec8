package importer

// A conserved sum holds for all values of the parameters, or it is not used: they may be set anew at any
// later stage. So the search sees whatever can be set as a name, never as its value. That is every parameter,
// and every quantity that depends on no variable once the variables that never change have become parameters.
//
// Which variables those are is itself a result of the search, so it runs twice. The first run opens every
// quantity that depends on a variable, and only proposes the variables that never change. The second leaves
// closed the quantities that depend on no other variable, and only a proposed variable becomes a parameter.
// So each quantity that it opens still depends on a variable in the end, and cannot be set.

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/model/conserve"
	"github.com/morseflow/morseflow/pkg/internal/model/importer/model"
)

// A removal is a variable that has become a quantity, or a parameter if it never changes.
type removal struct {
	variable *model.Symbol
	sum      *expr.Node
	total    *model.Symbol // nil if the variable never changes
	members  []*model.Symbol
}

// removeConserved fixes each conserved sum at its initial value. It keeps the variables that --domain
// names, and prefers those that the file gives a range, and then the earlier ones.
func (t *translation) removeConserved() {
	variables := slices.DeleteFunc(t.With(model.Variable), func(v *model.Symbol) bool { return v.Periodic })
	if len(variables) > maxReducible {
		return
	}
	slices.SortStableFunc(variables, func(u, v *model.Symbol) int { return cmp.Compare(t.rank(u), t.rank(v)) })
	sums := t.findSums(variables, nil)
	constant := map[*model.Symbol]bool{}
	for _, sum := range sums {
		if len(sum.Members()) == 1 {
			constant[variables[sum.Removed]] = true
		}
	}
	if len(constant) > 0 {
		sums = t.findSums(variables, constant)
	}
	for _, sum := range sums {
		if len(sum.Members()) > 1 || constant[variables[sum.Removed]] {
			t.removals = append(t.removals, t.remove(sum, variables))
		}
	}
}

// rank is lower for a variable that should rather stay.
func (t *translation) rank(v *model.Symbol) int {
	switch {
	case t.named[v]:
		return 0
	case v.Lo != nil:
		return 1
	}
	return 2
}

// findSums returns the conserved sums that remove no variable of --domain. It takes a quantity for a name if it
// depends on no variables but the given constant ones.
func (t *translation) findSums(variables []*model.Symbol, constant map[*model.Symbol]bool) []conserve.Sum {
	varies := t.Dependence(func(s *model.Symbol) bool { return s.IsState() && !constant[s] })
	in := t.inliner(varies)
	changes := make([]*expr.Node, len(variables))
	for i, v := range variables {
		right := in.write(v.Formula, nil, nil)
		changes[i] = model.Times(v.Weight, conserve.Change(t.Kind, v.At(v.Line), right))
	}
	return slices.DeleteFunc(conserve.Find(changes), func(s conserve.Sum) bool { return t.named[variables[s.Removed]] })
}

func (t *translation) remove(sum conserve.Sum, variables []*model.Symbol) removal {
	v := variables[sum.Removed]
	r := removal{variable: v}
	for _, i := range sum.Members() {
		r.members = append(r.members, variables[i])
	}
	if len(r.members) == 1 {
		v.Role, v.Formula = model.Parameter, model.Initially(v.Initial)
		return r
	}
	// Within one compartment, concentrations add up as amounts do.
	weight := func(u *model.Symbol) string { return cmp.Or(u.Weight, model.Integer(1)).String() }
	weighted := slices.ContainsFunc(r.members, func(u *model.Symbol) bool { return weight(u) != weight(v) })
	terms := make([]*expr.Node, len(variables))
	for _, i := range sum.Members() {
		terms[i] = variables[i].At(v.Line)
		if weighted {
			terms[i] = model.Times(variables[i].Weight, terms[i])
		}
	}
	r.sum = sum.Formula(terms)
	r.total = t.addParameter("total_"+t.names[v], v.Line)
	r.total.Formula = model.Initially(r.sum)
	v.Role, v.Formula = model.Quantity, sum.Solve(terms, r.total.At(v.Line))
	if weighted && v.Weight != nil {
		v.Formula = model.Apply(expr.Div, v.Formula, v.Weight)
	}
	return r
}

func (t *translation) checkCount() error {
	variables := t.With(model.Variable)
	switch {
	case len(variables) == 0:
		return t.Fault(0, "the model has no variables, since nothing in it changes", "")
	case len(variables) <= grid.MaxDim:
		return nil
	}
	count := fmt.Sprint(len(variables))
	if len(t.removals) > 0 {
		count += fmt.Sprintf(" after conserved sums have removed %d", len(t.removals))
	}
	cause := fmt.Sprintf("too many variables: the model has %s, and the limit is %d", count, grid.MaxDim)
	return t.Fault(variables[grid.MaxDim].Line, cause, "reduce it; the variables are "+t.list(variables))
}
