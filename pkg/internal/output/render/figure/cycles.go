package figure

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/output/render/scene"
)

// This file draws the periodic orbits of flows that are proved.

// A cycle is a closed curve that runs close to a proved periodic orbit, in the order of time.
type cycle struct {
	curve
	set  int
	kind claim.Stability
}

// traceCycles returns the cycles of the featured sets for which a curve is known or can be found.
func (f *figure) traceCycles(t *tracer) (cycles []cycle) {
	for _, id := range f.shown.IDs {
		for _, proved := range f.Sets[id].AllCycles() {
			if c := t.cycle(proved); c != nil {
				cycles = append(cycles, cycle{c, id, proved.Stability})
			}
		}
	}
	return cycles
}

// cycle returns the path that came with a periodic orbit. Failing that it simulates one period, forward or backward,
// and returns nil unless the orbit closes.
func (t *tracer) cycle(proved claim.Cycle) (c curve) {
	const steps, gap = 10_000, stride
	for _, x := range proved.Path {
		c = t.extended(c, t.view.position(x[:]))
	}
	if c != nil {
		return t.extended(c, c[0])
	}
	if proved.Through == nil || proved.Period == nil {
		return nil
	}
	start, times := t.view.position(proved.Through.Mid()), []float64{proved.Period.Mid(), -proved.Period.Mid()}
	if proved.Stability == claim.Repelling {
		slices.Reverse(times)
	}
	for _, time := range times {
		c = t.extended(t.follow(start, time, steps, t.view.inDomain), start)
		if last := len(c) - 1; last > 2 && c[last].minus(c[last-1]).length() < gap {
			if time < 0 {
				slices.Reverse(c)
			}
			return c
		}
	}
	return nil
}

// extended adds a point to a curve, the short way round any periodic axis.
func (t *tracer) extended(c curve, p position) curve {
	if len(c) > 0 {
		p = t.view.nearest(p, c[len(c)-1])
	}
	return append(c, p)
}

// lineOf is solid for an orbit that attracts, dotted if that is undecided, and otherwise dashed.
func lineOf(kind claim.Stability, colour rgb, lines [][]scene.Point) scene.Path {
	path := colour.stroke(lines, 2.2)
	switch kind {
	case claim.Repelling, claim.Saddle:
		path.Dash, path.Gap = 6, 3.5
	case claim.Undecided:
		path.Dash, path.Gap = 2, 2.5
	case claim.Attracting:
	}
	return path
}

func (f *figure) cycleColour(c cycle) rgb { return f.colour(c.set).towards(0, 0.36) }

// cycleLine is thinner for a cycle of many turns.
func (f *figure) cycleLine(c cycle, lines [][]scene.Point) scene.Path {
	const long = 6 // sides of the region shown
	path := lineOf(c.kind, f.cycleColour(c), lines)
	if c.length() > long {
		path.Width /= 2
	}
	return path
}

// drawCycles draws the cycles in a projection, and returns their lines by set.
func (f *figure) drawCycles(p *panel, content, pins *scene.Group) map[int][][]scene.Point {
	bySet := map[int][][]scene.Point{}
	for _, c := range f.cycles {
		lines := f.project(p, c.curve)
		if len(lines) == 0 {
			continue
		}
		content.Add(ofSet("cycle", c.set, f.cycleLine(c, lines)))
		pins.Add(arrowheads(lines, f.cycleColour(c), 10, 700)...)
		bySet[c.set], f.drawn.cycles[c.kind] = append(bySet[c.set], lines...), true
	}
	return bySet
}

// drawnCycles counts those of a set.
func (f *figure) drawnCycles(id int) (n int) {
	for _, c := range f.cycles {
		if c.set == id {
			n++
		}
	}
	return n
}

// resolved reports whether all limit sets in a Morse set are known, and drawn as points or curves.
func (f *figure) resolved(id int) bool {
	return f.Sets[id].Complete() && f.drawnCycles(id) == len(f.Sets[id].AllCycles())
}

// recedes reports whether the boxes of a set are drawn faintly, behind the orbits that are proved in it.
func (f *figure) recedes(id int) bool {
	return f.resolved(id) || f.drawnCycles(id) > 0 || f.Sets[id].Chaotic() && !f.Phase.Flow
}
