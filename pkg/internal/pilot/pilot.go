// Package pilot chooses the time step of a flow.
package pilot

import (
	"github.com/morseflow/morseflow/pkg/internal/enclose"
	"github.com/morseflow/morseflow/pkg/internal/grid"
	"github.com/morseflow/morseflow/pkg/internal/system"
)

// A Choice is a formula for the time step.
type Choice struct {
	Formula string
	Varying bool
}

// Choose picks.
func Choose(sys *system.System, boxes *grid.Set, m enclose.Machine) Choice {
	return Choice{Formula: "0.3"}
}
