// Package domain chooses a domain for a system, and surveys one that is given. It works in floating point, and
// proves nothing. Its work is counted and fixed, so the choice depends on neither --budget nor threads.
//
// An exploration gathers recurrent sets on the whole space, by Newton's method and by simulation from starts at all
// scales. The region that the model is about is then told from the rest by poles and invariant faces, and a box is
// fitted round the sets in it.
//
//   - Equilibria, and the short periodic orbits of a map, come from Newton's method, which is run again at the scale
//     of what it finds.
//   - Other attractors come from orbits by a Rosenbrock method: from any initial values, from beside each unstable
//     equilibrium, and from other starts. An orbit has settled when its hull stops changing, and an orbit beside it
//     returns to that hull. In the plane, orbits backward from each sink find repelling cycles.
//   - Ranges of parameters are sampled at the middle, at some corners and at some more values.
//   - The zeros of divisors, of the arguments of logarithms and, in a flow, of radicands cut the space into parts. The
//     domain keeps to that of the initial values, or else of small positive values, unless only another has an
//     attractor.
//   - If orbits do not leave through x = 0, x = 1 or a conserved total, the domain ends there. It goes on for an
//     attractor beyond, or if x → -x is a symmetry; but SBML keeps to 0 even then.
//   - The box has a margin and round ends. A gating variable gets all of [0, 1], unless a cycle keeps to a small part
//     of that. The box grows to a few times that volume if orbits then stay in it.
package domain

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/survey"
)

// A Choice is a domain, with what there is to say about it.
type Choice struct {
	Box    survey.Box // with the ranges that were given
	Survey *survey.Survey
	Found  int // the recurrent sets that it holds
	// Omitted counts those that it leaves out, since they lie far out, round a pole, or repeat without end.
	Omitted  int
	Windowed bool // it is the plot window
	Unscaled bool // nothing showed the size of the variables
	Singular bool // it seems to hold a pole, or a point where the formulas are undefined
}

// thorough is the thoroughness of a search that has ample work.
const thorough = 4

// Choose gives ranges to the open axes of a field. Those that it has there mean nothing.
func Choose(f *field.Field, open []bool, hints survey.Hints, work *budget.Budget) Choice {
	e := explore(newModel(f, open, hints), thorough, work)
	r := e.settle(nil)
	for a, axis := range f.Axes() {
		if axis.Scale != nil && r.anchor.hull[a].Hi >= 0 { // a logarithmic axis begins at 0 or above
			r.walls[a].Lo = 0
		}
	}
	box, scaled, poled := e.fit(r, open)
	c := Choice{Omitted: r.omitted, Unscaled: !scaled, Singular: poled}
	c.Found = len(where(r.finds, func(f *find) bool { return !f.unsettled }))
	if window := e.window(r); window != nil {
		box, c = window, Choice{Found: c.Found, Windowed: true}
	}
	c.Box, c.Survey = ranges(box), e.survey(e.settle(box), box)
	c.Survey.Chosen = true
	return c
}

// window returns the plot window, if it covers every open axis, meets no pole and holds every attractor with
// some room.
func (e *explorer) window(r region) interval.Box {
	box := slices.Clone(e.given)
	for a, open := range e.open {
		if !open {
			continue
		}
		if e.Window == nil || e.Window[a].Lo >= e.Window[a].Hi {
			return nil
		}
		box[a] = interval.Interval(e.Window[a])
	}
	missed := func(f *find) bool {
		return (f.attracts || f.unsettled && f.form != survey.Point) && len(e.crowded(r, box, f)) > 0
	}
	if slices.ContainsFunc(r.finds, missed) || !e.regular(box, r.chamber) {
		return nil
	}
	return box
}

// Survey looks for the attractors of a field, in its domain and beyond. A quick survey tries fewer starts.
func Survey(f *field.Field, hints survey.Hints, quick bool, work *budget.Budget) *survey.Survey {
	thoroughness := thorough
	if quick {
		thoroughness = 1
	}
	e := explore(newModel(f, make([]bool, f.Dim()), hints), thoroughness, work)
	return e.survey(e.settle(e.given), e.given)
}

