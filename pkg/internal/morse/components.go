package morse

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/grid"
)

// A condensation numbers the strongly connected components so that every edge between two of them
// runs to the lower number.
type condensation struct {
	of        []int32 // the component of each vertex
	order     []int32 // the vertices by rising component
	count     int32
	recurrent []int32 // the components that hold a cycle, rising
}

// A frame is a vertex whose successors are being searched.
type frame struct {
	vertex int32
	seen   int32 // how many of them are done
	root   bool  // none of them reaches an earlier open vertex
	loop   bool  // it is one of them
	exits  bool  // one of them is in a finished component, and so in another
}

// condense is Tarjan's algorithm in Pearce's form, with one number for each vertex: 0 before it is
// found, then the lowest visiting number that it is known to reach, and at last MaxInt32 less its
// component, which is above all visiting numbers. A frame keeps no list of successors; they are
// listed again on each return, which at most doubles the work.
func condense(g *graph, progress func(boxes int)) *condensation {
	const reportEvery = 1 << 16
	room := int(g.boxes) + int(g.boxes)/64 + 64 // for blocks
	c := &condensation{order: make([]int32, 0, room)}
	rank, visits := make([]int32, g.boxes, room), int32(0)
	g.enclosed = make([]uint64, g.boxes/64+1)
	var calls []frame
	var open []int32
	enter := func(v int32) {
		visits++
		rank[v], calls = visits, append(calls, frame{vertex: v, root: true})
	}
	for start := range g.boxes {
		if start%reportEvery == reportEvery-1 {
			progress(reportEvery)
		}
		if rank[start] != 0 {
			continue
		}
		for enter(start); len(calls) > 0; {
			f := &calls[len(calls)-1]
			spans := g.successors(f.vertex)
			for len(rank) < g.vertices() {
				rank = append(rank, 0)
			}
			if w := f.scan(spans, rank, visits); w >= 0 {
				enter(w)
				continue
			}
			if calls = calls[:len(calls)-1]; !f.exits && f.vertex < g.boxes {
				g.enclosed[f.vertex/64] |= 1 << (f.vertex % 64)
			}
			if !f.root {
				open = append(open, f.vertex)
				continue
			}
			first := len(open)
			for first > 0 && rank[open[first-1]] >= rank[f.vertex] {
				first--
			}
			if f.loop || first < len(open) {
				c.recurrent = append(c.recurrent, c.count)
			}
			open = append(open, f.vertex)
			for _, v := range open[first:] {
				rank[v], c.order = math.MaxInt32-c.count, append(c.order, v)
				visits--
			}
			open = open[:first]
			c.count++
		}
	}
	for v, r := range rank {
		rank[v] = math.MaxInt32 - r
	}
	c.of = rank
	return c
}

// scan goes on through the successors, and stops at the first that has not been found; else it returns -1.
func (f *frame) scan(spans []grid.Span, rank []int32, visits int32) int32 {
	passed, low, high := int32(0), rank[f.vertex], int32(0)
	found := int32(-1)
search:
	for _, s := range spans {
		f.loop = f.loop || s.From <= f.vertex && f.vertex < s.To
		for w := s.From + max(0, f.seen-passed); w < s.To; w++ {
			if rank[w] == 0 {
				f.seen, found = passed+w-s.From, w
				break search
			}
			low, high = min(low, rank[w]), max(high, rank[w])
		}
		passed += s.To - s.From
	}
	if f.exits = f.exits || high > visits; low < rank[f.vertex] {
		rank[f.vertex], f.root = low, false
	}
	return found
}
