package ode

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

// batchLanes is how many pieces move together. Their state fits the first-level cache.
const batchLanes = 128

// A Piece is a cube in a box: the box itself, or what is left of it after halving.
type Piece struct {
	Centre [MaxAxes]float64 // in cells; a parameter range is one cell long
	Half   float64          // half its side
}

// Whole returns the piece that is all of a box, for all values of the parameters.
func Whole(c grid.Cell) Piece {
	p := Piece{Half: 0.5}
	for a := range p.Centre {
		p.Centre[a] = 0.5
	}
	for a, x := range c {
		p.Centre[a] += float64(x)
	}
	return p
}

// An Outcome says how far a piece was followed.
type Outcome uint8

// The outcomes.
const (
	running Outcome = iota
	Arrived         // the map is continuous on the piece, and its image is enclosed
	Left            // at some time before that, every point was outside the domain
	Lost            // nothing is proved
	Lingers         // it was still inside when the search for an escape ran out of steps
	BadTime         // τ is not proved positive and finite
)

// A Vector has an entry for each variable.
type Vector [grid.MaxDim]float64

// A Cover has finite bounds in cells that lie strictly below and above a set. Periodic axes are unrolled.
type Cover struct {
	Lo, Hi Vector
	// Time, in a cover of a step, is when that begins and ends, exactly, in fractions of τ.
	Time interval.Interval
}

// A Result is what became of a piece. Only Arrived has more than the Outcome.
type Result struct {
	Outcome Outcome
	Cover
	Slack Vector // about how much of the radius of the cover is not linear, and could go by splitting
}

// A Solver runs the programs of an Integrator. It belongs to one goroutine.
type Solver struct {
	g      *Integrator
	batch  *kernel.Batch
	owner  [batchLanes]int // the piece in each lane
	result Result
	tube   Cover
	// Steps counts the steps tried so far, over all pieces.
	Steps int64
}

// NewSolver returns a solver with a batch of its own.
func (g *Integrator) NewSolver() *Solver {
	return &Solver{g: g, batch: kernel.NewBatch(int(g.end), batchLanes)}
}

// A Report takes the result for pieces[i]. The result is valid only during the call.
type Report func(i int, r *Result)

// Image encloses the image of each piece. With mayLeave it stops at a piece that has left the domain.
func (s *Solver) Image(pieces []Piece, mayLeave bool, report Report) {
	s.follow(timed, pieces, mayLeave, nil, report)
}

// Trace is Image for a flow, and also visits covers that together hold each orbit up to its time τ.
func (s *Solver) Trace(pieces []Piece, visit func(i int, c *Cover), report Report) {
	s.follow(traced, pieces, false, visit, report)
}

// Sweep is Trace in long steps: far quicker, with far wider covers.
func (s *Solver) Sweep(pieces []Piece, visit func(i int, c *Cover), report Report) {
	s.follow(swept, pieces, false, visit, report)
}

// Escape follows each piece of a flow, past time τ, until it has Left or is given up.
func (s *Solver) Escape(pieces []Piece, report Report) { s.follow(escaping, pieces, true, nil, report) }

// load puts the next batch of pieces, from first on, into the lanes and returns their number.
func (s *Solver) load(pieces []Piece, first int) int {
	g, n := s.g, min(batchLanes, len(pieces)-first)
	for begin := 0; begin < n; begin += kernel.BlockLanes {
		lane := s.batch.Lane(begin)
		some := pieces[first+begin : first+min(begin+kernel.BlockLanes, n)]
		for a := range g.axes {
			position := lane.Block(g.position + column(a))[:len(some)]
			for k := range some {
				position[k] = some[k].Centre[a]
			}
		}
		half := lane.Block(g.half)[:len(some)]
		for k := range some {
			half[k] = some[k].Half
			s.owner[begin+k] = first + begin + k
		}
	}
	return n
}

func (s *Solver) follow(m mode, pieces []Piece, mayLeave bool, visit func(int, *Cover), report Report) {
	g := s.g
	if g.time == nil {
		s.run(g.iterate, nil, pieces, mayLeave, nil, report)
		return
	}
	if !g.Field.NearPole && g.Field.Floors == [grid.MaxDim]bool{} || m == escaping {
		s.run(g.starter(m), g.step[m], pieces, mayLeave, visit, report)
		return
	}
	s.followOrCompare(m, pieces, mayLeave, visit, report)
}

