package morse

import (
	"math"
	"math/bits"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/base/order"
)

// sweepBytes bounds the memory for bit sets, unless one word for each component needs more.
const sweepBytes = 64 << 20

// A word speaks of 32 target sets. Its low half marks those that a node reaches, and its high half
// those that it reaches by way of another Morse set. The reduced graph has an edge where only the low
// bit is set.
type word = uint64

const setsPerWord = 32

// reduce returns the reduced Morse graph. The closure of many sets would not fit in memory, so it sweeps
// once for each block of targets, with about the given bytes of words.
func (d *core) reduce(bytes int) []order.Edge {
	width := max(1, min((d.sets+setsPerWord-1)/setsPerWord, bytes/8/max(1, len(d.set))))
	s := sweep{core: d, width: width, words: make([]word, width*len(d.set)), active: make([]bool, len(d.set))}
	windows := []window{{0, len(d.order)}}
	if d.sets > width*setsPerWord {
		windows = d.windows(width * setsPerWord)
	}
	for block, w := range windows {
		s.run(block*width*setsPerWord, d.order[w.from:w.to])
	}
	slices.SortFunc(s.edges, order.Compare)
	return s.edges
}

// A window is the range of the order that matters to a block of targets: from its first set to the
// last set that may reach the block without passing another.
type window struct{ from, to int }

// windows returns the window of each block.
func (d *core) windows(blockSets int) []window {
	windows := make([]window, (d.sets+blockSets-1)/blockSets)
	// The lowest and highest block among the first sets that each node can meet.
	lowest, highest := slices.Repeat([]int32{math.MaxInt32}, len(d.set)), make([]int32, len(d.set))
	for i, v := range d.order {
		k := d.node[v]
		for _, s := range d.g.successors(v) {
			for _, w := range d.node[s.From:s.To] {
				switch {
				case w < 0 || w == k:
				case d.set[w] < 0:
					lowest[k], highest[k] = min(lowest[k], lowest[w]), max(highest[k], highest[w])
				default:
					block := d.set[w] / int32(blockSets)
					lowest[k], highest[k] = min(lowest[k], block), max(highest[k], block)
				}
			}
		}
		if d.set[k] < 0 {
			continue
		}
		if own := &windows[int(d.set[k])/blockSets]; own.to == 0 {
			*own = window{i, i + 1}
		}
		for block := lowest[k]; block <= highest[k]; block++ {
			windows[block].to = i + 1
		}
	}
	return windows
}

type sweep struct {
	*core
	width  int
	words  []word // width for each node; once it is done, they speak of a node with an edge to it alone
	active []bool // whether a node has a bit set
	edges  []order.Edge
}

// run finds the edges into the block of sets from first on. It takes whole nodes in rising order.
func (s *sweep) run(first int, vertices []int32) {
	if len(vertices) == 0 {
		return
	}
	lowest := s.node[vertices[0]]
	for i := 0; i < len(vertices); {
		k := s.node[vertices[i]]
		own := s.words[int(k)*s.width:][:s.width]
		if s.active[k] {
			clear(own)
		}
		active := false
		for s.active[k] = false; i < len(vertices) && s.node[vertices[i]] == k; i++ {
			if i%batch == 0 {
				s.g.fetchAll(vertices[i:min(i+batch, len(vertices))], s.node)
			}
			active = s.absorb(own, s.g.successors(vertices[i]), lowest) || active
		}
		set := int(s.set[k])
		if set >= 0 && active {
			s.collect(set, own, first)
		}
		if bit := set - first; set >= 0 && bit < len(own)*setsPerWord {
			own[bit/setsPerWord] |= 1 << (bit % setsPerWord)
			active = true
		}
		s.active[k] = active
	}
}

// absorb adds to own what is reached by edges to the nodes from lowest on, and reports whether that may be anything.
func (s *sweep) absorb(own []word, successors []grid.Span, lowest int32) (active bool) {
	if len(own) == 1 {
		x := own[0]
		for _, span := range successors {
			for _, w := range s.node[span.From:span.To] {
				if w >= lowest {
					x |= s.words[w]
				}
			}
		}
		own[0] = x
		return x != 0
	}
	previous := int32(-1)
	for _, span := range successors {
		for _, w := range s.node[span.From:span.To] {
			if w != previous && w >= lowest && s.active[w] {
				for j, x := range s.words[int(w)*len(own):][:len(own)] {
					own[j] |= x
				}
				active, previous = true, w
			}
		}
	}
	return active
}

// collect takes the edges of a set from its words, and turns them into those of a path by way of it.
func (s *sweep) collect(set int, own []word, first int) {
	for j, x := range own {
		own[j] |= x << setsPerWord
		for direct := uint32(x &^ (x >> setsPerWord)); direct != 0; direct &= direct - 1 {
			s.edges = append(s.edges, order.Edge{From: set, To: first + j*setsPerWord + bits.TrailingZeros32(direct)})
		}
	}
}
