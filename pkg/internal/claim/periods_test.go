package claim

import (
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
)

func TestACountOfPointsNeedsEveryDivisor(t *testing.T) {
	periods := Periods{{Orbits: 2, Counted: true}, {Orbits: 1}, {Orbits: 2, Counted: true}, {Orbits: 3, Counted: true}}
	for n, want := range map[int]int{1: 2, 2: -1, 3: 8, 4: -1, 5: -1} {
		if got, counted := periods.FixedBy(n); counted != (want >= 0) || counted && got != want {
			t.Errorf("iterate %d: got %d and %t, want %d", n, got, counted, want)
		}
	}
}

func TestSeveralOrbitsAreCountedAndNeverExact(t *testing.T) {
	set := Set{Isolation: Isolation{Verified: true}, Points: Points{Counted: true, Exact: true}}
	two := []interval.Box{spot, spot}
	set.SetOrbits([]Orbit{{two, 0}, {two, 1}, {two, 1}, {two, NotHyperbolic}})
	report := (&Report{Space: planeMap, Verified: true, Sets: []Set{set}}).Admit()
	equal(t, "exact", report.Sets[0].Exact, false)
	want := Census{Orbits: Count{Undecided: 1, Attracting: 1, Saddle: 2}, AllPoints: true}
	equal(t, "the census", report.Census(), want)
}
