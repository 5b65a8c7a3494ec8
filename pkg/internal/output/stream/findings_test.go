package stream_test

import (
	"bytes"
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/base/order"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
)

// everyFinding uses each field, for a system of the given dimension.
func everyFinding(first grid.Shape) *claim.Report {
	box := func(x float64) (b interval.Box) {
		for range first.Dim {
			b = append(b, interval.Interval{Lo: x, Hi: math.Nextafter(x, 9)})
		}
		return b
	}
	fine := first
	fine.Cells[0] *= 2
	open := claim.Set{Points: claim.Points{Undecided: "why"}, Cycles: claim.Cycles{Unproved: "why not"}, Hides: claim.Hidden{Text: "more"}}
	flat := box(0.8)
	flat[1].Hi = flat[1].Lo
	attracting := claim.Cycle{Stability: claim.Attracting, Basin: &claim.SectionBasin{Axis: 1, Box: flat}}
	return &claim.Report{
		Sets: []claim.Set{
			{
				Points: claim.Points{Equilibria: []claim.Equilibrium{{Hull: box(0.1)}}, Counted: true, Exact: true},
				Basin:  &claim.Basin{Layers: []*grid.Set{must(grid.Full(first)), must(grid.Full(fine))}, Volume: 0.3, Global: true},
			},
			open,
			{Points: claim.Points{
				Equilibria: []claim.Equilibrium{{Hull: box(0.2), Unstable: claim.NotHyperbolic}},
				Orbit:      &claim.Orbit{Points: []interval.Box{box(0.3), box(0.4)}, Unstable: 1},
				MoreOrbits: slices.Repeat([]claim.Orbit{{Points: []interval.Box{box(0.6), box(0.7)}}}, 300),
			}},
			{Cycles: claim.Cycles{Cycle: &claim.Cycle{Through: box(0.5), Period: &box(6)[0], Stability: claim.Repelling}, Unique: true}},
			open,
			{Cycles: claim.Cycles{Cycle: &claim.Cycle{}, More: []claim.Cycle{{Multipliers: box(2)[1:], Path: []matrix.Vector{{1, 2}, {3, 4}}}, attracting}}},
		},
		Connections: claim.Connections{
			Proved: []order.Edge{{From: 2}, {From: 5, To: 3}}, Open: "some",
			Matrix: &claim.Matrix{Coefficients: "Z/2", Blocks: []claim.Block{{From: 2, Degree: 1, Rank: 1}}},
		},
	}
}

// withFindings writes a saved stream with findings, changed at will.
func withFindings(t *testing.T, change func(*stream.Document, *claim.Report)) (*claim.Report, []byte) {
	t.Helper()
	doc := must(read(saved("indexed")))
	doc.Findings = everyFinding(doc.Boxes.Shape())
	change(doc, doc.Findings)
	var out bytes.Buffer
	if err := stream.Write(&out, doc); err != nil {
		t.Fatal(err)
	}
	return doc.Findings, out.Bytes()
}

func TestFindingsAreReadAsWritten(t *testing.T) {
	sameBoxes := cmp.Comparer(func(a, b *grid.Set) bool { return a.Shape() == b.Shape() && cmp.Equal(a.Runs(), b.Runs()) })
	for _, change := range []func(*stream.Document, *claim.Report){
		func(*stream.Document, *claim.Report) {},
		func(_ *stream.Document, r *claim.Report) { r.Connections = claim.Connections{} },
		func(_ *stream.Document, r *claim.Report) { r.Proved = []order.Edge{} },
	} {
		want, data := withFindings(t, change)
		if diff := cmp.Diff(want, must(read(data)).Findings, sameBoxes); diff != "" {
			t.Errorf("-want +got:\n%s", diff)
		}
	}
}

func TestFindingsOnManySetsAreSmall(t *testing.T) {
	const sets = 57687
	_, data := withFindings(t, func(_ *stream.Document, r *claim.Report) {
		for len(r.Sets) < sets {
			r.Sets = append(r.Sets, r.Sets[1])
		}
	})
	if got := must(read(data)).Findings.Sets; len(got) != sets || got[sets-1].Hides.Text != "more" || len(data) > 5*sets {
		t.Errorf("%d sets in %d bytes", len(got), len(data))
	}
}

func TestASampledStreamHasNoFindings(t *testing.T) {
	if _, data := withFindings(t, func(d *stream.Document, _ *claim.Report) { d.Rigorous = false }); must(read(data)).Findings != nil {
		t.Error("the findings are kept")
	}
}

func TestImpossibleFindingsAreRefused(t *testing.T) {
	for want, change := range map[string]func(*claim.Report){
		"finite and in order": func(r *claim.Report) { r.Sets[0].Equilibria[0].Hull[0].Hi = math.NaN() },
		"two ends":            func(r *claim.Report) { r.Sets[0].Equilibria[0].Hull = nil },
		"unstable directions": func(r *claim.Report) { r.Sets[0].Equilibria[0].Unstable = 7 },
		"an exact set":        func(r *claim.Report) { r.Sets[2].Exact = true },
		"a unique cycle":      func(r *claim.Report) { r.Sets[1].Unique = true },
		"two points":          func(r *claim.Report) { r.Sets[2].Orbit.Points = nil },
		"no first periodic":   func(r *claim.Report) { r.Sets[2].Orbit = nil },
		"points or more":      func(r *claim.Report) { r.Sets[2].MoreOrbits[299].Points = nil },
		"only a map":          func(r *claim.Report) { r.Periods = claim.Periods{{Orbits: -1}} },
		"stability":           func(r *claim.Report) { r.Sets[3].Cycle.Stability = claim.Saddle },
		"must be positive":    func(r *claim.Report) { r.Sets[3].Cycle.Period = &interval.Interval{} },
		"flat along its axis": func(r *claim.Report) { r.Sets[5].More[1].Basin.Axis = 0 },
		"must be flat":        func(r *claim.Report) { r.Sets[5].More[1].Basin.Axis = 2 },
		"only an attracting":  func(r *claim.Report) { r.Sets[5].More[1].Stability = claim.Repelling },
		"volume":              func(r *claim.Report) { r.Sets[0].Basin.Volume = -1 },
		"from 6 to 0":         func(r *claim.Report) { r.Proved[0].From = 6 },
		"no block":            func(r *claim.Report) { r.Matrix.Blocks[0].Degree = 0 },
	} {
		_, data := withFindings(t, func(_ *stream.Document, r *claim.Report) { change(r) })
		_, err := read(data)
		refused(t, err, want)
	}
}

func TestForgedFindingsAreRefused(t *testing.T) {
	head := func(sets int) record { return record{"type": pack("findings"), "sets": pack(sets)} }
	contents := func(ids ...int32) record { return record{"type": pack("contents"), "ids": int32s(ids...)} }
	cycle := contents(0, 1)
	cycle["cycle"] = pack(map[string]string{})
	for want, records := range map[string]draft{
		"findings on 2000000000": {head(2e9), contents(0)},
		"set 0 is repeated":      {head(2), contents(0, 0)},
		"set -1":                 {head(1), contents(-1)},
		"the same orbit":         {head(2), cycle},
		"has no basin":           {head(1), contents(0), {"type": pack("basin")}},
		"was not sought":         {head(2), contents(0, 1), {"type": pack("connections"), "pairs": int32s(1, 0)}},
	} {
		_, err := read(append(open("indexed"), records...).sealed())
		refused(t, err, want)
	}
	_, err := read(append(open("grid"), head(0)).sealed())
	refused(t, err, "no indices")
}
