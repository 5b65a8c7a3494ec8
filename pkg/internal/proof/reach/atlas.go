package reach

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
)

// An Atlas finds the Morse sets that some boxes may share an invariant point with. Each N(p) is a
// neighbourhood of its invariant set, so a box that holds such a point shares inner points with N(p).
type Atlas struct{ pages []page }

// A page is the sets of one level and grid, or a single set with holes.
type page struct {
	*Region
	holes []*grid.Set
}

// NewAtlas returns the atlas of the sets of a problem that keep accepts.
func NewAtlas(p *morsetree.Tree, keep func(id int) bool) *Atlas {
	type key struct {
		level, holed int
		shape        grid.Shape
	}
	var keys []key
	parts := map[key]map[Fate]*grid.Set{}
	for id, set := range p.Sets {
		if !keep(id) {
			continue
		}
		k := key{set.Level, -1, set.Boxes.Shape()}
		if len(set.Holes) > 0 {
			k.holed = id
		}
		if parts[k] == nil {
			keys, parts[k] = append(keys, k), map[Fate]*grid.Set{}
		}
		parts[k][Fate(id)] = set.Boxes
	}
	a := &Atlas{}
	for _, k := range keys {
		a.pages = append(a.pages, page{Region: NewRegion(k.shape, parts[k])})
		if k.holed >= 0 {
			a.pages[len(a.pages)-1].holes = p.Sets[k.holed].Holes
		}
	}
	return a
}

// rootAtlas returns the atlas of the Morse sets of level 0. One that has several members is Unknown.
func rootAtlas(p *morsetree.Tree) *Atlas {
	root := &p.Levels[0]
	shape, parts := root.Map.Boxes.Shape(), map[Fate]*grid.Set{}
	var others []*grid.Set
	for i, set := range root.Morse.Sets {
		if own := root.Members[i]; len(own) == 1 && p.Sets[own[0]].Level == 0 {
			parts[Fate(own[0])] = set
		} else {
			others = append(others, set)
		}
	}
	parts[Unknown] = grid.Union(shape, others...)
	return &Atlas{[]page{{Region: NewRegion(shape, parts)}}}
}

// finder returns a function, for one goroutine, that folds the sets which a rectangle of a grid overlaps.
func (a *Atlas) finder(shape grid.Shape, fold func(so, next Fate) Fate) func(grid.Rect) Fate {
	probes, holes := make([]*grid.Probe, len(a.pages)), make([][]*grid.Probe, len(a.pages))
	for k, page := range a.pages {
		probes[k] = page.Boxes.Probe(shape)
		for _, hole := range page.holes {
			holes[k] = append(holes[k], hole.Probe(shape))
		}
	}
	return func(r grid.Rect) Fate {
		fate := unfated
		for k, p := range probes {
			if p.Share(r) != grid.None && !slices.ContainsFunc(holes[k], func(hole *grid.Probe) bool { return hole.Share(r) == grid.All }) {
				fate = a.pages[k].fold(fate, p.Spans, fold)
			}
		}
		return fate
	}
}

// Foreign reports whether some boxes overlap a set that own does not accept.
func (a *Atlas) Foreign(boxes *grid.Set, own func(id int) bool) bool {
	shape := boxes.Shape()
	find := a.finder(shape, func(so, next Fate) Fate {
		if next == Unknown || !own(int(next)) {
			return Unknown
		}
		return so
	})
	return slices.ContainsFunc(boxes.Runs(), func(run grid.Run) bool { return find(shape.Rect(run)) == Unknown })
}
