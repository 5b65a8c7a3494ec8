package enclose

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

func block(x0, x1, y0, y1 int32) func(grid.Cell) bool {
	return func(c grid.Cell) bool { return x0 <= c[0] && c[0] <= x1 && y0 <= c[1] && c[1] <= y1 }
}

func ring(c grid.Cell) bool {
	return math.Abs(math.Hypot(float64(c[0])-19.5, float64(c[1])-19.5)-10) < 2
}

func transient(e *Encloser, sets ...*grid.Set) []bool {
	return e.Transient(sets, budget.Unlimited())
}

func TestTransientAndNoEquilibrium(t *testing.T) {
	plane := func(step, x, y string) oracle.System { return oracle.Cube("-2", "2", 40, step, x, y) }
	cycle := func(step string) oracle.System { return plane(step, "x*(1 - x^2 - y^2) - y", "y*(1 - x^2 - y^2) + x") }
	cylinder := func(step string) oracle.System { return periodic(plane(step, "1", "-y")) }
	for _, c := range []struct {
		name                     string
		system                   oracle.System
		set                      func(grid.Cell) bool
		transient, noEquilibrium bool
	}{
		{"sink", plane("0.1", "-x", "-y"), block(18, 21, 18, 21), false, false},
		{"saddle at a corner of the set", plane("0.1", "x", "-y"), block(20, 23, 20, 23), false, false},
		{"saddle-node", plane("0.1", "x^2", "-y"), block(18, 21, 18, 21), false, false},
		{"equilibrium for one end of a range", plane("0.1", "x^2 + p", "-y").With("p", "0", "1"),
			block(18, 21, 18, 21), false, false},
		{"line of equilibria", plane("0.1", "0", "-y"), block(5, 6, 20, 22), false, false},
		{"cycle", cycle("0.1"), ring, false, true},
		{"arc that returns after τ", cycle("2*pi"), block(29, 30, 19, 20), false, true},
		{"cycle round a periodic axis", cylinder("0.1"), block(0, 39, 19, 20), false, true},
		{"arc that returns round a periodic axis", cylinder("4"), block(7, 8, 19, 20), false, true},
		{"arcs that swap round a periodic axis", cylinder("2"),
			func(c grid.Cell) bool { return block(7, 8, 19, 20)(c) || block(27, 28, 19, 20)(c) }, false, true},
		{"field without a bound", plane("0.1", "1", "1/(x - 0.03)"), block(18, 21, 18, 21), false, false},

		{"beside a sink", plane("0.1", "-x", "-y"), block(23, 26, 18, 21), true, true},
		{"ghost of a saddle-node", plane("0.1", "x^2 + 0.05", "-y"), block(18, 21, 18, 21), true, true},
		{"arc of a cycle", cycle("0.1"), block(29, 30, 19, 20), true, true},
		{"arc across the seam", cylinder("0.1"),
			func(c grid.Cell) bool { return block(0, 2, 19, 20)(c) || block(37, 39, 19, 20)(c) }, true, true},
		{"band that sinks", cylinder("0.1"), block(0, 39, 30, 32), true, true},
	} {
		boxes := boxesWhere(c.system, c.set)
		got := agreed(t, c.system, func(e *Encloser) []bool {
			return append(transient(e, boxes),
				e.NoEquilibrium(boxes))
		})
		if got[0] != c.transient || got[1] != c.noEquilibrium {
			t.Errorf("%s: Transient is %v and NoEquilibrium is %v", c.name, got[0], got[1])
		}
	}
}

// Subtracting the value of a random field at a point plants an equilibrium there.
func TestPlantedEquilibriaAreNeverDenied(t *testing.T) {
	proved, tried := 0, 0
	for seed := range oracle.Trials(24) {
		rng, dim := rand.New(rand.NewPCG(uint64(seed), 5)), 1+seed%3
		s, home := oracle.Cube("-1", "1", 100, "0.01", make([]string, dim)...), grid.Cell{}
		var leaves, values []string
		for a := range dim {
			home[a] = int32(rng.IntN(100))
			offset := []int{0, 10, rng.IntN(10)}[rng.IntN(3)] // often on a face
			leaves = append(leaves, strings.ToUpper(s.Axes[a].Name))
			values = append(values, leaves[a], fmt.Sprintf("(%d/500 - 1)", 10*int(home[a])+offset))
		}
		for a := range dim {
			term := fmt.Sprintf("%s + %s", leaves[a], oracle.Term(rng, leaves, 1, true))
			s.Axes[a].Equation = fmt.Sprintf("%s - (%s)", strings.ToLower(term),
				strings.NewReplacer(values...).Replace(term))
		}
		sets := []*grid.Set{randomBoxes(rng, s, 1), setOf(s, home), randomBoxes(rng, s, 1), setOf(s, home).Widen(1)}
		got := agreed(t, s, func(e *Encloser) []bool { return append(transient(e, sets...), e.NoEquilibrium(sets[1])) })
		if got[1] || got[3] || got[4] {
			t.Fatalf("%v has an equilibrium in box %v, but the answers are %v", s, home, got)
		}
		if tried++; got[0] && got[2] {
			proved++
		}
	}
	if 2*proved < tried {
		t.Errorf("other boxes are transient in only %d of %d systems", proved, tried)
	}
}
