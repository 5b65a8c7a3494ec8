package connections

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/base/order"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/proof/basin"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
	"github.com/morseflow/morseflow/pkg/internal/proof/reach"
	"github.com/morseflow/morseflow/pkg/internal/search/lyapunov"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
	"github.com/morseflow/morseflow/pkg/internal/testkit/specimen"
)

type result struct {
	*morsetree.Tree
	report *claim.Report
}

func work() *budget.Budget { return budget.New(2 * budget.Second) }

func prove(s *specimen.Specimen) result { return proveAfter(s, func(*morsetree.Tree) {}) }

func proveAfter(s *specimen.Specimen, change func(*morsetree.Tree)) result {
	p, report := s.Problem()
	change(p)
	basin.Prove(p, report, lyapunov.Search{}, work())
	Prove(p, report, work())
	return result{p, report}
}

// withoutIndices leaves departures as the only proof.
func withoutIndices(p *morsetree.Tree) {
	for id := range p.Sets {
		p.Sets[id].Index = nil
	}
}

// edge takes the coordinates of a point of one set and then of another.
func (r result) edge(t *testing.T, points ...float64) order.Edge {
	t.Helper()
	half := len(points) / 2
	e := order.Edge{From: specimen.Find(r.Tree, points[:half]...), To: specimen.Find(r.Tree, points[half:]...)}
	if e.From < 0 || e.To < 0 || e.From == e.To {
		t.Fatalf("the points %v are in the sets %v", points, e)
	}
	return e
}

func (r result) want(t *testing.T, edges ...order.Edge) {
	t.Helper()
	slices.SortFunc(edges, order.Compare)
	if r.report.Proved == nil || !slices.Equal(r.report.Proved, edges) {
		t.Errorf("proved %v, want %v, in the graph %v (%s)", r.report.Proved, edges, r.Edges, r.report.Open)
	}
}

func (r result) wantMatrix(t *testing.T, field string, blocks ...claim.Block) {
	t.Helper()
	m := r.report.Matrix
	if m == nil || m.Coefficients != field || len(m.Blocks) != len(blocks) ||
		slices.ContainsFunc(blocks, func(b claim.Block) bool { return !slices.Contains(m.Blocks, b) }) {
		t.Errorf("matrix %+v (%s), want %v over %s", m, r.report.Open, blocks, field)
	}
}

func unit(e order.Edge, degree int) claim.Block {
	return claim.Block{From: e.From, To: e.To, Degree: degree, Rank: 1}
}

// A line is a system of one variable whose equilibria attract and repel in turn.
type line struct {
	roots []float64
	odd   int // 1 if the first repels
}

func (l line) repels(i int) int { return (i + l.odd) % 2 }

// formula has slopes of about 1 at the roots.
func (l line) formula(name string) string {
	spacing := l.roots[1] - l.roots[0]
	return fmt.Sprintf("%d*%.4f*sin(pi*(%s - (%.4f))/%.4f)", 2*l.odd-1, spacing/math.Pi, name, l.roots[0], spacing)
}

func randomLine(rng *rand.Rand) line {
	n := 2 + rng.IntN(2)
	l, spacing, shift := line{odd: rng.IntN(2)}, float64(190+rng.IntN(20))/100/float64(n), float64(rng.IntN(11)-5)/100
	spacing = math.Round(spacing*100) / 100
	for i := range n {
		l.roots = append(l.roots, shift+(float64(i)-float64(n-1)/2)*spacing)
	}
	return l
}

