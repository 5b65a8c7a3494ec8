package strips

import (
	"cmp"
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/perron"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/proof/horseshoe"
)

// This file makes a proposal of a tower.

// A candidate is a chosen slice.
type candidate struct {
	horseshoe.Covering
	flow float64 // the share of the paths that pass it
	work float64 // of its proof
}

// harvest proposes the edges that carry the most for their work, as far as so much work will prove them.
func (t *tower) harvest(proofWork budget.Work) result {
	const polishings, faint = 3, 1e-6
	for range polishings {
		t.solve(t.graph(faint), t.values)
		t.scheduleFrom(0)
	}
	graph := t.graph(faint)
	t.solve(graph, t.values)
	t.solve(perron.Reversed(graph), t.traffic)
	if !(t.rate > 0) {
		return result{}
	}
	all := t.candidates()
	slices.SortStableFunc(all, func(c, d candidate) int { return cmp.Compare(d.flow/d.work, c.flow/c.work) })
	r := result{Proposal: horseshoe.Proposal{View: t.View}}
	var kept []perron.Edge
	left := float64(proofWork)
	for _, c := range all {
		left -= c.work
		if left < 0 {
			break
		}
		r.Edges = append(r.Edges, c.Covering)
		kept = append(kept, perron.Edge{From: c.From + 1, To: c.To + 1, Count: 1, Time: c.Time})
	}
	for _, s := range t.strips {
		r.Strips = append(r.Strips, s.Strip)
	}
	t.solve(kept, t.values)
	t.solve(kept, t.values)
	if t.rate*t.Period > 0.01 {
		r.Entropy = t.rate
	}
	return r
}

// candidates lists the chosen slices through which many paths pass.
func (t *tower) candidates() (all []candidate) {
	const (
		ends  = 4    // parts for the end faces
		faint = 1e-3 // least widths: the share of the paths that may be dropped
	)
	partWork := float64(t.sampleWork.Load())/float64(t.samples.Load()) + float64(t.maps.PartCost())
	whole := 0.0
	for k, s := range t.strips[t.seeds:] {
		for _, o := range s.chosen {
			segments := float64(s.Segment(o.slice.Hi) - s.Segment(o.slice.Lo))
			c := candidate{work: partWork * (ends + max(s.ledger.over(o.slice).parts, segments))}
			c.Covering = horseshoe.Covering{From: t.seeds + k, To: int(o.to), Slice: o.slice, Time: float64(o.time)}
			c.flow = t.traffic[c.From+1] * math.Exp(-t.rate*c.Time) * t.values[c.To+1]
			for a, shift := range t.shiftOf(&s.runs[o.run], t.strips[o.to], float64(o.turns)) {
				c.Turns[a] = int32(t.turns(a, shift))
			}
			all, whole = append(all, c), whole+c.flow
		}
	}
	least := faint * t.width * whole / float64(len(all))
	return slices.DeleteFunc(all, func(c candidate) bool { return !(c.flow > least) })
}
