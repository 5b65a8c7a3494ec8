package precise

import "math/big"

// guard is the number of further bits with which a series is summed.
const guard = 32

// A ball holds the numbers within radius of centre, in units of 2^-(d + guard).
type ball struct{ centre, radius big.Int }

// series encloses the sum of t_0 = 1 and t_n = t_{n-1}·x·p/q, where ratio(n) gives p and q > 0. The caller sees to it
// that x is of modest size, and that each term that is negligible against 1 or the sum is followed by ones that at
// least halve. Those then add up to no more than that term.
//
// The terms are balls of whole numbers, which need no allocation. With x = c ± r and t = a ± s, the next term is
// a·c·p/q ± (|a|·r + s·(|c| + r))·|p|/q. Truncating the centre twice costs less than 2 units, and so does the radius.
func (d digits) series(x Interval, ratio func(n int64) (p, q int64)) Interval {
	switch {
	case !x.defined():
		return x
	case x.lo.Sign() == 0 && x.hi.Sign() == 0:
		return one
	}
	bits := uint(d) + guard
	argument := toBall(x, bits)
	var term, total ball
	var largest, size, product, p, q, remainder big.Int
	largest.Add(largest.Abs(&argument.centre), &argument.radius)
	term.centre.SetBit(&term.centre, int(bits), 1)
	total.centre.Set(&term.centre)
	rounding := big.NewInt(4)
	// scale sets z to x·p/q, for an x in units that are squared.
	scale := func(z, x *big.Int) {
		z.Mul(x, &p)
		x.Rsh(z, bits)
		z.QuoRem(x, &q, &remainder)
	}
	for n := int64(1); ; n++ {
		size.Abs(&term.centre)
		if max(size.BitLen(), term.radius.BitLen()) < max(total.centre.BitLen(), int(bits))-int(d)-guard/2 {
			total.radius.Add(&total.radius, size.Add(&size, &term.radius))
			return d.fromBall(&total, bits)
		}
		top, bottom := ratio(n)
		q.SetInt64(bottom)

		p.SetInt64(max(top, -top))
		product.Mul(&size, &argument.radius)
		product.Add(&product, size.Mul(&term.radius, &largest))
		scale(&term.radius, &product)
		term.radius.Add(&term.radius, rounding)

		p.SetInt64(top)
		scale(&term.centre, product.Mul(&term.centre, &argument.centre))

		total.centre.Add(&total.centre, &term.centre)
		total.radius.Add(&total.radius, &term.radius)
	}
}

// toBall returns a ball that holds x, in units of 2^-bits. Each end is truncated by less than a unit.
func toBall(x Interval, bits uint) *ball {
	x = scaled(x, int(bits))
	lo, _ := x.lo.Int(nil)
	hi, _ := x.hi.Int(nil)
	var b ball
	b.centre.Rsh(b.centre.Add(lo, hi), 1)
	b.radius.Sub(hi, &b.centre)
	b.radius.Add(&b.radius, big.NewInt(1))
	return &b
}

func (d digits) fromBall(b *ball, bits uint) Interval {
	lo := d.down().SetInt(new(big.Int).Sub(&b.centre, &b.radius))
	hi := d.up().SetInt(new(big.Int).Add(&b.centre, &b.radius))
	return scaled(Interval{lo, hi}, -int(bits))
}
