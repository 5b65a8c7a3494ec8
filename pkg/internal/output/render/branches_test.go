package render

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/model/paramgrid"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/proof/continuation"
)

// A varied is a sweep whose branches are built from closed forms. Its equations are never looked at.
type varied struct {
	*stream.Sweep
	cells []*continuation.Cell
}

func between(lo, hi float64) interval.Interval { return interval.Interval{Lo: lo, Hi: hi} }

// newVaried varies each of some parameters from 0 to 1, in so many cells. Each has all the branches, and is verified.
func newVaried(kind system.Kind, b *claim.Branches, cells int, names ...string) varied {
	spec := system.Spec{Kind: string(kind)}
	for _, name := range []string{"x", "y"} {
		spec.Axes = append(spec.Axes, system.AxisSpec{Name: name, Equation: strings.Join(names, "*"), Lo: "-1", Hi: "1"})
	}
	for _, name := range names {
		spec.Parameters = append(spec.Parameters, system.ParameterSpec{Name: name, Lo: "0", Hi: "1"})
	}
	sys, err := system.FromSpec(spec)
	if err != nil {
		panic(err)
	}
	boxes := boxesAt(grid.Shape{Dim: 2, Cells: grid.Cell{4, 4}})
	v := varied{Sweep: &stream.Sweep{Document: &stream.Document{System: sys, Boxes: boxes, Rigorous: true}, Passed: "conley"}}
	for _, name := range names {
		v.Space, _ = v.Space.With(sys, name, cells)
	}
	for range v.Space.Len() {
		v.cells = append(v.cells, &continuation.Cell{Verified: true, Branches: b})
	}
	return v
}

func (v varied) write(o Options) (string, error) {
	classes, err := (&continuation.Problem{System: v.System, Space: v.Space}).Classify(v.cells)
	if err != nil {
		return "", err
	}
	var out bytes.Buffer
	err = WriteDiagram(&out, v.Sweep, v.cells, classes, o)
	return out.String(), err
}

func (v varied) render(t *testing.T, o Options) string {
	t.Helper()
	out, err := v.write(o)
	if err != nil {
		t.Fatal(err)
	}
	return out
}

// samples runs over a range, with x = 0 and y between two functions.
func samples(r interval.Interval, period float64, least, greatest func(p float64) float64) (path []claim.Sample) {
	for k := range 9 {
		p := r.Lo + r.Width()*float64(k)/8
		path = append(path, claim.Sample{
			Parameter: p, Period: period, Least: matrix.Vector{0, least(p)}, Greatest: matrix.Vector{0, greatest(p)},
		})
	}
	return path
}

// bautin has y = p/10 at rest, which is stable up to a subcritical Hopf point at 2/3, with cycles from p = 0.3 on. Its
// last part is undecided at 0.9.
func bautin() *claim.Branches {
	hopf := between(2.0/3-1e-12, 2.0/3+1e-12)
	rest := func(p float64) float64 { return p / 10 }
	hull := interval.Box{between(0, 0), between(-1, 1)}
	tally := func(r interval.Interval, unstable int) claim.Tally {
		arc := claim.Arc{Equilibrium: claim.Equilibrium{Hull: hull, Unstable: unstable}, Path: samples(r, 0, rest, rest)}
		return claim.Tally{Parameters: interval.Box{r}, Equilibria: []claim.Arc{arc}}
	}
	cycle := func(r interval.Interval, s claim.Stability, sign float64) claim.OrbitArc {
		radius := func(p float64) float64 { return 0.5 * math.Sqrt(1+sign*math.Sqrt((p-0.29)/(2.0/3-0.29))) }
		least, greatest := func(p float64) float64 { return -radius(p) }, radius
		return claim.OrbitArc{Range: r, Stability: s, Period: between(2, 2), Hull: hull, Path: samples(r, 2, least, greatest)}
	}
	return &claim.Branches{
		Tallies: []claim.Tally{tally(between(0, hopf.Lo), 0), tally(between(hopf.Hi, 0.9), 2), tally(between(0.9001, 1), 2)},
		Orbits:  []claim.OrbitArc{cycle(between(0.3125, 1), claim.Attracting, 1), cycle(between(0.3125, 0.625), claim.Repelling, -1)},
		Bifurcations: []claim.Bifurcation{{
			Kind: claim.Hopf, Criticality: claim.Subcritical, Parameters: interval.Box{hopf},
			Hull: interval.At([]float64{0, rest(2.0 / 3)}),
		}},
		Gaps: []claim.Gap{
			{Parameters: interval.Box{hopf}, Cause: claim.Singular},
			{Parameters: interval.Box{between(0.9, 0.9001)}, Cause: claim.Singular},
		},
	}
}

