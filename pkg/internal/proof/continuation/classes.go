package continuation

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/order"
	"github.com/morseflow/morseflow/pkg/internal/claim"
)

// A Class is verified cells that a tree of proved matches joins. Its Morse sets continue along that tree.
type Class struct {
	Cells []int // rising
	Sets  []Branch
	// Edges is an order that holds in every cell: the union of theirs, reduced. Each runs from a higher id to a lower.
	Edges []order.Edge
}

// A Branch is a Morse set of a class.
type Branch struct {
	Index    *claim.Index // the same in all cells; nil if none has one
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
	cells  []*Cell
	class  []*Class // by cell
	branch [][]int
}

// Classify joins each pair of cells that touch, if their sets match and no cycle comes into the order. Cells that
// share a face go first. It takes the matches that the cells have, and proves those that it needs and they lack.
func (p *Problem) Classify(cells []*Cell) (*Diagram, error) {
	if err := checkMatches(cells); err != nil {
		return nil, err
	}
	j := newJoiner(cells)
	for _, offset := range p.Space.Offsets() {
		for n, cell := range cells {
			m := p.Space.Before(n, offset)
			if m < 0 || j.class[n] == nil || j.class[m] == nil || j.class[n] == j.class[m] {
				continue
			}
			match, found := cell.match(m)
			if !found {
				match = p.Match(n, cell, m, cells[m])
			}
			if match.Proved {
				j.join(n, m, match.Partners)
			}
		}
	}
	return j.diagram(), nil
}

func (c *Cell) match(with int) (match claim.Match, found bool) {
	for _, m := range c.Matches {
		if m.With == with {
			return m, true
		}
	}
	return claim.Match{}, false
}

// checkMatches refuses a match that is no bijection between the sets of its two cells.
func checkMatches(cells []*Cell) error {
	for n, cell := range cells {
		for _, m := range cell.Matches {
			if !m.Proved {
				continue
			}
			fits := len(m.Partners) == len(cell.Sets) && len(m.Partners) == len(cells[m.With].Sets)
			for k, q := range slices.Sorted(slices.Values(m.Partners)) {
				fits = fits && k == q
			}
			if !fits {
				return fmt.Errorf("the match of cell %d with cell %d does not pair their sets one to one", n, m.With)
			}
		}
	}
	return nil
}

// newJoiner makes a class of each verified cell.
func newJoiner(cells []*Cell) *joiner {
	j := &joiner{cells, make([]*Class, len(cells)), make([][]int, len(cells))}
	for n, c := range cells {
		if !c.Verified {
			continue
		}
		j.class[n] = &Class{Cells: []int{n}, Edges: slices.Clone(c.Edges)}
		for id, s := range c.Sets {
			j.class[n].Sets = append(j.class[n].Sets, Branch{s.Index, s.Likeness, s.Relative})
			j.branch[n] = append(j.branch[n], id)
		}
	}
	return j
}

// join makes one class of those of a cell and of an earlier one, if it may.
func (j *joiner) join(n, m int, partners []int) {
	small, large := j.class[m], j.class[n]
	rename := make([]int, len(partners)) // from the ids of the small class to those of the large one
	if len(small.Cells) > len(large.Cells) {
		small, large = large, small
	}
	for p, q := range partners {
		if small == j.class[n] {
			rename[j.branch[n][p]] = j.branch[m][q]
		} else {
			rename[j.branch[m][q]] = j.branch[n][p]
		}
	}
	sets := slices.Clone(large.Sets)
	for id, b := range small.Sets {
		kept := &sets[rename[id]]
		if b.Index.Differs(kept.Index) {
			return
		}
		kept.Index = cmp.Or(kept.Index, b.Index)
		kept.Likeness = cmp.Or(kept.Likeness, b.Likeness)
		kept.Relative = kept.Relative || b.Relative
	}
	edges := order.Sorted(slices.Concat(large.Edges, order.Renamed(small.Edges, rename)))
	if len(edges) > len(large.Edges) && order.Ranks(len(sets), edges) == nil {
		return
	}
	j.rename(small, rename)
	for _, cell := range small.Cells {
		j.class[cell] = large
	}
	large.Cells = append(large.Cells, small.Cells...)
	large.Sets, large.Edges = sets, edges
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
	d := &Diagram{ClassOf: slices.Repeat([]int{-1}, len(j.cells)), Branch: j.branch}
	seen := map[*Class]bool{nil: true}
	for _, c := range j.class {
		if !seen[c] {
			seen[c] = true
			d.Classes = append(d.Classes, c)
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