// In a product of lines, an orbit joins two equilibria if each variable rests, or runs to a neighbour that attracts.
// The matrix has a 1 where just one variable runs.
func TestProducts(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range oracle.Trials(12) {
		x, y := randomLine(rng), randomLine(rng)
		s := oracle.Cube("-1", "1", 48+rng.IntN(17), []string{"1", "", "1 + x/8"}[trial%3], x.formula("x"),
			y.formula("y"))
		if s.Step == "" {
			s.Axes[0].Equation, s.Axes[1].Equation = "x + 0.7*"+s.Axes[0].Equation, "y + 0.7*"+s.Axes[1].Equation
		}
		made := specimen.New(t, s)
		made.Field = 3 * (trial % 2)
		if trial%4 == 3 {
			made.Refine(s.Step)
		}
		r := prove(made)
		var possible []order.Edge
		var blocks []claim.Block
		for from := range len(x.roots) * len(y.roots) {
			for to := range len(x.roots) * len(y.roots) {
				i, j, k, l := from/len(y.roots), from%len(y.roots), to/len(y.roots), to%len(y.roots)
				if from == to || max(i-k, k-i) > x.repels(i) || max(j-l, l-j) > y.repels(j) {
					continue
				}
				e := r.edge(t, x.roots[i], y.roots[j], x.roots[k], y.roots[l])
				possible = append(possible, e)
				if i == k || j == l {
					blocks = append(blocks, unit(e, x.repels(i)+y.repels(j)))
					if !slices.Contains(r.report.Proved, e) {
						t.Errorf("%v: %v is not proved", s, e)
					}
				}
			}
		}
		for _, e := range r.report.Proved {
			if !slices.Contains(possible, e) {
				t.Errorf("%v: %v is false", s, e)
			}
		}
		r.wantMatrix(t, []string{"Q", "Z/3"}[trial%2], blocks...)
	}
}

// With no tilt the saddles at (∓1, 0) are joined. The least tilt sends that branch on to one sink.
func TestBarelyBrokenSaddleConnection(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for trial := range oracle.Trials(8) {
		side := float64(1 - trial%2*2)
		tilt := side * math.Pow(10, -3-6*rng.Float64())
		s := oracle.Cube("-1.5", "1.5", 60+rng.IntN(20), []string{"1", "1 + y/8"}[trial/2%2], "(1 - x^2)/2",
			fmt.Sprintf("y*(x - y^2) + (%g)*(1 - x^2)", tilt))
		r := prove(specimen.New(t, s))
		if broken := r.edge(t, -1, 0, 1, 0); !slices.Contains(r.Edges, broken) {
			t.Fatalf("%v: the graph %v already lacks %v", s, r.Edges, broken)
		}
		r.report.Proved = slices.DeleteFunc(r.report.Proved,
			func(e order.Edge) bool { return e == r.edge(t, -1, 0, 1, side) })
		r.want(t, r.edge(t, 1, 0, 1, 1), r.edge(t, 1, 0, 1, -1))
		// Which sink the branch reaches is a part of the matrix.
		if m := r.report.Matrix; m != nil && slices.Contains(m.Blocks, unit(r.edge(t, -1, 0, 1, -side), 1)) {
			t.Errorf("%v: matrix %v", s, m)
		}
	}
}

func TestCancellingBranches(t *testing.T) {
	s := oracle.Cube("-4", "4", 64, "1.5", "y", "-sin(x) - y")
	s.Axes[0].Lo, s.Axes[0].Hi, s.Axes[0].Periodic = "-pi", "pi", true
	r := prove(specimen.New(t, s))
	r.want(t, r.edge(t, math.Pi, 0, 0, 0))
	r.wantMatrix(t, "Q")
}

// The matrix has an entry from the source to the sink, but a third equilibrium lies between.
func TestEntryThatIsOnlyAChain(t *testing.T) {
	r := prove(specimen.New(t, oracle.Cube("-1.25", "1.25", 400, "1", "(1 - x^2)*x^2")))
	if r.wantMatrix(t, "Q", unit(r.edge(t, -1, 1), 1)); slices.Contains(r.report.Proved, r.edge(t, -1, 1)) {
		t.Errorf("proved %v", r.report.Proved)
	}
}

