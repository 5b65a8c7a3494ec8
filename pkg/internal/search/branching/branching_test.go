package branching

import (
	"math"
	"slices"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/proof/covering"
	"github.com/morseflow/morseflow/pkg/internal/proof/orbits"
)

func TestTheEndsOfBranches(t *testing.T) {
	type ends = [2]float64
	second := 1 + math.Sqrt(6)
	for name, c := range map[string]struct {
		system string
		want   []ends // within the range
		within float64
	}{
		"Brusselator": {`equations = ["x' = 1 - (b + 1)*x + x^2*y", "y' = b*x - x^2*y"]
domain = {x = [0, 6], y = [0, 6]}
parameters = {b = [1, 3]}`, []ends{{2, 3}}, 1e-5},
		"van der Pol, through a centre": {`equations = ["x' = y", "y' = m*(1 - x^2)*y - x"]
domain = {x = [-3, 3], y = [-9, 9]}
parameters = {m = [-1, 2]}`, []ends{{-1, 0}, {0, 2}}, 1e-3},
		// Across the unit circle, one line makes half a turn in each lap. Along it the field is s·(a - s²).
		"a doubling": {`equations = [
  "r = sqrt(x^2 + y^2)", "u = r - 1", "g = (a - 1)/2 - u^2 - z^2", "h = (a + 1)/2",
  "out = g*u + h*(x*u + y*z)/r - z/2",
  "x' = out*x/r - y", "y' = out*y/r + x", "z' = g*z + h*(y*u - x*z)/r + u/2",
]
domain = {x = [-2, 2], y = [-2, 2], z = [-1, 1]}
parameters = {a = [-0.2, 0.2]}`, []ends{{-0.2, 0}, {0, 0.2}, {0, 0.2}}, 1e-3},
		"the logistic map": {`kind = "map"
equations = ["x' = r*x*(1 - x)"]
domain = {x = [0, 1]}
parameters = {r = [2.9, 3.5]}`, []ends{{3, second}, {second, 3.5}, {second, 3.5}}, 1e-4},
	} {
		sys, err := system.Parse("test.toml", []byte(c.system))
		if err != nil {
			t.Fatal(err)
		}
		q := orbits.Query{Field: field.Of(sys), Budget: budget.New(budget.Second)}
		if !q.Field.IsMap() {
			q.Flow = covering.New(q.Field, kernel.Available()[0], q.Budget)
		}
		var got []interval.Interval
		for _, b := range Search(q) {
			got = append(got, b.Range.Meet(q.Field.Parameters()[0]))
		}
		left := slices.Clone(got)
		for _, w := range c.want {
			near := func(r interval.Interval) bool { return max(math.Abs(r.Lo-w[0]), math.Abs(r.Hi-w[1])) < c.within }
			k := slices.IndexFunc(left, near)
			if k < 0 {
				t.Errorf("%s: none of %v is left for %v", name, got, w)
				continue
			}
			left = slices.Delete(left, k, k+1)
		}
		if slices.ContainsFunc(left, func(r interval.Interval) bool { return r.Width() > c.within }) {
			t.Errorf("%s: %v are too many", name, got)
		}
	}
}
