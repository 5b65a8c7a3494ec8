package figure

import (
	"math"
	"slices"
)

// separation is the distance between neighbouring streamlines in the plane.
const separation = 1.0 / 17

// A crowd is points of the plane, sorted into squares of side separation.
type crowd map[[2]int][][2]float64

func squareOf(p position) [2]int {
	return [2]int{int(math.Floor(p[0] / separation)), int(math.Floor(p[1] / separation))}
}

func (c crowd) add(p position) { c[squareOf(p)] = append(c[squareOf(p)], [2]float64(p[:2])) }

// addCurves adds points along some curves, at most the given distance apart.
func (c crowd) addCurves(curves []curve, apart float64) {
	for _, line := range curves {
		for i := 1; i < len(line); i++ {
			n := math.Ceil(line[i].minus(line[i-1]).length() / apart)
			for k := 0.0; k < n; k++ {
				c.add(line[i].towards(line[i-1], k/n))
			}
		}
	}
}

// near reports whether a point of the crowd lies within a distance of p, which is at most separation.
func (c crowd) near(p position, distance float64) bool {
	lo, hi := squareOf(p.moved(-distance, position{1, 1})), squareOf(p.moved(distance, position{1, 1}))
	for i := lo[0]; i <= hi[0]; i++ {
		for j := lo[1]; j <= hi[1]; j++ {
			for _, q := range c[[2]int{i, j}] {
				if dx, dy := p[0]-q[0], p[1]-q[1]; dx*dx+dy*dy < distance*distance {
					return true
				}
			}
		}
	}
	return false
}

// A trail tells when a curve comes within a radius of an earlier turn of itself.
type trail struct {
	radius float64
	recent curve // too close behind to count
	passed crowd
}

// meets takes the next point of the curve, and reports whether it is that close.
func (t *trail) meets(p position) bool {
	t.recent = append(t.recent, p)
	for t.recent[0].minus(p).length() > 1.2*t.radius {
		t.passed.add(t.recent[0])
		t.recent = t.recent[1:]
	}
	return t.passed.near(p, t.radius)
}

// streamlines returns pieces of orbits of a flow, each in the order of time. In the plane they keep clear of the
// curves that are already drawn.
func (t *tracer) streamlines(drawn []curve) []curve {
	switch t.dim {
	case 1:
		return t.onLine()
	case 2:
		return t.inPlane(drawn)
	}
	return t.inSpace()
}

// onLine returns evenly spaced short steps, which are drawn as arrowheads.
func (t *tracer) onLine() (steps []curve) {
	const n = 28
	for i := range n {
		p := position{(float64(i) + 0.5) / n}
		if speed := t.motion(p)[0]; math.Abs(speed) > 0 {
			steps = append(steps, curve{p, {p[0] + math.Copysign(stride, speed)}})
		}
	}
	return steps
}

// inPlane spaces streamlines evenly, by the method of Jobard and Lefer: each starts one separation to the side of
// an earlier one, and ends where it comes within half of that of any. Scattered seeds reach what this leaves empty.
func (t *tracer) inPlane(drawn []curve) (lines []curve) {
	const scattered, shortest = 400, 2 * separation
	taken := crowd{}
	taken.addCurves(drawn, stride)
	waiting := slices.Clone(drawn)
	try := func(seed position) {
		if !seed.shown() || taken.near(seed, 0.95*separation) {
			return
		}
		if line := t.through(seed, taken); line.length() >= shortest {
			taken.addCurves([]curve{line}, stride)
			lines, waiting = append(lines, line), append(waiting, line)
		}
	}
	for i := range scattered {
		for ; len(waiting) > 0; waiting = waiting[1:] {
			for _, seed := range beside(waiting[0]) {
				try(seed)
			}
		}
		try(t.scatter(i))
	}
	return lines
}

// beside returns points one separation to either side of a curve, all along it.
func beside(c curve) (seeds []position) {
	last := c[0]
	for i := 1; i < len(c); i++ {
		if c[i].minus(last).length() < separation/2 {
			continue
		}
		last = c[i]
		way := c[i].minus(c[i-1])
		across, by := position{-way[1], way[0]}, separation/way.length()
		seeds = append(seeds, last.moved(by, across), last.moved(-by, across))
	}
	return seeds
}

// through follows the orbit of a seed both ways, until it leaves the region shown or comes close to a point that is
// taken, or to an earlier turn of itself.
func (t *tracer) through(seed position, taken crowd) curve {
	const steps, closest = 1500, separation / 2
	own := trail{radius: closest, passed: crowd{}}
	half := func(time float64) curve {
		return t.follow(seed, time, steps, func(p position) bool {
			return p.shown() && !taken.near(p, closest) && !own.meets(p)
		})
	}
	future := half(math.Inf(1))
	// The past may come close to all of the future but its beginning.
	own = trail{radius: closest, passed: crowd{}}
	for _, p := range slices.Backward(future) {
		own.meets(p)
	}
	past := half(math.Inf(-1))
	slices.Reverse(past)
	return append(past, future[1:]...)
}

// inSpace returns a few forward orbits: in a projection more would be a tangle.
func (t *tracer) inSpace() (orbits []curve) {
	const n, steps, shortest = 14, 400, 0.2
	for i := 0; i < 20*n && len(orbits) < n; i++ {
		if orbit := t.follow(t.scatter(i), math.Inf(1), steps, position.shown); orbit.length() >= shortest {
			orbits = append(orbits, orbit)
		}
	}
	return orbits
}
