package rounding

import (
	"math"
	"math/big"
	"strconv"
	"strings"
)

// mostPlaces bounds the decimal places of a line that is printed exactly. It allows for the finest grid.
const mostPlaces = 36

// inward reports whether y lies on the wrong side of x to be its bound.
func inward(y, x *big.Rat, side Side) bool {
	if side == Lower {
		return y.Cmp(x) > 0
	}
	return y.Cmp(x) < 0
}

// precise rounds x outward to a float64 and prints that without moving inward past x.
func precise(x *big.Rat, side Side) string {
	if x.Sign() == 0 {
		return "0"
	}
	f, exact := x.Float64()
	if exact && x.Denom().BitLen() <= mostPlaces {
		// A denominator of 2^k needs k decimal places.
		return decimal(x, 1-x.Denom().BitLen(), side)
	}
	if inward(new(big.Rat).SetFloat64(f), x, side) {
		f = math.Nextafter(f, math.Inf(2*int(side)-1))
	}
	if f == 0 {
		return "0"
	}
	shortest := strconv.FormatFloat(f, 'g', -1, 64)
	if y, ok := new(big.Rat).SetString(shortest); ok && !inward(y, x, side) {
		return shortest
	}
	rounded := new(big.Rat)
	if rounded.SetFloat64(f) == nil { // x is just past the largest float64
		rounded, f = x, math.MaxFloat64
	}
	return decimal(rounded, int(math.Floor(math.Log10(math.Abs(f))))-17, side)
}

// decimal rounds x outward to a multiple of 10^exponent and prints it as a JSON number.
func decimal(x *big.Rat, exponent int, side Side) string {
	num, den := new(big.Int).Set(x.Num()), new(big.Int).Set(x.Denom())
	power := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(exponent, -exponent))), nil)
	if exponent < 0 {
		num.Mul(num, power)
	} else {
		den.Mul(den, power)
	}
	units, rest := num.DivMod(num, den, new(big.Int))
	if side == Upper && rest.Sign() != 0 {
		units.Add(units, big.NewInt(1))
	}
	if units.Sign() == 0 {
		return "0"
	}
	all, negative := strings.CutPrefix(units.String(), "-")
	text := place(strings.TrimRight(all, "0"), len(all)+exponent)
	if negative {
		return "-" + text
	}
	return text
}

// place prints 0.digits × 10^point.
func place(digits string, point int) string {
	switch {
	case point > 16 || point < -8:
		return strings.TrimSuffix(digits[:1]+"."+digits[1:], ".") + "e" + strconv.Itoa(point-1)
	case point <= 0:
		return "0." + strings.Repeat("0", -point) + digits
	case point >= len(digits):
		return digits + strings.Repeat("0", point-len(digits))
	}
	return digits[:point] + "." + digits[point:]
}
