package shooting

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
)

// slant turns the sections of the nodes so that they are normal to the flow in coordinates in which the loop is round.
// On a thin ellipse the ordinary normals cross close to its ends, and a stop could not move far along one.
func (l *loop) slant() {
	metric := l.rounding()
	for k := range l.nodes {
		n := &l.nodes[k]
		along := n.basis.At[0]
		normal := metric.Apply(along)
		for i := 1; i < l.dim; i++ {
			lean := dot(&normal, &n.dual.At[i], 0, l.dim) / dot(&normal, &along, 0, l.dim)
			for a := range l.dim {
				n.basis.At[i][a] -= lean * along[a]
				n.dual.At[0][a] += lean * n.dual.At[i][a]
			}
		}
	}
}

// rounding returns a metric that stretches the second principal axis of the loop to the length of the first. It
// stretches less as the loop leaves the plane of those two.
func (l *loop) rounding() matrix.Matrix {
	const thinnest, warp = 1e-4, 100
	var axes mat.EigenSym
	c := l.covariance()
	if !(mat.Trace(c) < math.MaxFloat64) || !axes.Factorize(c, true) { //nolint:misspell // a name in gonum
		return matrix.Identity(l.dim)
	}
	var directions mat.Dense
	axes.VectorsTo(&directions)
	variances, second := axes.Values(nil), l.dim-2 // rising
	first := variances[l.dim-1]
	stretch := first/(variances[second]+thinnest*first+warp*sum(variances[:second])) - 1
	outer := matrix.Build(l.dim, func(a, b int) float64 { return directions.At(a, second) * directions.At(b, second) })
	if !(stretch > 0) {
		return matrix.Identity(l.dim)
	}
	return matrix.Identity(l.dim).Plus(stretch, outer)
}

// covariance returns that of the stops, in the largest units of the nodes.
func (l *loop) covariance() *mat.SymDense {
	var unit, mean vector
	var moments matrix.Matrix
	n := float64(len(l.stops))
	for k, s := range l.stops {
		d := l.between(l.stops[0].x, s.x)
		for a := range l.dim {
			unit[a] = max(unit[a], l.nodes[k].scale[a])
			mean[a] += d[a] / n
			for b := range a + 1 {
				moments.At[a][b] += d[a] * d[b] / n
			}
		}
	}
	c := mat.NewSymDense(l.dim, nil)
	for a := range l.dim {
		for b := range a + 1 {
			c.SetSym(a, b, (moments.At[a][b]-mean[a]*mean[b])/(unit[a]*unit[b]))
		}
	}
	return c
}
