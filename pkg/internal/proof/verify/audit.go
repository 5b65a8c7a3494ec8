package verify

import (
	"github.com/morseflow/morseflow/pkg/internal/proof/morse"
)

// Audit makes sure that a decomposition from another program is one of the box map, and returns it with its edges
// sorted and reduced. It may be coarser than the finest. A recurrent component that is in no set must be proved
// empty. The error is a *morse.Fault.
//
// Check and Repair take all this for granted.
func (c Checker) Audit(d *morse.Decomposition) (*morse.Decomposition, error) {
	audited, err := morse.Audit(c.Map, d)
	if err != nil {
		return nil, err
	}
	omitted := audited.Omitted
	if c.Rigorous && len(omitted) > 0 {
		// No guess that a set is occupied may stand in the way of a proof that a repair found.
		omitted = pick(omitted, c.survivors(omitted, nil, c.auditEffort()))
	}
	if len(omitted) > 0 {
		const clause = "is in a recurrent component that is in no Morse set, and is not proved empty"
		return nil, morse.BoxFault(omitted[0], 0, clause)
	}
	checked := *d
	checked.Edges = audited.Edges
	return &checked, nil
}
