// Package rounding prints the lines of a grid, and other real numbers, as decimals that are rounded to one side.
//
// Line i of a uniform axis with n cells is the real number lo + i(hi−lo)/n, and
// package coords defines the lines of a logarithmic one. Every line printed here
// errs to the side that is asked for, so a printed box can hold the true one.
package rounding

import (
	"fmt"
	"math"
	"math/big"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/model/coords"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

// A Side says which way a number is rounded.
type Side int

// The two sides of a box.
const (
	Lower Side = iota
	Upper
)

// cacheSize bounds the numerals remembered for one side of one axis.
const cacheSize = 1 << 16

// An Axis has the lines of one axis of a grid. It is not safe for concurrent use.
type Axis struct {
	Cells int32
	// Lo and Hi are close to the ends of the axis: good for drawing, not for proof.
	Lo, Hi float64

	// Scale is 0 on a uniform axis. A logarithmic one is about uniform in log(x − Lo + Scale).
	Scale float64

	axis  system.Axis
	ends  [2][2]*big.Rat // of the axis, each bounded on either Side
	pitch [2]*big.Rat    // by Side, line i of a uniform axis is bounded by ends[0] + i·pitch
	frame *coords.Frame  // of a logarithmic axis alone
	cache [2][]numeral
}

type numeral struct {
	line int32
	text string
}

// NewAxis returns an axis that is cut into the given number of cells.
func NewAxis(axis system.Axis, cells int32) (*Axis, error) {
	lo, loOK := enclose(axis.Lo)
	hi, hiOK := enclose(axis.Hi)
	if !loOK || !hiOK {
		return nil, fmt.Errorf("the ends of axis %q are not finite constants", axis.Name)
	}
	r := &Axis{axis: axis, ends: [2][2]*big.Rat{lo, hi}}
	r.Lo, _ = lo[Lower].Float64()
	r.Hi, _ = hi[Upper].Float64()
	if width := r.Hi - r.Lo; !(width > 0) || math.IsInf(width, 0) {
		return nil, fmt.Errorf("axis %q is too short or too long for floating point", axis.Name)
	}
	if axis.Scale != nil {
		scale, ok := enclose(axis.Scale)
		if ok {
			r.Scale, _ = scale[Lower].Float64()
		}
		if !(r.Scale > 0) || math.IsInf((r.Hi-r.Lo)/r.Scale, 0) {
			return nil, fmt.Errorf("the logarithmic axis %q spans too many decades for floating point", axis.Name)
		}
	}
	return r.Cut(cells), nil
}

// Cut returns the same axis with another number of cells.
func (r *Axis) Cut(cells int32) *Axis {
	cut := &Axis{Cells: cells, Lo: r.Lo, Hi: r.Hi, Scale: r.Scale, axis: r.axis, ends: r.ends}
	if r.Scale != 0 {
		cut.frame = coords.New(&system.System{Axes: []system.Axis{r.axis}}, grid.Shape{Dim: 1, Cells: grid.Cell{cells}})
	}
	// A line is a convex combination of the ends, so bounds on the ends give bounds on the line.
	for side := range cut.pitch {
		length := new(big.Rat).Sub(r.ends[1][side], r.ends[0][side])
		cut.pitch[side] = length.Quo(length, big.NewRat(int64(cells), 1))
	}
	return cut
}

func enclose(constant *expr.Node) (bounds [2]*big.Rat, ok bool) {
	if exact, ok := expr.Rational(constant); ok {
		return [2]*big.Rat{exact, exact}, true
	}
	x := tape.Enclose(constant)
	bounds = [2]*big.Rat{new(big.Rat).SetFloat64(x.Lo), new(big.Rat).SetFloat64(x.Hi)}
	return bounds, x.Bounded()
}

func (r *Axis) bound(line int32, side Side) *big.Rat {
	if r.frame != nil && line > 0 && line < r.Cells {
		// The end of the axis is a bound too, and the better one if the enclosure reaches past it.
		enclosure, end := r.frame.Line(0, line), r.ends[side][side]
		if x := exactly([...]float64{enclosure.Lo, enclosure.Hi}[side]); x != nil && inward(x, end, side) {
			return x
		}
		return end
	}
	x := new(big.Rat).SetInt64(int64(line))
	return x.Add(x.Mul(x, r.pitch[side]), r.ends[0][side])
}

// Precise returns a bound on a line that holds both for the exact decimal and for the float64 nearest
// to it. It is the line itself where the ends of the axis are rational and the line is a short float64.
func (r *Axis) Precise(line int32, side Side) string {
	if r.cache[side] == nil {
		r.cache[side] = make([]numeral, min(r.Cells+1, cacheSize))
	}
	slot := &r.cache[side][line%cacheSize]
	if slot.text == "" || slot.line != line {
		*slot = numeral{line, precise(r.bound(line, side), side)}
	}
	return slot.text
}

// Brief returns a bound on a line with just enough digits to tell it from its neighbours.
func (r *Axis) Brief(line int32, side Side) string {
	pitch := math.Log10(r.Hi-r.Lo) - math.Log10(float64(r.Cells))
	if r.frame != nil {
		pitch = math.Log10(max(r.Pitch(float64(line)), math.SmallestNonzeroFloat64))
	}
	return decimal(r.bound(line, side), int(math.Floor(pitch))-1, side)
}

// At returns roughly the coordinate that lies the given number of cells above the lower end.
func (r *Axis) At(cells float64) float64 {
	if r.frame != nil {
		return r.frame.Value(0, cells)
	}
	return r.Lo + (r.Hi-r.Lo)*(cells/float64(r.Cells))
}

// Pitch is the derivative of At.
func (r *Axis) Pitch(cells float64) float64 {
	if r.frame != nil {
		return (r.At(cells) - r.Lo + r.Scale) * math.Log1p((r.Hi-r.Lo)/r.Scale) / float64(r.Cells)
	}
	return (r.Hi - r.Lo) / float64(r.Cells)
}

// CellsTo is the inverse of At.
func (r *Axis) CellsTo(x float64) float64 {
	if r.frame != nil {
		return r.frame.Position(0, x)
	}
	return (x - r.Lo) / (r.Hi - r.Lo) * float64(r.Cells)
}
