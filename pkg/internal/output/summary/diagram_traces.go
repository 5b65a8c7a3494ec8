package summary

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/claim"
)

// A Trace is the samples of some arcs of one stability that follow on one another, for a picture or a table. For each
// value in its range there is proved to be such an orbit. That the arcs are one branch is judged by their samples.
type Trace struct {
	Range     interval.Interval
	Periodic  bool
	Stability claim.Stability
	Unstable  int            // directions, of an equilibrium
	Path      []claim.Sample // not empty
}

// Traces returns those of the equilibria and then of the periodic orbits, each in order of the one parameter.
func (d *Diagram) Traces() []Trace {
	var equilibria, orbits []Trace
	for _, t := range d.Branches.Tallies {
		for _, e := range t.Equilibria {
			arc := Trace{t.Parameters[0], false, d.Phase.Stability(e.Unstable), e.Unstable, e.Path}
			equilibria = d.traced(equilibria, arc)
		}
	}
	for _, o := range d.Branches.Orbits {
		orbits = d.traced(orbits, Trace{o.Range, true, o.Stability, 0, o.Path})
	}
	return append(equilibria, orbits...)
}

// traced adds an arc to the nearest trace that ends where it begins, or else as a new one.
func (d *Diagram) traced(traces []Trace, arc Trace) []Trace {
	if len(arc.Path) == 0 {
		return traces
	}
	nearest, least := -1, 0.05 // of the domain
	for k, t := range traces {
		if t.Range.Hi != arc.Range.Lo || t.Stability != arc.Stability || t.Unstable != arc.Unstable {
			continue
		}
		if apart := d.distance(t.Path[len(t.Path)-1], arc.Path[0]); apart < least {
			nearest, least = k, apart
		}
	}
	if nearest < 0 {
		arc.Path = slices.Clone(arc.Path)
		return append(traces, arc)
	}
	t := &traces[nearest]
	t.Range.Hi = arc.Range.Hi
	if arc.Path[0].Parameter <= t.Path[len(t.Path)-1].Parameter {
		arc.Path = arc.Path[1:]
	}
	t.Path = append(t.Path, arc.Path...)
	return traces
}

// distance returns the greatest share of an axis by which two samples differ.
func (d *Diagram) distance(a, b claim.Sample) (share float64) {
	for k, axis := range d.GridAxes(d.Shape) {
		apart := max(math.Abs(a.Least[k]-b.Least[k]), math.Abs(a.Greatest[k]-b.Greatest[k]))
		share = max(share, apart/(axis.Hi-axis.Lo))
	}
	return share
}
