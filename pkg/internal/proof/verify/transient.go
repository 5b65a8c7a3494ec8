package verify

import (
	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
)

// The tube of a part is cheap if no box moves further than slowReach or, before earlyHalvings, if it has
// at most smallPart boxes.
const (
	slowReach     = 8
	earlyHalvings = 3
	smallPart     = 32
)

// withoutTransient drops the parts on whose tubes a linear function increases. It tries only those
// whose tubes seem cheap: where the step is long, halving does the work sooner. It returns the steps spent, at
// most the limit.
func withoutTransient(e *enclose.Encloser, m *boxmap.Map, parts []part, halvings int, limit int64) ([]part, int64) {
	var rest, tried []part
	for _, q := range parts {
		if e.Flow() && limit > 0 && (halvings < earlyHalvings && q.boxes.Len() <= smallPart || slow(m, q.boxes)) {
			tried = append(tried, q)
		} else {
			rest = append(rest, q)
		}
	}
	b := budget.New(e.Steps(limit))
	for k, gone := range e.Transient(boxesOf(tried), b) {
		if !gone {
			rest = append(rest, tried[k])
		}
	}
	return rest, int64(b.Spent() / e.Steps(1))
}

// slow reports whether every box of a set has an image that is small and near it.
func slow(m *boxmap.Map, set *grid.Set) bool {
	shape := set.Shape()
	for _, c := range set.All() {
		i := m.Boxes.Index(c)
		if m.Status(i) != boxmap.OK {
			return false
		}
		image := m.Image(i)
		for a := range shape.Dim {
			distance := max(image.Lo[a]-c[a], c[a]-image.Lo[a])
			if shape.Periodic[a] {
				distance = min(distance, shape.Cells[a]-distance)
			}
			if distance > slowReach || image.Hi[a]-image.Lo[a] > slowReach {
				return false
			}
		}
	}
	return true
}
