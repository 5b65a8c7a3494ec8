package zeros

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/flow/lohner"
)

// Multiple shooting. The orbits whose period divides n are the zeros of the cyclic system
//
//	Fₖ(x₀, …, xₙ₋₁) = f(xₖ) - xₖ₊₁,   with xₙ = x₀,
//
// less whole periods along a periodic axis. Its Jacobian has only those of single steps for entries, so it is as
// well conditioned for a long orbit as for a short one. Let Y be near its inverse, and let E bound |I - Y·DF| on a
// chain of boxes, and so for every mean of Jacobians there.
//
//   - If E·v < v for a positive vector v, then E has spectral radius below 1. Y and every such mean are regular, and
//     the chain holds at most one zero.
//   - If the chain is c ± r, and |Y·F(c)| + E·r < r, then x - Y·F(x) maps it into itself too. So it holds a zero,
//     which lies in Krawczyk's operator c - Y·F(c) ± E·r.

// A chain has a box for each point of a periodic orbit, in the order of the map.
type chain []interval.Box

// from returns the same boxes, beginning with box k.
func (c chain) from(k int) chain { return slices.Concat(c[k:], c[:k]) }

// meets reports whether each box of c may meet the one of d that is so many steps later.
func (p *Prover) meets(c, d chain, shift int) bool {
	for k, x := range c {
		if p.Apart(x, d[(k+shift)%len(d)]) {
			return false
		}
	}
	return true
}

// joined returns a chain that holds c, and d moved beside it.
func (p *Prover) joined(c, d chain) chain {
	both := make(chain, len(c))
	for k, x := range c {
		both[k] = x.Join(p.beside(d[k], x))
	}
	return both
}

// A shooting is the cyclic system of one period. It charges for its work.
type shooting struct {
	*Prover
	period int
	budget *budget.Budget
	// pins, unless nil, has exact values for some coordinates of each point. They take the place of f in its equations.
	pins [][]*expr.Node
}

func (s shooting) order() int { return s.period * s.dim }

func (s shooting) next(k int) int { return (k + 1) % s.period }

// at returns the row and column of coordinate a of point k. The cycle is folded, so that DF is a band matrix: pivots
// could otherwise grow as fast as the orbit is unstable.
func (s shooting) at(k, a int) int { return min(2*k, 2*(s.period-k)-1)*s.dim + a }

// pin returns what takes the place of component a of f(xₖ), or nil.
func (s shooting) pin(k, a int) *expr.Node {
	if s.pins == nil {
		return nil
	}
	return s.pins[s.next(k)][a]
}

// A derivative is that of the cyclic system on a chain.
type derivative struct {
	gaps    []interval.Interval // enclose F
	slopes  []Jacobian
	inverse *mat.Dense // Y
}

// derive returns the derivative on a chain, or nil. It succeeds only if each step has one winding all over the chain.
func (s shooting) derive(c chain) *derivative {
	n := s.order()
	work := s.handling(16) + budget.Work(n)*budget.Work(n*(32+n/2))
	if work+s.Evaluations(2*s.period) > s.budget.Limit()/8 { // a proof takes many derivatives
		s.budget.Spend(s.budget.Left())
		return nil
	}
	s.budget.Spend(work)
	values, slopes, ok := s.lineariseAll(c, s.budget)
	if !ok {
		return nil
	}
	df := mat.NewDense(n, n, nil)
	d := &derivative{gaps: make([]interval.Interval, n), slopes: slopes, inverse: df}
	for k, j := range slopes {
		for a := range s.dim {
			if s.pin(k, a) != nil {
				clear(j[a])
			}
			row := s.at(k, a)
			d.gaps[row], ok = s.gap(c, k, a, values[k][a])
			if !ok {
				return nil
			}
			for b, slope := range j[a] {
				df.Set(row, s.at(k, b), slope.Mid())
			}
			df.Set(row, s.at(s.next(k), a), -1)
		}
	}
	pivots := make([]int, n)
	if !lapack64.Getrf(df.RawMatrix(), pivots) || !lapack64.Getri(df.RawMatrix(), pivots, make([]float64, n), n) {
		return nil
	}
	return d
}

