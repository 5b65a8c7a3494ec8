package exact

import "github.com/morseflow/morseflow/pkg/internal/arith/expr"

// Periodicity is proved by following the substitution θ → θ + L up the tree. Each subtree f gets
// one of three effects:
//
//	shifts by c   f(θ + L) = f(θ) + c, for an exact c that does not depend on θ; c = 0 is "unchanged"
//	flips         f(θ + L) = −f(θ)
//	unknown
//
// The first two also say that f is defined at θ + L exactly where it is defined at θ. θ shifts by L.
// A subtree without θ is unchanged, and so is any operation on unchanged arguments. Beyond that:
//
//   - shifts add and subtract, and are scaled by a factor or a divisor without θ;
//   - the min or max of two formulas with the same shift has that shift;
//   - a shift by kπ, k an integer, leaves tan unchanged, and sin and cos too if k is even; if k is
//     odd they flip;
//   - sums of flips flip, and in products, quotients and integer powers flips multiply as signs do;
//   - an odd function of a flip flips, and an even function of it is unchanged.
//
// Other names are atoms of the algebra, so a proof holds for all their values. Everything else is
// unknown: the rules prove periodicity and never its absence.

// Aperiodic tries to prove that n keeps its value when the variable grows by period, whatever the
// values of the other names. If modulus is not nil, n may also change by a fixed integer multiple
// of it. Neither period nor modulus may use the variable.
//
// The result is nil if the proof succeeds. Otherwise it is the node of n that is in the way: the
// variable itself, or a sin, cos or tan that depends on it.
func Aperiodic(n *expr.Node, variable string, period, modulus *expr.Node) *expr.Node {
	r := NewReasoner()
	t := translation{
		Reasoner: r,
		variable: variable,
		period:   r.value(period),
		pi:       r.value(&expr.Node{Op: expr.Pi}),
		effects:  map[*expr.Node]effect{nil: {}},
	}
	e := t.effect(n)
	if e.unchanged() {
		return nil
	}
	if e.kind == shifts && modulus != nil {
		if _, ok := r.multiple(e.by, r.value(modulus)); ok {
			return nil
		}
	}
	return e.origin
}

type effectKind uint8

const (
	shifts effectKind = iota
	flips
	unknown
)

// An effect is what a translation does to a formula. The zero value suits one without the variable.
type effect struct {
	kind   effectKind
	by     polynomial // the amount of a shift
	origin *expr.Node // where the change comes from; nil exactly if the variable does not occur
}

func (e effect) unchanged() bool { return e.kind == shifts && len(e.by) == 0 }

// sign returns s if the formula is multiplied by s = ±1, and otherwise 0.
func (e effect) sign() int {
	switch {
	case e.unchanged():
		return 1
	case e.kind == flips:
		return -1
	}
	return 0
}

// withSign is the inverse of sign.
func withSign(sign int, origin *expr.Node) effect {
	switch sign {
	case 1:
		return effect{kind: shifts, origin: origin}
	case -1:
		return effect{kind: flips, origin: origin}
	}
	return effect{kind: unknown, origin: origin}
}

// A translation is the substitution variable → variable + period.
type translation struct {
	*Reasoner
	variable   string
	period, pi polynomial
	effects    map[*expr.Node]effect
}

func (t *translation) effect(n *expr.Node) effect {
	e, ok := t.effects[n]
	if !ok {
		e = t.derive(n)
		t.effects[n] = e
	}
	return e
}

// derive returns the effect on n from those on its arguments.
func (t *translation) derive(n *expr.Node) effect {
	if n.Op == expr.Name && n.Name == t.variable {
		return effect{kind: shifts, by: t.period, origin: n}
	}
	x, y := t.effect(n.X), t.effect(n.Y)
	origin := x.origin
	if origin == nil || x.unchanged() && !y.unchanged() || x.kind != unknown && y.kind == unknown {
		origin = y.origin
	}
	if x.unchanged() && y.unchanged() {
		return withSign(1, origin)
	}
	if x.kind != shifts || y.kind != shifts {
		return withSign(t.sign(n, x, y), origin)
	}
	if n.Op == expr.Sin || n.Op == expr.Cos || n.Op == expr.Tan {
		return withSign(t.turn(n.Op, x.by), n)
	}
	if by, ok := t.shift(n, x, y); ok {
		return effect{kind: shifts, by: by, origin: origin}
	}
	return withSign(0, origin)
}

// shift returns the shift of n, whose arguments both shift.
func (t *translation) shift(n *expr.Node, x, y effect) (polynomial, bool) {
	switch {
	case n.Op == expr.Neg:
		return x.by.negated(), true
	case n.Op == expr.Add:
		return t.plus(x.by, y.by)
	case n.Op == expr.Sub:
		return t.plus(x.by, y.by.negated())
	case n.Op == expr.Mul && x.origin == nil:
		return t.times(y.by, t.value(n.X))
	case n.Op == expr.Mul && y.origin == nil:
		return t.times(x.by, t.value(n.Y))
	case n.Op == expr.Div && y.origin == nil:
		return t.divide(x.by, n.Y)
	case n.Op == expr.Pow && y.origin == nil:
		k, ok := t.integer(n.Y)
		return x.by, ok && k.IsInt64() && k.Int64() == 1
	case n.Op == expr.Min || n.Op == expr.Max:
		return x.by, x.by.equal(y.by)
	}
	return nil, false
}

// turn returns the sign that sin, cos or tan takes on when its argument shifts, or 0.
func (t *translation) turn(op expr.Op, by polynomial) int {
	k, ok := t.multiple(by, t.pi)
	switch {
	case !ok:
		return 0
	case op == expr.Tan || k.Bit(0) == 0:
		return 1
	}
	return -1
}

// sign returns the sign that n takes on when an argument flips or is unknown, or 0.
func (t *translation) sign(n *expr.Node, x, y effect) int {
	if n.Op.IsOddRising() {
		return x.sign()
	}
	switch n.Op {
	case expr.Add, expr.Sub:
		if x.sign() == y.sign() {
			return x.sign()
		}
	case expr.Mul, expr.Div:
		return x.sign() * y.sign()
	case expr.Neg, expr.Sin, expr.Tan:
		return x.sign()
	case expr.Cos, expr.Cosh, expr.Abs:
		return x.sign() * x.sign()
	case expr.Pow:
		if y.origin != nil {
			return 0
		}
		k, whole := t.integer(n.Y)
		if !whole {
			return 0
		}
		if k.Bit(0) == 0 {
			return x.sign() * x.sign()
		}
		return x.sign()
	}
	return 0
}
