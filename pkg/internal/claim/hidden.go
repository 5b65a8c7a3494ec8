package claim

// Hidden is what shows that a set holds an equilibrium and more. The zero value shows nothing.
type Hidden struct {
	Evidence Evidence
	Text     string // all that is known of evidence that another program gave
}

// Evidence is a sign that a set holds more than its first equilibrium. The witnesses are those of the set.
type Evidence int

// The kinds of evidence.
const (
	SeveralEquilibria Evidence = iota + 1
	PeriodicOrbitToo
	IndexOfNoPoint // the index is not that of the one equilibrium that was found
)

// Hiding reports whether the set is known to hold an equilibrium and more.
func (s Set) Hiding() bool { return s.Hides != Hidden{} }

func (s Set) hidden() Hidden {
	switch {
	case len(s.Equilibria) == 0:
	case len(s.Equilibria) > 1:
		return Hidden{Evidence: SeveralEquilibria}
	case s.Cycle != nil || s.Orbit != nil:
		return Hidden{Evidence: PeriodicOrbitToo}
	case s.Verified && !s.Relative && s.Index != nil && !mayBeOfPoint(s.Index, s.Equilibria[0].Unstable):
		return Hidden{Evidence: IndexOfNoPoint}
	}
	return Hidden{}
}

// mayBeOfPoint reports whether an index may be that of a point with so many unstable directions. A hyperbolic one
// has rank 1 in that degree, and nothing else.
func mayBeOfPoint(index *Index, unstable int) bool {
	if unstable == NotHyperbolic {
		return true
	}
	betti := make([]int, len(index.Betti))
	betti[unstable] = 1
	return index.is(betti...)
}