// gap encloses component a of Fₖ on a chain, given that of f, and reports whether it has only one winding.
func (s shooting) gap(c chain, k, a int, value interval.Interval) (interval.Interval, bool) {
	if pin := s.pin(k, a); pin != nil {
		value = tape.Enclose(pin)
	}
	gap := value.Sub(c[s.next(k)][a])
	multiple, one := s.field.Winding(a, gap)
	return gap.Sub(multiple), one
}

// A bound is a square matrix with no negative entry, by rows.
type bound [][]float64

// times bounds E·v, for a v with no negative entry. The margins cover the rounding of a million terms.
func (e bound) times(v []float64) []float64 {
	product := make([]float64, len(v))
	for i, row := range e {
		sum := 0x1p-1000
		for j, entry := range row {
			sum += float64(entry * v[j])
		}
		product[i] = sum * (1 + 0x1p-30)
	}
	return product
}

func below(v, w []float64) bool {
	return slices.EqualFunc(v, w, func(x, y float64) bool { return x < y && y <= math.MaxFloat64 })
}

// defects returns E.
func (s shooting) defects(d *derivative) bound {
	n := s.order()
	s.budget.Spend(budget.Work(32 * n * n * (s.dim + 1)))
	e := make(bound, n)
	for i := range e {
		e[i] = make([]float64, n)
		y := d.inverse.RawRowView(i)
		for k, j := range d.slopes {
			before := (k + s.period - 1) % s.period
			for b := range s.dim {
				entry := identity(i, s.at(k, b)).Add(interval.Point(y[s.at(before, b)]))
				for a := range s.dim {
					entry = entry.Sub(j[a][b].Scale(y[s.at(k, a)]))
				}
				e[i][s.at(k, b)] = entry.Magnitude()
			}
		}
	}
	return e
}

// holdsAtMostOne reports whether a chain is proved to hold no two zeros. The power method finds v.
func (s shooting) holdsAtMostOne(c chain) bool {
	const rounds = 8
	d := s.derive(c)
	if d == nil {
		return false
	}
	e := s.defects(d)
	v := make([]float64, s.order())
	for k, x := range c {
		for a, side := range x {
			v[s.at(k, a)] = lohner.Radius(side)
		}
	}
	for range rounds {
		product := e.times(v)
		if below(product, v) {
			return true
		}
		for i := range v {
			v[i] = product[i] + v[i]/16
		}
	}
	return false
}

// solve returns a narrow chain that holds a zero, which Newton's method reaches from the middle of another; or nil.
func (s shooting) solve(start chain) chain {
	centre, settled := s.newton(start)
	if centre == nil {
		return nil
	}
	zero := s.krawczyk(centre)
	if zero == nil || settled {
		return zero
	}
	// The method came near only in its last steps, so the chain is wider than it need be.
	centre, _ = s.newton(zero)
	if centre == nil {
		return nil
	}
	return s.krawczyk(centre)
}

// newton runs Newton's method from the middle of a chain. It returns the last points, or nil, and proves nothing.
func (s shooting) newton(start chain) (c chain, settled bool) {
	const steps = 12
	c = make(chain, s.period)
	for k, x := range start {
		c[k] = middle(x)
	}
	for range steps {
		d := s.derive(c)
		if d == nil {
			return nil, false
		}
		moved := false
		for k, x := range c {
			for a := range x {
				move := 0.0
				for j, y := range d.inverse.RawRowView(s.at(k, a)) {
					move += float64(y * d.gaps[j].Mid())
				}
				x[a] = interval.Point(x[a].Lo - move)
				moved = moved || math.Abs(move) > 0x1p-30*x[a].Magnitude()+0x1p-50*s.whole[a].Width()
			}
		}
		if !moved {
			return c, true
		}
	}
	return c, false
}

