package enclose

import (
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/boundary"
)

// MayWiden reports whether the domain could be widened at every face that some boxes touch. It proves nothing.
func (e *Encloser) MayWiden(boxes *grid.Set) bool {
	for face := range boundary.Touched(boxes).All() {
		if !boundary.MayWiden(e.field, face) {
			return false
		}
	}
	return true
}
