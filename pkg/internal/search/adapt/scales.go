package adapt

import (
	"math"
	"math/big"
	"slices"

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

// An orbit may leave a saddle on a face of the domain, and then fall back closer to that face than the grid resolves.
// The boxes there carry it to the saddle again, so the saddle and all that follows it are one Morse set. The gap can be
// 10⁻²⁰ of the axis, and only a grid that is finer at the face resolves it. Finer grids separate all else sooner than
// a logarithmic axis does.

const (
	mostSaddles = 8
	saddleLooks = 4096    // evaluations to find them
	onFace      = 0x1p-20 // in boxes, how near a saddle is to a face
	offFace     = 0x1p-8  // and where its sample orbit begins
)

// unresolved is the gap, in boxes, that only much finer grids would resolve. Those are far cheaper for a map.
var unresolved = map[system.Kind]float64{system.Flow: 1.0 / 4, system.Map: 1.0 / 64}

// Scales returns, for each axis that is better made logarithmic, its scale; and nil for the others.
func Scales(sys *system.System, shape grid.Shape, backend kernel.Backend, b *budget.Budget) []*expr.Node {
	f, frame := field.Of(sys), coords.New(sys, shape)
	domain := f.Domain()
	var axes []int
	var faces []interval.Box
	for a, axis := range sys.Axes {
		if mayScale(f, a) && axis.Scale == nil {
			face := f.Domain()
			face[a].Hi = frame.Value(a, onFace)
			axes, faces = append(axes, a), append(faces, face)
		}
	}
	prover := zeros.New(f, backend, lyapunov.Search{})
	census := prover.Census(faces, nil, b.AtMost(prover.Evaluations(saddleLooks)))
	saddles := slices.DeleteFunc(census.Zeros, func(z zeros.Zero) bool { return z.Unstable == 0 })
	gaps := slices.Repeat([]float64{math.Inf(1)}, shape.Dim)
	for _, z := range saddles[:min(len(saddles), mostSaddles)] {
		x := z.Hull.Mid()
		for _, a := range axes {
			x[a] = max(x[a], frame.Value(a, offFace))
		}
		points, _ := sampler{f, frame, b, sampleTolerance}.orbit(x, math.Inf(1), sampleSteps)
		for _, a := range axes {
			low, dips := dip(points, a, frame.Value(a, unresolved[sys.Kind]))
			if gap := low - domain[a].Lo; dips && gap > 0 {
				gaps[a] = min(gaps[a], gap)
			}
		}
	}
	scales := make([]*expr.Node, shape.Dim)
	for a, gap := range gaps {
		if math.IsInf(gap, 1) {
			continue
		}
		// A face that orbits flow in from is the stiffer the smaller the scale. At an invariant one, room is free.
		room := 2.0
		if boundary.Of(f).Invariant(boundary.Face{Axis: a}) {
			room = 16
		}
		scales[a] = powerOfTen(max(gap/room, leastScale(domain[a])))
	}
	return scales
}

// mayScale reports whether a system file may make an axis logarithmic. That resolves its lower face.
func mayScale(f *field.Field, a int) bool {
	lo, _ := f.Ends(a)
	return lo.Lo >= 0 && !f.Axes()[a].Periodic
}

// leastScale is the least distance from the lower end of an axis that is resolved. Away from 0, the digits of the
// end leave only a few for it.
func leastScale(side interval.Interval) float64 { return max(1e-60*(side.Hi-side.Lo), 1e-11*side.Lo) }

// dip returns the least value on an axis between two that are above a level, and whether that is below it.
func dip(points [][]float64, a int, level float64) (least float64, found bool) {
	risen, low := false, level
	for _, x := range points {
		switch {
		case x[a] > level:
			risen, least, found = true, low, low < level
		case risen:
			low = min(low, x[a])
		}
	}
	return least, found
}

func powerOfTen(below float64) *expr.Node {
	n := int64(math.Floor(math.Log10(below)))
	q := new(big.Rat).SetInt(new(big.Int).Exp(big.NewInt(10), big.NewInt(max(n, -n)), nil))
	if n < 0 {
		q.Inv(q)
	}
	return expr.Rat(q)
}
