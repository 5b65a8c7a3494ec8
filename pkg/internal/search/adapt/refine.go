package adapt

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
	"github.com/morseflow/morseflow/pkg/internal/search/timestep"
)

// This file chooses the next grid of a candidate.

const (
	thickBoxes   = 1 << 18            // in one level, for each second of the budget; this bounds the memory
	thinBoxes    = 1 << 15            // the same, for a thin set with at most one equilibrium
	looseBoxes   = 1 << 13            // and for a loose set, which a finer grid would only make thinner
	finestCells  = grid.MaxCells / 16 // on an axis; room is left for local proofs
	uneven       = 4                  // a ratio between axes that is worth evening out
	mostSkew     = 16                 // how much more often one axis is cut than another, for its slowness
	speedSamples = 1024               // boxes
)

// room returns the most boxes that a level may have.
func (r *round) room() int {
	const leastSeconds = 4 // so that the first grid of any dimension can be halved
	boxes := thinBoxes
	switch {
	case r.urgency == loose:
		boxes = looseBoxes * max(r.shape.Dim-1, 1) // the return maps of conley need a thinner set in more dimensions
	case r.Node() == morsetree.Whole || len(r.points) > 1 || timestep.Thick(r.Boxes()):
		boxes = thickBoxes
	}
	return boxes * int(max(r.budget.Limit()/budget.Second, leastSeconds))
}

// refine moves the round to a finer grid. Motion of less than a box a step is lost in the boxes, so it cuts
// the axes along which the flow is slow, if there are such. Otherwise it halves every axis, and then those along
// which the set is narrow. A small set is cut further. The result is about how many times faster the flow is,
// in cells, or 0 if the grid can get no finer.
func (r *round) refine() (growth float64) {
	own, coarse := r.Boxes(), r.shape
	if own.Len() == 0 {
		return 0
	}
	speeds := r.speeds(own)
	cut := func(a int) float64 { return float64(r.shape.Cells[a] / coarse.Cells[a]) }
	for range coarse.Dim {
		slow := least(coarse.Dim, func(a int) float64 { return speeds[a] * cut(a) })
		if slow >= 0 && own.Len() > fewBoxes && r.skew(slow) < mostSkew {
			r.halve(slow)
		}
	}
	hull := own.Hull()
	for r.boxes < own.Len()<<coarse.Dim || r.boxes < fewBoxes {
		before := r.shape
		narrow := least(coarse.Dim, func(a int) float64 { return float64(hull.Hi[a]-hull.Lo[a]+1) * cut(a) })
		if narrow >= 0 && cut(narrow) < uneven {
			r.halve(narrow)
		}
		if r.shape == before {
			fewest := math.Inf(1)
			for a := range coarse.Dim {
				if 2*r.shape.Cells[a] <= finestCells {
					fewest = min(fewest, cut(a))
				}
			}
			for a := range coarse.Dim {
				if cut(a) == fewest || r.boxes < fewBoxes {
					r.halve(a)
				}
			}
		}
		if r.shape == before {
			break
		}
	}
	if r.shape == coarse {
		return 0
	}
	before, after := 0x1p-500, 0x1p-500
	for a := range coarse.Dim {
		before, after = before+speeds[a], after+float64(speeds[a]*cut(a))
	}
	return after / before
}

// least returns the axis with the least value, if the greatest is far above it; else -1.
func least(dim int, value func(a int) float64) int {
	low, high := 0, 0
	for a := range dim {
		if value(a) < value(low) {
			low = a
		}
		if value(a) > value(high) {
			high = a
		}
	}
	if uneven*value(low) > value(high) || value(high) == 0 {
		return -1
	}
	return low
}

func (r *round) halve(a int) {
	if 2*r.shape.Cells[a] <= finestCells {
		r.shape.Cells[a], r.boxes = 2*r.shape.Cells[a], 2*r.boxes
	}
}

// skew returns how many times more an axis has been cut than the one that has been cut least.
func (r *round) skew(a int) int32 {
	first, fewest := r.first, int32(math.MaxInt32)
	for b := range first.Dim {
		fewest = min(fewest, r.shape.Cells[b]/first.Cells[b])
	}
	return r.shape.Cells[a] / first.Cells[a] / fewest
}

// speeds returns the median speed of a flow along each axis, in cells, on a sample of some boxes. For a map it is 0.
func (s *search) speeds(boxes *grid.Set) []float64 {
	shape := boxes.Shape()
	medians := make([]float64, shape.Dim)
	if s.field.IsMap() {
		return medians
	}
	velocities := enclose.New(s.field, shape, nil, s.machine).Velocities(timestep.Sample(boxes, speedSamples))
	for a := range medians {
		var along []float64
		for _, v := range velocities {
			if speed := math.Abs(v[a]); speed < 0x1p100 {
				along = append(along, speed)
			}
		}
		if along != nil {
			slices.Sort(along)
			medians[a] = along[len(along)/2]
		}
	}
	return medians
}
