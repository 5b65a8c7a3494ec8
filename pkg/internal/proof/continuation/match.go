package continuation

import (
	"slices"
)

// At a value that two cells share, S has both their Morse decompositions, {M(p)} and {M′(q)}. Call p and q apart
// if no compact invariant set but the empty one lies in both M(p) and M′(q). Let σ be a bijection such that each p
// is apart from every q but σ(p). An orbit in M(p) has its limit sets in M(p), and each of them lies in some
// M′(q), so in M′(σ(p)). An orbit of S with both its limit sets in one Morse set lies in that set. So M(p) is part
// of M′(σ(p)), and by symmetry they are equal.
//
// Boxes are a neighbourhood of their invariant set, so sets whose boxes share no interior point are apart.

// A link is a set of one cell and a set of another that are not proved apart.
type link struct{ p, q int }

// bijection returns σ, if it proves one. It asks apart about sets whose boxes overlap.
func bijection(c, d *Cell, apart func(p, q int) bool) (partners []int, proved bool) {
	n := len(c.Sets)
	if len(d.Sets) != n {
		return nil, false
	}
	var unlike, alike []link
	from, to := make([]int, n), make([]int, n) // count the links that are alike
	for p, s := range c.Sets {
		for q, t := range d.Sets {
			switch {
			case !s.Boxes.Overlaps(t.Boxes):
			case s.Index.Differs(t.Index):
				unlike = append(unlike, link{p, q})
			default:
				alike = append(alike, link{p, q})
				from[p]++
				to[q]++
			}
		}
	}
	if slices.Contains(from, 0) || slices.Contains(to, 0) {
		return nil, false
	}
	for _, l := range unlike {
		if !apart(l.p, l.q) {
			return nil, false
		}
	}
	partners = slices.Repeat([]int{-1}, n)
	taken := make([]bool, n)
	for _, l := range alike {
		if from[l.p] > 1 && to[l.q] > 1 && apart(l.p, l.q) {
			from[l.p]--
			to[l.q]--
			continue
		}
		if partners[l.p] >= 0 || taken[l.q] {
			return nil, false
		}
		partners[l.p], taken[l.q] = l.q, true
	}
	return partners, true
}
