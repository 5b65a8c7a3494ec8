package conley

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

// NoFixedPoint reports whether no box of a set is in its own image. The set then holds no fixed point.
func NoFixedPoint(m *boxmap.Map, set *grid.Set) bool {
	var spans []grid.Span
	for i := range m.Boxes.Numbers(set) {
		if m.Status(i) != boxmap.OK {
			return false
		}
		image := m.Image(i)
		spans = m.Boxes.Spans(spans[:0], &image)
		if slices.ContainsFunc(spans, func(s grid.Span) bool { return int(s.From) <= i && i < int(s.To) }) {
			return false
		}
	}
	return true
}
