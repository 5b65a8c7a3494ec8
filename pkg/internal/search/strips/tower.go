package strips

import (
	"math"
	"slices"
	"sort"
	"sync/atomic"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/perron"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/parallel"
	"github.com/morseflow/morseflow/pkg/internal/proof/horseshoe"
)

// A tower is a growing graph of strips.
type tower struct {
	*setting
	width  float64 // the least half-width of a strip, in extents
	budget *budget.Budget
	strips []*strip
	seeds  int // the first strips, which are never targets

	// These have an entry for the seeds together, which is for one extent of uncovered length, and then one for each
	// strip.
	values, traffic []float64
	rate            float64 // the entropy if what is uncovered were as good as the seeds

	samples, sampleWork, nodes atomic.Int64 // so far
}

// A strip is one of a tower.
type strip struct {
	horseshoe.Strip
	runs    []run
	ledger  ledger
	options []option // by the upper ends of their slices
	chosen  []option // disjoint, and in order
	// tried has the slices from which a strip was made, or could not be.
	tried []interval.Interval
}

func (s *strip) worth() float64 { return s.ledger[len(s.ledger)-1].worth }

// uncovered returns the worth that no chosen slice has.
func (s *strip) uncovered() float64 {
	rest := s.worth()
	for _, o := range s.chosen {
		rest -= float64(o.worth)
	}
	return max(rest, 0)
}

// seedStrips returns a segment along each axis through each start.
func (t *tower) seedStrips() (seeds []*strip) {
	const reach = 1.0 / 16 // extents
	for _, start := range t.starts {
		for _, a := range t.axes {
			from, to := horseshoe.Knot{Centre: start}, horseshoe.Knot{Centre: start}
			from.Centre[a] -= reach * t.scale[a]
			to.Centre[a] += reach * t.scale[a]
			seeds = append(seeds, &strip{Strip: horseshoe.Strip{Axis: a, Knots: []horseshoe.Knot{from, to}}})
		}
	}
	return seeds
}

// each does a task for each of n things, on all threads, and charges what they return.
func (t *tower) each(n int, task func(k int) budget.Work) {
	parallel.Each(n, t.maps.Threads(), func() func(int) { return func(k int) { t.budget.Spend(task(k)) } })
}

// add maps some new strips, and matches them with all.
func (t *tower) add(fresh []*strip) {
	const groupStrips = 8
	groups := slices.Collect(slices.Chunk(fresh, groupStrips))
	t.each(len(groups), func(g int) budget.Work { return t.survey(groups[g]) })
	known := len(t.strips)
	t.strips = append(t.strips, fresh...)
	all, latest := t.catalogue(0), t.catalogue(known)
	t.each(len(t.strips), func(k int) budget.Work {
		if k < known {
			return t.match(t.strips[k], latest)
		}
		return t.match(t.strips[k], all)
	})
}

// survey gives some strips their runs and ledgers, and returns the work.
func (t *tower) survey(strips []*strip) budget.Work {
	const stationCost = 300 // for each axis
	work := budget.Unlimited()
	all := t.sampled(strips, work)
	t.sampleWork.Add(int64(work.Spent()))
	for k, s := range strips {
		stations := t.stations(s, all[k])
		s.runs, s.ledger = t.runsOf(stations), t.ledgerOf(stations, s.Axis)
		s.runs = s.runs[:min(len(s.runs), math.MaxInt16)]
		t.samples.Add(int64(len(all[k])))
		for _, r := range s.runs {
			t.nodes.Add(int64(len(r.nodes)))
		}
		work.Spend(budget.Work(stationCost * len(t.axes) * len(stations)))
	}
	return work.Spent()
}

// optimism is the value of what is uncovered, as a share of that of the seeds.
const optimism = 0.1

