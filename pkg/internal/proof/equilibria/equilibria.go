// Package equilibria counts and encloses the equilibria of Morse sets, and proves where a set is no more than
// one equilibrium, or one periodic orbit of a map. docs/equilibria.md has the arguments.
package equilibria

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/model/coords"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/proof/contents"
	"github.com/morseflow/morseflow/pkg/internal/proof/local"
)

// The effort of counting, in evaluations of the right side on a box.
const (
	countEffort  = 1 << 15 // for one set
	rangedEffort = 1 << 18 // the same, with parameter ranges
	totalEffort  = 1 << 21
)

// A prover takes the sets one by one, so that what they spend does not depend on the threads.
type prover struct {
	*contents.Problem
	field    *local.Field
	iterates map[int]*local.Field
	frames   map[grid.Shape]*coords.Frame
	effort   int   // left for counting
	work     int64 // left for shrinking sets
}

// Prove adds its findings to the report.
func Prove(problem *contents.Problem, report *claim.Report) { prove(problem, report, totalWork) }

func prove(problem *contents.Problem, report *claim.Report, work int64) {
	p := &prover{
		Problem: problem, field: local.New(problem.System, problem.Machine.Backend),
		iterates: map[int]*local.Field{}, frames: map[grid.Shape]*coords.Frame{}, effort: totalEffort, work: work,
	}
	sets := make([]*grid.Set, len(p.Sets))
	for id := range sets {
		sets[id] = p.Sets[id].Boxes
	}
	for id, cells := range p.suspects(p.field, sets) {
		report.Sets[id].Points = p.points(&p.Sets[id], cells)
	}
}

func (p *prover) frame(shape grid.Shape) *coords.Frame {
	if p.frames[shape] == nil {
		p.frames[shape] = coords.New(p.System, shape)
	}
	return p.frames[shape]
}

func (p *prover) isMap() bool { return p.System.Kind == system.Map }

// points returns the findings on a set whose equilibria all lie in the given cells.
func (p *prover) points(set *contents.Set, cells []interval.Box) claim.Points {
	census := p.count(p.field, set, cells)
	found := claim.Points{Counted: census.Doubt == nil}
	for _, z := range census.Zeros {
		found.Equilibria = append(found.Equilibria, claim.Equilibrium{Hull: z.Hull, Unstable: directions(z)})
		if z.Unstable == local.Unknown && found.Undecided == "" {
			found.Undecided = p.notHyperbolic(z)
		}
	}
	switch {
	case !found.Counted:
		found.Undecided = p.notCounted(census.Doubt)
	case len(census.Zeros) == 1:
		p.settle(set, p.field, census.Zeros, &found)
	case len(census.Zeros) == 0 && p.isMap():
		if field, orbit := p.orbit(set); orbit != nil {
			found.Orbit = &claim.Orbit{Points: hulls(orbit), Unstable: directions(orbit[0])}
			p.settle(set, field, orbit, &found)
		}
	}
	return found
}

func directions(z local.Zero) int {
	if z.Unstable == local.Unknown {
		return claim.NotHyperbolic
	}
	return z.Unstable
}

func hulls(zeros []local.Zero) []interval.Box {
	boxes := make([]interval.Box, len(zeros))
	for k, z := range zeros {
		boxes[k] = z.Hull
	}
	return boxes
}
