package grid

import (
	"math"
	"math/bits"
)

// A rankTable turns the number of a box in the full grid into its number in a set, with a bit for each box
// of the grid. It is faster than a trie, but only a set that fills a fair share of its grid can afford one.
type rankTable []rankWord

type rankWord struct {
	bits   uint32
	before int32 // the boxes of the set in earlier words
}

// leastShare is the sparsest set that gets a rankTable: one box in so many, at 16 bytes for each.
const leastShare = 64

func (s *Set) affordsRanks() bool {
	return s.shape.Volume(s.shape.Bounds()) <= min(leastShare*int64(s.Len()), math.MaxInt32)
}

func (s *Set) buildRanks() {
	table := make(rankTable, s.shape.Volume(s.shape.Bounds())/32+1)
	var row []Span
	for _, run := range s.runs {
		r := s.shape.Rect(run)
		row = s.shape.rows(row[:0], &r, 0, 0)
		for i := row[0].From; i < row[0].To; i++ {
			table[i/32].bits |= 1 << (i % 32)
		}
	}
	for w := 1; w < len(table); w++ {
		table[w].before = table[w-1].before + int32(bits.OnesCount32(table[w-1].bits))
	}
	s.ranks = table
}

// rank counts the boxes of the set before box i of the grid.
func (t rankTable) rank(i int32) int32 {
	w := t[uint32(i)/32]
	return w.before + int32(bits.OnesCount32(w.bits&(1<<(uint32(i)%32)-1)))
}

// convert renumbers the spans from position start on, and drops those that become empty.
func (t rankTable) convert(spans []Span, start int) []Span {
	kept := start
	for _, s := range spans[start:] {
		s = Span{t.rank(s.From), t.rank(s.To)}
		if spans[kept] = s; s.From < s.To {
			kept++
		}
	}
	return spans[:kept]
}
