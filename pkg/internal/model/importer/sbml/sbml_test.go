package sbml_test

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/model/importer"
	"github.com/morseflow/morseflow/pkg/internal/testkit/reading"
)

func tag(name string, inside ...string) string {
	return "<" + name + ">" + strings.Join(inside, "") + "</" + strings.Fields(name)[0] + ">"
}

func ci(name string) string   { return tag("ci", " ", name, " ") }
func cn(number string) string { return tag("cn", number) }
func apply(op string, arguments ...string) string {
	return tag("apply", tag(op), strings.Join(arguments, ""))
}
func csymbol(name string) string {
	return `csymbol definitionURL="http://www.sbml.org/sbml/symbols/` + name + `"`
}

func withMath(name, formula string, more ...string) string {
	return tag(name, tag(`math xmlns="http://www.w3.org/1998/Math/MathML"`, formula), strings.Join(more, ""))
}

// document puts each list of a model on a line, from the second.
func document(level string, lists ...string) string {
	return tag(`sbml xmlns="http://www.sbml.org/sbml/level`+level+`" level="`+level+`"`, tag("model", "\n", strings.Join(lists, "\n")))
}

// listOf takes the attributes of each member.
func listOf(list, member string, attributes ...string) string {
	return tag("listOf"+list, "<"+member+" ", strings.Join(attributes, "/><"+member+" "), "/>")
}

func rateOfX(formula string, more ...string) string {
	return document("3", append([]string{listOf("Parameters", "parameter", `id="x"`),
		tag("listOfRules", withMath(`rateRule variable="x"`, formula))}, more...)...)
}

// conversion is the reaction 2A → B at the rate k·A·B, with a local k = 5 and compartments of sizes 2 and 4.
func conversion(level, a, b string, more ...string) string {
	return document(level, append([]string{
		listOf("Compartments", "compartment", `id="V" size="2"`, `id="W" size="4"`, `id="dot" spatialDimensions="0"`),
		listOf("Species", "species", `id="A" name="first" `+a, `id="B" `+b),
		listOf("Parameters", "parameter", `id="k" value="10"`, `id="unused" value="NaN"`),
		tag("listOfReactions", tag(`reaction id="r"`,
			listOf("Reactants", "speciesReference", `id="n" species="A" stoichiometry="2"`),
			listOf("Products", "speciesReference", `species="B" stoichiometry="1"`),
			withMath("kineticLaw", apply("times", ci("k"), ci("A"), ci("B")), listOf("Parameters", "parameter", `id="k" value="5"`)))),
	}, more...)...)
}

const (
	inV  = `compartment="V" initialConcentration="6"`
	inW  = `compartment="W" initialAmount="8"`
	both = "A=0:1,B=0:1"
)

func assign(symbol, formula string) string {
	return tag("listOfInitialAssignments", withMath(`initialAssignment symbol="`+symbol+`"`, formula))
}

func rule(kind, variable, formula string) string {
	return tag("listOfRules", withMath(kind+`Rule variable="`+variable+`"`, formula))
}

// A valueCase gives the right sides where the variables are 2, 3, 4 and so on, worked out by hand.
type valueCase struct {
	text, flags string
	want        []float64
}

