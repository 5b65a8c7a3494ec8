// Proving that a formula is not negative on a box, where it may well be 0.
//
// Outward rounding cannot show f ≥ 0 near a zero of f, unless the zero is met exactly. So the ends of a box
// are exact formulas, and the search tries in turn:
//
//  1. an enclosure, in arithmetic that keeps exact zeros;
//  2. the signs of the factors, as written and after multiplying out;
//  3. monotonicity: if ∂f/∂v ≥ 0 on the box, which is the same kind of question, then f is least where v is
//     least. That end is substituted exactly, and a variable is gone;
//  4. halving, at the simplest fraction near the middle, since that is where a model's double zeros lie.
//
// A point at which the sign is wrong ends the search, and so does a bound on the work. Neither proves anything.

package boundary

import (
	"math"
	"math/big"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
)

// Work is counted in enclosures of one node.
const (
	mostWork  = 1 << 18 // on one question
	nodeWork  = 8       // making a node
	callWork  = 128     // an elementary function
	mostOrder = 3       // of derivatives
)

// A sign is what is to be proved of a formula.
type sign int

const (
	nonNegative sign = 1
	nonPositive sign = -1
)

func (s sign) holds(x tight) bool { return s > 0 && x.Lo >= 0 || s < 0 && x.Hi <= 0 }

func (s sign) fails(x tight) bool { return s > 0 && x.Hi < 0 || s < 0 && x.Lo > 0 }

// A prover answers one question, so that no answer depends on those before.
type prover struct {
	*algebra
	calls    map[call]tight
	factored map[*expr.Node]*expr.Node
}

func newProver(names []string) *prover {
	return &prover{newAlgebra(names), map[call]tight{}, map[*expr.Node]*expr.Node{}}
}

// A side is the values of one variable, between two constants.
type side struct {
	lo, hi *expr.Node
	cuts   int
}

// A box has a side for each variable.
type box struct {
	sides   []side
	whole   *valuation
	samples [3]*valuation // its centre and two opposite corners
}

func (p *prover) newBox(sides []side) *box {
	constants := newValuation(nil)
	var whole, centre, least, most []tight
	for _, s := range sides {
		lo, hi := p.enclose(s.lo, constants).tight, p.enclose(s.hi, constants).tight
		whole, centre = append(whole, tight{Lo: lo.Lo, Hi: hi.Hi}), append(centre, point(float64(lo.Lo/2)+float64(hi.Hi/2)))
		least, most = append(least, lo), append(most, hi)
	}
	return &box{sides, newValuation(whole), [3]*valuation{newValuation(centre), newValuation(least), newValuation(most)}}
}

// An effort says how far a search may go.
type effort struct {
	order int // of derivatives
	halve bool
}

// prove reports whether f is proved to have a sign on a box, wherever it is defined.
func (p *prover) prove(f *expr.Node, s sign, b *box, e effort) bool {
	value := p.enclose(f, b.whole)
	if s.holds(value.tight) {
		return true
	}
	if p.work++; p.work > mostWork || slices.ContainsFunc(b.samples[:], func(at *valuation) bool { return s.fails(p.enclose(f, at).tight) }) {
		return false
	}
	if g := p.withoutKinks(f, b); g != f {
		return p.prove(g, s, b, e)
	}
	if p.byFactors(f, s, b, e.order) {
		return true
	}
	if g := p.factor(f); g != f && (s.holds(p.enclose(g, b.whole).tight) || p.byFactors(g, s, b, e.order)) {
		return true
	}
	if g := p.worstFace(f, s, b, value.rough, e.order); g != nil {
		return p.prove(g, s, b, e)
	}
	return e.halve && p.byHalves(f, s, b, e)
}

