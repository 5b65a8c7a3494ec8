// Package perron finds, in plain floating point, how fast the paths of a graph multiply when its edges take time.
//
// Let A(h) have the entry Σ Count·exp(-h·Time) over the edges from i to j. The rate is the h at which its spectral
// radius is 1. Power iteration finds the eigenvector; each sweep keeps a part of the last vector, so that it converges
// on a periodic graph too. Between sweeps h takes a step of Newton's method, for the derivative of log ρ is minus a
// mean of the times.
package perron

import (
	"math"
	"slices"
)

// An Edge stands for Count parallel ones.
type Edge struct {
	From, To    int
	Count, Time float64
}

// Reversed returns the edges of the transposed graph.
func Reversed(edges []Edge) []Edge {
	reversed := slices.Clone(edges)
	for k, e := range edges {
		reversed[k].From, reversed[k].To = e.To, e.From
	}
	return reversed
}

// sweeps is how many are made for one value of the rate.
const sweeps = 8

// Solve improves a guess at the rate, and in place one at the vector v = A(rate)·v, which must be positive. It stops
// after so many rounds, or when no entry changes by more than a relative tolerance. The greatest entry is then 1. The
// rate is -∞ if the graph has no edge. Visits counts the uses of an edge or a vertex.
func Solve(edges []Edge, v []float64, guess, tolerance float64, rounds int) (rate float64, visits int) {
	if len(edges) == 0 {
		return math.Inf(-1), 0
	}
	rate = guess
	entries, next := make([]float64, len(edges)), make([]float64, len(v))
	for range rounds {
		for k, e := range edges {
			entries[k] = e.Count * math.Exp(-rate*e.Time)
		}
		var growth, change float64
		for range sweeps {
			clear(next)
			for k, e := range edges {
				next[e.From] += entries[k] * v[e.To]
			}
			growth, change = blend(v, next)
		}
		visits += 2 * sweeps * (len(edges) + len(v))
		var flow, time float64
		for k, e := range edges {
			flow += entries[k] * v[e.To]
			time += entries[k] * v[e.To] * e.Time
		}
		if !(growth > 0 && time > 0) {
			return math.Inf(-1), visits
		}
		rate += max(-1, min(math.Log(growth), 1)) * flow / time
		if change <= tolerance && math.Abs(growth-1) <= tolerance {
			break
		}
	}
	return rate, visits
}

// blend moves v towards its image. It returns by how much the image is larger, and the greatest relative change of an
// entry.
func blend(v, image []float64) (growth, change float64) {
	const kept, least = 0.25, 1e-30
	var before, after float64
	for i := range v {
		before += v[i]
		after += image[i]
	}
	growth = after / before
	if !(growth > 0) {
		return 0, 0
	}
	for i := range v {
		step := (1 - kept) * (image[i]/growth - v[i])
		if v[i] > least {
			change = max(change, math.Abs(step)/v[i])
		}
		v[i] += step
	}
	greatest := slices.Max(v)
	for i := range v {
		v[i] = max(v[i]/greatest, least)
	}
	return growth, change
}

// Component marks the vertices, of n, that lie on a closed path with one of them, and that one.
func Component(n int, edges []Edge, vertex int) []bool {
	marks, behind := reached(n, edges, vertex), reached(n, Reversed(edges), vertex)
	for i := range marks {
		marks[i] = marks[i] && behind[i]
	}
	return marks
}

func reached(n int, edges []Edge, from int) []bool {
	successors, marks := make([][]int, n), make([]bool, n)
	for _, e := range edges {
		successors[e.From] = append(successors[e.From], e.To)
	}
	marks[from] = true
	for queue := []int{from}; len(queue) > 0; queue = queue[1:] {
		for _, j := range successors[queue[0]] {
			if !marks[j] {
				marks[j] = true
				queue = append(queue, j)
			}
		}
	}
	return marks
}
