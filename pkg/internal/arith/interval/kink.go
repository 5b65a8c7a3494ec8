package interval

import "github.com/morseflow/morseflow/pkg/internal/arith/kernel"

// BySign returns positive in the lanes where x is proved positive, negative where it is proved
// negative, and across in the rest, which include those where x has no bound.
func (a Arith) BySign(x, positive, negative, across Form) Form {
	lo, hi := a.reach(x)
	return a.IfLess(kernel.Zero, lo, positive, a.IfLess(hi, kernel.Zero, negative, across))
}

// Union returns a ball that holds both x and y.
func (a Arith) Union(x, y Form) Form {
	xlo, xhi := a.reach(x)
	ylo, yhi := a.reach(y)
	return a.Between(a.Taint(a.B.Min(xlo, ylo), x), a.B.Max(xhi, yhi))
}

// Max returns the greater of x and y.
//
// For any λ in [0, 1] and d = x - y in [lo, hi], max(x, y) - λx - (1-λ)y lies between 0 and the
// greater of -λ·lo and (1-λ)·hi. The chord, λ = hi/(hi - lo), makes that least.
func (a Arith) Max(x, y Form) Form {
	b := a.B
	var z Form
	if x.isBall() && y.isBall() {
		xlo, xhi := a.reach(x)
		ylo, yhi := a.reach(y)
		z = a.Between(a.Taint(b.Max(xlo, ylo), x), b.Max(xhi, yhi))
	} else {
		d := a.Sub(x, y)
		lo, hi := a.reach(d)
		lambda := b.Clamp(b.Div(hi, b.Add(b.Sub(hi, lo), b.Const(tiny))), 0, 1)
		rest := b.Sub(b.Const(1), lambda)
		s := a.Sum()
		s.Add(a.Between(b.Const(0), b.Max(b.Mul(lambda, b.Neg(lo)), b.Mul(rest, hi))))
		s.AddProduct(a.Point(lambda), x)
		s.AddProduct(a.Point(rest), y)
		z = a.BySign(d, x, y, s.Form())
	}
	z.known = Interval{max(x.known.Lo, y.known.Lo), max(x.known.Hi, y.known.Hi)}
	return z
}

// Min returns the lesser of x and y.
func (a Arith) Min(x, y Form) Form { return a.Neg(a.Max(a.Neg(x), a.Neg(y))) }

// Abs returns |x|.
func (a Arith) Abs(x Form) Form {
	z := a.Between(a.least(x), x.magnitude)
	if !x.isBall() {
		z = a.Max(x, a.Neg(x))
	}
	z.known = x.known.Abs()
	return z
}
