package grid

// A Share says how much of a rectangle a set has. Only the part of the rectangle in the domain counts.
type Share int

// The shares. A rectangle beyond the domain has None.
const (
	None Share = iota
	Some
	All
)

// Share measures a rectangle of the set's own grid.
func (s *Set) Share(r Rect) Share {
	var room [16]Span
	share, _ := s.measure(room[:0], r)
	return share
}

// Fills reports whether the set has every cell of r. It has none beyond the domain.
func (s *Set) Fills(r Rect) bool {
	return s.shape.Contains(r) && s.shape.Clip(&r) && s.shape.Volume(r) <= int64(s.Len()) && s.Share(r) == All
}

// measure returns the share of r, and its boxes in the memory of room.
func (s *Set) measure(room []Span, r Rect) (Share, []Span) {
	if !s.shape.Clip(&r) {
		return None, room[:0]
	}
	spans := s.Spans(room[:0], &r)
	switch Count(spans) {
	case 0:
		return None, spans
	case s.shape.Volume(r):
		return All, spans
	}
	return Some, spans
}

// A Probe measures many rectangles of one grid against a set on any grid. It belongs to one goroutine.
type Probe struct {
	Spans []Span // the boxes of the set that the last rectangle overlapped
	set   *Set
	from  Shape
}

// Probe returns a probe for the rectangles of a grid.
func (s *Set) Probe(from Shape) *Probe { return &Probe{set: s, from: from} }

// Share measures a rectangle.
func (p *Probe) Share(r Rect) (share Share) {
	share, p.Spans = p.set.measure(p.Spans, p.from.Cover(r, p.set.shape))
	return share
}
