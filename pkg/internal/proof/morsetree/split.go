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
// Suppose that each point on the boundary of U has V ≥ ε, or has a backward orbit that leaves N. Take a point of
// M = Inv N in U with V < ε. Going back, V falls, so its orbit cannot reach that boundary: it stays in U and tends
// to z. So z is a repeller in M, and the orbits that do not come from z form an attractor in M, which keeps clear of
// every box round z with V < ε.
//
// With time and the sign of Q reversed, z is an attractor in M. Periodic axes are unrolled round z.

// When to give up one U, and then the proof.
const (
	radius       = 2       // cells from the equilibrium to the boundary of U
	mostCells    = 1 << 16 // of that boundary, over all halvings
	mostFollowed = 16      // of those, how many are followed out of N, times 8 for each axis
	mostBarren   = 3       // halvings in a row after which none has left
	mostShrinks  = 12      // of U, each by a factor of 4
	mostBoxesU   = 3       // that have a cone, and are tried
)

// A Separation is the proof that an equilibrium is an attractor or a repeller in the invariant set of a node, and so
// in any part of that which holds it.
type Separation struct {
	r      *refiner
	of     Node
	cone   *zeros.Cone
	zero   interval.Box
	inner  interval.Box // lies in U
	repels bool
	least  float64 // ε
}

// lyapunov encloses V on a box.
func (s *Separation) lyapunov(b interval.Box) interval.Interval {
	v := s.cone.Level(b, s.zero)
	if !s.repels {
		v.Lo, v.Hi = -v.Hi, -v.Lo
	}
	return v
}

// Separate tries to prove that the equilibrium near a guess is a repeller, or an attractor, in the leaf. The step is
// how long the orbits that lead to it are followed. It returns nil if it finds no proof within the budget.
func (l *Leaf) Separate(guess []float64, repels bool, step string, b *budget.Budget) *Separation {
	r, node := l.r, l.node
	if !l.live() || r.System.Kind != system.Flow || node == Whole {
		return nil
	}
	e, err := r.encloser(r.Levels[node.Level].Shape(), step, r.machine)
	z, found := r.zeros.Enclose(guess)
	if err != nil || !found {
		return nil
	}
	if repels {
		e = e.Reversed()
	}
	shape, tried := e.Shape(), 0
	for ok, shrinks := true, 0; ok && shrinks < mostShrinks && tried < mostBoxesU && !b.Exhausted(); shrinks++ {
		f := coords.New(r.System, shape)
		u := f.Touching(z.Hull)
		for range radius {
			u = shape.Around(u)
		}
		s := &Separation{r: r, of: node, zero: z.Hull, inner: f.Inner(u), repels: repels, least: math.Inf(1)}
		if shape.Interior(u) && z.Hull.Within(s.inner) {
			s.cone = r.zeros.Cone(f.Outer(u), b)
		}
		if s.cone != nil {
			if s.boundBelow(e.On(shape), u, b) {
				return s
			}
			tried++
		}
		shape, ok = shape.Divided(4)
	}
	return nil
}

// boundBelow finds ε for the boundary of u. It halves the cells on which V is not proved positive, until their orbits
// leave N under the flow of e, which leads into the equilibrium.
func (s *Separation) boundBelow(e *enclose.Encloser, u grid.Rect, b *budget.Budget) bool {
	dim := e.Shape().Dim
	definite := s.repels && s.cone.Unstable() == dim || !s.repels && s.cone.Unstable() == 0
	doubtful, cells, followed, barren := []grid.Rect{u}, 0, 0, 0
	for {
		shape := e.Shape()
		pieces := boundaryCells(shape, doubtful, u, mostCells-cells)
		cells += len(pieces)
		if cells > mostCells || !b.Spend(s.r.zeros.Evaluations(len(pieces))) {
			return false
		}
		doubtful = s.notPositive(shape, pieces)
		if len(doubtful) > 0 && !definite {
			before := len(doubtful)
			followed += before
			if followed > mostFollowed<<(3*dim) {
				return false
			}
			doubtful = s.notLeaving(e, doubtful)
			barren++
			if len(doubtful) < before {
				barren = 0
			}
		}
		fine, ok := shape.Divided(2)
		if len(doubtful) == 0 || !ok || barren > mostBarren {
			return len(doubtful) == 0
		}
		for k := range doubtful {
			doubtful[k] = shape.Cover(doubtful[k], fine)
		}
		u, e = shape.Cover(u, fine), e.On(fine)
	}
}

