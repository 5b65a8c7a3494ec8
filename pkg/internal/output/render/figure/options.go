package figure

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/output/render/outline"
	"github.com/morseflow/morseflow/pkg/internal/output/rounding"
	"github.com/morseflow/morseflow/pkg/internal/output/summary"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

// A View is a checked choice of what a figure shows.
type View struct {
	Basins bool // shade the basins

	gridAxes    []*rounding.Axis // of the finest grid
	solid       bool             // add a view in space to the projections
	projections [][2]int
	// lo and hi are the corners of the region shown, in cells of the finest grid.
	// Axes beyond the dimension have one cell.
	lo, hi      [grid.MaxDim]float64
	zoomed      []int // the axes for which a range was given
	streamlines bool
}

// NewView checks the options of a picture, which docs/output.md describes.
func NewView(s *summary.Summary, axes []string, zoom string, streamlines bool) (*View, error) {
	if streamlines && s.Doc.System.Kind == system.Map {
		return nil, errors.New("--streamlines: a map has none")
	}
	v := &View{gridAxes: s.GridAxes(s.Finest), solid: s.Shape.Dim == 3 && len(axes) == 0, streamlines: streamlines}
	for a := range v.hi {
		v.hi[a] = float64(max(s.Finest.Cells[a], 1))
	}
	for _, pair := range axes {
		if err := v.addProjection(s, pair); err != nil {
			return nil, fmt.Errorf("--axes %q: %w", pair, err)
		}
	}
	if len(axes) == 0 {
		v.projections = defaultProjections(s.Shape.Dim)
	}
	zoom = strings.TrimSpace(zoom)
	switch zoom {
	case "":
	case "sets":
		v.zoomToSets(s)
	default:
		for _, item := range splitOutsideBrackets(zoom) {
			if err := v.addRange(s, item); err != nil {
				return nil, fmt.Errorf("--zoom %q: %w", strings.TrimSpace(item), err)
			}
		}
	}
	return v, nil
}

// defaultProjections shows every axis at least once.
func defaultProjections(dim int) [][2]int {
	if dim == 3 {
		return [][2]int{{0, 1}, {0, 2}, {1, 2}}
	}
	pairs := [][2]int{{0, 1}}
	for a := 2; a < dim; a += 2 {
		y := min(a+1, dim-1)
		pairs = append(pairs, [2]int{y - 1, y})
	}
	return pairs
}

func axisNamed(s *summary.Summary, name string) (int, error) {
	name = strings.TrimSpace(name)
	if a, ok := s.Doc.System.AxisNamed(name); ok {
		return a, nil
	}
	variables := wording.Clip(strings.Join(s.Variables(), ", "), 200)
	return 0, fmt.Errorf("%q is not a variable: the system has %s", name, variables)
}

func (v *View) addProjection(s *summary.Summary, pair string) error {
	if s.Shape.Dim == 1 {
		return errors.New("a system of one variable has no projections")
	}
	names := strings.Split(pair, ",")
	if len(names) != 2 {
		return errors.New("give two variables joined by a comma, and repeat the flag for more projections")
	}
	var axes [2]int
	for k, name := range names {
		var err error
		axes[k], err = axisNamed(s, name)
		if err != nil {
			return err
		}
	}
	if axes[0] == axes[1] {
		return errors.New("the two variables must differ")
	}
	if !slices.Contains(v.projections, axes) {
		v.projections = append(v.projections, axes)
	}
	return nil
}

func splitOutsideBrackets(text string) []string {
	var items []string
	depth, start := 0, 0
	for i, r := range text {
		switch {
		case r == '(':
			depth++
		case r == ')':
			depth--
		case r == ',' && depth == 0:
			items, start = append(items, text[start:i]), i+1
		}
	}
	return append(items, text[start:])
}

// addRange narrows one axis by an item such as "x=-1:pi".
func (v *View) addRange(s *summary.Summary, item string) error {
	name, ends, named := strings.Cut(item, "=")
	formulas := strings.Split(ends, ":")
	if !named || len(formulas) != 2 {
		return errors.New("write NAME=LOW:HIGH, as in x=-1:1,y=0:2, or the word sets")
	}
	a, err := axisNamed(s, name)
	if err != nil {
		return err
	}
	if slices.Contains(v.zoomed, a) {
		return errors.New("that variable already has a range")
	}
	var x [2]float64
	for k, formula := range formulas {
		x[k], err = constant(formula)
		if err != nil {
			return err
		}
	}
	if x[0] >= x[1] {
		return errors.New("the lower end must be less than the upper")
	}
	r := v.gridAxes[a]
	v.lo[a], v.hi[a] = max(v.lo[a], r.CellsTo(x[0])), min(v.hi[a], r.CellsTo(x[1]))
	if x[1] <= r.Lo || x[0] >= r.Hi {
		return fmt.Errorf("the range is outside the domain, which runs from %.6g to %.6g", r.Lo, r.Hi)
	}
	if v.hi[a]-v.lo[a] < 1e-3 {
		return errors.New("the range is less than a thousandth of a box")
	}
	v.zoomed = append(v.zoomed, a)
	return nil
}

func constant(formula string) (float64, error) {
	n, err := expr.Parse(formula)
	if err != nil {
		return 0, err
	}
	if expr.Find(n, func(m *expr.Node) bool { return m.Op == expr.Name }) == nil {
		if x := tape.Enclose(n); x.Bounded() {
			return x.Mid(), nil
		}
	}
	return 0, fmt.Errorf("%q is not a finite constant", strings.TrimSpace(formula))
}

// zoomToSets narrows the view to the Morse sets and their tubes, with a margin. Without sets it stays whole.
func (v *View) zoomToSets(s *summary.Summary) {
	if len(s.Sets) == 0 {
		return
	}
	var all []*grid.Set
	for _, set := range s.Sets {
		all = append(all, set.Boxes, set.Tube)
	}
	hull, _ := outline.View{Shape: s.Finest, Window: s.Finest.Bounds()}.Hull(all...)
	for a := range s.Shape.Dim {
		lo, hi := float64(hull.Lo[a]), float64(hull.Hi[a]+1)
		pad := max(0.08*(hi-lo), 1)
		v.lo[a], v.hi[a] = max(v.lo[a], lo-pad), min(v.hi[a], hi+pad)
	}
}

// share returns how far along the region shown a value of variable a lies.
func (v *View) share(a int, x float64) float64 {
	return (v.gridAxes[a].CellsTo(x) - v.lo[a]) / (v.hi[a] - v.lo[a])
}

// window returns the boxes that overlap the region shown.
func (v *View) window() grid.Rect {
	var r grid.Rect
	for a := range r.Lo {
		r.Lo[a], r.Hi[a] = int32(math.Floor(v.lo[a])), int32(math.Ceil(v.hi[a]))-1
	}
	return r
}
