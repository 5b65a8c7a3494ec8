package cycles

import (
	"iter"
	"math"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/proof/covering"
	"github.com/morseflow/morseflow/pkg/internal/search/shooting"
)

// A liar is a loop that answers as it likes.
type liar struct {
	period float64
	fit    func(*covering.Flow) covering.Fit
}

func (l liar) Period() float64 { return l.period }

func (l liar) Fit(f *covering.Flow) covering.Fit { return l.fit(f) }

// always is the search that proposes one loop for ever.
func always(l covering.Loop) covering.Search {
	return func(covering.Query) iter.Seq[covering.Loop] {
		return func(yield func(covering.Loop) bool) {
			for more := true; more; {
				more = yield(l)
			}
		}
	}
}

// honestFit returns a chain that closes for a system.
func honestFit(t *testing.T, p *plant) covering.Fit {
	t.Helper()
	b := budget.New(budget.Second)
	flow := covering.New(field.Of(p.System), machine().Backend, b)
	for l := range shooting.Search(covering.Query{Flow: flow, Boxes: p.Boxes, Budget: b}) {
		if fit := l.Fit(flow); flow.Prove(fit.Chain) != nil {
			return fit
		}
	}
	t.Fatal("no chain closes")
	return covering.Fit{}
}

// The cycle r² = a is born at a = 0. A chain for the middle of the range says nothing of its lower end.
func TestAChainForNarrowerRangesProvesNothing(t *testing.T) {
	hopf := func(values string) *plant {
		return planted(t, polar("a - 1 - q", "1", "parameters = {a = "+values+"}"), 32, everywhere, 1, 1)
	}
	middle := honestFit(t, hopf("[0.45, 0.45]"))
	l := &liar{period: 2 * math.Pi}
	l.fit = func(*covering.Flow) covering.Fit { return covering.Fit{Chain: middle.Chain, Near: l} }
	if got := hopf("[0.45, 0.45]").proveWith(always(l)); got.Cycle == nil {
		t.Fatalf("the chain does not serve its own parameter: %s", got.Unproved)
	}
	if got := hopf("[-0.1, 1]").proveWithin(always(l), budget.Second/10); got.Cycle != nil {
		t.Errorf("a cycle is claimed before the Hopf point: %+v", got.Cycle)
	}
}

func TestNonsenseProvesNothing(t *testing.T) {
	other := honestFit(t, planted(t, polar("-q", "1", ""), 32, everywhere, 1, 1))
	fits := map[string]covering.Fit{
		"nothing":                {},
		"another system's chain": {Chain: other.Chain},
		"blank links":            {Chain: covering.Chain{Links: make([]covering.Link, 3), Blocks: other.Chain.Blocks}},
		"too many blocks":        {Chain: covering.Chain{Links: other.Chain.Links, Blocks: make([]covering.Block, 9)}},
		"no such range":          {Near: other.Near, Range: 7},
		"a negative range":       {Near: other.Near, Range: -1},
	}
	spiral := planted(t, polar("a", "1", "parameters = {a = [-2e-7, -1e-7]}"), 32, everywhere, 1, 1)
	for name, fit := range fits {
		l := liar{math.NaN(), func(*covering.Flow) covering.Fit { return fit }}
		if got := spiral.proveWithin(always(l), budget.Second/50); got.Cycle != nil {
			t.Errorf("%s proves %+v", name, got.Cycle)
		}
	}
}

// The period only guides the proof that every cycle attracts, and here one of three repels.
func TestAFalsePeriodProvesNoUniqueness(t *testing.T) {
	three := planted(t, polar("-q*(q^2 - 0.09)", "1", ""), 32, annulus(0.6, 1.4), 1, 1).restless()
	for _, period := range []float64{math.NaN(), math.Inf(1), -1, 1e-300, 1e-9, 1e9} {
		l := liar{period, func(*covering.Flow) covering.Fit { return covering.Fit{} }}
		if got := three.proveWithin(always(l), budget.Second/20); got.Unique {
			t.Errorf("with the period %v, the cycle is unique", period)
		}
	}
}

func TestASearchCannotShrinkTheSet(t *testing.T) {
	p := planted(t, polar("-q*(q - 0.8)*(q - 1.6)", "1", ""), 32, annulus(0.8, 1.8), 1, 1).restless()
	got := p.proveWith(func(q covering.Query) iter.Seq[covering.Loop] {
		*q.Boxes = *p.boxes(32, annulus(0.8, 1.2))
		return shooting.Search(q)
	})
	if got.Cycle == nil || got.Unique || got.Exhaustive && len(got.AllCycles()) != 3 {
		t.Errorf("%d of 3 cycles; exhaustive %v, unique %v", len(got.AllCycles()), got.Exhaustive, got.Unique)
	}
}

func TestASearchCannotNarrowTheRanges(t *testing.T) {
	p := planted(t, polar("-q", "w", "parameters = {w = [1, 1.1]}"), 32, annulus(0.8, 1.2), 1, 1)
	narrow := func(f *covering.Flow) {
		lower, _ := f.Halves(0)
		*f = *lower
	}
	honest := honestFit(t, p).Near
	for name, search := range map[string]covering.Search{
		"in the query": func(q covering.Query) iter.Seq[covering.Loop] {
			narrow(q.Flow)
			return shooting.Search(q)
		},
		"in the fit": always(liar{2 * math.Pi, func(f *covering.Flow) covering.Fit {
			narrow(f)
			return covering.Fit{Chain: honest.Fit(f).Chain}
		}}),
	} {
		if c := p.proveWithin(search, budget.Second/5).Cycle; c != nil && c.Period.Lo > 2*math.Pi/1.1 {
			t.Errorf("%s: the period is %v", name, *c.Period)
		}
	}
}
