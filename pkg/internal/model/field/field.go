// Package field compiles the right side of a system, a vector field or a map, for arithmetic. It is the one place
// where that is restricted, reversed or iterated. docs/proofs/arithmetic.md has the arguments.
//
// A removable 0/0 is rewritten with (eʷ - 1)/w, sin(w)/w and w/(eʷ - 1). The last never overflows, so
// eʷ·w/(eʷ - 1) is turned into it, as in a Goldman-Hodgkin-Katz current.
package field

import (
	"runtime"
	"sync"
	"weak"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

// A Field is a right side on its domain, for all values of some ranges of parameters. It is immutable, and safe for
// concurrent use. The slices that it returns are shared, and must not be changed.
//
// The inputs of its formulas are the variables, and then the parameters that have a range.
type Field struct {
	sys            system.System // whose equations are not used
	regular, sides []*expr.Node  // nil for a forced system
	drive          *Drive        // nil for any other
	inputs         []Range
	ends           [][2]interval.Interval // enclose those of each input
	tape           func() *tape.Tape
	stepCost       func() budget.Work
	derived        sync.Map // see Derived
	uniform        func() *Uniform
}

// bySystem holds the Field of each system that is still in use.
var bySystem sync.Map

// Of returns the field of a system.
func Of(sys *system.System) *Field {
	key := weak.Make(sys)
	if f, ok := bySystem.Load(key); ok {
		return f.(*Field)
	}
	f, lost := bySystem.LoadOrStore(key, compile(sys))
	if !lost {
		runtime.AddCleanup(sys, func(key weak.Pointer[system.System]) { bySystem.Delete(key) }, key)
	}
	return f.(*Field)
}

func compile(sys *system.System) *Field {
	if sys.Forcing != nil {
		return forcedField(*sys, 1)
	}
	typed := make([]*expr.Node, len(sys.Axes))
	for i, a := range sys.Axes {
		typed[i] = sys.Resolve(a.Equation)
	}
	regular := regularise(typed)
	return newField(*sys, regular, extend(sys, regular))
}

func newField(sys system.System, regular, sides []*expr.Node) *Field {
	f := &Field{sys: sys, regular: regular, sides: sides, inputs: inputsOf(&sys)}
	for _, r := range f.inputs {
		f.ends = append(f.ends, [2]interval.Interval{tape.Enclose(r.Lo), tape.Enclose(r.Hi)})
	}
	f.tape = sync.OnceValue(func() *tape.Tape { return tape.Compile(f.Names(), sides...) })
	f.stepCost = sync.OnceValue(f.countOperations)
	f.uniform = sync.OnceValue(f.newUniform)
	return f
}

func inputsOf(sys *system.System) (inputs []Range) {
	for _, a := range sys.Axes {
		inputs = append(inputs, Range{Name: a.Name, Lo: a.Lo, Hi: a.Hi})
	}
	for _, p := range sys.Ranges() {
		inputs = append(inputs, Range{Name: p.Name, Lo: p.Lo, Hi: p.Hi})
	}
	return inputs
}

// Derived returns a function that keeps one result of derive with each field, for as long as that lives.
func Derived[T any](derive func(*Field) *T) func(*Field) *T {
	key := &derive
	return func(f *Field) *T {
		result, ok := f.derived.Load(key)
		if !ok {
			result, _ = f.derived.LoadOrStore(key, derive(f))
		}
		return result.(*T)
	}
}

// System returns the axes, parameters and definitions of the field. Its equations are those that were typed, and
// not those of a field that was derived from them.
func (f *Field) System() *system.System { return &f.sys }

// Dim returns the number of variables.
func (f *Field) Dim() int { return len(f.sys.Axes) }

// IsMap reports whether the field gives the next value, and not the velocity. That of a forced system does.
func (f *Field) IsMap() bool { return f.sys.Kind == system.Map }

// Axes returns the variables with their sides of the domain.
func (f *Field) Axes() []system.Axis { return f.sys.Axes }

// Inputs returns the names of the inputs, with their exact ends.
func (f *Field) Inputs() []Range { return f.inputs }

// Names returns those of the inputs.
func (f *Field) Names() []string { return namesOf(f.inputs) }

func namesOf(ranges []Range) []string {
	list := make([]string, len(ranges))
	for i, r := range ranges {
		list[i] = r.Name
	}
	return list
}

// Regular returns the right sides with each removable 0/0 written as the analytic function.
func (f *Field) Regular() []*expr.Node {
	f.needFormula()
	return f.regular
}

// Sides returns the right sides as they are enclosed. They equal those of Regular on the closed domain, and are
// continued beyond it where a power would end them.
func (f *Field) Sides() []*expr.Node {
	f.needFormula()
	return f.sides
}

// Tape returns the Sides, compiled.
func (f *Field) Tape() *tape.Tape {
	f.needFormula()
	return f.tape()
}

// Ends encloses the two ends of an input.
func (f *Field) Ends(input int) (lo, hi interval.Interval) { return f.ends[input][0], f.ends[input][1] }

// Domain returns a new box that holds the domain.
func (f *Field) Domain() interval.Box { return hulls(f.ends[:f.Dim()]) }

// Inner returns a new box that lies in the domain.
func (f *Field) Inner() interval.Box {
	b := make(interval.Box, f.Dim())
	for a := range b {
		b[a] = f.inner(a)
	}
	return b
}

func (f *Field) inner(axis int) interval.Interval {
	lo, hi := f.Ends(axis)
	return interval.Interval{Lo: lo.Hi, Hi: hi.Lo}
}

// Admits reports whether some values of a variable are proved to lie in the domain. On a periodic axis all do.
func (f *Field) Admits(axis int, values interval.Interval) bool {
	return f.sys.Axes[axis].Periodic || values.Within(f.inner(axis))
}

// Scales returns about the scale of each logarithmic axis, and 0 for the others.
func (f *Field) Scales() []float64 {
	scales := make([]float64, f.Dim())
	for a, axis := range f.Axes() {
		if axis.Scale != nil {
			scales[a] = tape.Enclose(axis.Scale).Mid()
		}
	}
	return scales
}

// Parameters returns a new box that holds the ranges of the parameters.
func (f *Field) Parameters() interval.Box { return hulls(f.ends[f.Dim():]) }

func hulls(ends [][2]interval.Interval) interval.Box {
	b := make(interval.Box, len(ends))
	for i, e := range ends {
		b[i] = e[0].Join(e[1])
	}
	return b
}

// Period encloses the length of a periodic axis. It is the zero Interval for any other.
func (f *Field) Period(axis int) interval.Interval {
	if !f.sys.Axes[axis].Periodic {
		return interval.Interval{}
	}
	lo, hi := f.Ends(axis)
	return hi.Sub(lo)
}

// Float returns a function that sets v to the right side at x, in plain floating point, with each parameter in the
// middle of its range. It proves nothing, and belongs to one goroutine.
func (f *Field) Float() func(x, v []float64) { return f.FloatAt(f.Parameters().Mid()) }

// FloatAt is like Float, with a value for each range.
func (f *Field) FloatAt(parameters []float64) func(x, v []float64) {
	inputs := append(make([]float64, f.Dim()), parameters...)
	evaluate := f.Tape().Float()
	return func(x, v []float64) {
		copy(inputs[:f.Dim()], x)
		evaluate(inputs, v)
	}
}
