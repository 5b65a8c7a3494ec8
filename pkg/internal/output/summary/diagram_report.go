package summary

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/model/paramgrid"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
	"github.com/morseflow/morseflow/pkg/internal/proof/continuation"
)

// How much of a diagram a report spells out.
const (
	mostClasses   = 48
	mostBrief     = 12 // classes, after branches
	mostOfAnswer  = 8  // blocks of a region in the answer
	mostOfClass   = 6  // blocks of the region of a class
	mostReasons   = 3
	mostClassSets = 32
)

const inCSV = ", which csv lists"

// Statements returns the sentences of the headline of a diagram.
func (d *Diagram) Statements() []string {
	if d.Branches == nil {
		return append(d.cellStatements(), d.chaosStatements()...)
	}
	return slices.Concat(d.branchStatements(), d.chaosStatements(), d.cellStatements())
}

// cellStatements returns those on the Morse decompositions.
func (d *Diagram) cellStatements() []string {
	all, verified := len(d.Cells), len(d.Cells)-len(d.Unverified())
	switch {
	case d.Standing == NotRigorous:
		return []string{"The box maps are not rigorous, so nothing is proved."}
	case d.Standing == Unfinished:
		return []string{"The " + wording.Count(all, "cell") + " of parameters have not passed verify."}
	case verified == 0:
		return []string{"No cell of parameters is verified."}
	}
	var statements []string
	regimes := d.Branches != nil && d.Branches.Regimes != nil // which say more
	if n := len(d.CellsWhere(d.Multistable)); n > 0 && (!regimes || d.coexistence() == "") {
		statements = append(statements, "Two or more attractors"+d.withinX()+" coexist in "+atLeast(n)+".")
	}
	if n := len(d.CellsWhere(d.Periodic)); n > 0 && (!regimes || d.Branches.Orbits == nil) {
		statements = append(statements, "There is "+wording.WithArticle(d.cycleWord())+" in "+atLeast(n)+".")
	}
	classes := wording.Number(len(d.Classes)) + wording.Conjugate(len(d.Classes), " class", " classes")
	count := fmt.Sprintf("%s of %s of parameters %s verified, in %s.",
		wording.Number(verified), wording.Count(all, "cell"), wording.Conjugate(verified, "is", "are"), classes)
	if d.Standing == Verified {
		return append(statements, count)
	}
	return append([]string{count}, statements...)
}

func atLeast(cells int) string { return "at least " + wording.Count(cells, "cell") }

// OnlyBranches reports whether nearly all of the range has its branches proved, though some cell is not verified.
func (d *Diagram) OnlyBranches() bool {
	const mostUncounted = 0.1
	return d.Standing == NotVerified && d.Branches != nil && d.Branches.Uncounted() <= mostUncounted
}

// Verdict returns the label of the standing, unless that would belie the branches.
func (d *Diagram) Verdict() string {
	if d.OnlyBranches() {
		return "BRANCHES PROVED"
	}
	return d.Standing.Label()
}

// Headline gives the verdict on a diagram.
func (d *Diagram) Headline() string { return d.Verdict() + ": " + strings.Join(d.Statements(), " ") }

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

// Report describes a diagram in the order of the report of one system.
func (d *Diagram) Report() Report {
	sections := []Section{{"What there is, and where", d.answer()}}
	if d.Branches != nil {
		sections = []Section{d.branchSection(), {"What the Morse sets add, by cells", d.answer()}}
	}
	sections = append(sections, d.chaos())
	sections = append(sections, Section{"What is not proved", d.gaps()}, d.setting(), Section{"Theorem", d.theorem()})
	return d.report(d.Headline(), slices.Concat(sections, d.classes(), []Section{d.computation(d.Method())}))
}

// classes gives each a section, or only a few lines after branches.
func (d *Diagram) classes() (sections []Section) {
	var brief []Passage
	shown := d.FeaturedClasses(mostClasses)
	if d.Branches != nil {
		shown = d.FeaturedClasses(mostBrief)
	}
	for _, id := range shown {
		if d.Branches != nil {
			brief = append(brief, d.classInBrief(id))
		} else {
			sections = append(sections, Section{"Class " + strconv.Itoa(id), d.class(id)})
		}
	}
	sections = append(sections, Section{"Classes of continuation", brief})
	if rest := len(d.Classes) - len(shown); rest > 0 {
		more := say(wording.Number(rest) + " more, which json and csv list.")
		sections = append(sections, Section{"Other classes", []Passage{more}})
	}
	return sections
}

func (d *Diagram) classInBrief(id int) Passage {
	c := d.Classes[id]
	text := classSize(c) + ": " + strings.TrimSuffix(strings.Join(d.region(c.Cells, 1), " "), inCSV) + "."
	var sets []string
	for _, set := range d.OfClass(id).Sets {
		name := fmt.Sprintf("M(%d)", set.ID)
		if set.Index != nil {
			name += " of index " + d.Tuple(set.Index)
		}
		if set.Relative {
			name += " relative to X"
		}
		sets = append(sets, name)
	}
	switch {
	case len(sets) > mostListed:
		text += " json lists them, and the Morse graph."
	case len(c.Edges) > 0:
		text += " " + wording.List(sets) + ", with " + strings.Join(arrows(c.Edges), "; ") + "."
	case len(sets) > 0:
		text += " " + wording.List(sets) + "."
	}
	return Passage{Mark: strconv.Itoa(id), Text: []string{text}}
}

func classSize(c *continuation.Class) string {
	return wording.Count(len(c.Cells), "cell") + ", with " + wording.Count(len(c.Sets), "Morse set")
}

