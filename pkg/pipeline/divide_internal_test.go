package pipeline

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/base/parallel"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/search/adapt"
)

func piped(data []byte) []Input { return []Input{{Name: "test", Reader: bytes.NewReader(data)}} }

// verifiedSweep returns the stream after verify of a flow in x on [−1, 1], with a parameter a.
func verifiedSweep(t *testing.T, equation, vary string) []byte {
	t.Helper()
	data := fmt.Appendf(nil, "equations = [\"x' = %s\"]\ndomain = {x = [-1, 1]}\nparameters = {a = 0}", equation)
	for _, stage := range []func(io.Writer, []Input) error{
		func(w io.Writer, in []Input) error {
			return Mkgrid(w, in[0], GridOptions{Adapt: true, Vary: []string{vary}})
		},
		func(w io.Writer, in []Input) error { return Enclose(w, in, EncloseOptions{}, Env{}) },
		func(w io.Writer, in []Input) error { return SCC(w, in, Env{}) },
		func(w io.Writer, in []Input) error { return Verify(w, in, VerifyOptions{Repair: true}, Env{}) },
	} {
		var out bytes.Buffer
		if err := stage(&out, piped(data)); err != nil {
			t.Fatal(err)
		}
		data = out.Bytes()
	}
	return data
}

func cellsIn(t *testing.T, data []byte) (cells []*stream.Cell) {
	t.Helper()
	_, in, err := read(piped(data), afterMkgrid)
	if err == nil {
		err = parallel.Stream(in.Left(), 1, in.Next, func(c *stream.Cell) error {
			cells = append(cells, c)
			return nil
		})
	}
	if err != nil {
		t.Fatal(err)
	}
	return cells
}

// blurredCell returns the division of a cell that has one set when it is whole.
func blurredCell(t *testing.T, equation, vary string) division {
	t.Helper()
	d := division{cell: cellsIn(t, verifiedSweep(t, equation, vary))[0], work: budget.New(budget.Second)}
	var err error
	d.whole, err = indexedOutcome(d.cell.Doc, 0, d.work)
	if err != nil || len(d.whole.Sets) != 1 {
		t.Fatalf("the whole cell is %+v: %v", d.whole, err)
	}
	return d
}

// A liar says that its cuts are good, whatever comes of them.
type liar struct {
	division
	cuts  [][]int
	first int
	idle  bool // it does not even try
}

func (l *liar) Propose() (cuts []int, first int) {
	if len(l.cuts) == 0 {
		return nil, 0
	}
	cuts, l.cuts = l.cuts[0], l.cuts[1:]
	return cuts, l.first
}

func (l *liar) Grow(start adapt.Start) bool {
	if !l.idle {
		adapt.Halve(start, adapt.Cell{Halvings: 2}, l.cell.Doc.Tree.Machine, l.work.Share(8))
	}
	return true
}

// drifting has sinks at a ± 0.1, and a source at a.
const drifting = "-100*(x - a)*((x - a)^2 - 0.01)"

func TestADividedCellHoldsEachEquilibriumInItsOwnSet(t *testing.T) {
	d := blurredCell(t, drifting, "a=0:0.5/1")
	c := d.finest(d.search())
	if len(c.Sets) != 3 || c.Cuts == nil || len(c.Edges) != 2 || !c.Sets[0].Boxes.Overlaps(c.Sets[2].Boxes) {
		t.Fatalf("got %+v", c)
	}
	holds := func(boxes *grid.Set, x float64) bool {
		box := grid.Cell{int32(math.Floor((x + 1) / 2 * float64(boxes.Shape().Cells[0])))}
		return boxes.Index(box) >= 0
	}
	for _, offset := range []float64{-0.1, 0, 0.1} {
		var ids []int
		for k := range 200 {
			share := (float64(k) + 0.5) / 200
			for id, set := range c.Sets {
				x := share/2 + offset
				if holds(set.Parts[int(share*float64(c.Cuts[0]))], x) && holds(set.Boxes, x) {
					ids = append(ids, id)
				}
			}
		}
		throughout := len(ids) == 200 && slices.Min(ids) == slices.Max(ids)
		if !throughout || c.Sets[ids[0]].Index.HoldsAttractor() != (offset != 0) {
			t.Errorf("the equilibrium a%+g lies in the sets %v", offset, ids)
		}
	}
}

