package pipeline_test

import (
	"bytes"
	"encoding/json"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/pipeline"
)

func (r run) conleyWith(o pipeline.ConleyOptions) run {
	return r.then(func(w io.Writer, in []pipeline.Input) error { return pipeline.Conley(w, in, o, r.env) })
}

type entropyField struct {
	AtLeast float64 `json:"at_least"`
	Set     *int    `json:"set"`
}

type chaosFields struct {
	Entropy entropyField `json:"entropy"`
	Sets    []struct {
		Entropy entropyField `json:"entropy"`
		Hull    [][2]float64 `json:"hull"`
	} `json:"morse_sets"`
	Diagram struct {
		Cells []struct {
			Entropy entropyField `json:"entropy"`
		} `json:"cells"`
	} `json:"diagram"`
}

func (r run) chaos() (got chaosFields) {
	r.tb.Helper()
	if err := json.Unmarshal(r.rendered("json"), &got); err != nil {
		r.tb.Fatal(err)
	}
	return got
}

func verifiedMap(t *testing.T, system string) run {
	t.Helper()
	return mkgrid(t, system, 12).enclose(pipeline.EncloseOptions{}).scc().verify(true)
}

func TestChaosIsProvedOnAnyThreadsUnlessSkipped(t *testing.T) {
	verified := verifiedMap(t, mapOn("x' = 3.835*x*(1 - x)", "[0, 1]"))
	verified.env.Threads = 1
	proved := verified.conleyWith(pipeline.ConleyOptions{Chaos: 1})
	verified.env.Threads = 3
	if !bytes.Equal(proved.bytes, verified.conleyWith(pipeline.ConleyOptions{Chaos: 1}).bytes) {
		t.Error("the stream depends on the threads")
	}
	if got, want := proved.chaos().Entropy, math.Log(math.Phi); got.AtLeast > want || got.AtLeast < want-1e-3 || got.Set == nil {
		t.Errorf("got %+v, where the entropy is %v", got, want)
	}
	if got := verified.conleyWith(pipeline.ConleyOptions{NoChaos: true}).chaos().Entropy; got.AtLeast != 0 {
		t.Errorf("got %+v, though it was to be skipped", got)
	}
	err := pipeline.Conley(io.Discard, verified.inputs(), pipeline.ConleyOptions{Chaos: -1}, verified.env)
	if err == nil || !strings.Contains(err.Error(), "--chaos -1") {
		t.Errorf("got %v", err)
	}
}

// The map is a tent of slope 1.9 near x = -2, and one of slope 1.5 near x = 2. Neither set may get the other's chaos.
func TestChaosIsPlacedInItsOwnSet(t *testing.T) {
	system := mapOn("x' = max(-1 - 1.9*abs(x + 2), min(20*x, 3 - 1.5*abs(x - 2)))", "[-3, 3.2]")
	got, found := verifiedMap(t, system).conleyWith(pipeline.ConleyOptions{Chaos: 2}).chaos(), 0
	for id, set := range got.Sets {
		want := 0.0
		switch side := set.Hull[0]; {
		case side[0] < -2 && -2 < side[1]:
			want = math.Log(1.9)
		case side[0] < 2 && 2 < side[1]:
			want = math.Log(1.5)
		}
		if set.Entropy.AtLeast > 0 {
			found++
		}
		if set.Entropy.AtLeast > want || set.Entropy.AtLeast < 0.95*want {
			t.Errorf("set %d in %v has at least %v, where its entropy is %v", id, set.Hull, set.Entropy.AtLeast, want)
		}
	}
	if found != 2 {
		t.Errorf("%d sets have chaos", found)
	}
}

func TestChaosHoldsForAWholeRange(t *testing.T) {
	tents := mapOn("x' = 1 - s*abs(x)", "[-1.1, 1.1]") + "[parameters]\n"
	for slopes, want := range map[string]float64{"[1.6, 1.9]": math.Log(1.6), "[0.9, 1.9]": 0} {
		got := verifiedMap(t, tents+"s = "+slopes).conleyWith(pipeline.ConleyOptions{Chaos: 1}).chaos().Entropy.AtLeast
		if got > want || got < 0.75*want {
			t.Errorf("slopes in %s: at least %v, where the least entropy is %v", slopes, got, want)
		}
	}
}

func TestCellsAreMarkedWithChaosOnlyIfAsked(t *testing.T) {
	system := mapOn("x' = 1 - s*abs(x)", "[-1.1, 1.1]") + "[parameters]\ns = 1"
	cells := run{tb: t, bytes: []byte(system)}.then(func(w io.Writer, in []pipeline.Input) error {
		return pipeline.Mkgrid(w, in[0], pipeline.GridOptions{Vary: []string{"s=0.6:1.8/3"}})
	}).enclose(pipeline.EncloseOptions{}).scc().verify(true)
	for _, seconds := range []int{0, 1} {
		got := cells.conleyWith(pipeline.ConleyOptions{Chaos: seconds}).chaos().Diagram.Cells
		last := got[2].Entropy.AtLeast
		if got[0].Entropy.AtLeast != 0 || got[1].Entropy.AtLeast != 0 || last > math.Log(1.4) || (last > 0) != (seconds > 0) {
			t.Errorf("--chaos %d: got %+v", seconds, got)
		}
	}
}
