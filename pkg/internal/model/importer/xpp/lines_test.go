package xpp_test

import (
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/model/importer"
	"github.com/morseflow/morseflow/pkg/internal/testkit/reading"
)

// Each of these lines leaves x' = 3x alone, and needs no word.
func TestQuietLines(t *testing.T) {
	for _, line := range []string{
		"% a comment", "%no space", "  % indented", "%", "%%%%", "% y'=1", "%y'=1", "%f(u)=u", "% see [1], and so on...",
		"% par a=2", "# ends in \\", "# \\mu M\n", "# C:\\data\n# more", "\" \\alpha\n% more",
		"%[1..2]\nq[j]=1\n%", "% [1..2]\nq[j]=1\n% end",
		"aux dv/dt=x", "aux [Ca]=x", "b x-x'", "bndry (x-1)", "set s {a=1}", "only x", "@ meth=5dp", "@ dt=1 % step",
		"q=if(x>1&(x+1)<2)then(x^2<3)else(-x^2)", "q=x+\\ # more\n 1", "dobe", "done now\ny'=1",
	} {
		if warnings := reading.CheckValues(t, "x'=a*x\npar a=3\n"+line, "x=0:1", 6); len(warnings) > 0 {
			t.Errorf("%s\ngives %q", line, warnings)
		}
	}
}

// Each of these lines leaves x' = 3x alone, and gets one warning.
func TestWarnings(t *testing.T) {
	for line, want := range map[string]string{
		"frob x":                    `m:3: the line is skipped, since "frob" is no command`,
		"--------":                  "m:3: the line is skipped",
		"*** currents ***":          "m:3: the line is skipped",
		"  low glucose, r=0.04":     "m:3: the line is skipped",
		"const k=2":                 "m:3: the line is skipped",
		"based on [Ca], see [2]":    "m:3: the line is skipped",
		"note that a is large.":     "m:3: the line is skipped",
		"is in \xb5M":               "m:3: the line is skipped",
		"with the usual units":      "m:3: the line is skipped",
		"one more":                  "m:3: the line is skipped",
		"12 cells":                  "m:3: the line is skipped",
		"foo[1..3] bar":             "m:3: the line is skipped",
		"x10)=0.1":                  `m:3: "x10)" is no name`,
		"par x(0)=-70":              `m:3: "x(0)" is no name`,
		"par k=1 mM":                "m:3: mM has no value, so it is 0",
		"# q=1+\\\n 2*x":            "m:4: XPPAUT skips this line, since a backslash on line 3",
		"q=1+\\ 2\n 3":              "m:3: the text after the backslash is dropped",
		"q=a x":                     `m:3: "a x" is read without its space`,
		"q=x^2^3":                   "m:3: a^b^c is read as (a^b)^c",
		"q=a+1<2":                   "m:3: a comparison binds",
		"q=a<2*a":                   "m:3: a comparison binds",
		"q=-a<2":                    "m:3: a comparison binds",
		"q=a<2^2":                   "m:3: a comparison binds",
		"% cells [1..2]\nq[j]=1\n%": "m:3: this is no comment",
	} {
		warnings := reading.CheckValues(t, "x'=a*x\npar a=3\n"+line, "x=0:1", 6)
		if len(warnings) != 1 || !strings.HasPrefix(warnings[0], want) {
			t.Errorf("%s\ngives %q, not %s", line, warnings, want)
		}
	}
}

// A person would take each of these lines for a part of the model, and XPPAUT would not.
func TestLostLinesAreRefused(t *testing.T) {
	const command = `m:2: XPPAUT takes "`
	for line, want := range map[string]string{
		"beta '=1-beta":          command + `beta" for a command`,
		"n '=1-n":                command + `n" for a command`,
		"y ' = 1":                command + `y" for a command`,
		"b (u)=u":                command + `b" for a command`,
		"x (0)=1":                command + `x" for a command`,
		"y (t+1)=y":              command + `y" for a command`,
		"C dv/dt=-v":             command + `C" for a command`,
		"b y'=-y":                command + `b" for a command`,
		"do not edit\ny'=1":      command + `do" for done`,
		"  + 3*x":                "m:2: the line looks like the rest of a formula",
		"-x":                     "m:2: the line looks like the rest of a formula",
		"# \\mu M\ny'=1":         "m:3: XPPAUT skips this line, since a backslash on line 2",
		"% C:\\\npar a=1":        "m:3: XPPAUT skips this line",
		"# a\\\n# b\\\n@ fold=x": "m:4: XPPAUT skips this line, since a backslash on line 3",
		"q=1 # \\\n+2":           "m:3: XPPAUT skips this line",
		"%y(t+1)=y":              "m:2: XPPAUT takes this for an equation",
		"@ meth=dopri5":          "m:2: XPPAUT takes the method dopri5 for discrete",
		"@ method=DP45":          "m:2: XPPAUT takes the method DP45 for discrete",
		"@ dt=1,\nmeth=discrete": "m:3: the option meth has no @",
		"use meth=discrete":      "m:2: it is unclear whether meth=discrete",
		"@ dt=1 % fold=x":        "m:2: it is unclear whether fold=x",
		"dy/dx=1":                "m:2: XPPAUT takes dy/dx for a derivative by the time",
		"x+y=1":                  `m:2: the left side "x+y"`,
		"par a/b=1":              `m:2: "a/b=1" is not understood`,
		"q[k]=1":                 "m:2: the subscript [k]",
	} {
		reading.CheckRefusals(t, "x=0:1", map[string]string{"x'=1\n" + line: want})
	}
}

func TestDerivativesInMapsGetWarnings(t *testing.T) {
	for _, c := range []struct{ file, text, want string }{
		{"m", "x(t+1)=y\ny'=x", "m:2: y' is read as the next value, since line 1 makes the file a map"},
		{"m", "x'=y\ndy/dt=x\n@ meth=disc", "m:2: dy/dt is read as the next value, since line 3 makes the file a map"},
		{"m.dif", "x(t+1)=y\ny'=x\n@ meth=d", ""},
		{"m.dif", "x'=y\ny'=x", "m.dif:1: x' is read as the next value, since the ending of its name makes the file a map"},
	} {
		read, err := importer.Read(c.file, []byte(c.text), reading.Flags("x=0:1,y=0:1"))
		if first := append(read.Warnings, "")[0]; err != nil || first != c.want {
			t.Errorf("%s\ngives %q, %v", c.text, read.Warnings, err)
		}
	}
}

func TestWarningsComeWithAnError(t *testing.T) {
	read, err := importer.Read("m", []byte("x'=k\nconst k=2"), reading.Flags("x=0:1"))
	if err == nil || !strings.HasPrefix(err.Error(), "m:1: unknown name k") || len(read.Warnings) != 1 {
		t.Errorf("got %q, %v", read.Warnings, err)
	}
}
