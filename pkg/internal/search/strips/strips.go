// Package strips searches for horseshoes. It proves nothing.
//
// The method is a tower in the manner of Hofbauer's. The image of a strip is a curve, which is cut into runs that are
// graphs over an axis. A run may cover strips that exist, and where it covers none it may become a new one.
//
//  1. Each strip has a value, the number of its descendants, and a traffic, the share of curves that pass it. These are
//     the right and left eigenvectors of the graph. What no slice covers counts as if it led back to the seeds, so a
//     new strip has a value before it has an edge.
//  2. The slices of each strip are chosen by weighted interval scheduling on those values.
//  3. New strips are made where the most traffic is uncovered.
//
// A tower has one least width. Thin strips lose less at their ends, but more are needed. So towers are built with ever
// thinner strips while the budget lasts, and the best is proposed.
package strips

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/proof/horseshoe"
)

// Widths are in extents of the set.
const firstWidth, leastWidth, thinning = 1.0 / 128, 1e-8, 4

// These bound a tower, and so keep it within about a gigabyte.
const mostStrips, mostNodes, mostGenerations = 1 << 15, 5 << 20, 200

// pilotShare: one part in so many of the budget goes to finding out whether there is chaos at all, unless a flow seems
// to have some.
const pilotShare = 4

// A result is what a tower offers.
type result struct {
	horseshoe.Proposal
	full bool // it reached the bounds on its size, and a thinner one would too
}

// Search proposes horseshoes in the boxes of a query.
func Search(q horseshoe.Query) []horseshoe.Proposal {
	proofWork := q.Budget.Limit()
	s, width, best := pilot(q, proofWork)
	if s == nil {
		return nil
	}
	proposals := []horseshoe.Proposal{best.Proposal}
	// A larger budget makes a smaller gain worth having.
	worthwhile := 2e-3 * float64(budget.Second) / float64(q.Budget.Limit())
	for idle := 0; width > leastWidth && idle < 2 && !q.Budget.Exhausted(); width /= thinning {
		r := build(s, width, q.Budget, proofWork)
		idle++
		if r.Entropy > proposals[0].Entropy*(1+worthwhile) {
			idle = 0
		}
		if r.Entropy > proposals[0].Entropy {
			proposals = slices.Insert(proposals, 0, r.Proposal)
		}
		if r.full {
			break
		}
	}
	return proposals
}

// pilot builds small towers in each setting. It returns the most promising, if any is, with the width to go on from.
func pilot(q horseshoe.Query, proofWork budget.Work) (chosen *setting, width float64, best result) {
	const widths = 6
	work := q.Budget.Share(pilotShare)
	settings := settingsOf(q, work)
	if anyRestless(settings) {
		work = q.Budget
	}
	width = firstWidth
	for range widths {
		for k, s := range settings {
			r := build(s, width, work.Share(len(settings)-k), proofWork)
			if r.Entropy > best.Entropy {
				chosen, best = s, r
			}
		}
		width /= thinning
		if chosen != nil || work.Exhausted() {
			break
		}
	}
	return chosen, width, best
}

// build grows one tower until little is left to cover.
func build(s *setting, width float64, b *budget.Budget, proofWork budget.Work) result {
	if b.Exhausted() {
		return result{}
	}
	t := &tower{setting: s, width: width, budget: b}
	fresh := t.seedStrips()
	t.seeds = len(fresh)
	for range mostGenerations {
		t.add(fresh)
		t.balance()
		if b.Exhausted() || t.full() || math.IsInf(t.rate, 0) {
			break
		}
		fresh = t.sprouts()
		if len(fresh) == 0 {
			break
		}
	}
	r := t.harvest(proofWork)
	r.full = t.full()
	return r
}

func (t *tower) full() bool { return len(t.strips) > mostStrips || t.nodes.Load() > mostNodes }
