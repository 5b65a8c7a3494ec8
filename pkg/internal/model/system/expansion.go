package system

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/morseflow/morseflow/pkg/internal/arith/exact"
	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/precise"
	"github.com/morseflow/morseflow/pkg/internal/arith/sign"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
)

// An expansion writes out parameters, definitions and the library in formulas whose names have been
// checked. Each parameter, each quantity and each call with the same arguments becomes one node, so
// only functions that call others with ever new arguments can make the result large.
type expansion struct {
	bindings map[string]binding
	ranges   []Parameter
	hasTime  bool // the name Time stands for the time
	trusted  bool // the formulas have been checked before, so the limits are not applied again

	written   map[string]*expr.Node // by name and arguments
	origins   map[*expr.Node]origin // of every node of a result
	constant  map[*expr.Node]bool   // for the nodes that have passed checkDefined, whether they hold no name
	defined   map[*expr.Node]bool   // the constants that have been enclosed
	sizes     map[string]int        // of parameters, as trees
	reasoner  *exact.Reasoner
	rationals expr.Rationals
	precise   precise.Evaluator

	conditions      *budget.Budget // for deciding them
	nodes, expanded int            // spent of MaxNodes and MaxExpansion
	nesting         int            // of calls of write
}

// A binding is the formula that a name stands for: a definition, or the value of a parameter.
type binding struct {
	formula
	arguments   []string
	isParameter bool
}

// An origin is the piece of a formula as typed that a node was written from.
type origin struct {
	phrase
	typed *expr.Node
	depth int // of the node
}

// blame reports a fault whose cause is the piece as typed, followed by what is wrong with it.
func (o origin) blame(what, fix string) error {
	return o.faultAt(o.typed.Column, o.typed.Brief()+" "+what, fix)
}

// A frame is one use of a formula.
type frame struct {
	binding
	values []*expr.Node              // of the arguments
	seen   map[*expr.Node]*expr.Node // nil for the formula of a name, which shares no nodes
}

func newExpansion(bindings map[string]binding, ranges []Parameter) *expansion {
	return &expansion{
		bindings: bindings, ranges: ranges, written: map[string]*expr.Node{}, origins: map[*expr.Node]origin{},
		constant: map[*expr.Node]bool{}, defined: map[*expr.Node]bool{}, sizes: map[string]int{},
		reasoner: exact.NewReasoner(), rationals: expr.Rationals{}, conditions: budget.New(conditionWork),
	}
}

// expansion returns an expansion for the formulas of s.
func (s *System) expansion() *expansion {
	bindings := map[string]binding{}
	for _, p := range s.Parameters {
		if p.Value != nil {
			bindings[p.Name] = binding{formula{labelled("", "the parameter "+p.Name), p.Value}, nil, true}
		}
	}
	for _, d := range s.Definitions {
		bindings[d.Name] = binding{formula{labelled("", "the definition of "+d.Name), d.Value}, d.Arguments, false}
	}
	return newExpansion(bindings, s.Ranges())
}

// Resolve writes out a formula of s: an equation, the value of a parameter, or a step. The result has
// no Call, and its names are variables, range parameters and whatever s does not define. It shares
// nodes, so a walk must remember where it has been. Resolve panics if n would not pass the checks of s.
func (s *System) Resolve(n *expr.Node) *expr.Node {
	e := s.expansion()
	e.trusted = true
	tree, err := e.writeFormula(formula{labelled("", ""), n})
	if err != nil {
		panic("system: resolving an unchecked formula: " + err.Error())
	}
	return expr.Replace(tree, unwrap)
}

func (e *expansion) writeFormula(f formula) (*expr.Node, error) {
	return e.write(&frame{binding: binding{formula: f}, seen: map[*expr.Node]*expr.Node{}}, f.tree)
}

// expand writes out f and checks the result. If circle is not nil, f's values lie on that axis.
func (e *expansion) expand(f formula, circle *Axis) (*expr.Node, error) {
	e.nodes += e.size(f.tree)
	if e.nodes > MaxNodes {
		cause := fmt.Sprintf("with parameters written out, the formulas have more than %d operations", MaxNodes)
		return nil, f.fault(cause, "give some parameters as plain numbers, or as named quantities in equations")
	}
	tree, err := e.writeFormula(f)
	if err == nil {
		err = e.checkDefined(tree)
	}
	if err == nil {
		tree, err = e.checkWraps(tree, circle)
	}
	return tree, err
}

