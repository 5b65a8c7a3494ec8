package importer

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/model/importer/model"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

// reach returns the symbols that the formulas of the roots depend on, with the roots. It refuses a stray time,
// circles and what could not be read. It looks at the values of parameters only if asked to.
func (t *translation) reach(roots []*model.Symbol, values bool) (map[*model.Symbol]bool, error) {
	done := map[*model.Symbol]bool{} // false while a symbol is on the path
	var path []string
	var visit func(s *model.Symbol) error
	visit = func(s *model.Symbol) (err error) {
		if _, met := done[s]; met || s.Role == model.Parameter && !values {
			return nil
		}
		if len(path) > maxChain {
			return t.Fault(s.Line, fmt.Sprintf("more than %d definitions each depend on the next", maxChain), "")
		}
		done[s] = false
		path = append(path, t.names[s])
		expr.Find(s.Formula, func(n *expr.Node) bool {
			used := t.Symbol(n)
			switch finished, met := done[used]; {
			case used == nil || used.Role == model.Variable || used.Role == model.Argument:
			case used.Role == model.Refusal:
				err = used.Fault
			case used.Role == model.Time && t.names[used] != "":
			case used.Role == model.Time:
				err = t.Fault(n.Column, "only the equations of a flow may depend on the time, and "+t.names[s]+" does",
					"for periodic forcing, make the phase a periodic variable")
			case met && !finished:
				circle := strings.Join(path[slices.Index(path, t.names[used]):], " → ") + " → " + t.names[used]
				err = t.Fault(n.Column, t.names[used]+" depends on itself: "+expr.Excerpt(circle), "")
			default:
				err = visit(used)
			}
			return err != nil
		})
		done[s] = true
		path = path[:len(path)-1]
		return err
	}
	for _, s := range roots {
		if err := visit(s); err != nil {
			return nil, err
		}
	}
	return done, nil
}

// roots returns what the system holds in any case: the variables, those that were removed, and the
// parameters that are plain numbers, unless there are too many.
func (t *translation) roots() []*model.Symbol {
	roots := t.With(model.Variable)
	for _, r := range t.removals {
		if r.total != nil {
			roots = append(roots, r.variable)
		}
	}
	if parameters := t.With(model.Parameter); len(parameters) <= system.MaxParameters {
		for _, p := range parameters {
			if value, ok := expr.Rational(p.Formula); ok && value.Num().BitLen() < 1000 {
				roots = append(roots, p)
			}
		}
	}
	return roots
}

// An inliner writes out functions, and the quantities and parameters that it is told to. When its work runs out it
// leaves the rest as it is, which is still right.
type inliner struct {
	*translation
	opens   func(s *model.Symbol) bool
	written map[*model.Symbol]*expr.Node
	work    int
}

func (t *translation) inliner(opens func(s *model.Symbol) bool) *inliner {
	return &inliner{t, opens, map[*model.Symbol]*expr.Node{}, system.MaxExpansion}
}

// write returns a formula written out. If it is the body of a function, call holds the arguments.
func (in *inliner) write(formula *expr.Node, function *model.Symbol, call []*expr.Node) *expr.Node {
	return expr.Replace(formula, func(n *expr.Node) *expr.Node {
		in.work--
		switch s := in.Symbol(n); {
		case s == nil && n.Op == expr.Call:
			return expr.WriteOut(n, n.Arguments())
		case s == nil:
			return nil
		case s.Role == model.Argument:
			return call[slices.Index(function.Arguments, s)]
		case in.written[s] != nil || in.work < 0:
			return in.written[s]
		case s.Role == model.Function:
			return in.write(s.Formula, s, n.Arguments())
		case s.Role != model.Variable && in.opens(s):
			in.written[s] = in.write(s.Formula, nil, nil)
			return in.written[s]
		}
		return nil
	})
}

// resolveStarts writes out the initial values in the formulas of parameters, which may add parameters.
func (t *translation) resolveStarts() {
	varies := t.Dependence((*model.Symbol).IsState)
	for i := 0; i < len(t.Symbols); i++ {
		if s := t.Symbols[i]; s.Role == model.Parameter && s.Formula.Name == model.InitialValue {
			s.Formula = t.atStart(s.Formula.Arguments()[0], varies)
		}
	}
}

// atStart returns the value of a formula at time 0. The initial value of a symbol is a parameter such as
// x_0, unless it is a number.
func (t *translation) atStart(formula *expr.Node, varies func(*model.Symbol) bool) *expr.Node {
	return expr.Replace(formula, func(n *expr.Node) *expr.Node {
		s := t.Symbol(n)
		switch {
		case s == nil, s.Role == model.Parameter, s.Role == model.Function, !varies(s) && s.Initial == nil:
			return nil
		case s.Role == model.Time:
			return model.Integer(0)
		case t.starts[s] != nil:
		case s.Initial != nil && len(t.Uses(s.Initial)) == 0:
			t.starts[s] = s.Initial
		default:
			p := t.addParameter(t.names[s]+"_0", s.Line)
			p.Formula, t.starts[s] = model.Initially(cmp.Or(s.Initial, s.Formula)), p.At(s.Line)
		}
		return t.starts[s]
	})
}
