package algebra

import (
	"math/big"
	"math/bits"
	"strconv"
)

// smallLimit bounds the numbers kept in a machine word, so that a + b·c fits in 64 bits.
const smallLimit = 1 << 31

// A Number is an element of a Ring.
type Number struct {
	small int64    // the value, if it is an integer below smallLimit in size
	large *big.Rat // otherwise
}

// IsZero reports whether a is 0.
func (a Number) IsZero() bool { return a == Number{} }

// IsOne reports whether a is 1.
func (a Number) IsOne() bool { return a == Number{small: 1} }

func (a Number) String() string {
	if a.large != nil {
		return a.large.RatString()
	}
	return strconv.FormatInt(a.small, 10)
}

func (a Number) rat() *big.Rat {
	if a.large != nil {
		return a.large
	}
	return new(big.Rat).SetInt64(a.small)
}

func (a Number) negative() bool { return a.small < 0 || a.large != nil && a.large.Sign() < 0 }

func fromRat(x *big.Rat) Number {
	if x.IsInt() && x.Num().BitLen() < bits.Len(smallLimit) {
		return Number{small: x.Num().Int64()}
	}
	return Number{large: x}
}

// A Ring is Z, Q or Z/P. An element of Z/P is kept as its representative in (−P/2, P/2].
type Ring struct {
	modulus int64
	field   bool
}

// Integers returns Z.
func Integers() Ring { return Ring{} }

// Rationals returns Q.
func Rationals() Ring { return Ring{field: true} }

// Modulo returns Z/P for a prime p.
func Modulo(p int32) Ring { return Ring{modulus: int64(p), field: true} }

func (r Ring) String() string {
	switch {
	case r.modulus != 0:
		return "Z/" + strconv.FormatInt(r.modulus, 10)
	case r.field:
		return "Q"
	}
	return "Z"
}

// Int returns the image of n in the ring.
func (r Ring) Int(n int64) Number {
	if p := r.modulus; p != 0 {
		n %= p
		if 2*n > p {
			n -= p
		} else if 2*n <= -p {
			n += p
		}
	} else if n <= -smallLimit || n >= smallLimit {
		return Number{large: new(big.Rat).SetInt64(n)}
	}
	return Number{small: n}
}

// MulAdd returns a + b·c.
func (r Ring) MulAdd(a, b, c Number) Number {
	if a.large == nil && b.large == nil && c.large == nil {
		return r.Int(a.small + b.small*c.small)
	}
	x := new(big.Rat).Mul(b.rat(), c.rat())
	return fromRat(x.Add(x, a.rat()))
}

// Neg returns −a.
func (r Ring) Neg(a Number) Number {
	if a.large == nil {
		return r.Int(-a.small)
	}
	return Number{large: new(big.Rat).Neg(a.large)}
}

func (Ring) one() Number { return Number{small: 1} }

func (r Ring) isUnit(a Number) bool { return a.small == 1 || a.small == -1 || r.field && !a.IsZero() }

func (r Ring) quo(a, b Number) Number {
	switch {
	case b.small == 1:
		return a
	case b.small == -1:
		return r.Neg(a)
	case r.modulus != 0:
		inverse := new(big.Int).ModInverse(big.NewInt(b.small), big.NewInt(r.modulus))
		return r.Int(a.small * inverse.Int64())
	case r.field:
		return fromRat(new(big.Rat).Quo(a.rat(), b.rat()))
	case a.large == nil && b.large == nil:
		return Number{small: a.small / b.small}
	}
	return fromRat(new(big.Rat).SetInt(new(big.Int).Quo(a.rat().Num(), b.rat().Num())))
}

func (r Ring) weight(a Number) int {
	switch {
	case r.modulus != 0:
		return 0
	case a.large != nil:
		return a.large.Num().BitLen() + a.large.Denom().BitLen()
	}
	return bits.Len64(uint64(max(a.small, -a.small) - 1))
}

func (r Ring) normal(a Number) Number {
	switch {
	case r.field:
		return r.one()
	case a.negative():
		return r.Neg(a)
	}
	return a
}
