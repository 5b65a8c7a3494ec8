package summary

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/model/paramgrid"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/proof/conley"
	"github.com/morseflow/morseflow/pkg/internal/proof/continuation"
	"github.com/morseflow/morseflow/pkg/internal/proof/morse"
)

// A Diagram is the cells of a parameter space, with their classes and what follows from them.
type Diagram struct {
	*Summary // of what the cells share; it has no sets
	*continuation.Diagram
	Space paramgrid.Space
	Cells []*continuation.Cell
	// Coefficients is the ring of the indices, or empty if conley has not run.
	Coefficients string
	// Branches is nil unless they were sought, in a rigorous run.
	Branches *claim.Diagram
}

// NewDiagram summarises a sweep.
func NewDiagram(sweep *stream.Sweep, cells []*continuation.Cell, classes *continuation.Diagram) (*Diagram, error) {
	s, err := New(sweep.Document)
	if err != nil {
		return nil, err
	}
	d := &Diagram{Summary: s, Diagram: classes, Space: sweep.Space, Cells: cells}
	d.Branches = d.joinBranches()
	for _, c := range cells {
		if d.Coefficients == "" {
			d.Coefficients = c.Coefficients
		}
		for _, set := range c.Sets {
			s.Finest = s.Finest.Common(set.Boxes.Shape())
		}
	}
	switch {
	case s.Standing == NotRigorous:
	case sweep.Passed != "verify" && sweep.Passed != "conley":
		s.Standing = Unfinished
	case len(d.Unverified()) == 0:
		s.Standing = Verified
	default:
		s.Standing = NotVerified
	}
	return d, nil
}

// joinBranches returns what the cells prove of their branches, or nil.
func (d *Diagram) joinBranches() *claim.Diagram {
	sought := func(c *continuation.Cell) bool { return c.Branches != nil }
	if !d.Doc.Rigorous || !slices.ContainsFunc(d.Cells, sought) {
		return nil
	}
	tiles := make([]claim.Tile, len(d.Cells))
	for n, c := range d.Cells {
		tiles[n] = claim.Tile{Parameters: d.Space.Tile(n), Branches: c.Branches}
	}
	return claim.JoinBranches(tiles)
}

// CellsWhere returns the numbers of the cells that pass a test, in order.
func (d *Diagram) CellsWhere(test func(cell int) bool) (numbers []int) {
	for cell := range d.Cells {
		if test(cell) {
			numbers = append(numbers, cell)
		}
	}
	return numbers
}

// Unverified returns the cells that are in no class.
func (d *Diagram) Unverified() []int {
	return d.CellsWhere(func(cell int) bool { return d.ClassOf[cell] < 0 })
}

// Attractors returns how many sets of a class are proved to hold an attractor.
func Attractors(c *continuation.Class) (n int) {
	for _, b := range c.Sets {
		if b.Index.HoldsAttractor() {
			n++
		}
	}
	return n
}

// Multistable reports whether a cell is proved to have two or more attractors.
func (d *Diagram) Multistable(cell int) bool {
	return d.ClassOf[cell] >= 0 && Attractors(d.Classes[d.ClassOf[cell]]) > 1
}

// Periodic reports whether a cell is proved to have a periodic orbit that is no equilibrium or fixed point.
func (d *Diagram) Periodic(cell int) bool {
	periodic := func(s continuation.Set) bool { return s.Cycle }
	return d.ClassOf[cell] >= 0 && slices.ContainsFunc(d.Cells[cell].Sets, periodic)
}

// CellsWithCycle counts, for each set of a class, the cells in which it is proved to hold such an orbit.
func (d *Diagram) CellsWithCycle(c *continuation.Class) []int {
	counts := make([]int, len(c.Sets))
	for _, cell := range c.Cells {
		for p, set := range d.Cells[cell].Sets {
			if set.Cycle {
				counts[d.Branch[cell][p]]++
			}
		}
	}
	return counts
}

// FeaturedClasses returns the ids, rising, of at most so many classes. The largest with each pattern of non-trivial
// indices go first, up to half of them, and then the largest of the rest.
func (d *Diagram) FeaturedClasses(most int) []int {
	var ids []int
	var patterns [][]string
	for id, c := range d.Classes {
		var pattern []string
		for _, b := range c.Sets {
			if b.Index.NonTrivial() {
				pattern = append(pattern, d.Tuple(b.Index))
			}
		}
		slices.Sort(pattern)
		known := slices.ContainsFunc(patterns, func(other []string) bool { return slices.Equal(other, pattern) })
		if !known && (2*len(ids) < most || Attractors(c) > 1 && 4*len(ids) < 3*most) {
			ids, patterns = append(ids, id), append(patterns, pattern)
		}
	}
	for id := 0; id < len(d.Classes) && len(ids) < most; id++ {
		if !slices.Contains(ids, id) {
			ids = append(ids, id)
		}
	}
	slices.Sort(ids)
	return ids
}

// OfClass returns the sets and the graph of a class as a summary, with the boxes of its first cell.
func (d *Diagram) OfClass(id int) *Summary {
	c, s, doc := d.Classes[id], *d.Summary, *d.Doc
	doc.Morse, doc.Indices = &morse.Decomposition{Edges: c.Edges}, &conley.Report{Coefficients: d.Coefficients}
	s.Doc, s.Standing, s.Sets = &doc, Verified, make([]Set, len(c.Sets))
	for p, set := range d.Cells[c.Cells[0]].Sets {
		k := d.Branch[c.Cells[0]][p]
		s.Sets[k] = setOf(s.Phase, k, c.Sets[k])
		s.Sets[k].Boxes = set.Boxes
	}
	return &s
}

func setOf(space claim.Space, id int, b continuation.Branch) Set {
	set := claim.Set{
		Isolation: claim.Isolation{Verified: true, Relative: b.Relative},
		Indexed:   claim.Indexed{Index: b.Index, Likeness: b.Likeness},
	}
	return Set{ID: id, Set: set.Admit(space)}
}

// AllBoxes returns the boxes of all sets of all cells.
func (d *Diagram) AllBoxes() (all []*grid.Set) {
	for _, c := range d.Cells {
		for _, set := range c.Sets {
			all = append(all, set.Boxes)
		}
	}
	return all
}

// Repeat returns the pipeline that computes one cell by itself, with all that a plain run proves.
func (d *Diagram) Repeat(cell int) string {
	var history [][]string
	last := -1
	for k, command := range d.Doc.History {
		if command[0] == "enclose" {
			last = k
		}
		history = append(history, slices.Clone(command))
	}
	ranges := d.Space.Ranges(cell)
	for i := 0; history != nil && i+1 < len(history[0]) && len(ranges) > 0; i++ {
		if p := ranges[0]; history[0][i] == "--vary" {
			history[0][i], history[0][i+1], ranges = "--set", p.Name+"=["+p.Lo+","+p.Hi+"]", ranges[1:]
		}
	}
	if c := d.Cells[cell]; last >= 0 && c.Step != "" && !slices.Contains(history[last], c.Step) {
		flag := "--step"
		if c.Varying {
			flag = "--tau"
		}
		history[last] = append(history[last], flag, c.Step)
	}
	return (&Summary{Doc: &stream.Document{History: append(history, []string{"render", "-o", "cell.html"})}}).Pipeline()
}
