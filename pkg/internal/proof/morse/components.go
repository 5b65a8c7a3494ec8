package morse

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

// A condensation numbers the strongly connected components so that every edge between two of them
// runs to the lower number. All the vertices from which no path leads to a cycle count as one, the drain.
type condensation struct {
	of []int32 // the component of each vertex
	// order has, by rising component, some vertices of each but the drain: at least one, and all that
	// have an edge to a further one.
	order     []int32
	count     int32
	recurrent []int32 // the components that hold a cycle, rising
}

// drain is the number of that component.
const drain = 0

// A search is Tarjan's algorithm in Pearce's form, with one rank for each vertex: 0 before it is found, then the
// lowest visiting number that it is known to reach, and at last MaxInt32 less its component, which is above all
// visiting numbers.
type search struct {
	condensation
	g      *graph
	rank   []int32
	visits int32
	calls  stack
	// slots holds the order up to ordered. From open on it holds, the latest first, the vertices that are
	// searched but in no component yet: v if it exits, else ^v.
	slots         []int32
	ordered, open int
}

// A frame is a vertex whose successors are being searched. It keeps the first spans of them that held one not yet
// found. If there are more, all are listed again after these, which happens at most once for each vertex found.
type frame struct {
	vertex int32
	ahead  [2]grid.Span
	more   bool
	joins  bool // a successor reaches an earlier open vertex
	loop   bool // it is its own successor
	exits  bool // a successor is in a finished component, other than the drain
}

func condense(g *graph, progress func(boxes int)) *condensation {
	const reportEvery = 1 << 16
	room := int(g.boxes) + int(g.boxes)/64 + 64 // for blocks
	s := search{g: g, rank: make([]int32, room)[:g.boxes], slots: make([]int32, room), open: room}
	s.count = drain + 1
	for start := range g.boxes {
		if start%reportEvery == reportEvery-1 {
			progress(reportEvery)
		}
		if s.rank[start] == 0 {
			s.from(start)
		}
	}
	for v, r := range s.rank {
		s.rank[v] = math.MaxInt32 - r
	}
	c := s.condensation
	c.of, c.order = s.rank, s.slots[:s.ordered]
	return &c
}

// from searches all that a new vertex reaches.
func (s *search) from(start int32) {
	for f := s.enter(start); f != nil; {
		if w := s.advance(f); w >= 0 {
			f = s.enter(w)
		} else if f.more {
			s.survey(f)
		} else {
			s.leave(f)
			f = s.calls.pop()
		}
	}
}

func (s *search) enter(v int32) *frame {
	s.visits++
	s.rank[v] = s.visits
	f := s.calls.push()
	*f = frame{vertex: v}
	s.survey(f)
	return f
}

// bounds are the extremes of some ranks. By wrapping round, the lower leaves out 0, and the upper the drain.
type bounds struct {
	belowLowest  uint32
	aboveHighest int32
}

var noBounds = bounds{math.MaxUint32, 0}

func (b bounds) with(rank int32) bounds {
	return bounds{min(b.belowLowest, uint32(rank-1)), max(b.aboveHighest, rank+1)}
}

// note takes in the ranks of some successors.
func (s *search) note(f *frame, b bounds) {
	if b.aboveHighest > s.visits+1 {
		f.exits = true
	}
	if b.belowLowest < uint32(s.rank[f.vertex]-1) {
		s.rank[f.vertex], f.joins = int32(b.belowLowest+1), true
	}
}

// survey notes all the successors that have been found, and puts the first of the others ahead.
func (s *search) survey(f *frame) {
	spans := s.g.successors(f.vertex)
	if len(s.rank) < s.g.vertices() {
		s.grow()
	}
	for _, span := range spans[:min(len(spans), len(f.ahead))] {
		s.g.fetch(span.From) // it may be the next to be entered
	}
	b, waiting := noBounds, 0
	for _, span := range spans {
		if uint32(f.vertex-span.From) < uint32(span.To-span.From) {
			f.loop = true
		}
		least := int32(1)
		for _, r := range s.rank[span.From:span.To] {
			b, least = b.with(r), min(least, r)
		}
		spans[waiting] = span
		waiting += int(1 - least)
	}
	f.more = waiting > len(f.ahead)
	if waiting > 0 {
		f.ahead[0] = spans[0]
		if waiting > 1 {
			f.ahead[1] = spans[1]
		}
	}
	s.note(f, b)
}

// advance notes the successors ahead, and stops at the first that has not been found; else it returns -1.
func (s *search) advance(f *frame) int32 {
	b := noBounds
	for k := range f.ahead {
		for span := &f.ahead[k]; span.From < span.To; span.From++ {
			r := s.rank[span.From]
			if r == 0 {
				s.note(f, b)
				return span.From
			}
			b = b.with(r)
		}
	}
	s.note(f, b)
	return -1
}

// leave ends the search from a vertex, and with it a component if that was the first of one.
func (s *search) leave(f *frame) {
	v := f.vertex
	if f.joins {
		s.open--
		if !f.exits {
			v = ^v
		}
		s.slots[s.open] = v
		return
	}
	own, finished, cyclic := s.rank[v], math.MaxInt32-s.count, f.loop
	for ; s.open < len(s.slots); s.open++ {
		entry := s.slots[s.open]
		w := max(entry, ^entry)
		if s.rank[w] < own {
			break
		}
		s.rank[w], cyclic = finished, true
		if entry >= 0 {
			s.slots[s.ordered] = w
			s.ordered++
		}
		s.visits--
	}
	s.visits--
	if cyclic {
		s.recurrent = append(s.recurrent, s.count)
	} else if !f.exits {
		s.rank[v] = math.MaxInt32 - drain
		return
	}
	s.rank[v], s.slots[s.ordered] = finished, v
	s.ordered++
	s.count++
}

// grow makes room for the blocks that the graph has gained.
func (s *search) grow() {
	s.rank = append(s.rank, make([]int32, s.g.vertices()-len(s.rank))...)
	if len(s.rank) > len(s.slots) {
		slots := make([]int32, cap(s.rank))
		open := s.open + len(slots) - len(s.slots)
		copy(slots, s.slots[:s.ordered])
		copy(slots[open:], s.slots[s.open:])
		s.slots, s.open = slots, open
	}
}
