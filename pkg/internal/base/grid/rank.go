package grid

import (
	"math"
	"math/bits"
)

// A rankTable turns the number of a box in the hull of a set into its number in the set, with a bit for each box
// of the hull. It is faster than a trie, but only a set that fills a fair share of its hull can afford one.
type rankTable struct {
	corner Cell
	hull   Shape // with its cells counted from the corner
	words  rankWords
	plane  Plane // the same again, if there are two axes
}

type rankWords []rankWord

type rankWord struct {
	bits   uint32
	before int32 // the boxes of the set in earlier words
}

// leastShare is the sparsest set that gets a rankTable: one box in so many, at 16 bytes for each.
const leastShare = 64

// newRankTable returns nil if the set, which is not empty, cannot afford one.
func newRankTable(s *Set) *rankTable {
	hull := s.Hull()
	volume := s.shape.Volume(hull)
	if volume > min(leastShare*int64(s.Len()), math.MaxInt32) {
		return nil
	}
	t := &rankTable{corner: hull.Lo, hull: Shape{Dim: s.shape.Dim}, words: make(rankWords, volume/32+1)}
	for a := range t.hull.Dim {
		t.hull.Cells[a] = hull.Hi[a] - hull.Lo[a] + 1
	}
	for _, run := range s.runs {
		from := int32(0)
		for a := range t.hull.Dim {
			from = from*t.hull.Cells[a] + run.Start[a] - t.corner[a]
		}
		for to := from + run.Len; from < to; {
			n := min(to-from, 32-from%32)
			t.words[from/32].bits |= math.MaxUint32 >> (32 - n) << (from % 32)
			from += n
		}
	}
	for w := 1; w < len(t.words); w++ {
		t.words[w].before = t.words[w-1].before + int32(bits.OnesCount32(t.words[w-1].bits))
	}
	t.plane = Plane{[2]int32(t.corner[:]), [2]int32(t.hull.Cells[:]), t.words}
	return t
}

// rank counts the boxes of the set before box i of the hull.
func (words rankWords) rank(i int32) int32 {
	w := words[uint32(i)/32]
	return w.before + int32(bits.OnesCount32(w.bits&(1<<(uint32(i)%32)-1)))
}

// search appends the boxes of the set in r, which crosses no seam.
func (t *rankTable) search(dst []Span, r *Rect) []Span {
	if t.hull.Dim == 2 {
		return t.plane.Spans(dst, r.Lo[0], r.Hi[0], r.Lo[1], r.Hi[1])
	}
	var moved Rect
	for a := range t.hull.Dim {
		moved.Lo[a], moved.Hi[a] = r.Lo[a]-t.corner[a], r.Hi[a]-t.corner[a]
		if moved.Hi[a] < 0 || moved.Lo[a] >= t.hull.Cells[a] {
			return dst
		}
	}
	kept := len(dst)
	dst = t.hull.rows(dst, &moved, 0, 0)
	for _, s := range dst[kept:] {
		s = Span{t.words.rank(s.From), t.words.rank(s.To)}
		dst[kept] = s
		if s.From < s.To {
			kept++
		}
	}
	return dst[:kept]
}
