package enclose

import "github.com/morseflow/morseflow/pkg/internal/flow/ode"

// A piece that is lost is halved on every axis, down to smallestHalf and while its box has had fewer
// than pieceBudget pieces. The first halving is always made. A box is also given up once hopelessPieces
// cover it and all are lost.
const (
	smallestHalf   = 0x1p-14
	pieceBudget    = 400
	hopelessPieces = 64
)

// shallowRounds is how many rounds of pieces an ordinary box may need. One that needs more is deeply split.
const shallowRounds = 2

// deepSplits counts the boxes that were deeply split, and the steps of their further rounds.
type deepSplits struct{ boxes, steps int64 }

// A job gathers what the pieces of one hard box have shown.
type job struct {
	box      int
	hull     ode.Cover   // of the pieces that arrived
	arrived  bool        // some piece did
	stays    bool        // some piece arrived with an image that meets the domain
	left     []ode.Piece // those that left the domain and have no image
	failure  ode.Outcome // Lost or BadTime if some piece was given up; Left if the box was chased out
	fallback *ode.Cover  // a loose image of the whole box
	wild     bool        // the whole box was lost, or its image sloppy
	deep     bool
	spent    int
	wanted   int // pieces to be halved after this round
}

func (j *job) failed() bool { return j.failure == ode.Lost || j.failure == ode.BadTime }

// A round is a list of pieces, each with its job.
type round struct {
	pieces []ode.Piece
	jobs   []*job
}

func (r *round) add(p ode.Piece, j *job) { r.pieces, r.jobs = append(r.pieces, p), append(r.jobs, j) }

func (r *round) addHalves(p *ode.Piece, j *job, axes int) {
	for corner := range 1 << axes {
		q := ode.Piece{Half: p.Half / 2}
		for a := range axes {
			q.Centre[a] = p.Centre[a] + float64(corner>>a&1*2-1)*q.Half // exact
		}
		r.add(q, j)
	}
}

// acceptable reports whether the image of a piece is good enough. A loose one is halved twice in the plane
// and once in more dimensions; a sloppy one for as long as that leaves half the budget.
func (w *Worker) acceptable(r *ode.Result, half float64, j *job) bool {
	if half == 0.5 || half == 0.25 && w.axes <= 2 {
		return !loose(r, w.shape.Dim)
	}
	return !sloppy(r, w.shape.Dim) || half < 0x1p-4 || j.spent<<w.axes > pieceBudget/2
}

// A runner follows pieces. Its report says whether the result is final, or the piece is to be halved.
type runner func(now round, report func(i int, r *ode.Result) (final bool))

// plainly adapts a way of following that has no use for the verdicts.
func plainly(follow func([]ode.Piece, ode.Report)) runner {
	return func(now round, report func(int, *ode.Result) bool) {
		follow(now.pieces, func(i int, r *ode.Result) { report(i, r) })
	}
}

// settle runs pieces, and the halves of those that are lost or loose, until each job has failed or
// has all its pieces accounted for. Budgets are checked between rounds, so the result for a box does not
// depend on the order of reports.
func (w *Worker) settle(now round, run runner) {
	for rounds := 0; len(now.pieces) > 0; rounds++ {
		before := w.solver.Steps
		outcomes := make([]ode.Outcome, len(now.pieces)) // of the pieces to halve
		run(now, func(i int, r *ode.Result) bool {
			j, final := now.jobs[i], true
			switch {
			case r.Outcome == ode.Left:
				j.left = append(j.left, now.pieces[i])
			case r.Outcome == ode.Arrived && w.acceptable(r, now.pieces[i].Half, j):
				if !j.arrived {
					j.hull, j.arrived = r.Cover, true
				}
				widen(&j.hull, &r.Cover, w.shape.Dim)
				j.stays = j.stays || !outside(&w.shape, &r.Cover)
			case r.Outcome == ode.Lingers:
				j.failure = max(j.failure, ode.Lost)
			default:
				outcomes[i], final = r.Outcome, false
				j.wanted++
			}
			return final
		})
		if rounds >= shallowRounds {
			w.deep.count(now, w.solver.Steps-before)
		}
		now = w.halve(now, outcomes)
	}
}

func (d *deepSplits) count(r round, steps int64) {
	d.steps += steps
	for _, j := range r.jobs {
		if !j.deep {
			j.deep = true
			d.boxes++
		}
	}
}

func (w *Worker) halve(now round, outcomes []ode.Outcome) round {
	halves := 0
	for i, o := range outcomes {
		j, p := now.jobs[i], &now.pieces[i]
		halves += j.wanted << w.axes
		if j.wanted >= hopelessPieces && !j.arrived && j.left == nil {
			j.spent = pieceBudget
		}
		j.spent, j.wanted = j.spent+j.wanted<<w.axes, 0
		if (o == ode.Lost || o == ode.BadTime) && p.Half < 0.5 && (p.Half <= smallestHalf || j.spent > pieceBudget) {
			j.failure = max(j.failure, o)
		}
	}
	next := round{make([]ode.Piece, 0, halves), make([]*job, 0, halves)}
	for i, o := range outcomes {
		if j := now.jobs[i]; o != 0 && !j.failed() {
			next.addHalves(&now.pieces[i], j, w.axes)
		}
	}
	return next
}
