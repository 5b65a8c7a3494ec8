package ode

// fenceCost is how many Taylor steps a step of a fence counts as.
const fenceCost = 3

// followOrFence is follow for a field with a floor, or a pole nearby. A piece that Taylor steps lose starts again with a fence,
// so its covers are held back until its fate is known.
func (s *Solver) followOrFence(m mode, pieces []Piece, mayLeave bool, visit func(int, *Cover), report Report) {
	g := s.g
	var (
		lost     []Piece
		owners   []int
		outcomes []Outcome
		held     [batchLanes][]Cover
		hold     func(int, *Cover)
		pass     func(int, *Cover)
	)
	if visit != nil {
		hold = func(i int, c *Cover) { held[i%batchLanes] = append(held[i%batchLanes], *c) }
		pass = func(k int, c *Cover) { visit(owners[k], c) }
	}
	s.run(g.starter(m), g.step[m], pieces, mayLeave, hold, func(i int, r *Result) {
		covers := held[i%batchLanes]
		held[i%batchLanes] = covers[:0]
		if (r.Outcome == Lost || r.Outcome == BadTime) && g.worthFencing(&pieces[i]) {
			lost, owners, outcomes = append(lost, pieces[i]), append(owners, i), append(outcomes, r.Outcome)
			return
		}
		for k := range covers {
			visit(i, &covers[k])
		}
		report(i, r)
	})
	before := s.Steps
	defer func() { s.Steps += (fenceCost - 1) * (s.Steps - before) }()
	s.run(g.fenceStart, g.fence, lost, mayLeave, pass, func(k int, r *Result) {
		if r.Outcome == Lost {
			r.Outcome = outcomes[k]
		}
		report(owners[k], r)
	})
}

// worthFencing reports whether the field has a pole nearby, or a piece lies on a floor.
func (g *Integrator) worthFencing(p *Piece) bool {
	for a, floor := range g.Floors {
		if floor && p.Centre[a] <= p.Half {
			return true
		}
	}
	return g.poles
}
