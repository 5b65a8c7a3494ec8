package system

import (
	"fmt"
	"slices"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/expr"
)

// An expansion writes parameters out in formulas and checks the results. It refuses cycles, and it
// measures a tree before building it, because a = b*b, b = c*c, … grows exponentially.
type expansion struct {
	formulas map[string]formula    // of the parameters that have a value
	trees    map[string]*expr.Node // those formulas, once written out
	extents  map[string]extent     // of trees
	open     []string              // the parameters being written out, outermost first
	budget   int                   // nodes left of MaxNodes
}

// An extent is the size of a tree, with a shared subtree counted each time it occurs.
type extent struct{ nodes, depth int }

func newExpansion(formulas map[string]formula) *expansion {
	return &expansion{formulas: formulas, trees: map[string]*expr.Node{}, extents: map[string]extent{}, budget: MaxNodes}
}

// define writes out a parameter's value, if it has one and that is not yet done.
func (e *expansion) define(name string) error {
	f, ok := e.formulas[name]
	if !ok || e.trees[name] != nil {
		return nil
	}
	e.open = append(e.open, name)
	tree, size, err := e.expand(f)
	e.open = e.open[:len(e.open)-1]
	e.trees[name], e.extents[name] = tree, size
	return err
}

// read parses a formula in the known names, and returns it also with parameters written out.
func (e *expansion) read(p phrase, known []string) (formula, *expr.Node, error) {
	f, err := p.formula()
	if err == nil {
		err = checkNames(f, known)
	}
	if err != nil {
		return f, nil, err
	}
	tree, _, err := e.expand(f)
	return f, tree, err
}

func (e *expansion) expand(f formula) (*expr.Node, extent, error) {
	size, err := e.measure(f, f.tree)
	if err != nil {
		return nil, size, err
	}
	if e.budget -= size.nodes; e.budget < 0 || size.depth > expr.MaxDepth {
		return nil, size, f.fault(fmt.Sprintf("with parameters written out, the formulas have more than %d operations, or chain more than %d",
			MaxNodes, expr.MaxDepth), "give some parameters as plain numbers")
	}
	tree := expr.Substitute(f.tree, func(name string) *expr.Node { return e.trees[name] })
	return tree, size, checkDefined(f, tree)
}

// measure returns the extent that the subtree n of f will have, and defines the parameters in it.
func (e *expansion) measure(f formula, n *expr.Node) (extent, error) {
	if n == nil {
		return extent{}, nil
	}
	if _, ok := e.formulas[n.Name]; ok && n.Op == expr.Name {
		if i := slices.Index(e.open, n.Name); i >= 0 {
			cycle := strings.Join(e.open[i:], " → ") + " → " + n.Name
			return extent{}, f.faultAt(n.Column, n.Name+" depends on itself: "+expr.Excerpt(cycle), "give one of them as a number")
		}
		err := e.define(n.Name)
		return e.extents[n.Name], err
	}
	x, err := e.measure(f, n.X)
	if err != nil {
		return x, err
	}
	y, err := e.measure(f, n.Y)
	return extent{min(x.nodes+y.nodes+1, MaxNodes+1), max(x.depth, y.depth) + 1}, err
}
