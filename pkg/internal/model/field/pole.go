package field

import (
	"math"
	"math/big"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/exact"
	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/sign"
)

// A Range is a name with the constant ends of its values. An angle has nil ends.
type Range = sign.Range

// A pole is near if it may lie within this share of a side of the domain.
var nearShare = big.NewRat(1, 32)

// Poles knows where some formulas have a pole or a branch point just outside the domain: where a factor of a
// divisor, or of the argument of a logarithm or a root, is proved not to be 0 on the domain but may be 0 nearby.
type Poles struct {
	*reader
	domain, wider *sign.Ranger
	atCorner      func(*expr.Node) *expr.Node // puts each variable at its lower end
	near          map[int]bool                // by the ID of such a factor
}

// FindPoles examines formulas in some variables and parameters.
func FindPoles(variables, parameters []Range, formulas []*expr.Node) *Poles {
	var wider []Range
	corner := map[string]*expr.Node{}
	for _, v := range variables {
		if v.Lo == nil {
			corner[v.Name] = expr.Int(0)
			continue
		}
		corner[v.Name] = v.Lo
		margin := expr.Binary(expr.Mul, expr.Rat(nearShare), expr.Binary(expr.Sub, v.Hi, v.Lo))
		lo, hi := expr.Binary(expr.Sub, v.Lo, margin), expr.Binary(expr.Add, v.Hi, margin)
		wider = append(wider, Range{Name: v.Name, Lo: lo, Hi: hi})
	}
	r := newReader(formulas)
	p := &Poles{
		reader:   r,
		domain:   sign.NewRanger(slices.Concat(variables, parameters), r.Reasoner),
		wider:    sign.NewRanger(append(wider, parameters...), exact.NewReasoner()),
		atCorner: expr.Substituter(func(name string) *expr.Node { return corner[name] }),
		near:     map[int]bool{},
	}
	for _, f := range formulas {
		expr.Find(f, func(n *expr.Node) bool {
			p.examine(n)
			return false
		})
	}
	return p
}

// Any reports whether there is such a pole.
func (p *Poles) Any() bool { return len(p.near) > 0 }

func (p *Poles) examine(n *expr.Node) {
	argument := n.X
	switch n.Op {
	case expr.Div:
		argument = n.Y
	case expr.Pow:
		if !p.hasNames(n.X) {
			return
		}
		if k, whole := p.domain.Integer(n.Y); whole && k.Sign() >= 0 {
			return
		}
	case expr.Log, expr.Sqrt:
	default:
		return
	}
	for _, f := range p.operand(argument) {
		if p.hasNames(f.base) && p.domain.AvoidsZero(f.base) && !p.wider.AvoidsZero(f.base) {
			p.near[p.ID(f.base)] = true
		}
	}
}

// Shielded returns formulas with the same values on the domain, in which each such factor stops half way from
// there to 0. So they have a kink outside the domain in place of the pole.
//
// Also, a quotient such as x/(K + x) becomes 1 - K/(K + x). With x in one place, its enclosures stay tight on
// boxes much wider than K.
func (p *Poles) Shielded(formulas []*expr.Node) []*expr.Node {
	done := map[*expr.Node]*expr.Node{nil: nil}
	var visit func(n *expr.Node) *expr.Node
	// A factor is stopped only where it is an argument of what has the pole: x may be both that and a term.
	stopped := func(n *expr.Node) *expr.Node {
		product := slices.Clone(p.operand(n))
		if !slices.ContainsFunc(product, func(f factor) bool { return p.near[p.ID(f.base)] }) {
			return visit(n)
		}
		for i, f := range product {
			product[i].base = p.stop(f.base, visit(f.base))
		}
		return multiply(product)
	}
	visit = func(n *expr.Node) *expr.Node {
		z, ok := done[n]
		if ok {
			return z
		}
		switch divided := p.divide(n); {
		case divided != nil:
			z = visit(divided)
		case n.Op == expr.Div:
			z = expr.Binary(n.Op, visit(n.X), stopped(n.Y))
		case n.Op == expr.Pow || n.Op == expr.Log || n.Op == expr.Sqrt:
			z = expr.Binary(n.Op, stopped(n.X), visit(n.Y))
		default:
			z = n.WithArguments(visit(n.X), visit(n.Y))
		}
		done[n] = z
		return z
	}
	return each(formulas, visit)
}

// stop returns z, which equals n on the domain, kept from 0 if n is a factor with a near zero.
func (p *Poles) stop(n, z *expr.Node) *expr.Node {
	if !p.near[p.ID(n)] {
		return z
	}
	lo, hi := p.domain.Bounds(n)
	if p.domain.Holds(n, sign.Positive) {
		return expr.Binary(expr.Max, z, expr.Binary(expr.Div, lo, expr.Int(2)))
	}
	return expr.Binary(expr.Min, z, expr.Binary(expr.Div, hi, expr.Int(2)))
}

// divide returns a product with one quotient divided out, or nil if it has none.
func (p *Poles) divide(n *expr.Node) *expr.Node {
	product := p.factors(n)
	for j, d := range product {
		if d.power >= 0 || !p.near[p.ID(d.base)] {
			continue
		}
		for i, f := range product {
			if f.power <= 0 || f.divisor {
				continue
			}
			if quotient := p.quotient(f.base, d.base); quotient != nil {
				k, rest := min(f.power, -d.power), slices.Clone(product)
				rest[i].power, rest[j].power = f.power-k, d.power+k
				return multiply(p.keeping(append(rest, plain(quotient, k)), f.base, d.base))
			}
		}
	}
	return nil
}

// quotient returns n/d as α + β/d, if n = α·d + β is proved for α and β that have no variables and are defined.
func (p *Poles) quotient(n, d *expr.Node) *expr.Node {
	n0, d0 := p.atCorner(n), p.atCorner(d)
	alpha, ok := p.Ratio(expr.Binary(expr.Sub, n, n0), expr.Binary(expr.Sub, d, d0))
	if !ok || p.atCorner(alpha) != alpha {
		return nil
	}
	beta := expr.Binary(expr.Sub, n0, expr.Binary(expr.Mul, alpha, d0))
	if math.IsNaN(p.domain.Enclose(beta).Magnitude()) {
		return nil
	}
	return expr.Binary(expr.Add, alpha, expr.Binary(expr.Div, beta, d))
}
