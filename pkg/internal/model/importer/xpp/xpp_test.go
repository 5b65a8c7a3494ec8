package xpp_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/model/importer"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/testkit/reading"
)

// formulas holds values at x = 2.
var formulas = map[string]float64{
	"x^3^2": 64, "-x^2": -4, "x**3": 8, "12/x/3": 2, "1-x-3": -4, "x*-3": -6, "x^-1": 0.5, "-x*3+1": -5, "1 000*X": 2000,
	"x*(1+2<4)": 4, "x*(3*1>2)+1": 1, "x*(-1<0)+1": 1, "x*(2>1&3>1)": 2, "x*(1|0-1)+1": 1, "x*(not(0)*3)": 6,
	"2*if(1>0)then(x)else(3)^2": 8, "log(x)": math.Ln2, "LN(x)": math.Ln2, "log10(50*x)": 2, "atan2(x,0)": math.Pi / 2,
	"x*heav(0)": 2, "x+sign(0)": 2, "x*flr(-1.5)": -4, "x*mod(-1,3)": 4, "max(x,3)-min(x,3)": 1, "Pi*x # note": 2 * math.Pi,
	"1.e1*x+.5E-1": 20.05,
}

// A valueCase gives the right sides where the variables are 2, 3, 4 and so on, worked out by hand.
type valueCase struct {
	text, flags string
	want        []float64
}

var files = []valueCase{
	{"dX/dT = A*x\nPARAM a = 3 b=4, c", "x=0:1", []float64{6}},
	{"x'=a+b+c\np a=1\nnumber b=2\n!c=a*b+1", "X=0:1 A=5", []float64{18}},
	{"x'=f(3)\nf(x)=x*q\nq=x+1", "x=0:1", []float64{9}},
	{"x'=f(1,5)\nf(T,pi)=g(t)-PI\ng(u)=u+x", "x=0:1", []float64{-2}},
	{"x'=x+\\ dropped\n 3", "x=0:1", []float64{5}},
	{"# first \\\nx'=x\n# joined \\\n# y'=1\n\" text\ndone\nz'=1", "x=0:1", []float64{2}},
	{"x'=x\nunused=sin(t)+delay(x,1)\naux p.e=t\nb x-x'\nset s {a=2}\nonly x\n@ total=5 dt=.1", "x=0:1", []float64{2}},
	{"x0=1\nx[1..2]'=x[j-1]*[j*2]+x[2]", "x1=0:1,x2=0:1", []float64{5, 11}},
	{"%[2..1]\nu[j]=x[j]^2\nx[j]'=u[j]+[j+1]\n%", "x1=0:1,x2=0:1", []float64{7, 11}},
	{"x[1..2]'=(3-2*[j])*x2\nx[1..2](0)=[j]*3", "x1=0:1", []float64{7}},
	{"fabs'=fabs*pi+arctan+pow(sech)\npar pi=3,arctan=1,sech=4\npow(sin)=sin*2", "fabs=0:1 pi=4", []float64{17}},
	{"x'=k*x", "x=0:1 K=3", []float64{6}},
	{"x'=x*mod(a,b)\npar a=-1,b=3", "x=0:1", []float64{4}},
	{"x'=x*mod(a,b)\npar a=-1,b=-3", "x=0:1 b=4", []float64{6}},
	{"x'=a+b\npar a=1; b=2 ; % in mM, c=3\ninit x=1;", "x=0:1", []float64{3}},
	{"x’\u00a0=\u00a0−a*x\npar\u00a0a=3", "x=0:1", []float64{-6}},
	{"x'=heav*heav(1)*x\npar heav=3", "x=0:1", []float64{6}},
	{"x'=if(a>0)then(x)else(-x)\npar a=1", "x=0:1 a=-1", []float64{-2}},
}

func TestValues(t *testing.T) {
	for formula, want := range formulas {
		reading.CheckValues(t, "x'="+formula, "x=0:1", want)
	}
	for _, c := range files {
		reading.CheckValues(t, c.text, c.flags, c.want...)
	}
}

