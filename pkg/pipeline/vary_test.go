package pipeline_test

import (
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/pipeline"
)

type mappedCell struct {
	Ranges     [][2]float64
	Class      *int
	Attractors int
	Cycle      bool
	Sets       []struct{ Hull [][2]float64 } `json:"morse_sets"`
}

// mapCells runs the whole pipeline on some cells, all of which must be verified.
func mapCells(t *testing.T, system string, o pipeline.GridOptions) []mappedCell {
	t.Helper()
	r := run{tb: t, bytes: []byte(system)}.then(func(w io.Writer, in []pipeline.Input) error { return pipeline.Mkgrid(w, in[0], o) })
	r = r.enclose(pipeline.EncloseOptions{}).scc().verify(true).conley(0).then(func(w io.Writer, in []pipeline.Input) error {
		return pipeline.Render(w, in, pipeline.RenderOptions{Format: "json"})
	})
	var result struct{ Diagram struct{ Cells []mappedCell } }
	if err := json.Unmarshal(r.bytes, &result); err != nil {
		t.Fatal(err)
	}
	for _, c := range result.Diagram.Cells {
		if c.Class == nil {
			t.Fatalf("%v is not verified in\n%s", c.Ranges, system)
		}
	}
	return result.Diagram.Cells
}

// oneClassEach checks that the cells of each named region are one class, and that no two regions share it.
func oneClassEach(t *testing.T, cells []mappedCell, regions int, region func(c mappedCell) string) {
	t.Helper()
	classes := map[string]int{}
	for _, c := range cells {
		name := region(c)
		if name == "" {
			continue
		}
		classes[name] = *c.Class
		for other, id := range classes {
			if other != name && id == *c.Class {
				t.Errorf("%v is %s, but in the class of cells that are %s", c.Ranges, name, other)
			}
		}
	}
	for _, c := range cells {
		if name := region(c); name != "" && classes[name] != *c.Class {
			t.Errorf("%v is %s, but not in the class of the others", c.Ranges, name)
		}
	}
	if len(classes) != regions {
		t.Errorf("the regions are %v", classes)
	}
}

func TestCuspHasOneClassOnEachSide(t *testing.T) {
	cells := mapCells(t, example(t, "cusp"), pipeline.GridOptions{Vary: []string{"a=-1:1/16", "b=-1:2/16"}})
	oneClassEach(t, cells, 4, func(c mappedCell) string {
		a, b := c.Ranges[0], c.Ranges[1]
		near, far := min(a[0]*a[0], a[1]*a[1]), max(a[0]*a[0], a[1]*a[1])
		name, sets := "on the right arm", 2
		switch {
		case 27*far < 4*b[0]*b[0]*b[0]:
			name, sets = "inside", 3
		case 27*near > 4*b[1]*b[1]*b[1]:
			name, sets = "outside", 1
		case b[0] < 0.3:
			return ""
		case a[0] < 0:
			name = "on the left arm"
		}
		if len(c.Sets) != sets || (c.Attractors == 2) != (sets == 3) || c.Cycle {
			t.Errorf("%v is %s, but has %+v", c.Ranges, name, c)
		}
		return name
	})
}

func TestHopfCurvePartsTwoClasses(t *testing.T) {
	cells := mapCells(t, example(t, "hopf"), pipeline.GridOptions{Depth: 7, Vary: []string{"a=-0.2:0.8/5", "b=0:0.4/2"}})
	oneClassEach(t, cells, 2, func(c mappedCell) string {
		a, b := c.Ranges[0], c.Ranges[1]
		least := a[0] - b[1]*b[1]
		if c.Cycle && least <= 0 || !c.Cycle && least > 0.3 {
			t.Errorf("%v: that it has a cycle is said to be %v", c.Ranges, c.Cycle)
		}
		switch {
		case least > 0.3:
			return "oscillating"
		case a[1] <= b[0]*b[0]:
			return "at rest"
		}
		return ""
	})
}

func TestLeslieHasTwoAttractors(t *testing.T) {
	cells := mapCells(t, example(t, "leslie-map"), pipeline.GridOptions{Adapt: true, Vary: []string{"f1=19.02:20.18/2", "f2=22.74:23.68/1"}})
	for _, c := range cells {
		if *c.Class != 0 || c.Attractors != 2 || !c.Cycle {
			t.Errorf("got %+v", c)
		}
	}
}

