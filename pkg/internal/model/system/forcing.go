package system

// A flow that uses the time t, and does not define it, is forced. Its period is proposed from the frequencies in the
// formulas, or given, and in either case proved by exact algebra for all values of the ranges.

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/exact"
	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/sign"
)

// Time is the name of the time in a forced system.
const Time = "t"

// A Forcing says that the equations of a system are those of a flow that is periodic in the time.
type Forcing struct {
	Period *expr.Node // a positive formula in the parameters, as typed if it was given
	Found  bool       // it was not given, and is found afresh when a parameter is set
}

// EquationKind says what the equations mean. It differs from the Kind only for a forced system.
func (s *System) EquationKind() Kind {
	if s.Forcing != nil {
		return Flow
	}
	return s.Kind
}

// hasTime reports whether the name Time stands for the time.
func (s *System) hasTime() bool { return s.EquationKind() == Flow && !s.Defines(Time) }

// checkForcing makes s the map over one period, if its written-out equations use the time or a period is given.
func (d *draft) checkForcing(s *System, e *expansion, equations []*expr.Node) error {
	timed := s.hasTime() && slices.ContainsFunc(equations, func(n *expr.Node) bool { return expr.Uses(n, Time) })
	period, found := d.period, d.periodFound
	switch {
	case period == nil && !timed:
		return nil
	case period == nil:
		proposal, err := e.proposePeriod(equations)
		if err != nil {
			return err
		}
		period, found = new(labelled(proposal.String(), "the period")), true
	case s.Kind == Map:
		return period.fault("a map has no period of forcing", "leave it out")
	case !s.hasTime():
		return period.fault("a period is given, but t is defined here, and so is not the time", "remove one of them")
	}
	typed, value, err := s.readPeriod(e, *period)
	if err != nil {
		return err
	}
	if obstacle := aperiodic(equations, value); obstacle != nil {
		return e.notPeriodic(obstacle, typed, found)
	}
	s.Kind, s.Forcing = Map, &Forcing{Period: typed, Found: found}
	return nil
}

// readPeriod returns a period as typed and written out, if it is a positive constant.
func (s *System) readPeriod(e *expansion, text phrase) (typed, value *expr.Node, err error) {
	f, err := text.formulaIn(s.scope())
	if err != nil {
		return nil, nil, err
	}
	if err := s.checkNames(f, s.scope()); err != nil {
		return nil, nil, err
	}
	value, err = e.expand(f, nil)
	if err != nil {
		return nil, nil, err
	}
	if n := e.variableIn(value); n != nil {
		return nil, nil, f.fault("the period cannot depend on "+n.Name, "make it a formula in the parameters")
	}
	if x := sign.Enclose(value, e.rangesIn(value)); !x.Bounded() || e.signsOf(value) != sign.Positive {
		return nil, nil, f.fault("the period "+f.tree.Brief()+" is not proved positive and finite",
			"keep it, and the frequency, away from 0")
	}
	return f.tree, value, nil
}

// aperiodic returns the node that is in the way of a proof that some formulas have a period, or nil.
func aperiodic(formulas []*expr.Node, period *expr.Node) *expr.Node {
	for _, n := range formulas {
		if obstacle := exact.Aperiodic(n, Time, period, nil); obstacle != nil {
			return obstacle
		}
	}
	return nil
}

func (e *expansion) notPeriodic(obstacle, period *expr.Node, found bool) error {
	at := e.origins[obstacle]
	switch {
	case obstacle.Op == expr.Name:
		return e.unbounded(obstacle)
	case found:
		return at.blame("is not proved periodic in the time t", "give it an argument that grows evenly with t")
	}
	return at.blame("is not proved to have the period "+period.Brief(),
		"give a whole number of its periods, writing pi for π and not a decimal, or leave period out")
}

// unbounded refuses a use of the time that is in no wave.
func (e *expansion) unbounded(time *expr.Node) error {
	at := e.origins[time]
	return at.faultAt(at.typed.Column, "the system depends on the time t here, and is not proved periodic in it",
		"periodic forcing has t only inside sin, cos or tan; otherwise "+e.holdConstant(at, "the term"))
}

// jumpsInTime refuses a function with jumps whose argument holds the time, or returns nil if it holds none.
func (e *expansion) jumpsInTime(at origin, argument *expr.Node) error {
	if !e.hasTime || !expr.Uses(argument, Time) {
		return nil
	}
	return at.blame("jumps with the time t, as a pulse or a step does, and forcing must be continuous and periodic",
		e.holdConstant(at, at.typed.Brief()))
}

// holdConstant says how to take the time out of a stimulus.
func (e *expansion) holdConstant(at origin, what string) string {
	advice := "to hold the stimulus constant, write its value while it is on, or off, in place of " + what
	isVariable := func(name string) bool {
		_, bound := e.bindings[name]
		return !bound && name != Time && e.variableIn(expr.Named(name)) != nil
	}
	var names []string
	for name, b := range e.bindings {
		holds := expr.Find(b.tree, func(n *expr.Node) bool { return n == at.typed }) != nil
		if holds && len(b.arguments) == 0 && findName(b.tree, isVariable) == nil {
			names = append(names, name)
		}
	}
	if len(names) == 1 {
		advice += ", or give --set " + names[0] + "=VALUE"
	}
	return advice
}

// mostCycles bounds how often the slowest wave repeats in a period that is not given.
const mostCycles = 100

