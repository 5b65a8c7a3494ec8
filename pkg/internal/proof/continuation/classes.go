package continuation

import (
	"cmp"
	"slices"
	"sync"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/base/order"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/paramgrid"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/proof/conley"
)

// A Problem is the cells of a space, by number.
type Problem struct {
	System  *system.System
	Space   paramgrid.Space
	First   grid.Shape
	Machine enclose.Machine
	Cells   []*Cell
}

// A Class is verified cells that a tree of proved matches joins. Its Morse sets continue along that tree.
type Class struct {
	Cells []int // rising
	Sets  []Branch
	// Edges is an order that holds in every cell: the union of theirs, reduced. Each runs from a higher id to a lower.
	Edges []order.Edge
}

// A Branch is a Morse set of a class.
type Branch struct {
	Index    *conley.Index // the same in all cells; nil if none has one
	Likeness claim.Likeness
	Relative bool // in some cell
}

// A Diagram is the classes of a problem.
type Diagram struct {
	Classes []*Class // the largest first
	ClassOf []int    // by cell; -1 where that is not verified
	Branch  [][]int  // by cell and set, the id of that set in the class
}

type joiner struct {
	*Problem
	class  []*Class // by cell
	branch [][]int
}

// Classify joins each pair of cells that touch, if their sets match and no cycle comes into the order. Cells that
// share a face go first.
func Classify(p *Problem) *Diagram {
	j := &joiner{p, make([]*Class, len(p.Cells)), make([][]int, len(p.Cells))}
	for n, c := range p.Cells {
		if !c.Verified {
			continue
		}
		j.class[n] = &Class{Cells: []int{n}, Edges: slices.Clone(c.Edges)}
		for id, s := range c.Sets {
			j.class[n].Sets, j.branch[n] = append(j.class[n].Sets, Branch{s.Index, s.Likeness, s.Relative}), append(j.branch[n], id)
		}
	}
	for _, offset := range offsets(len(p.Space)) {
		for n := range p.Cells {
			at := p.Space.Position(n)
			for k := range at {
				at[k] += offset[k]
			}
			if m := p.Space.Number(at); m >= 0 && j.class[n] != nil && j.class[m] != nil && j.class[n] != j.class[m] {
				j.join(n, m)
			}
		}
	}
	return j.diagram()
}

// offsets lists the ways from a cell to the later ones that it touches, the shortest first.
func offsets(axes int) (all []paramgrid.Position) {
	around := slices.Repeat(paramgrid.Space{{Cells: 3}}, axes)
	for n := around.Len()/2 + 1; n < around.Len(); n++ {
		at := around.Position(n)
		for k := range axes {
			at[k]--
		}
		all = append(all, at)
	}
	length := func(p paramgrid.Position) (sum int) {
		for _, x := range p {
			sum += x * x
		}
		return sum
	}
	slices.SortStableFunc(all, func(p, q paramgrid.Position) int { return length(p) - length(q) })
	return all
}

// match compares two cells that touch.
func (p *Problem) match(n, m int) []int {
	shared := sync.OnceValues(func() (*system.System, error) {
		return system.FromSpec(paramgrid.Replace(p.System.Spec(), p.Space.Shared(n, m)))
	})
	return match(p.Cells[n], p.Cells[m], func(s, t int) bool {
		sys, err := shared()
		return err == nil && (&border{sys, p.First, p.Machine, p.Cells[n], p.Cells[m]}).apart(s, t)
	})
}

// join makes one class of those of two cells, if it may.
func (j *joiner) join(n, m int) {
	if len(j.class[n].Cells) > len(j.class[m].Cells) {
		n, m = m, n
	}
	small, large, partner := j.class[n], j.class[m], j.match(n, m)
	if partner == nil {
		return
	}
	rename := make([]int, len(partner))
	for p, q := range partner {
		rename[j.branch[n][p]] = j.branch[m][q]
	}
	sets := slices.Clone(large.Sets)
	for id, b := range small.Sets {
		kept := &sets[rename[id]]
		if b.Index.Differs(kept.Index) {
			return
		}
		*kept = Branch{cmp.Or(kept.Index, b.Index), cmp.Or(kept.Likeness, b.Likeness), kept.Relative || b.Relative}
	}
	edges := order.Sorted(slices.Concat(large.Edges, order.Renamed(small.Edges, rename)))
	if len(edges) > len(large.Edges) && order.Ranks(len(sets), edges) == nil {
		return
	}
	j.rename(small, rename)
	for _, cell := range small.Cells {
		j.class[cell] = large
	}
	large.Cells, large.Sets, large.Edges = append(large.Cells, small.Cells...), sets, edges
}

func (j *joiner) rename(c *Class, names []int) {
	for _, cell := range c.Cells {
		for p, id := range j.branch[cell] {
			j.branch[cell][p] = names[id]
		}
	}
}

// diagram numbers the classes, and the sets of each.
func (j *joiner) diagram() *Diagram {
	d := &Diagram{ClassOf: slices.Repeat([]int{-1}, len(j.Cells)), Branch: j.branch}
	seen := map[*Class]bool{nil: true}
	for _, c := range j.class {
		if !seen[c] {
			seen[c], d.Classes = true, append(d.Classes, c)
		}
	}
	slices.SortStableFunc(d.Classes, func(a, b *Class) int { return len(b.Cells) - len(a.Cells) })
	for id, c := range d.Classes {
		slices.Sort(c.Cells)
		for _, cell := range c.Cells {
			d.ClassOf[cell] = id
		}
		rank, sets := order.Ranks(len(c.Sets), c.Edges), slices.Clone(c.Sets)
		for p, b := range sets {
			c.Sets[rank[p]] = b
		}
		j.rename(c, rank)
		c.Edges = order.Reduce(len(sets), order.Renamed(c.Edges, rank))
	}
	return d
}
