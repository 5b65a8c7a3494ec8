package render

import (
	"bytes"
	"encoding/json"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/model/survey"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
)

// chaosOf has the form of a claim, with so many strips that lie close together.
func chaosOf(entropy float64, strips int) *claim.Chaos {
	h := claim.Horseshoe{Entropy: entropy}
	for i := range strips {
		knot := func(x float64) claim.Knot {
			return claim.Knot{Centre: matrix.Vector{x, x + 1e-7*float64(i), 0.5}, HalfWidth: matrix.Vector{1: 0x1p-20}}
		}
		h.Strips, h.Weights = append(h.Strips, claim.Strip{Knots: []claim.Knot{knot(0.25), knot(0.75)}}), append(h.Weights, 3)
		for _, lo := range []float64{0.25, 0.5} {
			h.Edges = append(h.Edges, claim.Covering{From: i, Slice: interval.Interval{Lo: lo, Hi: lo + 0.125}, Time: 1})
		}
	}
	return &claim.Chaos{Horseshoes: []claim.Horseshoe{h}, Placed: true}
}

// tangle returns a map whose one set attracts, and holds a saddle and a horseshoe.
func tangle() *stream.Document {
	doc := sink()
	doc.System.Kind, doc.Adapt, doc.Budget = system.Map, true, 10
	set := &doc.Findings.Sets[0]
	set.Equilibria[0].Unstable, set.Hides.Evidence = 1, claim.IndexOfNoPoint
	set.Chaos = chaosOf(0.46419999, 1)
	doc.Typical = map[int]*survey.Orbit{0: {Fate: survey.Wanders, Exponent: 0.4192, Points: []float64{0.3, 0.3, 0.6, 0.6}}}
	return doc
}

// tangledFlow returns a flow in space with a horseshoe on the section x2 = 0.5.
func tangledFlow() *stream.Document {
	doc := specks(3, 1)
	doc.Findings = &claim.Report{Sets: []claim.Set{{Chaos: chaosOf(0.0712345678, 1)}}}
	doc.Findings.Sets[0].Chaos.Horseshoes[0].Section = &claim.Section{Axis: 2, Level: 0.5}
	return doc
}

var unplaced = inSet(0, func(s *claim.Set) { s.Chaos.Placed = false })

func fated(fate survey.Fate) change { return func(d *stream.Document) { d.Typical[0].Fate = fate } }

func forced(d *stream.Document) { d.System.Forcing = &system.Forcing{Period: formula("2*pi")} }

func TestJSONOfChaos(t *testing.T) {
	two := changed(flips(), inSet(0, func(s *claim.Set) { s.Chaos = chaosOf(0.25, 1) }),
		inSet(2, func(s *claim.Set) { s.Chaos = chaosOf(1.5, 1) }))
	for want, doc := range map[string]*stream.Document{
		`{"at_least": 0.464199, "per": "iterate", "set": 0}`:    tangle(),
		`{"at_least": 0.464199, "per": "iterate", "set": null}`: changed(tangle(), unplaced),
		`{"at_least": 0.464199, "per": "period", "set": 0}`:     changed(tangle(), forced, unverified(0)),
		`{"at_least": 0.0712345, "per": "time", "set": 0}`:      tangledFlow(),
		`{"at_least": 1.5, "per": "iterate", "set": 2}`:         two,
		`null`: changed(tangle(), func(d *stream.Document) { d.Rigorous = false }),
	} {
		var got struct {
			Entropy, Complete json.RawMessage
			Sets              []struct{ Entropy json.RawMessage } `json:"morse_sets"`
		}
		if err := json.Unmarshal([]byte(render(t, doc, Options{Format: JSON})), &got); err != nil {
			t.Fatal(err)
		}
		ofSet := string(got.Sets[len(got.Sets)-1].Entropy)
		if string(got.Entropy) != want || string(got.Complete) != "null" || (ofSet == "null") != strings.Contains(want, "null") {
			t.Errorf("want %s, got %s, of the set %s, complete %s", want, got.Entropy, ofSet, got.Complete)
		}
	}
}

