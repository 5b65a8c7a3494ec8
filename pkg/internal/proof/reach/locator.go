package reach

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
)

// A Locator finds the Morse sets that some boxes may share an invariant point with. Each N(p) is a
// neighbourhood of its invariant set, so a box that holds such a point shares inner points with N(p).
type Locator struct{ groups []setGroup }

// A setGroup is the sets of one level and grid, or a single set with holes.
type setGroup struct {
	*Basins
	holes []*grid.Set
}

// newLocator returns the locator of the sets of a tree that keep accepts.
func newLocator(p *morsetree.Tree, keep func(id int) bool) *Locator {
	type key struct {
		level, holed int
		shape        grid.Shape
	}
	var keys []key
	parts := map[key]map[Limit]*grid.Set{}
	for id, set := range p.Sets {
		if !keep(id) {
			continue
		}
		k := key{set.Level, -1, set.Boxes.Shape()}
		if len(set.Holes) > 0 {
			k.holed = id
		}
		if parts[k] == nil {
			keys = append(keys, k)
			parts[k] = map[Limit]*grid.Set{}
		}
		parts[k][Limit(id)] = set.Boxes
	}
	a := &Locator{}
	for _, k := range keys {
		a.groups = append(a.groups, setGroup{Basins: NewBasins(k.shape, parts[k])})
		if k.holed >= 0 {
			a.groups[len(a.groups)-1].holes = p.Sets[k.holed].Holes
		}
	}
	return a
}

// rootLocator returns the locator of the Morse sets of level 0. One that has several members is Unknown.
func rootLocator(p *morsetree.Tree) *Locator {
	root := &p.Levels[0]
	shape, parts := root.Map.Boxes.Shape(), map[Limit]*grid.Set{}
	var others []*grid.Set
	for i, set := range root.Morse.Sets {
		if own := root.Members[i]; len(own) == 1 && p.Sets[own[0]].Level == 0 {
			parts[Limit(own[0])] = set
		} else {
			others = append(others, set)
		}
	}
	parts[Unknown] = grid.Union(shape, others...)
	return &Locator{[]setGroup{{Basins: NewBasins(shape, parts)}}}
}

// finder returns a function, for one goroutine, that folds the sets which a rectangle of a grid overlaps.
func (a *Locator) finder(shape grid.Shape, fold func(so, next Limit) Limit) func(grid.Rect) Limit {
	probes, holes := make([]*grid.Probe, len(a.groups)), make([][]*grid.Probe, len(a.groups))
	for k, g := range a.groups {
		probes[k] = g.Boxes.Probe(shape)
		for _, hole := range g.holes {
			holes[k] = append(holes[k], hole.Probe(shape))
		}
	}
	return func(r grid.Rect) Limit {
		limit := noOrbits
		for k, p := range probes {
			fills := func(hole *grid.Probe) bool { return hole.Share(r) == grid.All }
			if p.Share(r) != grid.None && !slices.ContainsFunc(holes[k], fills) {
				limit = a.groups[k].fold(limit, p.Spans, fold)
			}
		}
		return limit
	}
}

// Foreign reports whether some boxes overlap a set that own does not accept.
func (a *Locator) Foreign(boxes *grid.Set, own func(id int) bool) bool {
	shape := boxes.Shape()
	find := a.finder(shape, func(so, next Limit) Limit {
		if next == Unknown || !own(int(next)) {
			return Unknown
		}
		return so
	})
	return slices.ContainsFunc(boxes.Runs(), func(run grid.Run) bool { return find(shape.Rect(run)) == Unknown })
}
