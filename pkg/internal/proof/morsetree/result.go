package morsetree

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/proof/morse"
	"github.com/morseflow/morseflow/pkg/internal/proof/verify"
)

// Result returns the final decomposition and what is proved of it. Its invariant part is that of Levels[0].
func (s *Survey) Result() (*morse.Decomposition, *verify.Verdict) {
	first := s.Levels[0]
	if len(s.Levels) == 1 && len(s.Splits) == 0 {
		return first.Morse, first.Verdict
	}
	parts, members := s.Parts()
	base := s.Levels[s.Base()].Verdict
	d := &morse.Decomposition{Invariant: first.Morse.Invariant, Edges: s.order(parts, members)}
	v := &verify.Verdict{
		Criterion: base.Criterion, Verified: true, Decomposes: true,
		DomainIsolated: base.DomainIsolated, Repair: first.Verdict.Repair,
	}
	d.Sets, d.Holes = s.Sets()
	for _, p := range parts {
		l := s.Levels[p.Level]
		verdict := l.Verdict.Sets[p.Set]
		if p.Split != nil {
			verdict = verify.SetVerdict{Verified: true}
		}
		if l.Varying() {
			v.Criterion = verify.Tubes
		}
		v.Sets, v.Verified = append(v.Sets, verdict), v.Verified && verdict.Verified
	}
	return d, v
}

// A relation has, for each of some sets, a bit for each set that it leads to.
type relation []big.Int

func (r relation) add(from, to int) { r[from].SetBit(&r[from], to, 1) }

func (r relation) has(from, to int) bool { return r[from].Bit(to) == 1 }

// close makes the relation transitive.
func (r relation) close() {
	for via := range r {
		for from := range r {
			if r.has(from, via) {
				r[from].Or(&r[from], &r[via])
			}
		}
	}
}

// order returns the reduced Morse graph of the parts. They inherit every relation of the sets that they
// decompose, but for those that are proved to have no orbit.
func (s *Survey) order(parts []Part, members [][][]int) (edges []morse.Edge) {
	below := make(relation, len(parts))
	for level, groups := range members {
		if groups == nil {
			continue
		}
		own := make(relation, len(groups))
		for _, e := range s.Levels[level].Morse.Edges {
			own.add(e.From, e.To)
		}
		own.close()
		for p, group := range groups {
			for q := range p {
				if own.has(p, q) {
					link(below, group, groups[q])
				}
			}
			if len(group) > 1 && parts[group[0]].Place == (Place{level, p}) { // a leaf with its splits
				for i := range group {
					link(below, group[i:i+1], group[:i])
				}
			}
		}
	}
	possible := s.paths(parts)
	for p, from := range parts {
		for q, to := range parts[:p] {
			if s.ends(from, to) || from.Place != to.Place && !possible(from.Place, to.Place) {
				below[p].SetBit(&below[p], q, 0)
			}
		}
	}
	below.close()
	for p := range parts {
		direct := new(big.Int).Set(&below[p])
		for q := p - 1; q >= 0; q-- {
			if direct.Bit(q) == 1 {
				edges = append(edges, morse.Edge{From: p, To: q})
				direct.AndNot(direct, &below[q])
			}
		}
	}
	slices.SortFunc(edges, func(e, f morse.Edge) int { return cmp.Or(e.From-f.From, e.To-f.To) })
	return edges
}

// ends reports whether nothing can leave one part, or nothing enter the other: within their leaf, or at all.
func (s *Survey) ends(from, to Part) bool {
	within := from.Place == to.Place
	return from.Split != nil && !from.Split.Repels && (within || from.Split.Unstable == 0) ||
		to.Split != nil && to.Split.Repels && (within || to.Split.Unstable == len(s.sys.Axes)) || s.sources[to.Place]
}

func link(r relation, from, to []int) {
	for _, p := range from {
		for _, q := range to {
			r.add(p, q)
		}
	}
}
