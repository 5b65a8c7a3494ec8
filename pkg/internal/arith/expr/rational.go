package expr

import "math/big"

// Rational returns the exact value of a formula built from numbers by + - * /, negation, abs, min,
// max and integer powers, with 0^0 = 1. It reports false for any other formula, for a division by
// zero, and where an intermediate result grows to thousands of bits. The caller owns the result.
//
// A short formula with a name is refused without arithmetic or allocation.
func Rational(n *Node) (*big.Rat, bool) {
	if Find(n, func(m *Node) bool { return !isArithmetic(m.Op) }) != nil {
		return nil, false
	}
	value := Rationals{}.Of(n)
	if value == nil {
		return nil, false
	}
	return new(big.Rat).Set(value), true
}

func isArithmetic(op Op) bool {
	switch op {
	case Number, Neg, Abs, Add, Sub, Mul, Div, Pow, Min, Max:
		return true
	}
	return false
}

// Rationals remembers the exact values of formulas that may share parts.
type Rationals map[*Node]*big.Rat

// Of returns the value that Rational gives n, or nil. The caller must not change it.
func (known Rationals) Of(n *Node) *big.Rat {
	if n.Op == Number {
		return n.Value
	}
	value, ok := known[n]
	if ok || !isArithmetic(n.Op) {
		return value
	}
	switch x := known.Of(n.X); {
	case x == nil:
	case n.Y == nil:
		value = Operate(n.Op, x, nil)
	case known.Of(n.Y) != nil:
		value = Operate(n.Op, x, known.Of(n.Y))
	}
	known[n] = value
	return value
}

// Operate returns op(x, y) as a fresh value. It returns nil if op is not arithmetic, or the result
// is undefined or too large. For an operation with one argument, y is not used.
func Operate(op Op, x, y *big.Rat) *big.Rat {
	z := new(big.Rat)
	switch op {
	case Neg:
		z.Neg(x)
	case Abs:
		z.Abs(x)
	case Add:
		z.Add(x, y)
	case Sub:
		z.Sub(x, y)
	case Mul:
		z.Mul(x, y)
	case Div:
		if y.Sign() == 0 {
			return nil
		}
		z.Quo(x, y)
	case Pow:
		z = integerPower(x, y)
	case Min, Max:
		z.Set(y)
		if (x.Cmp(y) < 0) == (op == Min) {
			z.Set(x)
		}
	default:
		return nil
	}
	if z == nil || BitLength(z) > MaxBits {
		return nil
	}
	return z
}

// BitLength returns that of the numerator of x or of its denominator, whichever is longer.
func BitLength(x *big.Rat) int { return max(x.Num().BitLen(), x.Denom().BitLen()) }

// integerPower returns x^y, or nil if y is no integer or the result is undefined or surely too large.
func integerPower(x, y *big.Rat) *big.Rat {
	if !y.IsInt() || x.Sign() == 0 && y.Sign() < 0 {
		return nil
	}
	k := new(big.Int).Abs(y.Num())
	if growth := BitLength(x) - 1; growth > 0 && k.Cmp(big.NewInt(int64(MaxBits/growth))) > 0 {
		return nil
	}
	z := new(big.Rat).SetFrac(new(big.Int).Exp(x.Num(), k, nil), new(big.Int).Exp(x.Denom(), k, nil))
	if y.Sign() < 0 {
		z.Inv(z)
	}
	return z
}
