// Package strobe encloses the map of a forced system over its period, to first order and with its derivative, on sets
// that belong to no grid.
//
// A set is carried as one of package lohner, by Taylor steps whose times add up to exactly 1. The time is no part of
// the set, since it is the same for all its points.
package strobe

import (
	"math"
	"slices"
	"sync"

	"github.com/morseflow/morseflow/pkg/internal/arith/batch"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/flow/lohner"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
)

// An Image holds that of a set, for the same symbols, with periodic axes unrolled. A range is its middle plus its
// lohner.Radius times its symbol.
type Image struct {
	lohner.Enclosure
	// Derivative, if the Map carries it, holds that of the map all over the set, by rows. Across a kink it holds the
	// difference quotients.
	Derivative []interval.Box
}

// A Map encloses that of a forced field. It is safe for concurrent use.
type Map struct {
	field            *field.Field
	drive            *field.Drive
	budget           *budget.Budget // or nil
	dim, symbols     int
	columns          int // of the derivative
	numbers          int // of a lohner.Set
	domain           interval.Box
	scales           []float64 // of the logarithmic axes, and 0 for the others
	begin, step, end *batch.Program
	cost             func() budget.Work
}

// New returns the map of a forced field, with or without its derivative.
func New(f *field.Field, backend kernel.Backend, derivative bool) *Map {
	return newMap(f, f.Drive(), backend, derivative)
}

// NewInverse returns the inverse of the map of a forced field, without its derivative.
func NewInverse(f *field.Field, backend kernel.Backend) *Map {
	return newMap(f, f.Drive().Reversed(), backend, false)
}

func newMap(f *field.Field, drive *field.Drive, backend kernel.Backend, derivative bool) *Map {
	m := &Map{field: f, drive: drive, dim: f.Dim(), domain: f.Domain()}
	m.symbols = min(len(f.Inputs()), interval.MaxSymbols)
	if derivative {
		m.columns = m.dim
	}
	m.scales = f.Scales()
	m.numbers = m.newSet().Numbers()
	m.begin = batch.New(backend, m.writeBegin)
	m.step = batch.New(backend, m.writeStep)
	m.end = batch.New(backend, m.writeEnd)
	m.cost = sync.OnceValue(m.measureCost)
	return m
}

// Charging returns the same map, which charges a budget for the steps that it takes. It never stops for want of work.
func (m *Map) Charging(b *budget.Budget) *Map {
	charging := *m
	charging.budget = b
	return &charging
}

// charge pays for one step of some sets. Vector code takes as long for a part of a block as for all of it.
func (m *Map) charge(sets int) {
	const handling = 8 // of one number of a set, outside the program
	if m.budget == nil {
		return
	}
	lanes := (sets + kernel.BlockLanes - 1) / kernel.BlockLanes * kernel.BlockLanes
	m.budget.Spend(budget.Work(lanes*(3+2*m.columns))*m.field.StepCost() + budget.Work(sets*m.numbers*handling))
}

// Cost estimates the work for one set.
func (m *Map) Cost() budget.Work { return m.cost() }

// measureCost follows a few small boxes on the diagonal of the domain.
func (m *Map) measureCost() budget.Work {
	const samples, size = 4, 1e-4
	flights := make([]*flight, samples)
	for k := range flights {
		var x interval.Box
		for _, side := range m.domain {
			centre := side.Lo + float64(side.Width()*(float64(k)+1.1)/(samples+1))
			x = append(x, interval.Point(centre).Add(interval.Ball(size*side.Width())))
		}
		flights[k] = &flight{start: lohner.Spanning(x), parameters: interval.At(m.field.Parameters().Mid())}
	}
	m.fly(flights)
	steps := 0
	for _, f := range flights {
		steps += f.steps
	}
	return budget.Work(steps/samples*(2+m.columns)) * m.field.StepCost()
}

// Images encloses the images of n sets, each for the values of the ranges in a box. An entry is nil unless every orbit
// is proved to exist, and to be unique, for the whole time.
func (m *Map) Images(n int, set func(k int) (s lohner.Affine, parameters interval.Box)) []*Image {
	const group = 128 // sets that take their steps together
	images := make([]*Image, 0, n)
	for first := 0; first < n; first += group {
		flights := make([]*flight, min(group, n-first))
		for k := range flights {
			flights[k] = &flight{}
			flights[k].start, flights[k].parameters = set(first + k)
		}
		m.fly(flights)
		for _, f := range flights {
			images = append(images, f.image)
		}
	}
	return images
}

