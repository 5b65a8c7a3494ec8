package grid

import (
	"math/bits"
	"slices"
)

// A Builder collects boxes, in any order and with repeats, into a Set.
type Builder struct {
	shape  Shape
	runs   []Run
	merged int // len(runs) after the last merge
	pieces []Rect
}

// NewBuilder returns an empty builder.
func NewBuilder(shape Shape) *Builder { return &Builder{shape: shape} }

// Reserve makes room for so many more runs, which spares the builder growing by steps. It returns the builder.
func (b *Builder) Reserve(runs int) *Builder {
	b.runs = slices.Grow(b.runs, runs)
	return b
}

// Add adds a cell of the domain.
func (b *Builder) Add(c Cell) { b.AddRun(Run{Start: c, Len: 1}) }

// AddRun adds a run of the domain.
func (b *Builder) AddRun(r Run) {
	if n := len(b.runs); n > 0 && b.absorb(&b.runs[n-1], r) {
		return
	}
	b.runs = append(b.runs, r)
	if len(b.runs) > 2*b.merged+1<<16 {
		b.merge()
	}
}

// AddSet adds every box of s.
func (b *Builder) AddSet(s *Set) {
	for _, r := range s.runs {
		b.AddRun(r)
	}
}

// AddRect adds the part of r inside the domain.
func (b *Builder) AddRect(r Rect) {
	last := b.shape.Dim - 1
	b.pieces = b.shape.Pieces(b.pieces[:0], r)
	for _, p := range b.pieces {
		length := p.Hi[last] - p.Lo[last] + 1
		p.Hi[last] = p.Lo[last]
		for c := range b.shape.Each(p) {
			b.AddRun(Run{Start: c, Len: length})
		}
	}
}

// absorb extends into by r if r begins inside it or just after it.
func (b *Builder) absorb(into *Run, r Run) bool {
	last := b.shape.Dim - 1
	offset := r.Start[last] - into.Start[last]
	r.Start[last] = into.Start[last]
	if offset < 0 || offset > into.Len || r.Start != into.Start {
		return false
	}
	into.Len = max(into.Len, offset+r.Len)
	return true
}

// sort puts the runs in order. Many are sorted as single words, if a word has room for a cell and a place in the list.
func (b *Builder) sort() {
	const fewRuns = 32
	byStart := func(p, q Run) int { return compare(p.Start, q.Start) }
	if slices.IsSortedFunc(b.runs, byStart) {
		return
	}
	cellBits, placeBits := 0, bits.Len(uint(len(b.runs)))
	for _, n := range b.shape.Cells[:b.shape.Dim] {
		cellBits += bits.Len32(uint32(n))
	}
	if len(b.runs) <= fewRuns || cellBits+placeBits > 64 {
		slices.SortFunc(b.runs, byStart)
		return
	}
	words := make([]uint64, len(b.runs))
	for place := range b.runs {
		var word uint64
		for a, x := range b.runs[place].Start[:b.shape.Dim] {
			word = word*uint64(b.shape.Cells[a]) + uint64(x)
		}
		words[place] = word<<placeBits | uint64(place)
	}
	slices.Sort(words)
	sorted := make([]Run, len(words))
	for k, word := range words {
		sorted[k] = b.runs[word&(1<<placeBits-1)]
	}
	b.runs = sorted
}

func (b *Builder) merge() {
	b.sort()
	kept := b.runs[:0]
	for _, r := range b.runs {
		if n := len(kept); n == 0 || !b.absorb(&kept[n-1], r) {
			kept = append(kept, r)
		}
	}
	b.runs, b.merged = kept, len(kept)
}

// Set returns the boxes added so far and empties the builder.
func (b *Builder) Set() *Set {
	b.merge()
	s := newSet(b.shape, b.runs)
	b.runs, b.merged = nil, 0
	return s
}
