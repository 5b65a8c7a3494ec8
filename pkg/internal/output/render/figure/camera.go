package figure

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/output/render/scene"
	"github.com/morseflow/morseflow/pkg/internal/output/render/solid"
)

// tones is the number of steps from the darkest shade of a solid to its lightest.
const tones = 14

// A camera projects the unit cube to a panel, in parallel.
type camera struct {
	azimuth, elevation float64 // of the eye, in radians
	right, up, eye     solid.Vector
	centre             scene.Point
	scale              float64
}

func newCamera(azimuth, elevation float64, size scene.Point) camera {
	sinA, cosA := math.Sincos(azimuth)
	sinE, cosE := math.Sincos(elevation)
	return camera{
		azimuth: azimuth, elevation: elevation, centre: size.Times(0.5), scale: min(size.X, size.Y) / 1.75,
		right: solid.Vector{-sinA, cosA, 0},
		up:    solid.Vector{-sinE * cosA, -sinE * sinA, cosE},
		eye:   solid.Vector{cosE * cosA, cosE * sinA, sinE},
	}
}

// bestCamera looks from the corner that shows most of each group and of the area within each cycle, and from the
// usual one if none is much better.
func bestCamera(s solid.Solid, wires []wire, size scene.Point) (best camera) {
	most := -1.0
	for _, azimuth := range [...]float64{-0.95, -0.6, 0.6, 0.95, -2.2, -2.55, 2.2, 2.55} {
		c, score := newCamera(azimuth, 0.45, size), 0.0
		var seen [math.MaxUint8]int
		for _, cube := range c.inSight(s) {
			seen[cube.Group]++
		}
		for _, n := range seen {
			score += math.Sqrt(float64(n))
		}
		for _, w := range wires {
			score += float64(s.Side) * math.Sqrt(c.area(w.corners))
		}
		if score > 1.04*most {
			best, most = c, score
		}
	}
	return best
}

// area returns what a closed line is seen to enclose, in units of a face of the cube.
func (c camera) area(line []solid.Vector) float64 {
	twice := 0.0
	for i, v := range line {
		w := line[(i+1)%len(line)]
		twice += v.Dot(c.right)*w.Dot(c.up) - v.Dot(c.up)*w.Dot(c.right)
	}
	return math.Abs(twice) / 2
}

// inSight returns about those cubes that no other hides: the nearest in each square of the panel.
func (c camera) inSight(s solid.Solid) (cubes []solid.Cube) {
	square, places := 1.5*c.scale/float64(s.Side), map[[2]int]int{}
	for _, cube := range s.Cubes {
		at := c.at(s.Middle(cube))
		place := [2]int{int(at.X / square), int(at.Y / square)}
		if k, taken := places[place]; !taken {
			places[place], cubes = len(cubes), append(cubes, cube)
		} else if s.Middle(cube).Dot(c.eye) > s.Middle(cubes[k]).Dot(c.eye) {
			cubes[k] = cube
		}
	}
	return cubes
}

func (c camera) way(v solid.Vector) scene.Point {
	return scene.Pt(v.Dot(c.right), -v.Dot(c.up)).Times(c.scale)
}

func (c camera) at(v solid.Vector) scene.Point { return c.centre.Plus(c.way(v)) }

// tone says how bright a cube is, from 0 to tones: by a light over the left shoulder, and by nearness.
func (c camera) tone(normal, middle solid.Vector) int {
	light := 0.5 + 0.5*(-0.4*normal.Dot(c.right)+0.6*normal.Dot(c.up)+0.7*normal.Dot(c.eye))
	return int(math.Round(tones * max(0, min(light*light+0.3*middle.Dot(c.eye), 1))))
}

func (c rgb) lit(tone int) rgb {
	return c.towards(paper, 0.25).towards(0, 0.62*(1-float64(tone)/tones))
}

// edges returns those of the unit cube.
func (c camera) edges() (lines [][]scene.Point) {
	for n := range 12 {
		var from solid.Vector
		a := n / 4
		from[a], from[(a+1)%3], from[(a+2)%3] = -0.5, float64(n%2)-0.5, float64(n/2%2)-0.5
		to := from
		to[a] = 0.5
		lines = append(lines, []scene.Point{c.at(from), c.at(to)})
	}
	return lines
}

// margins returns for each axis the middle of a line just outside the silhouette of the cube, for its labels.
func (c camera) margins() [3]solid.Vector {
	const out = 0.59
	return [...]solid.Vector{
		{0, math.Copysign(out, c.eye[1]), -0.53},
		{math.Copysign(out, c.eye[0]), 0, -0.53},
		{math.Copysign(out, -c.right[0]), math.Copysign(out, -c.right[1]), 0},
	}
}
