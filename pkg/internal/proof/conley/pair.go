// The index pair of a Morse set.
//
// Let A be the union of a set N of boxes, E that of the boxes of F(N) outside N, and L = A ∩ E. The exits
// are the boxes of E that touch A. If no exit maps to a box of N, then f(L) misses A, so A isolates and f
// induces a continuous map of A/L: an index map.
//
// A Morse set has this property wherever the box map knows the images of its exits. An exit that escaped
// or was left out gets a fresh image, which may lead back into N. Then it joins N, and the check starts
// again. That keeps the invariant set as long as the orbits in N stay in the domain and N takes no box of
// another Morse set.
//
// Where N touches the boundary, no orbit from it may leave the domain within a step. Then f maps A into the
// domain, the images are clipped to that, and all of the above holds with the domain as the whole space.
// docs/proofs/conley-index.md has the proofs.

package conley

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/flow/boundary"
	"github.com/morseflow/morseflow/pkg/internal/proof/verify"
)

// A set of n boxes may grow maxGrowths times, and to growthFactor·n + growthAllowance boxes.
const (
	maxGrowths      = 200
	growthFactor    = 4
	growthAllowance = 1 << 16
)

// A pair holds the images of the boxes of N and of its exits.
type pair struct{ inner, exits *boxmap.Map }

// A task is the search for the pair of one set.
type task struct {
	id    int
	boxes *grid.Set // N: the Morse set and what it has grown by
	// window is the space in which the index is taken if N touches the boundary: the domain or, for a hint, the
	// layer of boxes along an invariant face.
	window  grid.Rect
	result  *claim.Indexed
	growths int
	inner   *boxmap.Map // the images of N, or nil if they and the exits have yet to be found
	exits   *grid.Set
	wanted  []grid.Cell // the boxes whose images the task waits for; nil if it does not wait
}

// isolate returns the pair of a set, unless it leaves the task wanting images.
func (s *solver) isolate(t *task) (pair, error) {
	if t.inner == nil {
		if err := s.admit(t.id); err != nil {
			return pair{}, err
		}
	}
	for {
		if t.inner == nil {
			inner, wanted, err := s.restrict(t.boxes)
			if err != nil || wanted != nil {
				return pair{}, errFailedInside
			}
			t.clip(inner)
			t.inner, t.exits = inner, exitsOf(inner)
		}
		exits, wanted, err := s.restrict(t.exits)
		switch {
		case err != nil:
			return pair{}, err
		case wanted != nil && s.Dynamics == nil:
			return pair{}, errUnknownExit
		case wanted != nil:
			t.wanted = wanted
			return pair{}, nil
		}
		t.clip(exits)
		returning := returningTo(t.boxes, exits)
		if returning == nil {
			return pair{t.inner, exits}, s.checkTubes(t)
		}
		if err := s.grow(t, returning); err != nil {
			return pair{}, err
		}
	}
}

// clip retracts some images onto the window, if N touches the boundary.
func (t *task) clip(m *boxmap.Map) {
	if boundary.Touched(t.boxes) == 0 {
		return
	}
	shape := m.Boxes.Shape()
	for i := range m.Boxes.Len() {
		image := boundary.Clamp(shape, m.Image(i), t.window)
		m.Set(i, boxmap.OK, &image)
	}
}

// admit says why a Morse set can have no index at all.
func (s *solver) admit(id int) error {
	switch set := s.Sets[id]; {
	case s.holdsFailed(set):
		return errFailedInside
	case !s.shape.Interior(set.Hull()) && !s.Rigorous:
		return errSampledBoundary
	case !s.Rigorous:
		return nil
	case s.Verdict.Sets[id].Verified && (s.Verdict.Sets[id].Relative || s.shape.Interior(set.Hull())):
		return nil
	case !s.shape.Interior(set.Hull()) && !s.collides(id):
		return s.atBoundary(set, errBoundary)
	case s.Verdict.Repair != nil:
		return errNotRepaired
	}
	return errNotVerified
}

func (s *solver) collides(id int) bool {
	return slices.ContainsFunc(s.Verdict.Collisions, func(c verify.Collision) bool { return c.Tube == id })
}

