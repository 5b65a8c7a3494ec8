package figure

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/output/render/outline"
	"github.com/morseflow/morseflow/pkg/internal/output/rounding"
	"github.com/morseflow/morseflow/pkg/internal/output/summary"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

// Options say what a figure shows. docs/reference/output.md describes them, and the defaults that zero values
// stand for.
type Options struct {
	Axes []string
	Zoom string

	Basins, NoBasins           bool
	Streamlines, NoStreamlines bool
	Nullclines, NoSeparatrices bool
}

// A View is a checked choice of what a figure shows.
type View struct {
	gridAxes    []*rounding.Axis // of the finest grid
	periodic    [grid.MaxDim]bool
	solid       bool // add a view in space to the projections
	projections [][2]int
	// lo and hi are the corners of the region shown, in cells of the finest grid.
	// Axes beyond the dimension have one cell.
	lo, hi [grid.MaxDim]float64
	zoomed []int // the axes for which a range was given

	basins, streamlines, separatrices, nullclines bool
}

func (o Options) check(s *summary.Summary) error {
	switch {
	case o.Streamlines && o.NoStreamlines:
		return errors.New("--streamlines and --no-streamlines contradict each other")
	case o.Streamlines && !s.Phase.Flow:
		return errors.New("--streamlines: a map has none")
	case o.Nullclines && s.Shape.Dim != 2:
		return fmt.Errorf("--nullclines: they are drawn for two variables, and the system has %d", s.Shape.Dim)
	}
	return nil
}

// NewView checks the options of a picture, and fills in the defaults.
func NewView(s *summary.Summary, o Options) (*View, error) {
	if err := o.check(s); err != nil {
		return nil, err
	}
	dim := s.Shape.Dim
	hasBasin := slices.ContainsFunc(s.Sets, func(set summary.Set) bool { return set.Basin != nil })
	// The equations of a stream that is not rigorous may be placeholders.
	hasOrbits := s.Phase.Flow && s.Doc.Rigorous
	v := &View{
		gridAxes:     s.GridAxes(s.Finest),
		periodic:     s.Shape.Periodic,
		solid:        dim == 3 && len(o.Axes) == 0,
		basins:       o.Basins || dim <= 2 && hasBasin && !o.NoBasins,
		streamlines:  o.Streamlines || dim <= 2 && hasOrbits && !o.NoStreamlines,
		separatrices: dim == 2 && !o.NoSeparatrices,
		nullclines:   o.Nullclines,
	}
	for a := range v.hi {
		v.hi[a] = float64(max(s.Finest.Cells[a], 1))
	}
	for _, pair := range o.Axes {
		if err := v.addProjection(s, pair); err != nil {
			return nil, fmt.Errorf("--axes %q: %w", pair, err)
		}
	}
	if len(o.Axes) == 0 {
		v.projections = defaultProjections(s.Shape.Dim)
	}
	switch zoom := strings.TrimSpace(o.Zoom); zoom {
	case "":
		v.zoomToSurroundings(s)
	case "domain":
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
	x, err := rangeOf(item)
	if err != nil {
		return err
	}
	name, _, _ := strings.Cut(item, "=")
	a, err := axisNamed(s, name)
	if err != nil {
		return err
	}
	if slices.Contains(v.zoomed, a) {
		return errors.New("that variable already has a range")
	}
	r := v.gridAxes[a]
	v.lo[a], v.hi[a] = max(v.lo[a], r.CellsTo(x.Lo)), min(v.hi[a], r.CellsTo(x.Hi))
	if x.Hi <= r.Lo || x.Lo >= r.Hi {
		return fmt.Errorf("the range is outside the domain, which runs from %.6g to %.6g", r.Lo, r.Hi)
	}
	if v.hi[a]-v.lo[a] < 1e-3 {
		return errors.New("the range is less than a thousandth of a box")
	}
	v.zoomed = append(v.zoomed, a)
	return nil
}

// rangeOf returns the ends in such an item.
func rangeOf(item string) (x interval.Interval, err error) {
	_, ends, named := strings.Cut(item, "=")
	formulas := strings.Split(ends, ":")
	if !named || len(formulas) != 2 {
		return x, errors.New("write NAME=LOW:HIGH, as in x=-1:1,y=0:2, or the word sets or domain")
	}
	for k, end := range []*float64{&x.Lo, &x.Hi} {
		*end, err = constant(formulas[k])
		if err != nil {
			return x, err
		}
	}
	if x.Lo >= x.Hi {
		return x, errors.New("the lower end must be less than the upper")
	}
	return x, nil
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

// hullOfSets returns the cells of the finest grid that the Morse sets and their tubes span. There must be a set.
func hullOfSets(s *summary.Summary) grid.Rect {
	var all []*grid.Set
	for _, set := range s.Sets {
		all = append(all, set.Boxes, set.Tube)
	}
	hull, _ := outline.View{Shape: s.Finest, Window: s.Finest.Bounds()}.Hull(all...)
	return hull
}

// zoomToSets narrows the view to the Morse sets and their tubes, with a margin. Without sets it stays whole.
func (v *View) zoomToSets(s *summary.Summary) {
	if len(s.Sets) == 0 {
		return
	}
	hull := hullOfSets(s)
	for a := range s.Shape.Dim {
		lo, hi := float64(hull.Lo[a]), float64(hull.Hi[a]+1)
		pad := max(0.08*(hi-lo), 1)
		v.lo[a], v.hi[a] = max(v.lo[a], lo-pad), min(v.hi[a], hi+pad)
	}
}

// zoomToSurroundings narrows the view to all Morse sets, with room to see how orbits approach them. It stays whole
// where that might hide trouble, and round a lone point, which gives no scale.
func (v *View) zoomToSurroundings(s *summary.Summary) {
	const (
		widening  = 1.5
		nearlyAll = 0.75 // of an axis, which is then shown whole
	)
	if !s.Examined || len(s.Sets) == 0 || s.Tally.Failed > 0 || s.Shape.Dim == 1 {
		return
	}
	hull, shares := hullOfSets(s), make([]float64, s.Shape.Dim)
	for a := range shares {
		shares[a] = widening * float64(hull.Hi[a]+1-hull.Lo[a]) / v.hi[a]
	}
	// A cycle gives a scale to every axis. Points may lie in a row, so without one all axes are narrowed alike.
	least := min(slices.Max(shares), 1)
	if slices.ContainsFunc(s.Sets, func(set summary.Set) bool { return len(set.AllCycles()) > 0 }) {
		least /= 10
	} else if len(s.Sets) == 1 && len(s.Sets[0].Equilibria) == 1 && s.Sets[0].Orbit == nil {
		return
	}
	for a, share := range shares {
		share = max(share, least)
		if share > nearlyAll || v.periodic[a] {
			continue
		}
		length, middle := share*v.hi[a], float64(hull.Lo[a]+hull.Hi[a]+1)/2
		v.lo[a] = max(0, min(middle-length/2, v.hi[a]-length))
		v.hi[a] = min(v.hi[a], v.lo[a]+length)
	}
}

// partial reports whether some of the domain is not shown.
func (v *View) partial() bool {
	for a, r := range v.gridAxes {
		if v.lo[a] > 0 || v.hi[a] < float64(r.Cells) {
			return true
		}
	}
	return false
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