// krawczyk returns a chain near some points that holds a zero, or nil.
func (s shooting) krawczyk(centre chain) chain {
	const inflations = 8
	images := make([]*affine, s.period)
	for k, x := range centre {
		images[k] = new(ball(x))
	}
	s.advance(images, s.budget)
	radius := make([]float64, s.order())
	for range inflations {
		d := s.derive(s.around(centre, func(i int) interval.Interval { return interval.Ball(radius[i]) }))
		if d == nil {
			return nil
		}
		moves := s.newtonStep(d, centre, images)
		slack := s.defects(d).times(radius)
		reach := make([]float64, len(radius))
		for i := range moves {
			moves[i] = moves[i].Add(interval.Ball(slack[i]))
			reach[i] = moves[i].Magnitude()
		}
		if below(reach, radius) {
			return s.around(centre, func(i int) interval.Interval { return moves[i] })
		}
		for i := range radius {
			radius[i] = float64(1.25*reach[i]) + 0x1p-200
		}
	}
	return nil
}

// around adds an interval to each coordinate of a chain.
func (s shooting) around(c chain, offset func(row int) interval.Interval) chain {
	moved := chain(cloned(c))
	for k, x := range moved {
		for a := range x {
			x[a] = x[a].Add(offset(s.at(k, a)))
		}
	}
	return moved
}

// newtonStep encloses -Y·F at some points, given their images. It keeps the dependence on the ranges to first order.
func (s shooting) newtonStep(d *derivative, centre chain, images []*affine) []interval.Interval {
	n := s.order()
	s.budget.Spend(budget.Work(32 * n * n * (len(s.ranges) + 1)))
	gaps, drifts := make([]interval.Interval, n), make([][]float64, n)
	for k, image := range images {
		for a := range s.dim {
			row := s.at(k, a)
			value := interval.Point(image.Centre[a]).Add(interval.Ball(image.Radius[a]))
			gap, one := s.gap(centre, k, a, value)
			if !one || !image.hull[a].Bounded() {
				return slices.Repeat([]interval.Interval{interval.Entire()}, n)
			}
			gaps[row] = gap
			if s.pin(k, a) == nil {
				drifts[row] = image.Slope[a][s.dim:s.symbols()]
			}
		}
	}
	moves := make([]interval.Interval, n)
	for i := range moves {
		var drift [interval.MaxSymbols]interval.Interval
		for row, y := range d.inverse.RawRowView(i) {
			moves[i] = moves[i].Sub(gaps[row].Scale(y))
			for j, slope := range drifts[row] {
				drift[j] = drift[j].Add(interval.Point(slope).Scale(y))
			}
		}
		for _, x := range drift[:s.symbols()-s.dim] {
			moves[i] = moves[i].Add(interval.Ball(x.Magnitude()))
		}
	}
	return moves
}

// sharpened is sharpen for the zero in a chain. If f carries the pins of each point to those of the next, then a zero
// of the system with the pins is one of the system without.
func (s shooting) sharpened(c chain) (sharp chain, inDomain bool) {
	var choices [pinChoices][][]*expr.Node
	inDomain, inOncePinned := true, true
	for _, x := range c {
		own := s.choosePins(x)
		for k, pins := range own.choices {
			choices[k] = append(choices[k], pins)
		}
		inDomain = inDomain && own.inDomain
		inOncePinned = inOncePinned && own.inOncePinned
	}
	for _, pins := range choices {
		if sharp := s.pinned(c, pins); sharp != nil {
			return sharp, inOncePinned
		}
	}
	return c, inDomain
}

// pinned proves that the zero in a chain has the given coordinates, and returns a better chain; or nil.
func (s shooting) pinned(c chain, pins [][]*expr.Node) chain {
	if !slices.ContainsFunc(slices.Concat(pins...), func(pin *expr.Node) bool { return pin != nil }) {
		return nil
	}
	for k := range pins {
		s.budget.Spend(s.algebra())
		if !s.carries(pins[k], pins[s.next(k)]) {
			return nil
		}
	}
	amended := s
	amended.pins = pins
	sharp := amended.solve(c)
	if sharp == nil || !s.holdsAtMostOne(s.joined(c, sharp)) {
		return nil
	}
	for k, x := range sharp {
		for a, pin := range pins[k] {
			switch {
			case pin != nil:
				x[a] = tape.Enclose(pin)
			case !s.periodic(a):
				x[a] = x[a].Meet(c[k][a])
			}
		}
	}
	return sharp
}