// exitsOf returns the boxes outside the domain of m that touch it and lie in one of its images.
func exitsOf(m *boxmap.Map) *grid.Set {
	const group = 16 // most groups of this many boxes map far from the rim, and are passed over together
	shape, rim := m.Boxes.Shape(), rimOf(m.Boxes)
	change := make([]int32, rim.Len()+1) // in the number of images that cover a box of the rim
	spans := make([]grid.Span, 0, 16)
	var image, hull grid.Rect
	for from := 0; from < m.Boxes.Len(); from += group {
		to := min(from+group, m.Boxes.Len())
		m.LoadImage(&hull, from)
		for i := from + 1; i < to; i++ {
			m.LoadImage(&image, i)
			for a := range shape.Dim {
				hull.Lo[a], hull.Hi[a] = min(hull.Lo[a], image.Lo[a]), max(hull.Hi[a], image.Hi[a])
			}
		}
		spans = rim.Spans(spans[:0], &hull)
		if len(spans) == 0 {
			continue
		}
		for i := from; i < to; i++ {
			m.LoadImage(&image, i)
			spans = rim.Spans(spans[:0], &image)
			for _, span := range spans {
				change[span.From]++
				change[span.To]--
			}
		}
	}
	for i := range rim.Len() {
		change[i+1] += change[i]
	}
	return rim.Filter(func(i int) bool { return change[i] > 0 })
}

// rimOf returns the boxes that touch a set and are not in it.
func rimOf(set *grid.Set) *grid.Set {
	shape := set.Shape()
	last, holes := shape.Dim-1, set.Runs()
	b := grid.NewBuilder(shape)
	// Each run of the set lies in one run of its neighbourhood, and both come in order.
	for _, run := range set.Widen(1).Runs() {
		for ; len(holes) > 0; holes = holes[1:] {
			start := holes[0].Start
			before := start[last] - run.Start[last]
			start[last] = run.Start[last]
			if start != run.Start || before >= run.Len {
				break
			}
			if before > 0 {
				b.AddRun(grid.Run{Start: run.Start, Len: before})
			}
			run.Start[last] += before + holes[0].Len
			run.Len -= before + holes[0].Len
		}
		if run.Len > 0 {
			b.AddRun(run)
		}
	}
	return b.Set()
}

// returningTo returns the exits that map to a box of the set, or nil if there are none.
func returningTo(set *grid.Set, exits *boxmap.Map) *grid.Set {
	returns := func(i int) bool { return set.Meets(exits.Image(i)) }
	for i := range exits.Boxes.Len() {
		if returns(i) {
			return exits.Boxes.Filter(returns)
		}
	}
	return nil
}

func (s *solver) grow(t *task, added *grid.Set) error {
	if s.holdsFailed(added) {
		return errFailedExit
	}
	if !s.shape.Interior(added.Hull()) && !s.staysInside(added) {
		return s.atBoundary(added, errGrowsToBoundary)
	}
	for _, run := range added.Runs() {
		if s.recurrent().Meets(s.shape.Rect(run)) {
			return errGrowsToOtherSet
		}
	}
	if s.Foreign != nil && s.Foreign(added) {
		return errGrowsToOtherSet
	}
	t.growths++
	most := growthFactor*int64(s.Sets[t.id].Len()) + growthAllowance
	if t.growths > maxGrowths || int64(t.boxes.Len()+added.Len()) > most {
		return errGrowsTooFar
	}
	t.boxes, t.inner = grid.Union(s.shape, t.boxes, added), nil
	return nil
}

// checkTubes makes sure that no orbit in a grown N leaves the domain between two steps. Clear of the boundary,
// that is plain for a map, and follows for a constant step from the fact that N isolates.
func (s *solver) checkTubes(t *task) error {
	if t.growths == 0 {
		return nil
	}
	doubtful := t.boxes
	if s.shape.Interior(t.boxes.Hull()) {
		if !s.Rigorous || !s.Flow || s.Verdict.Criterion == verify.Isolation {
			return nil
		}
		doubtful = t.boxes.Filter(func(i int) bool { return s.Sets[t.id].Index(t.boxes.Cell(i)) < 0 })
	}
	if !s.staysInside(doubtful) {
		return s.atBoundary(doubtful, errTubeLeaves)
	}
	return nil
}

func (s *solver) staysInside(boxes *grid.Set) bool {
	return s.Rigorous && s.Dynamics != nil && s.Dynamics.Strays(boxes, budget.Unlimited()).Len() == 0
}
