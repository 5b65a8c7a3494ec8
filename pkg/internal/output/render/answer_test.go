package render

import (
	"slices"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/model/survey"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
	"github.com/morseflow/morseflow/pkg/internal/proof/verify"
)

var notUnique = inSet(0, func(s *claim.Set) { s.Unique = false })

func missed(d *stream.Document) {
	d.Survey = &survey.Survey{Suggested: survey.Box{{Lo: 0, Hi: 2}, {Lo: 0, Hi: 1}}}
}

func cycleIs(stability claim.Stability) change {
	return inSet(0, func(s *claim.Set) { s.Cycle.Stability = stability })
}

// sink returns one that attracts the whole unit square.
func sink() *stream.Document {
	shape := grid.Shape{Dim: 2, Cells: grid.Cell{10, 10}}
	boxes, _ := grid.Full(shape)
	doc := finished(cube(2), boxes, []*grid.Set{boxesAt(shape, grid.Cell{1, 5})})
	doc.Indices.Sets = []claim.Indexed{{Index: indexOf(1, 0, 0)}}
	doc.Findings = &claim.Report{Sets: []claim.Set{onePoint(0, 0.15, 0.55)}}
	doc.Findings.Sets[0].Basin = &claim.Basin{Layers: []*grid.Set{boxes}, Volume: 1, Global: true}
	return doc
}

// chaotic returns rings, in which set 0 attracts everything, has the index of a stable cycle, and holds a saddle cycle.
func chaotic() *stream.Document {
	doc := changed(rings(), notUnique, cycleIs(claim.Saddle))
	doc.Findings.Sets[0].Basin = &claim.Basin{Layers: []*grid.Set{doc.Boxes}, Volume: 1, Global: true}
	return doc
}

// answerOf returns the text report up to the equations.
func answerOf(t *testing.T, doc *stream.Document) string {
	t.Helper()
	answer, _, _ := strings.Cut(render(t, doc, Options{Format: Text}), "\nThe "+string(doc.System.Kind)+"\n")
	return answer
}

func TestTheAnswerComesFirstAndIsPlain(t *testing.T) {
	lines := strings.Split(render(t, changed(rings(), notUnique), Options{Format: Text}), "\n")
	titles := []string{
		"What attracts", "What else there is", "What is not proved",
		"The flow", "Theorem", "Morse sets", "Morse graph", "Computation",
	}
	got := slices.DeleteFunc(lines, func(line string) bool { return !slices.Contains(titles, line) })
	if !slices.Equal(got, titles) {
		t.Errorf("the sections are %q", got)
	}
	for _, doc := range []*stream.Document{wells(), rings(), flips(), chaotic(), troubled(), changed(wells(), relative)} {
		checkPhrases(t, answerOf(t, doc), nil, []string{"criterion", "Conley", "Betti", "M(", "N("})
		checkPhrases(t, spoken(t, doc, SVG), nil, []string{"M(p)"})
	}
	text := render(t, sink(), Options{Format: Text})
	if n := strings.Count(text, "\n"); n > 36 || strings.Contains(text, "What is not proved") {
		t.Errorf("one sink takes %d lines:\n%s", n, text)
	}
}

func TestAnAttractingSetIsNotCalledAnAttractingOrbit(t *testing.T) {
	byIndex := inSet(0, func(s *claim.Set) { s.Cycle = nil })
	for _, doc := range []*stream.Document{chaotic(), changed(chaotic(), cycleIs(claim.Undecided)), changed(chaotic(), byIndex)} {
		for _, f := range wordingFormats {
			checkPhrases(t, spoken(t, doc, f), []string{"An unresolved attracting set."},
				[]string{"tends to it", "attracts the whole", "A stable", "Stable", "attracting cycle"})
		}
	}
}

func TestManyOrbitsOfOneSetAreCounted(t *testing.T) {
	holding := func(unstable ...int) change {
		return inSet(1, func(s *claim.Set) {
			var orbits []claim.Orbit
			for k, u := range unstable {
				points := slices.Repeat([]interval.Box{near(0.82, 0.52)}, k+2)
				orbits = append(orbits, claim.Orbit{Points: points, Unstable: u})
			}
			s.SetOrbits(orbits)
		})
	}
	few, many := changed(flips(), holding(1, 0)), changed(flips(), holding(1, 0, 1, 1, 1))
	checkPhrases(t, spoken(t, few, DOT), []string{"holds a stable period-3 orbit and a saddle period-2 orbit"}, nil)
	checkPhrases(t, spoken(t, many, DOT), []string{`1\nholds 5 periodic orbits\n`}, nil)
	checkPhrases(t, answerOf(t, many),
		[]string{"1 Stable period-3 orbit through", "The set also holds 4 saddle periodic orbits.", "at least 5 orbits"}, nil)
}

func TestALikenessIsForScriptsOnly(t *testing.T) {
	doc := changed(wells(), inSet(2, func(s *claim.Set) { *s = claim.Set{} }))
	likeness := wording.Likeness(doc.Indices.Sets[2].Likeness)
	for _, f := range wordingFormats {
		if shown := strings.Contains(spoken(t, doc, f), likeness); shown != (f == JSON) {
			t.Errorf("%s shows %q: %v", f, likeness, shown)
		}
	}
}

func TestThereIsOneThingToTry(t *testing.T) {
	adapted := func(d *stream.Document) { d.Adapt, d.Budget = true, 10 }
	repaired := func(d *stream.Document) { d.Verdict.Repair = &verify.Repair{Found: 3} }
	advice := func(d *stream.Document) { d.Verdict.Sets[2].Reason = "it leaks; widen the domain" }
	for want, doc := range map[string]*stream.Document{
		"":                                     wells(),
		"Try verify --repair | conley on this": upTo(rings(), "scc"),
		"Try conley on this stream, which":     cycles(64),
		"Try verify --repair, which":           changed(wells(), unverified(2), hiding),
		"Next, widen the domain.":              changed(wells(), unverified(2), repaired, advice, inexact),
		"Try mkgrid --adapt, which":            changed(wells(), hiding, inexact),
		"Try mkgrid --adapt --budget 40.":      changed(wells(), hiding, inexact, adapted),
		"Try mkgrid --adapt --budget 16.":      changed(rings(), notUnique, adapted, func(d *stream.Document) { d.Budget = 4 }),
		"Try mkgrid --domain x0=0:2,x1=0:1":    changed(wells(), unverified(2), hiding, missed),
	} {
		answer := flowing(answerOf(t, doc))
		n := strings.Count(strings.ToLower(answer), "try ") + strings.Count(answer, "Next, ")
		if !strings.Contains(answer, want) || n != min(len(want), 1) {
			t.Errorf("want only %q in: %s", want, answer)
		}
	}
}

func TestTheHeadlineWarnsOfTheDomain(t *testing.T) {
	leaking := func(d *stream.Document) { d.Survey = &survey.Survey{Exits: []survey.Face{{Axis: 1, Upper: true}}} }
	source := func(d *stream.Document) {
		d.Indices.Sets[0].Index, d.Findings.Sets[0] = indexOf(0, 0, 1), onePoint(2, 0.15, 0.55)
	}
	checkPhrases(t, answerOf(t, changed(sink(), source, leaking)), []string{"VERIFIED: No attractor lies in the domain.", "x1 = 1"}, []string{"tends to"})
	checkPhrases(t, answerOf(t, changed(wells(), missed)), []string{"2 stable equilibria. Simulation finds an attractor"}, nil)
	checkPhrases(t, answerOf(t, changed(sink(), leaking)), []string{"VERIFIED: A stable equilibrium"}, []string{"leave"})
}
