package continuation

import (
	"slices"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/base/order"
	"github.com/morseflow/morseflow/pkg/internal/model/paramgrid"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

// square returns the problem of a flow on the line, with a and b in [0, 1] cut into so many parts.
func square(t *testing.T, equation string, alongA, alongB int) *Problem {
	t.Helper()
	p := problem(t, 1)
	spec := p.System.Spec()
	spec.Axes[0].Equation = equation
	spec.Parameters = []system.ParameterSpec{{Name: "a", Lo: "0", Hi: "1"}, {Name: "b", Lo: "0", Hi: "1"}}
	var err error
	p.System, err = system.FromSpec(spec)
	if err == nil {
		p.Space, err = paramgrid.Space{}.With(p.System, "a", alongA)
	}
	if err == nil {
		p.Space, err = p.Space.With(p.System, "b", alongB)
	}
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func join(p *Problem, parts ...*Cell) *Cell { return p.Join(parts, budget.New(budget.Second/50)) }

func TestAJoinedCellClaimsOnlyWhatEveryPartDoes(t *testing.T) {
	first := cellOf([]order.Edge{{From: 2, To: 0}}, 8, 12, 48, 52, 28, 32)
	second := cellOf([]order.Edge{{From: 2, To: 0}}, 49, 55, 9, 29, 30, 33)
	first.Sets[0].Cycle, first.Sets[1].Cycle, second.Sets[0].Cycle = true, true, true
	second.Sets[2].Relative = true
	c := join(problem(t, 2), first, second)
	if c == nil || !slices.Equal(c.Cuts, []int{2}) || len(c.Edges) != 2 {
		t.Fatalf("got %+v", c)
	}
	for _, s := range c.Sets {
		hull := s.Boxes.Hull()
		want := map[int32]int32{8: 29, 28: 33, 48: 55}[hull.Lo[0]]
		if hull.Hi[0] != want || s.Cycle != (want == 55) || s.Relative != (want == 33) || len(s.Parts) != 2 {
			t.Errorf("the set in %v is %+v", hull, s)
		}
	}
}

func TestPartsThatDoNotContinueAreNotJoined(t *testing.T) {
	three := func(edges ...order.Edge) *Cell { return cellOf(edges, 8, 12, 28, 32, 48, 52) }
	unverified, down := three(), []order.Edge{{From: 1, To: 0}}
	unverified.Verified = false
	for name, parts := range map[string][]*Cell{
		"a fold":               {three(), cellOf(nil, 8, 12)},
		"an exchange":          {cellOf(nil, 8, 32, 48, 52), cellOf(nil, 8, 12, 28, 52)},
		"a cycle in the order": {three(down...), cellOf(down, 28, 32, 8, 12, 48, 52)},
		"a part not verified":  {three(), unverified},
		"a part not given":     {three(), nil},
		"too few parts":        {three()},
	} {
		if c := join(problem(t, 2), parts...); c != nil {
			t.Errorf("in spite of %s: %+v", name, c)
		}
	}
}

// The two parts give the boxes round 30.5 to different sets. Those hold equilibria where b is above a threshold.
func TestPartsMustAgreeOnAllOfTheirFace(t *testing.T) {
	for threshold, want := range map[string]bool{"1.5": true, "0.9": false} {
		p := square(t, "-(x-10.5)*(x-50.5)*((x-30.5)^2 - 4*(b - "+threshold+"))/100", 2, 1)
		left, right := cellOf(nil, 8, 32, 48, 52), cellOf(nil, 8, 12, 28, 52)
		left.Step, right.Step = "0.1", "0.1"
		if !p.Match(1, right, 0, left).Proved {
			t.Errorf("with %s, the parts do not match in the middle of their face", threshold)
		}
		if got := join(p, left, right) != nil; got != want {
			t.Errorf("with %s, that the parts are joined is %v", threshold, got)
		}
	}
}

func TestSetsMustComeBackRoundALoopOfParts(t *testing.T) {
	j := newJoiner([]*Cell{cellOf(nil, 0, 1, 4, 5), cellOf(nil, 0, 1, 4, 5)})
	j.join(1, 0, []int{0, 1})
	if !j.agrees(1, 0, []int{0, 1}) || j.agrees(1, 0, []int{1, 0}) {
		t.Error("a second match is not held against the first")
	}
}

// The sets drift so far within the divided cell that at each end one lies where the other does at the other end.
func TestANeighbourIsMatchedWithThePartThatItTouches(t *testing.T) {
	divided := &Cell{Verified: true, Step: "0.002", Cuts: []int{2}}
	lower, upper := cellOf(nil, 8, 12, 28, 32), cellOf(nil, 28, 32, 48, 52)
	for id := range lower.Sets {
		parts := []*grid.Set{lower.Sets[id].Boxes, upper.Sets[id].Boxes}
		divided.Sets = append(divided.Sets, Set{Boxes: union(parts), Parts: parts})
	}
	p := problem(t, 3)
	if m := p.Match(1, divided, 0, cellOf(nil, 28, 32, 8, 12)); !slices.Equal(m.Partners, []int{1, 0}) {
		t.Errorf("below, the match is %+v", m)
	}
	if m := p.Match(2, upper, 1, divided); !slices.Equal(m.Partners, []int{0, 1}) {
		t.Errorf("above, the match is %+v", m)
	}
	if m := p.Match(2, lower, 1, divided); m.Proved {
		t.Errorf("the far part is used: %+v", m)
	}
}

func TestAFaultInAMatchLeavesItUnproved(t *testing.T) {
	broken := cellOf(nil, 8, 12)
	broken.Sets[0].Boxes = nil
	if m := problem(t, 2).Match(1, broken, 0, cellOf(nil, 8, 12)); m.Proved {
		t.Errorf("got %+v", m)
	}
}
