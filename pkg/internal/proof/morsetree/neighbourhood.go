package morsetree

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/model/coords"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

// A Neighbourhood is the N of a Set, placed in the variables of its system. It is safe for concurrent use.
type Neighbourhood struct {
	*Set
	Frame *coords.Frame // of its Boxes
	holes []*coords.Frame
}

// Neighbourhood places the set in the domain of a system.
func (s *Set) Neighbourhood(sys *system.System) *Neighbourhood {
	n := &Neighbourhood{Set: s, Frame: coords.New(sys, s.Boxes.Shape())}
	for _, hole := range s.Holes {
		n.holes = append(n.holes, coords.New(sys, hole.Shape()))
	}
	return n
}

// Share places the part of a box that is in the domain. All proves that it lies in the interior of N, relative to
// the domain, and None that it misses N. Some proves nothing.
func (n *Neighbourhood) Share(b interval.Box) grid.Share {
	if slices.ContainsFunc(b, func(side interval.Interval) bool { return !(side.Lo <= side.Hi) }) {
		return grid.Some
	}
	share := n.Boxes.Share(n.Frame.Touching(b))
	for i, hole := range n.Holes {
		switch hole.Share(n.holes[i].Touching(b)) {
		case grid.All:
			return grid.None
		case grid.Some:
			share = min(share, grid.Some)
		case grid.None:
		}
	}
	return share
}

// Holds reports whether the whole of a box is proved to lie in N, and so in the domain.
func (n *Neighbourhood) Holds(b interval.Box) bool {
	return n.Share(b) == grid.All && n.Frame.Shape.Contains(n.Frame.Touching(b))
}

// Overlapping returns those of some boxes, of any grid, that may meet the interior of N.
func (s *Set) Overlapping(boxes *grid.Set) *grid.Set {
	boxes = boxes.Minus(boxes.Minus(s.Boxes))
	for _, hole := range s.Holes {
		boxes = boxes.Minus(boxes.Intersect(hole))
	}
	return boxes
}
