package branches

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/batch"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/flow/lohner"
	"github.com/morseflow/morseflow/pkg/internal/flow/strobe"
)

// An affine encloses a quantity to first order: it lies in rest + Σⱼ slope[j]·ξⱼ, for symbols ξ in [-1, 1]. There is
// a symbol for each variable and then, while they last, one for each range. That is its middle plus its radius times
// the symbol.
type affine struct {
	rest  interval.Interval
	slope [interval.MaxSymbols]float64
}

// hull encloses the quantity for all values of the symbols.
func (x *affine) hull() interval.Interval { return x.over(interval.MaxSymbols) }

// over returns the rest, widened by all that the first few symbols add.
func (x *affine) over(symbols int) interval.Interval {
	reach := 0.0
	for _, slope := range x.slope[:symbols] {
		if slope != 0 {
			reach = interval.Up(reach + math.Abs(slope))
		}
	}
	return x.rest.Add(interval.Ball(reach))
}

// A sum accumulates multiples of affines.
type sum struct {
	rest  interval.Interval
	slope [interval.MaxSymbols]interval.Interval
}

func (s *sum) add(k float64, x *affine) {
	if k == 0 {
		return
	}
	s.rest = s.rest.Add(x.rest.Scale(k))
	for j, slope := range x.slope {
		if slope != 0 {
			s.slope[j] = s.slope[j].Add(interval.Point(slope).Scale(k))
		}
	}
}

func (s *sum) total() affine {
	x := affine{rest: s.rest}
	for j, slope := range s.slope {
		if slope != (interval.Interval{}) {
			x.slope[j] = slope.Mid()
			x.rest = x.rest.Add(interval.Ball(slope.Radius()))
		}
	}
	return x
}

// minus encloses x - y.
func (x *affine) minus(y *affine) affine {
	var s sum
	s.add(1, x)
	s.add(-1, y)
	return s.total()
}

// A tube is a box that moves with the parameters. Its sides depend on their symbols alone.
type tube struct {
	sides      []affine
	parameters interval.Box
}

// straight returns the tube of a box that stands still.
func straight(x, parameters interval.Box) tube {
	t := tube{make([]affine, len(x)), parameters}
	for i, side := range x {
		t.sides[i].rest = side
	}
	return t
}

func (t tube) hull() interval.Box {
	x := make(interval.Box, len(t.sides))
	for i := range x {
		x[i] = t.sides[i].hull()
	}
	return x
}

// core returns the box in the middle of the parameters.
func (t tube) core() interval.Box {
	x := make(interval.Box, len(t.sides))
	for i := range x {
		x[i] = t.sides[i].rest
	}
	return x
}

// spanned returns a coordinate that runs through the tube as its own symbol runs from -1 to 1.
func (t tube) spanned(axis int) affine {
	x := t.sides[axis]
	x.slope[axis] = lohner.Radius(x.rest)
	x.rest = interval.Point(x.rest.Mid())
	return x
}

// A model encloses the residual on a tube, in the symbols that span it. It exists only where f is continuous.
type model struct {
	residual []affine
	bounds   interval.Box // of the residual too, and sometimes better
	// jacobian is that of the residual, by rows, if it was asked for. At a kink it holds the slopes on all sides.
	jacobian [][]affine
	// sensitivity has the derivatives by the parameters, by rows. It comes with the Jacobian if f has a formula, each
	// parameter has a symbol, and they have a bound.
	sensitivity [][]affine
	winding     interval.Box // the multiples of the periods that were taken from the residual
	// wraps: along a periodic axis, f(x) - x may equal two multiples of the period. That residual has no bound.
	wraps bool
}

// An evaluator encloses f on tubes. The residual of its models is f itself.
type evaluator struct {
	run  func(tubes []tube, work *budget.Budget, visit func(k int, m *model))
	cost func() budget.Work // about that of one tube
}

// What an evaluator encloses.
const (
	valuesOnly   = false // on tubes within the domain
	withJacobian = true  // on any tube
)

// models visits the tubes on which there is a model.
func (t task) models(e evaluator, tubes []tube, visit func(k int, m *model)) {
	e.run(tubes, t.work, func(k int, m *model) {
		if t.field.IsMap() {
			t.subtractIdentity(m, tubes[k])
		}
		visit(k, m)
	})
}

// linearise returns the model of a tube with its Jacobian, or nil.
func (t task) linearise(x tube) (found *model) {
	t.models(t.slopes, []tube{x}, func(_ int, m *model) {
		if !m.wraps {
			found = m
		}
	})
	return found
}

func (p *Prover) subtractIdentity(m *model, t tube) {
	for i := range p.dim {
		x := t.spanned(i)
		g := m.residual[i].minus(&x)
		bounds := g.hull().Meet(m.bounds[i].Sub(t.sides[i].hull()))
		multiple, one := p.field.Winding(i, bounds)
		if !one {
			multiple, m.wraps = interval.Entire(), true
		}
		m.winding = append(m.winding, multiple)
		g.rest = g.rest.Sub(multiple)
		m.residual[i], m.bounds[i] = g, bounds.Sub(multiple)
		if m.jacobian != nil {
			m.jacobian[i][i].rest = m.jacobian[i][i].rest.Sub(interval.Point(1))
		}
	}
}

func (p *Prover) newModel(jacobian bool) *model {
	m := &model{residual: make([]affine, p.dim), bounds: make(interval.Box, p.dim)}
	if jacobian {
		m.jacobian = slices.Collect(slices.Chunk(make([]affine, p.dim*p.dim), p.dim))
	}
	return m
}

// handling is the work on one model outside the programs, for each variable squared.
const handling = 400

