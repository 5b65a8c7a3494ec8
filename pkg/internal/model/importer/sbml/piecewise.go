package sbml

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/model/importer/model"
)

// piecewise takes the first piece whose condition holds.
func (r *reader) piecewise(e *element, local scope) *expr.Node {
	var pieces []piece
	var otherwise *element
	for _, c := range e.children {
		switch {
		case c.name == "piece" && len(c.children) == 2:
			pieces = append(pieces, piece{value: bare(c.children[0]), condition: bare(c.children[1])})
		case c.name == "otherwise" && len(c.children) == 1 && otherwise == nil:
			otherwise = bare(c.children[0])
		default:
			return r.unknown(c)
		}
	}
	if otherwise == nil {
		return r.Refuse(e.line, "<piecewise> without <otherwise> is not supported", "add one")
	}
	if len(pieces) == 1 {
		if n := r.kink(pieces[0], otherwise, local); n != nil {
			return n
		}
	}
	n := r.formula(otherwise, local)
	for _, p := range slices.Backward(pieces) {
		n = expr.NewCall("if", e.line, r.formula(p.condition, local), r.formula(p.value, local), n)
	}
	return n
}

type piece struct{ value, condition *element }

// kink writes a choice that is plainly continuous with max or min, so that it may depend on variables. For any other
// it returns nil. If a > b, or a ≥ b, chooses
//
//	a, or else b,      that is max(a, b);
//	b, or else a,      that is min(a, b);
//	a - b, or else 0,  that is max(a - b, 0);
//	0, or else b - a,  that is max(0, b - a).
func (r *reader) kink(p piece, otherwise *element, local scope) *expr.Node {
	a, b, ok := r.operands(p.condition, "gt geq")
	if !ok {
		b, a, ok = r.operands(p.condition, "lt leq")
	}
	isDifference := func(e, minuend, subtrahend *element) bool {
		x, y, ok := r.operands(e, "minus")
		return ok && x.equals(minuend) && y.equals(subtrahend)
	}
	isZero := func(e *element) bool { return e.name == "cn" && isInteger(r.number(e), "0") }
	var name string
	switch {
	case !ok:
		return nil
	case p.value.equals(b) && otherwise.equals(a):
		name = "min"
	case p.value.equals(a) && otherwise.equals(b),
		isZero(otherwise) && isDifference(p.value, a, b),
		isZero(p.value) && isDifference(otherwise, b, a):
		name = "max"
	default:
		return nil
	}
	return model.Builtin(name, p.condition.line, r.formula(p.value, local), r.formula(otherwise, local))
}

// operands returns those of a formula that applies one of the given operators to two.
func (r *reader) operands(e *element, operators string) (x, y *element, ok bool) {
	if e.name != "apply" || len(e.children) != 3 || !r.isMath(e) {
		return nil, nil, false
	}
	head := e.children[0]
	return bare(e.children[1]), bare(e.children[2]), r.isMath(head) && among(head.name, operators)
}
