package render

import (
	"math"
	"regexp"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/proof/verify"
)

func checkPhrases(t *testing.T, output string, want, unwanted []string) {
	t.Helper()
	output = flowing(output)
	for _, phrase := range want {
		if !strings.Contains(output, phrase) {
			t.Errorf("missing %q in: %.3000s", phrase, output)
		}
	}
	for _, phrase := range unwanted {
		if strings.Contains(output, phrase) {
			t.Errorf("unwanted %q in: %.3000s", phrase, output)
		}
	}
}

func TestTextStatesWhatIsProvedAndNoMore(t *testing.T) {
	const decomposition = "The sets M(p) form a Morse decomposition of S"
	for name, c := range map[string]struct {
		doc            *stream.Document
		change         func(*stream.Document)
		want, unwanted []string
	}{
		"verified": {doc: cycles(64),
			want: []string{
				"VERIFIED: An unresolved attracting set.", "this rests on criterion (B).", decomposition, "may be empty", "X isolates S: no point",
				"Conley index for the flow: (1, 1, 0).", "M(0) is not empty and holds a periodic orbit.",
				"The set holds a periodic orbit, of unknown place and stability.", "4 boxes within [-0.094, 0.094] × [-0.094, 0.094]",
				"1 → 0 2 → 0", "mkgrid 'my system.toml' | enclose --tau '4*diag/(speed+0.1)' | scc | verify | conley",
			},
			unwanted: []string{"NOT", "attracting periodic orbit", "stable cycle", "every value"}},
		"open domain": {doc: cycles(64), change: func(d *stream.Document) { d.Verdict.DomainIsolated = false },
			want: []string{decomposition, "It is not proved that X isolates S"}, unwanted: []string{"X isolates S: no point"}},
		"range": {doc: cycles(64),
			change: func(d *stream.Document) {
				d.System.Parameters[0] = system.Parameter{Name: "mu", Lo: formula("1.9"), Hi: formula("2.1")}
			},
			want: []string{"holds for every value of mu in [1.9, 2.1]", "What is proved holds for every value of mu"}},
		"partly": {doc: troubled(),
			want: []string{
				"NOT VERIFIED: The global picture is not proved, since set 2 could not be verified.", "For p = 0 and 1, the union of boxes N(p) is an isolating neighbourhood", "It is not claimed that",
				"Set 2 is not verified: its tube touches set 0.", "Next, try a finer grid.", "Index of the box map, not claimed for the flow: (0, 1, 1).",
				"The tube Z(2) touches N(0) in the box [0.937, 1.032] × [0, 0.094].", "No image was found for 1 box, within [2.25, 2.344] × [-2.25, -2.156].",
				"9 sets found, 4 dropped as empty",
			},
			unwanted: []string{decomposition, "M(2) is", "M(2) holds", "Conley index for the flow: (0, 1, 1)"}},
		"before verify": {doc: upTo(cycles(64), "scc"),
			want: []string{"verify and conley have not run"}, unwanted: []string{"Theorem", "isolating"}},
		"before conley": {doc: upTo(cycles(64), "verify"),
			want: []string{decomposition, "conley has not run"}, unwanted: []string{"Conley index"}},
		"no sets":  {doc: specks(2, 0), want: []string{"VERIFIED: Every orbit leaves the domain.", "Then S is empty."}},
		"no index": {doc: specks(2, 1), want: []string{"No index: its carriers are not acyclic."}},
		"torsion": {doc: cycles(64), change: func(d *stream.Document) { d.Indices.Sets[0].Index.Torsion[1] = []string{"2"} },
			want: []string{"(Z, Z+Z/2, 0)"}},
		"map": {doc: cycles(64),
			change: func(d *stream.Document) {
				d.System.Kind, d.Indices.Sets[0].Index.Factors = system.Map, [][]string{nil, {"x-1", "x-1"}, nil}
			},
			want: []string{"Conley index for the map: (x-1, x-1, 0).", "Invariant factors in degree 1: x-1, x-1."}, unwanted: []string{"flow"}},
		"seam": {doc: specks(1, 1),
			change: func(d *stream.Document) {
				shape := grid.Shape{Dim: 1, Cells: grid.Cell{10}, Periodic: [grid.MaxDim]bool{true}}
				d.Boxes = boxesAt(shape, grid.Cell{0}, grid.Cell{2}, grid.Cell{9})
				d.Morse.Sets[0] = d.Boxes
			},
			want: []string{"([0, 0.3] ∪ [0.9, 1])"}},
	} {
		t.Run(name, func(t *testing.T) {
			if c.change != nil {
				c.change(c.doc)
			}
			checkPhrases(t, render(t, c.doc, Options{Format: Text}), c.want, c.unwanted)
		})
	}
}