func (d *Diagram) theorem() []Passage {
	if len(d.Classes) == 0 {
		return nil
	}
	passages := []Passage{say("Let S be the set of orbits that stay in X for all time. " +
		"For every value of the parameters in a cell of a class, " +
		"S has a Morse decomposition into the isolated invariant sets M(p) listed for that class: " +
		"every other orbit in S runs from one of them to another, along a path of the class's Morse graph. " +
		"Between any two such values the decomposition continues, along a path within the class.")}
	if d.forced() {
		passages = slices.Insert(passages, 0, say(periodMap))
	}
	if d.Coefficients != "" {
		passages = append(passages,
			say("Each set keeps its Conley index throughout the class, given as "+d.OfClass(0).Notation()+"."))
	}
	if d.anySet(func(b continuation.Branch) bool { return b.Relative }) {
		passages = append(passages, say("A set that is marked relative to X may meet the boundary of X. "+
			"It is isolated, has its index and attracts for the dynamics within X only. "+
			"That is not the usual Conley index."))
	}
	return append(passages, say("An edge need not be a connection, and a set with a trivial index may be empty. "+
		"The border of a class need not be a bifurcation, and a set may change inside while it continues."))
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

// answer groups the verified cells by what they are proved to hold, in the order in which each group begins.
func (d *Diagram) answer() (passages []Passage) {
	if d.Coefficients == "" {
		return nil
	}
	var contents []string
	cells := map[string][]int{}
	for _, cell := range d.CellsWhere(func(cell int) bool { return d.ClassOf[cell] >= 0 }) {
		text := d.contents(cell)
		if cells[text] == nil {
			contents = append(contents, text)
		}
		cells[text] = append(cells[text], cell)
	}
	for _, text := range contents {
		where := cells[text]
		passages = append(passages,
			say(text+", throughout "+wording.Count(len(where), "cell")+":", d.region(where, mostOfAnswer)...))
	}
	return passages
}

// contents says what every value in a verified cell has. An index gives no upper bound, and no stability of a cycle.
func (d *Diagram) contents(cell int) string {
	class := d.Classes[d.ClassOf[cell]]
	text := "Nothing that is proved to attract"
	switch n := Attractors(class); {
	case len(class.Sets) == 0:
		return "Every orbit leaves the domain"
	case n > 0:
		text = "At least " + wording.Count(n, "attractor") + d.withinX()
	}
	if d.Periodic(cell) {
		text += ", and " + wording.WithArticle(d.cycleWord())
	}
	return text
}

// gaps explains the cells that are not verified, and what an index leaves open in the others.
func (d *Diagram) gaps() (passages []Passage) {
	item := func(text string) { passages = append(passages, bullet(text)) }
	if d.Coefficients != "" && len(d.Classes) > 0 {
		one, orbits := "a point, a periodic orbit", "periodic orbits"
		if d.forced() {
			one, orbits = "a response of any period", "responses"
		}
		item("What is counted as one attractor may be " + one + ", or a set with several of them.")
		item("There may be more " + orbits + " than are listed, and one that is listed for a cell need not attract.")
	}
	if d.Standing == NotVerified {
		if d.Branches != nil {
			item("A cell that is not verified has no Morse decomposition. Its branches do not rest on one, and hold.")
		}
		listed, rest := first(d.Unverified(), mostReasons)
		for _, cell := range listed {
			item(d.Space.Describe(cell) + " is not verified: " + wording.Sentence(d.Reason(cell)))
		}
		if rest > 0 {
			item("Nor are " + wording.Count(rest, "other cell") + ", which csv lists.")
		}
	}
	if passages == nil {
		return nil
	}
	if !d.Doc.Adapt {
		return append(passages, say("Try mkgrid --adapt, whose finer grids may separate more sets."))
	}
	cell := max(slices.IndexFunc(d.ClassOf, func(class int) bool { return class < 0 }), 0)
	const advice = "Try one cell by itself, for its orbits, periods and basins, as in:"
	return append(passages, say(advice, packed(d.Repeat(cell))...))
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
	passages := []Passage{say(classSize(c)+".", d.region(c.Cells, mostOfClass)...)}
	cycles := d.CellsWithCycle(c)
	listed, rest := first(s.Sets, mostClassSets)
	for _, set := range listed {
		text := s.branch(set, cycles[set.ID], len(c.Cells))
		passages = append(passages, Passage{Mark: fmt.Sprintf("M(%d)", set.ID), Text: []string{"It " + text}})
	}
	if rest > 0 {
		return append(passages, say("json lists the other "+wording.Number(rest)+", and the Morse graph."))
	}
	if len(c.Edges) > 0 {
		passages = append(passages, say("Morse graph: "+strings.Join(arrows(c.Edges), "; ")+"."))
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
	set := setOf(d.Phase, id, d.Classes[d.ClassOf[cell]].Sets[id])
	return wording.Clip(fmt.Sprintf("Set %d %s", id, d.branch(set, cycles, 1)), longestEntry)
}

// branch describes a set of a class, which has a cycle in some of its cells, in a sentence without its subject.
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
	cycle := "a periodic orbit"
	if s.forced() {
		cycle = wording.WithArticle(s.cycleWord())
	}
	if set.Index.HoldsAttractor() {
		cycle += ", which need not attract"
	}
	if cycles == cells {
		facts = append(facts, "holds "+cycle)
	} else if cycles > 0 {
		facts = append(facts, "in "+atLeast(cycles)+" holds "+cycle)
	}
	return wording.List(facts) + "."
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
		lines = append(lines, "and "+wording.Count(rest, "other cell")+inCSV)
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
