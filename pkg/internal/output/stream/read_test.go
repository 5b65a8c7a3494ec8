package stream_test

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
)

func refused(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("the error is %v, and should hold %q", err, want)
	}
}

func TestEveryTruncationIsRefused(t *testing.T) {
	data := saved("indexed")
	for n := 1; n < len(data); n++ {
		_, err := read(data[:n])
		refused(t, err, "cut short")
	}
}

func TestEveryDamagedByteIsRefused(t *testing.T) {
	data, in := saved("map"), bufio.NewReaderSize(nil, 1<<16) // which spares Read a buffer of its own
	stride := 1
	if testing.Short() {
		stride = 9
	}
	for i, original := range data {
		for change := 1 + i%stride; change < 256; change += stride {
			data[i] = original ^ byte(change)
			// The checksum does not cover itself, and means the same as an int32 as it does as a uint32.
			same := i == len(data)-5 && data[i] == 0xd2 && data[i+1] < 0x80
			in.Reset(bytes.NewReader(data))
			if _, err := stream.Read([]stream.Source{{Reader: in}}); err == nil && !same {
				t.Fatalf("the stream is accepted with %#x for the %#x at byte %d", data[i], original, i)
			}
		}
		data[i] = original
	}
}

func TestReadErrorIsNotTakenForTheEnd(t *testing.T) {
	broken := errors.New("the disc is on fire")
	_, err := stream.Read([]stream.Source{{Name: "in", Reader: io.MultiReader(bytes.NewReader(saved("grid")), iotest.ErrReader(broken))}})
	refused(t, err, broken.Error())
}

func TestDeclaredSizesAreNotTrusted(t *testing.T) {
	field := func(value string) []byte { return append(open("grid").body(), "\x81\xa1k"+value...) }
	vast := func() draft {
		return open("map").with("header", "cells", pack([]int{grid.MaxCells})).with("grid", "runs", int32s(0, grid.MaxCells))
	}
	for name, data := range map[string][]byte{
		"bin of 4 GiB":   field("\xc6\xff\xff\xff\xff"),
		"bin of 60 MiB":  field("\xc6\x03\xc0\x00\x00"),
		"str of 60 MiB":  field("\xdb\x03\xc0\x00\x00"),
		"long array":     field("\xdd\x03\xc0\x00\x00"),
		"longest array":  field("\xdd\xff\xff\xff\xff"),
		"longest map":    field("\xdf\xff\xff\xff\xff"),
		"deep nesting":   field(strings.Repeat("\x91", 100_000)),
		"many boxes":     vast().sealed(),
		"many images":    vast().with("images", "count", pack(grid.MaxCells)).sealed(),
		"many sets":      open("map").with("decomposition", "sets", pack(1<<40)).sealed(),
		"many shards":    open("shard-1").with("enclosure", "shard", pack([]int{1, stream.MaxShards})).sealed(),
		"vast invariant": open("map").with("invariant", "runs", int32s(0, 1<<30)).sealed(),
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := read(data)
		runtime.ReadMemStats(&after)
		if taken := after.TotalAlloc - before.TotalAlloc; err == nil || taken > 1<<20 {
			t.Errorf("%s: %d bytes were allocated, and the error is %v", name, taken, err)
		}
	}
}