// compiled returns an evaluator of the formulas of f.
func (p *Prover) compiled(backend kernel.Backend, jacobian bool) evaluator {
	program := batch.New(backend, func(w *batch.Writer) { p.write(w, jacobian) })
	each := handling*budget.Work(p.dim*p.dim+2) + 2*p.field.StepCost()
	if jacobian {
		each *= 3
	}
	run := func(tubes []tube, work *budget.Budget, visit func(int, *model)) {
		work.Spend(budget.Work(len(tubes)) * each)
		load := func(k int, row *batch.Row) { p.load(row, tubes[k]) }
		program.Run(len(tubes), load, func(k int, row *batch.Row) {
			if m := p.read(row, jacobian); m != nil {
				visit(k, m)
			}
		})
	}
	return evaluator{run, func() budget.Work { return each }}
}

func (p *Prover) load(row *batch.Row, t tube) {
	for i := range t.sides {
		x := t.spanned(i)
		row.Put(x.rest.Lo, x.slope[i])
		row.Put(x.slope[p.dim:p.symbols]...)
	}
	for _, side := range t.parameters {
		row.Put(side.Mid(), lohner.Radius(side))
	}
}

// inputs returns what load puts.
func (p *Prover) inputs(w *batch.Writer) []interval.Form {
	inputs := make([]interval.Form, p.dim+len(p.ranges))
	for i := range inputs {
		centre := w.Input()
		radius := w.Input()
		if i >= p.symbols {
			inputs[i] = w.Ball(centre, radius)
			continue
		}
		var slope [interval.MaxSymbols]kernel.Value
		slope[i] = radius
		for j := p.dim; i < p.dim && j < p.symbols; j++ {
			slope[j] = w.Input()
		}
		inputs[i] = w.Affine(centre, slope)
	}
	return inputs
}

// write also evaluates f in plain intervals, which can be better on a wide box. Without the Jacobian it knows that
// its inputs lie in the domain and the ranges, which keeps sqrt(x) defined where those end at 0.
func (p *Prover) write(w *batch.Writer, jacobian bool) {
	inputs := p.inputs(w)
	balls := make([]interval.Form, len(inputs))
	for i, known := range slices.Concat(p.domain, p.ranges) {
		balls[i] = w.Hull(inputs[i])
		if !jacobian {
			inputs[i] = inputs[i].Within(known.Lo, known.Hi)
			balls[i] = balls[i].Within(known.Lo, known.Hi)
		}
	}
	output := func(forms []interval.Form) {
		for _, x := range forms {
			w.Output(x.Centre, w.Taint(x.Radius, x))
			w.Output(x.Gradient[:p.symbols]...)
		}
	}
	output(p.field.Tape().Eval(w.Arith, inputs))
	for _, x := range p.field.Tape().Eval(w.Arith, balls) {
		w.OutputBounds(x)
	}
	for j := 0; jacobian && j < p.columns(); j++ {
		direction := make([]interval.Form, len(inputs))
		direction[j] = w.Float(1)
		series := p.field.Tape().Series(w.Arith)
		series.Next(inputs)
		output(series.Next(direction))
	}
}

// columns returns the number of inputs by which the formulas are differentiated.
func (p *Prover) columns() int {
	if p.symbols < p.dim+len(p.ranges) {
		return p.dim
	}
	return p.symbols
}

// read returns what write puts, or nil if some of it has no bound.
func (p *Prover) read(row *batch.Row, jacobian bool) *model {
	bounded := true
	next := func() (x affine) {
		centre := row.Number()
		radius := row.Number()
		x.rest = interval.Point(centre).Add(interval.Ball(radius))
		row.Numbers(x.slope[:p.symbols])
		bounded = bounded && x.hull().Bounded()
		return x
	}
	m := p.newModel(jacobian)
	for i := range p.dim {
		m.residual[i] = next()
	}
	for i := range p.dim {
		m.bounds[i] = row.Interval().Meet(m.residual[i].hull())
	}
	for j := range m.jacobian {
		for i := range p.dim {
			m.jacobian[i][j] = next()
		}
	}
	if !bounded {
		return nil
	}
	if jacobian && p.columns() > p.dim {
		m.sensitivity = make([][]affine, p.dim)
		for range p.ranges {
			for i := range p.dim {
				m.sensitivity[i] = append(m.sensitivity[i], next())
			}
		}
		if !bounded {
			m.sensitivity = nil
		}
	}
	return m
}

// strobed returns an evaluator of the map of a forced system.
func (p *Prover) strobed(backend kernel.Backend, jacobian bool) evaluator {
	period := strobe.New(p.field, backend, jacobian)
	run := func(tubes []tube, work *budget.Budget, visit func(int, *model)) {
		images := period.Charging(work).Images(len(tubes), func(k int) (s lohner.Affine, parameters interval.Box) {
			for i := range p.dim {
				x := tubes[k].spanned(i)
				s.Centre[i], s.Slope[i] = x.rest.Lo, x.slope
			}
			return s, tubes[k].parameters
		})
		for k, image := range images {
			if image != nil {
				visit(k, p.modelOf(image, jacobian))
			}
		}
	}
	return evaluator{run, period.Cost}
}

func (p *Prover) modelOf(image *strobe.Image, jacobian bool) *model {
	m := p.newModel(jacobian)
	for i := range p.dim {
		m.residual[i] = affine{interval.Point(image.Centre[i]).Add(interval.Ball(image.Radius[i])), image.Slope[i]}
		m.bounds[i] = m.residual[i].hull()
		for j := range m.jacobian {
			m.jacobian[i][j].rest = image.Derivative[i][j]
		}
	}
	return m
}
