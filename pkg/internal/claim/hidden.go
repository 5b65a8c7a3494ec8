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
	// BesideChaos: it holds a horseshoe, and an orbit that is a recurrent piece of its own. Only Admit gives this.
	BesideChaos
)

// Hiding reports whether the set is known to hold an equilibrium and more or, if it is chaotic, more than that.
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

// hiddenBesideChaos returns what shows that a chaotic set is more than one recurrent piece. Saddles show nothing, for
// a horseshoe is full of them; nor do the sources of a map, to which its other orbits may return.
func (s Set) hiddenBesideChaos(space Space) Hidden {
	var c Census
	c.add(space, s)
	sinks, sources := c.Points[Attracting]+c.Orbits[Attracting], c.Points[Repelling]+c.Orbits[Repelling]
	if sinks > 0 || space.Flow && sources > 0 {
		return Hidden{Evidence: BesideChaos}
	}
	return Hidden{Text: s.Hides.Text}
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