// withoutKinks replaces each abs, min and max that takes one branch on the whole box by that branch.
func (p *prover) withoutKinks(f *expr.Node, b *box) *expr.Node {
	return p.rewrite(f, func(n *expr.Node) *expr.Node {
		if n.Op != expr.Abs && n.Op != expr.Min && n.Op != expr.Max {
			return n
		}
		x, y := p.enclose(n.X, b.whole), p.enclose(n.Y, b.whole) // y is 0 for abs
		above, below := x.Lo >= y.Hi, x.Hi <= y.Lo
		switch {
		case above && n.Op != expr.Min, below && n.Op == expr.Min:
			return n.X
		case below && n.Op == expr.Abs:
			return p.apply(expr.Neg, n.X, nil)
		case above || below:
			return n.Y
		}
		return n
	})
}

func (p *prover) factor(f *expr.Node) *expr.Node {
	g, ok := p.factored[f]
	if !ok {
		p.work += len(p.nodes) / nodeWork
		g = p.at(p.reasoner.Factored(f), nil)
		p.factored[f], p.factored[g] = g, g
	}
	return g
}

// byFactors proves the sign of a product, quotient or odd function from those of its arguments.
func (p *prover) byFactors(f *expr.Node, s sign, b *box, order int) bool {
	has := func(g *expr.Node, s sign) bool { return p.prove(g, s, b, effort{order: order}) }
	switch {
	case f.Op == expr.Neg:
		return p.byFactors(f.X, -s, b, order)
	case f.Op == expr.Mul || f.Op == expr.Div:
		return has(f.X, nonNegative) && has(f.Y, s) || has(f.X, nonPositive) && has(f.Y, -s)
	case slices.Contains(oddRising, f.Op), f.Op == expr.Pow && f.Y.Op == expr.Number && f.Y.Value.IsInt() && f.Y.Value.Num().Bit(0) == 1:
		return has(f.X, s)
	}
	return false
}

// worstFace returns f at the end of a variable, if it is proved to be nearest to the wrong sign there, or nil.
func (p *prover) worstFace(f *expr.Node, s sign, b *box, rough variables, order int) *expr.Node {
	for v := range min(len(b.sides), lastVariable) {
		if order == 0 || p.uses[f]&^rough&only(v) == 0 {
			continue
		}
		switch d := p.slope(f, v); {
		case d == nil:
		case p.prove(d, s, b, effort{order: order - 1}):
			return p.at(f, map[string]*expr.Node{p.names[v]: b.sides[v].lo})
		case p.prove(d, -s, b, effort{order: order - 1}):
			return p.at(f, map[string]*expr.Node{p.names[v]: b.sides[v].hi})
		}
	}
	return nil
}

// byHalves cuts the side that has been cut least.
func (p *prover) byHalves(f *expr.Node, s sign, b *box, e effort) bool {
	v := -1
	for w, side := range b.sides {
		if x := b.whole.of[w]; p.uses[f]&only(w) != 0 && canCut(x) && (v < 0 || side.cuts < b.sides[v].cuts) {
			v = w
		}
	}
	if v < 0 {
		return false
	}
	x := b.whole.of[v]
	margin := float64((x.Hi - x.Lo) / 4)
	cut := p.number(simplest(new(big.Rat).SetFloat64(x.Lo+margin), new(big.Rat).SetFloat64(x.Hi-margin)))
	if !(b.samples[1].of[v].Hi < rational(cut.Value).Lo && rational(cut.Value).Hi < b.samples[2].of[v].Lo) {
		return false
	}
	lower, upper := slices.Clone(b.sides), slices.Clone(b.sides)
	lower[v] = side{b.sides[v].lo, cut, b.sides[v].cuts + 1}
	upper[v] = side{cut, b.sides[v].hi, b.sides[v].cuts + 1}
	return p.prove(f, s, p.newBox(lower), e) && p.prove(f, s, p.newBox(upper), e)
}

// canCut reports whether a side is finite and well wider than the rounding of its ends.
func canCut(x tight) bool {
	width := x.Hi - x.Lo
	return width <= math.MaxFloat64 && width > 0x1p-44*max(-x.Lo, x.Hi, 0x1p-900)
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
