package oracle

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

// An Axis is a variable with its equation and its side of the grid, or a parameter with only a name and ends.
type Axis struct {
	Name, Equation, Lo, Hi string
	Cells                  int
	Periodic               bool
}

// A System is a flow or a map on a grid, as text.
type System struct {
	Axes, Ranges []Axis
	Step         string // τ; empty for a map
}

// Cube returns a system in the variables x, y, z, u, v, w with the same range and cells on every axis.
func Cube(lo, hi string, cells int, step string, equations ...string) System {
	s := System{Step: step}
	for i, e := range equations {
		s.Axes = append(s.Axes, Axis{Name: "xyzuvw"[i : i+1], Equation: e, Lo: lo, Hi: hi, Cells: cells})
	}
	return s
}

// With returns the system with one more parameter range.
func (s System) With(name, lo, hi string) System {
	s.Ranges = append(s.Ranges[:len(s.Ranges):len(s.Ranges)], Axis{Name: name, Lo: lo, Hi: hi})
	return s
}

// Shape returns the shape of the grid.
func (s System) Shape() grid.Shape {
	shape := grid.Shape{Dim: len(s.Axes)}
	for i, a := range s.Axes {
		shape.Cells[i], shape.Periodic[i] = int32(a.Cells), a.Periodic
	}
	return shape
}

// RandomCell returns a box of the grid.
func (s System) RandomCell(rng *rand.Rand) (c grid.Cell) {
	for i, a := range s.Axes {
		c[i] = int32(rng.IntN(a.Cells))
	}
	return c
}

// Samples returns n points of a box, with values of the parameters, as a Model takes them. Corners,
// points on faces and inner points take turns.
func (s System) Samples(rng *rand.Rand, c grid.Cell, n int) [][]float64 {
	points := make([][]float64, n)
	for k := range points {
		for i := range len(s.Axes) + len(s.Ranges) {
			p := float64(rng.IntN(2))
			if k%4 == 3 || k%4 == 2 && rng.IntN(2) == 0 {
				p = rng.Float64()
			}
			if i < len(s.Axes) {
				p += float64(c[i])
			}
			points[k] = append(points[k], p)
		}
	}
	return points
}

// In these shapes of terms A and B stand for smaller terms. All are defined and Lipschitz everywhere.
var (
	smooth = []string{
		"A*B", "A*B", "A + B", "A - B", "A^2", "A^3/3", "sin(2*A)", "cos(3*A)", "tan(sin(A))", "atan(2*A)",
		"tanh(3*A)", "sinh(A/2)", "cosh(A/2)", "exp(A/2)", "exp(-A^2)", "log(1 + A^2)", "sqrt(0.5 + A^2)",
		"A/(1 + B^2)", "(1 + A^2)^-1.5", "(1 + A^2)^0.3", "(2 + sin(A))^cos(B)", "A/(1 + exp(4*B))", "pi*A/3",
		"asin(sin(A)/2)", "acos(cos(A)/2)", "asinh(2*A)", "acosh(2 + A^2)", "atanh(sin(A)/2)", "erf(A)", "cbrt(1 + A^2)",
		"atan2(A, 1.5 + sin(B))", "exp(A/2) - 1",
	}
	kinked = []string{"abs(A)", "min(A, B)", "max(A, B)", "sqrt(A^2 + B^2)", "abs(A)^1.5", "max(A, 0)^1.3", "A*abs(B)"}
)

// Term returns a random formula that nests so deep. It has kinks only if asked for.
func Term(rng *rand.Rand, leaves []string, depth int, kinks bool) string {
	if depth == 0 {
		return leaves[rng.IntN(len(leaves))]
	}
	shapes := smooth
	if kinks && rng.IntN(3) == 0 {
		shapes = kinked
	}
	part := func() string { return "(" + Term(rng, leaves, max(0, depth-1-rng.IntN(2)), kinks) + ")" }
	return strings.NewReplacer("A", part(), "B", part()).Replace(shapes[rng.IntN(len(shapes))])
}

// ExtremeTerm returns a random formula whose numbers reach the ends of the range of a float64, and beyond. It has
// no differences, in which a Real could lose all its digits.
func ExtremeTerm(rng *rand.Rand, name string) string {
	number := func() string {
		sign := []string{"", "-"}[rng.IntN(2)]
		if rng.IntN(2) == 0 {
			exponents := []int{500, 550, 1022, 1023, 1024, 1074, 1075, 1076, 1100}
			return fmt.Sprintf("%d*2^%s%d", 1+rng.IntN(3), sign, exponents[rng.IntN(len(exponents))])
		}
		return fmt.Sprintf("%.1fe%s%d", 1+8*rng.Float64(), sign, []int{150, 170, 300, 307, 308, 323, 324, 400}[rng.IntN(8)])
	}
	shapes := []string{
		"A*N", "N*A", "A/N", "A*N/N", "A*N*M", "A*N/M", "abs(A) + N", "max(A, N)", "min(A, N)*M", "sqrt(abs(A)*N)",
		"tanh(A*N)", "atan(A*N)*M", "log(2 + abs(A)*N)", "asinh(A*N)", "cbrt(A*N)", "erf(A/N)", "(A*N)^2", "abs(A*N)^0.3",
	}
	text := name
	for range 1 + rng.IntN(3) {
		parts := strings.NewReplacer("A", "("+text+")", "N", "("+number()+")", "M", "("+number()+")")
		text = parts.Replace(shapes[rng.IntN(len(shapes))])
	}
	return text
}

// RandomSystem returns a map, or a flow with a fixed or varying step. It may have kinks, periodic axes
// and up to five parameter ranges.
func RandomSystem(rng *rand.Rand, dim int) System {
	s := Cube("", "", 0, "", make([]string, dim)...)
	var leaves []string
	for i := range s.Axes {
		a := &s.Axes[i]
		a.Cells, a.Periodic = 20+rng.IntN(150), rng.IntN(5) == 0
		if a.Periodic {
			a.Lo, a.Hi, leaves = "-pi", "pi", append(leaves, "sin("+a.Name+")", "cos("+a.Name+")")
			continue
		}
		a.Lo, a.Hi = fmt.Sprintf("%.1f", -0.5-1.5*rng.Float64()), fmt.Sprintf("%.1f", 0.5+1.5*rng.Float64())
		leaves = append(leaves, a.Name, a.Name)
	}
	for k := range []int{0, 0, 0, 1, 2, 5}[rng.IntN(6)] {
		name, lo := fmt.Sprint("p", k), rng.Float64()-0.2
		s, leaves = s.With(name, fmt.Sprintf("%.3f", lo), fmt.Sprintf("%.3f", lo+0.02)), append(leaves, name)
	}
	kinks, time := rng.IntN(3) == 0, 0.05+0.6*rng.Float64()*rng.Float64()
	switch rng.IntN(5) {
	case 0:
	case 1, 2:
		s.Step = fmt.Sprintf("%.3f", time)
	default:
		s.Step = fmt.Sprintf("%.3f*(1.2 + sin(2*(%s)))", time, Term(rng, leaves, 1, kinks))
	}
	for i := range s.Axes {
		a := &s.Axes[i]
		terms := []string{fmt.Sprintf("%.2f", rng.NormFloat64()/2)}
		if s.Step == "" && a.Periodic {
			terms = append(terms, a.Name)
		}
		for depth := range 3 {
			terms = append(terms, fmt.Sprintf("%.2f*(%s)", 2*rng.Float64()-1, Term(rng, leaves, depth, kinks)))
		}
		a.Equation = strings.Join(terms, " + ")
	}
	return s
}
