package strips

import (
	"math"
	"math/rand/v2"
	"sync"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/model/coords"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/proof/horseshoe"
)

// A setting is one map, and where to look for its chaos.
type setting struct {
	*region
	horseshoe.View
	maps     horseshoe.Maps
	axes     []int           // all but that of the section
	starts   []matrix.Vector // of the first strips
	scale    matrix.Vector   // the extents of what is sought, which are the units of length
	restless bool            // a sample orbit seems chaotic
}

// A region is the boxes that are searched. It is safe for concurrent use.
type region struct {
	field   *field.Field
	boxes   *grid.Set
	frame   *coords.Frame
	extent  matrix.Vector // of the boxes
	periods matrix.Vector // 0 where an axis has none
	domain  interval.Box
	// met remembers, for the cells of a coarse lattice, whether they meet the boxes.
	met   map[grid.Cell]bool
	guard sync.Mutex
}

func newRegion(q horseshoe.Query) *region {
	f := q.Maps.Field()
	r := &region{field: f, boxes: q.Boxes, domain: f.Domain(), met: map[grid.Cell]bool{}}
	r.frame = coords.New(f.System(), q.Boxes.Shape())
	for a, side := range r.frame.Outer(q.Boxes.Hull()) {
		r.extent[a], r.periods[a] = side.Width(), f.Period(a).Mid()
	}
	return r
}

// settingsOf returns the one setting of a map, or those of the likeliest sections of a flow.
func settingsOf(q horseshoe.Query, b *budget.Budget) []*setting {
	const starts = 4
	r := newRegion(q)
	var settings []*setting
	if r.field.IsMap() {
		view := horseshoe.View{Section: horseshoe.Section{Axis: -1}, Extent: r.extent, Period: 1}
		settings = []*setting{{View: view, scale: r.extent, starts: r.scatter(starts)}}
	} else {
		settings = r.sections(starts, b.Share(3))
	}
	for _, s := range settings {
		s.region, s.maps = r, q.Maps
		for a := range r.field.Dim() {
			if a != s.Section.Axis {
				s.axes = append(s.axes, a)
			}
		}
	}
	return settings
}

// scatter returns points in the boxes, always the same.
func (r *region) scatter(n int) []matrix.Vector {
	points, random := make([]matrix.Vector, n), rand.New(rand.NewPCG(1, 1))
	for k := range points {
		cell := r.boxes.Cell(int((float64(k) + random.Float64()) / float64(n) * float64(r.boxes.Len())))
		for a := range r.field.Dim() {
			points[k][a] = r.frame.Value(a, float64(cell[a])+random.Float64())
		}
	}
	return points
}

// turns returns the number of whole periods along an axis that is nearest to a displacement.
func (r *region) turns(a int, displacement float64) float64 {
	if r.periods[a] == 0 {
		return 0
	}
	return math.Round(displacement / r.periods[a])
}

// wrapped moves a point by whole periods into the domain.
func (r *region) wrapped(x matrix.Vector) matrix.Vector {
	for a, side := range r.domain {
		x[a] -= r.turns(a, x[a]-side.Mid()) * r.periods[a]
	}
	return x
}

// room returns how far a value is inside the domain along an axis.
func (r *region) room(a int, x float64) float64 {
	if r.periods[a] > 0 {
		return math.Inf(1)
	}
	return min(x-r.domain[a].Lo, r.domain[a].Hi-x) - 1e-12*r.domain[a].Magnitude()
}

// near reports whether a point is in the domain, and close to the boxes.
func (r *region) near(x matrix.Vector) bool {
	const cells = 32 // of the lattice, in an extent
	x = r.wrapped(x)
	var cell grid.Cell
	for a, side := range r.domain {
		if !(r.room(a, x[a]) >= 0) {
			return false
		}
		cell[a] = int32(min((x[a]-side.Lo)/r.extent[a]*cells, math.MaxInt32))
	}
	r.guard.Lock()
	defer r.guard.Unlock()
	met, known := r.met[cell]
	if !known {
		var box interval.Box
		for a, side := range r.domain {
			lo := side.Lo + float64(cell[a])*r.extent[a]/cells
			box = append(box, interval.Interval{Lo: lo, Hi: lo + r.extent[a]/cells})
		}
		met = r.boxes.Meets(r.frame.Touching(box))
		r.met[cell] = met
	}
	return met
}

// norm returns the greatest coordinate of a vector, in extents.
func (s *setting) norm(x matrix.Vector) (size float64) {
	for _, a := range s.axes {
		size = max(size, math.Abs(x[a])/s.scale[a])
	}
	return size
}

// mix returns x + k·y.
func mix(x matrix.Vector, k float64, y matrix.Vector) matrix.Vector {
	for a := range x {
		x[a] += k * y[a]
	}
	return x
}

// between returns the point a fraction of the way from x to y.
func between(x, y matrix.Vector, fraction float64) matrix.Vector {
	return mix(x, fraction, mix(y, -1, x))
}