func TestNothingUnrigorousIsVerified(t *testing.T) {
	claim := regexp.MustCompile(`(?i)verified|proved|conley index|isolat|holds a`)
	nothingClaimed := regexp.MustCompile(`"(verified|domain_isolated|proved)": (false|null|\[\])`)
	for _, stage := range stages {
		doc := upTo(rings(), stage)
		doc.Rigorous = false
		for _, f := range wordingFormats {
			out := nothingClaimed.ReplaceAllString(render(t, doc, Options{Format: f}), "")
			if found := claim.FindString(out); found != "" || !strings.Contains(out, "NOT RIGOROUS") {
				t.Errorf("%s after %s: found %q, and want NOT RIGOROUS", f, stage, found)
			}
		}
	}
}

func TestAVerdictThatContradictsItselfIsNotVerified(t *testing.T) {
	for _, spoil := range []func(*verify.Verdict){
		func(v *verify.Verdict) { v.Verified = false },
		func(v *verify.Verdict) { v.Sets[1].Verified = false },
		func(v *verify.Verdict) { v.Collisions = []verify.Collision{{Tube: 1}} },
	} {
		doc := cycles(64)
		spoil(doc.Verdict)
		for _, f := range wordingFormats {
			out := render(t, doc, Options{Format: f})
			if n := strings.Count(out, "NOT VERIFIED"); n == 0 || n != strings.Count(out, "VERIFIED") || strings.Contains(out, "\n  \"verified\": true") {
				t.Errorf("%s calls %+v verified", f, doc.Verdict)
			}
		}
	}
}

func TestManySetsStayReadable(t *testing.T) {
	doc := crowd()
	text := render(t, doc, Options{Format: Text})
	checkPhrases(t, text, []string{"Of 57,675 sets, the 12 largest are listed", "The rest hold 57,663 boxes", "N(50000) 2 boxes", "100 → 9 50000 → 100"}, nil)
	if lines := strings.Count(text, "\n"); lines > 80 {
		t.Errorf("%d lines of text", lines)
	}
	svg := render(t, doc, Options{})
	checkPhrases(t, textOfSVG(t, svg), []string{"57,663 other Morse sets", "order among 12 of 57,675 sets", "50000"}, nil)
	if len(svg) > 800<<10 {
		t.Errorf("%d bytes of SVG", len(svg))
	}
}

func TestSmallSetsThatMatterAreListed(t *testing.T) {
	doc := specks(2, 50)
	doc.Indices.Sets[40].Index = indexOf(0, 1, 0)
	doc.Verdict.Verified, doc.Verdict.Sets[45] = false, verify.SetVerdict{Reason: "it touches the boundary"}
	checkPhrases(t, render(t, doc, Options{Format: Text}),
		[]string{"the 12 most important", "non-trivial for 1 set in all", "N(40) 1 box", "N(45) 1 box", "45 → 40"}, []string{"N(41) 1 box"})
}

