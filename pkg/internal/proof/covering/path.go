package covering

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
)

// Path returns a few hundred points close to the orbit, in order, with periodic axes unrolled.
func (o *Orbit) Path() claim.Path {
	const fewest = 256
	parts := (fewest + len(o.links) - 1) / len(o.links)
	var spans []span
	for k, t := range o.times {
		for i := range parts {
			spans = append(spans, span{k, interval.Point(t.Lo * float64(i) / float64(parts))})
		}
	}
	var path claim.Path
	var turns matrix.Vector
	o.flow.follow(o.links, spans, func(i int, a *arc) {
		var x matrix.Vector
		for axis := range o.flow.Dim() {
			x[axis] = a.place[axis].Mid() + float64(turns[axis]*o.flow.field.Period(axis).Mid())
			if i%parts == parts-1 {
				turns[axis] += float64(o.links[i/parts].Turns[axis])
			}
		}
		if interval.At(x[:]).Bounded() {
			path = append(path, x)
		}
	})
	return thin(path, fewest)
}

// thin keeps about so many points that are evenly spread in the list, and those needed to move no variable by more
// than a hundredth of its extent at a time.
func thin(path claim.Path, even int) (kept claim.Path) {
	if len(path) == 0 {
		return nil
	}
	hull := path.Hull(grid.MaxDim)
	for k, x := range path {
		far := k%max(1, len(path)/even) == 0
		for a := 0; a < len(x) && !far; a++ {
			far = math.Abs(x[a]-kept[len(kept)-1][a]) > hull[a].Width()/100
		}
		if far {
			kept = append(kept, x)
		}
	}
	return kept
}
