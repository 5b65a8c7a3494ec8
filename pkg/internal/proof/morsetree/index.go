package morsetree

import (
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/proof/conley"
)

// Problem states the indices of the sets of a level, given its encloser.
func (a *Atlas) Problem(level int, e *enclose.Encloser, field int) conley.Problem {
	l := &a.Levels[level]
	p := conley.Problem{
		Map: l.Map, Sets: l.Morse.Sets, Verdict: l.Verdict, Flow: e.Flow(), Rigorous: true,
		Field: field, Threads: e.Threads, Dynamics: e,
	}
	if level > a.Base() {
		p.Foreign = func(boxes *grid.Set) bool { return a.foreign(l.Of, boxes) }
	}
	return p
}

// foreign reports whether some boxes share a box of a level with a Morse set other than p and those above it.
func (a *Atlas) foreign(p Place, boxes *grid.Set) bool {
	for base := a.Base(); ; p = a.Levels[p.Level].Of {
		l, shape := &a.Levels[p.Level], boxes.Shape()
		hull := shape.Cover(boxes.Hull(), l.Shape())
		for id, set := range l.Morse.Sets {
			if id == p.Set || !set.Meets(hull) {
				continue
			}
			for _, run := range boxes.Runs() {
				if set.Meets(shape.Cover(shape.Rect(run), l.Shape())) {
					return true
				}
			}
		}
		if p.Level == base {
			return false
		}
	}
}

// Indices returns the indices of the final Morse sets, and of the sets of each level from the base on. The
// problems are those of the levels.
func (a *Atlas) Indices(problems []conley.Problem) (final *conley.Report, byLevel []*conley.Report) {
	base := a.Base()
	byLevel = make([]*conley.Report, len(a.Levels))
	for k := base; k < len(a.Levels); k++ {
		l := &a.Levels[k]
		if k > base && len(l.Morse.Sets) == 1 { // the same invariant set as above, where it has fewer boxes
			above := byLevel[l.Of.Level]
			if r := above.Sets[l.Of.Set]; r.Index != nil && l.Verdict.Sets[0].Verified {
				byLevel[k] = &conley.Report{Coefficients: above.Coefficients, Sets: []conley.Result{r}}
				continue
			}
		}
		byLevel[k] = conley.Compute(problems[k])
	}
	parts, members := a.Parts()
	final = &conley.Report{Coefficients: byLevel[base].Coefficients, Sets: make([]conley.Result, len(parts))}
	for id, p := range parts {
		if p.Split != nil {
			continue
		}
		final.Sets[id] = byLevel[p.Level].Sets[p.Set]
		var ids []int
		var points []conley.Point
		for _, other := range members[p.Level][p.Set] {
			if s := parts[other].Split; s != nil {
				ids, points = append(ids, other), append(points, conley.Point{Unstable: s.Unstable, Repels: s.Repels})
			}
		}
		if points != nil {
			var each []conley.Result
			final.Sets[id], each = conley.Divide(problems[p.Level], final.Sets[id], points)
			if a.Levels[p.Level].Verdict.Sets[p.Set].Relative { // the familiar sets are known by their usual index
				final.Sets[id].Likeness = claim.Likeness{}
			}
			for i, other := range ids {
				final.Sets[other] = each[i]
			}
		}
	}
	return final, byLevel
}
