package stream

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/claim"
)

// This file writes and decodes the proofs of chaos, in records that a reader may skip.

const (
	kindHorseshoe kind = "horseshoe"
	kindStrips    kind = "strips"
	kindKnots     kind = "knots"
	kindCoverings kind = "coverings"
)

type horseshoeRecord struct {
	tag        `msgpack:"\xff,inline"`
	ID         int           `msgpack:"id"`
	Placed     bool          `msgpack:"placed,omitempty"`
	Entropy    float64       `msgpack:"entropy"`
	Parameters hullField     `msgpack:"parameters,omitempty"`
	Section    *sectionField `msgpack:"section,omitempty"`
}

type sectionField struct {
	Axis   int     `msgpack:"axis"`
	Level  float64 `msgpack:"level"`
	Rising bool    `msgpack:"rising"`
}

// A tableRecord holds some rows of the strips, the knots or the coverings of a horseshoe.
type tableRecord struct {
	tag       `msgpack:"\xff,inline"`
	Horseshoe int    `msgpack:"horseshoe"`
	Rows      []byte `msgpack:"rows"`
}

// The bytes in a row of each table.
const stripBytes = 4 + 4 + 8

func knotBytes(dim int) int     { return 2 * 8 * dim }
func coveringBytes(dim int) int { return 4*(2+dim) + 3*8 }

func (w *Writer) chaos(doc *Document) {
	dim, number := doc.Space().Dim, 0
	for id, set := range doc.Findings.Sets {
		if set.Chaos == nil {
			continue
		}
		for _, h := range set.Chaos.Horseshoes {
			w.put(&horseshoeRecord{
				tag:        tag{kindHorseshoe},
				ID:         id,
				Placed:     set.Chaos.Placed,
				Entropy:    h.Entropy,
				Parameters: packHull(h.Parameters),
				Section:    (*sectionField)(h.Section),
			})
			strips, knots := packStrips(&h, dim)
			w.table(kindStrips, number, strips, stripBytes)
			w.table(kindKnots, number, knots, knotBytes(dim))
			w.table(kindCoverings, number, packCoverings(h.Edges, dim), coveringBytes(dim))
			number++
		}
	}
}

func (w *Writer) table(k kind, horseshoe int, rows []byte, rowBytes int) {
	for part := range slices.Chunk(rows, recordItems*rowBytes) {
		w.put(&tableRecord{tag{k}, horseshoe, part})
	}
}

func packStrips(h *claim.Horseshoe, dim int) (strips, knots []byte) {
	for i, s := range h.Strips {
		strips = packInts(strips, s.Axis, len(s.Knots))
		strips = binary.LittleEndian.AppendUint64(strips, uint64(h.Weights[i]))
		for _, k := range s.Knots {
			knots = packFloats(knots, k.Centre[:dim]...)
			knots = packFloats(knots, k.HalfWidth[:dim]...)
		}
	}
	return strips, knots
}

func packCoverings(edges []claim.Covering, dim int) (rows []byte) {
	for _, e := range edges {
		rows = packInts(rows, e.From, e.To)
		for _, turns := range e.Turns[:dim] {
			rows = appendInt32(rows, turns)
		}
		rows = packFloats(rows, e.Slice.Lo, e.Slice.Hi, e.Time)
	}
	return rows
}

func packFloats(b []byte, numbers ...float64) []byte {
	for _, x := range numbers {
		b = binary.LittleEndian.AppendUint64(b, math.Float64bits(x))
	}
	return b
}

// floatAt returns number i of a field of floats.
func floatAt(b []byte, i int) float64 {
	return math.Float64frombits(binary.LittleEndian.Uint64(b[8*i:]))
}

// A packedHorseshoe is the records of one.
type packedHorseshoe struct {
	*horseshoeRecord
	tables map[kind][]byte
}

// chaos gives the sets their horseshoes.
func (d *decoder) chaos(sets []claim.Set) error {
	all, err := d.horseshoes(len(sets))
	if err != nil {
		return err
	}
	for number, packed := range all {
		h, err := d.horseshoe(packed)
		if err != nil {
			return fmt.Errorf("horseshoe %d: %w", number, err)
		}
		set := &sets[packed.ID]
		if set.Chaos == nil {
			set.Chaos = &claim.Chaos{Placed: true}
		}
		set.Chaos.Horseshoes = append(set.Chaos.Horseshoes, h)
		set.Chaos.Placed = set.Chaos.Placed && packed.Placed
	}
	return nil
}

// horseshoes gathers the records of each.
func (d *decoder) horseshoes(sets int) (all []packedHorseshoe, err error) {
	err = each(d.part, kindHorseshoe, func(r *horseshoeRecord) error {
		if r.ID < 0 || r.ID >= sets {
			return fmt.Errorf("set %d is not one of the %d", r.ID, sets)
		}
		all = append(all, packedHorseshoe{r, map[kind][]byte{}})
		return nil
	})
	if err != nil {
		return nil, err
	}
	gather := func(k kind, rowBytes int) error {
		return each(d.part, k, func(r *tableRecord) error {
			if r.Horseshoe < 0 || r.Horseshoe >= len(all) {
				return fmt.Errorf("there is no horseshoe %d", r.Horseshoe)
			}
			if len(r.Rows)%rowBytes != 0 {
				return fmt.Errorf("rows has %d bytes, which is no multiple of %d", len(r.Rows), rowBytes)
			}
			tables := all[r.Horseshoe].tables
			tables[k] = append(tables[k], r.Rows...)
			return nil
		})
	}
	return all, errors.Join(
		gather(kindStrips, stripBytes),
		gather(kindKnots, knotBytes(d.shape.Dim)),
		gather(kindCoverings, coveringBytes(d.shape.Dim)))
}

