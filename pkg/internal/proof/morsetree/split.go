package morsetree

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/coords"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/proof/zeros"
)

// Let z be an equilibrium in N, and let V(x) = Q(x - z) grow strictly along all other orbits in a box U round it.
// Suppose that each point on the rim of U has V ≥ ε, or has a backward orbit that leaves N. Take a point of
// M = Inv N in U with V < ε. Going back, V falls, so its orbit cannot reach the rim: it stays in U and tends to z.
// So z is a repeller in M, and the orbits that do not come from z form an attractor in M, which keeps clear of
// every box round z with V < ε.
//
// With time and the sign of Q reversed, z is an attractor in M.

// The effort of one proof.
const (
	coneEffort  = 1 << 12 // evaluations for a cone
	rimReach    = 2       // cells from the equilibrium to the rim
	rimEffort   = 1 << 16 // cells of the rim, over all halvings
	capEffort   = 16      // of those, how many are followed out of the set, times 8 for each axis
	mostShrinks = 12      // of U, each by a factor of 4
	mostBarren  = 3       // halvings of the rim in a row after which no cap has left
	mostRims    = 3       // that are tried
)

// An Isolation is the proof that an equilibrium can be split off a place, and so off any part of that.
type Isolation struct {
	of     Place
	cone   *zeros.Cone
	zero   interval.Box
	inner  interval.Box // lies in U
	repels bool
	least  float64 // ε
}

// level encloses V on a box.
func (i *Isolation) level(b interval.Box) interval.Interval {
	v := i.cone.Level(b, i.zero)
	if !i.repels {
		v.Lo, v.Hi = -v.Hi, -v.Lo
	}
	return v
}

// Isolate looks for an isolation of the equilibrium near a guess, as a repeller or as an attractor. The step is how
// long the orbits that lead to it are followed. It returns nil if it finds none.
func (q *Inquiry) Isolate(guess []float64, repels bool, step string) *Isolation {
	s := q.survey
	if s.sys.Kind != system.Flow || q.place.Set == Whole {
		return nil
	}
	e, err := encloser(s.sys, s.Levels[q.place.Level].Shape(), step, s.machine)
	z, found := s.field.Enclose(guess)
	if err != nil || !found {
		return nil
	}
	if repels {
		e = e.Reversed()
	}
	shape, rims := e.Shape(), 0
	for ok, shrinks := true, 0; ok && shrinks < mostShrinks && rims < mostRims; shrinks++ {
		f := coords.New(s.sys, shape)
		u := f.Touching(z.Hull)
		for range rimReach {
			u = shape.Around(u)
		}
		if shape.Interior(u) {
			if cone := s.field.Cone(f.Outer(u), budget.New(s.field.Evaluations(coneEffort))); cone != nil {
				i := &Isolation{of: q.place, cone: cone, zero: z.Hull, inner: f.Inner(u), repels: repels, least: math.Inf(1)}
				if rims++; s.seal(i, e.On(shape), u) {
					return i
				}
			}
		}
		shape, ok = shape.Divided(4)
	}
	return nil
}

// seal finds ε for the rim of u, under the flow of e that leads into the equilibrium.
func (s *Survey) seal(i *Isolation, e *enclose.Encloser, u grid.Rect) bool {
	doubtful, followed := []grid.Rect{u}, 0
	for effort, barren := rimEffort, 0; len(doubtful) > 0; {
		shape := e.Shape()
		f := coords.New(s.sys, shape)
		var caps []grid.Rect
		b := grid.NewBuilder(shape)
		for _, r := range doubtful {
			for c := range shape.Each(r) {
				if !onRim(c, u, shape.Dim) {
					continue
				}
				if effort--; effort < 0 {
					return false
				}
				cell := grid.Rect{Lo: c, Hi: c}
				if v := i.level(f.Outer(cell)); v.Lo > 0 {
					i.least = min(i.least, v.Lo)
				} else {
					caps = append(caps, cell)
					b.AddRect(cell)
				}
			}
		}
		if definite := i.repels && i.cone.Unstable() == shape.Dim || !i.repels && i.cone.Unstable() == 0; !definite {
			boxes := b.Set()
			if followed += boxes.Len(); followed > capEffort<<(3*shape.Dim) {
				return false
			}
			left := e.Leaving(boxes, s.Boxes(i.of))
			if barren++; len(caps) == 0 || slices.Contains(left, true) {
				barren = 0
			}
			if caps = slices.DeleteFunc(caps, func(r grid.Rect) bool { return left[boxes.Index(r.Lo)] }); barren > mostBarren {
				return false
			}
		}
		fine, ok := shape.Divided(2)
		if !ok {
			return len(caps) == 0
		}
		for k := range caps {
			caps[k] = shape.Cover(caps[k], fine)
		}
		doubtful, u, e = caps, shape.Cover(u, fine), e.On(fine)
	}
	return true
}

func onRim(c grid.Cell, r grid.Rect, dim int) bool {
	for a := range dim {
		if c[a] == r.Lo[a] || c[a] == r.Hi[a] {
			return true
		}
	}
	return false
}

// Split makes an isolated equilibrium a Morse set of its own, and reports whether it could. The inquiry must
// be into the verified set that holds it, and is then closed to all but more splits.
func (q *Inquiry) Split(i *Isolation) bool {
	s := q.survey
	if q.place.Set == Whole || !s.verified(q.place) || !s.within(q.place, i.of) {
		return false
	}
	set := s.Boxes(q.place)
	for shape, ok := set.Shape().Divided(4); ok; shape, ok = shape.Divided(2) {
		f := coords.New(s.sys, shape)
		w := f.Touching(i.zero)
		box, under := f.Outer(w), shape.Cover(w, set.Shape())
		if shape.Volume(w) > rimEffort {
			return false
		}
		b := grid.NewBuilder(shape)
		b.AddRect(w)
		boxes := b.Set()
		if shape.Interior(w) && boxes.Hull() == w && i.holds(box) && s.clear(box) &&
			grid.Count(set.Spans(nil, &under)) == shape.Volume(under) {
			s.Splits = append(s.Splits, Split{From: q.place, Boxes: boxes, Unstable: i.cone.Unstable(), Repels: i.repels})
			return true
		}
	}
	return false
}

// holds reports whether a box lies in U, with V < ε.
func (i *Isolation) holds(b interval.Box) bool {
	for a, side := range b {
		if side.Lo < i.inner[a].Lo || side.Hi > i.inner[a].Hi {
			return false
		}
	}
	return i.level(b).Hi < i.least
}

// clear reports whether a box touches no split.
func (s *Survey) clear(b interval.Box) bool {
	return !slices.ContainsFunc(s.Splits, func(other Split) bool {
		return other.Boxes.Meets(coords.New(s.sys, other.Boxes.Shape()).Touching(b))
	})
}

// Point reports whether the invariant set of an inquiry is proved to be at most one equilibrium, given a guess
// of one in it.
func (q *Inquiry) Point(guess []float64) bool {
	s := q.survey
	z, found := s.field.Enclose(guess)
	if !found || q.place.Set == Whole {
		return false
	}
	set := s.Boxes(q.place)
	f := coords.New(s.sys, set.Shape())
	cone := s.field.Cone(f.Outer(set.HullNear(f.Touching(z.Hull).Lo)).Join(z.Hull), budget.New(s.field.Evaluations(coneEffort)))
	// A map can come back to its source from afar, which a flow cannot.
	s.sources[q.place] = cone != nil && cone.Unstable() == set.Shape().Dim && s.sys.Kind == system.Flow
	return cone != nil
}
