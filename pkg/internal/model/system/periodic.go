package system

// Gluing the ends of an axis gives a continuous system only if the formulas agree across the seam,
// and every theorem downstream needs continuity. So a formula is refused unless it is proved
// periodic on the whole line, which also lets an orbit be followed past the seam without wrapping.

import (
	"fmt"
	"math"
	"math/big"

	"github.com/morseflow/morseflow/pkg/internal/arith/exact"
	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
)

// Periodic reports for each axis whether its ends are glued.
func (s *System) Periodic() []bool {
	periodic := make([]bool, len(s.Axes))
	for i, a := range s.Axes {
		periodic[i] = a.Periodic
	}
	return periodic
}

func (a Axis) length() *expr.Node { return expr.Binary(expr.Sub, a.Hi, a.Lo) }

// circle returns axis i if the value of its equation is a point of a circle, which may change by whole
// turns, and otherwise nil.
func (s *System) circle(i int) *Axis {
	if s.Kind == Map && s.Axes[i].Periodic {
		return &s.Axes[i]
	}
	return nil
}

// expandPeriodic writes out f, and checks it along every periodic axis. If circle is not nil, f's values
// lie on that axis.
func (s *System) expandPeriodic(e *expansion, subject string, f formula, circle *Axis) (*expr.Node, error) {
	resolved, err := e.expand(f, circle)
	if err != nil {
		return nil, err
	}
	var modulus *expr.Node
	if circle != nil {
		modulus = circle.length()
	}
	for _, a := range s.Axes {
		if !a.Periodic {
			continue
		}
		obstacle := exact.Aperiodic(resolved, a.Name, a.length(), modulus)
		if obstacle == nil {
			continue
		}
		at := e.origins[obstacle]
		cause := fmt.Sprintf("%s is not proved periodic in %s over [%s, %s] because of %s, "+
			"so it could jump where the ends are glued",
			subject, a.Name, a.Lo.Brief(), a.Hi.Brief(), at.typed.Brief())
		return nil, at.faultAt(at.typed.Column, cause, periodFix(a, resolved, obstacle, circle))
	}
	return resolved, nil
}

// periodFix advises on a formula that is not proved periodic along a.
func periodFix(a Axis, resolved, obstacle *expr.Node, circle *Axis) string {
	snapped := Axis{Name: a.Name, Lo: nearMultipleOfPi(a.Lo), Hi: nearMultipleOfPi(a.Hi)}
	var modulus *expr.Node
	if circle != nil {
		modulus = circle.length()
		if circle.Name == a.Name {
			modulus = snapped.length()
		}
	}
	differ := snapped.Lo.String() != snapped.Hi.String()
	switch {
	case differ && exact.Aperiodic(resolved, a.Name, snapped.length(), modulus) == nil:
		return fmt.Sprintf("give the ends exactly, as %s = [%q, %q]", a.Name, snapped.Lo.Brief(), snapped.Hi.Brief())
	case obstacle.Op != expr.Name:
		return "make the length of the axis a whole number of periods, writing pi for π and not a decimal"
	case circle != nil:
		return fmt.Sprintf("one turn of %s must change %s' by a whole number of turns", a.Name, circle.Name)
	}
	return fmt.Sprintf("use %s only inside sin, cos or tan, or take it out of periodic", a.Name)
}

// nearMultipleOfPi returns the multiple of π/4 that n looks like a rounding of, or else n.
func nearMultipleOfPi(n *expr.Node) *expr.Node {
	value := tape.Enclose(n).Lo
	quarters := math.Round(value / (math.Pi / 4))
	if quarters == 0 || math.Abs(quarters) > 64 || math.Abs(value/(quarters*math.Pi/4)-1) > 0.02 {
		return n
	}
	k := big.NewRat(int64(quarters), 4)
	multiple := &expr.Node{Op: expr.Pi}
	switch numerator := k.Num().Int64(); numerator {
	case 1:
	case -1:
		multiple = expr.Unary(expr.Neg, multiple)
	default:
		multiple = expr.Binary(expr.Mul, expr.Int(numerator), multiple)
	}
	if !k.IsInt() {
		multiple = expr.Binary(expr.Div, multiple, expr.Int(k.Denom().Int64()))
	}
	return multiple
}
