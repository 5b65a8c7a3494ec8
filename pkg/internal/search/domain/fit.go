package domain

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/model/survey"
)

const (
	marginShare = 0.3 // of the width of what was found
	longestWay  = 4   // how many times their size a domain reaches out for the orbits that lead to its sets
	mostGrowth  = 12  // rounds of moving faces out, to stop orbits from leaving
)

// margins returns the room to leave on either side of a hull. It reports false if nothing gives any axis a scale.
func (e *explorer) margins(r region, hull interval.Box) (room vector, scaled bool) {
	sets := hullOf(r.finds)
	for a, side := range hull {
		room[a] = max(marginShare*side.Width(), 0.02*side.Magnitude())
		if size := sets[a].Magnitude(); sets[a].Width() <= 1e-3*size { // then only its distance from 0 gives a scale
			room[a] = max(room[a], size/2)
		}
		if e.vanishes(r, hull, a) {
			room[a] = 0
		}
		scaled = scaled || room[a] > 0
	}
	known := room
	for a := range hull {
		if known[a] > 0 {
			continue
		}
		room[a] = cmp.Or(e.hint(a), e.coupled(r.anchor.points[0], known, a), 1)
		scaled = scaled || e.hint(a) > 0
	}
	return room, scaled
}

// vanishes reports whether a variable is 0 on all of a hull, but for the errors of simulation.
func (e *explorer) vanishes(r region, hull interval.Box, a int) bool {
	size := hull[a].Magnitude()
	exact := r.anchor.form == survey.Point
	return size == 0 || !exact && size < 1e-9*r.anchor.size()
}

// coupled returns a size for a variable that is 0 at x: that to which the others drive it there or, failing
// that, that at which it drives them. It is 0 if neither happens.
func (m *model) coupled(x vector, sizes vector, a int) float64 {
	_, jacobian := m.linearise(x)
	rate := radius(spectrum(jacobian))
	driven, driving := 0.0, math.Inf(1)
	for b, size := range sizes[:m.dim] {
		if size > 0 {
			driven = max(driven, math.Abs(jacobian.At[a][b])*size/rate)
			driving = min(driving, rate*size/math.Abs(jacobian.At[b][a]))
		}
	}
	for _, size := range []float64{driven, driving} {
		if size > 1e-12*largest(sizes) && size < infinity {
			return size
		}
	}
	return 0
}

// padded returns a hull with its margins, within the walls.
func (e *explorer) padded(r region, hull interval.Box) interval.Box {
	room, _ := e.margins(r, hull)
	box := slices.Clone(hull)
	for a := range box {
		box[a] = box[a].Add(interval.Ball(room[a])).Meet(r.walls[a])
		if e.periods[a] > 0 {
			box[a] = e.given[a]
		}
	}
	return box
}

// isFraction reports whether a variable should have all the range between its walls, as a gating variable should. It
// should if it fills a fair part of that; or if the others, ranging widely, drive it past the middle but not past the
// end. A small cycle, though, needs all the boxes that it can get.
func (e *explorer) isFraction(r region, hull interval.Box, a int) bool {
	const fairPart, widely = 1.0 / 3, 3
	switch {
	case !r.walls[a].Bounded():
		return false
	case hull[a].Hi >= fairPart*r.walls[a].Hi:
		return true
	case slices.ContainsFunc(r.finds, func(f *find) bool { return f.form != survey.Point }):
		return false
	}
	wide := slices.Clone(hull)
	for b, side := range hull {
		wide[b] = side.Add(interval.Ball(widely * side.Magnitude())).Meet(r.walls[b])
	}
	top := wall{survey.Face{Axis: a, Upper: true}, r.walls[a].Hi}
	middle := wall{top.Face, top.level / 2}
	return e.leaks(middle, wide) && !e.leaks(top, wide)
}

// A fitting is a box that grows round a hull, face by face.
type fitting struct {
	*explorer
	region
	box   interval.Box
	free  []bool // the axes that may change
	poled bool   // the hull itself meets a pole, so it is no use to look for them
}

// core returns what a domain must hold: the finds, and as much of the orbits that lead to them as is not far out.
func (e *explorer) core(r region) interval.Box {
	hull := hullOf(r.finds).Meet(r.walls)
	paths := hull
	for _, p := range e.paths {
		joins := slices.Contains(r.finds, p.to) && (p.from == nil || slices.Contains(r.finds, p.from))
		if joins && e.regular(p.hull.Meet(r.walls), r.chamber) {
			paths = paths.Join(p.hull)
		}
	}
	for a, side := range hull {
		// A variable that is far smaller at rest than on the way there takes its scale from the way.
		if reach := longestWay * side.Magnitude(); reach > 1e-2*paths[a].Magnitude() {
			paths[a] = paths[a].Meet(side.Add(interval.Ball(reach)))
		}
	}
	if paths = paths.Meet(r.walls); e.regular(paths, r.chamber) {
		return paths
	}
	return hull
}

