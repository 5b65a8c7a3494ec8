// Checking a decomposition against its box map.
//
// Tie the boxes of each set together in a ring of further edges, and find the strongly connected components.
// The sets are convex, and no cycle joins two of them, exactly if each set is a whole component. The order and
// the invariant part that belong to those sets then follow as for any decomposition, and the ones given must
// hold them. So an audit costs at most about as much as Decompose, and less where a coarser graph
// shows most boxes to be transient.

package morse

import (
	"fmt"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/base/order"
)

// A Fault says why a decomposition is not one of its box map.
type Fault struct {
	Why string
	Box *grid.Cell // the box that Why names, if any
}

func (f *Fault) Error() string { return f.Why }

// BoxFault returns the fault of box i of some boxes, with a clause such as "is in no set".
func BoxFault(boxes *grid.Set, i int, clause string) *Fault {
	c := boxes.Cell(i)
	return &Fault{Why: fmt.Sprintf("box %v %s", c[:boxes.Shape().Dim], clause), Box: &c}
}

// An Audited is what an audit leaves to its caller.
type Audited struct {
	// Edges is the order as it was given, sorted and transitively reduced.
	Edges []order.Edge
	// Omitted are the recurrent components that are in no set. The decomposition is valid if they are empty.
	Omitted []*grid.Set
}

// Audit checks that every path from a set back to it stays in it, that the edges lead wherever paths do, and that
// the invariant part holds every path between sets. The error is a *Fault.
//
// It relies on what reading a stream checks: the sets are disjoint, not empty and among the boxes of m, and each edge
// runs from a set to a lower one.
func Audit(m *boxmap.Map, d *Decomposition) (*Audited, error) {
	if d.Invariant.Len() < m.Boxes.Len()/2 {
		m = narrow(m, d.Sets)
	}
	g := newGraph(m)
	c, components := g.condenseGroups(d.Sets)
	ids := make([]int, len(d.Sets)) // of the sets, by rising component
	for p := range ids {
		ids[p] = p
	}
	slices.SortStableFunc(ids, func(p, q int) int { return int(components[p] - components[q]) })
	slices.Sort(components)
	if err := checkSets(g, c, components, ids); err != nil {
		return nil, err
	}
	g.ring = nil
	result := &Audited{Omitted: c.boxesOf(m.Boxes, slices.DeleteFunc(slices.Clone(c.recurrent), func(k int32) bool {
		_, isSet := slices.BinarySearch(components, k)
		return isSet
	}))}
	needed, between := relate(g, c, components)
	reduced, err := checkOrder(len(d.Sets), d.Edges, order.Renamed(needed, ids))
	if err != nil {
		return nil, err
	}
	result.Edges = reduced
	return result, checkInvariant(m.Boxes, d.Invariant, c, between)
}

// checkSets makes sure that the given components, in rising order, each hold one set and nothing else.
func checkSets(g *graph, c *condensation, components []int32, ids []int) error {
	isSet := make([]bool, c.count)
	for k, component := range components {
		if isSet[component] {
			const why = "the box map has paths from set %d to set %d and back, so they must be one set"
			return &Fault{Why: fmt.Sprintf(why, ids[k-1], ids[k])}
		}
		isSet[component] = true
	}
	for i, next := range g.ring {
		if next < 0 && isSet[c.of[i]] {
			k, _ := slices.BinarySearch(components, c.of[i])
			clause := fmt.Sprintf("is on a path from set %d back to that set, but is not in it", ids[k])
			return BoxFault(g.m.Boxes, i, clause)
		}
	}
	return nil
}

func checkInvariant(boxes, invariant *grid.Set, c *condensation, between []bool) error {
	next := int32(0)
	outside := func(to int32) error {
		if k := slices.IndexFunc(c.of[next:to], func(k int32) bool { return between[k] }); k >= 0 {
			return BoxFault(boxes, int(next)+k, "is on a path between Morse sets, but is not in the invariant part")
		}
		return nil
	}
	for s := range boxes.Shared(invariant) {
		if err := outside(s.From); err != nil {
			return err
		}
		next = s.To
	}
	return outside(int32(boxes.Len()))
}

// checkOrder makes sure that a path of given edges runs along each needed one, and returns the given ones reduced.
func checkOrder(sets int, given, needed []order.Edge) ([]order.Edge, error) {
	needed = order.Sorted(needed)
	if slices.Equal(given, needed) {
		return given, nil
	}
	reduced, missing := order.ReduceImplying(sets, given, needed)
	if len(missing) > 0 {
		const why = "the box map has a path from set %d to set %d, but the Morse graph has none"
		return nil, &Fault{Why: fmt.Sprintf(why, missing[0].From, missing[0].To)}
	}
	return reduced, nil
}
