package summary

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/model/paramgrid"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
	"github.com/morseflow/morseflow/pkg/internal/proof/continuation"
)

// How much of a diagram a report spells out.
const (
	mostClasses   = 48
	mostOfAnswer  = 32 // blocks of a region that answers a question
	mostOfClass   = 6  // blocks of the region of a class
	mostReasons   = 8
	mostClassSets = 32
)

// A Section is a titled part of the report of a diagram.
type Section struct {
	Title    string
	Passages []Passage
}

// Statements returns the sentences of the headline of a diagram.
func (d *Diagram) Statements() []string {
	all, verified := len(d.Cells), len(d.Cells)-len(d.Unverified())
	switch {
	case d.Standing == NotRigorous:
		return []string{"The box maps are not rigorous, so nothing is proved."}
	case d.Standing == Unfinished:
		return []string{"The " + wording.Count(all, "cell") + " of parameters have not passed verify."}
	case verified == 0:
		return []string{"No cell of parameters is verified."}
	}
	classes := wording.Number(len(d.Classes)) + wording.Conjugate(len(d.Classes), " class", " classes")
	statements := []string{fmt.Sprintf("%s of %s %s verified, in %s of continuation.",
		wording.Number(verified), wording.Count(all, "cell"), wording.Conjugate(verified, "is", "are"), classes)}
	if n := len(d.CellsWhere(d.Multistable)); n > 0 {
		statements = append(statements,
			"Two or more attractors"+d.withinX()+" are proved in "+wording.Count(n, "cell")+".")
	}
	if n := len(d.CellsWhere(d.Periodic)); n > 0 {
		statements = append(statements, "A periodic orbit is proved in "+wording.Count(n, "cell")+".")
	}
	return statements
}

// Headline gives the verdict on a diagram, led by the label of the standing.
func (d *Diagram) Headline() string {
	return d.Standing.Label() + ": " + strings.Join(d.Statements(), " ")
}

// Method describes the cells and the grid.
func (d *Diagram) Method() string {
	var counts []string
	for _, a := range d.Space {
		counts = append(counts, wording.Number(a.Cells))
	}
	text := strings.Join(counts, " × ") + " cells of parameters, each on " + cells(d.Shape) + " boxes"
	if d.Finest != d.Shape {
		text += " and finer ones for some sets"
	}
	return text
}

// Sections returns the report of a diagram after its headline. Its strings are clean.
func (d *Diagram) Sections() []Section {
	sections := []Section{{"The " + string(d.Doc.System.Kind), []Passage{{Lines: d.setting()}}}}
	if len(d.Classes) > 0 {
		sections = append(sections, Section{"Theorem", d.theorem()})
	}
	if len(d.Classes) > 0 && d.Coefficients != "" {
		cycle := "a periodic orbit"
		if d.Doc.System.Kind == system.Map {
			cycle += " other than a fixed point"
		}
		sections = append(sections,
			Section{"Where are there two or more attractors?",
				d.answer("two or more attractors"+d.withinX(), d.Multistable)},
			Section{"Where is there a cycle?", d.answer(cycle, d.Periodic)})
	}
	if gaps := d.gaps(); gaps != nil && d.Standing == NotVerified {
		sections = append(sections, Section{"What is missing", gaps})
	}
	shown := d.FeaturedClasses(mostClasses)
	for _, id := range shown {
		sections = append(sections, Section{"Class " + strconv.Itoa(id), d.class(id)})
	}
	if rest := len(d.Classes) - len(shown); rest > 0 {
		more := Passage{Text: wording.Number(rest) + " more, which json and csv list."}
		sections = append(sections, Section{"Other classes", []Passage{more}})
	}
	sections = append(sections, Section{"Computation", []Passage{{Text: wording.Sentence(d.Method())}}},
		Section{"Commands", []Passage{{Lines: strings.Split(d.Pipeline(), "\n")}}})
	for _, s := range sections {
		for k := range s.Passages {
			p := &s.Passages[k]
			p.Text, p.Lines = wording.Clip(p.Text, longestEntry), cleanAll(p.Lines)
		}
	}
	return sections
}

func (d *Diagram) theorem() []Passage {
	passages := []Passage{{Text: "Let S be the set of orbits that stay in X for all time. " +
		"For every value of the parameters in a cell of a class, " +
		"S has a Morse decomposition into the isolated invariant sets M(p) listed for that class: " +
		"every other orbit in S runs from one of them to another, along a path of the class's Morse graph. " +
		"Between any two such values the decomposition continues, along a path within the class."}}
	if d.Coefficients != "" {
		passages = append(passages, Passage{Text: "Each set keeps its Conley index throughout the class, given as " +
			d.OfClass(0).Notation() + "."})
	}
	if d.anySet(func(b continuation.Branch) bool { return b.Relative }) {
		passages = append(passages, Passage{Text: "A set that is marked relative to X may meet the boundary of X. " +
			"It is isolated, has its index and attracts for the dynamics within X only. " +
			"That is not the usual Conley index."})
	}
	return append(passages, Passage{Text: "An edge need not be a connection, " +
		"and a set with a trivial index may be empty. The border of a class " +
		"need not be a bifurcation, and a set may change inside while it continues."})
}

// anySet reports whether some set of some class passes a test.
func (d *Diagram) anySet(test func(continuation.Branch) bool) bool {
	return slices.ContainsFunc(d.Classes, func(c *continuation.Class) bool { return slices.ContainsFunc(c.Sets, test) })
}

// withinX qualifies a count of attractors if one of them may repel beyond the boundary.
func (d *Diagram) withinX() string {
	if d.anySet(func(b continuation.Branch) bool { return b.Relative && b.Index.HoldsAttractor() }) {
		return " relative to X"
	}
	return ""
}