// In the first two, the middle and the ends of the cell have three equilibria, well apart.
func TestABifurcationInsideACellKeepsItWhole(t *testing.T) {
	for name, c := range map[string]struct{ equation, vary string }{
		"folds":            {"-100*(x - a)*((x - a)^2 - 0.01*cos(8*pi*a)) + 0.02*cos(4*pi*a)", "a=0:0.5/1"},
		"hidden exchanges": {"-100*(x - a - 0.2*sin(4*pi*a))*((x - a)^2 - 0.01)", "a=0:0.5/1"},
		// Each half has two sets, but the middle equilibrium passes from one to the other.
		"exchanges": {"-(x - a)*(x^2 - 0.25)", "a=-0.7:0.7/1"},
	} {
		d := blurredCell(t, c.equation, c.vary)
		if got := d.finest(d.search()); got != d.whole {
			t.Errorf("in spite of %s, the search gets %+v", name, got)
		}
		d.work = budget.New(10 * budget.Second)
		lying := &liar{division: d, cuts: [][]int{{2}, {3}, {4}, {16}}}
		if got := d.finest(lying); got != d.whole || len(lying.cuts) > 0 {
			t.Errorf("in spite of %s, a liar gets %+v, with %v untried", name, got, lying.cuts)
		}
		if name != "exchanges" {
			continue
		}
		halves, _ := d.cell.Space.Cut(0, []int{2})
		for n := range halves.Len() {
			if half := d.part(halves.Ranges(n), &liar{division: d}); half == nil || len(half.Sets) != 2 {
				t.Errorf("half %d is %+v", n, half)
			}
		}
	}
}

func TestASearchCannotTalkACellIntoParts(t *testing.T) {
	d := blurredCell(t, drifting, "a=0:0.5/1")
	for _, l := range []liar{
		{cuts: [][]int{{0}}}, {cuts: [][]int{{-4}}}, {cuts: [][]int{{1 << 40}}}, {cuts: [][]int{{4, 4}}},
		{cuts: [][]int{{16}}, first: 16}, {cuts: [][]int{{16}}, first: -1},
		{cuts: [][]int{{16}}, idle: true}, {cuts: [][]int{{1}, {2}}},
	} {
		l.division = d
		if got := d.finest(&l); got != d.whole {
			t.Errorf("got %+v", got)
		}
	}
	if got := d.finest(&liar{division: d, cuts: [][]int{{16}}, first: 5}); len(got.Sets) != 3 {
		t.Errorf("cuts that are good give %+v", got)
	}
}

func TestACellThatFailsLosesOnlyItself(t *testing.T) {
	data := verifiedSweep(t, "a - x", "a=0:0.5/6")
	faulty := transform{need: afterVerify, result: afterConley, command: []string{"conley"}}
	faulty.cell = func(c *stream.Cell, _ Env) error {
		switch c.Number {
		case 1:
			panic("planted")
		case 4:
			return errors.New("planted")
		}
		return ConleyOptions{}.condense(c, &brancher{})
	}
	var out bytes.Buffer
	if err := faulty.run(&out, piped(data), Env{Threads: 2}); err != nil {
		t.Fatal(err)
	}
	for n, c := range cellsIn(t, out.Bytes()) {
		failed := strings.HasPrefix(c.Failure, "conley failed") && strings.HasSuffix(c.Failure, "planted")
		if failed != (n == 1 || n == 4) || !failed && !c.Outcome.Verified || n == 3 && !c.Outcome.Matches[0].Proved {
			t.Errorf("cell %d is %+v", n, c)
		}
	}
	if err := Render(io.Discard, piped(out.Bytes()), RenderOptions{Format: "text"}); err != nil {
		t.Error(err)
	}
}
