package pipeline_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/morseflow/morseflow/pkg/internal/base/parallel"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/pipeline"
)

// The files in testdata/v2 were saved by the release that brought format version 2, and are never written again.
// Beside each system file are its stream after each stage, and the JSON of the last.
var savedRuns = map[string]struct {
	grid pipeline.GridOptions
	step string
}{
	"growth":   {pipeline.GridOptions{Cells: []int{32}}, "1"},
	"spring":   {pipeline.GridOptions{Cells: []int{12}}, "1"},
	"ring":     {pipeline.GridOptions{Cells: []int{24}}, "0.7"},
	"logistic": {pipeline.GridOptions{Cells: []int{64}}, ""},
	"hiding":   {pipeline.GridOptions{Cells: []int{8}}, "1"},
	"focus":    {pipeline.GridOptions{Cells: []int{12}, Adapt: true, Budget: 1}, "1"},
	"cusp":     {pipeline.GridOptions{Cells: []int{64}, Vary: []string{"a=-0.6:0.6/4", "b=0.5:1.4/3"}}, "0.2"},
}

var savedStages = []string{"mkgrid", "enclose", "scc", "verify", "conley"}

func saved(t *testing.T, file string) run {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata/v2", file))
	if err != nil {
		t.Fatal(err)
	}
	return run{tb: t, bytes: data}
}

func (r run) json() run {
	return r.then(func(w io.Writer, in []pipeline.Input) error {
		return pipeline.Render(w, in, pipeline.RenderOptions{Format: "json"})
	})
}

func decoded[T any](r run) (value T) {
	r.tb.Helper()
	if err := json.Unmarshal(r.bytes, &value); err != nil {
		r.tb.Fatal(err)
	}
	return value
}

func TestSystemFilesOfVersion2GiveTheSameStream(t *testing.T) {
	for name, c := range savedRuns {
		got := saved(t, name+".toml").then(func(w io.Writer, in []pipeline.Input) error {
			in[0].Name = name + ".toml"
			return pipeline.Mkgrid(w, in[0], c.grid)
		})
		if !bytes.Equal(got.bytes, saved(t, name+".mkgrid.mf").bytes) {
			t.Errorf("%s gives another stream", name)
		}
	}
}

// rewritten reads a stream and writes it again.
func rewritten(r run) ([]byte, error) {
	var out bytes.Buffer
	doc, cells, err := stream.Open([]stream.Source{stream.Source(r.inputs()[0])})
	if err != nil {
		return nil, err
	}
	if cells == nil {
		err := stream.Write(&out, doc)
		return out.Bytes(), err
	}
	if err := cells.WriteHead(&out); err != nil {
		return nil, err
	}
	encode := func(c *stream.Cell) error {
		data, err := cells.Encode(c)
		out.Write(data)
		return err
	}
	err = parallel.Stream(cells.Left(), 1, cells.Next, encode)
	return out.Bytes(), err
}

func TestStreamsOfVersion2OpenWhole(t *testing.T) {
	for name := range savedRuns {
		for _, stage := range savedStages {
			r := saved(t, name+"."+stage+".mf")
			if got, err := rewritten(r); err != nil || !bytes.Equal(got, r.bytes) {
				t.Errorf("%s after %s is not written as it was read (%v)", name, stage, err)
			}
		}
	}
}

// lost returns the paths of the values of a JSON text that another lacks or changes. It may have more fields.
func lost(path string, was, is json.RawMessage) (paths []string) {
	var fields, newFields map[string]json.RawMessage
	var items, newItems []json.RawMessage
	switch {
	case json.Unmarshal(was, &fields) == nil && json.Unmarshal(is, &newFields) == nil && fields != nil:
		delete(fields, "verdict") // which is for people
		for name, value := range fields {
			paths = append(paths, lost(path+"."+name, value, newFields[name])...)
		}
	case json.Unmarshal(was, &items) == nil && json.Unmarshal(is, &newItems) == nil && len(items) == len(newItems) &&
		len(items) > 0:
		for k := range items {
			paths = append(paths, lost(fmt.Sprintf("%s[%d]", path, k), items[k], newItems[k])...)
		}
	case !bytes.Equal(was, is):
		paths = append(paths, fmt.Sprintf("%s: %s for %s", path, is, was))
	}
	return paths
}

func TestStreamsOfVersion2RenderTheSameFacts(t *testing.T) {
	const split = "../../../internal/output/stream/testdata/v2/adapted"
	files := map[string]string{split + ".mf": split + ".json"}
	for name := range savedRuns {
		files[name+".conley.mf"] = name + ".json"
	}
	for from, want := range files {
		if paths := lost("", saved(t, want).bytes, saved(t, from).json().bytes); paths != nil {
			t.Errorf("%s:\n%s", from, strings.Join(paths, "\n"))
		}
	}
}

// facts lists what a report proves that does not depend on the grids or on the order of the sets.
func facts(r run) []string {
	type set struct {
		Index      struct{ Polynomials []string }
		Proved     []string
		Likeness   string
		Relative   bool
		Equilibria []struct{ Unstable int }
		Exact      bool
		Hides      string
	}
	report := decoded[struct {
		Verified    bool
		Sets        []set `json:"morse_sets"`
		Connections [][2]int
		Diagram     struct {
			Cells []struct{ Class, Attractors int }
		}
	}](r)
	all := []string{fmt.Sprint(report.Verified, len(report.Connections), report.Diagram)}
	for _, s := range report.Sets {
		all = append(all, fmt.Sprintf("%+v", s))
	}
	slices.Sort(all)
	return all
}

func TestStreamsOfVersion2GoOn(t *testing.T) {
	for name, c := range savedRuns {
		stages := []func(run) run{
			func(r run) run { return r.enclose(pipeline.EncloseOptions{Step: c.step}) },
			run.scc,
			func(r run) run { return r.verify(true) },
			func(r run) run { return r.conley(0) },
		}
		for k, stage := range savedStages[:len(stages)] {
			t.Run(name+"/"+stage, func(t *testing.T) {
				r := saved(t, name+"."+stage+".mf")
				for _, next := range stages[k:] {
					r = next(r)
				}
				if diff := cmp.Diff(facts(saved(t, name+".json")), facts(r.json())); diff != "" {
					t.Errorf("-saved +got:\n%s", diff)
				}
			})
		}
	}
}
