package system

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/sign"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
)

// defaultScale returns the Scale of an axis that is listed as logarithmic with none, or nil if its lower
// end is not proved to be at least 0. From a positive end the grid is uniform in log x, and from 0 it
// spans six decades.
func (a Axis) defaultScale() *expr.Node {
	switch newExpansion(nil, nil).signsOf(a.Lo) {
	case sign.Positive:
		return a.Lo
	case sign.Zero:
		return expr.Binary(expr.Div, a.Hi, expr.Int(1_000_000))
	}
	return nil
}

// checkScale returns the Scale of the logarithmic axis a, whose ends have been checked.
func (d draftAxis) checkScale(a Axis) (*expr.Node, error) {
	scale := a.defaultScale()
	switch {
	case a.Periodic:
		return nil, d.logarithmic.fault(a.Name+" is periodic, so it cannot be logarithmic",
			"take it out of one of the lists")
	case scale == nil:
		cause := "the logarithmic axis " + a.Name + " must begin at 0 or above, not at " + a.Lo.Brief()
		return nil, d.logarithmic.fault(cause, "change its range, or take it out of logarithmic")
	}
	text := phrase{scale.String(), func(int) Position { return d.logarithmic.locate(0) }}
	if d.scale != nil {
		text = *d.scale
	}
	given, err := readEnd(text)
	if err != nil {
		return nil, err
	}
	if given.Lo <= 0 {
		return nil, text.fault("the scale of "+a.Name+" must be positive",
			"give the size below which boxes stop shrinking, such as 1e-6")
	}
	growth := tape.Enclose(expr.Binary(expr.Div, a.length(), given.tree))
	if growth.Lo < 1e-9 {
		return nil, text.fault("the scale of "+a.Name+" is too far from the length of its axis for double precision",
			"bring it closer")
	}
	return given.tree, nil
}

// WithScale returns s with the Scale of an axis replaced; nil makes the axis uniform. The scale is checked
// as in a file.
func (s *System) WithScale(axis int, scale *expr.Node) (*System, error) {
	changed := *s
	changed.Axes = slices.Clone(s.Axes)
	a := &changed.Axes[axis]
	a.Scale = nil
	if scale == nil {
		return &changed, nil
	}
	text := labelled(scale.String(), "the scale of "+a.Name)
	checked, err := draftAxis{logarithmic: &text, scale: &text}.checkScale(*a)
	if err != nil {
		return nil, err
	}
	a.Scale = checked
	return &changed, nil
}
