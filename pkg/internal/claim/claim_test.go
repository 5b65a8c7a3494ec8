package claim

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/base/order"
)

// Each test begins with premises from which a claim follows, and takes them away one at a time.

var (
	plane    = Space{Flow: true, Dim: 2}
	planeMap = Space{Dim: 2}
	spot     = interval.Box{{Lo: 0, Hi: 1}, {Lo: 0, Hi: 1}}
)

func indexOf(betti ...int) *Index { return &Index{Betti: betti, Torsion: make([][]string, len(betti))} }

func twisted(betti ...int) *Index {
	index := indexOf(betti...)
	index.Torsion[1] = []string{"2"}
	return index
}

// ring is a verified set with the index of an attracting cycle, and no equilibrium.
func ring() Set {
	return Set{Isolation: Isolation{Verified: true}, Indexed: Indexed{Index: indexOf(1, 1, 0)}, Points: Points{Counted: true}}
}

// sink is a verified set that is one attracting equilibrium.
func sink() Set {
	return Set{
		Isolation: Isolation{Verified: true},
		Indexed:   Indexed{Index: indexOf(1, 0, 0)},
		Points:    Points{Equilibria: []Equilibrium{{Hull: spot}}, Counted: true, Exact: true},
	}
}

type change = func(*Set)

func changed(s Set, changes ...change) Set {
	for _, c := range changes {
		c(&s)
	}
	return s
}

func unverified(s *Set) { s.Verified = false }
func relative(s *Set)   { s.Relative = true }
func uncounted(s *Set)  { s.Counted = false }
func onePoint(s *Set)   { s.Equilibria = append(slices.Clip(s.Equilibria), Equilibrium{Hull: spot}) }
func oneCycle(s *Set)   { s.Cycle = &Cycle{Through: spot} }
func oneOrbit(s *Set)   { s.Orbit = &Orbit{Points: []interval.Box{spot, spot}} }

func withIndex(i *Index) change { return func(s *Set) { s.Index = i } }
func every(st Stability) change { return func(s *Set) { s.Every = st } }

