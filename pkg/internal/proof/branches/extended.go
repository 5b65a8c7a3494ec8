package branches

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/claim"
)

// A bifurcation is a regular zero of an extended system F: the residual, and a test function of the characteristic
// polynomial. Its unknowns z are the variables and one parameter. The other parameters μ run through a box M with the
// middle m. For a point c of a box Z, and any matrix Y, Krawczyk's operator is
//
//	K = c - Y·F(c, m) - Y·∂F/∂μ(c, M)·(M - m) + (I - Y·∂F/∂z(Z, M))·(Z - c).
//
// If K lies strictly inside Z, then for each μ there is exactly one zero in Z. It lies in K, and ∂F/∂z is regular
// there.

// An extended is such a system, on a face.
type extended struct {
	task
	kind      claim.Kind
	on        *face
	parameter int // the coordinate of a site that is unknown besides the free variables
}

func (s extended) unknowns() []int { return append(slices.Clone(s.on.free), s.parameter) }

// test returns the function that vanishes at a bifurcation of a kind.
func test(kind claim.Kind, p polynomial) dual {
	n := len(p) - 1
	switch kind {
	case claim.Flip:
		return p[n]
	case claim.Hopf, claim.NeimarkSacker:
		return p.hurwitz(n - 1)
	case claim.Fold, claim.Transcritical:
	}
	return p[0]
}

// columns encloses F on a site, once with its derivative by each of some coordinates. It is nil if F has no bound.
func (s extended) columns(site interval.Box, coordinates []int) [][]dual {
	e := s.expand(site, coordinates)
	if e == nil {
		return nil
	}
	columns := make([][]dual, len(coordinates))
	for k := range columns {
		for _, i := range s.on.equations {
			columns[k] = append(columns[k], e.residual[k][i])
		}
		s.work.Spend(s.polynomialCost())
		p := s.characteristic(func(i, j int) dual { return e.jacobian[k][i][j] })
		columns[k] = append(columns[k], test(s.kind, p))
	}
	return columns
}

// divide returns about ∂F/∂z⁻¹·b, from the columns for the unknowns; or nil.
func divide(columns [][]dual, b func(i int) float64) []float64 {
	right := make(vector, len(columns))
	for i := range right {
		right[i] = realPoint(b(i))
	}
	x, _ := solve(len(columns), func(i, j int) rectangle { return realPoint(columns[j][i].slope.Mid()) }, right).parts()
	if x == nil {
		return nil
	}
	return x.Mid()
}

// guess returns a point of a site near a zero, or nil. It keeps the unknown parameter on a leash.
func (s extended) guess(start []float64, leash interval.Interval) []float64 {
	units := s.units(start)
	for _, side := range s.ranges {
		units = append(units, side.Width())
	}
	unknowns := s.unknowns()
	return s.task.guess(s.on.pinned(interval.At(start)).Mid(), units, func(at []float64) []float64 {
		if !interval.Point(at[s.parameter]).Within(leash) {
			return nil
		}
		columns := s.columns(s.on.pinned(interval.At(at)), unknowns)
		if columns == nil {
			return nil
		}
		step := divide(columns, func(i int) float64 { return columns[0][i].value.Mid() })
		if step == nil {
			return nil
		}
		move := make([]float64, len(at))
		for k, c := range unknowns {
			move[c] = step[k]
		}
		return move
	})
}

// enclose proves that there is one zero in a box that holds a site, for each value of its other parameters. It returns
// a narrow site that holds that zero, or nil.
func (s extended) enclose(site interval.Box) interval.Box {
	const inflations = 8
	site = s.on.pinned(site)
	unknowns := s.unknowns()
	centre := slices.Clone(site)
	for _, c := range unknowns {
		centre[c] = interval.Point(site[c].Mid())
	}
	y, base := s.newtonStep(centre)
	if y == nil {
		return nil
	}
	image := base
	for range inflations {
		for _, c := range unknowns {
			if !image[c].Within(site[c]) || site[c].Width() == 0 {
				site[c] = site[c].Join(inflated(image[c].Join(centre[c])))
			}
		}
		columns := s.columns(site, unknowns)
		if columns == nil {
			return nil
		}
		image = slices.Clone(base)
		proved := true
		for i, c := range unknowns {
			for j, d := range unknowns {
				defect := weighted(y[i], columns[j]).slope.Neg()
				if i == j {
					defect = defect.Add(interval.Point(1))
				}
				image[c] = image[c].Add(defect.Mul(site[d].Sub(centre[d])))
			}
			proved = proved && site[c].Lo < image[c].Lo && image[c].Hi < site[c].Hi
		}
		if proved {
			return image
		}
	}
	return nil
}

// newtonStep returns the rows of Y, and the part of K that does not depend on Z; or nil. The unknowns of the site are
// c.
func (s extended) newtonStep(centre interval.Box) (y [][]float64, base interval.Box) {
	unknowns := s.unknowns()
	middle := slices.Clone(centre)
	var others []int
	for c := s.dim; c < len(centre); c++ {
		if c != s.parameter {
			middle[c] = interval.Point(centre[c].Mid())
			others = append(others, c)
		}
	}
	columns := s.columns(middle, unknowns)
	drifts := s.columns(centre, others)
	if columns == nil || drifts == nil {
		return nil, nil
	}
	y = make([][]float64, len(unknowns))
	for j := range unknowns {
		column := divide(columns, func(i int) float64 { return identity(i, j) })
		if column == nil {
			return nil, nil
		}
		for i := range y {
			y[i] = append(y[i], column[i])
		}
	}
	base = slices.Clone(centre)
	for i, c := range unknowns {
		base[c] = base[c].Sub(weighted(y[i], columns[0]).value)
		for k, d := range others {
			base[c] = base[c].Sub(weighted(y[i], drifts[k]).slope.Mul(centre[d].Sub(middle[d])))
		}
	}
	return y, base
}

// weighted encloses Σ wᵢ·xᵢ.
func weighted(w []float64, x []dual) (sum dual) {
	for i := range w {
		sum = sum.plus(constant(w[i]).times(x[i]))
	}
	return sum
}

func identity(i, j int) float64 {
	if i == j {
		return 1
	}
	return 0
}
