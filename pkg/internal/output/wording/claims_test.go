package wording

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/morseflow/morseflow/pkg/internal/claim"
)

// The texts of these tests are released.

func TestStatementsAreReadAndWritten(t *testing.T) {
	known := map[string]claim.Statement{
		"is not empty":                                 {Property: claim.NotEmpty},
		"holds an equilibrium":                         {Property: claim.HoldsEquilibrium},
		"holds a fixed point":                          {Property: claim.HoldsFixedPoint},
		"holds a periodic orbit":                       {Property: claim.HoldsPeriodicOrbit},
		"holds a periodic point of period dividing 12": {Property: claim.HoldsPeriodicPoint, Period: 12},
	}
	for _, foreign := range []string{
		"", "is chaotic", "holds a periodic orbit or none", "Is not empty",
		"holds a periodic point of period dividing",
		"holds a periodic point of period dividing 0",
		"holds a periodic point of period dividing 03",
		"holds a periodic point of period dividing 99999999999999999999",
	} {
		known[foreign] = claim.Statement{Property: claim.Foreign, Text: foreign}
	}
	for text, want := range known {
		if got := ParseStatement(text); !cmp.Equal(got, want) || Statement(want) != text {
			t.Errorf("%q is read as %+v, and %+v written as %q", text, got, want, Statement(want))
		}
	}
}

func TestLikenessesAreReadAndWritten(t *testing.T) {
	for text, want := range map[string]claim.Likeness{
		"":                          {},
		"an attracting equilibrium": {Manifold: claim.LikeEquilibrium, Stability: claim.Attracting},
		"a periodic orbit":          {Manifold: claim.LikePeriodicOrbit},
		"an invariant torus":        {Manifold: claim.LikeTorus},
		"a repelling fixed point":   {Manifold: claim.LikePoints, Stability: claim.Repelling},
		"an invariant circle":       {Manifold: claim.LikeCircles},

		"a twisted saddle periodic orbit":  {Manifold: claim.LikePeriodicOrbit, Stability: claim.Saddle, Reversed: true},
		"an attracting cycle of 3 circles": {Manifold: claim.LikeCircles, Pieces: 3, Stability: claim.Attracting},
		"a flipping saddle orbit of period 4 of unstable dimension 2": {
			Manifold: claim.LikePoints, Pieces: 4, Stability: claim.Saddle, Unstable: 2, Reversed: true,
		},

		"a horseshoe":           {Text: "a horseshoe"},
		"a twisted equilibrium": {Text: "a twisted equilibrium"},
		"an orbit of period 0":  {Text: "an orbit of period 0"},
	} {
		if got := ParseLikeness(text); got != want || Likeness(want) != text {
			t.Errorf("%q is read as %+v, and %+v written as %q", text, got, want, Likeness(want))
		}
	}
}

func TestEvidenceIsReadAndWritten(t *testing.T) {
	const (
		plain   = "; try mkgrid --adapt"
		adapted = "; unless they lie in one recurrent set, as in a chaotic one, try --budget 40 or a smaller domain"
		others  = " and, since its index is not that of this point, other orbits"
	)
	set := claim.Set{Points: claim.Points{Equilibria: make([]claim.Equilibrium, 2)}}
	for _, c := range []struct {
		text     string
		flow     bool
		budget   int
		evidence claim.Evidence
	}{
		{"it holds at least 2 equilibria" + plain, true, 0, claim.SeveralEquilibria},
		{"it holds at least 2 fixed points" + adapted, false, 10, claim.SeveralEquilibria},
		{"it holds an equilibrium and a periodic orbit" + adapted, true, 10, claim.PeriodicOrbitToo},
		{"it holds a fixed point" + others + plain, false, 0, claim.IndexOfNoPoint},
		{"it holds at least 3 equilibria" + plain, true, 0, 0},
		{"it holds a torus", true, 0, 0},
		{"", true, 0, 0},
	} {
		set.Hides = ParseHidden(c.text, set, c.flow, c.budget)
		if got := Hidden(set, c.flow, c.budget); set.Hides.Evidence != c.evidence || got != c.text {
			t.Errorf("%q is read as %+v, and written as %q", c.text, set.Hides, got)
		}
	}
}
