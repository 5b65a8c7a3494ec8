package ode

// comparisonCost is how many Taylor steps a step of a comparison counts as.
const comparisonCost = 3

// followOrCompare is follow for a field with a floor, or a pole nearby. A piece that Taylor steps lose starts again
// by comparison, so its covers are held back until it has ended.
func (s *Solver) followOrCompare(m mode, pieces []Piece, mayLeave bool, visit func(int, *Cover), report Report) {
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
		if (r.Outcome == Lost || r.Outcome == BadTime) && g.worthComparing(&pieces[i]) {
			lost = append(lost, pieces[i])
			owners = append(owners, i)
			outcomes = append(outcomes, r.Outcome)
			return
		}
		for k := range covers {
			visit(i, &covers[k])
		}
		report(i, r)
	})
	before := s.Steps
	s.run(g.startComparison, g.comparisonStep, lost, mayLeave, pass, func(k int, r *Result) {
		if r.Outcome == Lost {
			r.Outcome = outcomes[k]
		}
		report(owners[k], r)
	})
	s.Steps += (comparisonCost - 1) * (s.Steps - before)
}

// worthComparing reports whether the field has a pole nearby, or a piece lies on a floor.
func (g *Integrator) worthComparing(p *Piece) bool {
	for a, floor := range g.Field.Floors {
		if floor && p.Centre[a] <= p.Half {
			return true
		}
	}
	return g.Field.NearPole
}