// starter returns the program that begins a mode. A leap has no tube, and ends at τ.
func (g *Integrator) starter(m mode) func() kernel.Program {
	if m == timed {
		return g.leap
	}
	return g.start
}

// run takes each piece through start, and then through step until it ends.
func (s *Solver) run(
	start, step func() kernel.Program, pieces []Piece, mayLeave bool, visit func(int, *Cover), report Report,
) {
	leave := 0.0
	if mayLeave && !s.g.Field.Forced { // the domain binds a forced system only at the end
		leave = 1
	}
	for i := range min(batchLanes, len(pieces)) {
		s.batch.Lane(i).Set(s.g.mayLeave, leave)
	}
	for first := 0; first < len(pieces); first += batchLanes {
		n := s.load(pieces, first)
		start().Run(s.batch, n)
		loaded := n
		n = s.retire(n, report)
		s.Steps += int64(loaded - n)
		for ; n > 0; n = s.retire(n, report) {
			step().Run(s.batch, n)
			s.Steps += int64(n)
			if visit != nil {
				s.visitTubes(n, visit)
			}
		}
	}
}

// retire reports the lanes that have ended, fills their places from the back, and returns how many still run.
func (s *Solver) retire(n int, report Report) int {
	g, r, count := s.g, &s.result, 0
	var ended [batchLanes]uint8 // lanes, in order
	for first := 0; first < n; first += kernel.BlockLanes {
		for k, outcome := range s.batch.Lane(first).Block(g.result)[:min(kernel.BlockLanes, n-first)] {
			ended[count] = uint8(first + k)
			if outcome != float64(running) {
				count++
			}
		}
	}
	for _, i := range ended[:count] {
		lane := s.batch.Lane(int(i))
		r.Outcome = Outcome(lane.Get(g.result))
		for a := range column(g.dim) {
			r.Lo[a], r.Hi[a], r.Slack[a] = lane.Get(g.lo+a), lane.Get(g.hi+a), lane.Get(g.slack+a)
		}
		report(s.owner[i], r)
	}
	for holes := ended[:count]; len(holes) > 0; {
		n--
		if int(holes[len(holes)-1]) == n {
			holes = holes[:len(holes)-1]
			continue
		}
		s.batch.Lane(int(holes[0])).CopyFrom(s.batch.Lane(n), g.stateEnd)
		s.owner[holes[0]] = s.owner[n]
		holes = holes[1:]
	}
	return n
}

func (s *Solver) visitTubes(n int, visit func(int, *Cover)) {
	g, c := s.g, &s.tube
	for i := range n {
		lane, size := s.batch.Lane(i), 0.0
		for a := range column(g.dim) {
			c.Lo[a], c.Hi[a] = lane.Get(g.tubeLo+a), lane.Get(g.tubeHi+a)
			size += c.Hi[a] - c.Lo[a]
		}
		c.Time.Hi = 1 - lane.Get(g.remaining)
		c.Time.Lo = c.Time.Hi - lane.Get(g.taken)
		switch {
		case lane.Get(g.taken) == 0:
		case size <= math.MaxFloat64:
			visit(s.owner[i], c)
		default:
			lane.Set(g.result, float64(Lost))
		}
	}
}

// Drift reports for each piece whether the linear function direction(i)·x, with x in cells, is proved
// to increase along the field on all of it, and about how many cells a unit of time moves its centre.
func (s *Solver) Drift(
	pieces []Piece, direction func(i int) *Vector, report func(i int, rises bool, velocity *Vector),
) {
	g, velocity := s.g, &s.result.Slack
	for first := 0; first < len(pieces); first += batchLanes {
		n := s.load(pieces, first)
		for i := range n {
			for a, x := range direction(first + i)[:g.dim] {
				s.batch.Lane(i).Set(g.direction+column(a), x)
			}
		}
		g.drift().Run(s.batch, n)
		for i := range n {
			lane := s.batch.Lane(i)
			for a := range column(g.dim) {
				velocity[a] = lane.Get(g.slack + a)
			}
			report(first+i, lane.Get(g.lo) > 0, velocity)
		}
	}
}
