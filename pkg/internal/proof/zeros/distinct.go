package zeros

import (
	"cmp"
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
)

// distinct returns found zeros that are proved to be distinct orbits. Each other is proved to be one of those, or else
// leaves a doubt.
func (h *hunt) distinct() (zeros []chain) {
	type signed struct {
		zero      chain
		signature interval.Interval
	}
	all := make([]signed, len(h.found))
	for k, zero := range h.found {
		all[k] = signed{zero, h.signature(zero)}
	}
	slices.SortStableFunc(all, func(x, y signed) int { return cmp.Compare(x.signature.Lo, y.signature.Lo) })
	var rivals []signed // those that are kept, and whose signatures may meet a later one
	for _, x := range all {
		rivals = slices.DeleteFunc(rivals, func(y signed) bool { return y.signature.Hi < x.signature.Lo })
		known := slices.ContainsFunc(rivals, func(y signed) bool {
			twin := h.aligned(x.zero, y.zero)
			if twin != nil && !h.holdsAtMostOne(h.joined(x.zero, twin)) {
				h.suspect(Degenerate, x.zero[0])
			}
			return twin != nil
		})
		if !known {
			rivals, zeros = append(rivals, x), append(zeros, x.zero)
		}
	}
	return zeros
}

// signature encloses a number that depends only on the orbit in a chain: not on where it begins, nor on whole turns.
// Along a periodic axis it uses the distance to the nearest multiple of the period.
func (p *programs) signature(c chain) (sum interval.Interval) {
	for _, x := range c {
		var mix interval.Interval
		for a, side := range x {
			if p.periodic(a) {
				multiple, _ := p.field.Winding(a, side)
				side = side.Sub(multiple).Abs()
				other := p.field.Period(a).Sub(side).Abs()
				side.Lo = min(side.Lo, other.Lo)
			}
			mix = mix.Add(side.Scale(math.Sqrt(float64(a)+math.Phi) / p.whole[a].Width()))
		}
		sum = sum.Add(mix.Add(interval.Point(math.E)).Square())
	}
	return sum
}

// aligned returns d, from a box at which it may hold the same zero as c; or nil if their orbits are proved distinct.
func (p *Prover) aligned(c, d chain) chain {
	for shift := range d {
		if p.meets(c, d, shift) {
			return d.from(shift)
		}
	}
	return nil
}

// Distinct reports whether the periodic orbits through two lists of boxes, each of its least period, are proved to
// differ.
func (p *Prover) Distinct(x, y []interval.Box) bool {
	return len(x) != len(y) || p.aligned(x, y) == nil
}
