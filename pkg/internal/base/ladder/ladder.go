// Package ladder searches for a time step among the terms of a geometric sequence.
//
// A step that is too short moves no box clear of itself, and one that is too long makes images large or fails to
// enclose them. Nothing tells beforehand where the useful range lies, but it spans a factor of several, so steps in a
// fixed ratio find it. The caller makes each trial, charges it to the budget and keeps what it gave. Every positive
// step is valid in a proof, so nothing here has to be trusted.
package ladder

import (
	"cmp"
	"math"

	"github.com/morseflow/morseflow/pkg/internal/base/budget"
)

// A Ladder holds the steps from·Ratio^k, for whole k, that lie between two bounds. Each search names the step from.
// A step may also be a number of iterates, or a factor of some other step.
type Ladder struct {
	Ratio             float64        // above 1
	Shortest, Longest float64        // 0 leaves the bound to widest
	Budget            *budget.Budget // no step is tried once it is exhausted; nil sets no bound
}

// widest and its reciprocal bound the steps, so that their powers in a Taylor series stay in range.
const widest = 0x1p200

// Longer returns the step above a given one, or false if that is out of bounds or the budget is exhausted.
func (l Ladder) Longer(step float64) (float64, bool) { return l.move(step, step*l.Ratio) }

// Shorter is Longer for the step below.
func (l Ladder) Shorter(step float64) (float64, bool) { return l.move(step, step/l.Ratio) }

func (l Ladder) move(from, to float64) (float64, bool) {
	if from <= 0 || l.Budget != nil && l.Budget.Exhausted() {
		return from, false
	}
	up := to > from && to <= cmp.Or(l.Longest, widest)
	down := to < from && to >= cmp.Or(l.Shortest, 1/widest)
	if up || down {
		return to, true
	}
	return from, false
}

// Steps lists a step, then those below it and then those above it, the nearest first. It suits a caller that takes
// the steps of a short ladder in turn.
func (l Ladder) Steps(from float64) []float64 {
	steps := []float64{from}
	list := func(step float64) Judgement {
		steps = append(steps, step)
		return Level
	}
	l.Descend(from, list)
	l.Climb(from, list)
	return steps
}

// A Judgement says how a step compares with the best before it, and whether to go on.
type Judgement int

// The judgements.
const (
	Worse  Judgement = iota // no better, and the search ends
	Level                   // no better, but a further step may be
	Better                  // the best so far
	Enough                  // the best so far, and the search ends
)

// Climb judges ever longer steps, beginning above from. It returns the best, which is from if none was better.
func (l Ladder) Climb(from float64, judge func(step float64) Judgement) float64 {
	return walk(from, l.Longer, judge)
}

// Descend is Climb with ever shorter steps.
func (l Ladder) Descend(from float64, judge func(step float64) Judgement) float64 {
	return walk(from, l.Shorter, judge)
}

// Search climbs, and descends if no longer step was better.
func (l Ladder) Search(from float64, judge func(step float64) Judgement) float64 {
	if best := l.Climb(from, judge); best != from {
		return best
	}
	return l.Descend(from, judge)
}

func walk(from float64, next func(float64) (float64, bool), judge func(float64) Judgement) float64 {
	best := from
	for step, ok := next(from); ok; step, ok = next(step) {
		switch judge(step) {
		case Worse:
			return best
		case Enough:
			return step
		case Better:
			best = step
		case Level:
		}
	}
	return best
}

// GaveUp is the number of failures of a trial that was not finished.
const GaveUp = math.MaxInt64

// Retreat tries a step, and shorter ones until one has no failures. Failures that a shorter step does not halve
// belong to the system, as at a pole, so the retreat ends before that step. It returns the step that it settles on,
// and false if every trial gave up.
func (l Ladder) Retreat(from float64, failures func(step float64) int64) (float64, bool) {
	fewest := failures(from)
	if fewest == 0 {
		return from, true
	}
	best := l.Descend(from, func(step float64) Judgement {
		failed := failures(step)
		if fewest != GaveUp && failed > fewest/2 {
			return Worse
		}
		fewest = failed
		if failed == 0 {
			return Enough
		}
		return Better
	})
	return best, fewest != GaveUp
}
