package figure

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
	"github.com/morseflow/morseflow/pkg/internal/model/paramgrid"
	"github.com/morseflow/morseflow/pkg/internal/output/summary"
)

// A DiagramView is a checked choice of what the figure of a parameter space shows.
type DiagramView struct {
	phase     *View // of the variables
	framed    bool  // it was asked for as a whole, by "sets" or "domain"
	variables []int // those that are asked for against one parameter
	shadows   bool  // draw what the Morse sets cover of them
	// window is the part that is shown of the first two parameters, as shares of their ranges.
	window [2]interval.Interval
}

// NewDiagramView checks the options of a picture. Besides what NewView takes, Zoom may have a range for either of the
// first two parameters, and with one parameter Axes may name a variable alone or with that.
func NewDiagramView(d *summary.Diagram, o Options) (*DiagramView, error) {
	whole := interval.Interval{Hi: 1}
	v := &DiagramView{shadows: o.NoBasins || d.Branches == nil, window: [2]interval.Interval{whole, whole}}
	pairs, err := v.takeVariables(d, o.Axes)
	if err != nil {
		return nil, err
	}
	zoom, err := v.takeWindow(d.Space, o.Zoom)
	if err != nil {
		return nil, err
	}
	v.framed = zoom == "sets" || zoom == "domain"
	s := *d.Summary
	for id, boxes := range d.AllBoxes() {
		s.Sets = append(s.Sets, summary.Set{ID: id, Boxes: boxes})
	}
	v.phase, err = NewView(&s, Options{Axes: pairs, Zoom: cmp.Or(zoom, "sets")})
	return v, err
}

// takeVariables notes those that some values of --axes name, and returns the values that are projections.
func (v *DiagramView) takeVariables(d *summary.Diagram, axes []string) (pairs []string, err error) {
	if len(d.Space) > 1 {
		return axes, nil
	}
	for _, value := range axes {
		names := strings.Split(value, ",")
		names = slices.DeleteFunc(names, func(name string) bool { return d.Space.Has(strings.TrimSpace(name)) })
		if len(names) != 1 {
			pairs = append(pairs, value)
		}
		for _, name := range names {
			a, err := axisNamed(d.Summary, name)
			if err != nil {
				return nil, fmt.Errorf("--axes %q: %w", value, err)
			}
			if !slices.Contains(v.variables, a) {
				v.variables = append(v.variables, a)
			}
		}
	}
	return pairs, nil
}

// takeWindow notes the ranges of parameters in a value of --zoom, and returns the rest of it.
func (v *DiagramView) takeWindow(space paramgrid.Space, zoom string) (rest string, err error) {
	var others []string
	var taken [2]bool
	for _, item := range splitOutsideBrackets(zoom) {
		name, _, _ := strings.Cut(item, "=")
		k := slices.IndexFunc(space, func(a paramgrid.Axis) bool { return a.Name == strings.TrimSpace(name) })
		switch {
		case k < 0:
			others = append(others, item)
		case k >= len(taken):
			err = errors.New("only the first two parameters take a range")
		case taken[k]:
			err = errors.New("that parameter already has a range")
		default:
			taken[k] = true
			v.window[k], err = windowOf(space[k], item)
		}
		if err != nil {
			return "", fmt.Errorf("--zoom %q: %w", strings.TrimSpace(item), err)
		}
	}
	return strings.TrimSpace(strings.Join(others, ",")), nil
}

// windowOf returns the shares of a parameter's range between which an item such as "a=0:1" lies.
func windowOf(a paramgrid.Axis, item string) (window interval.Interval, err error) {
	const narrowest = 1e-9
	x, err := rangeOf(item)
	if err != nil {
		return window, err
	}
	lo, hi := tape.Enclose(a.Lo).Mid(), tape.Enclose(a.Hi).Mid()
	window = interval.Interval{Lo: max((x.Lo-lo)/(hi-lo), 0), Hi: min((x.Hi-lo)/(hi-lo), 1)}
	switch {
	case window.Width() <= 0:
		return window, fmt.Errorf("the range is outside that of --vary, which runs from %.6g to %.6g", lo, hi)
	case window.Width() < narrowest:
		return window, errors.New("the range is less than a billionth of that of --vary")
	}
	return window, nil
}
