package cycles

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/coords"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/proof/covering"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
	"github.com/morseflow/morseflow/pkg/internal/search/lyapunov"
	"github.com/morseflow/morseflow/pkg/internal/search/shooting"
)

// A plant is a system with one Morse set, which is given and not computed.
type plant struct {
	*system.System
	morsetree.Set
	claim.Points
	levels []morsetree.Level
}

// planted returns a system whose set has the boxes that keep accepts by their centres, and some Betti numbers.
func planted(t *testing.T, text string, cells int, keep func(x []float64) bool, betti ...int) *plant {
	t.Helper()
	sys, err := system.Parse("test.toml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	p := &plant{System: sys}
	betti = append(betti, make([]int, len(sys.Axes)+1-len(betti))...)
	p.Set = morsetree.Set{Boxes: p.boxes(cells, keep), Verified: true, Index: &claim.Index{Betti: betti}}
	return p
}

func (p *plant) boxes(cells int, keep func(x []float64) bool) *grid.Set {
	shape := grid.Shape{Dim: len(p.Axes)}
	for a, axis := range p.Axes {
		shape.Cells[a], shape.Periodic[a] = int32(cells), axis.Periodic
	}
	f, b, x := coords.New(p.System, shape), grid.NewBuilder(shape), make([]float64, shape.Dim)
	for c := range shape.Each(shape.Bounds()) {
		for a := range x {
			x[a] = f.Value(a, float64(c[a])+0.5)
		}
		if keep(x) {
			b.Add(c)
		}
	}
	return b.Set()
}

// restless says that the set has no equilibrium.
func (p *plant) restless() *plant {
	p.Counted = true
	return p
}

func (p *plant) prove() claim.Cycles { return p.proveWith(shooting.Search) }

func (p *plant) proveWith(search covering.Search) claim.Cycles {
	return p.proveWithin(search, 4*budget.Second)
}

func (p *plant) proveWithin(search covering.Search, work budget.Work) claim.Cycles {
	report, _ := p.report(search, work)
	return report.Sets[0].Cycles
}

func (p *plant) report(search covering.Search, work budget.Work) (*claim.Report, Proof) {
	report := &claim.Report{Space: claim.SpaceOf(p.Boxes.Shape(), true), Sets: []claim.Set{p.facts()}}
	tree := &morsetree.Tree{System: p.System, Machine: machine(), Levels: p.levels, Sets: []morsetree.Set{p.Set}}
	proof := Prove(tree, report, search, lyapunov.Search{}, budget.New(work))
	report.Deduce()
	return report, proof
}

func (p *plant) facts() claim.Set {
	isolation := claim.Isolation{Verified: p.Verified, Relative: p.Relative}
	return claim.Set{Isolation: isolation, Indexed: claim.Indexed{Index: p.Index}, Points: p.Points}
}

func machine() enclose.Machine { return enclose.Machine{Backend: kernel.Available()[0], Threads: 1} }

func everywhere([]float64) bool { return true }

// annulus accepts the points between two distances from the origin of the first two variables.
func annulus(inner, outer float64) func(x []float64) bool {
	return func(x []float64) bool { return math.Hypot(x[0], x[1]) > inner && math.Hypot(x[0], x[1]) < outer }
}

// polar is the flow r' = r·g, θ' = w, for formulas in x, y and q = r² - 1.
func polar(g, w, rest string) string {
	return fmt.Sprintf(`equations = ["q = x^2 + y^2 - 1", "x' = x*(%s) - y*(%s)", "y' = y*(%[1]s) + x*(%[2]s)"]
domain = {x = [-2, 2], y = [-2, 2]}
%[3]s`, g, w, rest)
}

// wantCycle fails the test unless there is a cycle whose period holds all those given, and is at most so much
// wider than they need.
func wantCycle(t *testing.T, got claim.Cycles, stability claim.Stability, excess float64, periods ...float64) {
	t.Helper()
	if got.Cycle == nil || got.Cycle.Period == nil {
		t.Fatalf("no cycle is located: %s", got.Unproved)
	}
	lo, hi := periods[0], periods[len(periods)-1]
	if p := *got.Cycle.Period; p.Lo > lo || p.Hi < hi || p.Hi-p.Lo > hi-lo+excess || got.Cycle.Stability != stability {
		t.Errorf("period %v and stability %v, want %v and %v", p, got.Cycle.Stability, periods, stability)
	}
}

// A shear is a change of variables u = Lx, where L is triangular with 1 on its diagonal.
type shear [][]float64

func randomShear(rng *rand.Rand, dim int) shear {
	s := make(shear, dim)
	for i := range s {
		for range i {
			s[i] = append(s[i], float64(rng.IntN(7)-3)/10)
		}
	}
	return s
}

func (s shear) apply(x []float64) []float64 {
	u := make([]float64, len(s))
	for i, row := range s {
		u[i] = x[i]
		for j, l := range row {
			u[i] += l * x[j]
		}
	}
	return u
}

// system writes in x0, x1, … a flow that is given in u0, u1, ….
func (s shear) system(sides []string) string {
	var equations, domain []string
	for i, row := range s {
		u, v := fmt.Sprintf("u%d = x%d", i, i), fmt.Sprintf("v%d = %s", i, sides[i])
		for j, l := range row {
			u, v = u+fmt.Sprintf(" + (%v)*x%d", l, j), v+fmt.Sprintf(" - (%v)*v%d", l, j)
		}
		equations, domain = append(equations, u, v, fmt.Sprintf("x%d' = v%d", i, i)), append(domain, fmt.Sprintf("x%d = [-1.6, 1.6]", i))
	}
	return fmt.Sprintf("equations = [\"%s\"]\ndomain = {%s}", strings.Join(equations, `", "`), strings.Join(domain, ", "))
}
