// The Leray reduction of an endomorphism M of a finitely generated module H.
//
// M induces a map of H/ker M, whose kernel is ker M²/ker M, and so on. The kernels of the powers of M
// rise, so they come to rest, and dividing by the kernel again and again ends with H modulo the
// generalised kernel. No power of M is formed, and each round works on fewer generators.
//
// Write H as a free module modulo the columns of D. Then x is in the kernel of M if M·x + D·y = 0 for
// some y, so the kernel is spanned by the first coordinates of a basis of the kernel of (M | D).

package algebra

import "slices"

// An Endomorphism is a linear map of a module to itself.
type Endomorphism struct {
	Module
	Matrix Matrix
}

// Leray returns the map induced on the module modulo the generalised kernel. It is one to one, and
// over a field it is invertible.
func (e Endomorphism) Leray() Endomorphism {
	r := e.Ring
	for {
		kernel := e.kernel()
		if len(kernel) == 0 {
			return e
		}
		q := r.cokernel(diagonalise(r, len(e.Orders), slices.Concat(kernel, e.relations())))
		e = Endomorphism{q.Module, r.Mul(q.Classes, r.Mul(e.Matrix, q.Representatives))}
		for j, column := range e.Matrix.Columns {
			e.Matrix.Columns[j] = e.reduce(column)
		}
	}
}

// kernel returns non-zero elements that span the kernel.
func (e Endomorphism) kernel() []Vector[Number] {
	n := len(e.Orders)
	if n == 0 {
		return nil
	}
	basis, _ := e.Ring.kernel(diagonalise(e.Ring, n, slices.Concat(e.Matrix.Columns, e.relations())))
	var kernel []Vector[Number]
	for _, v := range basis.Columns {
		for len(v) > 0 && int(v[len(v)-1].Index) >= n {
			v = v[:len(v)-1]
		}
		v = e.reduce(v)
		if len(v) > 0 {
			kernel = append(kernel, v)
		}
	}
	return kernel
}

// IsIdentity reports whether the map fixes every element of the module.
func (e Endomorphism) IsIdentity() bool {
	r := e.Ring
	for j, column := range e.Matrix.Columns {
		if len(e.reduce(addMultiple(r, column, r.Int(-1), Vector[Number]{{int32(j), r.one()}}))) > 0 {
			return false
		}
	}
	return true
}
