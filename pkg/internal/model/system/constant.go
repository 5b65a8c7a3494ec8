package system

import (
	"fmt"
	"math"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
)

// An end is a checked end of a range: a constant without names, with an interval that holds it.
type end struct {
	formula
	interval.Interval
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
	if _, err := newExpansion(nil, nil).expand(f, nil); err != nil {
		return end{}, err
	}
	value := tape.Enclose(f.tree)
	if !value.Bounded() {
		return end{}, f.fault("the end has no finite enclosure", "")
	}
	return end{f, value}, nil
}

func readEnds(loText, hiText phrase) (lo, hi end, err error) {
	lo, err = readEnd(loText)
	if err != nil {
		return end{}, end{}, err
	}
	hi, err = readEnd(hiText)
	return lo, hi, err
}

// compare returns the sign of a − b, if that can be proved.
func compare(a, b end) (int, bool) {
	switch {
	case a.Hi < b.Lo:
		return -1, true
	case a.Lo > b.Hi:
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
	cause := fmt.Sprintf("the lower end %s is above the upper end %s", lo.tree.Brief(), hi.tree.Brief())
	return lo.fault(cause, "swap them")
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
	case lo.Hi >= hi.Lo:
		err = lo.fault("the two ends are too close to tell apart in double precision", "shift or rescale the variable")
	case math.IsInf(hi.Hi-lo.Lo, 0):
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
		const fix = "give a single value, or widen the range"
		return Parameter{}, lo.fault("the two ends are too close to put in order", fix)
	case sign > 0:
		return Parameter{}, reversed(lo, hi)
	case sign == 0:
		return Parameter{Name: name, Value: lo.tree}, nil
	}
	return Parameter{Name: name, Lo: lo.tree, Hi: hi.tree}, nil
}
