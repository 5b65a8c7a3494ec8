package cycles

import (
	"cmp"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/flow/poincare"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
)

// All the limit sets in the plane, from the return maps of a few segments.
//
// By Jordan's theorem an orbit meets a transversal segment in monotone order, and a limit set meets it at most once.
// So a point of the segment is in no limit set if its orbit, forwards or backwards, comes to a place that is clear, or
// returns to the segment at another point. Any other point of a limit set returns to itself, and is periodic.
//
// Say that a point moves up if its orbit's crossings rise with time. On a piece where the derivative of the return map
// is below 1, or that of its inverse above, the points move up, then at most one is fixed, and then they move down. A
// run of such pieces, end to end, therefore holds at most one periodic point, which attracts. Repelling runs are alike.

// A piece is a part of a segment, for a part of the ranges.
type piece struct {
	site      interval.Box
	backwards bool            // the way in which it is followed first
	stability claim.Stability // of any periodic orbit through it
}

// A verdict is what is proved of the limit sets in N that are not equilibria.
type verdict struct {
	periodic bool                      // they are periodic orbits
	listed   bool                      // and among the cycles of the inquiry
	kinds    [claim.Repelling + 1]bool // the stabilities that they may have
}

func (v verdict) and(w verdict) verdict {
	v.periodic, v.listed = v.periodic && w.periodic, v.listed && w.listed
	for k := range v.kinds {
		v.kinds[k] = v.kinds[k] || w.kinds[k]
	}
	return v
}

// every returns the stability that every periodic orbit has, or Undecided.
func (v verdict) every() claim.Stability {
	switch {
	case !v.periodic || v.kinds[claim.Attracting] == v.kinds[claim.Repelling]:
		return claim.Undecided
	case v.kinds[claim.Attracting]:
		return claim.Attracting
	}
	return claim.Repelling
}

// vacuous is the verdict on no segment at all.
var vacuous = verdict{periodic: true, listed: true}

// examinePlane judges N.
func (q *inquiry) examinePlane() verdict {
	const mostRays = 2 // of a group
	p := &plane{inquiry: q}
	groups, ok := p.choices()
	if !ok {
		return verdict{}
	}
	whole := vacuous
	for _, rays := range groups {
		var best verdict
		for _, segments := range p.ranked(rays)[:mostRays] {
			best = p.examineRay(segments, q.budget.Share(2))
			if best.periodic {
				break
			}
		}
		if !best.periodic {
			return best
		}
		whole = whole.and(best)
	}
	return whole
}

// exhaustsDomain reports whether there are cycles, and they are all the limit sets in the domain but the equilibria.
func (q *inquiry) exhaustsDomain() bool {
	shape := q.region.Boxes.Shape()
	shape.Cells = grid.Cell{1, 1}
	domain, err := grid.Full(shape)
	if err != nil || len(q.cycles) == 0 {
		return false
	}
	whole := q.newInquiry((&morsetree.Set{Boxes: domain}).Neighbourhood(q.field.System()), nil)
	whole.cycles, whole.budget = slices.Clone(q.cycles), q.budget
	return whole.examinePlane().listed && len(whole.cycles) == len(q.cycles)
}

func (p *plane) examineRay(segments []segment, b *budget.Budget) verdict {
	v := vacuous
	for _, s := range segments {
		if v.periodic {
			v = v.and(p.examineSegment(s, b))
		}
	}
	return v
}

func (p *plane) examineSegment(s segment, b *budget.Budget) verdict {
	const attempts = 4 // to make a run vanish that no cycle is found in
	kept, ok := p.sift(s, p.firstPieces(s), b)
	if !ok {
		return verdict{}
	}
	v := verdict{periodic: true}
	for _, x := range kept {
		v.kinds[x.stability] = true
	}
	v.listed = len(kept) == 0
	for attempt := 0; attempt < attempts && ok && !v.listed && len(p.field.Parameters()) == 0; attempt++ {
		matched, rest := p.match(s, kept)
		if len(rest) > 0 {
			rest, ok = p.sift(s, s.cut(rest, 0), b)
		}
		kept = slices.Concat(matched, rest)
		v.listed = ok && len(rest) == 0
	}
	return v
}

// firstPieces covers the part of a segment that is not clear.
func (p *plane) firstPieces(s segment) []piece {
	const halvings = 6
	pieces := []piece{{site: slices.Concat(s.Window, p.field.Parameters()), backwards: p.backwards()}}
	for round := 0; round < halvings || len(pieces) > 0 && len(pieces) < 8 && round < 4*halvings; round++ {
		pieces = slices.DeleteFunc(halve(pieces, 1-s.Axis), func(x piece) bool { return p.clear(x.site[:2]) })
	}
	return pieces
}