// boundaryCells returns the cells of some rectangles that touch the boundary of u. It stops once they pass a number.
func boundaryCells(shape grid.Shape, rects []grid.Rect, u grid.Rect, most int) (cells []grid.Rect) {
	for _, r := range rects {
		for c := range shape.Each(r) {
			for a := range shape.Dim {
				if c[a] == u.Lo[a] || c[a] == u.Hi[a] {
					cells = append(cells, grid.Rect{Lo: c, Hi: c})
					break
				}
			}
			if len(cells) > most {
				return cells
			}
		}
	}
	return cells
}

// notPositive returns the cells on which V is not proved positive, and lowers ε to suit the others.
func (s *Separation) notPositive(shape grid.Shape, cells []grid.Rect) (rest []grid.Rect) {
	f := coords.New(s.r.System, shape)
	for _, cell := range cells {
		if v := s.lyapunov(f.Outer(cell)); v.Lo > 0 {
			s.least = min(s.least, v.Lo)
		} else {
			rest = append(rest, cell)
		}
	}
	return rest
}

// notLeaving returns the cells whose orbits are not proved to leave N.
func (s *Separation) notLeaving(e *enclose.Encloser, cells []grid.Rect) []grid.Rect {
	b := grid.NewBuilder(e.Shape())
	for _, cell := range cells {
		b.AddRect(cell)
	}
	boxes := b.Set()
	left := e.Leaving(boxes, s.r.Boxes(s.of))
	return slices.DeleteFunc(cells, func(cell grid.Rect) bool { return left[boxes.Index(cell.Lo)] })
}

// Split makes a separated equilibrium a Morse set of its own, and reports whether it could. The leaf must be the
// verified set that holds it, and can then have more splits, but no level.
func (l *Leaf) Split(s *Separation) bool {
	r := l.r
	if !l.live() || s == nil || s.r != r || !l.Verified() || !r.within(l.node, s.of) {
		return false
	}
	set := r.Boxes(l.node)
	for shape, ok := set.Shape().Divided(4); ok; shape, ok = shape.Divided(2) {
		f := coords.New(r.System, shape)
		w := f.Touching(s.zero)
		if shape.Volume(w) > mostCells {
			return false
		}
		box, boxes := f.Outer(w), grid.FromRect(shape, w)
		inside := shape.Interior(w) && set.Fills(shape.Cover(w, set.Shape()))
		sublevel := box.Within(s.inner) && s.lyapunov(box).Hi < s.least
		if inside && sublevel && boxes.IsRect() && !r.touchesSplit(box) {
			split := Split{From: l.node, Boxes: boxes, Unstable: s.cone.Unstable(), Repels: s.repels}
			r.Splits = append(r.Splits, split)
			return true
		}
	}
	return false
}

func (t *Tree) touchesSplit(b interval.Box) bool {
	return slices.ContainsFunc(t.Splits, func(other Split) bool {
		return other.Boxes.Meets(coords.New(t.System, other.Boxes.Shape()).Touching(b))
	})
}

// Point reports whether the invariant set of a leaf is proved to be at most one equilibrium, given a guess
// of one in it.
func (l *Leaf) Point(guess []float64, b *budget.Budget) bool {
	r, node := l.r, l.node
	if !l.live() || node == Whole {
		return false
	}
	z, found := r.zeros.Enclose(guess)
	if !found {
		return false
	}
	set := r.Boxes(node)
	f := coords.New(r.System, set.Shape())
	cone := r.zeros.Cone(f.Outer(set.HullNear(f.Touching(z.Hull).Lo)).Join(z.Hull), b)
	// A map can come back to its source from afar, which a flow cannot.
	if cone != nil && cone.Unstable() == set.Shape().Dim && r.System.Kind == system.Flow {
		r.sources[node] = true
	}
	return cone != nil
}
