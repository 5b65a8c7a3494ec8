package figure

import (
	"math"
	"slices"
)

// nullclineCells is the number of squares along a side of the lattice on which nullclines are sought.
const nullclineCells = 128

// A node is a point of that lattice.
type node [2]int

// position keeps just inside the frame, where an invariant face would make the sign a matter of rounding.
func (n node) position() position {
	return position{rim, rim}.moved((1-2*rim)/nullclineCells, position{float64(n[0]), float64(n[1])})
}

// A link joins two neighbouring nodes, the lower first.
type link [2]node

// nullclines returns for each variable of the plane the curves on which it does not change.
func (t *tracer) nullclines() (curves [2][]curve) {
	var signs [2][nullclineCells + 1][nullclineCells + 1]bool
	for i := range nullclineCells + 1 {
		for j := range nullclineCells + 1 {
			way := t.motion(node{i, j}.position())
			signs[0][i][j], signs[1][i][j] = way[0] > 0, way[1] > 0
		}
	}
	for a := range curves {
		positive := func(n node) bool { return signs[a][n[0]][n[1]] }
		curves[a] = contour(func(p position) float64 { return t.motion(p)[a] }, positive)
	}
	return curves
}

// contour traces the zeros of a function, whose signs at the nodes are given, by marching squares.
func contour(value func(position) float64, positive func(node) bool) (curves []curve) {
	// Going round a square anticlockwise, the contour enters where the sign falls and leaves where it next rises.
	next, entered := map[link]link{}, map[link]bool{}
	var starts []link
	for i := range nullclineCells {
		for j := range nullclineCells {
			corners := [...]node{{i, j}, {i + 1, j}, {i + 1, j + 1}, {i, j + 1}}
			sides := [...]link{
				{corners[0], corners[1]}, {corners[1], corners[2]}, {corners[3], corners[2]}, {corners[0], corners[3]},
			}
			for k, side := range sides {
				if !positive(corners[k]) || positive(corners[(k+1)%4]) {
					continue
				}
				exit := (k + 1) % 4
				for !positive(corners[(exit+1)%4]) {
					exit = (exit + 1) % 4
				}
				next[side], entered[sides[exit]] = sides[exit], true
				starts = append(starts, side)
			}
		}
	}
	// Open curves are taken from their beginnings, and what is left is closed.
	open := slices.DeleteFunc(slices.Clone(starts), func(l link) bool { return entered[l] })
	for _, l := range slices.Concat(open, starts) {
		var line curve
		for _, more := next[l]; more; {
			zero, found := zeroOn(l, value)
			if found {
				line = append(line, zero)
			}
			after, goesOn := next[l]
			delete(next, l)
			if !found || !goesOn {
				curves, line = append(curves, line), nil
			}
			l, more = after, goesOn
		}
	}
	return slices.DeleteFunc(curves, func(c curve) bool { return len(c) < 2 })
}

// zeroOn finds by bisection where a function changes sign on a link. It fails at a pole or a jump, where the values
// do not shrink with the interval.
func zeroOn(l link, value func(position) float64) (position, bool) {
	p, q := l[0].position(), l[1].position()
	atP, atQ := value(p), value(q)
	first := math.Abs(atP - atQ)
	for range 10 {
		middle := p.towards(q, 0.5)
		if y := value(middle); (y > 0) == (atP > 0) {
			p, atP = middle, y
		} else {
			q, atQ = middle, y
		}
	}
	return p.towards(q, atP/(atP-atQ)), math.Abs(atP-atQ) < first/2
}
