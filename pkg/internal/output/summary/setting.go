package summary

import (
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

// Title returns the name of the system, or else says what kind it is.
func (s *Summary) Title() string {
	sys := s.Doc.System
	if strings.TrimSpace(sys.Name) != "" {
		return sys.Name
	}
	return "A " + kindOf(sys) + " in " + wording.List(s.Variables())
}

// Variables returns the names of the axes.
func (s *Summary) Variables() []string {
	var names []string
	for _, axis := range s.Doc.System.Axes {
		names = append(names, axis.Name)
	}
	return names
}

// Parameters returns "a = 1" or "b in [1, 2]" for each parameter.
func (s *Summary) Parameters() []string {
	var items []string
	for _, p := range s.Doc.System.Parameters {
		items = append(items, parameter(p))
	}
	return items
}

func parameter(p system.Parameter) string {
	if p.Value != nil {
		return p.Name + " = " + p.Value.String()
	}
	return p.Name + " in [" + p.Lo.String() + ", " + p.Hi.String() + "]"
}

// ranges lists the parameters that range over an interval, or is empty.
func (s *Summary) ranges() string {
	var items []string
	for _, p := range s.Doc.System.Parameters {
		if p.Value == nil {
			items = append(items, parameter(p))
		}
	}
	return wording.List(items)
}

// domain prints X exactly as it was given.
func (s *Summary) domain() string {
	var sides, glued []string
	for _, axis := range s.Doc.System.Axes {
		sides = append(sides, "["+axis.Lo.String()+", "+axis.Hi.String()+"]")
		if axis.Periodic {
			glued = append(glued, axis.Name)
		}
	}
	text := strings.Join(sides, " × ")
	if len(glued) > 0 {
		text += ", periodic in " + wording.List(glued)
	}
	if s.forced() {
		text += ", " + sampling(s.Doc.System)
	}
	return text
}

// Sparse reports whether refinement has left boxes of the grid out.
func (s *Summary) Sparse() bool { return int64(s.Doc.Boxes.Len()) < s.Shape.Volume(s.Shape.Bounds()) }

func cells(shape grid.Shape) string {
	var counts []string
	for _, n := range shape.Cells[:shape.Dim] {
		counts = append(counts, wording.Number(n))
	}
	return strings.Join(counts, " × ")
}

// Grid describes the grid, such as "256 × 256 boxes".
func (s *Summary) Grid() string {
	text := cells(s.Shape) + " boxes"
	if s.Sparse() {
		text += ", " + wording.Number(s.Doc.Boxes.Len()) + " kept"
	}
	var logarithmic []string
	for _, axis := range s.Doc.System.Axes {
		if axis.Scale != nil {
			logarithmic = append(logarithmic, axis.Name)
		}
	}
	if len(logarithmic) > 0 {
		text += ", logarithmic in " + wording.List(logarithmic)
	}
	if len(s.Where(func(set Set) bool { return set.Boxes.Shape() != s.Shape })) > 0 {
		text += ", and finer ones for some sets"
	}
	return text
}

// Step describes the time step, or is empty if there is none.
func (s *Summary) Step() string {
	switch e := s.Doc.Enclosure; {
	case e != nil && e.Step != "":
		return "h = " + e.Step
	case e != nil && e.Tau != "":
		return "τ = " + e.Tau
	}
	return ""
}