func TestKindAndDomain(t *testing.T) {
	const plane = "x'=sin(y)\ny'=cos(x)\n"
	for text, want := range map[string]string{
		plane + "@ xp=x,yp=y,xlo=-.1,xhi=1e1,ylo=0.3,yhi=2":                 "flow x -0.1 10, y 0.3 2",
		plane + "@ XPLOT=Y yplot=x xhi=2 yhi=3\n@ xhi=9,xp2=x,xlo2=1":       "flow x -1 3, y 0 2",
		plane + "@ axes=3,xp=y,zp=x,yp=t,xmin=1,xmax=2,zmin=3,zmax=4,xlo=0": "flow x 3 4, y 1 2",
		plane + "@ fold=x,fold=y,meth=Disc":                                 "map x 0 2*pi glued, y 0 2*pi glued",
		"x'=sin(pi*x)\n@ fold=x,tor_per=2,meth=d":                           "map x 0 2 glued",
		"x(t + 1)=x/2\n@ ylo=-2":                                            "map x -2 1",
		"x(t+1)=mod(x+0.3,L)\npar L=2":                                      "map x 0 2 glued",
		"x(t+1)=mod(x+sin(x),tp)\ntp=k*pi\npar k=2":                         "map x 0 2*pi glued",
		"x(t+1)=mod(x+0.3,1)":                                               "map x 0 1 glued",
	} {
		read := reading.MustRead(t, text, "")
		sys := read.System
		var axes []string
		for k, a := range sys.Axes {
			if plotted := read.Hints.Window[k]; a.Open {
				axes = append(axes, fmt.Sprint(a.Name, " ", plotted.Lo, " ", plotted.Hi))
			} else {
				axes = append(axes, fmt.Sprint(a.Name, " ", a.Lo, " ", a.Hi, map[bool]string{true: " glued"}[a.Periodic]))
			}
		}
		if got := string(sys.Kind) + " " + strings.Join(axes, ", "); got != want {
			t.Errorf("%s\ngives %s, not %s", text, got, want)
		}
	}
	if read, err := importer.Read("logistic.dif", []byte("x'=x*x"), reading.Flags("x=0:1")); err != nil || read.System.Kind != system.Map {
		t.Errorf("a .dif file is not read as a map: %v", err)
	}
}

var refusals = map[string]string{
	"x'=1\nglobal 1 x-1 {x=0}":      "m:2: events (global)",
	"x'=w\nwiener w":                "m:2: noise (wiener)",
	"x'=1\nmarkov z 2":              "m:2: Markov variables",
	"x'=1\ntable f f.tab":           "m:2: tables",
	"x'=1\n0=x-y":                   "m:2: algebraic equations",
	"x'=1\nsolv y=1":                "m:2: algebraic equations",
	"x'=1\nspecial k=conv(a)":       "m:2: networks",
	"x'=1\nexport {x} {y}":          "m:2: compiled code",
	"x'=1\n@ dll_lib=a.so":          "m:2: compiled code",
	"x'=1\noptions a.opt":           "m:2: a file of options",
	"x'=1\n#include more.ode":       "m:2: #include",
	"x'=1\ndefine a\ny'=1":          `m:2: XPPAUT takes "define" for done`,
	"x'=1\ninit\tx=1":               "m:2: XPPAUT does not take a tab",
	"1\nvar x\nx'=1":                "m:1: the old format",
	"x'=int{exp(-t)#x}":             "m:1: Volterra integrals",
	"x'=q\nq=delay(x,1)":            "m:2: delays (delay)",
	"x'=ran(1)":                     "m:1: random numbers (ran)",
	"x'=sum(0,2)of(i'*x)":           "m:1: sums (sum)",
	"x'=f(x)\nf(u)=u*exp(t)":        "m:2: the system depends on the time t here",
	"x'=heav(x-0.5)":                "m:1: heav(x - 0.5) depends on x",
	"x'=k\naux k=1":                 "m:1: unknown name k",
	"x'=a\npar a=1/3":               "m:2: in a=1/3 XPPAUT reads only a number",
	"x'=y\ny'=-y\ny(0)=pi":          "m:3: in y=pi XPPAUT reads only a number",
	"x'=1\nx[1](0)=2":               "m:2: XPPAUT ignores an initial value",
	"x'=1\ninit y=1":                "m:2: y has an initial value but no equation",
	"x'=a\na=b\nb=x":                "m:2: a uses b before it is computed",
	"x'=a\nf(u)=b\na=f(1)\nb=x":     "m:3: a uses b before it is computed",
	"x'=a\n!a=b\n!b=1":              "m:2: a uses b before it is computed",
	"x'=a\n!a=x":                    "m:2: the derived parameter a uses x",
	"x'=f(x)\nf(u)=g(u)\ng(u)=f(u)": "m:3: f depends on itself",
	"x'=1\npar X=1":                 "m:2: X is already defined on line 1",
	"x'=1\ny''=1":                   `m:2: the left side "y''"`,
	"x'=2^-x^2":                     "m:1: a formula like a^-b^c",
	"x'=2x":                         `m:1: the formula is not understood from "x"`,
	"x'=max(x)":                     "m:1: the number of arguments of max is 1",
	"x'=1\ny[1..2]'=y[2*j]":         "m:2: the subscript [2*j]",
	"x'=1\n%[1..2]\ny[j]'=1":        "m:2: the block has no end",
	"x'=1\n@meth=discrete":          "m:2: it is unclear whether meth=discrete",
	"x'=1\n @ fold=x":               "m:2: it is unclear whether fold=x",
	"x'=1\n@ meth = discrete":       "m:2: it is unclear whether meth = discrete",
	"x'=1\n@ dt=1 # meth=disc":      "m:2: it is unclear whether meth=disc",
	"x(t+1)=1\n@ meth=euler":        "m:2: the method euler",
	"x'=x\n@ fold=x":                "m:1: the equation for x is not proved periodic",
	"x'=1\ny[1..6]'=y[j]":           "m:2: too many variables: the model has 7",
	"x'=mod(1,b)\npar b=-3":         "m:1: mod(1, if(b > 0, b, 0)) divides by zero",
	"x'=mod(x,b)\npar b=3":          "m:1: mod(x, if(b > 0, b, 0)) is discontinuous",
	"x'=w\nweiner w":                "m:2: noise (wiener)",
	"x'=1\n@ fold=z":                "m:2: fold=z names no variable",
}

