package sign

// Outward rounding cannot show f ≥ 0 near a zero of f, unless the zero is met exactly. So the ends of a box
// are exact formulas, and the search tries in turn:
//
//  1. an enclosure, in arithmetic that keeps exact zeros;
//  2. the signs of the factors, as written and after multiplying out;
//  3. monotonicity: if ∂f/∂v ≥ 0 on the box, which is the same kind of question, then f is least where v is
//     least. That end is substituted exactly, and a variable is gone;
//  4. both ends of a variable in which f is affine;
//  5. halving, at the simplest fraction near the middle, since that is where a model's double zeros lie.
//
// A point at which the sign is wrong ends the search, and so does the budget. Neither proves anything.

import (
	"math"
	"math/big"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/exact"
	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/precise"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
)

const (
	enclosureWork budget.Work = 100                 // of one node
	callWork                  = 128 * enclosureWork // of an elementary function
	mostOrder                 = 3                   // of derivatives
)

// A prover answers one question, so that no answer depends on those before.
type prover struct {
	*exact.Simplifier
	names     []string
	calls     map[call]interval.Interval
	constants *valuation
	precise   precise.Evaluator
}

func newProver(ranges []Range) *prover {
	return &prover{
		Simplifier: exact.NewSimplifier(names(ranges)),
		names:      names(ranges),
		calls:      map[call]interval.Interval{},
		constants:  newValuation(nil),
	}
}

// A side is the values of one variable, between two constants.
type side struct {
	lo, hi *expr.Node
	cuts   int
}

// A box has a side for each variable.
type box struct {
	sides               []side
	whole               *valuation
	centre, least, most *valuation // samples: the last two are opposite corners
}

func (p *prover) newBox(sides []side) *box {
	var least, most interval.Box
	for _, s := range sides {
		least = append(least, p.enclose(s.lo, p.constants).Interval)
		most = append(most, p.enclose(s.hi, p.constants).Interval)
	}
	whole := least.Join(most)
	return &box{
		sides:  sides,
		whole:  newValuation(whole),
		centre: newValuation(interval.At(whole.Mid())),
		least:  newValuation(least),
		most:   newValuation(most),
	}
}

// An effort says how far a search may go.
type effort struct {
	order int // of derivatives
	halve bool
}

// signs returns those in the enclosure of f.
func (p *prover) signs(f *expr.Node, at *valuation) Set { return ofInterval(p.enclose(f, at).Interval) }

// prove reports whether f is proved to have its sign in s on a box, wherever it is defined.
func (p *prover) prove(f *expr.Node, s Set, b *box, e effort) bool {
	if p.signs(f, b.whole).Within(s) {
		return true
	}
	if !p.Work.Spend(enclosureWork) || p.refuted(f, s, b) {
		return false
	}
	if g := p.withoutKinks(f, b); g != f {
		return p.prove(g, s, b, e)
	}
	if p.byFactors(f, s, b, e.order) {
		return true
	}
	if g := p.Factored(f); g != f && (p.signs(g, b.whole).Within(s) || p.byFactors(g, s, b, e.order)) {
		return true
	}
	if g := p.worstFace(f, s, b, e.order); g != nil {
		return p.prove(g, s, b, e)
	}
	if !e.halve {
		return false
	}
	if v, ok := p.affineIn(f, b); ok {
		return p.prove(p.fix(f, v, b.sides[v].lo), s, b, e) && p.prove(p.fix(f, v, b.sides[v].hi), s, b, e)
	}
	return p.byHalves(f, s, b, e)
}

// refuted reports whether f has a wrong sign at a sample.
func (p *prover) refuted(f *expr.Node, s Set, b *box) bool {
	wrong := func(at *valuation) bool { return p.signs(f, at)&s == 0 }
	return wrong(b.centre) || wrong(b.least) || wrong(b.most)
}

// fix returns f with a value for one variable.
func (p *prover) fix(f *expr.Node, v int, value *expr.Node) *expr.Node {
	return p.At(f, map[string]*expr.Node{p.names[v]: value})
}

// withoutKinks replaces each abs, min and max that takes one branch on the whole box by that branch.
func (p *prover) withoutKinks(f *expr.Node, b *box) *expr.Node {
	return p.Rewrite(f, func(n *expr.Node) *expr.Node {
		if n.Op != expr.Abs && n.Op != expr.Min && n.Op != expr.Max {
			return n
		}
		x, y := p.enclose(n.X, b.whole), p.enclose(n.Y, b.whole) // y is 0 for abs
		above, below := x.Lo >= y.Hi, x.Hi <= y.Lo
		switch {
		case above && n.Op != expr.Min, below && n.Op == expr.Min:
			return n.X
		case below && n.Op == expr.Abs:
			return p.Apply(expr.Neg, n.X, nil)
		case above || below:
			return n.Y
		}
		return n
	})
}

