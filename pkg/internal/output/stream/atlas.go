package stream

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
)

// This file writes and decodes how an adapted decomposition was made. Each level has the records of a plain
// run, wrapped so that they are not taken for the final ones.

const (
	kindLevel  kind = "level"
	kindNested kind = "nested"
	kindSplit  kind = "split"
)

type levelRecord struct {
	tag    `msgpack:"\xff,inline"`
	Parent int   `msgpack:"parent"`
	Set    int   `msgpack:"set"`
	Cells  []int `msgpack:"cells"`
}

type nestedRecord struct {
	tag    `msgpack:"\xff,inline"`
	Level  int    `msgpack:"level"`
	Record []byte `msgpack:"record"`
}

type splitRecord struct {
	tag      `msgpack:"\xff,inline"`
	ID       int  `msgpack:"id"`
	Level    int  `msgpack:"level"`
	Set      int  `msgpack:"set"`
	Unstable int  `msgpack:"unstable"`
	Repels   bool `msgpack:"repels"`
}

func (w *Writer) atlas(a *morsetree.Atlas) {
	first := w.shape
	for k, l := range a.Levels {
		w.shape = l.Shape()
		w.put(&levelRecord{tag{kindLevel}, l.Of.Level, l.Of.Set, coordinates(w.shape.Cells, w.shape.Dim)})
		if w.level = k + 1; k > 0 {
			w.boxes(roleGrid, 0, l.Map.Boxes)
			r := &enclosureRecord{tag: tag{kindEnclosure}, Rigorous: true, Step: l.Step}
			if l.Varying() {
				r.Step, r.Tau = "", l.Step
			}
			w.put(r)
			w.boxMap(l.Map)
		}
		w.decomposition(l.Morse)
		w.verdict(l.Verdict, w.shape.Dim)
		w.level = 0
	}
	w.shape = first
	parts, _ := a.Parts()
	for id, p := range parts {
		if s := p.Split; s != nil {
			w.put(&splitRecord{tag{kindSplit}, id, s.From.Level, s.From.Set, s.Unstable, s.Repels})
		}
	}
}

func (w *Writer) boxMap(m *boxmap.Map) {
	packer := &Packer{Boxes: m.Boxes}
	for _, span := range (Shard{}).Chunks(m.Boxes.Len()) {
		packed, err := packer.Pack(m.Chunk(int(span.From), int(span.To)))
		if w.err == nil {
			w.err = err
		}
		w.raw(packed)
	}
}

func (d *decoder) atlas() error {
	if len(d.records[kindLevel]) == 0 {
		return nil
	}
	if d.doc.Verdict == nil || !d.doc.Rigorous {
		return errors.New("it has levels but no verdict on a rigorous box map")
	}
	nested, err := d.nested()
	if err != nil {
		return err
	}
	a := &morsetree.Atlas{}
	d.doc.Atlas = a
	return inTurn(
		func() error {
			return each(d.part, kindLevel, func(r *levelRecord) error { return d.level(r, nested[len(a.Levels)]) })
		},
		func() error { return each(d.part, kindSplit, d.split) },
		d.fitAtlas)
}

// nested unwraps the records of each level.
func (d *decoder) nested() ([]*part, error) {
	parts := make([]*part, len(d.records[kindLevel]))
	for k := range parts {
		parts[k] = &part{records: map[kind][][]byte{}}
	}
	s := &scanner{in: bufio.NewReader(nil)}
	return parts, each(d.part, kindNested, func(r *nestedRecord) error {
		if r.Level < 0 || r.Level >= len(parts) {
			return fmt.Errorf("there is no level %d", r.Level)
		}
		s.in.Reset(bytes.NewReader(r.Record))
		var t tag
		if raw, err := s.next(); err != nil || len(raw) != len(r.Record) || msgpack.Unmarshal(raw, &t) != nil || t.Type == kindLevel {
			return errors.New("it does not hold one record of a level")
		}
		parts[r.Level].records[t.Type] = append(parts[r.Level].records[t.Type], r.Record)
		return nil
	})
}

func (d *decoder) level(r *levelRecord, p *part) (err error) {
	a, own := d.doc.Atlas, p.decoder(&Document{System: d.doc.System, Rigorous: true})
	l := morsetree.Level{Of: morsetree.Place{Level: r.Parent, Set: r.Set}}
	if len(a.Levels) == 0 {
		own.shape, own.doc.Boxes, own.doc.Enclosure = d.shape, d.doc.Boxes, d.doc.Enclosure
		err = own.boxes()
	} else if !a.Open(l.Of) {
		err = fmt.Errorf("set %d of level %d is not there to be decomposed", r.Set, r.Parent)
	} else if own.shape, err = d.finerShape(r.Cells, a.Levels[r.Parent].Shape()); err == nil {
		err = inTurn(own.grid, own.enclosure)
	}
	if err == nil {
		err = inTurn(own.decomposition, own.verdict)
	}
	if err != nil {
		return err
	}
	if own.doc.Verdict == nil || !own.doc.Rigorous {
		return errors.New("it has no verdict on a rigorous box map")
	}
	l.Step, l.Map, l.Morse, l.Verdict = own.doc.Enclosure.Formula(), own.doc.Enclosure.Map, own.doc.Morse, own.doc.Verdict
	a.Levels = append(a.Levels, l)
	return nil
}

func (d *decoder) split(r *splitRecord) error {
	a, from := d.doc.Atlas, morsetree.Place{Level: r.Level, Set: r.Set}
	if r.ID < 0 || r.ID >= len(d.doc.Morse.Sets) || r.Set < 0 || !a.Open(from) || r.Unstable < 0 || r.Unstable > d.shape.Dim {
		return fmt.Errorf("set %d with %d unstable directions cannot be split off set %d of level %d", r.ID, r.Unstable, r.Set, r.Level)
	}
	boxes := d.doc.Morse.Sets[r.ID]
	if !boxes.Shape().Refines(a.Levels[r.Level].Shape()) || int64(boxes.Len()) != boxes.Shape().Volume(boxes.Hull()) {
		return fmt.Errorf("set %d is no rectangle on a grid that refines that of level %d", r.ID, r.Level)
	}
	a.Splits = append(a.Splits, morsetree.Split{From: from, Boxes: boxes, Unstable: r.Unstable, Repels: r.Repels})
	return nil
}

// fitAtlas checks that the final Morse sets are those that the levels leave.
func (d *decoder) fitAtlas() error {
	sets, holes := d.doc.Atlas.Sets()
	same := func(s, t *grid.Set) bool { return s.Shape() == t.Shape() && slices.Equal(s.Runs(), t.Runs()) }
	if !slices.EqualFunc(sets, d.doc.Morse.Sets, same) {
		return errors.New("the Morse sets are not those that its levels leave")
	}
	d.doc.Morse.Sets, d.doc.Morse.Holes = sets, holes
	return nil
}
