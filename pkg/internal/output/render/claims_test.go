package render

import (
	"regexp"
	"strings"
	"testing"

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
				"VERIFIED: a Morse decomposition of the flow with 3 sets, by criterion (B).", decomposition, "may be empty", "X isolates S: no point",
				"Conley index for the flow: (1, 1, 0).", "Proved: M(0) is not empty and holds a periodic orbit.",
				"Likeness only: the same index as an attracting periodic orbit.", "4 boxes within [-0.094, 0.094] × [-0.094, 0.094]",
				"1 → 0 2 → 0", "mkgrid 'my system.toml' | enclose --tau '4*diag/(speed+0.1)' | scc | verify | conley",
			},
			unwanted: []string{"NOT", "What is missing", "every value"}},
		"open domain": {doc: cycles(64), change: func(d *stream.Document) { d.Verdict.DomainIsolated = false },
			want: []string{decomposition, "It is not proved that X isolates S"}, unwanted: []string{"X isolates S: no point"}},
		"range": {doc: cycles(64),
			change: func(d *stream.Document) {
				d.System.Parameters[0] = system.Parameter{Name: "mu", Lo: formula("1.9"), Hi: formula("2.1")}
			},
			want: []string{"holds for every value of mu in [1.9, 2.1]", "(B), for every value of mu"}},
		"partly": {doc: troubled(),
			want: []string{
				"NOT VERIFIED: criterion (B) fails for 1 of 3 Morse sets", "For p = 0 and 1, the union of boxes N(p) is an isolating neighbourhood", "It is not claimed that",
				"N(2) is not verified: its tube touches set 0; try a finer grid.", "Index of the box map, not claimed for the flow: (0, 1, 1).",
				"The tube Z(2) touches N(0) in the box [0.937, 1.032] × [0, 0.094].", "No image was found for 1 box, within [2.25, 2.344] × [-2.25, -2.156].",
				"9 sets found, 4 dropped as empty",
			},
			unwanted: []string{decomposition, "Proved: M(2)", "for the flow: (0, 1, 1). Proved", "Conley index for the flow: (0, 1, 1)"}},
		"before verify": {doc: upTo(cycles(64), "scc"),
			want: []string{"verify and conley have not run"}, unwanted: []string{"Theorem", "isolating"}},
		"before conley": {doc: upTo(cycles(64), "verify"),
			want: []string{decomposition, "conley has not run"}, unwanted: []string{"Conley index"}},
		"no sets":  {doc: specks(2, 0), want: []string{"Then S is empty."}},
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
	notUnique := inSet(0, func(s *claim.Set) { s.Unique = false })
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
		{"exactly 3 equilibria", all, wells, []change{undecided, collision, unverified(0), uncounted, forgotten(0), twin}},
		{"and no periodic orbit in X: 2 attract, 1 is a saddle.", all, wells, []change{undecided, inexact, uncounted, twin, degenerate}},
		{"no periodic orbit", all, wells, []change{undecided, inexact, uncounted, twin, hiding}},
		{"for every value of a in [1, 2], exactly 3 equilibria", all, with(wells, ranged), []change{undecided}},
		{"Each statement holds for every value of a in [1, 2].", told, with(wells, ranged, undecided), nil},
		{"2 attract, 1 is of undecided type", all, with(wells, degenerate), []change{uncounted}},
		{"at least 3 equilibria in X.", all, with(wells, forgotten(1), byIndex), []change{undecided, forgotten(0)}},
		{"exactly 1 equilibrium and exactly 2 periodic orbits in X: the equilibrium repels; 1 periodic orbit attracts, 1 repels.", all, rings, []change{undecided}},
		{"exactly 2 periodic orbits", all, rings, []change{notUnique, inexact, uncounted}},
		{"at least 2 periodic orbits", all, with(rings, notUnique), []change{undecided, forgotten(2)}},
		{"exactly 2 fixed points and exactly 1 orbit of longer period in X", all, flips, []change{inexact, uncounted, undecided}},
		{"M(0) attracts globally in X.", all, with(wells, global), []change{unverified(0), inSet(0, func(s *claim.Set) { s.Basin.Global = false })}},
		{"attracts a region of area at least 0.3999 (39% of X)", drawn, wells, []change{unverified(0), forgotten(0)}},
		{"is a single equilibrium, a sink at x0 = 0.8500000000, x1 = 0.5500000000", drawn, wells, []change{inexact, twin}},
		{"a saddle at x0 = 0.5555555556", drawn, wells, []change{degenerate, inSet(2, func(s *claim.Set) { s.Equilibria[0].Hull[0].Hi += 1e-9 })}},
		{"holds exactly 2 equilibria: a sink at", drawn, with(wells, twin), []change{uncounted}},
		{"is a single attracting periodic orbit of period 6.283185307", drawn, rings, []change{
			notUnique, inSet(0, func(s *claim.Set) { s.Cycle.Stability = claim.Undecided }), inSet(0, func(s *claim.Set) { s.Cycle.Period = nil }),
			inSet(0, func(s *claim.Set) { s.Equilibria = onePoint(0, 1, 0).Equilibria }),
		}},
		{"holds no equilibrium", drawn, with(rings, notUnique), []change{inSet(0, func(s *claim.Set) { s.Counted = false })}},
		{"is a single attracting periodic orbit of period 2", drawn, flips, []change{inexact}},
		{`1\nstable equilibrium\n`, []Format{DOT}, wells, []change{inexact, twin}},
		{"N(1) may hold other orbits.", all, with(wells, inexact), []change{inSet(1, func(s *claim.Set) { s.Exact = true })}},
		{"It may hold other orbits.", drawn, with(wells, inexact), []change{inSet(1, func(s *claim.Set) { s.Exact = true })}},
		{"No M(p) is empty", told, wells, []change{forgotten(1), unverified(1)}},
		{"connection is proved", []Format{SVG, DOT}, wells, []change{unjoined, unverified(2)}},
		{"an orbit in X runs from M(p) to M(q) for each", told, wells, []change{unjoined, unverified(2)}},
		{"CH1(2) → CH0(1) has rank 1", told, wells, []change{undecided, func(d *stream.Document) { d.Findings.Matrix = nil }}},
		{"N(2) is verified relative to the domain.", all, with(wells, relative, undecided), []change{unverified(2), absolute}},
		{"no sign that the set is empty", drawn, with(wells, relative), []change{absolute}},
		{"VERIFIED: N(2) is known to hide more", []Format{SVG, HTML, Text, JSON}, with(wells, hiding), []change{forgotten(2)}},
		{"What is missing - N(2) hides more: it holds a sink; try a finer grid.", []Format{Text}, with(wells, hiding), nil},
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

func TestLikenessGivesWayToProof(t *testing.T) {
	doc := changed(wells(), inSet(2, func(s *claim.Set) { *s = claim.Set{} }))
	for _, f := range []Format{SVG, Text} {
		checkPhrases(t, spoken(t, doc, f), []string{"a saddle equilibrium"}, []string{"an attracting equilibrium"})
	}
}
