package claim

import "github.com/morseflow/morseflow/pkg/internal/arith/interval"

// Cycles is what is proved of the periodic orbits of a flow in a Morse set.
type Cycles struct {
	Cycle *Cycle // one that lies in the set, or nil
	// Unique: the invariant set is that one cycle.
	Unique bool
	// Unproved says what was tried for in vain and why, as a clause; or is empty.
	Unproved string
}

// A Stability is how the orbits near a cycle behave.
type Stability string

// The stabilities. The empty one is not proved.
const (
	Attracting Stability = "attracting"
	Repelling  Stability = "repelling"
)

// A Cycle is a periodic orbit of a flow.
type Cycle struct {
	Through   interval.Box       // holds one of its points; nil if none was located
	Period    *interval.Interval // holds its least period; nil if that is not bounded
	Stability Stability
}