// A flight is one set on its way.
type flight struct {
	start      lohner.Affine
	parameters interval.Box
	image      *Image

	set, next    []float64     // the numbers of the present set, and of the one that is tried
	extents      matrix.Vector // the units of length where it is
	size         float64       // its greatest radius, in extents
	time, stride float64       // multiples of the quantum
	steps        int
}

const (
	quantum   = 0x1p-44 // divides all steps, so that their sums are exact
	mostSteps = 4000    // in one period
)

func (m *Map) fly(all []*flight) {
	m.begin.Run(len(all), func(k int, row *batch.Row) {
		f := all[k]
		f.aim(1 / float64(32*m.drive.Periods))
		for a := range m.dim {
			f.start.Put(row, a, m.symbols)
			f.extents[a] = m.extent(a, f.start.Centre[a])
			row.Put(1 / f.extents[a])
		}
	}, func(k int, row *batch.Row) {
		f := all[k]
		f.set, f.next = make([]float64, m.numbers), make([]float64, m.numbers)
		row.Numbers(f.set)
	})
	for active := all; len(active) > 0; {
		m.charge(len(active))
		var going []*flight
		m.step.Run(len(active), func(k int, row *batch.Row) { m.put(active[k], row) }, func(k int, row *batch.Row) {
			if m.judge(active[k], row) {
				going = append(going, active[k])
			}
		})
		active = going
	}
	arrived := slices.DeleteFunc(slices.Clone(all), func(f *flight) bool { return f.time != 1 })
	m.end.Run(len(arrived), func(k int, row *batch.Row) { row.Put(arrived[k].set...) },
		func(k int, row *batch.Row) { arrived[k].image = m.readImage(row) })
}

// extent returns a unit of length along an axis, at a place. It only guides the steps.
func (m *Map) extent(a int, x float64) float64 {
	if m.scales[a] == 0 {
		return m.domain[a].Width()
	}
	const span = 8 // about the logarithm of the ratio of its ends
	return float64(span * (math.Abs(x-m.domain[a].Lo) + m.scales[a]))
}

// aim makes the next step about so long, and leaves no stub at the end.
func (f *flight) aim(stride float64) {
	f.stride = math.Floor(stride/quantum) * quantum
	if rest := 1 - f.time; rest < 1.1*stride {
		f.stride = rest
	}
}

func (m *Map) put(f *flight, row *batch.Row) {
	row.Put(f.set...)
	for _, p := range f.parameters {
		row.Put(p.Mid(), lohner.Radius(p))
	}
	for _, extent := range f.extents[:m.dim] {
		row.Put(1 / extent)
	}
	row.Put(f.time, f.stride)
}

// judge takes or refuses the step that was tried, prepares the next, and reports whether the flight goes on.
func (m *Map) judge(f *flight, row *batch.Row) bool {
	const torn = 1 // extents of error, beyond which a set is not worth following
	row.Numbers(f.next)
	var centre matrix.Vector
	size := 0.0
	for a := range m.dim {
		side := row.Interval()
		centre[a], size = side.Mid(), max(size, side.Width()/2/f.extents[a])
	}
	excess := row.Number()
	truncation := row.Number()
	blur := row.Number()

	// The errors of second order in the size are there anyway, and so are those of first order in the derivative.
	tolerance := min(max(0.01*size*size, 1e-13), 1e-4)
	room := min(tolerance/truncation, max(0.1*size, 10*size*size, 1e-9)/blur)
	factor := 0.9 * math.Sqrt(math.Sqrt(math.Sqrt(room)))
	f.steps++
	switch {
	case !(size+excess+truncation+blur <= math.MaxFloat64):
		f.aim(f.stride / 3)
		// No step is short enough for a large set that touches a singularity.
		if f.stride < 0x1p-12*f.size {
			return false
		}
	case !(factor > 0.7):
		f.aim(f.stride * max(factor, 0.2))
	default:
		f.set, f.next = f.next, f.set
		f.time += f.stride
		f.size = size
		for a := range m.dim {
			f.extents[a] = m.extent(a, centre[a])
		}
		f.aim(f.stride * min(factor, 1.5))
		if excess > torn {
			return false
		}
	}
	return f.stride > 0 && f.steps < mostSteps*m.drive.Periods
}

func (m *Map) readImage(row *batch.Row) *Image {
	image, bounded := &Image{}, true
	image.Read(row, m.dim, m.symbols)
	for range m.dim {
		slopes := make(interval.Box, m.columns)
		for j := range slopes {
			slopes[j] = row.Interval()
		}
		bounded = bounded && slopes.Bounded()
		if m.columns > 0 {
			image.Derivative = append(image.Derivative, slopes)
		}
	}
	if !bounded {
		return nil
	}
	return image
}
