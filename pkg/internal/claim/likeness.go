package claim

// A Likeness is a familiar set with the same index as a Morse set. It proves nothing. The zero value is none.
type Likeness struct {
	Manifold  Manifold
	Pieces    int       // that a map permutes in a cycle; 0 unless there are several
	Stability Stability // Undecided if the manifold fills the space
	Unstable  int       // the dimension of a saddle's unstable directions; 0 if there are only two directions
	Reversed  bool      // the unstable directions come back reversed
	Text      string    // all that is known of one that another program named
}

// A Manifold is a kind of invariant set.
type Manifold int

// The manifolds of flows, and then of maps.
const (
	LikeEquilibrium Manifold = iota + 1
	LikePeriodicOrbit
	LikeTorus
	LikePoints
	LikeCircles
)

// Known reports whether there is a likeness.
func (l Likeness) Known() bool { return l != Likeness{} }
