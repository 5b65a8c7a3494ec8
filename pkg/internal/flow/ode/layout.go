package ode

import "github.com/morseflow/morseflow/pkg/internal/flow/lohner"

// A layout names the columns of a lane. Most fields are the first of several.
type layout struct {
	generators int

	// The state, which moves with a piece when lanes are regrouped.
	half       column // half the side of the piece, in cells
	mayLeave   column // 1 to stop once the set has left the domain, else 0
	set        column // the numbers of a lohner.Set
	parameters column // the centre and the radius of each that is an axis of the piece
	timeCentre column // τ is this plus timeRow times the generators
	timeRow    column
	remaining  column // time to go, as a fraction of τ
	trial      column // the next step to try, likewise
	steps      column
	stateEnd   column

	// A comparison keeps its state in place of the set and the parameters: lower bounds of x and of -x, and the ends of τ.
	faces, times [2]column

	// Read or written by a single run.
	position       column // the centre of the piece, in cells
	result         column // an Outcome
	lo, hi, slack  column // the cover of the set and the part of its radius that is not linear, in cells
	taken          column // the last step, or 0
	tubeLo, tubeHi column // its cover
	direction      column
	end            column
}

func newLayout(dim, axes int, varying bool) layout {
	l := layout{generators: axes}
	take := func(n int) column {
		l.end += column(n)
		return l.end - column(n)
	}
	if varying {
		l.generators++
		l.timeCentre = take(1)
		l.timeRow = take(l.generators)
	}
	l.half, l.mayLeave = take(1), take(1)
	l.set = take(lohner.NewSet(dim, l.generators).Numbers())
	l.parameters = take(2 * (axes - dim))
	l.remaining, l.trial, l.steps = take(1), take(1), take(1)
	l.stateEnd = l.end

	// The set has at least two numbers for each variable, and two more.
	l.faces = [2]column{l.set, l.set + column(axes)}
	l.times = [2]column{l.set + column(2*axes), l.set + column(2*axes+1)}

	l.position = take(axes)
	l.result, l.taken = take(1), take(1)
	l.lo, l.hi, l.slack = take(dim), take(dim), take(dim)
	l.tubeLo, l.tubeHi = take(dim), take(dim)
	l.direction = take(dim)
	return l
}

// eachNumber lets a function read or replace every number of a set, given its column.
func (l *layout) eachNumber(s lohner.Set, visit func(c column, number *value)) {
	c := l.set
	s.Each(func(number *value) {
		visit(c, number)
		c++
	})
}
