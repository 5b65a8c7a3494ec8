package layered

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/base/order"
)

func TestEdgesDescendAndPassNoNode(t *testing.T) {
	const gap, room, rounding = 8, 300, 1e-6
	random := rand.New(rand.NewPCG(5, 6))
	for trial := range 100 {
		widths := make([]float64, 1+random.IntN(24))
		var edges []order.Edge
		for n := range widths {
			widths[n] = 20 + 80*random.Float64()
			for to := range n {
				if random.IntN(8) == 0 {
					edges = append(edges, order.Edge{From: n, To: to})
				}
			}
		}
		l := Arrange(widths, edges, gap, room)
		checkClear := func(p Place, width float64, self int) {
			if p.X-width/2 < -rounding || p.X+width/2 > l.Width+rounding || p.Row >= l.Rows {
				t.Fatalf("trial %d: %v is outside the layout", trial, p)
			}
			for n, q := range l.Nodes {
				if n != self && q.Row == p.Row && math.Abs(q.X-p.X) < (width+widths[n])/2+gap-rounding {
					t.Fatalf("trial %d: %v overlaps node %d", trial, p, n)
				}
			}
		}
		filled := make([]float64, l.Rows)
		for n, p := range l.Nodes {
			checkClear(p, widths[n], n)
			if filled[p.Row] += widths[n]; filled[p.Row] > room {
				t.Fatalf("trial %d: row %d is overfull", trial, p.Row)
			}
		}
		for k, route := range l.Routes {
			from, to := l.Nodes[edges[k].From], l.Nodes[edges[k].To]
			if len(route) < 2 || len(route) != from.Row-to.Row+1 || route[0] != from || route[len(route)-1] != to {
				t.Fatalf("trial %d: route %v does not descend from %v to %v", trial, route, from, to)
			}
			for _, p := range route[1 : len(route)-1] {
				checkClear(p, 0, -1)
			}
		}
	}
}

func TestAvoidableCrossingIsRemoved(t *testing.T) {
	l := Arrange([]float64{10, 10, 10, 10}, []order.Edge{{From: 2, To: 1}, {From: 3, To: 0}}, 5, 100)
	if (l.Nodes[2].X < l.Nodes[3].X) != (l.Nodes[1].X < l.Nodes[0].X) {
		t.Errorf("the edges cross: %v", l.Nodes)
	}
}
