package reach

import (
	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/boundary"
)

// largestImage is the most boxes of an image that are looked at one by one. A larger one is Unknown.
const largestImage = 1 << 12

// A search gives each box of a map the join of all that its paths reach: the limits of known boxes, and the
// Morse sets that cycles overlap. It is a depth-first search for strong components by the path-based method.
// Every box on the path reaches the one at hand, so an Unknown ends the search from that start at once.
//
// A component that leads nowhere and overlaps no Morse set is Unknown too: its orbits must leave the domain between
// steps. So all successors of a box with a limit have that limit.
type search struct {
	m          *boxmap.Map
	shape      grid.Shape
	beyond     *Basins                              // known boxes that the map lacks
	exits      func(box int, image *grid.Rect) bool // asked of an image that reaches beyond the domain
	overlapped func(grid.Rect) Limit                // the join of the Morse sets that some boxes overlap

	// state is 0 for a box not yet found, 1 + its place in open, or a limit as done gives it.
	state  []int32
	open   []int32 // the boxes found whose components are not complete
	path   []call
	groups []group // open is cut into these, each strongly connected
	image  grid.Rect
	spans  []grid.Span
	others []grid.Span
}

type call struct{ box, seen int32 }

type group struct {
	first  int32 // place in open
	limit  Limit
	cyclic bool
}

// newSearch leaves exits and overlapped to be set.
func newSearch(m *boxmap.Map, known *Basins) *search {
	s := &search{m: m, shape: m.Boxes.Shape(), state: make([]int32, m.Boxes.Len())}
	s.beyond = known.each(s.shape, func(part *grid.Set) *grid.Set { return part.Minus(m.Boxes) })
	for limit, part := range known.Parts {
		s.set(part, limit)
	}
	return s
}

// done turns a limit into a state, which is negative, and back.
func done[T Limit | int32](x T) T { return T(Unknown) - 1 - x }

func (s *search) set(boxes *grid.Set, limit Limit) {
	for i := range s.m.Boxes.Numbers(boxes) {
		s.state[i] = int32(done(limit))
	}
}

// limit returns that of a box, and searches from it if need be.
func (s *search) limit(box int) Limit {
	if s.state[box] == 0 {
		going := s.enter(int32(box))
		for going && len(s.path) > 0 {
			going = s.advance()
		}
		s.abandon()
	}
	return Limit(done(s.state[box]))
}

// enter puts a box on the path. Like advance, it returns false if the limit of the path is Unknown.
func (s *search) enter(box int32) bool {
	s.groups = append(s.groups, group{first: int32(len(s.open)), limit: noOrbits})
	s.open = append(s.open, box)
	s.path = append(s.path, call{box: box})
	s.state[box] = int32(len(s.open))
	if s.m.Status(int(box)) != boxmap.OK {
		return false
	}
	s.m.LoadImage(&s.image, int(box))
	return boundary.Beyond(&s.shape, &s.image) == 0 || !s.exits(int(box), &s.image)
}

// advance goes on through the image of the last box of the path, and enters a new box or leaves that one.
func (s *search) advance() bool {
	c := &s.path[len(s.path)-1]
	s.m.LoadImage(&s.image, int(c.box))
	if !s.shape.Clip(&s.image) {
		return false
	}
	volume := s.shape.Volume(s.image)
	if volume > largestImage {
		return false
	}
	s.spans = s.m.Boxes.Spans(s.spans[:0], &s.image)
	limit := noOrbits
	if missing := volume - grid.Count(s.spans); c.seen == 0 && missing > 0 {
		s.others = s.beyond.Boxes.Spans(s.others[:0], &s.image)
		if grid.Count(s.others) < missing {
			return false
		}
		limit = s.beyond.limit(s.others)
	}
	passed := int32(0)
	for _, span := range s.spans {
		for next := span.From + max(0, c.seen-passed); next < span.To; next++ {
			switch state := s.state[next]; {
			case state == 0:
				c.seen = passed + next - span.From
				return s.note(limit) && s.enter(next)
			case state > 0:
				s.contract(state - 1)
			default:
				limit = limit.join(Limit(done(state)))
				if limit == Unknown {
					return false
				}
			}
		}
		passed += span.To - span.From
	}
	return s.note(limit) && s.leave()
}

// note adds to the limit of the last group.
func (s *search) note(limit Limit) bool {
	g := &s.groups[len(s.groups)-1]
	g.limit = g.limit.join(limit)
	return g.limit != Unknown
}

// contract makes one group of all from the one that holds the given place.
func (s *search) contract(place int32) {
	for n := len(s.groups) - 1; s.groups[n].first > place; n-- {
		s.groups[n-1].limit = s.groups[n-1].limit.join(s.groups[n].limit)
		s.groups = s.groups[:n]
	}
	s.groups[len(s.groups)-1].cyclic = true
}

// leave takes the last box off the path, and closes its component if it was the first of that.
func (s *search) leave() bool {
	box, g := s.path[len(s.path)-1].box, s.groups[len(s.groups)-1]
	if s.open[g.first] == box {
		component := s.open[g.first:]
		for k := 0; g.cyclic && g.limit != Unknown && k < len(component); k++ {
			cell := s.m.Boxes.Cell(int(component[k]))
			g.limit = g.limit.join(s.overlapped(grid.Rect{Lo: cell, Hi: cell}))
		}
		if g.limit == Unknown || g.limit == noOrbits {
			return false
		}
		for _, member := range component {
			s.state[member] = int32(done(g.limit))
		}
		s.open, s.groups = s.open[:g.first], s.groups[:len(s.groups)-1]
	}
	s.path = s.path[:len(s.path)-1]
	return true
}

// abandon gives up the boxes that are still open, all of which reach the last one.
func (s *search) abandon() {
	for _, box := range s.open {
		s.state[box] = int32(done(Unknown))
	}
	s.open, s.path, s.groups = s.open[:0], s.path[:0], s.groups[:0]
}