func wantInOrder(t *testing.T, output string, phrases ...string) {
	t.Helper()
	rest := flowing(output)
	for _, phrase := range phrases {
		_, after, found := strings.Cut(rest, phrase)
		if !found {
			t.Fatalf("%q is missing or out of order in\n%s", phrase, output)
		}
		rest = after
	}
}

func TestTheReportListsTheRegimes(t *testing.T) {
	v := newVaried(system.Flow, bautin(), 3, "p")
	wantInOrder(t, v.render(t, Options{Format: Text}),
		"VERIFIED: As p rises there is a subcritical Hopf point at 0.66666667.",
		"Rest and oscillation are both stable for p from 0.3125 to 0.66666666.", "all but about 0.01% of the range", "1 gap is undecided",
		"- p from 0 to 0.3125: 1 stable state. -",
		"p from 0.3125 to 0.625: 1 stable state, and at least a stable cycle with period in [2, 2] and an unstable cycle",
		"- at 0.66666667: a subcritical Hopf point, at x = 0, y = 0.06667. - p from 0.66666667 to 0.9: 1 unstable state",
		"between 0.9 and 0.90010001: undecided", "Classes of continuation")

	v.cells[0] = &continuation.Cell{Reason: "too wide", Branches: v.cells[0].Branches}
	wantInOrder(t, v.render(t, Options{Format: Text}), "BRANCHES PROVED: As p rises", "2 of 3 cells", "p from 0 to 0.3125")
	v.cells[0].Branches = nil
	wantInOrder(t, v.render(t, Options{Format: Text}),
		"NOT VERIFIED", "between 0 and 0.33333334: undecided; a cell failed", "p from 0.33333334 to 0.625")

	v.Rigorous = false
	for _, format := range []Format{Text, SVG, JSON} {
		if out := strings.ToLower(v.render(t, Options{Format: format})); strings.Contains(out, "hopf") {
			t.Errorf("%s admits a bifurcation of a stream that is not rigorous", format)
		}
	}
	wantInOrder(t, newVaried(system.Map, bautin(), 3, "p").render(t, Options{Format: Text}),
		"the fixed points are counted", "1 stable fixed point, and at least a stable period-2 orbit")
}

func TestTheJSONOfBranchesIsRoundedToTheSafeSide(t *testing.T) {
	var got struct {
		Diagram struct {
			Bifurcations []struct{ Parameter [2]json.Number }
			Intervals    []struct {
				Range      [2]json.Number
				Equilibria []int
				Cycles     []string
			}
			Gaps []struct{ Identified bool }
		}
	}
	b := bautin()
	if err := json.Unmarshal([]byte(newVaried(system.Flow, b, 7, "p").render(t, Options{Format: JSON})), &got); err != nil {
		t.Fatal(err)
	}
	compare := func(printed json.Number, x float64) int {
		q, _ := new(big.Rat).SetString(string(printed))
		return q.Cmp(new(big.Rat).SetFloat64(x))
	}
	d, hopf := got.Diagram, b.Bifurcations[0].Parameters[0]
	if len(d.Bifurcations) != 1 || len(d.Intervals) != 5 || len(d.Gaps) != 2 || !d.Gaps[0].Identified || d.Gaps[1].Identified {
		t.Fatalf("%+v", d)
	}
	if p := d.Bifurcations[0].Parameter; compare(p[0], hopf.Lo) > 0 || compare(p[1], hopf.Hi) < 0 || compare(p[1], hopf.Hi+1e-15) > 0 {
		t.Errorf("the Hopf point in %v is printed as %v", hopf, p)
	}
	if r := d.Intervals[3].Range; compare(r[0], hopf.Hi) < 0 || compare(r[1], 0.9) > 0 {
		t.Errorf("the range %v is not rounded inward", r)
	}
	if r := d.Intervals[1]; !slices.Equal(r.Equilibria, []int{0}) || !slices.Equal(r.Cycles, []string{"attracting", "repelling"}) {
		t.Errorf("%+v", r)
	}
}

func TestTheCSVOfBranches(t *testing.T) {
	rows, err := csv.NewReader(strings.NewReader(
		newVaried(system.Flow, bautin(), 1, "p").render(t, Options{Format: CSV, Branches: true}))).ReadAll()
	if err != nil || strings.Join(rows[0], ",") != "branch,kind,stability,unstable,from,to,p,period,x_min,x_max,y_min,y_max" {
		t.Fatal(rows, err)
	}
	var kinds []string
	for _, row := range rows[1:] {
		kinds = append(kinds, strings.Join(row[:4], " "))
		p, _ := strconv.ParseFloat(row[6], 64)
		if y, _ := strconv.ParseFloat(row[11], 64); row[1] != "cycle" && math.Abs(y-p/10) > 1e-12 {
			t.Errorf("%v is off the branch", row)
		}
	}
	want := []string{
		"0 equilibrium attracting 0", "1 equilibrium repelling 2", "2 equilibrium repelling 2",
		"3 cycle attracting ", "4 cycle repelling ", " hopf subcritical ",
	}
	if !slices.Equal(slices.Compact(kinds), want) {
		t.Errorf("%q", slices.Compact(kinds))
	}
}

