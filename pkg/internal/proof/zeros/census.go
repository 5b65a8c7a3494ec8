package zeros

import (
	"cmp"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
)

// A Side says where a box lies with respect to a region.
type Side int

// The sides.
const (
	Astride Side = iota // neither of the others is proved
	In
	Out
)

// A Region tells the Side of the part of a box that is in the domain.
type Region func(interval.Box) Side

// A Cause is why a count is not proved.
type Cause int

// The causes.
const (
	Degenerate Cause = iota // zeros that are degenerate, or too close to tell apart, may lie in a small box
	Spread                  // they may lie all over a larger one, as on a curve, or the budget ran out
	Singular                // the formulas have no bound there, or their slopes have none
	OnFace                  // a zero may lie on either side of a face of the domain
	OnEdge                  // or of the edge of the region
	Varies                  // the count may change within the ranges
	Unsettled               // no halving settles a box, as on a curve of periodic points or at a degenerate one
	Unfinished              // the budget for periodic orbits ran out
)

// A Doubt is an obstacle to a count, and its place.
type Doubt struct {
	Cause Cause
	Where interval.Box
}

// A Census lists zeros that are distinct and lie in the domain and the region, in lexicographic order. With
// ranges, hulls may overlap; otherwise each holds no other zero of the list.
type Census struct {
	Zeros []Zero
	Doubt *Doubt // nil if there are no others
}

// Census finds the zeros of a region that the boxes cover. A nil region stands for the boxes, and then a zero that may
// lie just outside them is listed too. Whatever the budget, it looks at every box, and takes what a plain case needs.
func (p *Prover) Census(boxes []interval.Box, region Region, b *budget.Budget) Census {
	const plainCase = 1 << 10 // evaluations
	if region == nil {
		region = func(interval.Box) Side { return In }
	}
	var pieces []piece
	for k, empty := range p.Empty(boxes) {
		if !empty {
			pieces = append(pieces, piece{boxes[k], boxes[k]})
		}
	}
	allowed := budget.New(max(b.Left(), p.Evaluations(plainCase)) + p.Evaluations(len(pieces)))
	count := func(narrow *Prover, own *budget.Budget) Census {
		part := narrow.count(pieces, region, own)
		// The algebra and the cone of a zero that was found are never given up, so they do not cut the search short.
		b.Spend(budget.Work(len(part.Zeros)) * (p.algebra() + p.Evaluations(costOfForm+stabilityEvaluations)))
		return part
	}
	c := overRanges(p, allowed, p.Evaluations(len(pieces)), count)
	b.Spend(allowed.Spent())
	slices.SortFunc(c.Zeros, func(x, y Zero) int { return slices.CompareFunc(x.Hull, y.Hull, compare) })
	return c
}

func compare(x, y interval.Interval) int {
	if !x.Apart(y) {
		return 0
	}
	return cmp.Compare(x.Lo, y.Lo)
}

// count is Census without dividing the ranges.
func (p *Prover) count(pieces []piece, region Region, b *budget.Budget) Census {
	s := bisection{Prover: p, budget: b}
	left := gather(s.run(pieces))
	proved := len(s.zeros) // the rest are plain zeros, which lie in the domain
	if allSmall(left) {
		left = slices.DeleteFunc(left, func(x piece) bool { return s.add(p.plainZero(x.box)) && s.explained(x.box) })
	}
	c := Census{Doubt: p.diagnose(left)}
	for k, hull := range s.zeros {
		hull = p.home(hull)
		meets := func(x piece) bool { return !p.Apart(hull, x.box) }
		if p.beyond(hull) || region(hull) == Out || !slices.ContainsFunc(pieces, meets) {
			continue
		}
		inDomain := true
		if k < proved {
			hull, inDomain = p.sharpen(p.polish(hull))
		}
		switch side := region(hull); {
		case side == Out || p.beyond(hull):
		case !inDomain:
			c.Doubt = cmp.Or(c.Doubt, &Doubt{OnFace, hull})
		case side == Astride:
			c.Doubt = cmp.Or(c.Doubt, &Doubt{OnEdge, hull})
		default:
			c.Zeros = append(c.Zeros, Zero{hull, p.unstable(hull)})
		}
	}
	return c
}

// diagnose says what is the matter with the pieces that a bisection has left, if it has left any.
func (p *Prover) diagnose(left []piece) *Doubt {
	if len(left) == 0 {
		return nil
	}
	if !allSmall(left) {
		where := left[0].box
		for _, x := range left {
			where = where.Join(x.box)
		}
		return &Doubt{Spread, where}
	}
	for _, x := range left {
		if _, j := p.linearise(p.site(x.box)); j == nil {
			return &Doubt{Singular, x.box}
		}
	}
	return &Doubt{Degenerate, left[0].box}
}

// beyond reports whether a box is proved to miss the domain.
func (p *programs) beyond(x interval.Box) bool {
	for a := range x {
		if !p.periodic(a) && x[a].Apart(p.whole[a]) {
			return true
		}
	}
	return false
}
