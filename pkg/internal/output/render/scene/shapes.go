package scene

import "math"

// A Point is a position, or the difference of two.
type Point struct{ X, Y float64 }

// Pt returns the point (x, y).
func Pt(x, y float64) Point { return Point{x, y} }

// Plus returns p + q.
func (p Point) Plus(q Point) Point { return Point{p.X + q.X, p.Y + q.Y} }

// Minus returns p − q.
func (p Point) Minus(q Point) Point { return Point{p.X - q.X, p.Y - q.Y} }

// Times returns k·p.
func (p Point) Times(k float64) Point { return Point{k * p.X, k * p.Y} }

// Length returns the distance from the origin.
func (p Point) Length() float64 { return math.Hypot(p.X, p.Y) }

// Polar returns the point at a distance and angle from the origin.
func Polar(radius, angle float64) Point {
	sin, cos := math.Sincos(angle)
	return Point{radius * cos, radius * sin}
}

// across returns p turned by a quarter.
func (p Point) across() Point { return Point{-p.Y, p.X} }

// Box returns the outline of a rectangle.
func Box(x, y, width, height float64) [][]Point {
	return [][]Point{{{x, y}, {x + width, y}, {x + width, y + height}, {x, y + height}}}
}

// RoundedBox returns the outline of a rectangle with round corners.
func RoundedBox(x, y, width, height, radius float64) [][]Point {
	const steps = 8
	var line []Point
	for quarter, centre := range Box(x+radius, y+radius, width-2*radius, height-2*radius)[0] {
		for i := range steps + 1 {
			line = append(line, centre.Plus(Polar(radius, (float64(quarter+2)+float64(i)/steps)*math.Pi/2)))
		}
	}
	return [][]Point{line}
}

// Circle returns the outline of a small circle.
func Circle(centre Point, radius float64) [][]Point {
	line := make([]Point, 32)
	for i := range line {
		line[i] = centre.Plus(Polar(radius, 2*math.Pi*float64(i)/float64(len(line))))
	}
	return [][]Point{line}
}

// Arrowhead returns a triangle with its point at tip that faces along a direction, which must not be zero.
func Arrowhead(tip, direction Point, length float64) []Point {
	back := direction.Times(-length / direction.Length())
	side := back.across().Times(0.38)
	return []Point{tip, tip.Plus(back).Plus(side), tip.Plus(back).Minus(side)}
}

// Length returns that of a line.
func Length(line []Point) (sum float64) {
	for i := 1; i < len(line); i++ {
		sum += line[i].Minus(line[i-1]).Length()
	}
	return sum
}

// Along returns the point at a distance along a line, less than its length, and the unit vector of the line there.
func Along(line []Point, distance float64) (at, way Point) {
	for i := 1; i < len(line) && distance >= 0; i++ {
		step := line[i].Minus(line[i-1])
		if length := step.Length(); length > 0 {
			way = step.Times(1 / length)
			at = line[i-1].Plus(way.Times(distance))
			distance -= length
		}
	}
	return at, way
}

// Simplify drops corners of a line so that it moves by no more than slack, by the method of Douglas and Peucker.
func Simplify(line []Point, slack float64) []Point {
	last := len(line) - 1
	furthest, most := 0, slack
	for i := 1; i < last; i++ {
		if d := line[i].Distance(line[0], line[last]); d > most {
			furthest, most = i, d
		}
	}
	if furthest == 0 {
		return []Point{line[0], line[last]}
	}
	return append(Simplify(line[:furthest+1], slack), Simplify(line[furthest:], slack)[1:]...)
}

// Distance returns how far p is from a segment.
func (p Point) Distance(from, to Point) float64 {
	way, offset := to.Minus(from), p.Minus(from)
	if way == (Point{}) {
		return offset.Length()
	}
	share := (offset.X*way.X + offset.Y*way.Y) / (way.X*way.X + way.Y*way.Y)
	return offset.Minus(way.Times(max(0, min(share, 1)))).Length()
}

// dashes cuts a line into dashes and gaps of the given lengths.
func dashes(line []Point, length, gap float64) (all [][]Point) {
	at, left, dash := line[0], length, []Point{line[0]}
	for _, next := range line[1:] {
		for d := next.Minus(at).Length(); d > left; d = next.Minus(at).Length() {
			at = at.Plus(next.Minus(at).Times(left / d))
			if dash == nil {
				dash, left = []Point{at}, length
			} else {
				all = append(all, append(dash, at))
				dash, left = nil, gap
			}
		}
		at, left = next, left-next.Minus(at).Length()
		if dash != nil {
			dash = append(dash, at)
		}
	}
	if len(dash) > 1 {
		all = append(all, dash)
	}
	return all
}
