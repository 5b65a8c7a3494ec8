package stiff

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
)

// errors bounds that of a curve during each span, given a bound at the start. It returns nil if it finds none.
func (p *proof) errors(curve int, start matrix.Vector) []matrix.Vector {
	all := make([]matrix.Vector, len(p.spans))
	for k := range p.spans {
		var ok bool
		all[k], start, ok = p.spans[k].carry(curve, p.Nodes[k].Time, start)
		if !ok {
			return nil
		}
	}
	return all
}

// carry bounds the error of a curve all through the span, and at its end.
//
// While the errors are below a guess, each has e′ ≤ m·e + g for constants m and g, whose solution is monotone. If that
// is strictly below the guess at both ends, the errors stay below it.
func (s *span) carry(curve int, time float64, start matrix.Vector) (during, end matrix.Vector, ok bool) {
	const rounds, margin, least = 32, 1 + 0x1p-16, 0x1p-500
	for a := range s.place {
		during[a] = float64(start[a]*margin) + least
	}
	for round := 0; round < rounds && s.bounded && !ok; round++ {
		ok = true
		for i, row := range s.jacobian {
			source := interval.Point(s.defects[curve][i].Magnitude())
			for j, entry := range row {
				if j != i {
					source = source.Add(interval.Point(entry.Magnitude()).Scale(during[j]))
				}
			}
			end[i] = linearGrowth(start[i], row[i].Hi, source.Hi, time)
			if !(end[i] < during[i]) {
				during[i], ok = end[i]*margin, false
			}
		}
	}
	return during, end, ok
}

// linearGrowth bounds the solution of e′ = m·e + g after a time h. That is e + h·φ(mh)·(m·e + g), where
// φ(z) = (exp z - 1)/z grows with z, and lies between 1/(1 - z) and min(1, 1/|z|) if z ≤ 0, and between 1 and 1/(1 - z)
// if 0 ≤ z < 1.
func linearGrowth(e, m, g, h float64) float64 {
	one, z := interval.Point(1), interval.Point(m).Scale(h)
	if !(z.Hi < 1) {
		return math.Inf(1)
	}
	phi := one.Sub(z).Recip().Join(one)
	if z.Hi < -1 {
		phi.Hi = z.Neg().Recip().Hi
	}
	rate := interval.Point(m).Scale(e).Add(interval.Point(g))
	return interval.Point(e).Add(phi.Scale(h).Mul(rate)).Hi
}
