package conley

import (
	"errors"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/proof/homology"
)

// A refusal says why a set has no index, and what to try.
type refusal string

func (r refusal) Error() string { return string(r) }

const (
	errBoundary refusal = "it touches the boundary of the domain, and orbits from it may leave; " +
		"if the invariant set is inside, try a finer grid"
	errSampledBoundary refusal = "it touches the boundary of the domain; enlarge the domain"
	errNotRepaired     refusal = "it is not verified, even after repair; try a finer grid or a smaller step"
	errFailedInside    refusal = "it holds boxes whose images are not known; try a smaller step or a finer grid"
	errNotVerified     refusal = "it is not verified; try verify --repair or a finer grid"
	errFailedExit      refusal = "it maps to a neighbouring box whose image could not be enclosed; " +
		"try a smaller step or a finer grid"
	errUnknownExit refusal = "it maps to a neighbouring box that has no image; " +
		"give an image to every box that touches it"
	errGrowsToBoundary refusal = "its index pair reaches the boundary of the domain, where orbits may leave; " +
		"try a finer grid"
	errGrowsToOtherSet refusal = "its index pair reaches another Morse set; try a finer grid"
	errGrowsTooFar     refusal = "no index pair was found near it; try a longer step or a finer grid"
	errTubeLeaves      refusal = "orbits from its index pair may leave the domain within one step; " +
		"try a smaller step"
	errNotIdentity refusal = "its reduced index map is not the identity, as that of a flow must be; " +
		"check that the images enclose a flow"
)

// errAtEnd is the refusal at a face beyond which the formulas are undefined.
const errAtEnd refusal = "orbits from it or from its index pair may leave the domain where the formulas end; " +
	"narrow the domain or try a finer grid"

// atBoundary returns the refusal for some boxes from which orbits may leave.
func (s *solver) atBoundary(boxes *grid.Set, r refusal) refusal {
	if s.Dynamics != nil && !s.Dynamics.MayWiden(boxes) {
		return errAtEnd
	}
	return r
}

// refuse returns the result of a set without an index.
func refuse(err error) claim.Indexed {
	var carrier *homology.CarrierError
	var size *homology.SizeError
	advice := ""
	switch {
	case errors.As(err, &carrier) && carrier.Wraps:
		advice = "; try more boxes on that axis, a finer grid or a smaller step"
	case carrier != nil:
		advice = "; an image must hold every box that the true image touches, so widen the images"
	case errors.As(err, &size):
		advice = "; try a coarser grid"
	case errors.Is(err, homology.ErrNotCycle):
		advice = "; this is a fault in Morseflow, please report it"
	}
	return claim.Indexed{NoIndex: err.Error() + advice}
}
