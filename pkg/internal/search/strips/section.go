package strips

import (
	"cmp"
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/proof/horseshoe"
	"github.com/morseflow/morseflow/pkg/internal/search/simulate"
)

// This file chooses the sections of a flow. A return map is torn where orbits graze the hyperplane, which is where the
// variable has an extremum at its level. So a good level is crossed often, and is far from the extrema of sample
// orbits.

// A moment is a point of an orbit, with periodic axes unrolled.
type moment struct {
	time float64
	at   matrix.Vector
}

// A crossing is where an orbit passes a level.
type crossing struct {
	moment
	since float64 // the time from the last one of that orbit; 0 for its first
}

// A choice is a section with its merit.
type choice struct {
	section horseshoe.Section
	merit   float64
}

// sections returns the settings of a flow, each with some starts. If long orbits settle, they show nothing of chaos
// that does not attract, and many short ones are taken instead.
func (r *region) sections(starts int, b *budget.Budget) []*setting {
	const long, short = 4000, 120 // steps
	settings := r.sectionsOf(r.sampleOrbits(long, 2*long, b.Share(2)), starts)
	if anyRestless(settings) {
		return settings
	}
	settings = r.sectionsOf(r.sampleOrbits(short, long, b), starts)
	for _, s := range settings {
		s.restless = false
	}
	return settings
}

func anyRestless(settings []*setting) bool {
	return slices.ContainsFunc(settings, func(s *setting) bool { return s.restless })
}

// sectionsOf returns settings for the best level of a few axes.
func (r *region) sectionsOf(orbits [][]moment, starts int) (settings []*setting) {
	const most, leastReturns = 3, 4
	var choices []choice
	for a := range r.field.Dim() {
		choices = append(choices, r.bestLevel(orbits, a))
	}
	slices.SortStableFunc(choices, func(c, d choice) int { return cmp.Compare(d.merit, c.merit) })
	for _, c := range choices[:min(most, len(choices))] {
		if !(c.merit > choices[0].merit/8) {
			break
		}
		all := r.crossings(orbits, c.section)
		all = slices.DeleteFunc(all, func(x crossing) bool { return x.since == 0 })
		if len(all) < leastReturns {
			continue
		}
		s := &setting{View: horseshoe.View{Section: c.section, Extent: r.extent}}
		for _, x := range all {
			s.Period += x.since / float64(len(all))
		}
		s.scale, s.restless = r.scaleOf(all), r.restless(orbits, c.section)
		for k := range starts {
			start := r.wrapped(all[k*(len(all)-1)/(starts-1)].at)
			start[c.section.Axis] = c.section.Level
			s.starts = append(s.starts, start)
		}
		settings = append(settings, s)
	}
	return settings
}

// scaleOf returns the extents of the region, shrunk alike to fit some crossings.
func (r *region) scaleOf(all []crossing) matrix.Vector {
	share := 1.0 / 64
	for a := range r.field.Dim() {
		var values []float64
		for _, x := range all {
			values = append(values, r.wrapped(x.at)[a])
		}
		slices.Sort(values)
		outliers := len(values) / 32
		share = max(share, (values[len(values)-1-outliers]-values[outliers])/r.extent[a])
	}
	return mix(matrix.Vector{}, min(share, 1), r.extent)
}

// restless reports whether some orbit returns to a section often, and its last returns do not repeat.
func (r *region) restless(orbits [][]moment, s horseshoe.Section) bool {
	const periods, alike = 4, 1e-3
	for _, orbit := range orbits {
		all := r.crossings([][]moment{orbit}, s)
		repeats := func(period int) bool {
			differs := func(k int) bool { return math.Abs(all[k].since/all[k-period].since-1) > alike }
			return !differs(len(all)-1) && !differs(len(all)-2) && !differs(len(all)-3)
		}
		settled := len(all) < 3*periods
		for period := 1; period <= periods && !settled; period++ {
			settled = repeats(period)
		}
		if !settled {
			return true
		}
	}
	return false
}

// sampleOrbits follows some points while they stay near the boxes, and drops the beginning of each.
func (r *region) sampleOrbits(mostSteps, allSteps int, b *budget.Budget) (orbits [][]moment) {
	const starts, tolerance, strides = 64, 1e-4, 16
	dim := r.field.Dim()
	integrator := simulate.New(r.field.Float(), r.extent[:dim], tolerance)
	for _, extent := range r.extent[:dim] {
		integrator.Stride = append(integrator.Stride, extent/strides)
	}
	points := r.scatter(starts)
	for k := 0; k < starts && integrator.Steps < allSteps && !b.Exhausted(); k++ {
		var orbit []moment
		x, before := points[k*37%starts], integrator.Steps
		integrator.Follow(x[:dim], math.Inf(1), mostSteps, func(time float64, _ []float64) bool {
			orbit = append(orbit, moment{time, x})
			return r.near(x)
		})
		b.Spend(budget.Work((integrator.Steps-before)*(20+4*dim)) * r.field.StepCost())
		orbits = append(orbits, orbit[len(orbit)/16:])
	}
	return orbits
}

// bestLevel returns the best section across one axis.
func (r *region) bestLevel(orbits [][]moment, a int) (best choice) {
	const levels, reach = 48, 1.0 / 24
	lo, hi := math.Inf(1), math.Inf(-1)
	var extrema []float64
	for _, orbit := range orbits {
		for k := 1; k+1 < len(orbit); k++ {
			x := r.wrapped(orbit[k].at)[a]
			lo, hi = min(lo, x), max(hi, x)
			if (orbit[k].at[a]-orbit[k-1].at[a])*(orbit[k+1].at[a]-orbit[k].at[a]) < 0 {
				extrema = append(extrema, x)
			}
		}
	}
	for k := 1; k < levels && lo < hi; k++ {
		level, grazing := lo+(hi-lo)*float64(k)/levels, 1.0
		for _, x := range extrema {
			distance := (x - level) / (reach * (hi - lo))
			grazing += 1 / (1 + distance*distance*distance*distance)
		}
		for _, rising := range []bool{true, false} {
			section := horseshoe.Section{Axis: a, Level: level, Rising: rising}
			all := r.crossings(orbits, section)
			if merit := float64(len(all)) / grazing * regularity(all); merit > best.merit {
				best = choice{section, merit}
			}
		}
	}
	return best
}

// regularity is 1 if all returns take the same time, and less the more they vary. Long ones are hard to enclose.
func regularity(all []crossing) float64 {
	var n, sum, squares float64
	for _, x := range all {
		if x.since > 0 {
			n, sum, squares = n+1, sum+x.since, squares+x.since*x.since
		}
	}
	return sum * sum / (n * squares)
}

// crossings lists those of a section.
func (r *region) crossings(orbits [][]moment, s horseshoe.Section) (all []crossing) {
	for _, orbit := range orbits {
		first := len(all)
		for k := 1; k < len(orbit); k++ {
			from, to := &orbit[k-1], &orbit[k]
			level := s.Level + r.turns(s.Axis, from.at[s.Axis]-s.Level)*r.periods[s.Axis]
			before, after := from.at[s.Axis]-level, to.at[s.Axis]-level
			if (before < 0) != s.Rising || (after < 0) == s.Rising {
				continue
			}
			fraction := before / (before - after)
			x := crossing{moment: moment{from.time + fraction*(to.time-from.time), between(from.at, to.at, fraction)}}
			if len(all) > first {
				x.since = x.time - all[len(all)-1].time
			}
			all = append(all, x)
		}
	}
	return all
}
