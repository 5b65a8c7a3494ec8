package morsetree

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/proof/conley"
	"github.com/morseflow/morseflow/pkg/internal/proof/morse"
	"github.com/morseflow/morseflow/pkg/internal/proof/verify"
	"github.com/morseflow/morseflow/pkg/internal/proof/zeros"
)

// MostSets bounds the Morse sets of all levels together.
const MostSets = 4096

// Refine grows the tree of a rigorous run, plain or Restricted, as far as a search leads it. The search gets the
// leaves: the Morse sets if they decompose the domain, and else the whole. It reaches the tree only through their
// methods, which hand out copies, and add only what they have proved. They must not be called side by side.
func (t *Tree) Refine(m enclose.Machine, forms zeros.Search, search func(leaves []*Leaf)) {
	r := &refiner{
		Tree: t, machine: m, zeros: zeros.New(field.Of(t.System), m.Backend, forms),
		leaves: map[Node]*Leaf{}, sources: map[Node]bool{},
	}
	search(r.leavesOf(0))
	r.leaves = nil
	if !t.Plain() {
		t.Gather()
		t.Edges = r.graph()
	}
}

type refiner struct {
	*Tree
	machine enclose.Machine
	zeros   *zeros.Prover
	leaves  map[Node]*Leaf // the only ones that can change the tree
	sources map[Node]bool  // the sets that are proved to be one point that repels in every direction
}

func (r *refiner) leavesOf(level int) (leaves []*Leaf) {
	add := func(n Node) {
		r.leaves[n] = &Leaf{r, n, r.Boxes(n)}
		leaves = append(leaves, r.leaves[n])
	}
	l := &r.Levels[level]
	if level >= r.wider && (!l.Verdict.Decomposes || len(l.Morse.Sets) > MostSets) {
		add(Whole)
		return leaves
	}
	for local := range l.Morse.Sets {
		n := Node{level, local}
		if k, divided := r.child[n]; divided {
			leaves = append(leaves, r.leavesOf(k)...)
		} else {
			add(n)
		}
	}
	return leaves
}

// encloser returns that of a step on a grid.
func (t *Tree) encloser(shape grid.Shape, step string, m enclose.Machine) (e *enclose.Encloser, err error) {
	var tau *expr.Node
	if t.System.Kind == system.Flow {
		tau, err = t.System.ParseStep(step)
	}
	if err != nil {
		return nil, err
	}
	return enclose.New(field.Of(t.System), shape, tau, m), nil
}

// A Leaf is a node that a search may decompose.
type Leaf struct {
	r     *refiner
	node  Node
	boxes *grid.Set // hold a neighbourhood of its invariant set, and lie within the boxes of the node
}

// live reports whether it is still a leaf, and is no copy of one.
func (l *Leaf) live() bool { return l.r != nil && l.r.leaves[l.node] == l }

// Node returns where the leaf is in the tree.
func (l *Leaf) Node() Node { return l.node }

// Boxes returns a copy of the boxes in which the invariant set may still lie.
func (l *Leaf) Boxes() *grid.Set { return l.boxes.Clone() }

// Step returns that of its level.
func (l *Leaf) Step() string { return l.r.Levels[max(l.node.Level, 0)].Step }

// Verified reports whether the node is a verified Morse set.
func (l *Leaf) Verified() bool { return l.node != Whole && l.r.verdict(l.node).Verified }

// Relative reports whether it is verified only relative to the domain.
func (l *Leaf) Relative() bool { return l.r.verdict(l.node).Relative }

// IndexProblem returns a copy of the problem of the indices of the leaf's level, with coefficients as for conley.
// The leaf must not be the Whole.
func (l *Leaf) IndexProblem(field int) conley.Problem {
	level := &l.r.Levels[l.node.Level]
	e, _ := l.r.encloser(level.Shape(), level.Step, l.r.machine) // the level was made with it
	p := l.r.problem(l.node.Level, e, field)
	p.Map, p.Sets, p.Verdict = p.Map.View(), grid.Clones(p.Sets), p.Verdict.Clone()
	return p
}

// A Trial is a box map of the boxes of a leaf.
type Trial struct {
	leaf    *Leaf
	step    string
	checker verify.Checker
	cost    enclose.Cost
	d       *morse.Decomposition // once it is needed
}

// Try encloses the boxes on a grid that refines theirs, and charges the steps. The trial is nil if that would pass the
// budget or so many failed boxes, or if the grid or the step cannot be used. A map takes no step.
func (l *Leaf) Try(shape grid.Shape, step string, b *budget.Budget, mostFailed int64) (*Trial, enclose.Cost) {
	return l.try(shape, step, false, b, mostFailed)
}

// TryLeniently is Try with the images of a Lenient encloser.
func (l *Leaf) TryLeniently(shape grid.Shape, step string, b *budget.Budget, mostFailed int64) (*Trial, enclose.Cost) {
	return l.try(shape, step, true, b, mostFailed)
}