// fit returns a box round the core of a region. The axes that are not free have their given ranges.
func (e *explorer) fit(r region, free []bool) (box interval.Box, scaled, poled bool) {
	hull := e.core(r)
	room, scaled := e.margins(r, hull)
	f := fitting{explorer: e, region: r, box: slices.Clone(hull), free: free}
	for a := range hull {
		if !free[a] {
			f.box[a] = e.given[a]
		}
	}
	f.poled = !e.regular(f.box, r.chamber)
	for a := range hull {
		if whole := withSide(f.box, a, r.walls[a]); free[a] && e.isFraction(r, hull, a) && e.regular(whole, r.chamber) {
			f.box = whole
		}
	}
	for _, face := range f.faces() {
		side := hull[face.Axis]
		distance := room[face.Axis]
		// A wall is the better end, if it is not far.
		if gap := math.Abs(end(r.walls, face) - end(hull, face)); gap <= 4*distance || gap <= side.Width() {
			distance = max(distance, gap)
		}
		f.extend(face, distance)
	}
	if !e.forced {
		f.trap()
	}
	for a, side := range f.box {
		if side.Width() <= 0 { // the formulas end on both sides
			f.box[a], f.poled = interval.Interval{Lo: rounded(side.Lo, -room[a]), Hi: rounded(side.Hi, room[a])}, true
		}
	}
	return f.box, scaled, f.poled
}

func (f *fitting) faces() (faces []survey.Face) {
	for _, upper := range []bool{false, true} {
		for a, free := range f.free {
			if free {
				faces = append(faces, survey.Face{Axis: a, Upper: upper})
			}
		}
	}
	return faces
}

func end(box interval.Box, face survey.Face) float64 {
	if face.Upper {
		return box[face.Axis].Hi
	}
	return box[face.Axis].Lo
}

// moved returns the box with one face at a level, or at its wall if that comes first.
func (f *fitting) moved(face survey.Face, level float64) interval.Box {
	side := f.box[face.Axis].Join(interval.Point(level))
	return withSide(f.box, face.Axis, side.Meet(f.walls[face.Axis]))
}

// extend moves a face out by about a distance, to a round level. It stops at a wall, and at most half way to a pole.
// It reports whether no pole was in the way.
func (f *fitting) extend(face survey.Face, distance float64) bool {
	const halvings = 40
	from := end(f.box, face)
	if !face.Upper {
		distance = -distance
	}
	for k := range halvings {
		level := rounded(from, distance)
		next := f.moved(face, level)
		if f.poled || f.regular(next, f.chamber) && f.regular(f.moved(face, 2*level-from), f.chamber) {
			f.box = next
			return k == 0
		}
		distance /= 2
	}
	return false
}

// rounded returns a number of few digits, from 0.8 to 1.8 times a distance away from x.
func rounded(x, distance float64) float64 {
	lo, hi := min(x+0.8*distance, x+1.8*distance), max(x+0.8*distance, x+1.8*distance)
	if lo <= 0 && hi >= 0 {
		return 0
	}
	const digits = 17
	top := int(math.Floor(math.Log10(max(hi, -lo))))
	for power := top; power > top-digits; power-- {
		for _, multiple := range []float64{10, 5, 2} {
			unit := multiple * math.Pow10(power-1)
			units := math.Ceil(lo / unit)
			if distance < 0 {
				units = math.Floor(hi / unit)
			}
			if lo <= units*unit && units*unit <= hi {
				text := strconv.FormatFloat(units*multiple, 'f', 0, 64) + "e" + strconv.Itoa(power-1)
				level, _ := strconv.ParseFloat(text, 64) // the float nearest to that decimal
				return level
			}
		}
	}
	return x + distance
}

// leaky reports whether an orbit seems to leave the box through a face.
func (f *fitting) leaky(face survey.Face) bool { return f.leaks(wall{face, end(f.box, face)}, f.box) }

// trap moves out the faces through which orbits leave, and keeps the result if that closes the box. Otherwise, in
// a flow, it keeps the moves that close a face on their own.
func (f *fitting) trap() {
	first := f.box
	if f.grow(f.faces(), first) {
		return
	}
	f.box = first
	if f.isMap {
		return
	}
	for _, face := range f.faces() {
		before := f.box
		leaking := slices.DeleteFunc(f.faces(), func(g survey.Face) bool { return !f.leaky(g) })
		opened := func(g survey.Face) bool { return !slices.Contains(leaking, g) && f.leaky(g) }
		if !f.grow([]survey.Face{face}, first) || slices.ContainsFunc(f.faces(), opened) {
			f.box = before
		}
	}
}

// grow moves some faces out while they leak. It reports whether that ends before the box meets a pole, or has many
// times the volume that it had at first.
func (f *fitting) grow(faces []survey.Face, first interval.Box) bool {
	const mostSwelling = 5
	for range mostGrowth {
		if !slices.ContainsFunc(faces, f.leaky) {
			return true
		}
		for _, face := range faces {
			if f.leaky(face) && !f.extend(face, f.box[face.Axis].Width()/5) {
				return false
			}
		}
		swelling := 1.0
		for a, side := range f.box {
			swelling *= side.Width() / first[a].Width()
		}
		if !(swelling <= mostSwelling) {
			return false
		}
	}
	return false
}