var files = []valueCase{
	{conversion("2", inV, inW), both, []float64{-30, 7.5}},
	{conversion("3", inV, inW), "first=0:1,B=0:1 r.k=1 V=1", []float64{-12, 1.5}},
	{conversion("2", inV+` hasOnlySubstanceUnits="true"`, `compartment="dot"`), both, []float64{-60, 30}},
	{conversion("3", inV+` conversionFactor="k"`, inW), both, []float64{-300, 7.5}},
	{strings.Replace(conversion("3", inV+` conversionFactor="k"`, inW), "<model>", `<model conversionFactor="unused">`, 1),
		both + " unused=2", []float64{-300, 15}},
	{conversion("2", inV, inW+` boundaryCondition="true"`), "A=0:1", []float64{-20}},
	{conversion("3", inV, inW, assign("n", cn("3"))), both, []float64{-45, 7.5}},
	{strings.Replace(conversion("2", inV, inW), `stoichiometry="1"/>`, ">"+withMath("stoichiometryMath", ci("A"))+"</speciesReference>", 1),
		both, []float64{-30, 15}},

	{strings.NewReplacer("<sbml ", `<sbml xmlns:l="http://www.sbml.org/sbml/level3/version1/layout/version1" l:required="false" `,
		"</model>", "<l:listOfLayouts/></model>").Replace(conversion("3", inV, inW)), both, []float64{-30, 7.5}},

	// 2A + 8B = 28 across the compartments; A + 2B = 22 or 10 within one; 2A/10 + 8B = 17.2 with a factor.
	{conversion("2", inV, inW), "A=0:1", []float64{-5 * 2 * 3}},
	{conversion("2", inV, inW), "B=0:1", []float64{5 * 6 * 2 / 4.0}},
	{conversion("2", inV, inV), "A=0:1 total_B=22", []float64{-5 * 2 * 10}},
	{conversion("2", inV, inV, assign("B", apply("divide", ci("A"), cn("3")))), "A=0:1", []float64{-5 * 2 * 4}},
	{conversion("2", inV, inV, assign("B", apply("plus", ci("k"), tag(csymbol("time"))))), "A=0:1 k=2", []float64{-5 * 2 * 4}},
	{conversion("3", inV+` conversionFactor="k"`, inW), "A=0:1", []float64{-50 * 2 * 2.1}},

	// While V grows, A is its amount over V, and a boundary species is diluted.
	{conversion("2", inV, inW, rule("rate", "V", ci("V"))), "V=1:2,B=0:1", []float64{2, 5 * (28 - 8*3) / 2 * 3 / 4.0}},
	{conversion("2", inV+` boundaryCondition="true"`, inW, rule("rate", "V", ci("V"))), "V=1:2,B=0:1", []float64{2, 5 * 6 * 3 / 4.0}},
	{conversion("2", inV+` boundaryCondition="true"`, inW, rule("assignment", "A", apply("times", ci("B"), ci("k")))), "B=0:1", []float64{50}},

	{document("2", listOf("Parameters", "parameter", `id="pi"`, `id="pi_" value="3"`, `id="Exp" value="4"`, `id="log10" value="100"`),
		rule("rate", "pi", apply("times", ci("pi"), tag("pi"), ci("pi_"), ci("Exp"), apply("log", ci("log10"))))), "pi=0:1", []float64{48 * math.Pi}},
	{rateOfX(tag("apply", ci("sin"), cn("7"), ci("x")), tag("listOfFunctionDefinitions", withMath(`functionDefinition id="sin"`,
		tag("lambda", tag("bvar", ci("x")), tag("bvar", ci("pi")), apply("minus", ci("x"), ci("pi"))))),
		tag("annotation", tag("event")), "<listOfEvents/>"), "x=0:1", []float64{5}},
}

func TestValues(t *testing.T) {
	x, yes, no := ci("x"), tag("true"), tag("false")
	for formula, want := range map[string]float64{
		tag(`cn type="e-notation"`, "1.5 <sep/> -2"): 0.015, tag(`cn type="rational"`, "-1<sep/>8"): -0.125,
		apply("minus", x): -2, apply("times"): 1, apply("plus", x, x, x): 6, apply("power", cn("-3"), cn("2")): 9,
		apply("root", x): math.Sqrt2, apply("root", tag("degree", cn("3")), apply("power", x, cn("6"))): 4,
		apply("ln", x): math.Ln2, apply("log", cn("1000")): 3, apply("log", tag("logbase", x), cn("8")): 3,
		apply("arcsec", x): math.Pi / 3, apply("max", cn("1"), x, cn("0")): 2, tag("semantics", x, tag("annotation")): 2,
		apply("ln", tag("exponentiale")): 1, apply("xor", yes, yes, yes): 1, apply("implies", no, no): 1,
		apply("rem", cn("-7"), cn("2")): -1, apply("quotient", cn("-7"), cn("2")): -3, apply("quotient", cn("7"), cn("-2")): -3,
		tag("piecewise", tag("piece", cn("7"), apply("lt", cn("1"), cn("3"), cn("2"))), tag("piece", x, yes),
			tag("piece", cn("8"), yes), tag("otherwise", cn("9"))): 2,
	} {
		reading.CheckValues(t, rateOfX(formula), "x=0:1", want)
	}
	for _, c := range files {
		reading.CheckValues(t, c.text, c.flags, c.want...)
	}
}

func TestDecimalsAreExact(t *testing.T) {
	const digits = "0.1000000000000000000000000001"
	if sys := reading.MustRead(t, rateOfX(cn(digits)), "x=0:1").System; sys.Axes[0].Equation.String() != digits {
		t.Error(sys.TOML())
	}
}

