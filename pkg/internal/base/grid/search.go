package grid

import "iter"

// A Span is the boxes of a Set numbered From up to but not including To.
type Span struct{ From, To int32 }

// A trie finds the runs of a set by coordinates. Level a has a node for each distinct prefix of
// a+1 coordinates, in order; the children of the last level are the runs.
type trie struct {
	levels [MaxDim - 1][]node // each ends in a sentinel
	leaves []leaf             // one for each run
}

type node struct{ coord, child int32 }

// A leaf holds the cells lo to hi of a row; cell x is box number x+offset.
type leaf struct{ lo, hi, offset int32 }

func (s *Set) buildIndex() {
	s.ranks = newRankTable(s)
	if s.ranks == nil {
		s.buildTrie()
	}
}

func (s *Set) buildTrie() {
	t, last := &s.trie, s.shape.Dim-1
	t.leaves = make([]leaf, 0, len(s.runs))
	next := func(a int) int32 {
		if a+1 == last {
			return int32(len(t.leaves))
		}
		return int32(len(t.levels[a+1]))
	}
	for k, r := range s.runs {
		a := 0
		for k > 0 && a < last && r.Start[a] == s.runs[k-1].Start[a] {
			a++
		}
		for ; a < last; a++ {
			t.levels[a] = append(t.levels[a], node{r.Start[a], next(a)})
		}
		lo := r.Start[last]
		t.leaves = append(t.leaves, leaf{lo, lo + r.Len - 1, s.first[k] - lo})
	}
	for a := range last {
		t.levels[a] = append(t.levels[a], node{child: next(a)})
	}
}

// Spans appends to dst the boxes of the set that lie in r, each once. The work is at most in
// proportion to the rows of r, and to the size of the set.
func (s *Set) Spans(dst []Span, r *Rect) []Span {
	if len(s.runs) == 0 {
		return dst
	}
	for a := range s.shape.Dim {
		if s.shape.Periodic[a] && (r.Lo[a] < 0 || r.Hi[a] >= s.shape.Cells[a]) {
			var room [4]Rect
			for _, p := range s.shape.Pieces(room[:0], *r) {
				dst = s.search(dst, &p)
			}
			return dst
		}
	}
	return s.search(dst, r)
}

func (s *Set) search(dst []Span, r *Rect) []Span {
	if s.full {
		return s.shape.rows(dst, r, 0, 0)
	}
	s.once.Do(s.buildIndex)
	if s.ranks != nil {
		return s.ranks.search(dst, r)
	}
	t := &s.trie
	if s.shape.Dim == 1 {
		return appendRow(dst, t.leaves, r.Lo[0], r.Hi[0])
	}
	return t.descend(dst, r, 0, s.shape.Dim-1, t.levels[0])
}

// rows lists the rows of r in the full grid, given the number of their coordinates before axis a.
func (s *Shape) rows(dst []Span, r *Rect, a int, prefix int32) []Span {
	from, to := prefix*s.Cells[a]+max(r.Lo[a], 0), prefix*s.Cells[a]+min(r.Hi[a], s.Cells[a]-1)+1
	switch s.Dim - a {
	case 1:
		if from < to {
			dst = append(dst, Span{from, to})
		}
	case 2:
		n := s.Cells[a+1]
		lo, hi := max(r.Lo[a+1], 0), min(r.Hi[a+1], n-1)+1
		for row := from; row < to && lo < hi; row++ {
			dst = append(dst, Span{row*n + lo, row*n + hi})
		}
	default:
		for ; from < to; from++ {
			dst = s.rows(dst, r, a+1, from)
		}
	}
	return dst
}

// descend searches below siblings, which are nodes of level a followed by one more node.
func (t *trie) descend(dst []Span, r *Rect, a, last int, siblings []node) []Span {
	n := len(siblings) - 1
	// Coordinates rise by at least 1, so the first one in range is at i or before; exactly at i
	// where the siblings have no gap.
	i := min(max(int(r.Lo[a]-siblings[0].coord), 0), n)
	if i > 0 && siblings[i-1].coord >= r.Lo[a] {
		for lo := 0; lo < i; {
			if mid := int(uint(lo+i) >> 1); siblings[mid].coord < r.Lo[a] {
				lo = mid + 1
			} else {
				i = mid
			}
		}
	}
	for ; i < n && siblings[i].coord <= r.Hi[a]; i++ {
		from, to := siblings[i].child, siblings[i+1].child
		if a+1 == last {
			dst = appendRow(dst, t.leaves[from:to], r.Lo[last], r.Hi[last])
		} else {
			dst = t.descend(dst, r, a+1, last, t.levels[a+1][from:to+1])
		}
	}
	return dst
}

func appendRow(dst []Span, row []leaf, lo, hi int32) []Span {
	for len(row) > 4 {
		if mid := len(row) / 2; row[mid].hi < lo {
			row = row[mid+1:]
		} else if row[mid].lo > hi {
			row = row[:mid]
		} else {
			break
		}
	}
	for _, l := range row {
		if from, to := max(lo, l.lo), min(hi, l.hi); from <= to {
			dst = append(dst, Span{from + l.offset, to + l.offset + 1})
		}
	}
	return dst
}

// Index returns the number of the box at c, or -1 if the set lacks it. Periodic coordinates are reduced.
func (s *Set) Index(c Cell) int {
	var room [1]Span
	if found := s.Spans(room[:0], &Rect{Lo: c, Hi: c}); len(found) > 0 {
		return int(found[0].From)
	}
	return -1
}

// Meets reports whether some box of the set lies in r.
func (s *Set) Meets(r Rect) bool {
	var room [16]Span
	return len(s.Spans(room[:0], &r)) > 0
}

// Shared yields, in rising order, the spans of s that it shares with t.
func (s *Set) Shared(t *Set) iter.Seq[Span] {
	return func(yield func(Span) bool) {
		var spans []Span
		for _, run := range t.runs {
			r := t.shape.Rect(run)
			spans = s.Spans(spans[:0], &r)
			for _, span := range spans {
				if !yield(span) {
					return
				}
			}
		}
	}
}

// Numbers yields, in rising order, the numbers in s of the boxes that it shares with t.
func (s *Set) Numbers(t *Set) iter.Seq[int] {
	return func(yield func(int) bool) {
		for span := range s.Shared(t) {
			for i := span.From; i < span.To; i++ {
				if !yield(int(i)) {
					return
				}
			}
		}
	}
}

// Holds reports whether every box of t is in s.
func (s *Set) Holds(t *Set) bool {
	var spans []Span
	for _, run := range t.runs {
		r := t.shape.Rect(run)
		spans = s.Spans(spans[:0], &r)
		if len(spans) != 1 || spans[0].To-spans[0].From != run.Len {
			return false
		}
	}
	return true
}

// Count returns the number of boxes in some spans.
func Count(spans []Span) int64 {
	n := int64(0)
	for _, s := range spans {
		n += int64(s.To - s.From)
	}
	return n
}
