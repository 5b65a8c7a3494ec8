// Package local proves what a system does near its equilibria: where they are, that there are no others, and
// that a quadratic form grows along the orbits round them. docs/equilibria.md has the arguments.
//
// f is the right side. A zero is one of the residual g: f itself for a flow, and f(x) - x for a map, modulo
// the period along a periodic axis. Boxes are in the system's variables, may reach beyond the domain, and
// have periodic axes unrolled. Every statement holds for each value of the parameters that have a range.
// Inside the package, a site is a box followed by an interval for each of those parameters.
package local

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/search/linear"
)

// A Field is the right side of a system, ready to be enclosed. It is safe for concurrent use.
type Field struct {
	*formulas
	ranges interval.Box // the values of the parameters that its statements are about
}

// formulas is what a Field shares with its restrictions to parts of the ranges.
type formulas struct {
	sys     *system.System
	backend kernel.Backend
	dim     int
	time    linear.Time
	names   []string // of the coordinates of a site
	sides   []*expr.Node
	tape    *tape.Tape
	ends    [][2]span    // of each coordinate
	whole   interval.Box // the site of the domain and the ranges, rounded outward

	values, slopes, defects *program
	cones                   []*program // by the number of unstable directions
}

// New prepares the right side of a system. Each program is compiled when it is first needed.
func New(sys *system.System, backend kernel.Backend) *Field {
	return newField(sys, backend, field.Of(sys).Sides())
}

// Iterate returns the field of a map applied k times, for k ≥ 1.
func (f *Field) Iterate(k int) *Field {
	sides := f.sides
	for ; k > 1; k-- {
		sides = f.substitute(sides)
	}
	return newField(f.sys, f.backend, sides)
}

// substitute returns the right sides with a formula in place of each variable for which one is given.
func (f *formulas) substitute(values []*expr.Node) []*expr.Node {
	sides := make([]*expr.Node, f.dim)
	for i, side := range f.sides {
		sides[i] = expr.Substitute(side, func(name string) *expr.Node {
			if a := slices.Index(f.names[:f.dim], name); a >= 0 {
				return values[a]
			}
			return nil
		})
	}
	return sides
}

func newField(sys *system.System, backend kernel.Backend, sides []*expr.Node) *Field {
	f := &formulas{sys: sys, backend: backend, dim: len(sys.Axes), time: sys.Kind == system.Map, sides: sides}
	add := func(name string, lo, hi *expr.Node) {
		ends := [2]span{constant(lo), constant(hi)}
		f.names, f.ends, f.whole = append(f.names, name), append(f.ends, ends), append(f.whole, join(ends[0], ends[1]))
	}
	for _, a := range sys.Axes {
		add(a.Name, a.Lo, a.Hi)
	}
	for _, r := range sys.Ranges() {
		if slices.ContainsFunc(sides, func(side *expr.Node) bool { return expr.Uses(side, r.Name) }) {
			add(r.Name, r.Lo, r.Hi)
		}
	}
	f.tape = tape.Compile(f.names, sides...)
	f.values, f.slopes = f.newProgram(0, f.dim*f.valueColumns(), f.writeValues), f.newProgram(0, 2*f.dim*(f.dim+1), f.writeSlopes)
	f.defects = f.newProgram(f.dim*f.dim, f.dim*f.dim, f.writeDefects)
	for unstable := range f.dim + 1 {
		f.cones = append(f.cones, f.newProgram(3*f.dim*f.dim, 1, func(w *writer) { f.writeCone(w, unstable) }))
	}
	return &Field{f, f.whole[f.dim:]}
}

func constant(n *expr.Node) span {
	lo, hi, ok := tape.Constant(n)
	if !ok {
		return everything()
	}
	return span{Lo: lo, Hi: hi}
}

// Time says whether the system is a flow or a map.
func (f *Field) Time() linear.Time { return f.time }

// Domain returns a box that holds the domain.
func (f *Field) Domain() interval.Box { return slices.Clone(f.whole[:f.dim]) }

func (f *Field) site(x interval.Box) interval.Box {
	if len(f.ranges) == 0 {
		return x
	}
	return slices.Concat(x, f.ranges)
}

func (f *Field) sites(boxes []interval.Box) []interval.Box {
	sites := make([]interval.Box, len(boxes))
	for k, x := range boxes {
		sites[k] = f.site(x)
	}
	return sites
}

// Values encloses f on each box. An entry is nil unless f is proved defined and continuous there.
func (f *Field) Values(boxes []interval.Box) []interval.Box {
	values := make([]interval.Box, len(boxes))
	f.affine(f.sites(boxes), func(k int, m *model) {
		if m.defined() {
			values[k] = slices.Clone(m.value[:f.dim])
		}
	})
	return values
}

// A Jacobian has a row for each right side and a column for each variable.
type Jacobian []interval.Box

// Mid returns a matrix near the middle.
func (j Jacobian) Mid() matrix.Matrix {
	a := matrix.Matrix{N: len(j)}
	for i, row := range j {
		for k, x := range row {
			a.At[i][k] = x.Mid()
		}
	}
	return a
}

// Jacobians encloses Df on each box, and at a kink the slopes on all sides. An entry is nil unless f is
// proved Lipschitz there.
func (f *Field) Jacobians(boxes []interval.Box) []Jacobian {
	all := make([]Jacobian, len(boxes))
	f.differentiate(f.sites(boxes), func(k int, _ interval.Box, j Jacobian) { all[k] = j })
	return all
}

// Spectrum guesses the eigenvalues and eigenvectors of Df at the middle of a box and of the ranges.
func (f *Field) Spectrum(x interval.Box) (linear.Spectrum, bool) {
	_, j := f.linearise(middle(f.site(x)))
	if j == nil {
		return linear.Spectrum{}, false
	}
	return linear.Eigen(j.Mid(), f.time)
}
