package zeros

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

// A Search proposes the functions that a Prover tries. Nothing that it returns is believed, and it is given only
// copies. The failures are points, as sites, at which its earlier proposals were found not to grow.
type Search interface {
	// Form proposes a quadratic form that grows along every Jacobian of f on a site.
	Form(f Probe, site interval.Box, failures []interval.Box) (Form, bool)
	// DiagonalForm proposes such a form without mixed terms.
	DiagonalForm(f Probe, site interval.Box) (Form, bool)
	// LinearForm proposes a quadratic form that grows under a linear map.
	LinearForm(a matrix.Matrix) (Form, bool)
	// Polynomial proposes a Lyapunov function for a zero on some boxes, after so many earlier tries.
	Polynomial(f Probe, boxes []interval.Box, zero interval.Box, tries int, failures []interval.Box) (Polynomial, bool)
}

// A Form is the quadratic form Q(v) = Σ ±(Rows·v)ᵢ², whose first Positive terms are added and the rest subtracted.
type Form struct {
	Rows     matrix.Matrix
	Positive int
	Jacobian matrix.Matrix // one amid those that it is meant for
}

func (q Form) wellFormed(dim int) bool {
	return isSquare(q.Rows, dim) && isSquare(q.Jacobian, dim) && 0 <= q.Positive && q.Positive <= dim
}

func isSquare(a matrix.Matrix, dim int) bool { return a.N == dim && a.Finite() }

// A Polynomial is a sum of terms in the coordinates Rows·(x - z), where z is a zero.
type Polynomial struct {
	Rows  matrix.Matrix
	Terms []Term
}

// A Term is a multiple of a monomial.
type Term struct {
	Coefficient float64
	Powers      Powers
}

// Powers has the exponent of each coordinate in a monomial.
type Powers [grid.MaxDim]int

// The largest polynomial that is looked at.
const (
	mostTerms = 1 << 10
	mostPower = 32
)

// wellFormed reports whether v is a polynomial in dim coordinates that vanishes at 0 with its gradient.
func (v Polynomial) wellFormed(dim int) bool {
	for _, term := range v.Terms {
		degree := 0
		for a, power := range term.Powers {
			if power < 0 || power > mostPower || a >= dim && power != 0 {
				return false
			}
			degree += power
		}
		if degree < 2 || !(math.Abs(term.Coefficient) <= math.MaxFloat64) {
			return false
		}
	}
	return isSquare(v.Rows, dim) && 0 < len(v.Terms) && len(v.Terms) <= mostTerms
}

// A Probe lets a search evaluate a field, and change nothing.
type Probe struct{ prover *Prover }

// Probe returns the probe of its field and ranges.
func (p *Prover) Probe() Probe { return Probe{p} }

// Dim returns the number of variables.
func (f Probe) Dim() int { return f.prover.dim }

// IsMap reports whether f is the next value, and not the velocity.
func (f Probe) IsMap() bool { return f.prover.field.IsMap() }

// Site returns a new site: a box with the ranges.
func (f Probe) Site(x interval.Box) interval.Box { return slices.Concat(x, f.prover.ranges) }

// Values encloses f on each site. An entry is nil unless f is proved defined and continuous there.
func (f Probe) Values(sites []interval.Box) []interval.Box {
	values := make([]interval.Box, len(sites))
	f.prover.affine(sites, func(k int, m *model) {
		if m.defined() {
			values[k] = slices.Clone(m.value[:m.dim])
		}
	})
	return values
}

// Jacobians encloses Df on each site, and at a kink the slopes on all sides. An entry is nil unless f is
// proved Lipschitz there.
func (f Probe) Jacobians(sites []interval.Box) []Jacobian {
	all := make([]Jacobian, len(sites))
	f.prover.differentiate(sites, func(k int, _ interval.Box, j Jacobian) { all[k] = j })
	return all
}

// Newton returns about where the zero in a box is, in the middle of the ranges.
func (f Probe) Newton(hull interval.Box) matrix.Vector { return f.prover.newton(centreOf(hull)) }
