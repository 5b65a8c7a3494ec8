package algebra

import (
	"cmp"
	"slices"
)

// An Entry is one coordinate of a vector.
type Entry[T Element] struct {
	Index int32
	Value T
}

// A Vector lists its non-zero coordinates by rising index.
type Vector[T Element] []Entry[T]

// at returns coordinate i.
func (v Vector[T]) at(i int32) (value T) {
	k, found := slices.BinarySearchFunc(v, i, func(e Entry[T], i int32) int { return cmp.Compare(e.Index, i) })
	if found {
		value = v[k].Value
	}
	return value
}

// addMultiple returns v + c·w.
func addMultiple[T Element](d domain[T], v Vector[T], c T, w Vector[T]) Vector[T] {
	if len(w) == 0 {
		return v
	}
	sum := make(Vector[T], 0, len(v)+len(w))
	for _, e := range w {
		for len(v) > 0 && v[0].Index < e.Index {
			sum, v = append(sum, v[0]), v[1:]
		}
		var old T
		if len(v) > 0 && v[0].Index == e.Index {
			old, v = v[0].Value, v[1:]
		}
		if x := d.MulAdd(old, c, e.Value); !x.IsZero() {
			sum = append(sum, Entry[T]{e.Index, x})
		}
	}
	return append(sum, v...)
}

// A Matrix is a linear map, given by the images of the basis vectors.
type Matrix struct {
	Rows    int
	Columns []Vector[Number]
}

func (m Matrix) transpose() Matrix {
	t := Matrix{Rows: len(m.Columns), Columns: make([]Vector[Number], m.Rows)}
	for j, column := range m.Columns {
		for _, e := range column {
			t.Columns[e.Index] = append(t.Columns[e.Index], Entry[Number]{int32(j), e.Value})
		}
	}
	return t
}

// Mul returns the matrix product a·b.
func (r Ring) Mul(a, b Matrix) Matrix {
	product := Matrix{Rows: a.Rows, Columns: make([]Vector[Number], len(b.Columns))}
	sum := r.NewSum(a.Rows)
	for j, column := range b.Columns {
		for _, e := range column {
			sum.AddVector(e.Value, a.Columns[e.Index])
		}
		product.Columns[j] = sum.Take()
	}
	return product
}

// A Sum adds up many sparse terms, each in constant time.
type Sum struct {
	ring    Ring
	place   []int32 // by index: 1 + its position in entries, or 0
	entries []Entry[Number]
}

// NewSum returns an empty sum for indices below n.
func (r Ring) NewSum(n int) Sum { return Sum{ring: r, place: make([]int32, n)} }

// Add adds a·b to coordinate i, and reports whether it is the first term there.
func (s *Sum) Add(i int32, a, b Number) (first bool) {
	first = s.place[i] == 0
	if first {
		s.entries = append(s.entries, Entry[Number]{Index: i})
		s.place[i] = int32(len(s.entries))
	}
	e := &s.entries[s.place[i]-1]
	e.Value = s.ring.MulAdd(e.Value, a, b)
	return first
}

// AddVector adds c·v.
func (s *Sum) AddVector(c Number, v Vector[Number]) {
	for _, e := range v {
		s.Add(e.Index, c, e.Value)
	}
}

// Remove returns coordinate i, which must have had a term, and forgets it.
func (s *Sum) Remove(i int32) Number {
	k, last := s.place[i]-1, len(s.entries)-1
	value := s.entries[k].Value
	s.entries[k] = s.entries[last]
	s.place[s.entries[k].Index] = k + 1
	s.place[i], s.entries = 0, s.entries[:last]
	return value
}

// Drain appends the non-zero coordinates to dst, unsorted, and empties the sum.
func (s *Sum) Drain(dst []Entry[Number]) []Entry[Number] {
	dst = slices.Grow(dst, len(s.entries))
	for _, e := range s.entries {
		s.place[e.Index] = 0
		if !e.Value.IsZero() {
			dst = append(dst, e)
		}
	}
	s.entries = s.entries[:0]
	return dst
}

// Clear empties the sum and reports whether it was zero.
func (s *Sum) Clear() (wasZero bool) {
	wasZero = true
	for _, e := range s.entries {
		s.place[e.Index] = 0
		wasZero = wasZero && e.Value.IsZero()
	}
	s.entries = s.entries[:0]
	return wasZero
}

// Take returns the sum as a vector and empties it.
func (s *Sum) Take() Vector[Number] {
	v := s.Drain(nil)
	slices.SortFunc(v, func(a, b Entry[Number]) int { return cmp.Compare(a.Index, b.Index) })
	return v
}
