package field

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
)

// A remover takes removable 0/0 out of formulas.
//
// It reads a product as a list of factors. One such as eᵘ - 1 or sin u is u times an analytic function, and so
// lends the factors of u to the list. A lent factor cancels against one on the other side of the line if exact
// algebra shows one to be a multiple of the other. Two factors that were both typed never cancel.
type remover struct {
	*reader
	done map[*expr.Node]*expr.Node
}

// regularise returns formulas without their removable 0/0.
func regularise(formulas []*expr.Node) []*expr.Node {
	r := &remover{newReader(formulas), map[*expr.Node]*expr.Node{nil: nil}}
	r.keepInnerQuotients(formulas)
	return each(formulas, r.rewrite)
}

// keepInnerQuotients leaves whole each shared quotient that has a 0/0 of its own and lies inside a function, as
// p = sin(x)/x does in sin(p)/p. Taken apart, it would cancel against its own copy, and leave x/x.
func (r *remover) keepInnerQuotients(formulas []*expr.Node) {
	var order []*expr.Node // arguments first
	uses := map[*expr.Node]int{nil: 1}
	var visit func(n *expr.Node)
	visit = func(n *expr.Node) {
		uses[n]++
		if uses[n] == 1 {
			visit(n.X)
			visit(n.Y)
			order = append(order, n)
		}
	}
	for _, f := range formulas {
		visit(f)
	}
	inside := map[*expr.Node]bool{}
	for _, n := range slices.Backward(order) {
		if inside[n] || n.Y == nil && n.Op != expr.Neg {
			inside[n.X], inside[n.Y] = true, true
		}
	}
	for _, n := range order {
		if uses[n] > 1 && inside[n] && !r.whole[n] {
			_, r.whole[n] = r.cancel(r.factors(n))
		}
	}
}

func (r *remover) rewrite(n *expr.Node) *expr.Node {
	z, ok := r.done[n]
	if ok {
		return z
	}
	if product, ok := r.cancel(r.factors(n)); ok {
		for i := range product {
			product[i].base = r.rewrite(product[i].base)
		}
		z = r.tame(product)
	} else {
		z = n.WithArguments(r.rewrite(n.X), r.rewrite(n.Y))
	}
	r.done[n] = z
	return z
}

// A part is a factor of a product, as typed or opened up.
type part struct {
	lent   []factor // the factors that may cancel: those of u, or the typed one itself
	others []factor
	u      *expr.Node // nil unless it is opened
	used   bool
}

// open returns a factor opened up. It lends nothing if it is of no known kind.
func (r *remover) open(f factor) part {
	z, ok := r.zeroOf(f.base)
	if !ok {
		return part{}
	}
	p := part{u: z.u, others: dividing(raised(z.others, f.power), f.divisor)}
	for _, g := range r.operand(z.u) {
		lent := factor{g.base, g.power * z.k * f.power, g.divisor || f.divisor}
		if g.power > 0 {
			p.lent = append(p.lent, lent)
		} else {
			p.others = append(p.others, lent)
		}
	}
	return p
}

// cancel returns the product with its common zeros taken out, if it has any.
func (r *remover) cancel(product []factor) (result []factor, found bool) {
	if !slices.ContainsFunc(product, func(f factor) bool { return f.power < 0 && r.hasNames(f.base) }) {
		return nil, false
	}
	const typed, opened = 0, 1
	parts := make([][2]part, len(product))
	for i, f := range product {
		parts[i] = [2]part{typed: {lent: []factor{f}}, opened: r.open(f)}
	}
	// In sin(u)/u, u may be of a known kind too, so each factor is tried as typed first. It is used in one way only.
	for _, way := range [][2]int{{typed, opened}, {opened, typed}, {opened, opened}} {
		for i, f := range product {
			for j, g := range product {
				if f.power > 0 && g.power < 0 && !parts[i][1-way[0]].used && !parts[j][1-way[1]].used {
					found = r.cancelParts(&parts[i][way[0]], &parts[j][way[1]]) || found
				}
			}
		}
	}
	for _, ways := range parts {
		p := ways[typed]
		if ways[opened].used {
			p = ways[opened]
		}
		result = slices.Concat(result, p.lent, p.others)
	}
	return slices.DeleteFunc(result, func(f factor) bool { return f.power == 0 }), found
}

