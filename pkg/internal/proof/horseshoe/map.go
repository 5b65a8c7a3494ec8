package horseshoe

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/batch"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/flow/boundary"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/flow/lohner"
	"github.com/morseflow/morseflow/pkg/internal/flow/poincare"
	"github.com/morseflow/morseflow/pkg/internal/flow/strobe"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
)

// This file gives maps, forced systems and flows one form: a map that is enclosed to first order on small sets.

// Maps are those of one system, for a box of parameters. No method changes them, and all are safe for concurrent use.
type Maps struct {
	field      *field.Field
	machine    enclose.Machine
	parameters interval.Box
	fence      interval.Box // for a flow

	// One of these is set.
	formula *batch.Program
	strobe  *strobe.Map
	returns *poincare.Map
}

// A View chooses one map of a system.
type View struct {
	Section Section // for a flow, whose first return it is
	// These only guide the work.
	Extent matrix.Vector // a unit of length along each axis
	Period float64       // about the time of a return
}

// NewMaps returns the maps of a field, for all its parameters.
func NewMaps(f *field.Field, machine enclose.Machine) Maps {
	m := Maps{field: f, machine: machine, parameters: f.Parameters()}
	switch {
	case f.Drive() != nil:
		m.strobe = strobe.New(f, machine.Backend, false)
	case f.IsMap():
		m.formula = batch.New(machine.Backend, m.writeFormula)
	default:
		m.returns = poincare.New(f, enclose.Machine{Backend: machine.Backend, Threads: 1}, false)
		m.fence = fenceOf(f)
	}
	return m
}

func (m Maps) over(parameters interval.Box) Maps {
	m.parameters = parameters
	return m
}

// Field returns the field, for about the parameters of the maps.
func (m Maps) Field() *field.Field { return m.field.Over(m.parameters) }

// Threads returns how many may be used.
func (m Maps) Threads() int { return m.machine.Threads }

// An Image holds that of a set, for the same symbols.
type Image struct {
	lohner.Enclosure
	Time float64 // bounds that of the return from above; 1 for a map
}

// Images encloses those of some sets, which for a flow must lie on the section. An entry is nil unless the set lies in
// the domain and the map is proved continuous on it, and for a flow, unless its orbits stay in the domain until they
// return. All the work is done and charged, whatever the budget.
func (m Maps) Images(v View, sets []lohner.Affine, b *budget.Budget) []*Image {
	var images []*Image
	switch {
	case m.strobe != nil:
		images = m.strobeImages(sets, b)
	case m.formula != nil:
		images = m.formulaImages(sets, b)
	default:
		images = m.returnImages(v, sets, b)
	}
	for k := range sets {
		for a := range m.field.Dim() {
			if !m.field.Admits(a, sets[k].Side(a)) {
				images[k] = nil
			}
		}
	}
	return images
}

func (m Maps) strobeImages(sets []lohner.Affine, b *budget.Budget) []*Image {
	images := make([]*Image, len(sets))
	set := func(k int) (lohner.Affine, interval.Box) { return sets[k], m.parameters }
	for k, image := range m.strobe.Charging(b).Images(len(sets), set) {
		if image != nil {
			images[k] = &Image{image.Enclosure, 1}
		}
	}
	return images
}

func (m Maps) returnImages(v View, sets []lohner.Affine, b *budget.Budget) []*Image {
	const mostSteps = 2000
	task := &poincare.Task{Extent: v.Extent, Period: v.Period, Steps: mostSteps}
	task.Section = poincare.Section{Axis: v.Section.Axis, Level: v.Section.Level, Sense: -1}
	if v.Section.Rising {
		task.Sense = 1
	}
	domain := m.field.Domain()
	task.Stop = func(x interval.Box) bool { return m.field.Apart(x, domain) }
	pieces := make([]poincare.Piece, len(sets))
	for k := range sets {
		pieces[k] = poincare.Piece{Affine: sets[k], Parameters: m.parameters}
	}
	images, work := make([]*Image, len(sets)), budget.Unlimited()
	for k, r := range m.returns.Carry(task, pieces, work) {
		if r.Outcome == poincare.Returned && r.First && r.Flown.Within(m.fence) {
			images[k] = &Image{*r.Set, r.Time}
		}
	}
	b.Spend(work.Spent())
	return images
}

// fenceOf returns a box such that an orbit from the domain stays in the domain while it stays in that box. It is open
// on each side where no orbit can leave.
func fenceOf(f *field.Field) interval.Box {
	fence, walls := f.Inner(), boundary.Of(f)
	for a, axis := range f.Axes() {
		if axis.Periodic || walls.Inward(boundary.Face{Axis: a}) {
			fence[a].Lo = math.Inf(-1)
		}
		if axis.Periodic || walls.Inward(boundary.Face{Axis: a, Upper: true}) {
			fence[a].Hi = math.Inf(1)
		}
	}
	return fence
}

// symbols returns how many a set has.
func (m Maps) symbols() int { return min(len(m.field.Inputs()), interval.MaxSymbols) }

// writeFormula takes a set and the parameters, and gives the image.
func (m Maps) writeFormula(w *batch.Writer) {
	var x []interval.Form
	for range m.field.Dim() {
		centre := w.Input()
		radius := w.Input()
		var slopes [interval.MaxSymbols]kernel.Value
		for j := range m.field.Dim() {
			slopes[j] = w.Input()
		}
		x = append(x, w.Add(w.Affine(centre, slopes), w.Ball(kernel.Zero, radius)))
	}
	for range m.parameters {
		p := w.InputInterval()
		if len(x) < m.symbols() {
			p = w.Symbol(len(x), p.Centre, p.Radius)
		}
		x = append(x, p)
	}
	for _, y := range m.field.Tape().Eval(w.Arith, x) {
		w.Output(y.Centre, w.Taint(y.Radius, y))
		w.Output(y.Gradient[:m.symbols()]...)
	}
}

func (m Maps) formulaImages(sets []lohner.Affine, b *budget.Budget) []*Image {
	const handling = 300 // of one set, outside the program
	b.Spend(budget.Work(len(sets)) * (m.field.StepCost() + handling))
	dim := m.field.Dim()
	images, all := make([]*Image, len(sets)), make([]Image, len(sets))
	unbounded := func(radius float64) bool { return !(radius <= math.MaxFloat64) }
	m.formula.Run(len(sets), func(k int, row *batch.Row) {
		for a := range dim {
			sets[k].Put(row, a, dim)
		}
		for _, p := range m.parameters {
			row.PutInterval(p)
		}
	}, func(k int, row *batch.Row) {
		for a := range dim {
			all[k].Centre[a] = row.Number()
			all[k].Radius[a] = row.Number()
			row.Numbers(all[k].Slope[a][:m.symbols()])
		}
		if !slices.ContainsFunc(all[k].Radius[:dim], unbounded) {
			all[k].Time = 1
			images[k] = &all[k]
		}
	})
	return images
}
