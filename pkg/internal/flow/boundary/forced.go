package boundary

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/exact"
	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/sign"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

// The orbits of a forced system may leave the domain between the sampled times, so a sign on a face of the domain says
// nothing of its map. Signs are therefore proved at all times, on the faces of a larger region: that which some of the
// faces bound, when the others are taken away. If all of those are inward, no orbit leaves the region.

// decideForced answers a question about the map of a forced system.
func (w *Walls) decideForced(q question) answer {
	ends := make([]*expr.Node, len(w.axes))
	for f := range q.on.All() {
		ends[f.Axis] = w.End(f)
	}
	held := q.on.Has(q.face) && w.drive.Held(ends)[q.face.Axis] != nil
	return answer{proved: held || q.inward && w.barriers().Has(q.face), work: sign.Allowance}
}

// findBarriers returns faces that bound a region which no orbit leaves.
func (w *Walls) findBarriers() Faces {
	barriers := w.faces()
	for {
		var inward Faces
		for f := range barriers.All() {
			if w.inwardAmong(f, barriers) {
				inward = inward.With(f)
			}
		}
		if inward == barriers {
			return barriers
		}
		barriers = inward
	}
}

// inwardAmong reports whether a face of the region that some faces bound is proved inward.
func (w *Walls) inwardAmong(face Face, bounds Faces) bool {
	ranges := append(slices.Clone(w.inputs), sign.Range{Name: system.Time, Lo: expr.Int(0), Hi: expr.Int(1)})
	for a := range w.axes {
		if !bounds.Has(Face{Axis: a}) {
			ranges[a].Lo = nil
		}
		if !bounds.Has(Face{Axis: a, Upper: true}) {
			ranges[a].Hi = nil
		}
	}
	wanted := sign.NonNegative
	if face.Upper {
		wanted = sign.NonPositive
	}
	motion := exact.At(w.drive.Velocities[face.Axis], map[string]*expr.Node{w.axes[face.Axis].Name: w.End(face)})
	return sign.NewRanger(ranges, exact.NewReasoner()).Holds(motion, wanted)
}
