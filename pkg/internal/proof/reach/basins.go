package reach

import (
	"maps"
	"slices"
	"sort"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

// A Limit is the id of the one Morse set that some orbits tend to, or one of the two values below.
type Limit int32

const (
	noOrbits Limit = -1 // the neutral element of join
	// Unknown is the limit of orbits that may tend to different sets, or leave the domain.
	Unknown Limit = -2
)

// join returns the limit of the orbits of f and g together.
func (f Limit) join(g Limit) Limit {
	switch {
	case f == g || g == noOrbits:
		return f
	case f == noOrbits:
		return g
	}
	return Unknown
}

// Basins are disjoint sets of boxes of one grid, each with a limit. They are immutable.
type Basins struct {
	Boxes *grid.Set // their union
	Parts map[Limit]*grid.Set
	// stretches cut the numbers of Boxes into ranges of one limit, in order.
	stretches []stretch
}

type stretch struct {
	end   int32
	limit Limit
}

// NewBasins takes disjoint sets. It keeps the map, less the empty sets. Should they
// overlap, the result is empty.
func NewBasins(shape grid.Shape, parts map[Limit]*grid.Set) *Basins {
	maps.DeleteFunc(parts, func(_ Limit, set *grid.Set) bool { return set.Len() == 0 })
	type labelled struct {
		grid.Run
		limit Limit
	}
	count := 0
	for limit, set := range parts {
		count += len(set.Runs())
		if len(parts) == 1 {
			return &Basins{Boxes: set, Parts: parts, stretches: []stretch{{int32(set.Len()), limit}}}
		}
	}
	runs := make([]labelled, 0, count)
	for limit, set := range parts {
		for _, run := range set.Runs() {
			runs = append(runs, labelled{run, limit})
		}
	}
	slices.SortFunc(runs, func(r, s labelled) int { return slices.Compare(r.Start[:], s.Start[:]) })
	r := &Basins{Parts: parts, stretches: make([]stretch, 0, count)}
	b, end := grid.NewBuilder(shape).Reserve(count), int32(0)
	for _, run := range runs {
		b.AddRun(run.Run)
		end += run.Len
		r.stretches = append(r.stretches, stretch{end, run.limit})
	}
	r.Boxes = b.Set()
	if r.Boxes.Len() != int(end) {
		return NewBasins(shape, nil)
	}
	return r
}

// each returns basins on a grid whose parts are made from those of r. They must be disjoint.
func (r *Basins) each(shape grid.Shape, change func(*grid.Set) *grid.Set) *Basins {
	parts := make(map[Limit]*grid.Set, len(r.Parts))
	for limit, set := range r.Parts {
		parts[limit] = change(set)
	}
	return NewBasins(shape, parts)
}

// On returns the boxes of another grid that lie in the parts.
func (r *Basins) On(shape grid.Shape) *Basins {
	if shape == r.Boxes.Shape() {
		return r
	}
	return r.each(shape, func(set *grid.Set) *grid.Set { return set.Inner(shape) })
}

// With returns the union with other basins of the same grid, which agree where they overlap.
func (r *Basins) With(s *Basins) *Basins {
	if len(s.Parts) == 0 {
		return r
	}
	shape, parts := r.Boxes.Shape(), maps.Clone(s.Parts)
	for limit, set := range r.Parts {
		if other := parts[limit]; other != nil {
			set = grid.Union(shape, set, other)
		}
		parts[limit] = set
	}
	return NewBasins(shape, parts)
}

// limit joins the limits of some of the boxes.
func (r *Basins) limit(spans []grid.Span) Limit {
	if len(spans) > 0 && len(r.Parts) == 1 {
		return r.stretches[0].limit
	}
	return r.fold(noOrbits, spans, Limit.join)
}

// fold combines a limit with that of each of some boxes, at least once for each part that they are in.
func (r *Basins) fold(limit Limit, spans []grid.Span, combine func(so, next Limit) Limit) Limit {
	for _, span := range spans {
		k := sort.Search(len(r.stretches), func(k int) bool { return r.stretches[k].end > span.From })
		limit = combine(limit, r.stretches[k].limit)
		for ; r.stretches[k].end < span.To; k++ {
			limit = combine(limit, r.stretches[k+1].limit)
		}
	}
	return limit
}