// cancelParts cancels what it can between a part above the line and one below.
func (r *remover) cancelParts(p, q *part) (found bool) {
	for i := range p.lent {
		for j := range q.lent {
			top, bottom := &p.lent[i], &q.lent[j]
			k := min(top.power, -bottom.power)
			if k <= 0 || !r.hasNames(top.base) || !r.hasNames(bottom.base) {
				continue
			}
			var left factor
			if ratio, ok := r.Ratio(top.base, bottom.base); ok {
				left = plain(ratio, k)
			} else if ratio, ok := r.Ratio(bottom.base, top.base); ok {
				left = plain(ratio, -k)
			} else {
				continue
			}
			top.power, bottom.power = top.power-k, bottom.power+k
			switch {
			case p.u == nil:
				p.others = r.keeping(p.others, top.base, expr.Binary(expr.Add, q.u, left.base))
			case q.u == nil:
				p.others = r.keeping(p.others, bottom.base, expr.Binary(expr.Add, p.u, left.base))
			}
			p.others = append(p.others, dividing(raised(r.factors(left.base), left.power), top.divisor)...)
			p.used, q.used, found = true, true, true
		}
	}
	return found
}

// tame multiplies out a product so that a steep rate does not overflow. It never divides by an exponential or an
// exprel, and uses that eᵘ/exprel(u) = 1/exprel(-u), also in the terms of a sum.
func (r *remover) tame(product []factor) *expr.Node {
	for i, f := range product {
		if f.base.Op != expr.Exprel {
			continue
		}
		for j, g := range product {
			if r.absorbs(f, g) {
				product[i].base, product[j].power = expr.Unary(expr.Exprel, expr.Unary(expr.Neg, f.base.X)), 0
				break
			}
			if sum := r.spread(f, g); sum != nil {
				product[i].power, product[j].base = 0, sum
				break
			}
		}
	}
	for i, f := range product {
		switch {
		case f.base.Op == expr.Exprel && f.power < 0:
			product[i] = plain(expr.Unary(expr.Bernoulli, f.base.X), -f.power)
		case f.base.Op == expr.Exp && f.power < 0:
			product[i] = plain(expr.Unary(expr.Exp, expr.Unary(expr.Neg, f.base.X)), -f.power)
		case f.base.Op == expr.Exprel || f.base.Op == expr.Exp || isSigmoidSum(f.base):
			product[i].divisor = false // never 0
		}
		if isSigmoidSum(f.base) && f.power < 0 {
			product[i] = plain(expr.Binary(expr.Div, expr.Int(1), f.base), -f.power)
		}
	}
	// With the constants first, they fold into one.
	var constant, varying []factor
	for _, f := range product {
		if r.hasNames(f.base) {
			varying = append(varying, f)
		} else {
			constant = append(constant, f)
		}
	}
	return multiply(append(constant, varying...))
}

func isSigmoidSum(n *expr.Node) bool {
	return n.Op == expr.Add && n.X.Op == expr.Number && n.X.Value.Sign() > 0 && n.Y.Op == expr.Exp
}

// absorbs reports whether f = exprel(u)ᵏ and g = e⁻ᵏᵘ, where g is defined wherever u is.
func (r *remover) absorbs(f, g factor) bool {
	w := r.logarithm(g)
	if w == nil || f.power == 0 || g.power == 0 {
		return false
	}
	u := f.base.X
	return r.opposite(w, multiple(f.power, u)) && r.keeping(nil, w, u) == nil
}

// spread returns f·g as a sum, if g is one and f absorbs a factor of some term. Otherwise it returns nil.
func (r *remover) spread(f, g factor) (total *expr.Node) {
	if g.power != 1 || g.divisor || g.base.Op != expr.Add && g.base.Op != expr.Sub {
		return nil
	}
	sum := r.terms(g.base)
	if !slices.ContainsFunc(slices.Concat(sum...), func(h factor) bool { return r.absorbs(f, h) }) {
		return nil
	}
	for _, term := range sum {
		total = plus(total, r.tame(append(term, f)))
	}
	return total
}
