package reach

import (
	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
)

// A Step names the map of a level or, for a flow, one made from it.
type Step struct {
	Level  int
	Factor float64 // of its time
	Back   bool    // in time
}

// StepOf returns the step of a level.
func StepOf(level int) Step { return Step{Level: level, Factor: 1} }

type gridStep struct {
	step  Step
	shape grid.Shape
}

// A Map is a box map that a prover has made, and so knows the step of.
type Map struct {
	*boxmap.Map
	step Step
}

// On returns the map on other boxes. Those that it lacks have failed.
func (m *Map) On(boxes *grid.Set) *Map { return &Map{boxmap.Collect(boxes, m.Map), m.step} }

// MapOf returns the box map of a level. It must not be changed.
func (p *Prover) MapOf(level int) *Map { return &Map{p.tree.Levels[level].Map, StepOf(level)} }

// Encloser returns that of a step on a grid.
func (p *Prover) Encloser(step Step, shape grid.Shape) *enclose.Encloser {
	e := p.enclosers[gridStep{step, shape}]
	if e != nil {
		return e
	}
	e = p.tree.Levels[step.Level].Encloser
	switch {
	case e.Shape() != shape:
		e = p.Encloser(step, e.Shape()).On(shape)
	case step.Factor != 1:
		e = p.Encloser(Step{step.Level, 1, step.Back}, shape).Stretched(step.Factor)
	case step.Back:
		e = e.Reversed()
	}
	p.enclosers[gridStep{step, shape}] = e
	return e
}

// Enclose returns a new map of a step on some boxes, or nil if that is over the budget. It takes what it can
// from the map of the level, and from those of some others, which may be nil, that have the same step and grid.
func (p *Prover) Enclose(step Step, boxes *grid.Set, others ...*Map) *Map {
	var known []*boxmap.Map
	rest := boxes
	for _, m := range append([]*Map{p.MapOf(step.Level)}, others...) {
		if m != nil && m.step == step && m.Boxes.Shape() == boxes.Shape() {
			known = append(known, m.Map)
			rest = rest.Minus(m.Boxes)
		}
	}
	if rest.Len() > 0 {
		fresh := p.afresh(step, rest)
		if fresh == nil {
			return nil
		}
		if rest.Len() == boxes.Len() {
			return &Map{fresh, step}
		}
		known = append(known, fresh)
	}
	return &Map{boxmap.Collect(boxes, known...), step}
}

func (p *Prover) afresh(step Step, boxes *grid.Set) *boxmap.Map {
	e := p.Encloser(step, boxes.Shape())
	if e.Steps(int64(boxes.Len())) > p.effort.Images.Left() {
		return nil
	}
	if p.effort.Rough {
		e = e.Rough()
	}
	m, _ := e.Try(boxes, p.effort.Images, enclose.AnyFailures)
	return m
}

// WithoutEscapes returns a new map in which the boxes that escaped have an image, or have failed.
func (p *Prover) WithoutEscapes(m *Map) *Map {
	escaped := p.Encloser(m.step, m.Boxes.Shape()).LeftOut(m.Map, m.Boxes)
	return &Map{boxmap.Collect(m.Boxes, m.Map, escaped), m.step}
}

// A Stratum is the domain, or an invariant face or edge of it, as the boxes that touch it.
type Stratum grid.Rect

// Confine narrows the images of a map to the stratum. They then hold the images of the points in it.
func (s Stratum) Confine(m *Map) {
	shape := m.Boxes.Shape()
	for a := range shape.Dim {
		if s.Lo[a] != s.Hi[a] || shape.Cells[a] == 1 {
			continue
		}
		for i := range m.Boxes.Len() {
			m.SetSide(i, a, s.Lo[a], s.Hi[a])
		}
	}
}

// Reached returns the boxes of the domain in the images. It is nil if an image is missing or very large.
func (m *Map) Reached() *grid.Set {
	shape := m.Boxes.Shape()
	stencil, b := grid.NewStencil(shape), grid.NewBuilder(shape)
	var previous grid.Rect
	for i := range m.Boxes.Len() {
		image := m.Image(i)
		if m.Status(i) != boxmap.OK || shape.Volume(image) > largestImage {
			return nil
		}
		if i == 0 || image != previous {
			stencil.AddRect(image)
		}
		previous = image
	}
	b.AddStencil(stencil)
	return b.Set()
}
