package stream_test

import (
	"bytes"
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/model/survey"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/proof/continuation"
)

// horseshoe has the form of one for a flow in the plane, with so many knots in its first strip.
func horseshoe(knots int) claim.Horseshoe {
	strip := func(knots int) claim.Strip {
		s := claim.Strip{Axis: 1}
		for k := range knots {
			s.Knots = append(s.Knots, claim.Knot{Centre: matrix.Vector{0.1, float64(k) / 3}})
		}
		return s
	}
	return claim.Horseshoe{
		Section: &claim.Section{Level: 0.1, Rising: true},
		Strips:  []claim.Strip{strip(knots), strip(2)},
		Edges: []claim.Covering{
			{Slice: interval.Interval{Hi: 0.1}, Time: 0.7},
			{To: 1, Slice: interval.Interval{Lo: 0.2, Hi: 0.3}, Time: 0.8},
			{From: 1, Slice: interval.Interval{Lo: 0.1, Hi: 0.3}, Time: 0.9},
		},
		Weights: []int64{1 << 60, 3},
		Entropy: 0.4,
	}
}

func withChaos(t *testing.T, chaos ...*claim.Chaos) []byte {
	t.Helper()
	_, data := withFindings(t, func(_ *stream.Document, r *claim.Report) {
		for id, c := range chaos {
			r.Sets[id].Chaos = c
		}
	})
	return data
}

func TestChaosIsReadAsWritten(t *testing.T) {
	const knots = 70000 // they need several records
	// Sets 1 and 4 share their contents record.
	want := []*claim.Chaos{
		1: {Horseshoes: []claim.Horseshoe{horseshoe(knots), horseshoe(3)}, Placed: true},
		2: {Horseshoes: []claim.Horseshoe{horseshoe(4)}},
		5: nil,
	}
	data := withChaos(t, want...)
	for id, set := range must(read(data)).Findings.Sets {
		if !cmp.Equal(want[id], set.Chaos) {
			t.Errorf("set %d has other chaos than was written", id)
		}
	}
	if size := len(data) - len(withChaos(t)); size > 33*knots {
		t.Errorf("%d knots take %d bytes", knots, size)
	}
}

func TestAMalformedHorseshoeIsRefused(t *testing.T) {
	for want, change := range map[string]func(h *claim.Horseshoe){
		"entropy must be":     func(h *claim.Horseshoe) { h.Entropy = math.NaN() },
		"for each range":      func(h *claim.Horseshoe) { h.Parameters = interval.Box{{}} },
		"needs a section":     func(h *claim.Horseshoe) { h.Section = nil },
		"a finite level":      func(h *claim.Horseshoe) { h.Section.Axis = 2 },
		"along an axis":       func(h *claim.Horseshoe) { h.Strips[1].Axis = -1 },
		"not that of the":     func(h *claim.Horseshoe) { h.Strips[1].Axis = 0 },
		"two knots":           func(h *claim.Horseshoe) { h.Strips[1].Knots = h.Strips[1].Knots[:1] },
		"must rise":           func(h *claim.Horseshoe) { slices.Reverse(h.Strips[0].Knots) },
		"knot must be finite": func(h *claim.Horseshoe) { h.Strips[0].Knots[1].Centre[0] = math.Inf(1) },
		"no width":            func(h *claim.Horseshoe) { h.Strips[0].Knots[1].HalfWidth[1] = 1 },
		"weight":              func(h *claim.Horseshoe) { h.Weights[1] = 0 },
		"two of the strips":   func(h *claim.Horseshoe) { h.Edges[2].From = 2 },
		"lie in its strip":    func(h *claim.Horseshoe) { h.Edges[2].Slice.Hi = 0.4 },
		"disjoint":            func(h *claim.Horseshoe) { h.Edges[1].Slice.Lo = 0.1 },
		"the time":            func(h *claim.Horseshoe) { h.Edges[0].Time = 0 },
		"has turns":           func(h *claim.Horseshoe) { h.Edges[0].Turns[0] = 1 },
		"more coverings":      func(h *claim.Horseshoe) { h.Edges = h.Edges[1:] },
	} {
		h := horseshoe(3)
		change(&h)
		_, err := read(withChaos(t, &claim.Chaos{Horseshoes: []claim.Horseshoe{h}}))
		refused(t, err, want)
	}
}

func TestForgedTablesOfAHorseshoeAreRefused(t *testing.T) {
	data := withChaos(t, &claim.Chaos{Horseshoes: []claim.Horseshoe{horseshoe(3)}})
	for want, d := range map[string]draft{
		"set 6 is not one":   parse(data).with("horseshoe", "id", pack(6)),
		"no horseshoe 0":     parse(data).without("horseshoe"),
		"no horseshoe -1":    parse(data).with("knots", "horseshoe", pack(-1)),
		"no multiple of 40":  parse(data).with("coverings", "rows", int32s(1)),
		"a row for each":     parse(data).with("strips", "rows", int32s(1, math.MaxInt32, 1, 0)),
		"belong to no strip": parse(data).twice("knots"),
	} {
		_, err := read(d.sealed())
		refused(t, err, want)
	}
}

func TestASimulatedOrbitGoesWithItsHorseshoe(t *testing.T) {
	want := map[int]*survey.Orbit{1: {Fate: survey.Settles, Exponent: -0.3, Points: []float64{1, 2, 3, 4}}}
	_, data := withFindings(t, func(d *stream.Document, r *claim.Report) {
		r.Sets[1].Chaos, d.Typical = &claim.Chaos{Horseshoes: []claim.Horseshoe{horseshoe(2)}}, want
	})
	if diff := cmp.Diff(want, must(read(data)).Typical); diff != "" {
		t.Errorf("-want +got:\n%s", diff)
	}
	for want, d := range map[string]draft{
		"set 0 has no horseshoe": parse(data).with("typical", "id", pack(0)),
		"fate":                   parse(data).with("typical", "fate", pack("other")),
		"finite exponent":        parse(data).with("typical", "exponent", pack(math.NaN())),
		"whole, finite points":   parse(data).with("typical", "points", pack([]float64{1})),
	} {
		_, err := read(d.sealed())
		refused(t, err, want)
	}
}

func TestACellKeepsItsEntropy(t *testing.T) {
	readCell := func(entropy float64) (*stream.Cell, error) {
		head, _ := branched()
		_, cells, _ := stream.Open([]stream.Source{{Reader: bytes.NewReader(head)}})
		cell := must(cells.Encode(&stream.Cell{Outcome: &continuation.Cell{Entropy: entropy}}))
		_, cells, _ = stream.Open([]stream.Source{{Reader: bytes.NewReader(slices.Concat(head, cell))}})
		return must(cells.Next())()
	}
	if got := must(readCell(0.25)).Outcome.Entropy; got != 0.25 {
		t.Errorf("the entropy is %v", got)
	}
	if _, err := readCell(math.Inf(1)); err == nil {
		t.Error("an infinite entropy was read")
	}
}
