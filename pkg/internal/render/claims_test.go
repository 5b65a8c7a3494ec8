package render

import (
	"regexp"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/grid"
	"github.com/morseflow/morseflow/pkg/internal/stream"
	"github.com/morseflow/morseflow/pkg/internal/system"
	"github.com/morseflow/morseflow/pkg/internal/verify"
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
		doc := upTo(cycles(64), stage)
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