func (d *Diagram) answer(what string, test func(cell int) bool) []Passage {
	where := d.CellsWhere(test)
	if len(where) == 0 {
		return []Passage{{Text: "No cell is proved to have " + what + ". That does not rule it out."}}
	}
	these := wording.Conjugate(len(where), "this cell", "these "+wording.Count(len(where), "cell"))
	text := fmt.Sprintf("Every value in %s has %s. Other values may too.", these, what)
	return []Passage{{text, d.region(where, mostOfAnswer)}}
}

func (d *Diagram) gaps() (passages []Passage) {
	open := d.Unverified()
	for _, cell := range open[:min(len(open), mostReasons)] {
		passages = append(passages, Passage{Text: d.Space.Describe(cell) + ": " + wording.Sentence(d.Reason(cell))})
	}
	if rest := len(open) - mostReasons; rest > 0 {
		passages = append(passages, Passage{Text: "And " + wording.Number(rest) + " more, which csv lists."})
	}
	return passages
}

// Reason says why a cell is not verified, or is empty if it is.
func (d *Diagram) Reason(cell int) string {
	if d.ClassOf[cell] >= 0 {
		return ""
	}
	return cmp.Or(d.Cells[cell].Reason, noReason)
}

func (d *Diagram) class(id int) []Passage {
	c, s := d.Classes[id], d.OfClass(id)
	size := fmt.Sprintf("%s, with %s.", wording.Count(len(c.Cells), "cell"), wording.Count(len(c.Sets), "Morse set"))
	passages := []Passage{{size, d.region(c.Cells, mostOfClass)}}
	cycles := d.CellsWithCycle(c)
	for _, set := range s.Sets[:min(len(s.Sets), mostClassSets)] {
		passages = append(passages, Passage{Text: s.branch(set, cycles[set.ID], len(c.Cells))})
	}
	if rest := len(s.Sets) - mostClassSets; rest > 0 {
		text := "json lists the other " + wording.Number(rest) + ", and the Morse graph."
		return append(passages, Passage{Text: text})
	}
	var edges []string
	for _, e := range c.Edges {
		edges = append(edges, fmt.Sprintf("%d → %d", e.From, e.To))
	}
	if edges != nil {
		passages = append(passages, Passage{Text: "Morse graph: " + strings.Join(edges, ", ") + "."})
	}
	return passages
}

// DescribeSet says what is proved of set p of a verified cell, by its id in the class.
func (d *Diagram) DescribeSet(cell, p int) string {
	cycles := 0
	if d.Cells[cell].Sets[p].Cycle {
		cycles = 1
	}
	id := d.Branch[cell][p]
	return wording.Clip(d.branch(setOf(d.Phase, id, d.Classes[d.ClassOf[cell]].Sets[id]), cycles, 1), longestEntry)
}

// branch describes a set of a class, which has a cycle in some of its cells.
func (s *Summary) branch(set Set, cycles, cells int) string {
	facts := []string{"is verified"}
	switch {
	case set.Index != nil && set.Relative:
		facts[0] = "has the index " + s.Tuple(set.Index) + " relative to X"
	case set.Index != nil:
		facts[0] = "has the index " + s.Tuple(set.Index)
	case set.Relative:
		facts[0] += " relative to X"
	}
	if set.Index.HoldsAttractor() {
		facts = append(facts, "holds an attractor")
	} else if set.nontrivial() {
		facts = append(facts, "is not empty")
	}
	if cycles == cells {
		facts = append(facts, "holds a periodic orbit")
	} else if cycles > 0 {
		facts = append(facts, "is proved to hold a periodic orbit in "+wording.Count(cycles, "cell"))
	}
	text := fmt.Sprintf("M(%d) %s.", set.ID, wording.List(facts))
	if set.Likeness.Known() {
		text += " Likeness only: " + wording.Sentence(wording.Likeness(set.Likeness))
	}
	return text
}

// A block is the cells from one position to another, ends included.
type block struct{ lo, hi paramgrid.Position }

// region describes some cells as at most so many rectangles, and a count of the rest. The largest go first if
// not all fit.
func (d *Diagram) region(cells []int, most int) (lines []string) {
	blocks := make([]block, len(cells))
	for k, cell := range cells {
		blocks[k] = block{d.Space.Position(cell), d.Space.Position(cell)}
	}
	for axis := range slices.Backward(d.Space) {
		blocks = glued(blocks, axis)
	}
	size := func(b block) int { return (b.hi[0] - b.lo[0] + 1) * (b.hi[1] - b.lo[1] + 1) * (b.hi[2] - b.lo[2] + 1) }
	if len(blocks) > most {
		slices.SortStableFunc(blocks, func(a, b block) int { return size(b) - size(a) })
	}
	rest := len(cells)
	for _, b := range blocks[:min(len(blocks), most)] {
		var sides []string
		for k, a := range d.Space {
			sides = append(sides, fmt.Sprintf("%s in [%s, %s]", a.Name, a.Line(b.lo[k]), a.Line(b.hi[k]+1)))
		}
		lines, rest = append(lines, strings.Join(sides, ", ")), rest-size(b)
	}
	if rest > 0 {
		lines = append(lines, "and "+wording.Count(rest, "other cell")+", which csv lists")
	}
	return lines
}

// glued joins the blocks that follow one another along an axis, on which each is one cell thick.
func glued(blocks []block, axis int) (joined []block) {
	ending := map[block]int{} // by its last layer, the place of each joined block
	for _, b := range blocks {
		before := b
		before.lo[axis]--
		before.hi[axis]--
		k, found := ending[before]
		if !found {
			k, joined = len(joined), append(joined, b)
		}
		joined[k].hi, ending[b] = b.hi, k
	}
	return joined
}
