package ode

// A layout names the columns of a lane. Most fields are the first of several.
type layout struct {
	generators int // m

	// The state, which moves with a piece when lanes are regrouped.
	half       column // half the side of the piece, in cells
	mayLeave   column // 1 to stop once the set has left the domain, else 0
	centre     column // c, and then the centres of the parameters
	matrix     column // C, by rows
	ellipsoid  column // the lower triangle of Q, by rows
	excess     column // bounds of |e_i|, and then the radii of the parameters
	timeCentre column // τ is this plus timeRow·u
	timeRow    column
	remaining  column // time to go, as a fraction of τ
	trial      column // the next step to try, likewise
	steps      column
	stateEnd   column

	// A fence keeps its state in the same columns: lower bounds of x and of -x, and the ends of τ.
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
	timeColumns := 0
	if varying {
		l.generators++
		timeColumns = 1
	}
	take := func(n int) column {
		l.end += column(n)
		return l.end - column(n)
	}
	l.half, l.mayLeave = take(1), take(1)
	l.centre, l.matrix, l.ellipsoid, l.excess = take(axes), take(dim*l.generators), take(dim*(dim+1)/2), take(axes)
	l.timeCentre, l.timeRow = take(timeColumns), take(timeColumns*l.generators)
	l.remaining, l.trial, l.steps, l.stateEnd = take(1), take(1), take(1), take(0)
	l.position, l.result, l.taken = take(axes), take(1), take(1)
	l.lo, l.hi, l.slack = take(dim), take(dim), take(dim)
	l.tubeLo, l.tubeHi, l.direction = take(dim), take(dim), take(dim)
	l.faces, l.times = [2]column{l.centre, l.excess}, [2]column{l.matrix, l.ellipsoid}
	return l
}

func (l *layout) entry(i, j int) column { return l.matrix + column(i*l.generators+j) }

func (l *layout) ellipsoidEntry(i, j int) column {
	i, j = max(i, j), min(i, j)
	return l.ellipsoid + column(i*(i+1)/2+j)
}