func halve(pieces []piece, axis int) (halves []piece) {
	for _, x := range pieces {
		lower, upper := x.site.Halves(axis)
		halves = append(halves, piece{site: lower, backwards: x.backwards}, piece{site: upper, backwards: x.backwards})
	}
	return halves
}

// cut quarters some pieces: along the segment, and along the ranges in turn.
func (s segment) cut(pieces []piece, round int) []piece {
	second := 1 - s.Axis
	if len(pieces) > 0 && len(pieces[0].site) > 2 {
		second = 2 + round%(len(pieces[0].site)-2)
	}
	return halve(halve(pieces, 1-s.Axis), second)
}

// sift cuts pieces until each is in no limit set, or has a stability. It returns the latter, or false.
func (p *plane) sift(s segment, open []piece, b *budget.Budget) (kept []piece, ok bool) {
	const rounds, mostOpen = 16, 1 << 13
	for round := 0; len(open) > 0; round++ {
		if round == rounds || len(open) > mostOpen || b.Exhausted() {
			return nil, false
		}
		stable, vague, lost := p.fly(s, open, b)
		for i := range lost {
			lost[i].backwards = !lost[i].backwards
		}
		moreStable, moreVague, lost := p.fly(s, lost, b)
		for i := range lost {
			lost[i].backwards = !lost[i].backwards
		}
		kept = slices.Concat(kept, stable, moreStable)
		open = s.cut(slices.Concat(vague, moreVague, lost), round)
	}
	return kept, true
}

// fly follows each piece in its own way, drops those that are in no limit set, and sorts the others.
func (p *plane) fly(s segment, pieces []piece, b *budget.Budget) (stable, vague, lost []piece) {
	for _, backwards := range []bool{false, true} {
		group := slices.DeleteFunc(slices.Clone(pieces), func(x piece) bool { return x.backwards != backwards })
		for i, r := range p.returns(s, group, backwards, b) {
			x := group[i]
			switch {
			case r.Outcome == poincare.Stopped:
			case r.Outcome == poincare.Lost:
				lost = append(lost, x)
			case r.Shift[1-s.Axis].Apart(interval.Point(0)):
			case r.Derivative[0][0].Apart(interval.Point(1)):
				x.stability = claim.Repelling
				if (r.Derivative[0][0].Hi < 1) != backwards {
					x.stability = claim.Attracting
				}
				stable = append(stable, x)
			default:
				vague = append(vague, x)
			}
		}
	}
	return stable, vague, lost
}

// returns follows some pieces. On a segment whose sense is 0 no speed is positive, so they can only be stopped.
func (p *plane) returns(s segment, pieces []piece, backwards bool, b *budget.Budget) []poincare.Return {
	if len(pieces) == 0 {
		return nil
	}
	sites := make([]interval.Box, len(pieces))
	for i, x := range pieces {
		sites[i] = x.site
	}
	section := s.Section
	if backwards {
		section = section.Reversed()
	}
	return p.returnMap(backwards, true).Follow(p.task(section, sites[0][:2], p.clear), sites, b)
}

// match sorts the pieces of a segment by whether their run holds a point of a listed cycle. It looks for more cycles.
func (p *plane) match(s segment, pieces []piece) (matched, rest []piece) {
	along := 1 - s.Axis
	slices.SortFunc(pieces, func(a, b piece) int { return cmp.Compare(a.site[along].Lo, b.site[along].Lo) })
	var runs [][]piece
	var sides []interval.Interval
	for i, x := range pieces {
		if i == 0 || pieces[i-1].site[along].Hi != x.site[along].Lo || pieces[i-1].stability != x.stability {
			runs, sides = append(runs, nil), append(sides, x.site[along])
		}
		last := len(runs) - 1
		runs[last], sides[last] = append(runs[last], x), sides[last].Join(x.site[along])
	}
	// A cycle can cross the segment only in a run, so it is enough that its crossing is apart from the others.
	holds := func(k int, crossings []interval.Box) bool {
		return slices.ContainsFunc(crossings, func(c interval.Box) bool {
			meets := func(side interval.Interval) bool { return !side.Apart(c[along]) }
			alone := !slices.ContainsFunc(sides[:k], meets) && !slices.ContainsFunc(sides[k+1:], meets)
			return alone && meets(sides[k]) && c[along].Within(s.Window[along])
		})
	}
	crossings := p.crossings(s.Section)
	for k, run := range runs {
		middle := run[len(run)/2]
		if !holds(k, crossings) && p.seek(middle.site[:2], middle.stability == claim.Repelling) {
			crossings = p.crossings(s.Section)
		}
		if holds(k, crossings) {
			matched = append(matched, run...)
		} else {
			rest = append(rest, run...)
		}
	}
	return matched, rest
}