// proposePeriod returns the common period of the waves in some formulas, or half of it if that is proved.
func (e *expansion) proposePeriod(formulas []*expr.Node) (*expr.Node, error) {
	r := exact.NewReasoner()
	waves := e.waves(formulas, r)
	if len(waves) == 0 {
		obstacle := aperiodic(formulas, expr.Int(1))
		if obstacle == nil {
			timed := formulas[slices.IndexFunc(formulas, usesTime)]
			at := e.origins[findName(timed, func(name string) bool { return name == Time })]
			return nil, at.faultAt(at.typed.Column, "the forcing has the frequency 0, and so no period of its own",
				"write 0 for t, or give period")
		}
		return nil, e.notPeriodic(obstacle, nil, true)
	}
	first, common, slowest := waves[0], big.NewRat(1, 1), big.NewRat(1, 1) // in multiples of the first rate
	for _, w := range waves[1:] {
		other := e.origins[first.node].typed.Brief()
		ratio, ok := expr.Rational(r.Factored(expr.Binary(expr.Div, w.rate, first.rate)))
		if !ok || ratio.Sign() == 0 {
			return nil, e.origins[w.node].blame("has no period in common with "+other+" that is proved",
				"make one frequency a rational multiple of the other")
		}
		ratio = new(big.Rat).Abs(ratio)
		common = gcd(common, ratio)
		if ratio.Cmp(slowest) < 0 {
			slowest = ratio
		}
		if new(big.Rat).Quo(slowest, common).Cmp(big.NewRat(mostCycles, 1)) > 0 {
			cause := fmt.Sprintf("repeats with %s only after more than %d cycles", other, mostCycles)
			return nil, e.origins[w.node].blame(cause, "round the ratio of the frequencies, or give period")
		}
	}
	turn := new(big.Rat).Quo(big.NewRat(2, 1), common) // in multiples of π
	half := periodOf(new(big.Rat).Inv(common), first.rate, r)
	if aperiodic(formulas, half) == nil {
		return half, nil
	}
	return periodOf(turn, first.rate, r), nil
}

func usesTime(n *expr.Node) bool { return expr.Uses(n, Time) }

// periodOf returns multiple·π/rate.
func periodOf(multiple *big.Rat, rate *expr.Node, r *exact.Reasoner) *expr.Node {
	period := product(expr.Rat(multiple), &expr.Node{Op: expr.Pi})
	if !isOne(rate) {
		period = expr.Binary(expr.Div, period, rate)
	}
	if expr.Find(rate, func(n *expr.Node) bool { return n.Op == expr.Pi }) != nil {
		return exact.At(r.Factored(period), nil)
	}
	return period
}

// gcd returns the greatest number of which two positive ones are whole multiples.
func gcd(p, q *big.Rat) *big.Rat {
	a, b := new(big.Int).Mul(p.Num(), q.Denom()), new(big.Int).Mul(q.Num(), p.Denom())
	return new(big.Rat).SetFrac(new(big.Int).GCD(nil, nil, a, b), new(big.Int).Mul(p.Denom(), q.Denom()))
}

// A wave is a sin, cos or tan whose argument drifts with the time at a constant rate.
type wave struct {
	node *expr.Node
	rate *expr.Node // not negative in the middle of the ranges
}

func (e *expansion) waves(formulas []*expr.Node, r *exact.Reasoner) (waves []wave) {
	d := drifts{timed: expr.Holding(func(n *expr.Node) bool { return n.Op == expr.Name && n.Name == Time })}
	d.known = map[*expr.Node]*expr.Node{}
	for _, formula := range formulas {
		expr.Find(formula, func(n *expr.Node) bool {
			if n.Op != expr.Sin && n.Op != expr.Cos && n.Op != expr.Tan {
				return false
			}
			rate := d.rate(n.X)
			if rate == nil || e.variableIn(rate) != nil || r.Equal(rate, expr.Int(0)) {
				return false
			}
			if sign.Enclose(rate, e.rangesIn(rate)).Mid() < 0 {
				rate = exact.At(expr.Unary(expr.Neg, rate), nil)
			}
			waves = append(waves, wave{n, rate})
			return false
		})
	}
	return waves
}

// drifts finds the coefficients of the time in formulas. It leaves out whatever is not linear, and proves nothing.
type drifts struct {
	timed func(*expr.Node) bool
	known map[*expr.Node]*expr.Node
}

// rate returns the coefficient in n, or nil for 0.
func (d drifts) rate(n *expr.Node) *expr.Node {
	rate, ok := d.known[n]
	if !ok && d.timed(n) {
		rate = d.derive(n)
		d.known[n] = rate
	}
	return rate
}

func (d drifts) derive(n *expr.Node) *expr.Node {
	x, y := d.rate(n.X), d.rate(n.Y)
	switch {
	case n.Op == expr.Name:
		return expr.Int(1)
	case n.Op == expr.Neg && x != nil:
		return expr.Unary(expr.Neg, x)
	case (n.Op == expr.Add || n.Op == expr.Sub) && y == nil:
		return x
	case n.Op == expr.Add && x == nil:
		return y
	case n.Op == expr.Sub && x == nil:
		return expr.Unary(expr.Neg, y)
	case n.Op == expr.Add || n.Op == expr.Sub:
		return expr.Binary(n.Op, x, y)
	case n.Op == expr.Mul && x != nil && !d.timed(n.Y):
		return product(x, n.Y)
	case n.Op == expr.Mul && y != nil && !d.timed(n.X):
		return product(n.X, y)
	case n.Op == expr.Div && x != nil && !d.timed(n.Y):
		return expr.Binary(expr.Div, x, n.Y)
	}
	return nil
}

func product(x, y *expr.Node) *expr.Node {
	switch {
	case isOne(x):
		return y
	case isOne(y):
		return x
	}
	return expr.Binary(expr.Mul, x, y)
}

func isOne(n *expr.Node) bool { return n.Op == expr.Number && n.Value.Cmp(big.NewRat(1, 1)) == 0 }