func TestChaosIsAnAnswer(t *testing.T) {
	const amber = "#9a5b00"
	for _, f := range wordingFormats {
		checkPhrases(t, spoken(t, tangle(), f),
			[]string{"Chaos is proved: set 0 has topological entropy at least 0.464199 per iterate."},
			[]string{"not resolved", "nresolved", "--budget", "may hold", "tends to it", "chaotic attractor"})
	}
	checkPhrases(t, render(t, tangle(), Options{}), []string{"holds chaos"}, []string{amber})
	checkPhrases(t, spoken(t, tangle(), Text), []string{
		"M(0) holds a compact invariant set", "infinitely many periodic orbits", "not proved that typical orbits",
		"(not proved), an orbit from there has a largest Lyapunov exponent of about 0.42 per iterate.",
	}, []string{"What is not proved"})

	withSink := changed(tangle(), inSet(0, func(s *claim.Set) { s.Equilibria[0].Unstable = 0 }))
	checkPhrases(t, render(t, withSink, Options{}), []string{"holds chaos and a stable fixed point", amber}, nil)
	checkPhrases(t, answerOf(t, withSink), []string{"Chaos is proved", "besides the chaos", "--budget 40"}, []string{"no grid"})
}

func TestChaosIsStatedWithItsLimits(t *testing.T) {
	ranged := func(d *stream.Document) {
		d.System.Parameters = []system.Parameter{{Name: "a", Lo: formula("1"), Hi: formula("2")}}
	}
	for _, c := range []struct {
		doc            *stream.Document
		want, unwanted string
	}{
		{changed(tangle(), unplaced), "The domain holds a compact invariant set", "M(0) holds a compact"},
		{changed(tangle(), unplaced), "Chaos is proved: the domain has", "holds chaos"},
		{changed(tangle(), unverified(0)), "Chaos is proved all the same: set 0", "Attracting set"},
		{changed(tangle(), ranged), "periodic orbits. That holds for every value of a", "(not proved), an orbit"},
		{changed(tangle(), fated(survey.Settles)), "an orbit from there settles", "there has a largest"},
		{changed(tangle(), fated(survey.Leaves)), "an orbit from there leaves the domain", "Lyapunov"},
		{tangledFlow(), "in the section x2 = 0.5 with x2 falling", "per iterate"},
	} {
		checkPhrases(t, spoken(t, c.doc, Text), []string{c.want}, []string{c.unwanted})
	}
}

func TestAResolvedSetGetsNoAdvice(t *testing.T) {
	resolved := inSet(0, func(s *claim.Set) { s.Exact, s.Exhaustive, s.Hides.Evidence = false, true, claim.IndexOfNoPoint })
	checkPhrases(t, spoken(t, changed(sink(), resolved), JSON), []string{`other orbits"`}, []string{"try "})
}

func TestPicturesShowWhereChaosIsProved(t *testing.T) {
	checkPhrases(t, spoken(t, tangle(), SVG), []string{"slices of the proof", "points of a simulated orbit"}, []string{"section"})
	checkPhrases(t, textOfSVG(t, render(t, tangledFlow(), Options{Zoom: "domain"})),
		[]string{"The section x2 = 0.5", "the section of that proof"}, nil)
	many := changed(tangle(), inSet(0, func(s *claim.Set) { s.Chaos = chaosOf(0.46419999, 10_000) }))
	if more := len(render(t, many, Options{})) - len(render(t, tangle(), Options{})); more > 5000 {
		t.Errorf("10,000 strips on one line take %d bytes", more)
	}

	shape := grid.Shape{Dim: 1, Cells: grid.Cell{4}}
	line := finished(cube(1), block(shape, grid.Cell{}, grid.Cell{3}), []*grid.Set{boxesAt(shape, grid.Cell{1})})
	checkPhrases(t, spoken(t, line, SVG), nil, []string{"graph of the map"})
	line.System.Kind = system.Map
	checkPhrases(t, spoken(t, line, SVG), []string{"graph of the map", "diagonal", "next x0"}, nil)
}

