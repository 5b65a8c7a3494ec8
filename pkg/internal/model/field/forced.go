package field

import (
	"slices"
	"sync"

	"github.com/morseflow/morseflow/pkg/internal/arith/exact"
	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/sign"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

// A Drive is the flow of a forced system, with the time scaled so that the map takes it from 0 to 1. Orbits may leave
// the domain in between, so its formulas are as typed everywhere: neither continued nor shielded.
//
// Its inputs are those of the field, and then that time.
type Drive struct {
	Names      []string
	Velocities []*expr.Node
	Periods    int // of the forcing, that the map spans

	tape func() *tape.Tape
}

// Tape returns the Velocities, compiled.
func (d *Drive) Tape() *tape.Tape { return d.tape() }

// Drive returns the flow whose map the field is, or nil if the system is not forced.
//
// The map of a forced system has no formula. Regular, Sides, Tape, Float, Substitute and OnFace panic for it, so that
// no proof can take its velocities for its values.
func (f *Field) Drive() *Drive { return f.drive }

func (f *Field) needFormula() {
	if f.drive != nil {
		panic("field: the map of a forced system has no formula")
	}
}

// forcedField returns the map of a forced system over some periods.
func forcedField(sys system.System, periods int) *Field {
	f := newField(sys, nil, nil)
	span := expr.Binary(expr.Mul, expr.Int(int64(periods)), sys.Resolve(sys.Forcing.Period))
	times := append(slices.Clone(f.inputs[f.Dim():]), Range{Name: system.Time, Lo: expr.Int(0), Hi: expr.Int(1)})
	velocities := make([]*expr.Node, f.Dim())
	for i, a := range sys.Axes {
		velocities[i] = expr.Binary(expr.Mul, span, rescaled(sys.Resolve(a.Equation), span, times))
	}
	f.drive = newDrive(append(f.Names(), system.Time), regularise(velocities), periods)
	return f
}

func newDrive(names []string, velocities []*expr.Node, periods int) *Drive {
	compiled := sync.OnceValue(func() *tape.Tape { return tape.Compile(names, velocities...) })
	return &Drive{Names: names, Velocities: velocities, Periods: periods, tape: compiled}
}

// Reversed returns the flow that runs from the end of the time to its beginning. Its map is the inverse.
func (d *Drive) Reversed() *Drive {
	rest := expr.Binary(expr.Sub, expr.Int(1), expr.Named(system.Time))
	mirrored := each(d.Velocities, func(velocity *expr.Node) *expr.Node { return atTime(velocity, rest) })
	return newDrive(d.Names, negated(mirrored), d.Periods)
}

// atTime puts a formula for the time.
func atTime(formula, time *expr.Node) *expr.Node {
	return expr.Substitute(formula, func(name string) *expr.Node {
		if name == system.Time {
			return time
		}
		return nil
	})
}

// rescaled puts span·t for t. A product such as ω·(2π/ω)·t would be wide for a range of ω, so one that holds no
// variable, and is defined on the ranges of the rest, is multiplied out.
func rescaled(formula, span *expr.Node, ranges []Range) *expr.Node {
	scaled := atTime(formula, expr.Binary(expr.Mul, span, expr.Named(system.Time)))
	names, r := namesOf(ranges), exact.NewReasoner()
	timed := expr.Holding(func(n *expr.Node) bool { return n.Op == expr.Name && n.Name == system.Time })
	other := expr.Holding(func(n *expr.Node) bool {
		isWave := n.Op == expr.Sin || n.Op == expr.Cos || n.Op == expr.Tan
		return n.Op == expr.Name && !slices.Contains(names, n.Name) || isWave && timed(n)
	})
	return expr.Replace(scaled, func(n *expr.Node) *expr.Node {
		if n.Op != expr.Mul && n.Op != expr.Div || !timed(n) || other(n) || !sign.Enclose(n, ranges).Bounded() {
			return nil
		}
		return r.Factored(n)
	})
}

// Held gives exact values to some variables, and nil to the others. It returns the largest part of them that the flow
// is proved to keep: their velocities vanish wherever they have those values, at all times. So an orbit that has them
// at first, and is unique, has them for ever.
func (d *Drive) Held(values []*expr.Node) []*expr.Node {
	held := slices.Clone(values)
	for {
		meanings := map[string]*expr.Node{}
		for a, value := range held {
			if value != nil {
				meanings[d.Names[a]] = value
			}
		}
		settled := true
		for a, value := range held {
			if value != nil && !exact.IsZero(exact.At(d.Velocities[a], meanings)) {
				held[a], settled = nil, false
			}
		}
		if settled {
			return held
		}
	}
}

// forcedUniform is newUniform for a forced system. A logarithmic coordinate reaches as far below the domain as its
// scale, and an orbit that goes further is lost.
func (f *Field) forcedUniform() *Uniform {
	u := &Uniform{Inputs: f.uniformInputs(), Forced: true}
	for i, a := range f.Axes() {
		u.Sides = append(u.Sides, f.forcedCoordinate(a, f.drive.Velocities[i]))
	}
	u.Tape = tape.Compile(f.drive.Names, u.Sides...)
	u.Kinked = u.Tape.Kinked()
	return u
}

// forcedCoordinate is inCoordinate for a forced system, whose orbits may fall far below a logarithmic axis. Where the
// scale is the lower end, x = s·eᵘ and u' = x'/x. Written so, with x divided out, neither loses digits there.
func (f *Field) forcedCoordinate(a system.Axis, velocity *expr.Node) *expr.Node {
	if a.Scale == nil || !exact.IsZero(expr.Binary(expr.Sub, a.Scale, a.Lo)) {
		side, _ := f.inCoordinate(a, velocity)
		return side
	}
	parts := divider{a.Name, map[*expr.Node]division{}}.divide(velocity)
	return f.InUniform(sumOfParts(expr.Add, parts.quotient, scaledPart(expr.Div, parts.rest, expr.Named(a.Name))))
}
