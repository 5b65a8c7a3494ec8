package morse

import (
	"cmp"
	"math/bits"
	"slices"
)

// sweepBytes bounds the memory for bit sets, unless one word for each component needs more.
const sweepBytes = 64 << 20

// A downstream is the part of a condensation that can be reached from a Morse set. Its components
// are renumbered as nodes, in the same order.
type downstream struct {
	g     *graph
	node  []int32 // of each vertex, or -1
	order []int32 // its vertices by rising node
	set   []int32 // the Morse set of each node, or -1
	sets  int
}

// descend takes over the memory of c. The Morse sets are the given components, in rising order.
func descend(g *graph, c *condensation, morse []int32) *downstream {
	reached := make([]bool, c.count)
	for _, k := range morse {
		reached[k] = true
	}
	nodes := 0
	for i, v := range slices.Backward(c.order) {
		if !reached[c.of[v]] {
			continue
		}
		if i == 0 || c.of[c.order[i-1]] != c.of[v] {
			nodes++
		}
		for _, s := range g.successors(v) {
			for _, k := range c.of[s.From:s.To] {
				reached[k] = true
			}
		}
	}
	d := &downstream{g: g, node: c.of, order: c.order[:0], set: make([]int32, 0, nodes)}
	previous := int32(-1)
	for _, v := range c.order {
		k := c.of[v]
		if !reached[k] {
			d.node[v] = -1
			continue
		}
		if k != previous {
			previous, d.set = k, append(d.set, -1)
			if d.sets < len(morse) && morse[d.sets] == k {
				d.set[len(d.set)-1] = int32(d.sets)
				d.sets++
			}
		}
		d.node[v], d.order = int32(len(d.set)-1), append(d.order, v)
	}
	return d
}

// A word speaks of 32 target sets. Its low half marks those that a node reaches, and its high half
// those that it reaches by way of another Morse set. The reduced graph has an edge where only the low
// bit is set.
type word = uint64

const setsPerWord = 32

// reduce returns the reduced Morse graph, and which nodes are or reach a Morse set. The closure of
// many sets would not fit in memory, so it sweeps once for each block of targets.
func (d *downstream) reduce(bytes int) (edges []Edge, feeds []bool) {
	width := max(1, min((d.sets+setsPerWord-1)/setsPerWord, bytes/8/max(1, len(d.set))))
	s := sweep{downstream: d, width: width, words: make([]word, width*len(d.set)), active: make([]bool, len(d.set))}
	if d.sets <= width*setsPerWord {
		s.run(0, d.order)
		feeds = s.active
	} else {
		var windows []window
		windows, feeds = d.windows(width * setsPerWord)
		for block, w := range windows {
			s.run(block*width*setsPerWord, d.order[w.from:w.to])
		}
	}
	slices.SortFunc(s.edges, func(p, q Edge) int { return cmp.Or(p.From-q.From, p.To-q.To) })
	return s.edges, feeds
}

// A window is the range of the order that matters to a block of targets: from its first set to the
// last set that may reach the block without passing another.
type window struct{ from, to int }

func (d *downstream) windows(blockSets int) (windows []window, feeds []bool) {
	windows, feeds = make([]window, (d.sets+blockSets-1)/blockSets), make([]bool, len(d.set))
	// Blocks are marked modulo 64 in the first sets that each node can meet.
	meets := make([]uint64, len(d.set))
	var lastMet [64]int
	for i, v := range d.order {
		k := d.node[v]
		for _, s := range d.g.successors(v) {
			for _, w := range d.node[s.From:s.To] {
				if set := d.set[w]; set < 0 {
					meets[k] |= meets[w]
				} else if w != k {
					meets[k] |= 1 << (int(set) / blockSets % 64)
				}
			}
		}
		if feeds[k] = meets[k] != 0 || d.set[k] >= 0; d.set[k] < 0 {
			continue
		}
		block := int(d.set[k]) / blockSets
		if windows[block].to == 0 {
			windows[block] = window{i, i + 1}
		}
		for m := meets[k]; m != 0; m &= m - 1 {
			lastMet[bits.TrailingZeros64(m)] = i + 1
		}
	}
	for block := range windows {
		windows[block].to = max(windows[block].to, lastMet[block%64])
	}
	return windows, feeds
}

type sweep struct {
	*downstream
	width  int
	words  []word // width for each node
	active []bool // whether a node is a target or has a bit set
	edges  []Edge
}

// run finds the edges into the block of sets from first on. It takes whole nodes in rising order.
func (s *sweep) run(first int, order []int32) {
	if len(order) == 0 {
		return
	}
	lowest := s.node[order[0]]
	for i, v := range order {
		k := s.node[v]
		own := s.words[int(k)*s.width:][:s.width]
		if i == 0 || s.node[order[i-1]] != k {
			if s.active[k] {
				clear(own)
			}
			s.active[k] = false
		}
		previous := k
		for _, span := range s.g.successors(v) {
			for _, w := range s.node[span.From:span.To] {
				if w != previous && w != k && w >= lowest && s.active[w] {
					s.absorb(own, w, first)
					s.active[k], previous = true, w
				}
			}
		}
		if set := int(s.set[k]); set >= 0 && (i+1 == len(order) || s.node[order[i+1]] != k) {
			s.collect(set, own, first)
			s.active[k] = s.active[k] || set < first+s.width*setsPerWord
		}
	}
}

// absorb adds to own what is reached by an edge to node w.
func (s *sweep) absorb(own []word, w int32, first int) {
	theirs := s.words[int(w)*s.width:][:len(own)]
	if s.set[w] < 0 {
		for j, x := range theirs {
			own[j] |= x
		}
		return
	}
	for j, x := range theirs {
		own[j] |= x | x<<setsPerWord
	}
	if bit := int(s.set[w]) - first; bit < len(own)*setsPerWord {
		own[bit/setsPerWord] |= 1 << (bit % setsPerWord)
	}
}

func (s *sweep) collect(set int, own []word, first int) {
	for j, x := range own {
		for direct := uint32(x &^ (x >> setsPerWord)); direct != 0; direct &= direct - 1 {
			s.edges = append(s.edges, Edge{From: set, To: first + j*setsPerWord + bits.TrailingZeros32(direct)})
		}
	}
}
