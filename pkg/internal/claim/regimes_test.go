package claim_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/claim"
)

func span(lo, hi float64) interval.Box { return interval.Box{{Lo: lo, Hi: hi}} }

func tally(lo, hi float64, unstable ...int) claim.Tally {
	t := claim.Tally{Parameters: span(lo, hi)}
	for _, n := range unstable {
		t.Equilibria = append(t.Equilibria, claim.Arc{Equilibrium: claim.Equilibrium{Unstable: n}})
	}
	return t
}

func orbitArc(lo, hi float64, s claim.Stability, period float64) claim.OrbitArc {
	return claim.OrbitArc{Range: span(lo, hi)[0], Stability: s, Period: interval.Point(period)}
}

func TestJoinBranches(t *testing.T) {
	hopf := claim.Bifurcation{Kind: claim.Hopf, Parameters: span(0.99, 1.01), Hull: span(0, 1)}
	twin := claim.Bifurcation{Kind: claim.Hopf, Parameters: span(0.99, 1.01), Hull: span(2, 3)}
	beyond := claim.Bifurcation{Kind: claim.Fold, Parameters: span(5.1, 5.2), Hull: span(0, 1)}
	singular := func(lo, hi float64) []claim.Gap {
		return []claim.Gap{{Parameters: span(lo, hi), Where: span(0, 1), Cause: claim.Singular}}
	}
	d := claim.JoinBranches([]claim.Tile{
		{span(0, 1), &claim.Branches{
			Tallies: []claim.Tally{tally(0.5, 0.9, 0), tally(0, 0.5, 0)}, Gaps: singular(0.9, 1),
			Bifurcations: []claim.Bifurcation{hopf},
		}},
		{span(1, 2), &claim.Branches{
			Tallies: []claim.Tally{tally(1.1, interval.Up(2), 2, 1)}, Gaps: singular(1, 1.1),
			Bifurcations: []claim.Bifurcation{hopf, twin},
			Orbits:       []claim.OrbitArc{orbitArc(1.5, interval.Up(2), claim.Attracting, 6)},
		}},
		{span(2, 3), &claim.Branches{
			Tallies: []claim.Tally{tally(interval.Down(2), 3, 1, 2)},
			Orbits:  []claim.OrbitArc{orbitArc(interval.Down(2), 3, claim.Attracting, 7)},
		}},
		{span(3, 4), nil},
		{span(4, 5), &claim.Branches{
			Tallies: []claim.Tally{tally(4.5, 5)}, Gaps: singular(4, 4.5), Bifurcations: []claim.Bifurcation{beyond},
		}},
	})
	regimes := []claim.Regime{
		{span(0, 0.9)[0], []int{0}, nil},
		{span(1.1, 1.5)[0], []int{1, 2}, nil},
		{span(1.5, 3)[0], []int{1, 2}, []claim.Periodic{{claim.Attracting, span(6, 7)[0]}}},
		{span(4.5, 5)[0], []int{}, nil},
	}
	gaps := slices.Concat(singular(0.9, 1.1), []claim.Gap{{Parameters: span(3, 4), Cause: claim.Unfinished}}, singular(4, 4.5))
	points := []claim.Bifurcation{hopf, twin}
	if diff := cmp.Diff(regimes, d.Regimes) + cmp.Diff(gaps, d.Gaps) + cmp.Diff(points, d.Bifurcations); diff != "" {
		t.Fatal(diff)
	}
	if !d.Identified(d.Gaps[0]) || d.Identified(d.Gaps[1]) || d.Identified(d.Gaps[2]) {
		t.Error("only the first gap holds a bifurcation")
	}
	if got := d.Uncounted(); math.Abs(got-1.7/5) > 1e-12 {
		t.Errorf("%v is not counted", got)
	}
}

// A regime says of each value just what the cell of that value says.
func TestRegimesAgreeWithTheirCells(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		tiles := make([]claim.Tile, 3)
		for n := range tiles {
			b, lo := &claim.Branches{}, float64(8*n)
			tiles[n] = claim.Tile{span(lo, lo+8), b}
			for x := lo - 1; x < lo+9; x++ {
				if random.IntN(8) > 0 {
					b.Tallies = append(b.Tallies, tally(x, x+1, random.IntN(5)/4))
				}
				if random.IntN(4) == 0 {
					b.Orbits = append(b.Orbits, orbitArc(x, x+float64(random.IntN(6)), claim.Attracting, 1))
				}
			}
		}
		d := claim.JoinBranches(tiles)
		for x := 0.5; x < 24; x++ {
			here, own := interval.Point(x), tiles[int(x/8)].Branches
			var want, got []int
			if k := slices.IndexFunc(own.Tallies, func(t claim.Tally) bool { return here.Within(t.Parameters[0]) }); k >= 0 {
				orbits := slices.DeleteFunc(slices.Clone(own.Orbits), func(o claim.OrbitArc) bool { return here.Apart(o.Range) })
				want = []int{own.Tallies[k].Equilibria[0].Unstable, len(orbits)}
			}
			for _, r := range d.Regimes {
				if here.Within(r.Range) {
					got = append(got, r.Unstable[0], len(r.Orbits))
				}
			}
			inGap := slices.ContainsFunc(d.Gaps, func(g claim.Gap) bool { return here.Within(g.Parameters[0]) })
			if !slices.Equal(got, want) || inGap != (want == nil) {
				t.Fatalf("at %v: got %v, want %v; in a gap: %v", x, got, want, inGap)
			}
		}
	}
}

// A saddle loop, a torus or a third variable lets an attractor do without a periodic orbit.
func TestOnlySourcesInThePlaneImplyACycle(t *testing.T) {
	plane := claim.Space{Dim: 2, Flow: true}
	for _, c := range []struct {
		space    claim.Space
		unstable []int
		want     bool
	}{
		{plane, []int{2}, true},
		{plane, []int{2, 1, 2}, false},
		{plane, []int{0, 2}, false},
		{claim.Space{Dim: 2}, []int{2}, false},
		{claim.Space{Dim: 2, Flow: true, Circles: 1}, nil, true},
		{claim.Space{Dim: 2, Flow: true, Circles: 2}, nil, false},
		{claim.Space{Dim: 3, Flow: true}, []int{3}, false},
	} {
		if got := tally(0, 1, c.unstable...).Oscillates(c.space); got != c.want {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}
