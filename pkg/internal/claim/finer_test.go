package claim

import (
	"testing"

	"github.com/google/go-cmp/cmp"
)

// nested is a sink inside a repelling cycle, inside an attracting one.
func nested() Set {
	return Set{
		Points: Points{Equilibria: []Equilibrium{{Hull: spot}}, Counted: true},
		Cycles: Cycles{Cycle: &Cycle{Stability: Attracting}, More: []Cycle{{Stability: Repelling}}, Exhaustive: true},
	}
}

func TestPartsOfThePlane(t *testing.T) {
	want := []Part{
		{Stability: Attracting, Betti: []int{1, 0, 0}},
		{Cycle: true, Stability: Attracting, Betti: []int{1, 1, 0}},
		{Cycle: true, Number: 1, Stability: Repelling, Betti: []int{0, 1, 1}},
	}
	if diff := cmp.Diff(want, nested().Parts(plane)); diff != "" {
		t.Errorf("-want +got:\n%s", diff)
	}
	for name, spoil := range map[string]func(*Set){
		"there may be more":         func(s *Set) { s.Exhaustive = false },
		"a saddle may have a loop":  func(s *Set) { s.Equilibria[0].Unstable = 1 },
		"a degenerate equilibrium":  func(s *Set) { s.Equilibria[0].Unstable = NotHyperbolic },
		"a cycle of undecided type": func(s *Set) { s.More[0].Stability = Undecided },
		"nothing is finer":          func(s *Set) { s.Equilibria, s.More = nil, nil },
	} {
		s := nested()
		spoil(&s)
		if got := s.Parts(plane); got != nil {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

func TestASaddleCycleIsAPartWithNoIndex(t *testing.T) {
	s := nested()
	s.Equilibria, s.Cycle.Stability = nil, Saddle
	want := []Part{
		{Cycle: true, Stability: Saddle},
		{Cycle: true, Number: 1, Stability: Repelling, Betti: []int{0, 0, 1, 1}},
	}
	if diff := cmp.Diff(want, s.Parts(Space{Flow: true, Dim: 3})); diff != "" {
		t.Errorf("-want +got:\n%s", diff)
	}
}
