package render

import (
	"encoding/xml"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/output/render/scene"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
)

// These tests read curves back from the SVG, in the system's variables, and compare them with closed forms.

// An element is a group or a path of an SVG file.
type element struct {
	Class    string    `xml:"class,attr"`
	Size     string    `xml:"data-size,attr"`
	Range    string    `xml:"data-range,attr"`
	D        string    `xml:"d,attr"`
	Dashes   string    `xml:"stroke-dasharray,attr"`
	Children []element `xml:",any"`
}

func parseSVG(t *testing.T, svg string) (root element) {
	t.Helper()
	if err := xml.Unmarshal([]byte(svg), &root); err != nil {
		t.Fatal(err)
	}
	return root
}

func (e element) all(class string) (found []element) {
	if e.Class == class {
		return []element{e}
	}
	for _, child := range e.Children {
		found = append(found, child.all(class)...)
	}
	return found
}

func numbersIn(text string) (list []float64) {
	for word := range strings.FieldsSeq(text) {
		x, _ := strconv.ParseFloat(word, 64)
		list = append(list, x)
	}
	return list
}

func firstPanel(t *testing.T, doc *stream.Document, o Options) element {
	t.Helper()
	return parseSVG(t, render(t, doc, o)).all("panel")[0]
}

// curves returns the lines of the kth group of a class in a panel, as if its axes were uniform.
func (e element) curves(class string, k int) (lines [][]scene.Point) {
	size, ends := numbersIn(e.Size), numbersIn(e.Range)
	var at scene.Point
	for _, command := range regexp.MustCompile(`[MLHV][^MLHV]+`).FindAllString(e.all(class)[k].Children[0].D, -1) {
		switch x := numbersIn(command[1:]); command[0] {
		case 'M':
			at, lines = scene.Pt(x[0], x[1]), append(lines, nil)
		case 'L':
			at = scene.Pt(x[0], x[1])
		case 'H':
			at.X = x[0]
		case 'V':
			at.Y = x[0]
		}
		x, y := ends[0]+(ends[1]-ends[0])*at.X/size[0], ends[3]-(ends[3]-ends[2])*at.Y/size[1]
		lines[len(lines)-1] = append(lines[len(lines)-1], scene.Pt(x, y))
	}
	return lines
}

// checkCurves wants some lines to lie on the zeros of a function, corners and edges alike, and to have a length.
func checkCurves(t *testing.T, what string, lines [][]scene.Point, length float64, residual func(x, y float64) float64) {
	t.Helper()
	total := 0.0
	for _, line := range lines {
		total += scene.Length(line)
		for i, p := range line {
			for _, q := range []scene.Point{p, p.Plus(line[max(i-1, 0)]).Times(0.5)} {
				if !(math.Abs(residual(q.X, q.Y)) < 0.005) {
					t.Fatalf("%s strays to %v", what, q)
				}
			}
		}
	}
	if math.Abs(total-length) > 0.01*length {
		t.Errorf("%s has length %g, want %g", what, total, length)
	}
}

// planar returns a system on [-2, 2]² with one set, of which the given is known.
func planar(kind system.Kind, x, y string, known claim.Set) *stream.Document {
	sys := &system.System{Kind: kind, Axes: []system.Axis{
		{Name: "x", Equation: formula(x), Lo: formula("-2"), Hi: formula("2")},
		{Name: "y", Equation: formula(y), Lo: formula("-2"), Hi: formula("2")},
	}}
	boxes, _ := grid.Full(grid.Shape{Dim: 2, Cells: grid.Cell{4, 4}})
	doc := finished(sys, boxes, []*grid.Set{boxes})
	doc.Findings = &claim.Report{Sets: []claim.Set{known}}
	return doc
}

func oneCycle(stability claim.Stability, period float64, through ...float64) claim.Set {
	c := &claim.Cycle{Through: near(through...), Period: &near(period)[0], Stability: stability}
	return claim.Set{Points: claim.Points{Counted: true}, Cycles: claim.Cycles{Cycle: c, Unique: true}}
}

