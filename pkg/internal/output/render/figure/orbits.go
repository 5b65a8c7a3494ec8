package figure

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/output/render/scene"
	"github.com/morseflow/morseflow/pkg/internal/output/summary"
)

// A position is a point or a direction in the region shown, which is scaled to the unit cube.
type position [grid.MaxDim]float64

func (p position) moved(by float64, way position) position {
	for a := range p {
		p[a] += by * way[a]
	}
	return p
}

func (p position) dot(q position) (sum float64) {
	for a := range p {
		sum += p[a] * q[a]
	}
	return sum
}

// An orbit is a piece of a solution in the order of time, computed with no claim to rigour.
type orbit []position

// stride is the distance between the points of an orbit.
const stride = 1.0 / 160

// A tracer follows the directions of a vector field at unit speed.
type tracer struct {
	field func(x, v []float64)
	dim   int
	view  *View
}

// traceOrbits returns the streamlines of a flow, with any range of parameters at its midpoint.
func traceOrbits(s *summary.Summary, view *View) []orbit {
	sys := s.Doc.System
	middles := make(map[string]*expr.Node)
	for _, p := range sys.Ranges() {
		middles[p.Name] = midpoint(p.Lo, p.Hi)
	}
	middle := func(name string) *expr.Node { return middles[name] }
	t := &tracer{dim: s.Shape.Dim, view: view}
	var equations []*expr.Node
	for _, side := range field.Of(sys).Sides() {
		equations = append(equations, expr.Substitute(side, middle))
	}
	t.field = tape.Compile(s.Variables(), equations...).Float()
	switch t.dim {
	case 1:
		return t.onLine()
	case 2:
		return t.inPlane()
	}
	return t.inSpace()
}

func midpoint(lo, hi *expr.Node) *expr.Node {
	return expr.Binary(expr.Div, expr.Binary(expr.Add, lo, hi), expr.Int(2))
}

// direction returns the unit vector along the field, which is NaN where the field vanishes or is undefined.
func (t *tracer) direction(p position) (way position) {
	var stretch position // how fast each variable grows with the position
	for a, r := range t.view.gridAxes {
		length := t.view.hi[a] - t.view.lo[a]
		cells := t.view.lo[a] + p[a]*length
		p[a], stretch[a] = r.At(cells), r.Pitch(cells)*length
	}
	t.field(p[:t.dim], way[:t.dim])
	for a := range t.dim {
		way[a] /= stretch[a]
	}
	return position{}.moved(1/math.Sqrt(way.dot(way)), way)
}

// follow takes Runge–Kutta steps from p, backward if h is negative. It stops at the edge of the region,
// at an equilibrium, after the given number of steps, or when proceed refuses a point.
func (t *tracer) follow(p position, h float64, steps int, proceed func(position) bool) orbit {
	var points orbit
	for range steps {
		k1 := t.direction(p)
		k2 := t.direction(p.moved(h/2, k1))
		k3 := t.direction(p.moved(h/2, k2))
		k4 := t.direction(p.moved(h, k3))
		p = p.moved(h/6, k1).moved(h/3, k2).moved(h/3, k3).moved(h/6, k4)
		outside := slices.ContainsFunc(p[:t.dim], func(x float64) bool { return !(x >= 0 && x <= 1) })
		if outside || k1.dot(k4) < 0 || !proceed(p) {
			break
		}
		points = append(points, p)
	}
	return points
}

func anywhere(position) bool { return true }

// onLine returns evenly spaced single steps, which are drawn as arrowheads.
func (t *tracer) onLine() []orbit {
	const n = 28
	var orbits []orbit
	for i := range n {
		p := position{(float64(i) + 0.5) / n}
		if next := t.follow(p, stride/8, 1, anywhere); len(next) > 0 {
			orbits = append(orbits, orbit{p, next[0]})
		}
	}
	return orbits
}

// inPlane spreads orbits evenly: each claims the squares of a coarse grid that it crosses, and ends
// at a square that is already claimed.
func (t *tracer) inPlane() []orbit {
	const n, shortest = 30, 12
	square := func(p position) int { return min(int(p[0]*n), n-1)*n + min(int(p[1]*n), n-1) }
	var claimed [n * n]bool
	var orbits []orbit
	for i := range 2 * n * n {
		seed := t.scatter(i)
		if claimed[square(seed)] {
			continue
		}
		before := claimed
		claimed[square(seed)] = true
		half := func(h float64) orbit {
			current := square(seed)
			return t.follow(seed, h, 1000, func(p position) bool {
				if square(p) != current && claimed[square(p)] {
					return false
				}
				current, claimed[square(p)] = square(p), true
				return true
			})
		}
		future, past := half(stride), half(-stride)
		slices.Reverse(past)
		if len(past)+len(future) >= shortest {
			orbits = append(orbits, slices.Concat(past, orbit{seed}, future))
		} else {
			claimed = before
		}
	}
	return orbits
}

// inSpace returns a few forward orbits: in a projection more would be a tangle.
func (t *tracer) inSpace() []orbit {
	const n, steps, shortest = 14, 400, 30
	var orbits []orbit
	for i := 0; i < 20*n && len(orbits) < n; i++ {
		if o := t.follow(t.scatter(i), stride, steps, anywhere); len(o) >= shortest {
			orbits = append(orbits, o)
		}
	}
	return orbits
}

// scatter returns point i of the Halton sequence, which fills the unit cube evenly.
func (t *tracer) scatter(i int) (p position) {
	for a, base := range []int{2, 3, 5, 7, 11, 13}[:t.dim] {
		for k, unit := i+1, 1/float64(base); k > 0; k, unit = k/base, unit/float64(base) {
			p[a] += float64(k%base) * unit
		}
	}
	return p
}

func (f *figure) drawOrbits(p *panel, g *scene.Group) {
	var lines, heads [][]scene.Point
	for _, o := range f.orbits {
		line := make([]scene.Point, len(o))
		for i, x := range o {
			line[i] = scene.Pt(x[p.Axes[0]]*p.width, (1-x[p.Axes[1]])*p.height)
			if f.Shape.Dim == 1 {
				line[i].Y = p.height / 2
			}
		}
		middle := min(len(line)/2, 40)
		if way := line[middle].Minus(line[middle-1]); way.Length() > 0 {
			size := 5.5
			if f.Shape.Dim == 1 {
				size = 9
			}
			heads = append(heads, scene.Arrowhead(line[middle].Plus(way.Times(size/2/way.Length())), way, size))
		}
		lines, f.drawn.orbits = append(lines, line), true
	}
	g.Add(streamline.stroke(lines, 0.55), streamline.fill(heads))
}