func equal[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

func TestWhereThePlaneTheoremHolds(t *testing.T) {
	for _, c := range []struct {
		periodic []bool
		want     bool
	}{
		{[]bool{true}, true},
		{[]bool{false, false}, true},
		{[]bool{false, true}, true},
		{[]bool{true, true}, false},
		{[]bool{false, false, false}, false},
	} {
		shape, err := grid.NewShape(slices.Repeat([]int{8}, len(c.periodic)), c.periodic)
		if err != nil {
			t.Fatal(err)
		}
		if SpaceOf(shape, true).PlaneFlow() != c.want || SpaceOf(shape, false).PlaneFlow() {
			t.Errorf("wrong for the periodic axes %v", c.periodic)
		}
	}
}

func TestWhatFollowsFromAnIndex(t *testing.T) {
	notEmpty := Statement{Property: NotEmpty, Witness: Witness{By: Wazewski}}
	byNumber := func(p Property, period int, number string) Statements {
		return Statements{notEmpty, {Property: p, Period: period, Witness: Witness{By: Lefschetz, Number: number}}}
	}
	cycle := Statements{notEmpty, {Property: HoldsPeriodicOrbit, Witness: Witness{By: PoincareBendixson}}}
	none := LefschetzNumber{}
	for name, c := range map[string]struct {
		space    Space
		index    *Index
		first    LefschetzNumber
		restless bool
		want     Statements
	}{
		"no index":             {plane, nil, none, true, nil},
		"trivial":              {plane, indexOf(0, 0, 0), none, true, nil},
		"saddle":               {plane, indexOf(0, 1, 0), none, false, byNumber(HoldsEquilibrium, 0, "-1")},
		"ring":                 {plane, indexOf(1, 1, 0), none, true, cycle},
		"the field may vanish": {plane, indexOf(1, 1, 0), none, false, Statements{notEmpty}},
		"torus":                {Space{true, 2, 2}, indexOf(1, 2, 1), none, true, Statements{notEmpty}},
		"torsion alone":        {Space{true, 3, 0}, twisted(0, 0, 0, 0), none, true, Statements{notEmpty}},
		"a flow has no powers": {plane, indexOf(1, 1, 0), LefschetzNumber{1, "2"}, false, Statements{notEmpty}},
		"fixed point":          {planeMap, indexOf(0, 1, 0), LefschetzNumber{1, "1"}, true, byNumber(HoldsFixedPoint, 0, "1")},
		"period 3":             {planeMap, indexOf(3, 0, 0), LefschetzNumber{3, "3"}, true, byNumber(HoldsPeriodicPoint, 3, "3")},
		"a rotation":           {planeMap, indexOf(1, 1, 0), none, true, Statements{notEmpty}},
	} {
		equal(t, name, FromIndex(c.space, c.index, c.first, func() bool { return c.restless }), c.want)
	}
}

func TestPoincareBendixsonNeedsEachPremise(t *testing.T) {
	equal(t, "the cycle", ring().Deduce(plane).Cycle, &Cycle{})
	for name, c := range map[string]change{
		"unverified":     unverified,
		"uncounted":      uncounted,
		"an equilibrium": onePoint,
		"no index":       withIndex(nil),
		"trivial index":  withIndex(indexOf(0, 0, 0)),
	} {
		if got := changed(ring(), every(Attracting), c).Deduce(plane); got.Cycle != nil || got.Unique {
			t.Errorf("%s: %+v", name, got.Cycles)
		}
	}
	for _, space := range []Space{planeMap, {true, 2, 2}, {true, 3, 0}} {
		if got := changed(ring(), every(Attracting)).Deduce(space); got.Cycle != nil || got.Unique {
			t.Errorf("%+v: %+v", space, got.Cycles)
		}
	}
}

func TestUniquenessNeedsEachPremise(t *testing.T) {
	repeller := withIndex(indexOf(0, 1, 1))
	repels := func(s *Set) { s.Cycle = &Cycle{Through: spot, Stability: Repelling} }
	for name, c := range map[string]struct {
		changes []change
		want    Stability
	}{
		"attracting":              {[]change{every(Attracting), oneCycle}, Attracting},
		"attracting, relative":    {[]change{every(Attracting), relative}, Attracting},
		"repelling":               {[]change{every(Repelling), repeller, repels}, Repelling},
		"repelling, relative":     {[]change{every(Repelling), repeller, relative}, Undecided},
		"nothing known of others": {[]change{oneCycle}, Undecided},
		"the other stability":     {[]change{every(Repelling)}, Undecided},
		"the index of two":        {[]change{every(Attracting), withIndex(indexOf(2, 2, 0))}, Undecided},
		"torsion":                 {[]change{every(Attracting), withIndex(twisted(1, 1, 0))}, Undecided},
		"a counterexample":        {[]change{every(Attracting), repels}, Undecided},
	} {
		before := changed(ring(), c.changes...)
		got := before.Deduce(plane)
		if got.Unique != (c.want != Undecided) || got.Unique != (got.Unproved == "") {
			t.Errorf("%s: %+v", name, got.Cycles)
		}
		if got.Unique && got.Cycle.Stability != c.want {
			t.Errorf("%s: %+v", name, got.Cycle)
		}
		equal(t, name+": the premises", before, changed(ring(), c.changes...))
	}
	if !changed(ring(), withIndex(indexOf(1, 1))).Deduce(Space{true, 1, 1}).Unique {
		t.Error("a circle with no equilibrium is not one orbit")
	}
}

func TestWhatShowsThatASetHidesMore(t *testing.T) {
	other := withIndex(indexOf(1, 2, 0))
	for name, c := range map[string]struct {
		changes []change
		want    Evidence
	}{
		"a sink":         {nil, 0},
		"two points":     {[]change{onePoint, unverified}, SeveralEquilibria},
		"a cycle":        {[]change{oneCycle}, PeriodicOrbitToo},
		"an orbit":       {[]change{oneOrbit}, PeriodicOrbitToo},
		"another index":  {[]change{other}, IndexOfNoPoint},
		"torsion":        {[]change{withIndex(twisted(1, 0, 0))}, IndexOfNoPoint},
		"unverified":     {[]change{other, unverified}, 0},
		"relative":       {[]change{other, relative}, 0},
		"no index":       {[]change{withIndex(nil)}, 0},
		"not hyperbolic": {[]change{other, func(s *Set) { s.Equilibria[0].Unstable = NotHyperbolic }}, 0},
		"no point":       {[]change{other, oneCycle, func(s *Set) { s.Equilibria = nil }}, 0},
	} {
		equal(t, name, changed(sink(), c.changes...).Deduce(plane).Hides, Hidden{Evidence: c.want})
	}
}

func TestLocatedOrbitsAreStatedWithTheirWitnesses(t *testing.T) {
	both := func(p Property, w Witness) Statements {
		return Statements{{Property: NotEmpty, Witness: w}, {Property: p, Witness: w}}
	}
	krawczyk := Witness{By: Krawczyk, Enclosure: spot}
	equal(t, "equilibrium", sink().Admit(plane).Proved, both(HoldsEquilibrium, krawczyk))
	equal(t, "fixed point", sink().Admit(planeMap).Proved, both(HoldsFixedPoint, krawczyk))
	equal(t, "orbit", changed(ring(), oneOrbit).Admit(planeMap).Proved, both(HoldsPeriodicOrbit, krawczyk))
	equal(t, "cycle", changed(ring(), oneCycle).Admit(plane).Proved,
		both(HoldsPeriodicOrbit, Witness{By: CoveringRelations, Enclosure: spot}))
	equal(t, "unlocated cycle", ring().Deduce(plane).Admit(plane).Proved,
		both(HoldsPeriodicOrbit, Witness{By: PoincareBendixson}))
	equal(t, "twice", sink().Admit(plane).Admit(plane), sink().Admit(plane))
}

func TestForgedClaimsAreNotAdmitted(t *testing.T) {
	unique := func(s *Set) { s.Unique = true }
	if !sink().Admit(plane).Settled() || !changed(ring(), oneCycle, unique).Admit(plane).Settled() {
		t.Fatal("a true claim is dropped")
	}
	for name, forged := range map[string]Set{
		"exact with two points": changed(sink(), onePoint),
		"exact with a cycle":    changed(sink(), oneCycle),
		"exact with an orbit":   changed(sink(), oneOrbit),
		"exact with nothing":    changed(sink(), func(s *Set) { s.Equilibria = nil }),
		"unique with no cycle":  changed(ring(), unique),
		"unique with a point":   changed(ring(), unique, oneCycle, onePoint),
	} {
		if forged.Admit(plane).Settled() {
			t.Errorf("%s is admitted", name)
		}
	}
	boasting := changed(sink(), relative, func(s *Set) {
		s.Proved = Statements{{Property: NotEmpty}, {Text: "is chaotic"}}
		s.Basin = &Basin{Global: true}
		s.Likeness = Likeness{Manifold: LikeEquilibrium}
	})
	if got := boasting.Admit(plane); got.Likeness.Known() || got.Basin == nil || got.Proved[1].Text != "is chaotic" {
		t.Errorf("of a relative set: %+v", got)
	}
	if got := changed(boasting, unverified).Admit(plane); got.Proved != nil || got.Basin != nil || got.Relative {
		t.Errorf("of an unverified set: %+v", got)
	}
}

func TestAPeriodicPointMayBeFixed(t *testing.T) {
	set := changed(ring(), func(s *Set) { s.Proved = Statements{{Property: HoldsPeriodicPoint, Period: 2}} })
	equal(t, "with no fixed point", set.Periodic(), true)
	equal(t, "uncounted", changed(set, uncounted).Periodic(), false)
	equal(t, "with a fixed point", changed(set, onePoint).Periodic(), false)
	set.Proved = Statements{{Text: "holds a periodic orbit, perhaps"}}
	equal(t, "in foreign words", set.Periodic(), false)
}

// wells has a sink, a unique attracting cycle, and a source with orbits to both.
func wells(id int, changes ...change) *Report {
	source := changed(sink(), func(s *Set) { s.Equilibria[0].Unstable = 2 })
	sets := []Set{sink(), changed(ring(), every(Attracting)).Deduce(plane), source}
	sets[id] = changed(sets[id], changes...)
	joined := Connections{Proved: []order.Edge{{From: 2, To: 1}, {From: 2}}, Matrix: &Matrix{}}
	return &Report{Space: plane, Verified: true, Sets: sets, Connections: joined}
}

func TestConnectionsNeedVerifiedSets(t *testing.T) {
	equal(t, "all", wells(0).Admit().Connections, Connections{Proved: []order.Edge{{From: 2}, {From: 2, To: 1}}, Matrix: &Matrix{}})
	equal(t, "one unverified", wells(1, unverified).Admit().Connections, Connections{Proved: []order.Edge{{From: 2}}})
}

func TestTheCensusNeedsEachPremise(t *testing.T) {
	points, orbits := Count{Attracting: 1, Repelling: 1}, Count{Attracting: 1}
	inexact := func(s *Set) { s.Exact = false }
	exhaustive := func(s *Set) { s.Exhaustive = true }
	global := func(s *Set) { s.Basin = &Basin{Global: true} }
	byIndex := func(p Property) change {
		return func(s *Set) {
			s.Points, s.Cycles = Points{Counted: true}, Cycles{}
			s.Proved = Statements{{Property: p}}
		}
	}
	undecomposed := wells(0)
	undecomposed.Verified = false
	for name, c := range map[string]struct {
		report *Report
		want   Census
	}{
		"complete":               {wells(0), Census{points, orbits, true, true, true, nil}},
		"global":                 {wells(0, global), Census{points, orbits, true, true, true, []int{0}}},
		"global, but not one":    {wells(0, global, inexact), Census{points, orbits, true, false, false, nil}},
		"uncounted":              {wells(0, uncounted), Census{points, orbits, false, false, false, nil}},
		"an unverified set":      {wells(2, unverified), Census{}},
		"unverified, all listed": {wells(2, unverified, inexact, exhaustive), Census{points, orbits, true, true, true, nil}},
		"listed, not counted":    {wells(2, unverified, inexact, exhaustive, uncounted), Census{}},
		"no decomposition":       {undecomposed, Census{}},
		"a point of the index":   {wells(0, byIndex(HoldsEquilibrium)), Census{Count{Undecided: 1, Repelling: 1}, orbits, false, false, false, nil}},
		"a cycle of the index":   {wells(1, byIndex(HoldsPeriodicOrbit)), Census{points, Count{Undecided: 1}, true, false, false, nil}},
	} {
		equal(t, name, c.report.Admit().Census(), c.want)
	}
}

func TestOnlyKnownIndicesDiffer(t *testing.T) {
	flip := &Index{Betti: []int{0, 1}, Torsion: make([][]string, 2), Polynomials: []string{"0", "x+1"}}
	straight, split := *flip, *flip
	straight.Polynomials = []string{"0", "x-1"}
	split.Factors = [][]string{nil, {"x+1"}}
	all := []*Index{flip, &straight, &split, indexOf(0, 1), indexOf(1, 0), twisted(0, 1)}
	for k, i := range all {
		for l, j := range all {
			if i.Differs(j) != (k != l) || i.Differs(nil) || (*Index)(nil).Differs(j) {
				t.Errorf("wrong for %v and %v", i, j)
			}
		}
	}
}
