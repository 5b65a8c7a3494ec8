package interval

// maxTerms keeps the rounding errors of a Sum within the surplus of its terms.
const maxTerms = 16

// A Sum accumulates Forms and products of Forms, and is padded only once.
//
// With x = c + δ and y = d + ε, where δ = g·ξ ± r and ε = h·ξ ± s,
//
//	xy = cd + (ch + dg)·ξ ± (|c|s + |d|r + width(x)·width(y)).
//
// The radius is linear in r with slope m(y), so the surplus of x leaves a surplus σ·m(x)·m(y) in
// it. Against that, k terms round each centre and gradient at most 2k times and the radius 3k
// times, and a width has been rounded at most MaxSymbols+1 times. Each error is at most
// u·Σ m(x)·m(y), and 5·maxTerms + 2(MaxSymbols+1) = 102 is below σ/u = 128.
type Sum struct {
	a        Arith
	terms    int
	centre   value
	gradient [MaxSymbols]value
	radius   value
	// In units of u: the least surplus of a term, and what the roundings so far take from it.
	surplus, spent int32
}

// Sum returns an empty sum.
func (a Arith) Sum() Sum { return Sum{a: a, surplus: mostSurplus} }

func (s *Sum) begin() {
	if s.terms == 0 {
		s.radius = s.a.B.Const(tiny)
	}
	s.terms++
	if s.terms > maxTerms {
		panic("interval: too many terms in a Sum")
	}
}

// Add adds x.
func (s *Sum) Add(x Form) {
	if x.IsZero() {
		return
	}
	if s.terms == 0 {
		s.terms = 1 // x brings its own tiny
	} else {
		s.begin()
	}
	b := s.a.B
	s.account(s.a.surplus(&x), 1)
	s.centre, s.radius = b.Add(s.centre, x.Centre), b.Add(s.radius, x.Radius)
	for i, g := range x.Gradient {
		s.gradient[i] = b.Add(s.gradient[i], g)
	}
}

// AddProduct adds x·y.
func (s *Sum) AddProduct(x, y Form) {
	if x.IsZero() || y.IsZero() {
		return
	}
	s.begin()
	if s.a.isSharp(&y) {
		s.addMultiple(y.Centre, &x)
		return
	}
	if s.a.isSharp(&x) {
		s.addMultiple(x.Centre, &y)
		return
	}
	b := s.a.B
	s.account(s.a.surplus(&x)+s.a.surplus(&y)-2*widthRoundings, 3)
	s.centre = b.MulAdd(x.Centre, y.Centre, s.centre)
	for i := range s.gradient {
		s.gradient[i] = b.MulAdd(x.Centre, y.Gradient[i], b.MulAdd(y.Centre, x.Gradient[i], s.gradient[i]))
	}
	if x.isBall() {
		x, y = y, x
	}
	s.radius = b.MulAdd(b.Abs(y.Centre), x.Radius, s.radius)
	if y.isBall() {
		s.radius = b.MulAdd(x.magnitude, y.Radius, s.radius)
	} else {
		s.radius = b.MulAdd(x.width, y.width, b.MulAdd(b.Abs(x.Centre), y.Radius, s.radius))
	}
}

// AddSquare adds x², using that δ² lies in [0, width²]. The lower end of that range has no surplus,
// so its half-width is taken a little larger.
func (s *Sum) AddSquare(x Form) {
	if x.IsZero() {
		return
	}
	s.begin()
	b := s.a.B
	s.account(min(s.a.surplus(&x), 2*sigmaUnits), 3)
	twice, widthSquared := b.Add(x.Centre, x.Centre), b.Mul(x.width, x.width)
	s.centre = b.MulAdd(b.Const(0.5), widthSquared, b.MulAdd(x.Centre, x.Centre, s.centre))
	for i, g := range x.Gradient {
		s.gradient[i] = b.MulAdd(twice, g, s.gradient[i])
	}
	s.radius = b.MulAdd(b.Const(0.5+twoSigma), widthSquared, b.MulAdd(b.Abs(twice), x.Radius, s.radius))
}

// Scale multiplies what has been added by k, a rounded number from 1/16 to 16. Nothing may be added
// afterwards unless k is a power of two.
func (s *Sum) Scale(k float64) {
	b := s.a.B
	s.centre, s.spent = b.Scale(k, s.centre), s.spent+2
	if k < 1 && s.terms > 0 {
		s.radius = b.MulAdd(b.Const(k), s.radius, b.Const(tiny))
	} else {
		s.radius = b.Scale(k, s.radius)
	}
	for i, g := range s.gradient {
		s.gradient[i] = b.Scale(k, g)
	}
}

// Form returns the total.
func (s *Sum) Form() Form {
	if s.terms == 0 {
		return Form{}
	}
	if spare := s.surplus - s.spent - 1 - sigmaUnits; s.a.Lazy && spare >= widthRoundings {
		return s.a.form(s.centre, &s.gradient, s.radius, spare)
	}
	z := s.a.pad(s.centre, &s.gradient, s.radius)
	z.spare = freshSpare
	return z
}

// Neg returns -x.
func (a Arith) Neg(x Form) Form {
	x.Centre, x.known = a.B.Neg(x.Centre), x.known.Neg()
	for i, g := range x.Gradient {
		x.Gradient[i] = a.B.Neg(g)
	}
	return x
}

// Add returns x + y.
func (a Arith) Add(x, y Form) Form {
	if x.IsZero() {
		return y
	}
	if y.IsZero() {
		return x
	}
	s := a.Sum()
	s.Add(x)
	s.Add(y)
	z := s.Form()
	z.known = x.known.Add(y.known)
	return z
}

// Sub returns x - y.
func (a Arith) Sub(x, y Form) Form { return a.Add(x, a.Neg(y)) }

// Mul returns x·y.
func (a Arith) Mul(x, y Form) Form {
	s := a.Sum()
	s.AddProduct(x, y)
	z := s.Form()
	z.known = x.known.Mul(y.known)
	return z
}

// MulAdd returns x·y + z.
func (a Arith) MulAdd(x, y, z Form) Form {
	s := a.Sum()
	s.Add(z)
	s.AddProduct(x, y)
	return s.Form()
}

// Scale returns k·x for a rounded number k from 1/16 to 16.
func (a Arith) Scale(k float64, x Form) Form {
	if k == 1 {
		return x
	}
	s := a.Sum()
	s.Add(x)
	s.Scale(k)
	return s.Form()
}

// Square returns x².
func (a Arith) Square(x Form) Form {
	var z Form
	if x.isBall() {
		least := a.least(x)
		z = a.Between(a.B.Mul(least, least), a.B.Mul(x.magnitude, x.magnitude))
	} else {
		s := a.Sum()
		s.AddSquare(x)
		z = s.Form()
	}
	z.known = x.known.Abs().Mul(x.known.Abs())
	return z
}

// least returns a lower bound of |x|.
func (a Arith) least(x Form) value {
	return a.B.Max(a.B.Const(0), a.B.Sub(a.B.Abs(x.Centre), x.width))
}

// Dot returns the scalar product of x and y.
func (a Arith) Dot(x, y []Form) Form {
	sum := a.Sum()
	sum.Add(a.Float(0)) // the radius must be positive
	for i := range x {
		sum.AddProduct(x[i], y[i])
	}
	return sum.Form()
}

// Apply returns the product of a matrix, by rows, and a vector.
func (a Arith) Apply(matrix [][]Form, x []Form) []Form {
	y := make([]Form, len(matrix))
	for i, row := range matrix {
		y[i] = a.Dot(row, x)
	}
	return y
}
