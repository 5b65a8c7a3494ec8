package outline

import (
	"cmp"
	"slices"
)

// The boundary is found from its corners alone. Give a rectangle the weight +1 at its lower left and
// upper right corners and −1 at the other two, and add up over disjoint rectangles: the weights cancel
// everywhere but at corners of the union. On any one vertical or horizontal line these corners pair
// off in order, each pair being the ends of an edge and of opposite sign. Horizontal edges taken from
// + to − and vertical edges from − to + join into loops that keep the union on their left. Where two
// pixels meet only at a point the weight is ±2, and the point counts as two corners.

// A Loop is a closed polygon whose edges follow the two axes in turn. It runs anticlockwise round a
// piece of a shadow and clockwise round a hole.
type Loop []Corner

type vertex struct {
	i, j, weight int32
}

// Loops returns the boundary of the shadow, made coarser until it has at most the given number of
// corners. The limit must be at least 16.
func (s Shadow) Loops(limit int) []Loop {
	vertices := s.vertices()
	for len(vertices) > limit {
		s = s.coarser()
		vertices = s.vertices()
	}
	// Vertices are sorted by column, so k and k^1 end a vertical edge.
	byRow := make([]int32, len(vertices))
	for k := range byRow {
		byRow[k] = int32(k)
	}
	slices.SortFunc(byRow, func(p, q int32) int {
		return cmp.Or(cmp.Compare(vertices[p].j, vertices[q].j), cmp.Compare(p, q))
	})
	beside := make([]int32, len(vertices))
	for n, k := range byRow {
		beside[k] = byRow[n^1]
	}

	var loops []Loop
	done := make([]bool, len(vertices))
	for start, v := range vertices {
		if v.weight < 0 || done[start] {
			continue
		}
		var loop Loop
		for k := int32(start); !done[k]; k = beside[k] ^ 1 {
			from, to := vertices[k], vertices[beside[k]]
			loop, done[k] = append(loop, s.corner(from.i, from.j), s.corner(to.i, to.j)), true
		}
		if s.turned {
			slices.Reverse(loop)
		}
		loops = append(loops, loop)
	}
	return loops
}

// vertices returns the corners of the shadow, each of weight ±1, sorted by column and then by row.
func (s Shadow) vertices() []vertex {
	all := make([]vertex, 0, 4*len(s.pixels.Runs()))
	for _, run := range s.pixels.Runs() {
		i, lo, hi := run.Start[0], run.Start[1], run.Start[1]+run.Len
		all = append(all, vertex{i, lo, 1}, vertex{i, hi, -1}, vertex{i + 1, lo, -1}, vertex{i + 1, hi, 1})
	}
	slices.SortFunc(all, func(p, q vertex) int { return cmp.Or(cmp.Compare(p.i, q.i), cmp.Compare(p.j, q.j)) })
	kept := all[:0]
	for _, v := range all {
		if n := len(kept); n > 0 && kept[n-1] == (vertex{v.i, v.j, -v.weight}) {
			kept = kept[:n-1]
		} else {
			kept = append(kept, v)
		}
	}
	return kept
}

// Area returns the area that a loop encloses, negative for a hole.
func (l Loop) Area() int64 {
	var area int64
	for k, p := range l {
		area += int64(p[0]) * int64(l[(k+1)%len(l)][1]-p[1])
	}
	return area
}
