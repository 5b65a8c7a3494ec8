package morsetree

import "github.com/morseflow/morseflow/pkg/internal/base/order"

// graph returns the reduced Morse graph of the final sets. They inherit every relation of the sets that they
// decompose, but for those that are proved to have no orbit.
func (r *refiner) graph() []order.Edge {
	var edges []order.Edge
	possible := r.paths()
	link := func(upper, lower []int) {
		for _, p := range upper {
			for _, q := range lower {
				from, to := &r.Sets[p], &r.Sets[q]
				if !r.ends(from, to) && (from.Node == to.Node || possible(from.Node, to.Node)) {
					edges = append(edges, order.Edge{From: p, To: q})
				}
			}
		}
	}
	for k, l := range r.Levels {
		above := order.Close(len(l.Members), l.Morse.Edges)
		for p, members := range l.Members {
			for q := range p {
				if above.Has(p, q) {
					link(members, l.Members[q])
				}
			}
			if r.IsLeaf(Node{k, p}) { // with its splits
				for i := range members {
					link(members[i:i+1], members[:i])
				}
			}
		}
	}
	return order.Reduce(len(r.Sets), edges)
}

// ends reports whether nothing can leave one set, or nothing enter the other: within their leaf, or at all.
func (r *refiner) ends(from, to *Set) bool {
	within := from.Node == to.Node
	if s := from.Split; s != nil && !s.Repels && (within || s.Unstable == 0) {
		return true
	}
	if s := to.Split; s != nil && s.Repels && (within || s.Unstable == len(r.System.Axes)) {
		return true
	}
	return r.sources[to.Node]
}