// byFactors proves the sign of a product, quotient or odd function from those of its arguments.
func (p *prover) byFactors(f *expr.Node, s Set, b *box, order int) bool {
	has := func(g *expr.Node, s Set) bool { return p.prove(g, s, b, effort{order: order}) }
	switch {
	case f.Op == expr.Neg:
		return p.byFactors(f.X, s.negated(), b, order)
	case f.Op == expr.Mul || f.Op == expr.Div:
		above := Positive | s&Zero
		return has(f.X, above) && has(f.Y, s) || has(f.X, above.negated()) && has(f.Y, s.negated())
	case f.Op.IsOddRising(), f.Op == expr.Pow && isOdd(f.Y):
		return has(f.X, s)
	}
	return false
}

func isOdd(n *expr.Node) bool {
	return n.Op == expr.Number && n.Value.IsInt() && n.Value.Num().Bit(0) == 1
}

// slope returns ∂f/∂v if f uses v and is differentiable along it on the box, while work is left. Otherwise it
// returns nil.
func (p *prover) slope(f *expr.Node, v int, b *box) *expr.Node {
	smooth := p.Uses(f) &^ p.enclose(f, b.whole).rough
	if v >= exact.LastVariable || !smooth.Has(v) || p.Work.Exhausted() {
		return nil
	}
	return p.Derivative(f, v)
}

// worstFace returns f at the end of a variable, if it is proved to be nearest to the wrong sign there, or nil.
func (p *prover) worstFace(f *expr.Node, s Set, b *box, order int) *expr.Node {
	if order == 0 {
		return nil
	}
	away := s | Zero // from the wrong sign
	for v, side := range b.sides {
		d := p.slope(f, v, b)
		switch {
		case d == nil:
		case p.prove(d, away, b, effort{order: order - 1}):
			return p.fix(f, v, side.lo)
		case p.prove(d, away.negated(), b, effort{order: order - 1}):
			return p.fix(f, v, side.hi)
		}
	}
	return nil
}

// affineIn returns a variable on which the slope of f by that variable does not depend.
func (p *prover) affineIn(f *expr.Node, b *box) (v int, ok bool) {
	for v := range b.sides {
		if d := p.slope(f, v, b); d != nil && !p.Uses(p.Factored(d)).Has(v) {
			return v, true
		}
	}
	return 0, false
}

// byHalves cuts the side that has been cut least.
func (p *prover) byHalves(f *expr.Node, s Set, b *box, e effort) bool {
	v := -1
	for w, side := range b.sides {
		if p.Uses(f).Has(w) && canCut(b.whole.of[w]) && (v < 0 || side.cuts < b.sides[v].cuts) {
			v = w
		}
	}
	if v < 0 {
		return false
	}
	x := b.whole.of[v]
	margin := float64(x.Width() / 4)
	cut := p.Number(simplest(new(big.Rat).SetFloat64(x.Lo+margin), new(big.Rat).SetFloat64(x.Hi-margin)))
	at := interval.Rational(cut.Value)
	if !(b.least.of[v].Hi < at.Lo && at.Hi < b.most.of[v].Lo) {
		return false
	}
	lower, upper := slices.Clone(b.sides), slices.Clone(b.sides)
	lower[v] = side{b.sides[v].lo, cut, b.sides[v].cuts + 1}
	upper[v] = side{cut, b.sides[v].hi, b.sides[v].cuts + 1}
	return p.prove(f, s, p.newBox(lower), e) && p.prove(f, s, p.newBox(upper), e)
}

// canCut reports whether a side is finite and well wider than the rounding of its ends.
func canCut(x interval.Interval) bool {
	return x.Width() <= math.MaxFloat64 && x.Width() > 0x1p-44*max(x.Magnitude(), 0x1p-900)
}

// simplest returns a fraction with the least denominator from lo to hi, by their continued fractions.
func simplest(lo, hi *big.Rat) *big.Rat {
	middle := new(big.Rat).Add(lo, hi)
	middle.Quo(middle, big.NewRat(2, 1))
	floor := new(big.Rat).SetInt(new(big.Int).Div(middle.Num(), middle.Denom()))
	if floor.Cmp(lo) >= 0 {
		return floor
	}
	if ceiling := new(big.Rat).Add(floor, big.NewRat(1, 1)); ceiling.Cmp(hi) <= 0 {
		return ceiling
	}
	from, to := new(big.Rat).Sub(hi, floor), new(big.Rat).Sub(lo, floor)
	rest := simplest(from.Inv(from), to.Inv(to))
	return floor.Add(floor, rest.Inv(rest))
}
