package stream_test

import (
	"bytes"
	"errors"
	"slices"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
)

func write(doc *stream.Document) []byte {
	var out bytes.Buffer
	return must(&out, stream.Write(&out, doc)).Bytes()
}

func TestWritingRepeatsWhatWasRead(t *testing.T) {
	for _, name := range savedNames {
		equal(t, name, write(must(read(saved(name)))), saved(name))
	}
	equal(t, "joined shards", write(must(read(saved("shard-2"), saved("shard-1")))), saved("enclosed"))
}

func TestTorsionAndFactorsSurvive(t *testing.T) {
	doc := must(read(saved("map")))
	doc.Indices.Sets[0].Index = &claim.Index{
		Betti: []int{0, 2}, Torsion: [][]string{{}, {"2", "36893488147419103232"}},
		Polynomials: []string{"0", "x^2-2x+1"}, Factors: [][]string{{}, {"x-1", "x-1"}},
	}
	equal(t, "indices", must(read(write(doc))).Indices, doc.Indices)
}

func TestImagesOfEveryWidthSurvive(t *testing.T) {
	const middle = 1 << 20
	doc := must(read(saved("map")))
	doc.Morse, doc.Verdict, doc.Indices = nil, nil, nil
	doc.Boxes = must(grid.FromRuns(must(grid.NewShape([]int{2 * middle}, []bool{false})), []grid.Run{{Start: grid.Cell{middle}, Len: 3}}))
	for _, offset := range []int32{0, 127, 128, -128, -129, 32767, 32768, -32768, -32769, middle, -middle - 1} {
		image := grid.Rect{Lo: grid.Cell{middle + min(offset, 0)}, Hi: grid.Cell{middle + max(offset, 0)}}
		chunk := &boxmap.Chunk{Status: []boxmap.Status{boxmap.OK, boxmap.Escaped, boxmap.Failed}, Images: []grid.Rect{image, {}, {}}}
		var out bytes.Buffer
		w := stream.Begin(&out, doc, stream.Shard{})
		if err := errors.Join(w.Images(must((&stream.Packer{Boxes: doc.Boxes}).Pack(chunk))), w.End()); err != nil {
			t.Fatal(err)
		}
		got := must(read(out.Bytes())).Enclosure.Map.Chunk(0, 3)
		equal(t, "status", got.Status, chunk.Status)
		equal(t, "image", got.Images[0], image)
	}
}

func TestLongListsSurvive(t *testing.T) {
	doc := must(read(saved("grid")))
	doc.Boxes = must(grid.Full(must(grid.NewShape([]int{100_000, 2}, []bool{false, false}))))
	if got := must(read(write(doc))).Boxes; !slices.Equal(got.Runs(), doc.Boxes.Runs()) {
		t.Errorf("%d runs came back as %d", len(doc.Boxes.Runs()), len(got.Runs()))
	}
}

func TestErrorTakesThePlaceOfTheRest(t *testing.T) {
	sent := &stream.UpstreamError{Stage: "enclose", Message: "no luck"}
	for _, before := range [][]byte{nil, open("grid").body()} {
		out := bytes.NewBuffer(before)
		_, err := read(must(out, stream.WriteError(out, sent)).Bytes())
		if got := new(stream.UpstreamError); !errors.As(err, &got) || *got != *sent {
			t.Errorf("after %d bytes the error is %v, not %v", len(before), err, sent)
		}
	}
}