func (l *Leaf) try(
	shape grid.Shape, step string, lenient bool, b *budget.Budget, mostFailed int64,
) (*Trial, enclose.Cost) {
	if !l.live() || !shape.Refines(l.boxes.Shape()) {
		return nil, enclose.Cost{}
	}
	if l.r.System.Kind == system.Map {
		step = ""
	}
	boxes, err := l.boxes.On(shape)
	if err != nil {
		return nil, enclose.Cost{}
	}
	e, err := l.r.encloser(shape, step, l.r.machine)
	if err != nil {
		return nil, enclose.Cost{}
	}
	mapper := e
	if lenient {
		mapper = e.Lenient()
	}
	m, cost := l.enclose(mapper, boxes, step, b, mostFailed)
	if m == nil {
		return nil, cost
	}
	checker := verify.Checker{Map: m, Encloser: e, Rigorous: true, Brief: true}
	return &Trial{leaf: l, step: step, checker: checker, cost: cost}, cost
}

// enclose is e.Try, but takes the images from the level of the leaf if that has the same grid and step. The cost is
// then what they would have taken, to judge by a sample.
func (l *Leaf) enclose(
	e *enclose.Encloser, boxes *grid.Set, step string, b *budget.Budget, mostFailed int64,
) (*boxmap.Map, enclose.Cost) {
	const sparseness = 17 // of the sample; a prime, to be out of step with the rows
	level := &l.r.Levels[max(l.node.Level, 0)]
	if !l.Verified() || l.node.Level < l.r.wider || level.Step != step || level.Shape() != boxes.Shape() {
		return e.Try(boxes, b, mostFailed)
	}
	_, cost := e.Try(boxes.Filter(func(i int) bool { return i%sparseness == 0 }), b, enclose.AnyFailures)
	m, rest := e.Try(boxes, b, mostFailed, level.Map)
	return m, enclose.Cost{Steps: sparseness * cost.Steps, Failed: rest.Failed}
}

// View returns the box map, which cannot be changed, and the encloser that made it.
func (t *Trial) View() (*boxmap.Map, *enclose.Encloser) { return t.checker.View() }

// Sets returns a copy of its recurrent components.
func (t *Trial) Sets() []*grid.Set { return grid.Clones(t.morse().Sets) }

func (t *Trial) morse() *morse.Decomposition {
	if t.d == nil {
		t.d = morse.Decompose(t.checker.Map, func(int) {})
	}
	return t.d
}

// Narrow makes no level of a trial, but leaves its leaf only the invariant part, which has every box round a point of
// the invariant set. It returns the leaf.
func (t *Trial) Narrow() *Leaf {
	if t.leaf.live() {
		t.leaf.boxes = t.morse().Invariant
	}
	return t.leaf
}

// Accept repairs and checks a trial, and charges for that. If it decomposes its leaf, and loses nothing that was
// verified, it becomes a level, and Accept returns the leaves that replace the trial's own. Otherwise it narrows that
// leaf, and returns it. It returns nothing if the leaf has a level or a split already.
func (t *Trial) Accept(advice verify.Advice, b *budget.Budget) []*Leaf {
	return t.accept(advice, 0, b)
}

// Separate is Accept, but only narrows the leaf unless several sets are left after the repair.
func (t *Trial) Separate(advice verify.Advice, b *budget.Budget) []*Leaf {
	return t.accept(advice, 2, b)
}

func (t *Trial) accept(advice verify.Advice, leastSets int, b *budget.Budget) []*Leaf {
	l := t.leaf
	open := func() bool { return l.live() && l.r.Open(l.node) }
	if !open() {
		return nil
	}
	checker, step := t.checker, t.step
	d, v := checker.Repair(t.morse(), advice, b)
	t.chargeTubes(d, b)
	if !open() { // the advice has been at work
		return nil
	}
	r, sets := l.r, len(d.Sets)
	if l.node != Whole {
		for _, level := range r.Levels {
			sets += len(level.Morse.Sets)
		}
	}
	if !v.Decomposes || sets > MostSets || len(d.Sets) < leastSets || r.verdict(l.node).Verified && !v.Verified {
		l.boxes = d.Invariant
		return []*Leaf{l}
	}
	delete(r.leaves, l.node)
	r.Add(Level{Parent: l.node, Step: step, Map: checker.Map, Morse: d, Verdict: v})
	return r.leavesOf(len(r.Levels) - 1)
}

// chargeTubes charges for criterion (B), which integrates the boxes of the sets once more.
func (t *Trial) chargeTubes(d *morse.Decomposition, b *budget.Budget) {
	e := t.checker.Encloser
	if !e.Varying() {
		return
	}
	perBox := t.cost.Steps/int64(t.checker.Map.Boxes.Len()+1) + 1
	for _, set := range d.Sets {
		b.Spend(e.Steps(perBox * int64(set.Len())))
	}
}
