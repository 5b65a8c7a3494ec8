package adapt

import (
	"math"
	"math/big"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/boundary"
	"github.com/morseflow/morseflow/pkg/internal/model/coords"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/proof/zeros"
	"github.com/morseflow/morseflow/pkg/internal/search/lyapunov"
)

// An epidemic, or a plague of predators, leaves a saddle on the face x = 0, and then falls back so close to that
// face that the boxes there carry it to the saddle again. The gap can be 10⁻²⁰ of the axis, and the saddle parts
// from what follows it only on a grid that is finer there. Finer grids part all else sooner than a logarithmic axis does.

const mostSaddles = 8

// nearness is the gap, in cells, that only much finer grids would resolve. Those are far cheaper for a map.
var nearness = map[system.Kind]float64{system.Flow: 1.0 / 4, system.Map: 1.0 / 64}

// Scales returns, for each axis that is better made logarithmic, its scale; and nil for the others.
func Scales(sys *system.System, shape grid.Shape, backend kernel.Backend) []*expr.Node {
	f, equations := coords.New(sys, shape), zeros.New(field.Of(sys), backend, lyapunov.Search{})
	var axes []int
	var faces []interval.Box
	for a, axis := range sys.Axes {
		if fromZero(axis) && axis.Scale == nil {
			face := field.Of(sys).Domain()
			face[a].Hi = f.Value(a, 0x1p-20)
			axes, faces = append(axes, a), append(faces, face)
		}
	}
	gaps, saddles := make([]float64, shape.Dim), 0
	for _, z := range equations.Census(faces, nil, budget.New(equations.Evaluations(4096))).Zeros {
		if z.Unstable == 0 || saddles == mostSaddles {
			continue
		}
		x := middle(z.Hull)
		for _, a := range axes {
			x[a] = max(x[a], f.Value(a, 0x1p-8))
		}
		points := sample(sys, f, x, false)
		for _, a := range axes {
			if gap := dip(points, a, f.Value(a, nearness[sys.Kind])); gap > 0 && (gaps[a] == 0 || gap < gaps[a]) {
				gaps[a] = gap
			}
		}
		saddles++
	}
	scales := make([]*expr.Node, shape.Dim)
	for a, gap := range gaps {
		if gap > 0 {
			// A face that orbits flow in from is the stiffer the smaller the scale.
			if gap /= 2; boundary.Of(field.Of(sys)).Invariant(boundary.Face{Axis: a}) {
				gap /= 8
			}
			scales[a] = powerOfTen(max(gap, leastScale*f.Value(a, float64(shape.Cells[a]))))
		}
	}
	return scales
}

func fromZero(axis system.Axis) bool {
	lo, ok := expr.Rational(axis.Lo)
	return ok && lo.Sign() == 0 && !axis.Periodic
}

// dip returns the least value on an axis between two that are above a level, if that is below it; else 0.
func dip(points [][]float64, a int, level float64) (least float64) {
	risen, low := false, level
	for _, x := range points {
		switch {
		case x[a] <= level && risen:
			low = min(low, x[a])
		case x[a] > level:
			if risen = true; low < level {
				least = low
			}
		}
	}
	return max(least, 0)
}

func powerOfTen(below float64) *expr.Node {
	n := int64(math.Floor(math.Log10(below)))
	q := new(big.Rat).SetInt(new(big.Int).Exp(big.NewInt(10), big.NewInt(max(n, -n)), nil))
	if n < 0 {
		q.Inv(q)
	}
	return &expr.Node{Op: expr.Number, Value: q}
}
