package reach

import (
	"maps"
	"slices"
	"sort"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

// A Fate is the id of the one Morse set that some orbits tend to, or one of the two values below.
type Fate int32

const (
	unfated Fate = -1 // that of no orbits at all
	// Unknown is the fate of orbits that may part, or leave the domain.
	Unknown Fate = -2
)

// join returns the fate of the orbits of f and g together.
func (f Fate) join(g Fate) Fate {
	switch {
	case f == g || g == unfated:
		return f
	case f == unfated:
		return g
	}
	return Unknown
}

// A Region is some disjoint sets of boxes of one grid, each with a fate. It is immutable.
type Region struct {
	Boxes *grid.Set // their union
	Parts map[Fate]*grid.Set
	// stretches cut the numbers of Boxes into ranges of one fate, in order.
	stretches []stretch
}

type stretch struct {
	end  int32
	fate Fate
}

// NewRegion returns the region of some disjoint sets. It keeps the map, less the empty sets. Should they
// overlap, no box is taken to have a fate.
func NewRegion(shape grid.Shape, parts map[Fate]*grid.Set) *Region {
	maps.DeleteFunc(parts, func(_ Fate, set *grid.Set) bool { return set.Len() == 0 })
	type fated struct {
		grid.Run
		fate Fate
	}
	count := 0
	for fate, set := range parts {
		if count += len(set.Runs()); len(parts) == 1 {
			return &Region{Boxes: set, Parts: parts, stretches: []stretch{{int32(set.Len()), fate}}}
		}
	}
	runs := make([]fated, 0, count)
	for fate, set := range parts {
		for _, run := range set.Runs() {
			runs = append(runs, fated{run, fate})
		}
	}
	slices.SortFunc(runs, func(r, s fated) int { return slices.Compare(r.Start[:], s.Start[:]) })
	r, b, end := &Region{Parts: parts, stretches: make([]stretch, 0, count)}, grid.NewBuilder(shape).Reserve(count), int32(0)
	for _, run := range runs {
		b.AddRun(run.Run)
		end += run.Len
		r.stretches = append(r.stretches, stretch{end, run.fate})
	}
	if r.Boxes = b.Set(); r.Boxes.Len() != int(end) {
		r.stretches = []stretch{{int32(r.Boxes.Len()), Unknown}}
	}
	return r
}

// Each returns the region on a grid whose parts are made from those of r. They must be disjoint.
func (r *Region) Each(shape grid.Shape, change func(*grid.Set) *grid.Set) *Region {
	parts := make(map[Fate]*grid.Set, len(r.Parts))
	for fate, set := range r.Parts {
		parts[fate] = change(set)
	}
	return NewRegion(shape, parts)
}

// On returns the boxes of another grid that lie in the parts.
func (r *Region) On(shape grid.Shape) *Region {
	if shape == r.Boxes.Shape() {
		return r
	}
	return r.Each(shape, func(set *grid.Set) *grid.Set { return set.Inner(shape) })
}

// With returns the union of two regions of one grid, which agree where they overlap.
func (r *Region) With(s *Region) *Region {
	if len(s.Parts) == 0 {
		return r
	}
	shape, parts := r.Boxes.Shape(), maps.Clone(s.Parts)
	for fate, set := range r.Parts {
		if other := parts[fate]; other != nil {
			set = grid.Union(shape, set, other)
		}
		parts[fate] = set
	}
	return NewRegion(shape, parts)
}

// fate joins the fates of some of the boxes.
func (r *Region) fate(spans []grid.Span) Fate {
	if len(spans) > 0 && len(r.Parts) == 1 {
		return r.stretches[0].fate
	}
	return r.fold(unfated, spans, Fate.join)
}

// fold combines a fate with that of each of some boxes, at least once for each part that they are in.
func (r *Region) fold(fate Fate, spans []grid.Span, combine func(so, next Fate) Fate) Fate {
	for _, span := range spans {
		k := sort.Search(len(r.stretches), func(k int) bool { return r.stretches[k].end > span.From })
		for fate = combine(fate, r.stretches[k].fate); r.stretches[k].end < span.To; k++ {
			fate = combine(fate, r.stretches[k+1].fate)
		}
	}
	return fate
}
