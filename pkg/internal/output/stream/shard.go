package stream

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

// MaxShards bounds the N of a shard.
const MaxShards = 1 << 20

// A Shard is part K, from 1, of N. The zero Shard is the whole.
type Shard struct{ K, N int }

// Valid reports whether the shard is one of at most MaxShards.
func (s Shard) Valid() bool { return s.K >= 1 && s.K <= s.N && s.N <= MaxShards }

func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.K, s.N) }

func (s Shard) field() []int {
	if s == (Shard{}) {
		return nil
	}
	return []int{s.K, s.N}
}

// Chunks returns the ranges of boxes that the shard encloses, one images record each.
//
// The ranges depend only on the number of boxes, so joined shards equal a single run. Each N ranges
// in a row are dealt to the N shards, beginning at a scrambled one, so that every shard samples
// the whole domain whatever the length of its rows.
func (s Shard) Chunks(boxes int) []grid.Span {
	const fewest, most, wanted = 128, 2048, 256
	return s.deal(boxes, min(max(boxes/wanted, fewest), most))
}

// deal returns the shard's share of some items, in ranges of a given size.
func (s Shard) deal(items, size int) []grid.Span {
	n := max(s.N, 1)
	var chunks []grid.Span
	for deal := 0; deal*n*size < items; deal++ {
		scramble := int(uint64(deal) * 0x9e3779b97f4a7c15 >> 40)
		if first := (deal*n + (s.K+n-1+scramble)%n) * size; first < items {
			chunks = append(chunks, grid.Span{From: int32(first), To: int32(min(first+size, items))})
		}
	}
	return chunks
}

// join checks that parts are one whole stream, or each shard of one run exactly once, and merges them.
func join(parts []*part) (*part, error) {
	if len(parts) == 0 {
		return nil, errors.New("there is no input")
	}
	var model *enclosureRecord
	byNumber := map[int]*part{}
	for _, p := range parts {
		r, err := only[enclosureRecord](p, kindEnclosure)
		switch {
		case err != nil:
			return nil, fmt.Errorf("%s: %w", p.name, err)
		case (r == nil || r.Shard == nil) && len(parts) == 1:
			return p, nil
		case r == nil || r.Shard == nil:
			return nil, fmt.Errorf("%s is not a shard, and only the outputs of enclose --shard can be joined", p.name)
		case len(r.Shard) != 2 || !r.shard().Valid():
			return nil, fmt.Errorf("%s: the shard number %v is malformed", p.name, r.Shard)
		case model == nil:
			model = r
		}
		if what := difference(parts[0], p, model, r); what != "" {
			return nil, fmt.Errorf("%s (shard %v) does not match %s (shard %v): they differ in %s",
				p.name, r.shard(), parts[0].name, model.shard(), what)
		}
		if twin := byNumber[r.shard().K]; twin != nil {
			return nil, fmt.Errorf("shard %v is repeated: %s and %s", r.shard(), twin.name, p.name)
		}
		byNumber[r.shard().K] = p
	}
	n := model.shard().N
	if len(parts) < n {
		return nil, missingShards(byNumber, n, "scc")
	}
	whole := byNumber[1]
	for k := 2; k <= n; k++ {
		whole.records[kindImages] = append(whole.records[kindImages], byNumber[k].records[kindImages]...)
	}
	return whole, nil
}

func (r *enclosureRecord) shard() Shard { return Shard{r.Shard[0], r.Shard[1]} }

func difference(p, q *part, a, b *enclosureRecord) string {
	same := func(k kind) bool { return slices.EqualFunc(p.records[k], q.records[k], bytes.Equal) }
	switch {
	case a.shard().N != b.shard().N:
		return "the number of shards"
	case !same(kindHeader):
		return "the system, its parameters or the grid"
	case !same(kindBoxes):
		return "the boxes of the grid"
	case a.Rigorous != b.Rigorous:
		return "whether they are rigorous"
	case a.Step != b.Step || a.Tau != b.Tau:
		return fmt.Sprintf("the time step (%s against %s)", b.Step+b.Tau, a.Step+a.Tau)
	}
	return ""
}

func missingShards[T *part | string](have map[int]T, n int, joiner string) error {
	const mostNamed = 10
	var names []string
	for k := 1; k <= n && len(names) < mostNamed; k++ {
		if _, ok := have[k]; !ok {
			names = append(names, Shard{k, n}.String())
		}
	}
	if more := n - len(have) - len(names); more > 0 {
		names = append(names, "and "+strconv.Itoa(more)+" more")
	}
	return fmt.Errorf("missing shard %s; give %s all %d at once", strings.Join(names, ", "), joiner, n)
}