// balance chooses the slices for the values, and finds the values and the traffic for the slices.
func (t *tower) balance() {
	if t.values == nil {
		t.values, t.traffic = []float64{1}, []float64{1}
	}
	known := len(t.values) - 1
	for _, s := range t.strips[known:] {
		t.values = append(t.values, t.values[0]*s.Span().Width()/t.scale[s.Axis])
		t.traffic = append(t.traffic, 1e-20)
	}
	t.scheduleFrom(known)
	t.solve(t.graph(optimism), t.values)
	t.scheduleFrom(0)
	graph := t.graph(optimism)
	t.solve(graph, t.values)
	t.solve(perron.Reversed(graph), t.traffic)
}

func (t *tower) solve(graph []perron.Edge, v []float64) {
	const rounds, visitCost = 5, 2
	if math.IsInf(t.rate, 0) {
		return
	}
	rate, visits := perron.Solve(graph, v, t.rate, 1e-4, rounds)
	t.rate = rate
	t.budget.Spend(budget.Work(visitCost * visits))
}

// graph returns the chosen edges, and those by which what is uncovered leads to the seeds with some share.
func (t *tower) graph(share float64) (edges []perron.Edge) {
	length := 0.0
	for _, s := range t.strips[:t.seeds] {
		length += s.Span().Width() / t.scale[s.Axis]
	}
	for k, s := range t.strips {
		if k < t.seeds {
			edges = append(edges, perron.Edge{From: 0, To: k + 1, Count: 1 / length, Time: 0})
		}
		for _, o := range s.chosen {
			edges = append(edges, perron.Edge{From: k + 1, To: int(o.to) + 1, Count: 1, Time: float64(o.time)})
		}
		if uncovered := s.uncovered(); uncovered > 0 {
			edges = append(edges, perron.Edge{From: k + 1, To: 0, Count: share * uncovered, Time: t.Period})
		}
	}
	return edges
}

// scheduleFrom chooses the slices of the strips from one on.
func (t *tower) scheduleFrom(first int) {
	if math.IsInf(t.rate, 0) {
		return
	}
	t.each(len(t.strips)-first, func(k int) budget.Work { return t.schedule(t.strips[first+k]) })
}

// schedule chooses the best disjoint slices of one strip, and returns the work. An option is checked in full only once
// it is chosen.
func (t *tower) schedule(s *strip) (work budget.Work) {
	const optionCost, knotCost = 40, 20
	gain := func(o *option) float64 {
		value := t.values[o.to+1]
		if t.Section.Axis >= 0 {
			value *= math.Exp(t.rate * (t.Period - float64(o.time)))
		}
		return value
	}
	for {
		work += optionCost * budget.Work(len(s.options))
		s.chosen = s.chosen[:0]
		picks, failed := bestDisjoint(s.options, gain), false
		for _, k := range picks {
			o := &s.options[k]
			if r, target := &s.runs[o.run], t.strips[o.to]; !o.checked {
				work += knotCost * budget.Work(len(target.Knots)+len(r.nodes))
				o.checked = t.inside(r, target, t.shiftOf(r, target, float64(o.turns)))
			}
			if !o.checked {
				o.to, failed = -1, true
			}
			s.chosen = append(s.chosen, *o)
		}
		if !failed {
			return work
		}
		s.options = slices.DeleteFunc(s.options, func(o option) bool { return o.to < 0 })
	}
}

// bestDisjoint is weighted interval scheduling. It returns, rising, the options that are disjoint and gain the most.
func bestDisjoint(options []option, gain func(*option) float64) (picks []int) {
	best := make([]float64, len(options)+1) // of the first so many
	before := func(k int) int {
		return sort.Search(k, func(j int) bool { return options[j].slice.Hi >= options[k].slice.Lo })
	}
	for k := range options {
		best[k+1] = max(best[k], best[before(k)]+gain(&options[k]))
	}
	for n := len(options); n > 0; {
		if best[n] == best[n-1] {
			n--
			continue
		}
		picks = append(picks, n-1)
		n = before(n - 1)
	}
	slices.Reverse(picks)
	return picks
}