// hopf returns the normal form whose cycle is the unit circle, with the given rate of attraction.
func hopf(rate string, stability claim.Stability) *stream.Document {
	growth := rate + "*(1 - x^2 - y^2)"
	return planar(system.Flow, "x*"+growth+" - y", "y*"+growth+" + x", oneCycle(stability, 2*math.Pi, 1, 0))
}

func unitCircle(x, y float64) float64 { return math.Hypot(x, y) - 1 }

func TestTheCycleOfTheHopfNormalFormIsTheCircle(t *testing.T) {
	dashes := map[claim.Stability]string{}
	for stability, rate := range map[claim.Stability]string{
		claim.Attracting: "5", claim.Repelling: "(-5)", claim.Undecided: "(-5)",
	} {
		panel := firstPanel(t, hopf(rate, stability), Options{})
		lines := panel.curves("cycle", 0)
		checkCurves(t, "the cycle", lines, 2*math.Pi, unitCircle)
		if lines[0][1].Y <= 0 {
			t.Errorf("rate %s: the cycle runs clockwise", rate)
		}
		dashes[stability] = panel.all("cycle")[0].Children[0].Dashes
	}
	if dashes[claim.Attracting] != "" || dashes[claim.Repelling] == "" || dashes[claim.Undecided] == "" ||
		dashes[claim.Repelling] == dashes[claim.Undecided] {
		t.Errorf("want a solid line only for a cycle that attracts, and two kinds of dashes: %v", dashes)
	}
	half := firstPanel(t, hopf("1", claim.Attracting), Options{Zoom: "y=0:2"})
	checkCurves(t, "the upper half", half.curves("cycle", 0), math.Pi, unitCircle)
}

func TestEveryCycleOfASetIsDrawnAlongItsPath(t *testing.T) {
	doc := hopf("1", claim.Attracting)
	inner := claim.Cycle{Through: near(0.5, 0), Stability: claim.Repelling}
	for k := range 100 {
		p := scene.Polar(0.5, 2*math.Pi*float64(k)/100)
		inner.Path = append(inner.Path, matrix.Vector{p.X, p.Y})
	}
	doc.Findings.Sets[0].More, doc.Findings.Sets[0].Unique = []claim.Cycle{inner}, false
	lines := firstPanel(t, doc, Options{}).curves("cycle", 1)
	checkCurves(t, "the second cycle", lines, math.Pi, func(x, y float64) float64 { return math.Hypot(x, y) - 0.5 })
}

func TestAnOrbitThatDoesNotCloseIsNotDrawn(t *testing.T) {
	doc := hopf("1", claim.Attracting)
	doc.Findings.Sets[0] = oneCycle(claim.Attracting, 5, 1, 0)
	if svg := render(t, doc, Options{}); strings.Contains(svg, `class="cycle"`) || strings.Contains(svg, "drawn orbit") {
		t.Error("a curve is drawn, or the set recedes")
	}
}

func TestACycleIsCutAtTheSeam(t *testing.T) {
	doc := planar(system.Flow, "1", "pi/4*cos(pi*x/2)", oneCycle(claim.Attracting, 4, 1, 0.5))
	doc.System.Axes[0].Periodic = true
	boxes, _ := grid.Full(grid.Shape{Dim: 2, Cells: grid.Cell{4, 4}, Periodic: [grid.MaxDim]bool{true}})
	wrapped := finished(doc.System, boxes, []*grid.Set{boxes})
	wrapped.Findings = doc.Findings
	const arc = 4.5580 // of sin(πx/2)/2 over a period
	wave := func(x, y float64) float64 { return y - math.Sin(math.Pi*x/2)/2 }
	checkCurves(t, "the rotation", firstPanel(t, wrapped, Options{}).curves("cycle", 0), arc, wave)
}