// Each sentence must appear with its premises, and vanish from every format when any one of them is taken away.
func TestEachSentenceNeedsItsPremises(t *testing.T) {
	all, drawn, told := wordingFormats, []Format{SVG, HTML, Text}, []Format{HTML, Text}
	with := func(base func() *stream.Document, changes ...change) func() *stream.Document {
		return func() *stream.Document { return changed(base(), changes...) }
	}
	collision := func(d *stream.Document) { d.Verdict.Collisions = []verify.Collision{{Tube: 1}} }
	degenerate := inSet(2, func(s *claim.Set) { s.Equilibria[0].Unstable = claim.NotHyperbolic })
	forgotten := func(id int) change { return inSet(id, func(s *claim.Set) { *s = claim.Set{} }) }
	degenerateSink := inSet(1, func(s *claim.Set) { s.Equilibria[0].Unstable = claim.NotHyperbolic })
	exhaustive := inSet(0, func(s *claim.Set) { s.Exhaustive, s.Unique = true, false })
	unlisted := inSet(0, func(s *claim.Set) { s.Exhaustive = false })
	notCounted := inSet(0, func(s *claim.Set) { s.Counted = false })
	exact := inSet(1, func(s *claim.Set) { s.Exact = true })
	noPeriod := inSet(0, func(s *claim.Set) { s.Cycle.Period = nil })
	partBasin := inSet(0, func(s *claim.Set) { s.Basin.Global = false })
	indexOfSaddle := func(d *stream.Document) { d.Indices.Sets[0].Index = indexOf(0, 1, 1) }
	path := inSet(0, func(s *claim.Set) { s.Cycle.Path = []matrix.Vector{{0.2, 1e-17}, {-1.0001, 0}, {0.4999, -1e-16}} })
	multiplier := inSet(0, func(s *claim.Set) { s.Cycle.Multipliers = near(0.12345) })
	sectionBasin := inSet(0, func(s *claim.Set) {
		s.Cycle.Basin = &claim.SectionBasin{Box: interval.Box{interval.Point(0.125), {Lo: 0.40001, Hi: 0.59999}}}
	})
	secondCycle := inSet(0, func(s *claim.Set) {
		s.More = []claim.Cycle{{Through: near(0.9, 0), Period: &near(4 * math.Pi)[0], Stability: claim.Attracting}}
	})
	twin := inSet(1, func(s *claim.Set) { s.Equilibria = append(s.Equilibria, onePoint(1, 0.81, 0.51).Equilibria...) })
	unjoined := func(d *stream.Document) { d.Findings.Proved = nil }
	absolute := func(d *stream.Document) { d.Verdict.Sets[2].Relative = false }
	byIndex := func(d *stream.Document) { d.Indices.Sets[1].Proved = stated("holds an equilibrium") }
	for _, c := range []struct {
		sentence string
		formats  []Format
		doc      func() *stream.Document
		spoilers []change
	}{
		// The headline.
		{"2 stable equilibria.", all, wells, []change{degenerateSink, forgotten(1)}},
		{"A stable cycle of period 6.283.", all, rings, []change{undecided, cycleIs(claim.Undecided), cycleIs(claim.Saddle), noPeriod}},
		{"A stable fixed point and a stable period-2 orbit.", all, flips, []change{inSet(1, func(s *claim.Set) { s.Orbit.Unstable = 1 })}},
		{"Proved all the same: a stable cycle of period 6.283.", all, with(rings, unverified(0), notUnique), []change{cycleIs(claim.Saddle)}},
		{"An unresolved attracting set.", all, chaotic, []change{unverified(0), cycleIs(claim.Attracting)}},
		{"An attracting cycle of period 6.283.", all, with(rings, cycleIs(claim.Undecided)), []change{notUnique, indexOfSaddle}},
		{"A stable equilibrium, which attracts the whole domain.", all, sink, []change{unverified(0), partBasin, inSet(0, func(s *claim.Set) { s.Exact = false })}},
		{"No equilibrium or cycle in the domain is stable.", all, with(rings, cycleIs(claim.Repelling), indexOfSaddle), []change{undecided, notUnique, cycleIs(claim.Undecided)}},
		{"exactly 3 equilibria", all, wells, []change{undecided, collision, unverified(0), uncounted, forgotten(0), twin}},
		{"and no cycle", all, wells, []change{undecided, inexact, uncounted, twin, hiding}},
		{"every orbit that stays in it tends to one of them.", all, wells, []change{undecided, inexact, twin, hiding, forgotten(0)}},
		{"holds for every value of a in [1, 2].", all, with(wells, ranged), []change{func(d *stream.Document) { d.System.Parameters = nil }}},
		{"holds at least 3 equilibria.", all, with(wells, forgotten(1), byIndex), []change{undecided, forgotten(0)}},
		{"exactly 1 equilibrium and exactly 2 cycles, and every orbit", all, rings, []change{undecided, notUnique, inexact, uncounted}},
		{"at least 2 cycles", all, with(rings, notUnique), []change{undecided, forgotten(2)}},
		{"at least 3 cycles", all, with(rings, notUnique, secondCycle), []change{undecided, inSet(0, func(s *claim.Set) { s.More = nil })}},
		{"exactly 2 fixed points and exactly 1 orbit of longer period", all, flips, []change{inexact, uncounted, undecided}},
		{"Set 1 may hold more than is listed.", all, with(wells, inexact), []change{exact}},
		{"Set 2 is more than one orbit, and is not resolved.", all, with(wells, hiding), []change{forgotten(2), inSet(2, func(s *claim.Set) { s.Exhaustive = true })}},
		{"exactly 3 cycles, and every orbit that stays in it", all, with(rings, secondCycle, exhaustive), []change{undecided, unlisted, notCounted}},
		{"exactly 3 cycles, and every orbit that stays in it", all, with(rings, secondCycle, exhaustive, unverified(0)), []change{unlisted, notCounted, inexact, unverified(2)}},
		{"The Morse decomposition is not proved", all, with(rings, exhaustive, unverified(0)), []change{unlisted, notCounted}},
		{`0\n2 stable cycles\n`, []Format{DOT}, with(rings, secondCycle, exhaustive), []change{unlisted, notCounted}},
		{"Every orbit in M(0) tends, both ways, to one that is listed.", told, with(rings, secondCycle, exhaustive), []change{unlisted, notCounted}},
		{"M(0) is empty.", told, with(rings, exhaustive, unverified(0), inSet(0, func(s *claim.Set) { s.Cycle = nil })), []change{unlisted, notCounted}},
		// The answer, which pictures repeat.
		{"Stable equilibrium at x0 = 0.8500, x1 = 0.5500.", drawn, wells, []change{degenerateSink, forgotten(1)}},
		{"Saddle at x0 = 0.5556", drawn, wells, []change{degenerate, inSet(2, func(s *claim.Set) { s.Equilibria[0].Hull[0].Hi += 1e-3 })}},
		{"Stable cycle, period 6.283", drawn, rings, []change{cycleIs(claim.Undecided), noPeriod, inSet(0, func(s *claim.Set) { s.Cycle.Period.Hi += 0.01 })}},
		{"with x from about -1 to 0.5, y about 0.", drawn, with(rings, path), []change{inSet(0, func(s *claim.Set) { s.Cycle.Path = nil })}},
		{"Stable cycle, period 12.57", drawn, with(rings, notUnique, secondCycle), []change{inSet(0, func(s *claim.Set) { s.More[0].Stability = claim.Saddle })}},
		{"At least 39% of the domain tends to it.", drawn, wells, []change{unverified(0), forgotten(0), inSet(0, func(s *claim.Set) { s.Exact = false })}},
		{"At least 0.3999% of the domain", drawn, with(wells, inSet(0, func(s *claim.Set) { s.Basin.Volume /= 100 })), []change{unverified(0)}},
		{"Every orbit in the domain tends to it.", drawn, sink, []change{unverified(0), partBasin, inSet(0, func(s *claim.Set) { s.Exact = false })}},
		{"tends to this set, which may hold other attractors.", drawn, with(chaotic, cycleIs(claim.Attracting)), []change{unverified(0)}},
		{"Attracting set, inside the box", drawn, chaotic, []change{unverified(0), inSet(0, func(s *claim.Set) { s.Basin = nil })}},
		{"Set with an attractor in it", drawn, with(rings, forgotten(0)), []change{unverified(0), indexOfSaddle}},
		{"It connects to sets 0 and 1.", told, wells, []change{unjoined, unverified(2), unverified(0)}},
		{`1\nstable equilibrium\n`, []Format{DOT}, wells, []change{inexact, twin, degenerateSink}},
		{`0\nholds a stable cycle\n`, []Format{DOT}, with(rings, notUnique), []change{cycleIs(claim.Undecided)}},
		{`0\nattracting set\n`, []Format{DOT}, chaotic, []change{unverified(0), inSet(0, func(s *claim.Set) { s.Basin = nil })}},
		// The theorem.
		{"X holds exactly 3 equilibria and no periodic orbit: 2 attract, 1 is a saddle.", told, wells, []change{undecided, inexact, uncounted, twin, degenerate}},
		{"2 attract, 1 is of undecided type", told, with(wells, degenerate), []change{uncounted}},
		{"the equilibrium repels; 1 periodic orbit attracts, 1 repels.", told, rings, []change{undecided, notUnique}},
		{"Every orbit in S tends, both ways, to one of these.", told, rings, []change{undecided, notUnique, inexact}},
		{"M(0) is all of S.", told, sink, []change{undecided, unverified(0)}},
		{"Each statement holds for every value of a in [1, 2].", told, with(wells, ranged, undecided), nil},
		{"Every orbit from X stays in X and tends to M(0).", told, with(wells, global), []change{unverified(0), partBasin}},
		{"a basin of 40 boxes, whose area is at least 0.3999,", told, wells, []change{unverified(0), forgotten(0)}},
		{"is a single equilibrium, a sink at x0 = 0.8500000000, x1 = 0.5500000000", told, wells, []change{inexact, twin}},
		{"a saddle at x0 = 0.5555555556", told, wells, []change{degenerate, inSet(2, func(s *claim.Set) { s.Equilibria[0].Hull[0].Hi += 1e-9 })}},
		{"holds exactly 2 equilibria: a sink at", told, with(wells, twin), []change{uncounted}},
		{"is a single attracting periodic orbit of period 6.283185307", told, rings, []change{
			notUnique, cycleIs(claim.Undecided), noPeriod, secondCycle,
			inSet(0, func(s *claim.Set) { s.Equilibria = onePoint(0, 1, 0).Equilibria }),
		}},
		{"holds an attracting periodic orbit of period 12.566", told, with(rings, secondCycle), []change{inSet(0, func(s *claim.Set) { s.More = nil })}},
		{"multiplier has its modulus in [0.1234, 0.1235]", told, with(rings, multiplier), []change{inSet(0, func(s *claim.Set) { s.Cycle.Multipliers = nil })}},
		{"through x = 0.125, y in [0.401, 0.599] stays in X and tends to the periodic orbit of period 6.283", told, with(rings, notUnique, sectionBasin), []change{inSet(0, func(s *claim.Set) { s.Cycle.Basin = nil })}},
		{"in which each attracting periodic orbit has the index (1, 1, 0).", told, with(rings, secondCycle, exhaustive), []change{unlisted, notCounted, cycleIs(claim.Undecided)}},
		{"holds no equilibrium.", told, with(rings, notUnique), []change{inSet(0, func(s *claim.Set) { s.Counted = false })}},
		{"is a single attracting periodic orbit of period 2", told, flips, []change{inexact}},
		{"may hold other orbits.", drawn, with(wells, inexact), []change{exact}},
		{"No M(p) is empty", told, wells, []change{forgotten(1), unverified(1)}},
		{"connection is proved", []Format{SVG, DOT}, wells, []change{unjoined, unverified(2)}},
		{"an orbit in X runs from M(p) to M(q) for each", told, wells, []change{unjoined, unverified(2)}},
		{"CH1(2) → CH0(1) has rank 1", told, wells, []change{undecided, func(d *stream.Document) { d.Findings.Matrix = nil }}},
		{"N(2) meets the boundary of X", told, with(wells, relative, undecided), []change{unverified(2), absolute}},
		{"can be trivial for a set that is not empty", told, with(wells, relative), []change{absolute}},
		{"no sign that the set is empty", []Format{SVG}, with(wells, relative), []change{absolute}},
		{"What is not proved - Set 2 is not resolved: it holds a sink.", []Format{Text}, with(wells, hiding), nil},
		{"Undecided: it is degenerate.", drawn, with(wells, inSet(0, func(s *claim.Set) { s.Undecided = "it is degenerate" })), nil},
	} {
		for _, f := range c.formats {
			if out := spoken(t, c.doc(), f); !strings.Contains(out, c.sentence) {
				t.Errorf("%s lacks %q: %.3000s", f, c.sentence, out)
			}
			for k, spoil := range append(c.spoilers, sampled) {
				if strings.Contains(spoken(t, changed(c.doc(), spoil), f), c.sentence) {
					t.Errorf("%s says %q in spite of spoiler %d", f, c.sentence, k)
				}
			}
		}
	}
}

func TestARelativeIndexIsNeverPlain(t *testing.T) {
	for _, f := range []Format{SVG, HTML, Text, DOT} {
		out := spoken(t, changed(wells(), relative), f)
		marked := regexp.MustCompile(`\(0, 0, 0\) relative|relative to X, [a-z ]+: \(0, 0, 0\)`).FindAllString(out, -1)
		if n := strings.Count(out, "(0, 0, 0)"); n == 0 || n != len(marked) {
			t.Errorf("%s gives the index %d times, and marks it %d times", f, n, len(marked))
		}
	}
}
