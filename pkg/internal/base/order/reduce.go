// The closure of a large order does not fit in memory. So the targets are taken in blocks of 64, and a word for each
// element marks those of the block that it reaches. Edges descend, so one sweep upward fills the words. It begins at
// the block, and ends at the last element with an edge into it: an order whose edges are short takes linear time.

package order

import "slices"

const block = 64

// Reduce returns the transitive reduction of descending edges on n elements, sorted.
func Reduce(n int, edges []Edge) []Edge {
	reduced, _ := ReduceImplying(n, edges, nil)
	return reduced
}

// ReduceImplying is Reduce, and also returns those of some further edges along which no path of the first runs.
func ReduceImplying(n int, edges, further []Edge) (reduced, missing []Edge) {
	s := sweep{edges: Sorted(edges), first: make([]int, n+1), reach: make([]uint64, n)}
	last := make([]int, n/block+1) // element of each sweep
	for _, e := range s.edges {
		s.first[e.From+1]++
		last[e.To/block] = max(last[e.To/block], e.From)
	}
	for p := range n {
		s.first[p+1] += s.first[p]
	}
	asked := make([][]Edge, len(last))
	for _, e := range further {
		asked[e.To/block] = append(asked[e.To/block], e)
		last[e.To/block] = max(last[e.To/block], e.From)
	}
	for b := range last {
		s.run(b*block, min(last[b], n-1))
		for _, e := range asked[b] {
			if e.From < e.To || s.reach[e.From]>>(e.To%block)&1 == 0 {
				missing = append(missing, e)
			}
		}
	}
	slices.SortFunc(s.direct, Compare)
	return s.direct, missing
}

type sweep struct {
	edges  []Edge   // sorted
	first  []int    // by element, its first edge
	reach  []uint64 // by element, the targets below it
	direct []Edge   // the edges so far that have no detour
}

// run takes the block of targets from lowest on, and the elements up to last.
func (s *sweep) run(lowest, last int) {
	for p := lowest; p <= last; p++ {
		var reach uint64
		for _, e := range slices.Backward(s.edges[s.first[p]:s.first[p+1]]) { // a detour passes only higher elements
			if e.To < lowest {
				break
			}
			bit := uint64(1) << (e.To - lowest) // 0 above the block
			if bit&^reach != 0 {
				s.direct = append(s.direct, e)
			}
			reach |= bit | s.reach[e.To]
		}
		s.reach[p] = reach
	}
}
