package cycles

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/flow/ode"
	"github.com/morseflow/morseflow/pkg/internal/model/coords"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/search/simulate"
)

func TestUnique(t *testing.T) {
	ring := annulus(0.6, 1.4)
	fat := planted(t, polar("-q", "1", ""), 32, annulus(0, 1.5), 1, 1)
	fat.Holes = []*grid.Set{fat.boxes(512, annulus(0, 0.01))}
	for name, c := range map[string]struct {
		*plant
		want claim.Stability
	}{
		"attracting":       {planted(t, polar("-q", "1 + x/2", ""), 32, ring, 1, 1), claim.Attracting},
		"repelling":        {planted(t, polar("q", "1 + x/2", ""), 32, ring, 0, 1, 1), claim.Repelling},
		"only in the mean": {planted(t, polar("-q*(0.3 + x)", "1", ""), 32, ring, 1, 1), claim.Attracting},
		"kink":             {planted(t, polar("-q", "1 + abs(x)", ""), 32, ring, 1, 1), claim.Attracting},
		"range":            {planted(t, polar("a - q", "1", "parameters = {a = [-0.3, 0.3]}"), 32, ring, 1, 1), claim.Attracting},
		"jump at an end":   {planted(t, polar("if(a >= 0.1, a, 9) - q", "1", "parameters = {a = [0.1, 0.11]}"), 32, ring, 1, 1), claim.Attracting},
		"tiny hole":        {fat, claim.Attracting},
	} {
		if got := c.restless().prove(); !got.Unique || got.Cycle.Stability != c.want || got.Unproved != "" {
			t.Errorf("%s: got %+v with the cycle %+v", name, got, got.Cycle)
		}
	}
}

func TestNotUnique(t *testing.T) {
	ring := annulus(0.8, 1.2)
	three := func(sign, gap float64) string { return polar(fmt.Sprintf("(%v)*q*(q^2 - %v^2)", sign, gap), "1", "") }
	relative := planted(t, polar("q", "1", ""), 32, ring, 0, 1, 1).restless()
	relative.Relative = true
	for name, p := range map[string]*plant{
		"three within a box":          planted(t, three(-20, 0.05), 32, ring, 1, 1).restless(),
		"three that repel":            planted(t, three(1, 0.3), 32, annulus(0.6, 1.4), 0, 1, 1).restless(),
		"three at one end of a range": planted(t, polar("-q*(q^2 + a)", "1", "parameters = {a = [-0.01, 1]}"), 32, ring, 1, 1).restless(),
		"two with a gap between": planted(t, three(-1, 0.7), 64, func(x []float64) bool {
			return annulus(0.4, 0.7)(x) || annulus(1.2, 1.45)(x)
		}, 2, 2).restless(),
		"equilibria not counted": planted(t, polar("-q", "1", ""), 32, ring, 1, 1),
		"a relative index":       relative,
	} {
		if got := p.prove(); got.Unique || got.Cycle == nil {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

// Van der Pol's oscillator has the divergence 3(1 - x²), which is integrated along sample orbits. Each must at
// some time be in the image of its box with no more than the weight, and not have left the swept boxes by then.
func TestFlightsHoldOrbits(t *testing.T) {
	const step = 0.9
	p := planted(t, `equations = ["x' = y", "y' = 3*(1 - x^2)*y - x"]
domain = {x = [-3, 3], y = [-6, 6]}`, 64, annulus(0, 2.5))
	f, rng := coords.New(p.System, p.Boxes.Shape()), rand.New(rand.NewPCG(2, 2))
	g := simulate.New(func(x, v []float64) {
		v[0], v[1], v[2] = x[1], 3*(1-x[0]*x[0])*x[1]-x[0], 3*(1-x[0]*x[0])/step
	}, []float64{1, 1, 1}, 1e-8)
	for stability, sign := range map[claim.Stability]float64{claim.Attracting: 1, claim.Repelling: -1} {
		s := newFlights(enclose.New(field.Of(p.System), f.Shape, expr.Float(step), machine()), stability, budget.New(100*budget.Second))
		m, weights := s.weigh(p.Boxes)
		short := 0
		for i := 0; i < p.Boxes.Len(); i += 5 {
			if m.Status(i) != boxmap.OK {
				t.Fatalf("box %d is %v", i, m.Status(i))
			}
			box := p.Boxes.Filter(func(j int) bool { return j == i })
			time, swept, image := step*s.fly(box, 0, func(*flight, *ode.Cover) {})[0].last.Time.Lo, s.swept(box), m.Image(i)
			if time < 0.99*step {
				short++
			}
			c := box.Cell(0)
			x := []float64{f.Value(0, float64(c[0])+rng.Float64()), f.Value(1, float64(c[1])+rng.Float64()), 0}
			at := func() grid.Rect { return f.Touching(interval.Box{{Lo: x[0], Hi: x[0]}, {Lo: x[1], Hi: x[1]}}) }
			g.Follow(x, time, 10000, func(float64, []float64) bool {
				if r := at(); f.Shape.Interior(r) && !swept.Meets(r) {
					t.Fatalf("box %v: %v is not swept", c, x)
				}
				return true
			})
			if r := at().Lo; r[0] < image.Lo[0] || r[0] > image.Hi[0] || r[1] < image.Lo[1] || r[1] > image.Hi[1] || sign*x[2] > weights[i] {
				t.Fatalf("box %v: got to %v, but the image is %v and the weight %v", c, x, image, weights[i])
			}
		}
		if short == 0 {
			t.Error("no flight is cut short")
		}
	}
}

// The greatest weight of a closed path comes from the algorithm of Floyd and Warshall.
func TestSinks(t *testing.T) {
	const n = 9
	rng, shape := rand.New(rand.NewPCG(3, 3)), grid.Shape{Dim: 1, Cells: grid.Cell{n}}
	boxes, _ := grid.Full(shape)
	for range 2000 {
		m, weights := boxmap.New(boxes), make([]float64, n)
		var best [n][n]float64
		for i := range n {
			lo := rng.Int32N(n)
			image := grid.Rect{Lo: grid.Cell{lo}, Hi: grid.Cell{min(n-1, lo+rng.Int32N(3))}}
			m.Set(i, boxmap.OK, &image)
			weights[i] = float64(rng.IntN(9) - 6)
			for j := range int32(n) {
				if best[i][j] = weights[i]; j < lo || j > image.Hi[0] {
					best[i][j] = math.Inf(-1)
				}
			}
		}
		want := true
		for k := range n {
			for i := range n {
				for j := range n {
					best[i][j] = max(best[i][j], best[i][k]+best[k][j])
				}
				want = want && best[i][i] < 0
			}
		}
		if got := doubts(m, weights, budget.New(0)).Len() == 0; got != want {
			t.Fatalf("weights %v: got %v, want %v", weights, got, want)
		}
		if m.Set(0, boxmap.Failed, &grid.Rect{}); doubts(m, weights, budget.New(0)).Index(grid.Cell{}) < 0 {
			t.Fatal("a box that failed is not in doubt")
		}
	}
}
