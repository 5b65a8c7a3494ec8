package enclose

import "github.com/morseflow/morseflow/pkg/internal/flow/ode"

// solveHard tries the ways of settling a box from the cheapest to the dearest. A job that has not
// failed in the end has either no piece that stays, or an image for every piece.
func (w *Worker) solveHard(hard []*job, escapes Escapes) {
	image := func(mayLeave bool) runner {
		return plainly(func(pieces []ode.Piece, report ode.Report) { w.solver.Image(pieces, mayLeave, report) })
	}
	mayChase := bool(escapes) && w.Flow()

	// A box that blows up is far easier to chase out of the domain than to split.
	if mayChase {
		w.chase(hard)
	}
	hard = w.hopeful(hard, escapes, mayChase)

	var halves, strays, last round
	for _, j := range hard {
		if j.failure != ode.Left {
			j.failure = 0
			halves.addHalves(&w.whole[j.box], j, w.axes)
		}
	}
	w.settle(halves, image(bool(escapes)))

	// Where part of a box stays, the parts that left need their images after all.
	for _, j := range hard {
		if j.stays && !j.failed() {
			for _, p := range j.left {
				strays.add(p, j)
			}
		}
	}
	w.settle(strays, image(false))

	for _, j := range hard {
		if mayChase && j.failure == ode.Lost && j.fallback == nil {
			*j = job{box: j.box}
			last.addHalves(&w.whole[j.box], j, w.axes)
		}
	}
	w.settle(last, plainly(w.solver.Escape))
}

// chase marks the jobs whose boxes, whole or in halves, are proved to leave the domain.
func (w *Worker) chase(hard []*job) {
	var wholes, halves round
	for _, j := range hard {
		if j.wild || j.fallback != nil && !inside(&w.shape, j.fallback) {
			wholes.add(w.whole[j.box], j)
		}
	}
	w.solver.Escape(wholes.pieces, func(i int, r *ode.Result) {
		j := wholes.jobs[i]
		if r.Outcome != ode.Left && (r.Outcome != ode.Lost || !j.wild) {
			return
		}
		j.failure = ode.Left
		if r.Outcome != ode.Left {
			halves.addHalves(&wholes.pieces[i], j, w.axes)
		}
	})
	// One half that stays spoils the chase, and mostly all do. So the first of each box goes ahead alone.
	for _, first := range []bool{true, false} {
		var some round
		for i, j := range halves.jobs {
			if (i%(1<<w.axes) == 0) == first && j.failure == ode.Left {
				some.add(halves.pieces[i], j)
			}
		}
		w.solver.Escape(some.pieces, func(i int, r *ode.Result) {
			if r.Outcome != ode.Left {
				some.jobs[i].failure = ode.Lost
			}
		})
	}
}

// hopeful returns the jobs that halving may settle. It cannot where even a speck at the centre of the box
// is lost, and does not escape.
func (w *Worker) hopeful(hard []*job, escapes Escapes, mayChase bool) (rest []*job) {
	const speck = 0x1p-10
	var specks, lost round
	for _, j := range hard {
		if j.failure == ode.Lost {
			specks.add(ode.Piece{Centre: w.whole[j.box].Centre, Half: speck}, j)
		} else {
			rest = append(rest, j)
		}
	}
	w.solver.Image(specks.pieces, bool(escapes), func(i int, r *ode.Result) {
		if r.Outcome != ode.Lost {
			rest = append(rest, specks.jobs[i])
		} else if mayChase {
			lost.add(specks.pieces[i], specks.jobs[i])
		}
	})
	w.solver.Escape(lost.pieces, func(i int, r *ode.Result) {
		if r.Outcome == ode.Left {
			rest = append(rest, lost.jobs[i])
		}
	})
	return rest
}
