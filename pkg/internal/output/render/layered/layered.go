// Package layered lays out a small acyclic graph in rows, so that every edge points downward.
//
// Sinks go in row 0 and every other node in the lowest row above its targets
// that has room. An edge that skips rows gets a slot of its own in each, so it
// passes no node. Rows are then reordered to lessen crossings, and nodes are
// drawn towards their neighbours as far as their order and widths allow.
package layered

import (
	"cmp"
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/order"
)

// A Place is the centre of a node, or a point where an edge crosses a row.
type Place struct {
	X   float64
	Row int // counted upward from 0
}

// A Layout spans 0 to Width.
type Layout struct {
	Nodes  []Place
	Routes [][]Place // by edge: a place in every row from its start to its end
	Width  float64
	Rows   int
}

// A slot is a node, or an edge's passage through a row.
type slot struct {
	Place
	width        float64
	above, below []*slot
}

const sweeps = 24

// Arrange lays out nodes of the given widths with a gap between them, filling no row with more nodes
// than fit in room. Each edge must run from a higher node to a lower one.
func Arrange(widths []float64, edges []order.Edge, gap, room float64) Layout {
	var rows [][]*slot
	var used []float64
	nodes := make([]*slot, len(widths))
	for n, width := range widths {
		row := 0
		for _, e := range edges {
			if e.From == n {
				row = max(row, nodes[e.To].Row+1)
			}
		}
		for row < len(rows) && used[row]+width > room {
			row++
		}
		if row == len(rows) {
			rows, used = append(rows, nil), append(used, 0)
		}
		nodes[n] = &slot{Place: Place{Row: row}, width: width}
		rows[row], used[row] = append(rows[row], nodes[n]), used[row]+width+gap
	}
	routes := make([][]*slot, len(edges))
	for k, e := range edges {
		routes[k] = []*slot{nodes[e.From]}
		for at, end := nodes[e.From], nodes[e.To]; at != end; {
			next := end
			if row := at.Row - 1; row > end.Row {
				next = &slot{Place: Place{Row: row}}
				rows[row] = append(rows[row], next)
			}
			at.below, next.above = append(at.below, next), append(next.above, at)
			at, routes[k] = next, append(routes[k], next)
		}
	}
	untangle(rows)
	layout := Layout{Width: straighten(rows, gap), Rows: len(rows), Nodes: places(nodes)}
	for _, route := range routes {
		layout.Routes = append(layout.Routes, places(route))
	}
	return layout
}

func places(slots []*slot) []Place {
	list := make([]Place, len(slots))
	for i, s := range slots {
		list[i] = s.Place
	}
	return list
}

// pull returns the mean position of some neighbours of s, or its own if there are none.
func (s *slot) pull(neighbours []*slot) float64 {
	if len(neighbours) == 0 {
		return s.X
	}
	sum := 0.0
	for _, n := range neighbours {
		sum += n.X
	}
	return sum / float64(len(neighbours))
}

// untangle sorts each row by the neighbours below or above in turn, and keeps the best order it meets.
// Meanwhile X is the rank of a slot, counted from the middle of its row.
func untangle(rows [][]*slot) {
	number := func(row []*slot) {
		for i, s := range row {
			s.X = float64(i) - float64(len(row)-1)/2
		}
	}
	for _, row := range rows {
		number(row)
	}
	best, fewest := make([][]*slot, len(rows)), math.MaxInt
	for sweep := range sweeps {
		if n := crossings(rows); n < fewest {
			fewest = n
			for r, row := range rows {
				best[r] = slices.Clone(row)
			}
		}
		for r := range rows {
			row, side := rows[r], func(s *slot) []*slot { return s.below }
			if sweep%2 == 1 {
				row, side = rows[len(rows)-1-r], func(s *slot) []*slot { return s.above }
			}
			if sweep%4 >= 2 {
				slices.Reverse(row) // breaks ties the other way
			}
			slices.SortStableFunc(row, func(p, q *slot) int { return cmp.Compare(p.pull(side(p)), q.pull(side(q))) })
			number(row)
		}
	}
	copy(rows, best)
}

func crossings(rows [][]*slot) int {
	n := 0
	for _, row := range rows {
		var ends []float64 // of the edges from slots further left
		for _, s := range row {
			for _, end := range ends {
				for _, target := range s.below {
					if target.X < end {
						n++
					}
				}
			}
			for _, target := range s.below {
				ends = append(ends, target.X)
			}
		}
	}
	return n
}

// straighten gives the slots their positions and returns the width that they span.
func straighten(rows [][]*slot, gap float64) float64 {
	width := 0.0
	for _, row := range rows {
		need := -gap
		for _, s := range row {
			s.X, need = 0, need+s.width+gap
		}
		width = max(width, need)
	}
	for _, row := range rows {
		settle(row, gap, width, func(*slot) float64 { return width / 2 })
	}
	for range sweeps {
		for _, row := range rows {
			settle(row, gap, width, func(s *slot) float64 { return s.pull(slices.Concat(s.above, s.below)) })
		}
	}
	return width
}

// settle moves a row as near to its wishes as order, gaps and the width allow, in least squares:
// slots that would overlap form a block, which sits at the mean of what its members wish.
func settle(row []*slot, gap, width float64, wish func(*slot) float64) {
	type block struct {
		sum  float64 // of the shifts from tight packing that its slots wish for
		size int
	}
	mean := func(b block) float64 { return b.sum / float64(b.size) }
	var blocks []block
	packed, end := make([]float64, len(row)), -gap
	for i, s := range row {
		packed[i], end = end+gap+s.width/2, end+gap+s.width
		b := block{wish(s) - packed[i], 1}
		for n := len(blocks) - 1; n >= 0 && mean(blocks[n]) > mean(b); n-- {
			b, blocks = block{b.sum + blocks[n].sum, b.size + blocks[n].size}, blocks[:n]
		}
		blocks = append(blocks, b)
	}
	i := 0
	for _, b := range blocks {
		for range b.size {
			row[i].X = packed[i] + max(0, min(mean(b), width-end))
			i++
		}
	}
}
