package system

import (
	"fmt"
	"math"

	"github.com/morseflow/morseflow/pkg/internal/expr"
	"github.com/morseflow/morseflow/pkg/internal/tape"
)

// checkDefined checks the parts of a formula that hold no names: each must be a real number within
// the range of float64, and no divisor may be zero. The tree is f's, with parameters written out.
func checkDefined(f formula, tree *expr.Node) error {
	const fix = "check the numbers and parameters in it"
	if n := expr.Find(tree, dividesByZero); n != nil {
		return f.faultAt(n.Column, f.quote(n)+" divides by zero", fix)
	}
	named, flaw := firstFlaw(tree)
	if !named {
		flaw = flawOfConstant(tree)
	}
	if flaw != nil {
		return f.faultAt(flaw.Column, f.quote(flaw)+" is undefined, or too large for double precision", fix)
	}
	return nil
}

// firstFlaw reports whether n holds a name and, if so, returns its first undefined part, or nil.
func firstFlaw(n *expr.Node) (named bool, flaw *expr.Node) {
	if n == nil || n.Op == expr.Name {
		return n != nil, nil
	}
	xNamed, flaw := firstFlaw(n.X)
	if flaw != nil {
		return true, flaw
	}
	yNamed, flaw := firstFlaw(n.Y)
	switch {
	case flaw != nil || xNamed == yNamed:
		return xNamed || yNamed, flaw
	case yNamed:
		return true, flawOfConstant(n.X)
	case n.Y == nil:
		return true, nil
	}
	return true, flawOfConstant(n.Y)
}

func dividesByZero(n *expr.Node) bool {
	if n.Op != expr.Div {
		return false
	}
	divisor, ok := expr.Rational(n.Y)
	return ok && divisor.Sign() == 0
}

// flawOfConstant returns nil if a formula without names is defined, and otherwise a part of it that
// is not. It looks for the smallest part only in a short formula, as each step down evaluates again.
func flawOfConstant(n *expr.Node) *expr.Node {
	if isDefined(n) {
		return nil
	}
	const short = 200
	nodes := 0
	if expr.Find(n, func(*expr.Node) bool { nodes++; return nodes > short }) != nil {
		return n
	}
	for _, argument := range []*expr.Node{n.X, n.Y} {
		if argument != nil && !isDefined(argument) {
			return flawOfConstant(argument)
		}
	}
	return n
}

func isDefined(n *expr.Node) bool {
	// The common case, a number of modest size, needs no enclosure.
	if n.Op == expr.Number && n.Value.Num().BitLen() < 1000 {
		return true
	}
	_, _, ok := tape.Constant(n)
	return ok
}

// An end is a checked end of a range: a constant without names, whose value lies in [lo, hi].
type end struct {
	formula
	lo, hi float64
}

func readEnd(p phrase) (end, error) {
	f, err := p.formula()
	if err != nil {
		return end{}, err
	}
	if n := findName(f.tree, func(string) bool { return true }); n != nil {
		fix, ok := nameFix(n.Name, nil)
		if !ok {
			fix = "use only numbers, pi and functions"
		}
		return end{}, f.faultAt(n.Column, "the end of a range cannot use the name "+n.Name, fix)
	}
	if err := checkDefined(f, f.tree); err != nil {
		return end{}, err
	}
	lo, hi, ok := tape.Constant(f.tree)
	if !ok {
		return end{}, f.fault("the end has no finite enclosure", "")
	}
	return end{f, lo, hi}, nil
}

func readEnds(loText, hiText phrase) (lo, hi end, err error) {
	if lo, err = readEnd(loText); err == nil {
		hi, err = readEnd(hiText)
	}
	return lo, hi, err
}

// compare returns the sign of a − b, if that can be proved.
func compare(a, b end) (int, bool) {
	switch {
	case a.hi < b.lo:
		return -1, true
	case a.lo > b.hi:
		return 1, true
	}
	x, xOK := expr.Rational(a.tree)
	y, yOK := expr.Rational(b.tree)
	if xOK && yOK {
		return x.Cmp(y), true
	}
	return 0, a.tree.String() == b.tree.String()
}

func reversed(lo, hi end) error {
	return lo.fault(fmt.Sprintf("the lower end %s is above the upper end %s", brief(lo.tree), brief(hi.tree)), "swap them")
}

// checkSide checks a side of the domain. Double precision must tell its ends apart and hold its length.
func checkSide(loText, hiText phrase) (loTree, hiTree *expr.Node, err error) {
	lo, hi, err := readEnds(loText, hiText)
	if err != nil {
		return nil, nil, err
	}
	switch sign, proved := compare(lo, hi); {
	case sign > 0:
		err = reversed(lo, hi)
	case sign == 0 && proved:
		err = lo.fault("the two ends are equal", "widen the range, or make the variable a parameter")
	case lo.hi >= hi.lo:
		err = lo.fault("the two ends are too close to tell apart in double precision", "shift or rescale the variable")
	case math.IsInf(hi.hi-lo.lo, 0):
		err = lo.fault("the range is too wide for double precision", "rescale the variable")
	}
	return lo.tree, hi.tree, err
}

// checkRange checks a parameter that is given as a range. Equal ends make it a value.
func checkRange(name string, loText, hiText phrase) (Parameter, error) {
	lo, hi, err := readEnds(loText, hiText)
	if err != nil {
		return Parameter{}, err
	}
	switch sign, proved := compare(lo, hi); {
	case !proved:
		return Parameter{}, lo.fault("the two ends are too close to put in order", "give a single value, or widen the range")
	case sign > 0:
		return Parameter{}, reversed(lo, hi)
	case sign == 0:
		return Parameter{Name: name, Value: lo.tree}, nil
	}
	return Parameter{Name: name, Lo: lo.tree, Hi: hi.tree}, nil
}
