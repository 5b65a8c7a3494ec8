package paramgrid

import "slices"

// Offsets lists the ways from a cell to the later ones that it touches, the shortest first.
func (s Space) Offsets() []Position {
	var all []Position
	around := slices.Repeat(Space{{Cells: 3}}, len(s))
	for n := around.Len()/2 + 1; n < around.Len(); n++ {
		at := around.Position(n)
		for k := range s {
			at[k]--
		}
		all = append(all, at)
	}
	slices.SortStableFunc(all, func(p, q Position) int { return p.squared() - q.squared() })
	return all
}

func (p Position) squared() (sum int) {
	for _, x := range p {
		sum += x * x
	}
	return sum
}

// Before returns the cell from which an offset leads to the given one, or -1 if there is none.
func (s Space) Before(cell int, offset Position) int {
	at := s.Position(cell)
	for k := range at {
		at[k] -= offset[k]
	}
	return s.Number(at)
}

// Earlier returns the cells with lower numbers that a cell touches.
func (s Space) Earlier(cell int) []int {
	var cells []int
	for _, offset := range s.Offsets() {
		if other := s.Before(cell, offset); other >= 0 {
			cells = append(cells, other)
		}
	}
	return cells
}

// Reach bounds how far apart the numbers of two cells that touch can be.
func (s Space) Reach() int {
	reach, stride := 0, 1
	for _, a := range slices.Backward(s) {
		reach += stride
		stride *= a.Cells
	}
	return reach
}
