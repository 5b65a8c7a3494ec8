package pipeline_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/model/coords"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/pipeline"
)

const paperTau = "4*diag/(speed+0.1)"

// A run is a stream on its way through the stages.
type run struct {
	tb    testing.TB
	env   pipeline.Env
	bytes []byte
}

func example(tb testing.TB, name string) string {
	tb.Helper()
	text, err := os.ReadFile("../../examples/" + name + ".toml")
	if err != nil {
		tb.Fatal(err)
	}
	return string(text)
}

// mkgrid begins a run. A depth of 0 is the default.
func mkgrid(tb testing.TB, system string, depth int) run {
	tb.Helper()
	return run{tb: tb, bytes: []byte(system)}.then(func(w io.Writer, in []pipeline.Input) error {
		return pipeline.Mkgrid(w, in[0], pipeline.GridOptions{Depth: depth})
	})
}

func (r run) inputs() []pipeline.Input {
	return []pipeline.Input{{Name: "input", Reader: bytes.NewReader(r.bytes)}}
}

func (r run) then(stage func(io.Writer, []pipeline.Input) error) run {
	r.tb.Helper()
	var out bytes.Buffer
	if err := stage(&out, r.inputs()); err != nil && !errors.Is(err, pipeline.ErrNotProved) {
		r.tb.Fatal(err)
	}
	r.bytes = out.Bytes()
	return r
}

func (r run) enclose(o pipeline.EncloseOptions) run {
	return r.then(func(w io.Writer, in []pipeline.Input) error { return pipeline.Enclose(w, in, o, r.env) })
}

func (r run) scc() run {
	return r.then(func(w io.Writer, in []pipeline.Input) error { return pipeline.SCC(w, in, r.env) })
}

func (r run) refine() run {
	return r.then(func(w io.Writer, in []pipeline.Input) error { return pipeline.Refine(w, in, r.env) })
}

func (r run) verify(repair bool) run {
	return r.then(func(w io.Writer, in []pipeline.Input) error {
		return pipeline.Verify(w, in, pipeline.VerifyOptions{Repair: repair}, r.env)
	})
}

func (r run) conley(field int) run {
	return r.then(func(w io.Writer, in []pipeline.Input) error {
		return pipeline.Conley(w, in, pipeline.ConleyOptions{Field: field}, r.env)
	})
}

// prove takes a grid through all the stages, with repair.
func (r run) prove(o pipeline.EncloseOptions, refinements int) result {
	r = r.enclose(o).scc()
	for range refinements {
		r = r.refine().enclose(o).scc()
	}
	return r.verify(true).conley(0).result()
}

type result struct {
	tb testing.TB
	*stream.Document
}

func (r run) result() result {
	r.tb.Helper()
	doc, err := stream.Read([]stream.Source{stream.Source(r.inputs()[0])})
	if err != nil {
		r.tb.Fatal(err)
	}
	return result{r.tb, doc}
}

// near returns the boxes of a grid within a thousandth of a box of a point.
func (r result) near(shape grid.Shape, point []float64) (rect grid.Rect) {
	f := coords.New(r.System, shape)
	for a := range shape.Dim {
		x := f.Position(a, point[a])
		rect.Lo[a], rect.Hi[a] = int32(math.Floor(x-1e-3)), int32(math.Floor(x+1e-3))
	}
	return rect
}

// setAt returns the Morse set that holds a point, and not merely in a hole.
func (r result) setAt(point ...float64) int {
	r.tb.Helper()
	holds := func(id int) bool { return r.Morse.Sets[id].Meets(r.near(r.Morse.Sets[id].Shape(), point)) }
	for id := range r.Morse.Sets {
		if holds(id) && !slices.ContainsFunc(r.Morse.Holes[id], holds) {
			return id
		}
	}
	r.tb.Fatalf("%v is in no Morse set", point)
	return -1
}

// campaign returns how many random cases to try: many, unless the tests are to be short.
func campaign(short, long int) int {
	if testing.Short() {
		return short
	}
	return long
}

func (r result) reaches(from, to int) bool {
	reached := map[int]bool{from: true}
	for _, e := range slices.Backward(r.Morse.Edges) {
		reached[e.To] = reached[e.To] || reached[e.From]
	}
	return reached[to]
}

// index spells the index of a set: Betti numbers such as "110" for a flow, polynomials for a map.
func (r result) index(id int) string {
	index := r.Indices.Sets[id].Index
	switch {
	case index == nil:
		return "none"
	case r.Enclosure.Formula() == "":
		return strings.Join(index.Polynomials, " ")
	}
	var b strings.Builder
	for k, n := range index.Betti {
		if fmt.Fprint(&b, n); len(index.Torsion[k]) > 0 {
			fmt.Fprint(&b, index.Torsion[k])
		}
	}
	return b.String()
}

// A known is an invariant set: its index, and a point of it. With no point, it is told by its index.
type known struct {
	index string
	point []float64
	// to lists, by position, the sets that orbits really run to from this one.
	to []int
}

// expect checks that the Morse sets are exactly the known ones, each verified unless it has no index.
func (r result) expect(sets ...known) {
	r.tb.Helper()
	indices := make([]string, len(r.Morse.Sets))
	for id := range indices {
		indices[id] = r.index(id)
	}
	if len(indices) != len(sets) {
		r.tb.Fatalf("%d Morse sets, want %d: %.200v", len(indices), len(sets), indices)
	}
	var ids []int
	for _, k := range sets {
		id := slices.Index(indices, k.index)
		if k.point != nil {
			id = r.setAt(k.point...)
		}
		if id < 0 || indices[id] != k.index || slices.Contains(ids, id) || r.Verdict.Sets[id].Verified != (k.index != "none") {
			r.tb.Fatalf("no verified set of its own with the index %s at %v; the indices are %v", k.index, k.point, indices)
		}
		ids = append(ids, id)
	}
	for from, k := range sets {
		for _, to := range k.to {
			if !r.reaches(ids[from], ids[to]) {
				r.tb.Errorf("the Morse graph misses the connection from %v to %v", k, sets[to])
			}
		}
	}
}

func at(point ...float64) []float64 { return point }
func to(sets ...int) []int          { return sets }
