package enclose

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

func TestTransientKeepsToItsLimit(t *testing.T) {
	s := oracle.Cube("0", "1", 128, "0.1", "1", "0")
	all, _ := grid.Full(s.Shape())
	sets := []*grid.Set{all, all.Filter(func(i int) bool { return i == 0 })}
	type outcome struct {
		large, small bool
		spent        int64
	}
	try := func(limit int64) outcome {
		return agreed(t, s, func(e *Encloser) []outcome {
			b := budget.New(e.Steps(limit))
			transient := e.Transient(sets, b)
			return []outcome{{transient[0], transient[1], int64(b.Spent() / e.Steps(1))}}
		})[0]
	}
	full := try(1 << 40)
	if !full.large || !full.small || full.spent < int64(all.Len()) || try(full.spent) != full {
		t.Errorf("with enough steps: %+v", full)
	}
	for limit, want := range map[int64]outcome{1: {spent: 1}, 5000: {false, true, 5000},
		full.spent - 1: {false, true, full.spent - 1}} {
		if got := try(limit); got != want {
			t.Errorf("within %d steps: %+v, want %+v", limit, got, want)
		}
	}
}

func within(e *Encloser, steps int64) *budget.Budget { return budget.New(e.Steps(steps)) }

func TestTryAgreesWithMapOrGivesUp(t *testing.T) {
	for _, s := range []oracle.System{mixed, oracle.Cube("-1", "1", 9000, "0.01", "-x")} {
		boxes, e := allBoxes(s), enclosers(t, s)[0]
		want := e.Map(boxes, WithEscapes)
		cost := agreed(t, s, func(e *Encloser) []Cost {
			b := budget.Unlimited()
			m, cost := e.Try(boxes, b, AnyFailures)
			if m == nil || !slices.Equal(verdicts(m), verdicts(want)) || b.Spent() != e.Steps(cost.Steps) {
				t.Fatalf("%v: Try disagrees with Map, or with its budget", s)
			}
			return []Cost{cost}
		})[0]
		if cost.Failed != int64(want.Tally().Failed) || cost.Steps < int64(boxes.Len()) {
			t.Errorf("%v: the cost is %+v for %+v", s, cost, want.Tally())
		}
		for _, limit := range []Cost{cost, {cost.Steps - 1, cost.Failed}, {cost.Steps, cost.Failed - 1}} {
			if m, _ := e.Try(boxes, within(e, limit.Steps), limit.Failed); (m != nil) != (limit == cost) {
				t.Errorf("%v: with cost %+v and limit %+v, success is %v", s, cost, limit, m != nil)
			}
		}
	}
}

// The boxes at a singularity cost most of the whole. Wherever they fall among the waves, a budget that covers the
// whole must do.
func TestAFewDearBoxesDoNotMakeTryGiveUp(t *testing.T) {
	const period = shortPeriod
	const cells, strip = 4 * period * 4, 4
	for _, singular := range [][]int{{0}, {6}, {0, period + 2}, {2, period + 6, 3 * period}, {6, 2*period + 7, 20}} {
		side := "1"
		for _, k := range singular {
			side += fmt.Sprintf(" + sqrt(abs(x - %d.3))/1000", k*strip+1)
		}
		s := oracle.Cube("0", fmt.Sprint(cells), cells, "0.2", side)
		boxes, e := allBoxes(s), enclosers(t, s)[0]
		_, cost := e.Try(boxes, budget.Unlimited(), AnyFailures)
		if cost.Failed < int64(len(singular)) || cost.Steps < 4*cells {
			t.Fatalf("%v is meant to have dear boxes, but costs %+v", s, cost)
		}
		if m, spent := e.Try(boxes, within(e, cost.Steps), AnyFailures); m == nil {
			t.Errorf("with singularities in the strips %v, it gives up after %d of %d steps", singular, spent.Steps,
				cost.Steps)
		}
	}
}

func TestTryGivesUpEarlyIfAllBoxesAreDear(t *testing.T) {
	s := oracle.Cube("-1", "1", 200, "3", "-y", "x")
	boxes, e := allBoxes(s), enclosers(t, s)[0]
	_, cost := e.Try(boxes, budget.Unlimited(), AnyFailures)
	if m, spent := e.Try(boxes, within(e, cost.Steps/4), AnyFailures); m != nil || spent.Steps > cost.Steps/12 {
		t.Errorf("with a quarter of its %d steps, it spends %d", cost.Steps, spent.Steps)
	}
}

func TestTryKeepsKnownImages(t *testing.T) {
	s := oracle.Cube("-1", "1", 30, "0.5", "x - y", "x")
	boxes, e := allBoxes(s), enclosers(t, s)[0]
	want, whole := e.Try(boxes, budget.Unlimited(), 0)
	part, first := e.Try(boxes.Filter(func(i int) bool { return i%3 == 0 }), budget.Unlimited(), 0)
	got, second := e.Try(boxes, budget.Unlimited(), 0, part)
	if !slices.Equal(verdicts(got), verdicts(want)) || first.Steps+second.Steps != whole.Steps {
		t.Errorf("the parts cost %+v and %+v, and the whole %+v; or the maps differ", first, second, whole)
	}
}

func TestRoughImagesHoldSampledOrbits(t *testing.T) {
	rng, model, boxes := rand.New(rand.NewPCG(1, 6)), mixed.Model(), allBoxes(mixed)
	e := enclosers(t, mixed)[0]
	_, fine := e.Try(boxes, budget.Unlimited(), AnyFailures)
	m, rough := e.Rough().Try(boxes, budget.Unlimited(), AnyFailures)
	if rough.Steps >= fine.Steps || rough.Failed < fine.Failed || m.Tally().OK < boxes.Len()/2 {
		t.Errorf("a rough map costs %+v, and a fine one %+v", rough, fine)
	}
	for i := 0; i < boxes.Len(); i += 5 {
		for _, p := range mixed.Samples(rng, boxes.Cell(i), 2) {
			if m.Status(i) == boxmap.OK && !holds(mixed.Shape(), m.Image(i), model.Image(p)) {
				t.Fatalf("%v goes to %v, but its box to %v", p, model.Image(p), m.Image(i))
			}
		}
	}
}
