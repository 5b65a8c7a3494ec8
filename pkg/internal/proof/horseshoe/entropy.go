package horseshoe

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/batch"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/perron"
	"github.com/morseflow/morseflow/pkg/internal/claim"
)

// This file bounds the entropy of a graph of proved coverings.

// bestComponent returns the strongly connected component of the greatest positive entropy, among those of the first
// edges; or nil.
func (m Maps) bestComponent(strips []Strip, edges []Covering) (best *claim.Horseshoe) {
	const mostComponents = 64
	graph, seen := graphOf(edges), make([]bool, len(strips))
	tried := 0
	for _, e := range edges {
		if seen[e.From] || tried == mostComponents {
			continue
		}
		tried++
		members := perron.Component(len(strips), graph, e.From)
		for k, member := range members {
			seen[k] = seen[k] || member
		}
		h := subgraph(strips, edges, members)
		if len(h.Edges) <= len(h.Strips) { // at most one cycle
			continue
		}
		weigh(h)
		if h.Entropy > 0 && m.grows(h) && (best == nil || h.Entropy > best.Entropy) {
			best = h
		}
	}
	return best
}

func graphOf(edges []Covering) []perron.Edge {
	graph := make([]perron.Edge, len(edges))
	for k, e := range edges {
		graph[k] = perron.Edge{From: e.From, To: e.To, Count: 1, Time: e.Time}
	}
	return graph
}

// subgraph returns some of the strips, numbered afresh, and the edges among them.
func subgraph(strips []Strip, edges []Covering, members []bool) *claim.Horseshoe {
	h, numbers := &claim.Horseshoe{}, make([]int, len(strips))
	for k, s := range strips {
		if members[k] {
			numbers[k] = len(h.Strips)
			h.Strips = append(h.Strips, s)
		}
	}
	for _, e := range edges {
		if members[e.From] && members[e.To] {
			e.From, e.To = numbers[e.From], numbers[e.To]
			h.Edges = append(h.Edges, e)
		}
	}
	slices.SortFunc(h.Edges, byStrip)
	return h
}

// weigh guesses the weights and the entropy of a strongly connected graph.
func weigh(h *claim.Horseshoe) {
	const (
		tolerance, rounds = 1e-10, 400
		greatestWeight    = 1 << 52
		safety            = 1e-9
	)
	v := slices.Repeat([]float64{1}, len(h.Strips))
	rate, _ := perron.Solve(graphOf(h.Edges), v, 0, tolerance, rounds)
	for _, x := range v {
		h.Weights = append(h.Weights, max(int64(x*greatestWeight), 1))
	}
	// A strip that falls short at that rate is mended by lowering it, which gains at least by its shortest edge.
	sums, shortest := make([]float64, len(v)), slices.Repeat([]float64{math.Inf(1)}, len(v))
	for _, e := range h.Edges {
		sums[e.From] += math.Exp(-rate*e.Time) * float64(h.Weights[e.To])
		shortest[e.From] = min(shortest[e.From], e.Time)
	}
	h.Entropy = rate
	for i, sum := range sums {
		h.Entropy = min(h.Entropy, rate+(math.Log(sum/float64(h.Weights[i]))-safety)/shortest[i])
	}
}

// grows reports whether the weights and the entropy are proved to satisfy the inequality of a horseshoe.
func (m Maps) grows(h *claim.Horseshoe) bool {
	decay := batch.New(m.machine.Backend, func(w *batch.Writer) { w.OutputBounds(w.Exp(w.InputInterval())) })
	weight := func(i int) interval.Interval { return interval.Point(float64(h.Weights[i])) } // exact, below 2^53
	sums := make([]interval.Interval, len(h.Strips))
	decay.Run(len(h.Edges), func(k int, row *batch.Row) {
		row.PutInterval(interval.Point(-h.Entropy).Scale(h.Edges[k].Time))
	}, func(k int, row *batch.Row) {
		e := h.Edges[k]
		sums[e.From] = sums[e.From].Add(row.Interval().Mul(weight(e.To)))
	})
	for i, sum := range sums {
		if !(sum.Lo >= weight(i).Hi) {
			return false
		}
	}
	return true
}