// size counts the nodes of a formula as typed, with a parameter's value counted each time it is used.
func (e *expansion) size(n *expr.Node) int {
	if n == nil {
		return 0
	}
	if b := e.bindings[n.Name]; n.Op == expr.Name && b.isParameter {
		if e.sizes[n.Name] == 0 {
			e.sizes[n.Name] = e.size(b.tree)
		}
		return e.sizes[n.Name]
	}
	return min(e.size(n.X)+e.size(n.Y)+1, MaxNodes+1)
}

// write returns the value of the piece n of a frame's formula.
func (e *expansion) write(f *frame, n *expr.Node) (*expr.Node, error) {
	if result, ok := f.seen[n]; ok || n == nil {
		return result, nil
	}
	if f.seen == nil && !f.isParameter {
		e.expanded++
	}
	if !e.trusted && e.expanded > MaxExpansion {
		cause := fmt.Sprintf("with functions written out, the definitions have more than %d operations", MaxExpansion)
		return nil, f.fault(cause, "call them with fewer different arguments")
	}
	e.nesting++
	if !e.trusted && e.nesting > 4*expr.MaxDepth {
		return nil, tooDeep(f.phrase)
	}
	result, err := e.writeNode(f, n)
	e.nesting--
	if err != nil {
		return nil, err
	}
	if f.seen != nil {
		f.seen[n] = result
	}
	if e.record(result, origin{phrase: f.phrase, typed: n}) > expr.MaxDepth && !e.trusted {
		return nil, tooDeep(f.phrase)
	}
	return result, nil
}

func tooDeep(p phrase) error {
	const cause = "with parameters and definitions written out, more than %d operations are chained"
	return p.fault(fmt.Sprintf(cause, expr.MaxDepth), "group the terms of long sums in brackets")
}

// record gives an origin to the nodes of n that have none, and returns the depth of n.
func (e *expansion) record(n *expr.Node, o origin) int {
	if known, ok := e.origins[n]; ok || n == nil {
		return known.depth
	}
	o.depth = max(e.record(n.X, o), e.record(n.Y, o)) + 1
	e.origins[n] = o
	return o.depth
}

func (e *expansion) writeNode(f *frame, n *expr.Node) (*expr.Node, error) {
	switch n.Op {
	case expr.Name:
		if i := slices.Index(f.arguments, n.Name); i >= 0 {
			return f.values[i], nil
		}
		if b, ok := e.bindings[n.Name]; ok && len(b.arguments) == 0 {
			return e.apply(n.Name, nil)
		}
		return n, nil
	case expr.Call:
		return e.writeCall(f, n)
	}
	x, err := e.write(f, n.X)
	if err != nil {
		return nil, err
	}
	y, err := e.write(f, n.Y)
	if err != nil {
		return nil, err
	}
	return n.WithArguments(x, y), nil
}

func (e *expansion) writeCall(f *frame, n *expr.Node) (*expr.Node, error) {
	at := origin{phrase: f.phrase, typed: n}
	_, isOwn := e.bindings[n.Name]
	name, _ := expr.LibraryName(n.Name)
	values := n.Arguments()
	for i, argument := range values {
		value, err := e.write(f, argument)
		if err != nil {
			return nil, err
		}
		values[i] = value
		if name == "if" && !isOwn { // the branch that is not taken need not be defined
			holds, err := e.decide(at, values[0], sign.Negative|sign.Positive)
			if err != nil {
				return nil, err
			}
			if holds {
				return e.write(f, values[1])
			}
			return e.write(f, values[2])
		}
	}
	if isOwn {
		return e.apply(n.Name, values)
	}
	if result := expr.WriteOut(n, values); result != nil {
		return result, nil
	}
	return e.fold(at, name, values)
}

// apply returns the value of a name at the given arguments.
func (e *expansion) apply(name string, values []*expr.Node) (*expr.Node, error) {
	key := name
	for _, v := range values {
		key += " " + strconv.Itoa(e.reasoner.ID(v))
	}
	if result, ok := e.written[key]; ok {
		return result, nil
	}
	b := e.bindings[name]
	result, err := e.write(&frame{binding: b, values: values}, b.tree)
	if err == nil {
		e.written[key] = result
	}
	return result, err
}