func TestACycleOnALogarithmicAxis(t *testing.T) {
	// This is the normal form in log x and y, and the panel is read as if x ran uniformly from e⁻² to e².
	const growth = "(1 - log(x)^2 - y^2)"
	doc := planar(system.Flow, "x*(log(x)*"+growth+" - y)", "y*"+growth+" + log(x)", oneCycle(claim.Attracting, 2*math.Pi, 1, 1))
	axis := &doc.System.Axes[0]
	axis.Lo, axis.Hi, axis.Scale = formula("exp(-2)"), formula("exp(2)"), formula("exp(-2)")
	panel := firstPanel(t, doc, Options{})
	panel.Range = "-2 2 -2 2"
	checkCurves(t, "the cycle", panel.curves("cycle", 0), 2*math.Pi, unitCircle)
}

// ringInSpace returns a flow in the unit cube with a cycle of radius 5/16 about its middle.
func ringInSpace() *stream.Document {
	doc := hoop()
	doc.System.Axes[0].Equation, doc.System.Axes[1].Equation = formula("0.5 - x1"), formula("x0 - 0.5")
	doc.Findings = &claim.Report{Sets: []claim.Set{oneCycle(claim.Saddle, 2*math.Pi, 13.0/16, 0.5, 0.5), {}}}
	return doc
}

func TestACycleInSpace(t *testing.T) {
	root := parseSVG(t, render(t, ringInSpace(), Options{}))
	circle := func(x, y float64) float64 { return math.Hypot(x-0.5, y-0.5) - 5.0/16 }
	checkCurves(t, "the view from above", root.all("panel")[0].curves("cycle", 0), 2*math.Pi*5/16, circle)
	checkCurves(t, "the view from the side", root.all("panel")[1].curves("cycle", 0), 4*5.0/16,
		func(_, z float64) float64 { return z - 0.5 })
	wires := root.all("space")[0].all("cycle")[0].all("wire")
	if wires[len(wires)-1].Children[0].Dashes == "" {
		t.Error("among the solids a saddle cycle is not dashed")
	}
}

func TestTheSeparatricesOfALinearSaddleAreItsEigenlines(t *testing.T) {
	// Each matrix expands along (2, 1) and contracts along (-1, 2).
	for name, doc := range map[string]*stream.Document{
		"flow":     planar(system.Flow, "3*x + 4*y", "4*x - 3*y", onePoint(1, 0, 0)),
		"map":      planar(system.Map, "1.7*x + 0.6*y", "0.6*x + 0.8*y", onePoint(1, 0, 0)),
		"flipping": planar(system.Map, "-1.7*x - 0.6*y", "-0.6*x - 0.8*y", onePoint(1, 0, 0)),
	} {
		panel, length := firstPanel(t, doc, Options{}), 2*math.Sqrt(5)
		stable, unstable := panel.curves("stable", 0), panel.curves("unstable", 0)
		checkCurves(t, name+", unstable", unstable, length, func(x, y float64) float64 { return y - x/2 })
		checkCurves(t, name+", stable", stable, length, func(x, y float64) float64 { return x + y/2 })
		if unstable[0][0].Length() > 0.01 || stable[0][0].Length() < 2 {
			t.Errorf("%s: a branch runs against time", name)
		}
	}
}

func TestCurvedSeparatrices(t *testing.T) {
	const arc = 5.1240 // of the parabola below y = 2
	for name, doc := range map[string]*stream.Document{
		"flow": planar(system.Flow, "x", "3*x^2 - y", onePoint(1, 0, 0)),
		"map":  planar(system.Map, "2*x", "y/2 + 3.5*x^2", onePoint(1, 0, 0)),
	} {
		parabola := func(x, y float64) float64 { return (y - x*x) / math.Hypot(1, 2*x) }
		checkCurves(t, name, firstPanel(t, doc, Options{}).curves("unstable", 0), arc, parabola)
	}
}

