package figure

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/output/render/scene"
)

// A position is a point or a direction in coordinates that are uniform in cells, and in which the region shown is
// the unit cube. Logarithmic axes therefore need no care of their own.
type position [grid.MaxDim]float64

func (p position) moved(by float64, way position) position {
	for a := range p {
		p[a] += by * way[a]
	}
	return p
}

func (p position) minus(q position) position { return p.moved(-1, q) }

func (p position) length() float64 {
	sum := 0.0
	for _, x := range p {
		sum += x * x
	}
	return math.Sqrt(sum)
}

// towards returns the point a share of the way to q.
func (p position) towards(q position, share float64) position { return p.moved(share, q.minus(p)) }

// rim is how far outside the region shown a point may lie, by rounding, and still count as on its edge.
const rim = 1e-6

// shown reports whether a point lies in the region shown.
func (p position) shown() bool {
	return !slices.ContainsFunc(p[:], func(x float64) bool { return !(x >= -rim && x <= 1+rim) })
}

// A curve is a polygonal line. It does not jump at the seam of a periodic axis, but goes on beyond the domain.
type curve []position

func (c curve) length() (sum float64) {
	for i := 1; i < len(c); i++ {
		sum += c[i].minus(c[i-1]).length()
	}
	return sum
}

// position returns that of a point given in the system's variables.
func (v *View) position(x []float64) (p position) {
	for a := range v.gridAxes {
		p[a] = v.share(a, x[a])
	}
	return p
}

// domain returns the positions of the ends of axis a.
func (v *View) domain(a int) (lo, hi float64) {
	length := v.hi[a] - v.lo[a]
	return -v.lo[a] / length, (float64(v.gridAxes[a].Cells) - v.lo[a]) / length
}

// turns returns the whole periods that lie between the domain and p.
func (v *View) turns(p position) (shift position) {
	for a := range v.gridAxes {
		if lo, hi := v.domain(a); v.periodic[a] && (p[a] < lo || p[a] > hi) {
			shift[a] = (hi - lo) * math.Floor((p[a]-lo)/(hi-lo))
		}
	}
	return shift
}

// wrapped moves a point into the domain along the periodic axes.
func (v *View) wrapped(p position) position { return p.minus(v.turns(p)) }

// nearest moves p by whole periods to where it is closest to q.
func (v *View) nearest(p, q position) position {
	for a := range v.gridAxes {
		if lo, hi := v.domain(a); v.periodic[a] {
			p[a] -= (hi - lo) * math.Round((p[a]-q[a])/(hi-lo))
		}
	}
	return p
}

// inDomain reports whether a point has left by no face of the domain.
func (v *View) inDomain(p position) bool {
	for a := range v.gridAxes {
		if lo, hi := v.domain(a); !v.periodic[a] && !(p[a] >= lo-rim && p[a] <= hi+rim) {
			return false
		}
	}
	return true
}

// visible cuts a curve at the seams, and returns the pieces of it that lie in the region shown.
func (v *View) visible(c curve) (pieces []curve) {
	add := func(from, to, shift position) {
		from, to, seen := clip(from.minus(shift), to.minus(shift))
		if !seen {
			return
		}
		last := len(pieces) - 1
		if last >= 0 && pieces[last][len(pieces[last])-1].minus(from).length() < rim {
			pieces[last] = append(pieces[last], to)
		} else {
			pieces = append(pieces, curve{from, to})
		}
	}
	for i := 1; i < len(c); i++ {
		before, after := v.turns(c[i-1]), v.turns(c[i])
		add(c[i-1], c[i], before)
		if after != before {
			add(c[i-1], c[i], after)
		}
	}
	return pieces
}

// clip returns the part of a segment that lies in the region shown, by the method of Liang and Barsky.
func clip(from, to position) (start, end position, seen bool) {
	enter, leave := 0.0, 1.0
	for a, way := range to.minus(from) {
		// Along a side the quotients are infinite, with the signs that keep or drop the whole segment.
		s, t := (-rim-from[a])/way, (1+rim-from[a])/way
		enter, leave = max(enter, min(s, t)), min(leave, max(s, t))
	}
	return from.towards(to, enter), from.towards(to, leave), enter < leave
}

// point returns where a position is drawn.
func (p *panel) point(x position) scene.Point {
	if p.Shape.Dim == 1 {
		return scene.Pt(x[0]*p.width, p.height/2)
	}
	return scene.Pt(x[p.Axes[0]]*p.width, (1-x[p.Axes[1]])*p.height)
}

// project returns the lines that show some curves in a panel.
func (f *figure) project(p *panel, curves ...curve) (lines [][]scene.Point) {
	for _, c := range curves {
		for _, piece := range f.view.visible(c) {
			line := make([]scene.Point, len(piece))
			for i, x := range piece {
				line[i] = p.point(x)
			}
			lines = append(lines, scene.Simplify(line, f.detail.Slack))
		}
	}
	return lines
}

// arrowheads returns a head for each stretch of about the given length along some lines. A line of less than a
// few heads' length gets none.
func arrowheads(lines [][]scene.Point, colour rgb, size, stretch float64) (pins []scene.Item) {
	for _, line := range lines {
		length := scene.Length(line)
		if length < 4*size {
			continue
		}
		heads := math.Ceil(length / stretch)
		for k := 0.5; k < heads; k++ {
			at, way := scene.Along(line, length*k/heads)
			pins = append(pins, arrowhead(at, way, colour, size))
		}
	}
	return pins
}

// arrowhead returns a head with its middle at a point, that faces along a unit vector.
func arrowhead(at, way scene.Point, colour rgb, size float64) scene.Item {
	return pin(at, colour.fill([][]scene.Point{scene.Arrowhead(at.Plus(way.Times(size/2)), way, size)}))
}
