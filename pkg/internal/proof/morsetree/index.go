package morsetree

import (
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/proof/conley"
)

// IndexOptions say how to compute indices.
type IndexOptions struct {
	Field    int // as for conley
	Rigorous bool
	Machine  enclose.Machine
	Progress func(boxes int) // may be nil; its counts add up to at most the boxes of the sets of all levels
}

// Index gives each level its encloser and indices, and each final set its index. It returns the report on those.
func (t *Tree) Index(o IndexOptions) (*conley.Report, error) {
	t.Machine = o.Machine
	problems := make([]conley.Problem, len(t.Levels))
	for k := range t.Levels {
		l := &t.Levels[k]
		if k < t.wider {
			problems[k] = t.problem(k, l.Encloser, o.Field)
			continue
		}
		e, err := t.encloser(l.Shape(), l.Step, o.Machine)
		if err != nil {
			return nil, err
		}
		p := t.problem(k, e, o.Field)
		p.Progress = o.Progress
		if !o.Rigorous {
			p.Rigorous, p.Dynamics = false, nil
		}
		problems[k], l.Encloser, l.Indices = p, e, t.inherited(l)
		if l.Indices == nil {
			l.Indices = conley.Compute(p)
		}
	}
	final := &conley.Report{Coefficients: t.Levels[0].Indices.Coefficients, Sets: make([]claim.Indexed, len(t.Sets))}
	for id, set := range t.Sets {
		if set.Split == nil {
			final.Sets[id] = t.Levels[set.Level].Indices.Sets[set.Local]
		}
		if len(set.Holes) > 0 {
			t.divide(problems[set.Level], id, final.Sets)
		}
	}
	for id, result := range final.Sets {
		t.Sets[id].Index = result.Index
	}
	return final, nil
}

// inherited returns the index of a level's only set from its parent, which is the same invariant set in fewer
// boxes; or nil.
func (t *Tree) inherited(l *Level) *conley.Report {
	if l.Parent == Whole || len(l.Morse.Sets) != 1 || !l.Verdict.Sets[0].Verified {
		return nil
	}
	above := t.Levels[l.Parent.Level].Indices
	if result := above.Sets[l.Parent.Local]; result.Index != nil {
		return &conley.Report{Coefficients: above.Coefficients, Sets: []claim.Indexed{result}}
	}
	return nil
}

// divide shares the index of a leaf between its rest, which has the given id, and the points split off it.
func (t *Tree) divide(p conley.Problem, rest int, results []claim.Indexed) {
	set := &t.Sets[rest]
	var ids []int
	var points []conley.Point
	for _, id := range t.Levels[set.Level].Members[set.Local] {
		if s := t.Sets[id].Split; s != nil {
			ids, points = append(ids, id), append(points, conley.Point{Unstable: s.Unstable, Repels: s.Repels})
		}
	}
	result, each := conley.Divide(p, results[rest], points)
	if set.Relative { // the familiar sets are known by their usual index
		result.Likeness = claim.Likeness{}
	}
	results[rest] = result
	for i, id := range ids {
		results[id] = each[i]
	}
}

// problem states the indices of the sets of a level, given its encloser.
func (t *Tree) problem(level int, e *enclose.Encloser, field int) conley.Problem {
	l := &t.Levels[level]
	p := conley.Problem{
		Map: l.Map, Sets: l.Morse.Sets, Verdict: l.Verdict, Flow: e.Flow(), Rigorous: true,
		Field: field, Threads: e.Threads, Dynamics: e,
	}
	if parent := l.Parent; parent != Whole {
		p.Foreign = func(boxes *grid.Set) bool { return t.foreign(parent, boxes) }
	}
	return p
}

// foreign reports whether some boxes overlap a Morse set beside a node, or beside one that it decomposes.
func (t *Tree) foreign(n Node, boxes *grid.Set) bool {
	hull := boxes.Hull()
	for ; n != Whole; n = t.Levels[n.Level].Parent {
		l := &t.Levels[n.Level]
		near := boxes.Shape().Cover(hull, l.Shape())
		for local, set := range l.Morse.Sets {
			if local != n.Local && set.Meets(near) && set.Overlaps(boxes) {
				return true
			}
		}
	}
	return false
}
