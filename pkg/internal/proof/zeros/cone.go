package zeros

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
)

// The cone condition for a quadratic form Q on a box is that Q(x - y) grows strictly along any two distinct orbits, as
// long as both are in the box. Then the box holds at most one zero and, if it holds one, no other whole orbit.
//
// For a flow, Q·A + Aᵀ·Q is proved positive definite for every Jacobian A on the box. That is linear in A, so
// it holds for the mean A with f(x) - f(y) = A·(x - y), and the box may be checked piece by piece.
//
// For a map, Aᵀ·Q·A - Q > 0 does not pass to means. With Q = UᵀU - SᵀS and a fixed C near U·A, what is proved is
//
//	Cᵀ·U·A + (U·A)ᵀ·C - CᵀC - (S·A)ᵀ·S·A - Q > 0.
//
// That is concave in A, and less than Aᵀ·Q·A - Q by (U·A - C)ᵀ(U·A - C).
//
// Either matrix G is tested as Pᵀ·G·P, for a P near the inverse of Rows, by elimination with positive pivots. Nothing
// else is asked of Rows, P or C. Success makes P regular and G positive definite. By the inertia theorems of Lyapunov
// and Stein, Q is then regular, and so is Rows; and A has Positive unstable directions and no neutral one.

// A Cone is a quadratic form with a box on which it is proved to satisfy the cone condition. Only a Prover makes one,
// and it cannot be changed.
type Cone struct {
	form Form
	box  interval.Box
}

// Unstable returns the number of unstable directions of Df all over the box. It has no neutral one.
func (c *Cone) Unstable() int { return c.form.Positive }

// Level encloses Q(x - y) for x and y in two boxes.
func (c *Cone) Level(x, y interval.Box) interval.Interval {
	if len(x) != len(c.box) || len(y) != len(c.box) {
		return interval.Entire()
	}
	var sum interval.Interval
	for i := range x {
		var coordinate interval.Interval
		for j := range x {
			coordinate = coordinate.Add(x[j].Sub(y[j]).Scale(c.form.Rows.At[i][j]))
		}
		if i < c.form.Positive {
			sum = sum.Add(coordinate.Square())
		} else {
			sum = sum.Sub(coordinate.Square())
		}
	}
	return sum
}

// Cone looks for a cone on a box, and returns nil if it finds none. It gives up after about coneEvaluations, or sooner
// if the budget ends; but whatever that is, it tries the box in one piece.
func (p *Prover) Cone(x interval.Box, b *budget.Budget) *Cone {
	const attempts = 3
	if !p.fits(x) || !p.unrolls(x) {
		return nil
	}
	checks := b.AtMost(p.Evaluations(coneEvaluations))
	probe := p.Probe()
	var failures []interval.Box
	for range attempts {
		b.Spend(p.Evaluations(costOfForm))
		q, ok := p.search.Form(probe, probe.Site(x), cloned(failures))
		if !ok {
			break
		}
		c, against := p.checkCone(q, x, checks)
		if c != nil {
			return c
		}
		if against == nil {
			break
		}
		failures = append(failures, against...)
	}
	// The slopes at a kink are wide intervals, and any basis but the axes widens them further.
	if p.forced != nil || !p.field.Tape().Kinked() {
		return nil
	}
	q, ok := p.search.DiagonalForm(probe, probe.Site(x))
	if !ok {
		return nil
	}
	c, _ := p.checkCone(q, x, checks)
	return c
}

// costOfForm is that of one proposal, in evaluations.
const costOfForm = 256

// coneEvaluations is all that a cone is worth: one that needs more pieces is cheaper on a smaller box.
const coneEvaluations = 1 << 12

// checkCone proves the cone condition for a proposed form. If it fails, it may return points at which it does.
func (p *Prover) checkCone(q Form, x interval.Box, b *budget.Budget) (c *Cone, failures []interval.Box) {
	if !q.wellFormed(p.dim) {
		return nil, nil
	}
	basis, ok := q.Rows.Inverse()
	if !ok {
		return nil, nil
	}
	constants := entries(q.Rows, basis, q.Rows.Times(q.Jacobian).Times(basis))
	condition := inequality{program: p.cones[q.Positive], constants: constants, cost: p.Evaluations(1)}
	proved, failures := condition.everywhere([]interval.Box{p.site(x)}, b)
	if !proved {
		return nil, failures
	}
	return &Cone{q, slices.Clone(x)}, nil
}

// writeCone puts 1 where the inequality is proved. Its constants are Rows, P, and a matrix whose first rows are C·P.
func (p *programs) writeCone(w *writer, unstable int) {
	rows := w.matrix(p.dim)
	basis := w.matrix(p.dim)
	c := w.matrix(p.dim)
	_, jacobian := p.jacobian(w)
	before := rows.times(w.Arith, basis)
	after := rows.times(w.Arith, jacobian).times(w.Arith, basis)
	growth := tabulate(p.dim, func(i, j int) (total interval.Form) {
		for k := range p.dim {
			u, v, sum := before[k], after[k], w.Sum()
			switch {
			case !p.field.IsMap():
				sum.AddProduct(u[i], v[j])
				sum.AddProduct(v[i], u[j])
			case k < unstable:
				sum.AddProduct(c[k][i], v[j])
				sum.AddProduct(v[i], c[k][j])
				sum.AddProduct(w.Neg(c[k][i]), c[k][j])
				sum.AddProduct(w.Neg(u[i]), u[j])
			default:
				sum.AddProduct(v[i], v[j])
				sum.AddProduct(w.Neg(u[i]), u[j])
			}
			if k < unstable {
				total = w.Add(total, sum.Form())
			} else {
				total = w.Sub(total, sum.Form())
			}
		}
		return total
	})
	w.put(w.definite(growth))
}
