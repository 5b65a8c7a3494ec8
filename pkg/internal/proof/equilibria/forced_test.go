package equilibria

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

const doubleWell = "x' = y; y' = x - x^3 - 0.25*y + 0.3*cos(t); x in [-2, 2]; y in [-2, 2]"

func newForced(t *testing.T, text string) bench {
	t.Helper()
	b := newBench(t, text, 8)
	b.work = 8 * budget.Second
	return b
}

// turning returns the flow u' = g(u), v' = h(v), for odd g and h, as seen from a frame that makes half a turn in each
// period. The origin is its one fixed point, and each other equilibrium has period 2.
func turning(g, h string) string {
	frame := strings.NewReplacer("u", "(cos(t/2)*x + sin(t/2)*y)", "v", "(cos(t/2)*y - sin(t/2)*x)")
	return fmt.Sprintf("x' = cos(t/2)*(%s) - sin(t/2)*(%s) - y/2; y' = sin(t/2)*(%[1]s) + cos(t/2)*(%[2]s) + x/2; "+
		"x in [-1.5, 1.5]; y in [-1.5, 1.5]", frame.Replace(g), frame.Replace(h))
}

func TestSubharmonicsWithClosedForms(t *testing.T) {
	for _, c := range []struct {
		g, h   string
		u, v   []float64 // the zeros of g and h
		counts []int
	}{
		// Backwards, most orbits blow up within a period.
		{"(u - u^3)/2", "(v - v^3)/3", []float64{-1, 0, 1}, []float64{-1, 0, 1}, []int{1, 9, 1}},
		// Saddles that stretch by 2,000 over two periods, both ways.
		{"sin(pi*u)/5", "-v/2", []float64{-1, 0, 1}, []float64{0}, []int{1, 3, 1, 3}},
	} {
		counts, orbits := newForced(t, turning(c.g, c.h)).periods(len(c.counts))
		if !slices.Equal(counts, c.counts) {
			t.Errorf("%s, %s: the counts are %v, want %v", c.g, c.h, counts, c.counts)
		}
		var hulls []interval.Box
		for _, o := range orbits {
			hulls = append(hulls, o.Points...)
		}
		for _, u := range c.u {
			for _, v := range c.v {
				if (u != 0 || v != 0) && !slices.ContainsFunc(hulls, interval.At([]float64{u, v}).Within) {
					t.Errorf("%s, %s: (%v, %v) is not among %v", c.g, c.h, u, v, hulls)
				}
			}
		}
	}
}

func TestACircleOfSubharmonicsIsNotCounted(t *testing.T) {
	b := newForced(t, turning("u*(1 - u^2 - v^2)/8", "v*(1 - u^2 - v^2)/8"))
	b.work = budget.Second / 2
	if counts, _ := b.periods(2); counts[1] != unproved {
		t.Errorf("the counts are %v", counts)
	}
}

func TestTheSaddleBetweenTheWellsIsCountedWithoutPeriods(t *testing.T) {
	b := newForced(t, doubleWell)
	if found := b.prove(b.whole()); !found.Counted || len(found.Equilibria) != 3 {
		t.Errorf("got %+v", found)
	}
}

func TestTheDoubleWellHasSixOrbitsOfPeriodTwoOnAnyThreads(t *testing.T) {
	b := newForced(t, doubleWell)
	counts, orbits := b.periods(2)
	if !slices.Equal(counts, []int{3, 15}) {
		t.Fatalf("the counts are %v", counts)
	}
	flow := oracle.NewFlow("y", "x - x^3 - 0.25*y + 0.3*cos(z)", "1")
	for _, o := range orbits {
		for k, x := range o.Points {
			end, next := flow.After(append(x.Mid(), 0), 2*math.Pi), o.Points[1-k].Mid()
			if !(math.Hypot(end[0]-next[0], end[1]-next[1]) < 1e-7) {
				t.Errorf("%v goes to %v, and not to %v", x, end[:2], next)
			}
		}
	}
	b.threads = 3
	if _, again := b.periods(2); !reflect.DeepEqual(orbits, again) {
		t.Errorf("one thread finds %v, and three %v", orbits, again)
	}
}