// annotated defines f(a, b) as COPASI does its functions that SBML lacks.
func annotated(kind, name, body string) string {
	space := "http://sbml.org/annotations/" + kind
	note := tag("annotation", tag(kind+` xmlns="`+space+`" definition="`+space+"/"+name+`"`))
	lambda := tag("lambda", tag("bvar", ci("a")), tag("bvar", ci("b")), body)
	return tag("listOfFunctionDefinitions", withMath(`functionDefinition id="f"`, lambda, note))
}

func choice(condition, value, otherwise string) string {
	return tag("piecewise", tag("piece", value, condition), tag("otherwise", otherwise))
}

func TestAnnotatedFunctions(t *testing.T) {
	a, b, call := ci("a"), ci("b"), tag("apply", ci("f"), ci("x"), cn("3"))
	reading.CheckValues(t, rateOfX(call, annotated("function", "max", choice(apply("geq", a, b), a, b))), "x=0:1", 3)
	reading.CheckValues(t, rateOfX(call, annotated("function", "min", choice(apply("leq", a, b), a, b))), "x=0:1", 2)
	reading.CheckValues(t, rateOfX(cn("5"), annotated("distribution", "normal", a)), "x=0:1", 5)
}

// Of all choices between these values by comparing x with 3, each is refused or has the value that it chooses.
func TestKinks(t *testing.T) {
	x, three := ci("x"), cn("3")
	values := map[string]func(x float64) float64{
		x:                        func(x float64) float64 { return x },
		three:                    func(float64) float64 { return 3 },
		cn("0"):                  func(float64) float64 { return 0 },
		apply("minus", x, three): func(x float64) float64 { return x - 3 },
		apply("minus", three, x): func(x float64) float64 { return 3 - x },
	}
	accepted := 0
	for condition, holdsAbove := range map[string]bool{
		apply("gt", x, three): true, apply("leq", three, x): true,
		apply("lt", x, three): false, apply("geq", three, x): false,
	} {
		for first, chosen := range values {
			for second, otherwise := range values {
				text := rateOfX(choice(condition, first, second))
				read, err := importer.Read("m", []byte(text), reading.Flags("x=0:5"))
				if err != nil {
					continue
				}
				accepted++
				for _, at := range []float64{1, 3, 4} {
					want := otherwise(at)
					if at > 3 == holdsAbove {
						want = chosen(at)
					}
					if got := reading.RightSides(read.System, []float64{at})[0]; got != want {
						t.Errorf("%s\ngives %g at %g, not %g", text, got, at, want)
					}
				}
			}
		}
	}
	if accepted != 4*4 {
		t.Errorf("%d choices are accepted, and not four for each condition", accepted)
	}
}

// When the compartment and the amount in it never change, the concentration S can be set.
func TestNoSumRestsOnAConcentrationThatCanBeSet(t *testing.T) {
	rate := func(variable, formula string) string { return withMath(`rateRule variable="`+variable+`"`, formula) }
	text := document("3",
		listOf("Compartments", "compartment", `id="V" size="2"`),
		listOf("Species", "species", `id="S" compartment="V" initialAmount="1"`),
		listOf("Parameters", "parameter", `id="x" value="1"`, `id="y" value="1"`, `id="q"`),
		tag("listOfRules", rate("V", cn("0")), withMath(`assignmentRule variable="q"`, ci("S")),
			rate("x", apply("minus", ci("y"), ci("q"))), rate("y", apply("minus", ci("S"), ci("y")))))
	reading.CheckOpen(t, "x=0:1 q=5", map[string]string{text: "y"})
	reading.CheckValues(t, text, "x=0:1,y=0:1 q=5", 3-5, 0.5-3)
}

func manyAttributes(count int) (text string) {
	for i := range count {
		text += " a" + strconv.Itoa(i) + `=""`
	}
	return text
}