// horseshoe checks that one is well formed, and not that it proves anything.
func (d *decoder) horseshoe(p packedHorseshoe) (claim.Horseshoe, error) {
	u := unpacker{dim: d.shape.Dim}
	h := claim.Horseshoe{Entropy: p.Entropy, Section: (*claim.Section)(p.Section)}
	u.require(h.Entropy > 0 && finite(h.Entropy), "the entropy must be positive and finite")
	ranges := len(d.doc.System.Ranges())
	u.require(len(p.Parameters) == 2*ranges, "its parameters need two ends for each range")
	h.Parameters = u.hull(p.Parameters, ranges)
	u.require((h.Section != nil) == d.doc.Space().Flow, "a flow needs a section, and a map has none")
	if s := h.Section; s != nil {
		u.require(u.isAxis(s.Axis) && finite(s.Level), "a section needs an axis and a finite level")
	}
	u.strips(&h, p.tables[kindStrips], p.tables[kindKnots])
	if u.err != nil {
		return h, u.err
	}
	for row := range slices.Chunk(p.tables[kindCoverings], coveringBytes(u.dim)) {
		e := u.covering(&h, row)
		for a, turns := range e.Turns[:u.dim] {
			u.require(turns == 0 || d.shape.Periodic[a], "only a periodic axis has turns")
		}
		h.Edges = append(h.Edges, e)
	}
	u.require(len(h.Edges) > len(h.Strips), "it needs more coverings than strips")
	return h, u.err
}

func (u *unpacker) isAxis(a int) bool { return 0 <= a && a < u.dim }

func (u *unpacker) strips(h *claim.Horseshoe, strips, knots []byte) {
	size := knotBytes(u.dim)
	for row := range slices.Chunk(strips, stripBytes) {
		s, count := claim.Strip{Axis: int(intAt(row, 0, 4))}, int(intAt(row, 1, 4))
		u.require(u.isAxis(s.Axis) && (h.Section == nil || s.Axis != h.Section.Axis),
			"a strip must lie along an axis, and not that of the section")
		u.require(count >= 2 && count <= len(knots)/size, "a strip needs two knots or more, and a row for each")
		if u.err != nil {
			return
		}
		s.Knots = make([]claim.Knot, count)
		for k := range s.Knots {
			s.Knots[k] = u.knot(knots[k*size:], s.Axis, h.Section)
			rises := k == 0 || s.Knots[k-1].Centre[s.Axis] < s.Knots[k].Centre[s.Axis]
			u.require(rises, "the knots of a strip must rise")
		}
		knots = knots[count*size:]
		weight := int64(binary.LittleEndian.Uint64(row[8:]))
		u.require(weight > 0, "a weight must be positive")
		h.Strips, h.Weights = append(h.Strips, s), append(h.Weights, weight)
	}
	u.require(len(knots) == 0, "some knots belong to no strip")
}

func (u *unpacker) knot(row []byte, along int, section *claim.Section) (k claim.Knot) {
	for a := range u.dim {
		k.Centre[a], k.HalfWidth[a] = floatAt(row, a), floatAt(row, u.dim+a)
		u.require(finite(k.Centre[a]) && finite(k.HalfWidth[a]) && k.HalfWidth[a] >= 0,
			"a knot must be finite, and its half-widths not negative")
	}
	u.require(k.HalfWidth[along] == 0 && (section == nil || k.HalfWidth[section.Axis] == 0),
		"a knot has no width along its strip, or out of the section")
	return k
}

// covering decodes the one that follows those of a horseshoe so far.
func (u *unpacker) covering(h *claim.Horseshoe, row []byte) claim.Covering {
	e := claim.Covering{From: int(intAt(row, 0, 4)), To: int(intAt(row, 1, 4))}
	for a := range u.dim {
		e.Turns[a] = intAt(row, 2+a, 4)
	}
	floats := row[4*(2+u.dim):]
	e.Slice, e.Time = interval.Interval{Lo: floatAt(floats, 0), Hi: floatAt(floats, 1)}, floatAt(floats, 2)
	u.require(e.Time > 0 && finite(e.Time) && (e.Time == 1 || h.Section != nil),
		"the time of a covering must be positive, and 1 for a map")
	u.require(min(e.From, e.To) >= 0 && max(e.From, e.To) < len(h.Strips), "a covering must join two of the strips")
	if u.err != nil {
		return e
	}
	span := h.Strips[e.From].Span()
	u.require(span.Lo <= e.Slice.Lo && e.Slice.Lo < e.Slice.Hi && e.Slice.Hi <= span.Hi,
		"a slice must lie in its strip")
	if len(h.Edges) > 0 {
		last := h.Edges[len(h.Edges)-1]
		u.require(last.From < e.From || last.From == e.From && last.Slice.Hi < e.Slice.Lo,
			"the slices must be in order, and those of one strip disjoint")
	}
	return e
}
