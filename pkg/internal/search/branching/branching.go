// Package branching finds branches of periodic orbits in floating point, as one parameter moves. It proves nothing.
//
// Branches begin where a branch that is known changes its stability: at the Hopf points and flips of the equilibria,
// and at the period doublings and pitchforks of periodic orbits. Others are found by simulation at some values. The
// result depends on the system and the range alone, so every shard of a run finds the same.
package branching

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/proof/covering"
	"github.com/morseflow/morseflow/pkg/internal/proof/orbits"
	"github.com/morseflow/morseflow/pkg/internal/search/arclength"
	"github.com/morseflow/morseflow/pkg/internal/search/shooting"
)

const (
	longestPeriod = 16   // of an orbit of a map
	generations   = 3    // of cycles that branch off one another
	samples       = 16   // values of the parameter at which seeds are sought
	starts        = 4    // points of the domain, for each
	narrowest     = 1e-7 // share of the range that is worth a branch
)

// Search is an orbits.Search.
func Search(q orbits.Query) []orbits.Branch {
	m := newModel(q)
	atlas := &arclength.Atlas[*points]{Range: m.values, Longest: 0.02, Shortest: 1e-7}
	if m.isMap {
		m.findOrbits(atlas)
		return branches(atlas, func(s *arclength.Stretch[*points]) (orbits.Branch, bool) {
			at := func(value float64) []matrix.Vector { return s.At(value).orbitAt(value) }
			return orbits.Branch{Points: at}, len(at(s.Range.Mid())) > 1
		})
	}
	family := shooting.NewFamily(q.Flow, q.Varied, q.Budget)
	if family == nil {
		return nil
	}
	cycles := &arclength.Atlas[*shooting.Cycle]{Range: m.values, Longest: 0.1, Shortest: 1e-4}
	for _, c := range m.findEquilibria(atlas) {
		if value, re, im := c.After.critical(); imag(value) > 0 {
			seed := family.AtHopf(m.orbit(c.After.at)[0], re, im, imag(value), c.After.Status().Parameter)
			m.followCycles(cycles, seed, generations)
		}
	}
	m.simulateCycles(family, atlas, cycles)
	return branches(cycles, func(s *arclength.Stretch[*shooting.Cycle]) (orbits.Branch, bool) {
		return orbits.Branch{Loop: func(value float64) covering.Loop { return s.At(value).At(value) }}, true
	})
}

// branches returns a branch for each stretch in the domain that has one.
func branches[P arclength.Point[P]](
	atlas *arclength.Atlas[P], guess func(*arclength.Stretch[P]) (orbits.Branch, bool),
) (all []orbits.Branch) {
	for _, s := range atlas.Stretches {
		branch, periodic := guess(s)
		if periodic && s.Inside && s.Range.Width() > narrowest*atlas.Range.Width() {
			branch.Range = s.Range
			all = append(all, branch)
		}
	}
	return all
}

// findEquilibria adds the curves of equilibria or fixed points that Newton's method comes upon.
func (m *model) findEquilibria(atlas *arclength.Atlas[*points]) (crossings []arclength.Crossing[*points]) {
	b := m.budget
	enough := b.Spent() + b.Left()/4
	for k := 0; k < samples*starts && b.Spent() < enough; k++ {
		if seed := m.seedAt([]matrix.Vector{m.start(k)}, m.sample(k/starts)); seed != nil {
			crossings = append(crossings, atlas.Follow(seed, b, b.Left()/4)...)
		}
	}
	return crossings
}

// followCycles adds the branch that begins at a seed, which may be nil, and so many generations of its offspring.
func (m *model) followCycles(atlas *arclength.Atlas[*shooting.Cycle], seed *shooting.Cycle, generations int) {
	if seed != nil {
		m.followOffspring(atlas, atlas.FollowAhead(seed, m.budget, m.budget.Left()/2), generations)
	}
}

func (m *model) followOffspring(
	atlas *arclength.Atlas[*shooting.Cycle], crossings []arclength.Crossing[*shooting.Cycle], generations int,
) {
	for _, c := range crossings {
		realMultiplier := (c.After.Status().Unstable+c.Before.Status().Unstable)%2 == 1
		if !realMultiplier || generations == 0 || m.budget.Exhausted() {
			continue
		}
		for _, child := range c.After.Offspring() {
			m.followCycles(atlas, child, generations-1)
		}
	}
}

// simulateCycles adds the branches of the cycles that sample orbits come to. Those begin beside each equilibrium, and
// at scattered points. In the plane a repelling cycle is found backwards from the sink inside it.
func (m *model) simulateCycles(
	family *shooting.Family, equilibria *arclength.Atlas[*points], cycles *arclength.Atlas[*shooting.Cycle],
) {
	const beside = 0.01 // of the way to a scattered point
	try := func(x matrix.Vector, value float64, backwards bool) {
		if m.budget.Exhausted() {
			return
		}
		if seed := family.Attracted(x, value, backwards); seed != nil {
			m.followOffspring(cycles, cycles.Follow(seed, m.budget, m.budget.Left()/2), generations)
		}
	}
	for k := range samples {
		value := m.sample(k)
		try(m.start(2*k), value, false)
		try(m.start(2*k+1), value, false)
		for _, s := range equilibria.Stretches {
			if !s.Inside || value < s.Range.Lo || value > s.Range.Hi {
				continue
			}
			e := s.At(value)
			x, far := e.orbitAt(value)[0], m.start(k)
			for a := range m.dim {
				x[a] += beside * (far[a] - x[a])
			}
			if e.unstable > 0 || m.dim == 2 {
				try(x, value, e.unstable == 0)
			}
		}
	}
}

// findOrbits adds the curves of the periodic orbits of a map, the shortest periods first.
func (m *model) findOrbits(atlas *arclength.Atlas[*points]) {
	b := m.budget
	descend := func(crossings []arclength.Crossing[*points]) {
		for ; len(crossings) > 0 && !b.Exhausted(); crossings = crossings[1:] {
			for _, child := range crossings[0].After.offspring() {
				crossings = append(crossings, atlas.FollowAhead(child, b, b.Left()/4)...)
			}
		}
	}
	descend(m.findEquilibria(atlas))
	for k := 0; k < 4*samples*starts && !b.Exhausted(); k++ {
		value := m.sample(k / 2)
		if seed := m.attractor(m.start(k), value); seed != nil {
			descend(atlas.Follow(seed, b, b.Left()/4))
		}
	}
}

// attractor returns the periodic orbit of a map that a point tends to, or nil.
func (m *model) attractor(x matrix.Vector, value float64) *points {
	const rounds, returned, repeated = 8, 1e-3, 1e-5
	for range rounds {
		orbit := []matrix.Vector{x}
		for range 2 * longestPeriod {
			x = m.side(x, value)
			if math.IsNaN(m.distance(x, x)) {
				return nil
			}
			if len(orbit) > longestPeriod || m.distance(x, orbit[0]) > returned {
				orbit = append(orbit, x)
				continue
			}
			seed := m.seedAt(orbit, value)
			if seed == nil {
				break
			}
			// The orbit may have come back only after several of its periods.
			orbit = m.orbit(seed.at)
			for k := 1; k < len(orbit); k++ {
				if m.distance(orbit[k], orbit[0]) < repeated {
					return m.seedAt(orbit[:k], value)
				}
			}
			return seed
		}
	}
	return nil
}