func TestNullclines(t *testing.T) {
	// The second right side also changes sign at a pole, which is no nullcline.
	doc := planar(system.Flow, "x^2 + y^2 - 1", "(y - x/2)/(x - 0.3)", claim.Set{})
	panel := firstPanel(t, doc, Options{Nullclines: true, NoStreamlines: true})
	checkCurves(t, "that of x", panel.curves("nullcline", 0), 2*math.Pi, unitCircle)
	checkCurves(t, "that of y", panel.curves("nullcline", 1), 2*math.Sqrt(5), func(x, y float64) float64 { return y - x/2 })
}

func TestStreamlinesAreEvenlySpacedOrbits(t *testing.T) {
	lines := firstPanel(t, planar(system.Flow, "-y", "x", claim.Set{}), Options{}).curves("streamlines", 0)
	var radii []float64
	for _, line := range lines {
		radius := line[0].Length()
		circle := func(x, y float64) float64 { return math.Hypot(x, y) - radius }
		checkCurves(t, "a streamline", [][]scene.Point{line}, scene.Length(line), circle)
		if line[0].X*line[1].Y < line[0].Y*line[1].X || scene.Length(line) > 2*math.Pi*radius {
			t.Errorf("the streamline of radius %g runs clockwise, or more than once round", radius)
		}
		if radius < 2 {
			radii = append(radii, radius)
		}
	}
	slices.Sort(radii)
	radii = slices.CompactFunc(radii, func(r, s float64) bool { return math.Abs(r-s) < 0.01 })
	if len(radii) < 7 {
		t.Fatalf("the radii are %v", radii)
	}
	for i := 1; i < len(radii); i++ {
		if gap := radii[i] - radii[i-1]; gap < 0.2 || gap > 0.27 {
			t.Errorf("the radii are %v", radii)
		}
	}
}

func TestIllustrationsCanBeLeftOut(t *testing.T) {
	doc := planar(system.Flow, "x", "-y", onePoint(1, 0, 0))
	for _, c := range []struct {
		o            Options
		want, unwant []string
	}{
		{Options{}, []string{"Illustration only streamline stable manifold"}, []string{"nullcline", "M(p)"}},
		{Options{NoStreamlines: true, Nullclines: true}, []string{"manifold", "nullcline of y"}, []string{"streamline"}},
		{Options{NoStreamlines: true, NoSeparatrices: true}, []string{"Proved saddle"}, []string{"Illustration"}},
	} {
		checkPhrases(t, textOfSVG(t, render(t, doc, c.o)), c.want, c.unwant)
	}
	// With sampled images the equations may be placeholders.
	sampled(doc)
	checkPhrases(t, textOfSVG(t, render(t, doc, Options{})), nil, []string{"Illustration", "Proved"})
	checkPhrases(t, textOfSVG(t, render(t, doc, Options{Streamlines: true})), []string{"streamline"}, nil)
}

func TestTheViewNarrowsToTheSetsAndSaysSo(t *testing.T) {
	const part = "a part of the domain [−3, 3] × [−3, 3]"
	small := rings()
	small.Morse.Sets[2] = small.Morse.Sets[0]
	small.Verdict.Sets[2].Tube = nil
	if ends := numbersIn(firstPanel(t, small, Options{}).Range); ends[0] > -1.3 || ends[0] < -2.2 || ends[3] != -ends[0] {
		t.Errorf("round the unit circle the view is %v", ends)
	}
	checkPhrases(t, textOfSVG(t, render(t, small, Options{})), []string{part}, nil)
	checkPhrases(t, textOfSVG(t, render(t, small, Options{Zoom: "domain"})), nil, []string{"a part of"})
	if got := firstPanel(t, small, Options{Zoom: "domain"}).Range; got != "-3 3 -3 3" {
		t.Errorf("the whole domain is %s", got)
	}
}
