package covering

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/batch"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

// A span is a range of times, from 0 on, after the orbit has passed a link.
type span struct {
	link int
	interval.Interval
}

func (s span) halves() (first, second span) {
	first, second = s, s
	first.Hi, second.Lo = s.Mid(), s.Mid()
	return first, second
}

// An arc encloses the orbits from a patch during a span. Where nothing is proved, each interval is the whole line.
type arc struct {
	place, velocity [grid.MaxDim]interval.Interval
}

// follow encloses the orbits during each span in order. An arc is valid only during the call.
func (f *Flow) follow(links []Link, spans []span, visit func(i int, a *arc)) {
	f.budget.Spend(budget.Work(len(spans)) * f.StepCost())
	var found arc
	f.arcs.Run(len(spans), func(i int, r *batch.Row) {
		// These are rounded by less than the surplus of the Form that they become.
		s := spans[i]
		time := Affine{Centre: s.Mid()}
		time.Slope[0] = s.Hi/2 - s.Lo/2
		f.putPatch(r, &links[s.link], &time, 1)
	}, func(i int, r *batch.Row) {
		for a := range f.Dim() {
			found.place[a] = r.Interval()
			found.velocity[a] = r.Interval()
		}
		visit(i, &found)
	})
}

// writeArc writes the program of follow.
func (f *Flow) writeArc(w *batch.Writer) {
	leg, _, parameters := f.leg(w)
	x := append(leg.End(), parameters...)
	// A formula need not use the variables, and so need not lose its bound with them.
	output := func(y interval.Form) {
		w.OutputBounds(w.IfLess(w.Taint(w.B.Const(0), x[0]), w.B.Const(1), y, w.Unbounded()))
	}
	for a, velocity := range f.field.Tape().Eval(w.Arith, x) {
		output(x[a])
		output(velocity)
	}
}
