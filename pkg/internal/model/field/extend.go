package field

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/sign"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

// An extender continues formulas beyond the domain. Enclosures reach a little outside it, if only by rounding,
// and must not fail there. Every change is proved to have no effect on the closed domain.
type extender struct {
	*reader
	domain *sign.Ranger
	// needsSlope reports whether a function of a formula must be Lipschitz: in a flow, if that holds a variable.
	needsSlope   func(*expr.Node) bool
	mayHaveRoots func(*expr.Node) bool
	done         map[*expr.Node]*expr.Node
}

// extend returns the right sides of a system, continued.
func extend(sys *system.System, sides []*expr.Node) []*expr.Node {
	ranges := inputsOf(sys)
	moves := map[string]bool{}
	for a, axis := range sys.Axes {
		moves[axis.Name] = sys.Kind == system.Flow
		if axis.Periodic { // on a circle, sets move along the unrolled axis
			ranges[a].Lo, ranges[a].Hi = nil, nil
		}
	}
	r := newReader(sides)
	e := &extender{
		reader:       r,
		domain:       sign.NewRanger(ranges, r.Reasoner),
		needsSlope:   expr.Holding(func(n *expr.Node) bool { return n.Op == expr.Name && moves[n.Name] }),
		mayHaveRoots: expr.Holding(mayBeRoot),
		done:         map[*expr.Node]*expr.Node{nil: nil},
	}
	return each(sides, e.rewrite)
}

func (e *extender) rewrite(n *expr.Node) *expr.Node {
	z, ok := e.done[n]
	if ok {
		return z
	}
	if !e.hasNames(n) {
		z = n
	} else if merged := e.merged(n); merged != nil {
		z = e.rewrite(merged)
	} else {
		z = e.guard(n, n.WithArguments(e.rewrite(n.X), e.rewrite(n.Y)))
	}
	e.done[n] = z
	return z
}

func (e *extender) atLeastOne(n *expr.Node) bool {
	return e.domain.Holds(expr.Binary(expr.Sub, n, expr.Int(1)), sign.NonNegative)
}

// nearsZero reports whether n ≥ 0 is proved, and n is not known to keep well clear of 0.
func (e *extender) nearsZero(n *expr.Node) bool {
	const near = 1.0 / 16
	if !e.domain.Holds(n, sign.NonNegative) {
		return false
	}
	x := e.domain.Enclose(n)
	return !(x.Lo > near*x.Hi)
}

// guard returns z, which is n with its arguments rewritten, with the argument kept where the operation is defined.
func (e *extender) guard(n, z *expr.Node) *expr.Node {
	x := z.X
	switch n.Op {
	case expr.Pow:
		if _, whole := e.domain.Integer(n.Y); whole {
			return z
		}
		if e.atLeastOne(n.Y) || e.domain.Holds(n.Y, sign.Positive) && !e.needsSlope(n.X) {
			x = e.limit(expr.Max, n.X, x, 0)
		}
	case expr.Sqrt:
		if !e.needsSlope(n.X) {
			x = e.limit(expr.Max, n.X, x, 0)
		}
	case expr.Asin, expr.Acos:
		if !e.needsSlope(n.X) {
			x = e.limit(expr.Min, n.X, e.limit(expr.Max, n.X, x, -1), 1)
		}
	case expr.Acosh:
		if !e.needsSlope(n.X) {
			x = e.limit(expr.Max, n.X, x, 1)
		}
	}
	return z.WithArguments(x, z.Y)
}

// limit returns the Max or the Min of x and a bound, if n, which equals x on the domain, is proved to keep to that
// side of the bound there and comes near it. Otherwise it returns x.
func (e *extender) limit(op expr.Op, n, x *expr.Node, bound int64) *expr.Node {
	gap := expr.Binary(expr.Sub, n, expr.Int(bound))
	if op == expr.Min {
		gap = expr.Unary(expr.Neg, gap)
	}
	if !e.hasNames(n) || !e.nearsZero(gap) || bound == 0 && isNeverNegative(x) {
		return x
	}
	return expr.Binary(op, x, expr.Int(bound))
}

// isNeverNegative reports whether the arithmetic itself knows n ≥ 0, on and off the domain. It may miss cases.
func isNeverNegative(n *expr.Node) bool {
	switch n.Op {
	case expr.Number:
		return n.Value.Sign() >= 0
	case expr.Abs, expr.Exp, expr.Sqrt:
		return true
	case expr.Max:
		return n.Y.Op == expr.Number && isNeverNegative(n.Y) || n.X.Op == expr.Number && isNeverNegative(n.X)
	case expr.Pow:
		return n.Y.Op == expr.Number && n.Y.Value.IsInt() && n.Y.Value.Num().Bit(0) == 0
	case expr.Add:
		return n.Y.Op != expr.Add && isNeverNegative(n.Y) && isNeverNegative(n.X)
	}
	return false
}
