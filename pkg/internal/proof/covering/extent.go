package covering

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/claim"
)

// Hull encloses the whole orbit. Along a periodic axis each of its points has some copy in the hull.
func (o *Orbit) Hull() interval.Box {
	hull := slices.Clone(o.steps[0].place[:o.flow.Dim()])
	for k := range o.steps {
		for a := range hull {
			hull[a] = hull[a].Join(o.steps[k].place[a])
		}
	}
	return hull
}

// Sample returns about the extent and the period of the orbit, where the parameter with range j has a value.
func (o *Orbit) Sample(j int, value float64) claim.Sample {
	symbol, values := o.flow.Dim()+j, o.flow.values[j]
	at := func(x *Affine) float64 {
		if symbol >= o.flow.Symbols() {
			return x.Centre
		}
		return x.Centre + x.Slope[symbol]*(value-values.Mid())/values.Radius()
	}
	s := claim.Sample{Parameter: value}
	for k := range o.links {
		s.Period += at(&o.links[k].Time)
		for a := range o.flow.Dim() {
			x := at(&o.links[k].Point[a])
			if k == 0 {
				s.Least[a], s.Greatest[a] = x, x
			}
			s.Least[a], s.Greatest[a] = min(s.Least[a], x), max(s.Greatest[a], x)
		}
	}
	return s
}