// A sink shares its Morse set with the slow boxes at a near miss, from which all orbits run to another sink.
func TestExitThatNoOrbitFromTheSetTakes(t *testing.T) {
	s := specimen.New(t, oracle.Cube("-2", "2", 400, "1", "-(x + 1.5)*(x + 0.7)*(x^2 + 0.000001)*(x - 1.5)/(1 + x^4)"))
	p, report := s.Regroup(func(sets []*grid.Set) (groups []*grid.Set) {
		var joined []*grid.Set
		for _, set := range sets {
			switch holds := func(x int32) bool { return set.Meets(grid.Rect{Lo: grid.Cell{x}, Hi: grid.Cell{x}}) }; {
			case holds(50) || holds(200):
				joined = append(joined, set)
			case holds(130) || holds(350):
				groups = append(groups, set)
			}
		}
		return append(groups, grid.Union(sets[0].Shape(), joined...))
	}).Problem()
	report.Sets[specimen.Find(p, -1.5)].Exact = false // which would give it away
	Prove(p, report, work())
	r := result{p, report}
	if e := r.edge(t, -1.5, 1.5); !slices.Contains(r.Edges, e) {
		t.Fatalf("the graph %v lacks %v", r.Edges, e)
	}
	if slices.Contains(report.Proved, r.edge(t, -1.5, 1.5)) || !slices.Contains(report.Proved, r.edge(t, -0.7, -1.5)) {
		t.Errorf("proved %v", report.Proved)
	}
}

// The right branch of the saddle swings out to x = 1.2 before it settles.
func TestBranchThatLeavesTheDomain(t *testing.T) {
	for _, step := range []string{"1", "3", "2 + x"} {
		s := oracle.Cube("-1.5", "1.5", 128, step, "y", "x - x^3 - y/2")
		s.Axes[0].Hi = "1.15"
		r := prove(specimen.New(t, s))
		r.want(t, r.edge(t, 0, 0, -1, 0))
	}
}

func TestDeparturesAlone(t *testing.T) {
	// Only the way back from a saddle finds the source: the orbits that leave a source part.
	r := proveAfter(specimen.New(t, oracle.Cube("-0.5", "1.5", 64, "1", "x*(1 - x)", "y*(1 - y)")), withoutIndices)
	r.want(t, r.edge(t, 0, 0, 0, 1), r.edge(t, 0, 0, 1, 0), r.edge(t, 0, 1, 1, 1), r.edge(t, 1, 0, 1, 1))
	if r.report.Matrix != nil || !strings.Contains(r.report.Open, "no index") {
		t.Errorf("matrix %v: %s", r.report.Matrix, r.report.Open)
	}
}

// A saddle cycle holds no equilibrium, and both sides of its unstable manifold are one.
func TestElimination(t *testing.T) {
	s := oracle.Cube("-1", "1", 64, "1", "1", "sin(pi*y)/2")
	s.Axes[0].Periodic, s.Axes[1].Lo, s.Axes[1].Hi = true, "0", "1.5"
	r := prove(specimen.New(t, s))
	if e := r.edge(t, 0, 0, 0, 1); !r.Sets[e.From].Relative {
		t.Fatal("the cycle is not on the boundary")
	}
	// Its index is trivial, so nothing shows that it is there until it is given.
	p, report := r.Tree, r.report
	r.want(t)
	report.Sets[specimen.Find(p, 0, 0)].Cycle = &claim.Cycle{}
	Prove(p, report, work())
	r.want(t, r.edge(t, 0, 0, 0, 1))
}

func TestInvariantFaces(t *testing.T) {
	for _, s := range []oracle.System{
		oracle.Cube("0", "1", 48, "", "x/(2 - x)", "y/(2 - y)"),
		oracle.Cube("0", "1", 48, "1", "x*(x - 1)", "y*(y - 1)"),
	} {
		r := prove(specimen.New(t, s))
		r.want(t, r.edge(t, 1, 1, 0, 1), r.edge(t, 1, 1, 1, 0), r.edge(t, 0, 1, 0, 0), r.edge(t, 1, 0, 0, 0))
	}
	// The side x = 1 is not invariant, and the branch along it is not there.
	r := prove(specimen.New(t, oracle.Cube("0", "1", 48, "1", "x*(x - 1) - x*y*(1 - y)/1000000", "y*(y - 1)")))
	r.want(t, r.edge(t, 1, 1, 0, 1), r.edge(t, 0, 1, 0, 0), r.edge(t, 1, 0, 0, 0))
}

