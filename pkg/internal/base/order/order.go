// Package order works with partial orders on the numbers below some n, given by edges.
//
// An edge descends if it runs from a higher number to a lower one. Ranks renumbers any acyclic graph so that all do.
package order

import (
	"cmp"
	"slices"
)

// An Edge says that one element is above another. In a Morse graph, orbits may run along it.
type Edge struct{ From, To int }

// Compare orders edges by their start, and then by their end.
func Compare(e, f Edge) int { return cmp.Or(e.From-f.From, e.To-f.To) }

// Sorted returns a sorted copy of some edges, without repeats.
func Sorted(edges []Edge) []Edge {
	edges = slices.Clone(edges)
	slices.SortFunc(edges, Compare)
	return slices.Compact(edges)
}

// Renamed returns the edges with each element p replaced by names[p].
func Renamed(edges []Edge, names []int) []Edge {
	renamed := make([]Edge, len(edges))
	for k, e := range edges {
		renamed[k] = Edge{names[e.From], names[e.To]}
	}
	return renamed
}

// Ranks sorts n elements topologically: it numbers them so that every edge descends, with the minimal ones first.
// It returns nil if the edges have a cycle.
func Ranks(n int, edges []Edge) []int {
	waiting, above := make([]int, n), make([][]int, n)
	for _, e := range edges {
		waiting[e.From]++
		above[e.To] = append(above[e.To], e.From)
	}
	var ready []int
	for p, count := range waiting {
		if count == 0 {
			ready = append(ready, p)
		}
	}
	rank := make([]int, n)
	for k := 0; k < len(ready); k++ {
		rank[ready[k]] = k
		for _, p := range above[ready[k]] {
			waiting[p]--
			if waiting[p] == 0 {
				ready = append(ready, p)
			}
		}
	}
	if len(ready) < n {
		return nil
	}
	return rank
}

// Below returns, rising, an element and all that descending edges lead to from it.
func Below(edges []Edge, top int) []int { return marked(below(Sorted(edges), top)) }

// Between returns, rising, the elements on paths of descending edges from one to another, ends included.
func Between(edges []Edge, top, bottom int) []int {
	if bottom > top {
		return nil
	}
	edges = Sorted(edges)
	reached, between := below(edges, top), make([]bool, top+1)
	between[bottom] = reached[bottom]
	for _, e := range edges {
		if e.From <= top && reached[e.From] && between[e.To] {
			between[e.From] = true
		}
	}
	return marked(between)
}

// Among returns the order that descending edges induce on a few of the elements, sorted and reduced.
func Among(edges []Edge, elements []int) []Edge {
	edges, elements = Sorted(edges), slices.Sorted(slices.Values(elements))
	var induced []Edge
	for p, top := range elements {
		reached := below(edges, top)
		for q, bottom := range elements[:p] {
			if reached[bottom] {
				induced = append(induced, Edge{p, q})
			}
		}
	}
	reduced := Reduce(len(elements), induced)
	for k, e := range reduced {
		reduced[k] = Edge{elements[e.From], elements[e.To]}
	}
	return reduced
}

// below marks, of the elements up to top, those that sorted edges lead to from it.
func below(edges []Edge, top int) []bool {
	reached := make([]bool, top+1)
	reached[top] = true
	for _, e := range slices.Backward(edges) {
		if e.From <= top && reached[e.From] {
			reached[e.To] = true
		}
	}
	return reached
}

func marked(marks []bool) (elements []int) {
	for p, yes := range marks {
		if yes {
			elements = append(elements, p)
		}
	}
	return elements
}
