package stream_test

import (
	"bytes"
	"slices"
	"testing"

	"github.com/vmihailenco/msgpack/v5"
)

// nth returns a record of a type by its number.
func (d draft) nth(kind string, n int) record {
	return slices.DeleteFunc(slices.Clone(d), func(r record) bool { return !r.is(kind) })[n]
}

func TestAnAdaptedStreamIsReadWhole(t *testing.T) {
	data := savedIn("v2", "adapted")
	doc := must(read(data))
	if len(doc.Tree.Levels) < 2 || len(doc.Tree.Splits) != 1 || len(doc.Morse.Holes) != 1 || doc.Findings == nil {
		t.Errorf("%d levels, %d splits and the holes %v", len(doc.Tree.Levels), len(doc.Tree.Splits), doc.Morse.Holes)
	}
	if !bytes.Equal(write(doc), data) {
		t.Error("it is not written as it was read")
	}
}

func TestMalformedLevelsAreRefused(t *testing.T) {
	adapted := func() draft { return parse(savedIn("v2", "adapted")) }
	second := func(field string, value msgpack.RawMessage) draft {
		d := adapted()
		d.nth("level", 1)[field] = value
		return d
	}
	doubted := adapted().with("check", "verified", pack(false)).with("verdict", "verified", pack(false))
	for _, c := range []struct {
		draft draft
		want  string
	}{
		{second("parent", pack(1)), "not there to be decomposed"},
		{second("parent", pack(-1)), "not there to be decomposed"},
		{second("set", pack(9)), "not there to be decomposed"},
		{second("cells", pack([]int{96, 64})), "do not come from halving"},
		{adapted().without("nested"), "no verdict"},
		{adapted().with("nested", "level", pack(99)), "no level 99"},
		{adapted().with("nested", "record", pack([]byte{0x81})), "one record"},
		{adapted().without("split"), "not those that its levels leave"},
		{adapted().twice("split"), "not those that its levels leave"},
		{adapted().with("split", "unstable", pack(3)), "cannot be split off"},
		{adapted().with("split", "repels", pack(false)), "not those that its levels leave"},
		{doubted, "not that of its levels"},
		{adapted().with("header", "rigorous", pack(false)), "rigorous"},
	} {
		_, err := read(c.draft.sealed())
		refused(t, err, c.want)
	}
}