func refusals() map[string]string {
	plain := conversion("3", inV, inW)
	edit := func(old, with string) string { return strings.Replace(plain, old, with, 1) }
	const comp = `<sbml xmlns:c="http://www.sbml.org/sbml/level3/version1/comp/version1" `
	return map[string]string{
		rateOfX(cn("1"), tag("listOfEvents", tag("event"))):        "m:4: events are not supported",
		conversion("2", inV, inW, rule("algebraic", "A", cn("1"))): "m:6: algebraic rules",
		edit(`id="r"`, `id="r" fast="true"`):                       "m:5: fast reactions",
		edit("<sbml ", comp+`c:required="true" `):                  "m:1: the required package comp",
		edit(`level="3"`, `level="1"`):                             `m:1: SBML level "1"`,
		edit(`size="2"`, `volume="2"`):                             `m:2: the attribute volume="2"`,
		edit(`size="2"`, `size="2" size="3"`):                      "m:2: <compartment> has the attribute size twice",
		edit(`size="2"`, `size="INF"`):                             `m:2: "INF" is not a finite`,
		edit(`size="2"`, ""):                                       "m:2: V has no size",
		edit(`stoichiometry="1"`, ""):                              "m:5: <speciesReference> has no stoichiometry",
		edit(`id="B"`, `id="B" constant="true"`):                   "m:5: a reaction changes B",
		edit(`id="B"`, `id="B" boundaryCondition="yes"`):           `m:3: the attribute boundaryCondition="yes"`,
		edit(`id="W"`, `id="k"`):                                   "m:4: k is already defined on line 2",
		edit(`species="B"`, `species="k"`):                         `m:5: species="k" names nothing`,
		edit("<kineticLaw>", `<kineticLaw timeUnits="hour">`):      `m:5: the attribute timeUnits="hour"`,
		edit("</model>", "</mode>"):                                "m:5: the XML is malformed",
		"<!DOCTYPE sbml>" + plain:                                  "m:1: a document type declaration",
		"<model/>":                                                 "m:1: this is XML, but",
		conversion("2", inV, `compartment="W"`):                    "m:3: B has no initialConcentration",
		conversion("2", inV, inW, assign("V", ci("V"))):            "m:6: V depends on itself",
		rateOfX(cn("1"), tag("listOfGadgets")):                     "m:4: the element <listOfGadgets>",
		rateOfX(cn("1"), tag("listOfRules")):                       "m:4: <model> holds <listOfRules> twice",
		rateOfX(apply(csymbol("delay"), ci("x"), cn("1"))):         "m:3: delays are not supported",
		rateOfX(apply(csymbol("rateOf"), ci("x"))):                 "m:3: the symbol rateOf",
		rateOfX(tag(csymbol("time"))):                              "m:3: the system depends on the time t here",
		rateOfX(apply("factorial", ci("x"))):                       "m:3: <factorial>",
		rateOfX(apply("floor", ci("x"))):                           "m:3: floor(x) depends on x",
		rateOfX(tag(`cn base="2"`, "10")):                          "m:3: the number in <cn>",
		rateOfX(ci("y")):                                           "m:3: unknown name y",
		rateOfX(""):                                                "m:3: <rateRule> does not hold one formula",

		strings.Replace(edit("<sbml ", comp+`c:required="false" `), "</model>", "<c:listOfSubmodels/></model>", 1): "m:5: the element <listOfSubmodels>",
		rateOfX(tag("apply", ci("f"), ci("x"), cn("1")), annotated("distribution", "normal", ci("a"))):             "m:4: the function f is not supported",
		rateOfX(cn("1"), tag("annotation", "<a"+manyAttributes(201)+"/>")):                                         "m:4: <a> has more than 200 attributes",
	}
}

func TestRefusals(t *testing.T) {
	reading.CheckRefusals(t, "", refusals())
	nested := cn("1")
	for range 60 {
		nested = apply("lt", cn("0"), nested, cn("2"))
	}
	reading.CheckRefusals(t, "", map[string]string{
		rateOfX(nested): "m:3: with x written out, the formulas are too long",
		rateOfX(apply("xor", strings.Repeat("<true/>", 100_000))):                             "m:3: the formula for x chains more than 5000",
		conversion("2", `compartment="V" initialAmount="`+strings.Repeat("0", 2000)+`"`, inW): "m:3: the attribute initialAmount of <species> is longer",
		`<sbml xmlns="` + strings.Repeat("u", 2000) + `"/>`:                                   "m:1: the attribute xmlns of <sbml> is longer",
		strings.Repeat("<a>", 9999):                                                           "m:1: elements are nested",
	})
	reading.CheckOpen(t, "", map[string]string{conversion("2", inV, inW): "A"})
}

func FuzzSBML(f *testing.F) {
	for _, c := range files {
		f.Add(c.text, c.flags)
	}
	for text := range refusals() {
		f.Add(text, "")
	}
	f.Fuzz(reading.CheckAnyInput)
}
