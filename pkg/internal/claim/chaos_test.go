package claim

import "testing"

func TestNothingCompleteStandsBesideChaos(t *testing.T) {
	placed := func(s *Set) { s.Chaos = &Chaos{Placed: true} }
	unique := func(s *Set) { s.Unique, s.Exhaustive = true, true }
	space := Space{Flow: true, Dim: 3}
	for _, set := range []Set{sink(), changed(ring(), oneCycle, unique), changed(sink(), unverified)} {
		equal(t, "complete without chaos", set.Admit(space).Complete(), true)
		admitted := changed(set, placed).Admit(space)
		equal(t, "complete with chaos", admitted.Complete(), false)
		equal(t, "chaotic", admitted.Chaotic(), true)
	}
}

func TestChaosAnywhereLeavesTheCensusOpen(t *testing.T) {
	equal(t, "complete without chaos", wells(0).Admit().Census().Complete, true)
	for _, placed := range []bool{false, true} {
		chaos := func(s *Set) { s.Chaos = &Chaos{Placed: placed} }
		census := wells(0, chaos).Admit().Census()
		equal(t, "complete", census.Complete || census.AllOrbits || census.Global != nil, false)
		equal(t, "all points", census.AllPoints, true)
	}
}
