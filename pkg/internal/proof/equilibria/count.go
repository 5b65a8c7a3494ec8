package equilibria

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
	"github.com/morseflow/morseflow/pkg/internal/proof/zeros"
)

// suspects returns for each set the cells that may hold a zero. It halves the hulls of all sets side by side,
// so the work follows the zeros rather than the boxes.
func (p *prover) suspects(sets []*grid.Set) [][]interval.Box {
	type block struct {
		grid.Rect
		set int
	}
	cells := make([][]interval.Box, len(sets))
	pending := make([]block, len(sets))
	for id, set := range sets {
		pending[id] = block{set.Hull(), id}
	}
	for len(pending) > 0 {
		boxes := make([]interval.Box, len(pending))
		for k, b := range pending {
			boxes[k] = p.frame(sets[b.set].Shape()).Outer(b.Rect)
		}
		var next []block
		for k, empty := range p.step.Empty(boxes) {
			switch b := pending[k]; {
			case empty:
			case b.Lo == b.Hi:
				cells[b.set] = append(cells[b.set], boxes[k])
			default:
				for _, half := range halves(b.Rect) {
					if sets[b.set].Meets(half) {
						next = append(next, block{half, b.set})
					}
				}
			}
		}
		pending = next
	}
	return cells
}

// halves cuts a rectangle of several cells across its longest side.
func halves(r grid.Rect) [2]grid.Rect {
	longest := 0
	for a := range r.Lo {
		if r.Hi[a]-r.Lo[a] > r.Hi[longest]-r.Lo[longest] {
			longest = a
		}
	}
	lower, upper := r, r
	lower.Hi[longest] = (r.Lo[longest] + r.Hi[longest]) / 2
	upper.Lo[longest] = lower.Hi[longest] + 1
	return [2]grid.Rect{lower, upper}
}

// count takes the census of a set whose zeros all lie in the given cells.
func (p *prover) count(set *morsetree.Set, cells []interval.Box) zeros.Census {
	if len(cells) == 0 {
		return zeros.Census{}
	}
	n := set.Neighbourhood(p.System)
	sides := [...]zeros.Side{grid.None: zeros.Out, grid.Some: zeros.Astride, grid.All: zeros.In}
	return p.step.Census(cells, func(x interval.Box) zeros.Side { return sides[n.Share(x)] }, p.countBudget())
}

// countBudget returns what one set may spend on a count.
func (p *prover) countBudget() *budget.Budget {
	if p.System.Forcing != nil {
		return p.share(forcedShare)
	}
	if p.step.Ranged() {
		return p.share(rangedShare)
	}
	return p.share(countShare)
}
