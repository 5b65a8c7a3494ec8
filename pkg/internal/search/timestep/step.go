// Package timestep searches for the time step of a flow: on the first grid, in a cell of parameters, and on the grids
// of --adapt.
//
// A longer step thins the Morse sets and separates them, until images grow so large that they thicken again, or boxes
// fail. A Search tries the steps of a ladder, and keeps the one that separates the most sets; among those, the one
// with the fewest recurrent boxes for its work. All that comes of it is a formula, and no formula can make a result
// wrong. It depends on neither threads nor back end.
package timestep

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

// A Step is τ = Time/(1 + Time·pace/Reach): at most the time, and about Reach boxes where the flow is fast.
// A Reach of 0 means the fixed step, and a map has the zero Step.
type Step struct{ Time, Reach float64 }

// Varying reports whether the step differs from point to point.
func (s Step) Varying() bool { return s.Reach != 0 }

// Times returns the step that is k times as long everywhere.
func (s Step) Times(k float64) Step { return Step{k * s.Time, k * s.Reach} }

// scaled returns the multiple of a step that has a given Time.
func (s Step) scaled(time float64) Step {
	if !s.Varying() {
		return Step{Time: time}
	}
	return Step{time, s.Reach * time / s.Time}
}

// withTime returns the step with the same Reach and a given Time.
func (s Step) withTime(time float64) Step { return Step{time, s.Reach} }

// Formula returns the step as system.ParseStep reads it, or "" for a map.
func (s Step) Formula() string {
	switch {
	case s.Time == 0:
		return ""
	case !s.Varying():
		return rounded(s.Time)
	}
	return fmt.Sprintf("%s/(%s+%s)", rounded(s.Reach), system.Pace, rounded(s.Reach/s.Time))
}

// rounded keeps two digits, so that the formula is short.
func rounded(x float64) string {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'e', 1, 64), 64)
	return strconv.FormatFloat(x, 'g', -1, 64)
}

// Parse returns the step of a flow that a formula stands for, if it is of the family.
func Parse(sys *system.System, formula string) (Step, bool) {
	if time, err := strconv.ParseFloat(formula, 64); err == nil {
		return Step{Time: time}, true
	}
	var reach, floor float64
	_, err := fmt.Sscanf(formula, "%g/("+system.Pace+"+%g)", &reach, &floor)
	if err == nil && !sys.Defines(system.Pace) {
		return Step{reach / floor, reach}, true
	}
	return Step{}, false
}

// First returns the fixed step that moves all but the slowest quarter of some boxes by two boxes or more.
func First(f *field.Field, boxes *grid.Set, m enclose.Machine) Step {
	var paces []float64
	for _, v := range enclose.New(f, boxes.Shape(), nil, m).Velocities(boxes) {
		pace := 0.0
		for _, x := range v {
			pace = max(pace, math.Abs(x))
		}
		if pace > 0x1p-100 && pace < 0x1p100 {
			paces = append(paces, pace)
		}
	}
	if len(paces) == 0 {
		return Step{Time: 1}
	}
	slices.Sort(paces)
	return Step{Time: 2 / paces[len(paces)/4]}
}
