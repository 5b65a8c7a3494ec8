package continuation

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/model/paramgrid"
)

// A cell may be cut into closed parts, each with a Morse decomposition of its own. Suppose that their sets can be
// numbered so that any two parts with a common face have the same M(p) at every value of that face. The parts that hold
// a value are joined by faces that hold it, so M(p) depends on the value alone. Those parts fill a neighbourhood of the
// value in the cell, and in each of them an isolating neighbourhood of M(p) isolates it for nearby values. So M(p)
// continues along every path in the cell, as it does in a cell that is whole.

// Join returns the cell that is made of some parts, or nil unless it proves that they continue into one another. The
// space of the problem is that of the parts.
func (p *Problem) Join(parts []*Cell, work *budget.Budget) *Cell {
	unfit := func(c *Cell) bool { return c == nil || !c.Verified || c.Cuts != nil }
	if len(parts) != p.Space.Len() || slices.ContainsFunc(parts, unfit) {
		return nil
	}
	j := newJoiner(parts)
	for n, part := range parts {
		for _, m := range p.Space.Beside(n) {
			partners, proved := p.compare(part, parts[m], p.Space.Face(n, m), work)
			if proved && j.class[n] != j.class[m] {
				j.join(n, m, partners)
			}
			if !proved || !j.agrees(n, m, partners) {
				return nil
			}
		}
	}
	return p.assemble(parts, j.diagram())
}

// agrees reports whether two cells are in one class, which gives the same id to the sets that a match pairs.
func (j *joiner) agrees(n, m int, partners []int) bool {
	for p, q := range partners {
		if j.branch[n][p] != j.branch[m][q] {
			return false
		}
	}
	return j.class[n] == j.class[m]
}

// assemble makes one cell of parts that are one class.
func (p *Problem) assemble(parts []*Cell, d *Diagram) *Cell {
	class, first := d.Classes[0], parts[0]
	c := &Cell{
		Verified: true, Step: first.Step, Varying: first.Varying, Coefficients: first.Coefficients, Edges: class.Edges,
	}
	for _, a := range p.Space {
		c.Cuts = append(c.Cuts, a.Cells)
	}
	for _, b := range class.Sets {
		c.Sets = append(c.Sets, Set{Relative: b.Relative, Index: b.Index, Likeness: b.Likeness, Cycle: true})
	}
	for n, part := range parts {
		for local, s := range part.Sets {
			set := &c.Sets[d.Branch[n][local]]
			set.Parts = append(set.Parts, s.Boxes)
			set.Cycle = set.Cycle && s.Cycle
		}
	}
	for id := range c.Sets {
		c.Sets[id].Boxes = union(c.Sets[id].Parts)
	}
	c.Coarsen(p.First)
	return c
}

// union covers some sets on the finest grid that is no finer than any of theirs.
func union(sets []*grid.Set) *grid.Set {
	shape := sets[0].Shape()
	for _, set := range sets {
		for a := range shape.Dim {
			shape.Cells[a] = min(shape.Cells[a], set.Shape().Cells[a])
		}
	}
	covers := make([]*grid.Set, len(sets))
	for k, set := range sets {
		covers[k] = set.Outer(shape)
	}
	return grid.Union(shape, covers...)
}

// facing returns a cell as it is at the value that it shares with another: with the boxes of a part that holds that.
func (c *Cell) facing(space paramgrid.Space, number, other int) *Cell {
	if c.Cuts == nil {
		return c
	}
	part := space.Toward(number, other).Part(c.Cuts)
	there := &Cell{Step: c.Step}
	for _, set := range c.Sets {
		there.Sets = append(there.Sets, Set{Boxes: set.Parts[part], Index: set.Index})
	}
	return there
}
