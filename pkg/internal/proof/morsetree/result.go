package morsetree

import (
	"github.com/morseflow/morseflow/pkg/internal/base/order"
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
	d := &morse.Decomposition{Invariant: first.Morse.Invariant, Edges: s.graph(parts, members)}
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

// ends reports whether nothing can leave one part, or nothing enter the other: within their leaf, or at all.
func (s *Survey) ends(from, to Part) bool {
	within := from.Place == to.Place
	return from.Split != nil && !from.Split.Repels && (within || from.Split.Unstable == 0) ||
		to.Split != nil && to.Split.Repels && (within || to.Split.Unstable == len(s.sys.Axes)) || s.sources[to.Place]
}

// graph returns the reduced Morse graph of the parts. They inherit every relation of the sets that they
// decompose, but for those that are proved to have no orbit.
func (s *Survey) graph(parts []Part, members [][][]int) []order.Edge {
	var edges []order.Edge
	possible := s.paths(parts)
	link := func(upper, lower []int) {
		for _, p := range upper {
			for _, q := range lower {
				from, to := parts[p], parts[q]
				if !s.ends(from, to) && (from.Place == to.Place || possible(from.Place, to.Place)) {
					edges = append(edges, order.Edge{From: p, To: q})
				}
			}
		}
	}
	for level, groups := range members {
		if groups == nil {
			continue
		}
		own := order.Close(len(groups), s.Levels[level].Morse.Edges)
		for p, group := range groups {
			for q := range p {
				if own.Has(p, q) {
					link(group, groups[q])
				}
			}
			if len(group) > 1 && parts[group[0]].Place == (Place{level, p}) { // a leaf with its splits
				for i := range group {
					link(group[i:i+1], group[:i])
				}
			}
		}
	}
	return order.Reduce(len(parts), edges)
}