// survey says where the attractors of a region lie against a box.
func (e *explorer) survey(r region, box interval.Box) *survey.Survey {
	s := &survey.Survey{Hints: e.Hints, Unbounded: e.runsOff}
	var missed []*find
	for _, f := range r.finds {
		if !f.unsettled && !f.hull.Apart(box) {
			s.Tight = append(s.Tight, e.crowded(r, box, f)...)
		}
		if !f.attracts {
			continue
		}
		place := e.place(f, box)
		s.Attractors = append(s.Attractors, survey.Attractor{
			Hull: ranges(f.hull), Form: f.form, Period: f.period, Place: place,
		})
		if place != survey.Inside {
			missed = append(missed, f)
		}
	}
	e.noteExits(s, box)
	slices.SortFunc(s.Tight, byRank)
	s.Tight = slices.DeleteFunc(slices.Compact(s.Tight), func(face survey.Face) bool {
		level := end(box, face) + 1e-3*box[face.Axis].Width()*float64(2*count(face.Upper)-1)
		return !e.regular(withSide(box, face.Axis, interval.Point(level)), r.chamber)
	})
	if missed != nil {
		s.Suggested = ranges(e.widened(r, box, missed))
	}
	return s
}

// crowded returns the faces of a box that are no walls, and that a find touches; or that it comes very close to, if
// orbits leave there.
func (e *explorer) crowded(r region, box interval.Box, f *find) (faces []survey.Face) {
	const closeness = 0.03
	for a, side := range box {
		room := f.hull[a].Add(interval.Ball(closeness * side.Width()))
		for _, face := range []survey.Face{{Axis: a}, {Axis: a, Upper: true}} {
			w := wall{face, end(box, face)}
			if e.periods[a] > 0 || w.level == end(r.walls, face) || !w.excludes(withSide(box, a, room)) {
				continue
			}
			touched := w.excludes(withSide(box, a, f.hull[a].Add(interval.Ball(1e-6*side.Width()))))
			if touched || e.leaks(w, box) {
				faces = append(faces, face)
			}
		}
	}
	return faces
}

func (m *model) place(f *find, box interval.Box) survey.Place {
	outside := func(hull interval.Box) bool {
		for a, side := range box {
			slack := 10*tolerance*hull[a].Width() + 1e-9*side.Width()
			if m.periods[a] == 0 && !hull[a].Within(side.Add(interval.Ball(slack))) {
				return true
			}
		}
		return false
	}
	switch {
	case !outside(f.hull):
		return survey.Inside
	case slices.ContainsFunc(f.points, func(x vector) bool { return !outside(m.pointBox(x)) }):
		return survey.Cut
	}
	return survey.Outside
}

// widened returns a box with those faces moved out that some finds cross or come close to.
func (e *explorer) widened(r region, box interval.Box, missed []*find) interval.Box {
	free := make([]bool, e.dim)
	for a := range free {
		free[a] = e.periods[a] == 0
	}
	r.finds = where(r.finds, func(f *find) bool { return f.attracts || !f.hull.Apart(box.Join(hullOf(missed))) })
	fitted, _, _ := e.fit(r, free)
	hull, wider := hullOf(missed), slices.Clone(box)
	for a, side := range hull {
		room := side.Add(interval.Ball(marginShare / 3 * side.Width()))
		if room.Lo <= box[a].Lo {
			wider[a].Lo = min(box[a].Lo, fitted[a].Lo)
		}
		if room.Hi >= box[a].Hi {
			wider[a].Hi = max(box[a].Hi, fitted[a].Hi)
		}
	}
	return wider
}

func ranges(box interval.Box) (sides survey.Box) {
	for _, side := range box {
		sides = append(sides, survey.Range(side))
	}
	return sides
}