func TestSeveralLevels(t *testing.T) {
	origin := []float64{0, 0}
	s := specimen.Radial("-(s - 0.09)*(s - 0.36)/(s + 0.1)", "2", 16, "0.5")
	r := prove(specimen.New(t, s).Deepen(origin, "0.5", 1, 2).Deepen(origin, "3", 8, 8))
	inwards, outwards := r.edge(t, 0.3, 0, 0, 0), r.edge(t, 0.3, 0, 0.6, 0)
	r.want(t, inwards, outwards)
	r.wantMatrix(t, "Q", unit(inwards, 1), unit(outwards, 1), unit(outwards, 2))

	// Level 0 parts the outer cycle, so the sink inherits an edge to it.
	s = specimen.Radial("-(s - 0.04)*(s - 2)/(s + 1)", "2", 48, "1")
	for _, made := range []*specimen.Specimen{
		specimen.New(t, s).Deepen(origin, "6", 8, 8),
		specimen.New(t, s).Split(origin, []int{1, 0, 0}, []int{0, 1, 1}),
	} {
		r = prove(made)
		r.want(t, r.edge(t, 0.2, 0, 0, 0), r.edge(t, 0.2, 0, math.Sqrt2, 0))
	}
}

// The saddle and the right sink share a Morse set of level 0, whose index is trivial.
func TestBranchAcrossLevels(t *testing.T) {
	s := oracle.Cube("-2", "2", 32, "1", "-(x + 1.5)*(x - 1)*(x - 1.15)/(1 + x^2)", "-y")
	r := prove(specimen.New(t, s).Deepen([]float64{1, 0}, "6", 16, 1))
	r.want(t, r.edge(t, 1, 0, 1.15, 0), r.edge(t, 1, 0, -1.5, 0))
}

// The source at the edge is not verified, since orbits leave there.
func TestUnverifiedDecomposition(t *testing.T) {
	for _, step := range []string{"1", "1 + x/8"} {
		r := prove(specimen.New(t, oracle.Cube("-1.0001", "1.5", 200, step, "sin(2*pi*x)/4")))
		if r.Verified || r.report.Matrix != nil {
			t.Fatalf("verified %v, matrix %v", r.Verified, r.report.Matrix)
		}
		r.want(t, r.edge(t, 0, -0.5), r.edge(t, 0, 0.5), r.edge(t, 1, 0.5), r.edge(t, 1, 1.5))
	}
}

// An order may have more edges than orbits. Here every source is above every sink.
func TestSpuriousEdges(t *testing.T) {
	r := proveAfter(specimen.New(t, oracle.Cube("-0.75", "1.25", 200, "1", "sin(2*pi*x)/4")), func(p *morsetree.Tree) {
		from, to := specimen.Find(p, 1), specimen.Find(p, -0.5)
		if from < to {
			t.Fatalf("the source %d comes before the sink %d", from, to)
		}
		p.Edges = append(p.Edges, order.Edge{From: from, To: to})
	})
	r.want(t, r.edge(t, 0, -0.5), r.edge(t, 0, 0.5), r.edge(t, 1, 0.5))
}

// Boxes round a set serve for departures, and have the index of the set, only if they meet no other set and their
// orbits stay in the domain.
func TestNeighbourhoodsThatDoNotServe(t *testing.T) {
	for name, s := range map[string]oracle.System{
		"they hold two more equilibria":    oracle.Cube("-1.5", "1.5", 48, "2", "x - x^3", "-y"),
		"their orbits leave and come back": oracle.Cube("-1", "1", 48, "2*pi + x/100", "-0.1*x - y", "x - 0.1*y"),
	} {
		p, report := specimen.New(t, s).Problem()
		id, shape := specimen.Find(p, 0, 0), s.Shape()
		c := newProver(p, report, work())
		c.locator = c.reach.Locator()
		x, m := c.newIndexer(work()), c.reach.MapOf(0)
		d := departure{c, c.spending(work()), id, reach.StepOf(0), reach.Stratum(shape.Bounds())}
		for _, serves := range []bool{true, false} {
			h := d.neighbourhood()
			index := x.index(reach.StepOf(0), m, x.convexHull(m.Map, []int{id}), []int{id})
			if (h != nil) != serves || (index != nil) != serves {
				t.Errorf("%s: %d boxes serve for departures: %v, and have the index %v", name,
					p.Sets[id].Boxes.Len(), h != nil, index)
			}
			p.Sets[id].Boxes = grid.FromRect(shape, grid.Rect{Lo: grid.Cell{5, 5}, Hi: grid.Cell{42, 42}})
		}
	}
}
