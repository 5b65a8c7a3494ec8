package importer_test

import (
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/google/go-cmp/cmp"

	"github.com/morseflow/morseflow/pkg/internal/model/survey"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/testkit/reading"
)

const epidemic = "s'=-b*s*i\ni'=b*s*i-i\nr'=i\npar b=3\ninit s=0.7,i=0.1,r=0.2\n"

func TestConservedSums(t *testing.T) {
	reading.CheckValues(t, epidemic, "s=0:1,i=0:1", -18, 15)
	reading.CheckValues(t, epidemic, "R=0:1,I=0:1", 3*-4*2-2, 2)
	reading.CheckValues(t, epidemic, "r=0:1,i=0:1 total_s=10", 3*5*2-2, 2)
	reading.CheckValues(t, epidemic, "s=0:1,i=0:1,r=0:1", -18, 15, 3)
	reading.CheckValues(t, epidemic+"@ xp=r,yp=i,xhi=1,ylo=0", "", -26, 2)
	reading.CheckValues(t, "x(t+1)=x-x*y\ny(t+1)=y+x*y\ninit x=1,y=4", "x=0:1", 2-2*3)
	reading.CheckValues(t, "x'=a*x\na'=0\ninit a=5", "x=0:1", 10)
	reading.CheckValues(t, "x'=a*x\na'=0\ninit a=5", "x=0:1 a=7", 14)
	reading.CheckValues(t, "f(u)=u*y\nq=f(x)\nx'=-2*q\ny'=f(x)\ninit x=1,y=3", "y=0:1", (7-2*2)*2)
	// These sums hold only for the present values, which a later stage may change.
	reading.CheckOpen(t, "x=0:1", map[string]string{
		"x'=-x\ny'=k*x\npar k=1": "y",
		"x'=-x\ny'=k*x\nk=1":     "y",
		"x'=-x\ny'=k*x\n!k=1":    "y",
	})
}

func TestNotes(t *testing.T) {
	const removed = "s + i + r is conserved, so r is removed: r = total_r - s - i, and the results are for total_r"
	const negative = ". The domain does not keep r ≥ 0: if it is an amount, sets where it is negative are not states of the model"
	for words, want := range map[string]string{
		"s=0:0.7,i=0:0.3":               removed + " = 1; --set total_r=… changes that",
		"s=0:0.7,i=0:0.31":              removed + " = 1; --set total_r=… changes that" + negative,
		"s=0:1,i=0:1 TOTAL_R=1.5:2/4":   removed + " in [1.5, 2]; --set total_r=… changes that" + negative,
		"s=0:1,i=0:1 total_r=2":         removed + " = 2; --set total_r=… changes that",
		"s=0:1,i=0:1 total_r=[1.5,2.5]": removed + " in [1.5, 2.5]; --set total_r=… changes that" + negative,
	} {
		notes := reading.MustRead(t, epidemic, words).Notes
		if len(notes) != 1 || notes[0] != want {
			t.Errorf("%s gives %q", words, notes)
		}
	}
}

func TestHints(t *testing.T) {
	reading.CheckOpen(t, "", map[string]string{epidemic: "s i"})
	reading.CheckOpen(t, "r=0:2", map[string]string{epidemic: "s"})
	want := survey.Hints{
		Start:  []float64{0.7, 0.1},
		Totals: []survey.Total{{Weights: []float64{1, 1}, Most: 2}},
		Window: survey.Box{{}, {Lo: 0, Hi: 0.3}},
	}
	got := reading.MustRead(t, epidemic+"@ yp=i,ylo=0,yhi=0.3", "total_r=2").Hints
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestFlagsAreChecked(t *testing.T) {
	for words, want := range map[string]string{
		"z=0:1":             "m: --domain names z, which is not a variable of the model; its variables are s, i, r",
		"b=0:1":             "m: --domain names b, which is not a variable of the model; it is constant",
		"s=0:1,S=0:2":       "--domain",
		"s=0:1,i=0:1 S=1":   "--set s=1, column 1: s is a variable",
		"s=0:1,i=0:1 r=1":   "--set r=1, column 1: r depends on the variable",
		"s=0:1,i=0:1 foo=1": "--set foo=1, column 1: unknown parameter foo",
	} {
		reading.CheckRefusals(t, words, map[string]string{epidemic: want})
	}
}

// decay is x' = 1 - x in SBML.
const decay = `<sbml level="3"><model name="title"><listOfParameters><parameter id="x"/></listOfParameters>
<listOfRules><rateRule variable="x"><math><apply><minus/><cn>1</cn><ci>x</ci></apply></math></rateRule></listOfRules>
</model></sbml>`

func TestCodePages(t *testing.T) {
	for _, text := range []string{
		"# caf\xe9\nx'=1-x # \xb5M\n% \xb0C\n\" \xb0C\ndone\n\xe9",
		"# caf\xe9\nequations = [\"x' = 1 - x\"] # \xb5M",
		"<!-- caf\xe9 -->" + decay,
	} {
		reading.CheckValues(t, text, "x=0:1", -1)
	}
	for _, c := range []struct{ encoding, bytes, want string }{
		{"ISO-8859-1", "caf\xe9", "café"},
		{"latin-1", "caf\xe9", "café"},
		{"ISO-8859-1", "café", "café"},
		{"windows-1251", "\xe9", "й"},
		{"Shift_JIS", "\x83\x41", "ア"},
	} {
		text := `<?xml version="1.0" encoding="` + c.encoding + `"?>` + strings.Replace(decay, "title", c.bytes, 1)
		if got := reading.MustRead(t, text, "x=0:1").System.Name; got != c.want {
			t.Errorf("%s gives %q, not %q", c.encoding, got, c.want)
		}
	}
}

func TestFormatsAndEncodings(t *testing.T) {
	for _, text := range []string{
		"x'=1-x\n",
		"# equations = [\npar equations=1\ndx/dt = equations-x\n",
		"name = '''\npar a=1\nx' = 2\n'''\nequations = [\"x' = 1 - x\"]\n",
		`<?xml version="1.0" encoding="UTF-16"?>` + decay,
	} {
		wide := "\xff\xfe"
		for _, unit := range utf16.Encode([]rune(text)) {
			wide += string([]byte{byte(unit), byte(unit >> 8)})
		}
		for _, encoded := range []string{text, wide, "\ufeff" + strings.ReplaceAll(text, "\n", "\r\n")} {
			reading.CheckValues(t, encoded, "x=0:1", -1)
		}
	}
	reading.CheckRefusals(t, "x=0:1", map[string]string{
		"x'=1\npar \xb5=1":            "m:2: byte 0xB5 is not UTF-8",
		"x'=\xb5":                     "m:1: byte 0xB5 is not UTF-8",
		"equations = [\"x' = \xb5\"]": "m:1:20: byte 0xB5 is not UTF-8",
		strings.Replace(decay, "title", "caf\xe9", 1):    "m:1: byte 0xE9 is not UTF-8",
		"x'=1" + strings.Repeat(" ", system.MaxFileSize): "m: the file is larger than 1 MiB",
	})
}
