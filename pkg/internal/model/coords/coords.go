// Package coords converts between the cells of a grid and the variables of its system, rounding outward.
package coords

import (
	"math"
	"math/big"
	"sync"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

// A Frame places one grid in the domain of a system. It is safe for concurrent use.
type Frame struct {
	Shape grid.Shape
	axes  []axis
}

type axis struct {
	system.Axis
	cells      int32
	lo, hi     interval.Interval
	scale, log float64 // about s and log(1 + (hi - lo)/s), on a logarithmic axis
	density    float64 // about the cells to a unit, if that places a value to within a margin; else 0

	mu    sync.Mutex
	lines map[int32]interval.Interval
	// By line, at the coordinate u: s·eᵘ and eᵘ - 1.
	slopes, growths map[int32]interval.Interval
}

// New returns the frame of a grid.
func New(sys *system.System, shape grid.Shape) *Frame {
	f := &Frame{Shape: shape, axes: make([]axis, shape.Dim)}
	for a := range f.axes {
		x := &f.axes[a]
		x.Axis, x.cells, x.lines = sys.Axes[a], shape.Cells[a], map[int32]interval.Interval{}
		x.lo, x.hi = tape.Enclose(x.Lo), tape.Enclose(x.Hi)
		if x.Scale != nil {
			x.slopes, x.growths = map[int32]interval.Interval{}, map[int32]interval.Interval{}
			x.scale = tape.Enclose(x.Scale).Mid()
			x.log = math.Log1p((x.hi.Mid() - x.lo.Mid()) / x.scale)
		} else {
			x.density = x.sureDensity()
		}
	}
	return f
}

// margin is in cells. A position that is computed from the density errs by less: there are at most 2³¹ cells, so its
// four roundings cost about 2⁻²⁰, and the widths of the ends at most 2⁻²².
const margin = 0x1p-16

// sureDensity returns the density of a linear axis, or 0 if its ends are too vague or its length is extreme.
func (x *axis) sureDensity() float64 {
	length, cells := x.hi.Lo-x.lo.Lo, float64(x.cells)
	if length > 0x1p-500 && length < 0x1p500 && cells*(x.lo.Width()+x.hi.Width()) < 0x1p-24*length {
		return cells / length
	}
	return 0
}

// cellOf returns a cell of the domain, and whether a value is plainly in its interior.
func (x *axis) cellOf(value float64) (int32, bool) {
	position := float64((value - x.lo.Lo) * x.density)
	if !(position > 0 && position < float64(x.cells)) {
		return 0, false
	}
	cell := int32(position)
	offset := position - float64(cell)
	return cell, offset > margin && offset < 1-margin
}

// share returns i/cells times a length.
func share(i, cells int32, length *expr.Node) *expr.Node {
	return expr.Binary(expr.Mul, expr.Rat(big.NewRat(int64(i), int64(cells))), length)
}

// Extent returns the length log(1 + (hi - lo)/s) of a logarithmic axis, in the coordinate in which its grid
// is uniform.
func Extent(a system.Axis) *expr.Node {
	inScales := expr.Binary(expr.Div, expr.Binary(expr.Sub, a.Hi, a.Lo), a.Scale)
	return expr.Unary(expr.Log, expr.Binary(expr.Add, expr.Int(1), inScales))
}

// Unwarp returns the variable lo + s·(exp(u) - 1) of a logarithmic axis at the coordinate u.
func Unwarp(a system.Axis, u *expr.Node) *expr.Node {
	growth := expr.Binary(expr.Mul, a.Scale, expr.Unary(expr.Exp, u))
	return expr.Binary(expr.Add, expr.Binary(expr.Sub, a.Lo, a.Scale), growth)
}

// Formula returns grid line i of an axis of so many cells, exactly. Lines 0 and cells are its ends as typed.
func Formula(a system.Axis, cells, i int32) *expr.Node {
	switch {
	case i == 0:
		return a.Lo
	case i == cells:
		return a.Hi
	case a.Scale != nil:
		return Unwarp(a, share(i, cells, Extent(a)))
	}
	return expr.Binary(expr.Add, a.Lo, share(i, cells, expr.Binary(expr.Sub, a.Hi, a.Lo)))
}

// Line encloses grid line i of axis a, which is the lower side of cell i. It may lie beyond the domain.
func (f *Frame) Line(a int, i int32) interval.Interval {
	x := &f.axes[a]
	switch {
	case i == 0:
		return x.lo
	case i == x.cells:
		return x.hi
	case x.Scale == nil:
		// The line is (1-t)·lo + t·hi. Rounding costs under 8u of size, and the ends err by their widths.
		t := float64(i) / float64(x.cells)
		centre := float64((1-t)*x.lo.Lo) + float64(t*x.hi.Lo)
		size := float64((1 + math.Abs(t)) * (math.Abs(x.lo.Lo) + math.Abs(x.hi.Lo)))
		doubt := float64((1 + math.Abs(t)) * (x.lo.Width() + x.hi.Width()))
		radius := float64(0x1p-49*size) + float64(2*doubt) + 0x1p-1060
		return interval.Interval{Lo: centre - radius, Hi: centre + radius}
	}
	x.mu.Lock()
	defer x.mu.Unlock()
	return x.logarithmicLine(i)
}

// stride is how far apart the lines of a fine logarithmic axis lie that are enclosed in many digits, which is slow.
const stride = 1024

// logarithmicLine uses that x(u + v) = x(u) + s·eᵘ·(eᵛ - 1).
func (x *axis) logarithmicLine(i int32) interval.Interval {
	rest := i % stride
	if i < stride || i > x.cells || rest == 0 {
		return remember(x.lines, i, func() *expr.Node { return Formula(x.Axis, x.cells, i) })
	}
	exp := func(i int32) *expr.Node {
		return expr.Unary(expr.Exp, share(i, x.cells, Extent(x.Axis)))
	}
	from := x.logarithmicLine(i - rest)
	slope := remember(x.slopes, i-rest, func() *expr.Node { return expr.Binary(expr.Mul, x.Scale, exp(i-rest)) })
	growth := remember(x.growths, rest, func() *expr.Node { return expr.Binary(expr.Sub, exp(rest), expr.Int(1)) })
	return from.Add(slope.Mul(growth))
}

func remember(known map[int32]interval.Interval, i int32, constant func() *expr.Node) interval.Interval {
	value, ok := known[i]
	if !ok {
		value = tape.Enclose(constant())
		known[i] = value
	}
	return value
}

// Outer returns a box that holds the cells of r. Periodic axes are unrolled.
func (f *Frame) Outer(r grid.Rect) interval.Box {
	b := make(interval.Box, f.Shape.Dim)
	for a := range b {
		b[a] = interval.Interval{Lo: f.Line(a, r.Lo[a]).Lo, Hi: f.Line(a, r.Hi[a]+1).Hi}
	}
	return b
}

// Inner returns a box that the cells of r hold. It is empty, with Lo > Hi, where rounding hides a cell.
func (f *Frame) Inner(r grid.Rect) interval.Box {
	b := make(interval.Box, f.Shape.Dim)
	for a := range b {
		b[a] = interval.Interval{Lo: f.Line(a, r.Lo[a]).Hi, Hi: f.Line(a, r.Hi[a]+1).Lo}
	}
	return b
}

// Touching returns a rectangle with every cell that a bounded box touches, and the box in its interior. On
// an axis that is not periodic, cells -1 and n stand for all beyond the domain; a periodic one is unrolled.
func (f *Frame) Touching(b interval.Box) (r grid.Rect) {
	for a, side := range b {
		lo, plainLo := f.axes[a].cellOf(side.Lo)
		hi, plainHi := f.axes[a].cellOf(side.Hi)
		if plainLo && plainHi {
			r.Lo[a], r.Hi[a] = lo, hi
			continue
		}
		n := f.Shape.Cells[a]
		first, last := int32(-1), n
		if f.Shape.Periodic[a] {
			if !(side.Lo > f.Line(a, -n).Hi && side.Hi < f.Line(a, 2*n).Lo) {
				r.Lo[a], r.Hi[a] = 0, n-1
				continue
			}
			first, last = -n, 2*n-1
		}
		near := func(x float64) int32 {
			return int32(min(max(math.Floor(f.Position(a, x)), float64(first)), float64(last)))
		}
		lo, hi = near(side.Lo), near(side.Hi)
		for lo > first && f.Line(a, lo).Hi >= side.Lo {
			lo--
		}
		for hi < last && f.Line(a, hi+1).Lo <= side.Hi {
			hi++
		}
		r.Lo[a], r.Hi[a] = lo, hi
	}
	return r
}

// Position returns about where the value x lies on axis a, in cells. It proves nothing.
func (f *Frame) Position(a int, x float64) float64 {
	k := &f.axes[a]
	x -= k.lo.Mid()
	if k.Scale != nil {
		return float64(k.cells) * math.Log1p(max(x/k.scale, -1)) / k.log
	}
	return float64(k.cells) * (x / (k.hi.Mid() - k.lo.Mid()))
}

// Value is the inverse of Position, and proves nothing either.
func (f *Frame) Value(a int, position float64) float64 {
	k, t := &f.axes[a], position/float64(f.axes[a].cells)
	if k.Scale != nil {
		return k.lo.Mid() + float64(k.scale*math.Expm1(t*k.log))
	}
	return k.lo.Mid() + float64(t*(k.hi.Mid()-k.lo.Mid()))
}