// The equilibria of these flows and maps are planted on lines that cross, so their number changes, and sets with
// equal indices pass through one another's places. In a class, each cell must be reached through neighbours whose
// sets of the same id hold the same equilibria at the value that they share.
func TestClassesCorrespondAtSharedValues(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes seconds")
	}
	random := rand.New(rand.NewPCG(12, 1))
	joined, parted := 0, 0
	for trial := range 6 {
		var lines [3][3]float64
		product := "-1"
		for k := range lines {
			lines[k] = [3]float64{float64(k-1) * 0.7, float64((3+random.IntN(6))*(1-k%2*2)) / 10, float64(random.IntN(9)-4) / 10}
			product += fmt.Sprintf("*(x - (%g) - (%g)*a - (%g)*b)", lines[k][0], lines[k][1], lines[k][2])
		}
		kind := "flow"
		if trial == 5 { // a small step of Euler's keeps the order of points, and so has no other recurrence
			kind, product = "map", "x + "+"("+product+")/50"
		}
		system := fmt.Sprintf("kind = %q\nequations = [\"x' = %s\"]\ndomain = {x = [-2.2, 2.2]}\nparameters = {a = 0, b = 0}", kind, product)
		cells := mapCells(t, system, pipeline.GridOptions{Depth: 10 + trial/5*2, Vary: []string{"a=-1:1/8", "b=-0.2:0.2/2"}})

		correspond := func(c, d mappedCell) bool {
			var shared [2]float64
			for k := range shared {
				lo, hi := max(c.Ranges[k][0], d.Ranges[k][0]), min(c.Ranges[k][1], d.Ranges[k][1])
				if shared[k] = (lo + hi) / 2; lo > hi {
					return false
				}
			}
			for _, l := range lines {
				x := l[0] + l[1]*shared[0] + l[2]*shared[1]
				holds := func(s struct{ Hull [][2]float64 }) bool { return s.Hull[0][0] < x && x < s.Hull[0][1] }
				if p := slices.IndexFunc(c.Sets, holds); p < 0 || p != slices.IndexFunc(d.Sets, holds) {
					return false
				}
			}
			return len(c.Sets) == len(d.Sets)
		}
		reached, classes := make([]bool, len(cells)), map[int]bool{}
		var reach func(n int)
		reach = func(n int) {
			reached[n] = true
			for m, d := range cells {
				if !reached[m] && *d.Class == *cells[n].Class && correspond(cells[n], d) {
					joined++
					reach(m)
				}
			}
		}
		for n, c := range cells {
			if !classes[*c.Class] {
				classes[*c.Class] = true
				reach(n)
			} else if !reached[n] {
				t.Errorf("%v is in class %d, but corresponds to none of its cells, in\n%s", c.Ranges, *c.Class, system)
			}
		}
		parted += len(classes) - 1
	}
	if joined < 30 || parted < 8 {
		t.Errorf("only %d cells were joined and %d classes parted, which tests little", joined, parted)
	}
}

// The origin attracts from the right only, so on the whole line there is one attractor.
func TestAttractorOnTheBoundaryIsCalledRelative(t *testing.T) {
	const system = `equations = ["x' = x^2*(x - 1)*(a - x)"]
domain = {x = [0, 3]}
parameters = {a = 2}`
	r := run{tb: t, bytes: []byte(system)}.then(func(w io.Writer, in []pipeline.Input) error {
		return pipeline.Mkgrid(w, in[0], pipeline.GridOptions{Depth: 5, Vary: []string{"a=2:2.02/2"}})
	})
	r = r.enclose(pipeline.EncloseOptions{}).scc().verify(true).conley(0).then(func(w io.Writer, in []pipeline.Input) error {
		return pipeline.Render(w, in, pipeline.RenderOptions{Format: "text"})
	})
	text := strings.Join(strings.Fields(string(r.bytes)), " ")
	for _, want := range []string{"At least 2 attractors relative to X", "Two or more attractors relative to X", "within X only"} {
		if !strings.Contains(text, want) {
			t.Errorf("%q is not in\n%s", want, r.bytes)
		}
	}
}
