package reach

import (
	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

// The work of following, apart from that of images.
const (
	// BoxCost is that of one pass over a box and its image.
	BoxCost budget.Work = 500
	// A box that is followed is looked up in the basins, its image is gathered, and the paths from it are searched.
	followCost             = 3 * BoxCost
	roundCost  budget.Work = 50_000
)

// wideFront is how many boxes are worth following on a coarser grid first.
const wideFront = 1 << 12

// Follow returns the limit of the points of a stratum in some boxes. It follows them until they are in one of the
// basins, which may lie on any grids, or reach no new box. Unless the limit is Unknown, it also returns the boxes
// on the way, whose points in the stratum have that limit too.
func (p *Prover) Follow(step Step, stratum Stratum, start *grid.Set, basins []*Basins) (Limit, *Basins) {
	shape := start.Shape()
	seen, arrived := start, newArrivals(shape, basins)
	var maps []*boxmap.Map
	coarsened := false
	for front := arrived.take(start); front.Len() > 0; {
		work := roundCost + followCost*budget.Work(front.Len())
		if arrived.limit == Unknown || work > p.effort.Images.Left() {
			return Unknown, nil
		}
		if front.Len() > wideFront && !coarsened {
			coarsened = true
			if later := p.followCoarsely(step, stratum, front, basins); later != Unknown {
				arrived.limit = arrived.limit.join(later)
				arrived.boxes.AddSet(front)
				break
			}
		}
		p.effort.Images.Spend(work)
		m := p.Enclose(step, front)
		if m == nil {
			return Unknown, nil
		}
		stratum.Confine(m)
		next := m.Reached()
		if next == nil {
			return Unknown, nil
		}
		maps = append(maps, m.Map)
		next = next.Minus(seen)
		seen = grid.Union(shape, seen, next)
		front = arrived.take(next)
	}
	if arrived.limit == Unknown {
		return Unknown, nil
	}
	known := NewBasins(shape, map[Limit]*grid.Set{arrived.limit: arrived.boxes.Set()})
	way := &Map{boxmap.Collect(seen.Minus(known.Boxes), maps...), step}
	all := known.With(p.Attracted(way, known))
	for limit, part := range all.Parts {
		if part.Holds(start) {
			return limit, all
		}
	}
	return Unknown, nil
}

// followCoarsely is Follow on a coarser grid, though none coarser than that of level 0.
func (p *Prover) followCoarsely(step Step, stratum Stratum, start *grid.Set, basins []*Basins) Limit {
	shape, root := start.Shape(), p.tree.Levels[0].Shape().Cells
	coarse := shape.Halved(root).Halved(root)
	if coarse == shape {
		return Unknown
	}
	limit, _ := p.Follow(step, Stratum(shape.Cover(grid.Rect(stratum), coarse)), start.Outer(coarse), basins)
	return limit
}

// arrivals gathers the boxes that lie in known basins, and joins their limits.
type arrivals struct {
	basins []*Basins
	probes []*grid.Probe // of each
	boxes  *grid.Builder
	limit  Limit
}

func newArrivals(shape grid.Shape, basins []*Basins) *arrivals {
	a := &arrivals{basins: basins, boxes: grid.NewBuilder(shape), limit: noOrbits}
	for _, b := range basins {
		a.probes = append(a.probes, b.Boxes.Probe(shape))
	}
	return a
}

// take gathers those of some boxes that have arrived, and returns the rest.
func (a *arrivals) take(boxes *grid.Set) *grid.Set {
	return boxes.Filter(func(i int) bool {
		c := boxes.Cell(i)
		for k, probe := range a.probes {
			if probe.Share(grid.Rect{Lo: c, Hi: c}) == grid.All {
				a.limit = a.limit.join(a.basins[k].limit(probe.Spans))
				a.boxes.Add(c)
				return false
			}
		}
		return true
	})
}