func TestMalformedStreamsAreRefused(t *testing.T) {
	index := func(betti []int, torsion [][]string) msgpack.RawMessage {
		return pack(record{"betti": pack(betti), "torsion": pack(torsion), "polynomials": pack([]string{"0", "0"})})
	}
	touch := func(set int, at ...int) msgpack.RawMessage { return pack([]record{{"set": pack(set), "at": pack(at)}}) }
	for _, c := range []struct {
		draft draft
		want  string
	}{
		{open("grid").without("header"), "not a Morseflow stream"},
		{open("grid").twice("header"), "another begins"},
		{open("grid").with("header", "format", pack("other")), "not a Morseflow stream"},
		{open("grid").with("header", "version", pack(4)), "reads only up to"},
		{open("grid").with("header", "cells", pack([]int{25})), "1 cell counts for 2 axes"},
		{open("grid").with("header", "cells", pack([]int{25, -9})), "-9 boxes"},
		{open("grid").with("header", "cells", pack("25")), "header record 1"},
		{open("grid").with("header", "system", pack(record{})), "no equations"},
		{open("map").with("header", "system", pack(system.Spec{Kind: "map", Axes: []system.AxisSpec{{Name: "x", Equation: "q", Lo: "0", Hi: "1"}}})), "the equation for x"},
		{open("grid").with("stage", "command", pack([]string{})), "the command is empty"},
		{open("grid").with("stage", "when", []byte("\xd6\xff\x00\x00\x00\x00")), "has no place in a stream"},
		{open("grid").with("grid", "runs", int32s(0, 0)), "no multiple of 12"},
		{open("grid").with("grid", "runs", int32s(0, 5, 5)), "not inside the grid"},
		{open("grid").with("grid", "runs", int32s(0, 0, 0)), "not inside the grid"},
		{open("grid").twice("grid"), "out of order"},

		{open("map").twice("enclosure"), "only one"},
		{open("map").with("enclosure", "step", pack("1")), "that of a map neither"},
		{open("enclosed").with("enclosure", "step", pack("1")), "one of step and tau"},
		{open("enclosed").with("enclosure", "tau", pack("q")), "malformed"},
		{open("map").with("enclosure", "shard", pack([]int{3, 2})), "shard number"},
		{open("map").with("enclosure", "shard", pack([]int{1})), "shard number"},
		{open("map").without("images"), "images for 0 boxes"},
		{open("map").twice("images"), "where box 16 is due"},
		{open("map").with("images", "first", pack(-1)), "begins at box -1"},
		{open("map").with("images", "width", pack(3)), "width is 3"},
		{open("map").with("images", "count", pack(15)), "do not fit 15 boxes"},
		{open("map").with("images", "status", pack(bytes.Repeat([]byte{3}, 16))), "unknown status 3"},
		{open("map").with("images", "corners", pack(bytes.Repeat([]byte{1, 0}, 16))), "ends before it begins"},

		{open("map").without("enclosure"), "no enclosure"},
		{open("map").with("decomposition", "sets", pack(-1)), "declares -1 Morse sets"},
		{open("map").with("decomposition", "sets", pack(2)), "set 1 is empty"},
		{open("map").with("morse", "runs", int32s(0, 1)), "outside the invariant part"},
		{open("rejected").with("morse", "runs", int32s(0, 16)), "overlap"},
		{open("refined").with("grid", "runs", int32s()), "the grid has 0"},
		{open("indexed").with("edges", "pairs", int32s(2)), "no multiple of 8"},
		{open("indexed").with("edges", "pairs", int32s(0, 2)), "edge from 0 to 2"},
		{open("indexed").with("edges", "pairs", int32s(3, 0)), "edge from 3 to 0"},

		{open("map").without("decomposition"), "no decomposition"},
		{open("map").with("verdict", "criterion", pack("C")), `"C" is unknown`},
		{open("map").without("check"), "0 check records for 1"},
		{open("map").with("check", "id", pack(1)), "its id is 1"},
		{open("map").with("check", "touches", touch(1, 0)), "no set 1"},
		{open("map").with("check", "touches", touch(0, 16)), "no box [16]"},
		{open("map").with("check", "touches", touch(0, 1, 1)), "no box [1 1]"},
		{open("indexed").with("tube", "runs", int32s(25, 0, 1)), "boxes of tube 0"},

		{open("map").without("verdict"), "no verdict"},
		{open("map").twice("index"), "2 index records for 1"},
		{open("map").with("index", "id", pack(1)), "its id is 1"},
		{open("map").with("index", "index", index([]int{1}, [][]string{{}, {}})), "for each degree"},
		{open("map").with("index", "index", index([]int{1, -1}, [][]string{{}, {}})), "for each degree"},
		{open("map").with("index", "index", index([]int{1, 1}, [][]string{{}, {"two"}})), "for each degree"},
	} {
		_, err := read(c.draft.sealed())
		refused(t, err, c.want)
	}
}

func TestUnknownPartsAndOrderDoNotMatter(t *testing.T) {
	d := append(open("map").with("verdict", "mood", pack([]float64{0.5})), record{"type": pack("remark")})
	for _, r := range d {
		for _, name := range []string{"tag", "Tag", "extentRecord", "formatRecord", "", "-"} {
			r[name] = pack("anything")
		}
	}
	slices.SortStableFunc(d[1:], func(a, b record) int { return bytes.Compare(a["type"], b["type"]) })
	plain := must(read(open("map").sealed()))
	equal(t, "outline", outline(must(read(d.sealed()))), outline(plain))
	d = append(d.without("images"), open("map").first("images")) // those are passed on as they came
	equal(t, "stream", write(must(read(d.sealed()))), write(plain))
}

func TestImagesBeyondTheDomain(t *testing.T) {
	for _, c := range []struct {
		name         string
		lo, hi       int32
		first, final int32
	}{
		{"map", math.MinInt32, math.MaxInt32, -1, 16},
		{"map", 100, 200, 16, 16},
		{"rejected", -40, -38, 15, 17},
		{"rejected", math.MinInt32, math.MaxInt32, 7, 22},
	} {
		d := open(c.name).with("images", "width", pack(4)).with("images", "corners", int32s(slices.Repeat([]int32{c.lo, c.hi}, 16)...))
		equal(t, c.name, must(read(d.sealed())).Enclosure.Map.Image(7), grid.Rect{Lo: grid.Cell{c.first}, Hi: grid.Cell{c.final}})
	}
}

func TestNothingIsVerifiedWithoutRigour(t *testing.T) {
	for _, kind := range []string{"header", "enclosure"} {
		d := open("map")
		delete(d.first(kind), "rigorous")
		doc := must(read(write(must(read(d.sealed())))))
		if v := doc.Verdict; doc.Rigorous || v.Verified || v.DomainIsolated || v.Sets[0].Verified || doc.Indices.Sets[0].Proved != nil {
			t.Errorf("with no rigour in the %s, the result is %+v and %+v", kind, v, doc.Indices)
		}
	}
}