func TestTheBifurcationDiagram(t *testing.T) {
	b := bautin()
	v := newVaried(system.Flow, b, 3, "p")
	svg := v.render(t, Options{})
	wantInOrder(t, textOfSVG(t, svg), "subcritical Hopf 0.6667", "undecided", "class", "stable state", "unstable cycle", "gap")
	if !strings.Contains(svg, ">y</text>") || strings.Contains(svg, ">x</text>") || strings.Contains(svg, "Detail") {
		t.Error("the default is one plot of y, since x is constant")
	}
	if other := v.render(t, Options{Axes: []string{"p,x"}}); !strings.Contains(other, ">x</text>") {
		t.Error("--axes does not choose the variable")
	}
	if zoomed := v.render(t, Options{Zoom: "p=0.1:0.2"}); strings.Contains(zoomed, "Hopf 0.6") || strings.Contains(zoomed, "unstable cycle") {
		t.Error("--zoom shows what lies outside")
	}
	b.Bifurcations = append(b.Bifurcations, claim.Bifurcation{
		Kind: claim.Fold, Parameters: interval.At([]float64{0.67}), Hull: b.Bifurcations[0].Hull,
	})
	wantInOrder(t, textOfSVG(t, v.render(t, Options{})), "Detail A", "class", "Hopf 0.6666667", "fold 0.6700000", "Detail A")

	for want, o := range map[string]Options{
		"outside that of --vary": {Zoom: "p=2:3"},
		"already has a range":    {Zoom: "p=0:1,p=0:1"},
		"is not a variable":      {Axes: []string{"z"}},
		"is for csv":             {Branches: true},
	} {
		if _, err := v.write(o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", o, err, want)
		}
	}
}

// Rest is stable below the diagonal, and a cycle is proved only in the cell at the top left.
func TestRegionsAreNamedForWhatIsProved(t *testing.T) {
	const n = 32
	b := &claim.Branches{}
	for k := range n * n {
		i, j := float64(k/n), float64(k%n)
		box := interval.Box{between(i/n, (i+1)/n), between(j/n, (j+1)/n)}
		switch {
		case i == j:
			b.Gaps = append(b.Gaps, claim.Gap{Parameters: box, Cause: claim.Singular})
			b.Bifurcations = append(b.Bifurcations, claim.Bifurcation{Kind: claim.Hopf, Parameters: box, Hull: box})
		case i < j:
			b.Tallies = append(b.Tallies, claim.Tally{Parameters: box, Equilibria: []claim.Arc{{Equilibrium: claim.Equilibrium{Unstable: 2}}}})
		default:
			b.Tallies = append(b.Tallies, claim.Tally{Parameters: box, Equilibria: []claim.Arc{{}}})
		}
	}
	v := newVaried(system.Flow, b, 2, "p", "q")
	wantInOrder(t, v.render(t, Options{Format: Text}), "curves of Hopf points", "1 stable state: about 48%", "Not counted: about 3.1%")
	if svg := v.render(t, Options{}); strings.Contains(svg, "oscillates") || !strings.Contains(svg, ">no stable state<") {
		t.Error("without a cycle, the region has only no stable state")
	}
	set := continuation.Set{Boxes: boxesAt(v.Boxes.Shape(), grid.Cell{1, 1}), Cycle: true}
	v.cells[v.Space.Number(paramgrid.Position{0, 1})].Sets = []continuation.Set{set}
	set.Cycle, set.Index = false, indexOf(1, 0, 0)
	v.cells[v.Space.Number(paramgrid.Position{1, 1})].Sets = []continuation.Set{set} // an attractor round a source
	for zoom, want := range map[string][]string{
		"p=0:0.4,q=0.6:1": {"oscillates"}, "p=0.6:1,q=0:0.4": {"1 stable state"}, "p=0:0.2,q=0.3:0.45": {"no stable state"},
		"p=0.55:0.7,q=0.8:1": {"oscillates"},
	} {
		svg := v.render(t, Options{Zoom: zoom})
		absent := func(label string) bool { return !strings.Contains(svg, ">"+label+"<") }
		if got := slices.DeleteFunc([]string{"oscillates", "1 stable state", "no stable state"}, absent); !slices.Equal(got, want) {
			t.Errorf("%s is labelled %q", zoom, got)
		}
	}
}

func TestTheEndOfAProofIsNoRegimeOfTheReport(t *testing.T) {
	b := bautin()
	b.Orbits[1].Range.Lo -= 1e-6
	text := newVaried(system.Flow, b, 3, "p").render(t, Options{Format: Text})
	wantInOrder(t, text, "p from 0 to 0.312499: 1 stable state. - p from 0.3125 to 0.625", "json adds 1 narrow range")
}