// The axis has the length of the modulus after the flags, and a later stage cannot change one without the other.
func TestModulusFollowsItsParameter(t *testing.T) {
	const circle = "x(t+1)=mod(2*x,L)\npar L=2"
	sys := reading.MustRead(t, circle, "L=1/3").System
	if got := sys.Axes[0].Hi.String(); got != "1/3" {
		t.Errorf("the axis ends at %s", got)
	}
	if _, err := sys.Set("L=2"); err == nil || !strings.Contains(err.Error(), "the length of the axis") {
		t.Errorf("a later assignment gives %v", err)
	}
	for words, want := range map[string]string{
		"L=-1":    "m:1: the two ends are equal",
		"L=[1,2]": "m:1: the modulus of x depends on L",
		"L=1:2/2": "m:1: the modulus of x depends on L",
		"x=0:1":   "m:1: mod(2*x, if(L > 0, L, 0)) is discontinuous unless its modulus is the length",
	} {
		reading.CheckRefusals(t, words, map[string]string{circle: want})
	}
	reading.CheckRefusals(t, "", map[string]string{
		"x(t+1)=mod(1,x)": "m:1: x > 0 depends on x",
	})
	reading.CheckOpen(t, "", map[string]string{circle + "\ny(t+1)=y/2": "y"})
	reading.CheckRefusals(t, "x=0:1 L=-3", map[string]string{"x(t+1)=mod(1,L)": "m:1: mod(1, if(L > 0, L, 0)) divides"})
}

func TestNoteNamesAnotherPeriod(t *testing.T) {
	const glued = " are glued, since the file wraps it round"
	for words, want := range map[string]string{
		"":         "the ends of x=0:2*pi" + glued,
		"x=-pi:pi": "the ends of x=-pi:pi" + glued,
		"x=0:1":    "the ends of x=0:1" + glued + ", though the file's period is 2*pi",
	} {
		notes := reading.MustRead(t, "x'=1\n@ fold=x", words).Notes
		if len(notes) != 1 || notes[0] != want {
			t.Errorf("%s gives %q", words, notes)
		}
	}
}

func TestRefusals(t *testing.T) {
	reading.CheckRefusals(t, "x=0:1", refusals)
	reading.CheckRefusals(t, "x=0:1", map[string]string{
		"x'=1\nb [1..999999999]" + strings.Repeat(" x", 1000):                "m:2: with its arrays written out",
		"x'=q3000\nq0=x\nq[1..3000]=q[j-1]":                                  "m:3: more than 2000 definitions each depend on the next",
		"x'=1\ny[1..2000]'=0":                                                "m:2: too many variables: the model has 2001, and",
		"x'=x" + strings.Repeat("+x", 5000):                                  "m:1: the formula for x chains more than 5000",
		"x'=" + strings.Repeat("(", 9999):                                    "m:1: brackets are nested",
		"x'=f40(x)\nf0(u)=sin(u)\nf[1..40](u)=f[j-1](f[j-1](u))+f[j-1](u+1)": "m:",
	})
}

func FuzzXPP(f *testing.F) {
	f.Add("s'=-s*i\ni'=s*i-i\nr'=i\ninit s=1\n@ xp=s,yp=i,xhi=1,yhi=1,fold=r", "s=0:1 total_r=[1,2]")
	for formula := range formulas {
		f.Add("x'="+formula, "x=0:1")
	}
	for _, c := range files {
		f.Add(c.text, c.flags)
	}
	for text := range refusals {
		f.Add(text, "")
	}
	f.Fuzz(reading.CheckAnyInput)
}