func TestACertificateIsExactAndSelfContained(t *testing.T) {
	doc := tangle()
	var err error
	doc.System, err = system.Parse("", []byte(`name = "A map"
kind = "map"
equations = ["s = u*v", "u' = a - b*s^2", "v' = v + s"]
[domain]
u = [0, "1/3"]
v = [0, 1]
[parameters]
a = [1, 1.1]
b = "8/3"`))
	if err != nil {
		t.Fatal(err)
	}
	doc.Findings.Sets[0].Chaos.Horseshoes[0].Parameters = interval.Box{{Lo: 1, Hi: 1.125}}
	want := `kind map
variable x0 0 1/3 line # u
variable x1 0 1 line # v
range p0 1 1.1 # a
let q0 x0*x1
equation x0 p0-8/3*q0^2
equation x1 x1+q0
bound 0.464199
horseshoe 0x1.db573dff6a03p-02 0x1p+00 0x1.2p+00
strip 0 3
knot 0x1p-02 0x1p-02 0x0p+00 0x1p-20
knot 0x1.8p-01 0x1.8p-01 0x0p+00 0x1p-20
edge 0 0 0x1p-02 0x1.8p-02 0x1p+00 0 0
edge 0 0 0x1p-01 0x1.4p-01 0x1p+00 0 0
`
	got := render(t, doc, Options{Format: Certificate})
	if diff := cmp.Diff(want, got[strings.Index(got, "\nkind")+1:]); diff != "" {
		t.Errorf("-want +got:\n%s", diff)
	}
	checkPhrases(t, render(t, tangledFlow(), Options{Format: Certificate}), []string{"kind flow", "section 2 0x1p-01 falling"}, nil)
	checkPhrases(t, render(t, changed(tangle(), forced), Options{Format: Certificate}), []string{"kind forced", "period 2*pi"}, nil)
}

func TestThereIsNoCertificateWithoutChaos(t *testing.T) {
	for want, doc := range map[string]*stream.Document{
		"proved to hold none": wells(),
		"--chaos N":           changed(wells(), inexact),
		"before conley":       upTo(tangle(), "verify"),
		"not rigorous":        changed(tangle(), func(d *stream.Document) { d.Rigorous = false }),
	} {
		var out bytes.Buffer
		if err := Write(&out, doc, Options{Format: Certificate}); err == nil || !strings.Contains(err.Error(), want) || out.Len() > 0 {
			t.Errorf("want %q, got %v and %d bytes", want, err, out.Len())
		}
	}
}

func TestChaoticCellsAreMarked(t *testing.T) {
	v := newVaried(system.Map, nil, 4, "p")
	checkPhrases(t, v.render(t, Options{Format: Text})+v.render(t, Options{}), nil, []string{"haos"})
	v.cells[2].Entropy = 0.25
	v.cells[3].Entropy, v.cells[3].Verified = 0.5, false
	checkPhrases(t, flowing(v.render(t, Options{Format: Text})), []string{
		"Chaos is proved in 2 cells.", "at least 0.25 per iterate", "throughout 2 cells: p in [0.5, 1]", "best bound is 0.5",
	}, nil)
	checkPhrases(t, textOfSVG(t, v.render(t, Options{})), []string{"chaos is proved"}, nil)
	for n, line := range strings.Split(strings.TrimSpace(v.render(t, Options{Format: JSONL})), "\n") {
		want := []string{`null`, `null`, `{"at_least":0.25,"per":"iterate","set":null}`, `{"at_least":0.5,`}[n]
		checkPhrases(t, line, []string{`"entropy":` + want}, nil)
	}
	if _, err := v.write(Options{Format: Certificate}); err == nil {
		t.Error("the cells gave a certificate")
	}
}
