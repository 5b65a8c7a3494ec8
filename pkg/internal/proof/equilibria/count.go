package equilibria

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/proof/contents"
	"github.com/morseflow/morseflow/pkg/internal/proof/local"
)

// suspects returns for each set the cells that may hold a zero. It halves the hulls of all sets side by side,
// so the work follows the zeros rather than the boxes.
func (p *prover) suspects(f *local.Field, sets []*grid.Set) [][]interval.Box {
	type block struct {
		grid.Rect
		set int
	}
	cells, pending := make([][]interval.Box, len(sets)), make([]block, len(sets))
	for id, set := range sets {
		pending[id] = block{set.Hull(), id}
	}
	for len(pending) > 0 {
		boxes := make([]interval.Box, len(pending))
		for k, b := range pending {
			boxes[k] = p.frame(sets[b.set].Shape()).Outer(b.Rect)
		}
		var next []block
		for k, empty := range f.Empty(boxes) {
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
func (p *prover) count(f *local.Field, set *contents.Set, cells []interval.Box) local.Census {
	if len(cells) == 0 {
		return local.Census{}
	}
	effort := countEffort
	if f.Ranged() {
		effort = rangedEffort
	}
	// Half of what is left, so that no set starves the rest; and always enough for a plain case.
	const least = 1 << 10
	c := f.Zeros(cells, func(x interval.Box) local.Side { return p.sideOf(set, x) }, max(least, min(effort, p.effort/2)))
	p.effort -= c.Effort
	return c
}

// sideOf places the part of a box in the domain with respect to the neighbourhood of a set.
func (p *prover) sideOf(set *contents.Set, x interval.Box) local.Side {
	side := p.side(set.Boxes, x)
	for _, hole := range set.Holes {
		switch p.side(hole, x) {
		case local.In:
			return local.Out
		case local.Astride:
			if side == local.In {
				side = local.Astride
			}
		case local.Out:
		}
	}
	return side
}

// side is In only for the interior of the boxes, relative to the domain.
func (p *prover) side(boxes *grid.Set, x interval.Box) local.Side {
	shape := boxes.Shape()
	var touched, held int64
	for _, r := range shape.Pieces(nil, p.frame(shape).Touching(x)) {
		touched, held = touched+shape.Volume(r), held+grid.Count(boxes.Spans(nil, &r))
	}
	switch held {
	case 0:
		return local.Out
	case touched:
		return local.In
	}
	return local.Astride
}
