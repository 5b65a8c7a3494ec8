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
	"github.com/morseflow/morseflow/pkg/internal/proof/verify"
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

// A stream numbers the superseded roots before the levels, and gives each later root the one before it as its parent,
// with this set.
const wholeSet = -1

func (w *Writer) tree(t *morsetree.Tree) {
	first, root := w.shape, len(t.Superseded)
	for k, l := range slices.Concat(t.Superseded, t.Levels) {
		w.shape = l.Shape()
		r := &levelRecord{tag: tag{kindLevel}, Cells: coordinates(w.shape.Cells, w.shape.Dim)}
		if k > root {
			r.Parent, r.Set = root+l.Parent.Level, l.Parent.Local
		} else if k > 0 {
			r.Parent, r.Set = k-1, wholeSet
		}
		w.put(r)
		w.level = k + 1
		if k > 0 {
			w.levelMap(&l)
		}
		w.decomposition(l.Morse)
		w.verdict(l.Verdict, w.shape.Dim)
		w.level = 0
	}
	w.shape = first
	for id, set := range t.Sets {
		if s := set.Split; s != nil {
			w.put(&splitRecord{tag{kindSplit}, id, root + s.From.Level, s.From.Local, s.Unstable, s.Repels})
		}
	}
}

func (w *Writer) levelMap(l *morsetree.Level) {
	w.boxes(roleGrid, 0, l.Map.Boxes)
	r := &enclosureRecord{tag: tag{kindEnclosure}, Rigorous: true, Step: l.Step}
	if l.Varying() {
		r.Step, r.Tau = "", l.Step
	}
	w.put(r)
	w.boxMap(l.Map)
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

func (d *decoder) tree() error {
	if len(d.records[kindLevel]) == 0 {
		if d.doc.Verdict != nil {
			d.doc.Plant()
		}
		return nil
	}
	if d.doc.Verdict == nil || !d.doc.Rigorous {
		return errors.New("it has levels but no verdict on a rigorous box map")
	}
	nested, err := d.nested()
	if err != nil {
		return err
	}
	level := func(r *levelRecord) error {
		own := nested[0]
		nested = nested[1:]
		return d.level(r, own)
	}
	return inTurn(
		func() error { return each(d.part, kindLevel, level) },
		func() error { return each(d.part, kindSplit, d.split) },
		d.fitTree)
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
		raw, err := s.next()
		if err != nil || len(raw) != len(r.Record) || msgpack.Unmarshal(raw, &t) != nil || t.Type == kindLevel {
			return errors.New("it does not hold one record of a level")
		}
		parts[r.Level].records[t.Type] = append(parts[r.Level].records[t.Type], r.Record)
		return nil
	})
}

// level adds a level to the tree, which the first one begins.
func (d *decoder) level(r *levelRecord, p *part) error {
	t, own := d.doc.Tree, p.decoder(&Document{System: d.doc.System, Rigorous: true})
	if t == nil {
		own.shape, own.doc.Boxes, own.doc.Enclosure = d.shape, d.doc.Boxes, d.doc.Enclosure
		if err := inTurn(own.boxes, own.judged); err != nil {
			return err
		}
		own.doc.Plant()
		d.doc.Tree = own.doc.Tree
		return nil
	}
	parent := morsetree.Node{Level: r.Parent - len(t.Superseded), Local: r.Set}
	exists := t.IsLeaf(parent)
	if parent == (morsetree.Node{Local: wholeSet}) {
		parent, exists = morsetree.Whole, true
	}
	if !exists || !t.Open(parent) {
		return fmt.Errorf("set %d of level %d is not there to be decomposed", r.Set, r.Parent)
	}
	shape, err := d.finerShape(r.Cells, t.Boxes(parent).Shape())
	if err != nil {
		return err
	}
	own.shape = shape
	if err := inTurn(own.grid, own.enclosure, own.judged); err != nil {
		return err
	}
	t.Add(own.doc.level(parent))
	return nil
}

// judged decodes the decomposition and the verdict of a level.
func (d *decoder) judged() error {
	if err := inTurn(d.decomposition, d.verdict); err != nil {
		return err
	}
	if d.doc.Verdict == nil || !d.doc.Rigorous {
		return errors.New("it has no verdict on a rigorous box map")
	}
	return nil
}

func (d *decoder) split(r *splitRecord) error {
	t, sets := d.doc.Tree, d.doc.Morse.Sets
	from := morsetree.Node{Level: r.Level - len(t.Superseded), Local: r.Set}
	if r.ID < 0 || r.ID >= len(sets) || !t.IsLeaf(from) || r.Unstable < 0 || r.Unstable > d.shape.Dim {
		const why = "set %d with %d unstable directions cannot be split off set %d of level %d"
		return fmt.Errorf(why, r.ID, r.Unstable, r.Set, r.Level)
	}
	boxes := sets[r.ID]
	if !boxes.Shape().Refines(t.Boxes(from).Shape()) || !boxes.IsRect() {
		return fmt.Errorf("set %d is no rectangle on a grid that refines that of level %d", r.ID, r.Level)
	}
	t.Splits = append(t.Splits, morsetree.Split{From: from, Boxes: boxes, Unstable: r.Unstable, Repels: r.Repels})
	return nil
}

// fitTree checks that the final Morse sets and their verdicts are those that the levels leave.
func (d *decoder) fitTree() error {
	t, final := d.doc.Tree, d.doc.Morse
	t.Gather()
	t.Edges = final.Edges
	left, verdict := t.Result()
	if !slices.EqualFunc(left.Sets, final.Sets, (*grid.Set).Equal) {
		return errors.New("the Morse sets are not those that its levels leave")
	}
	same := func(v, w verify.SetVerdict) bool { return v.Verified == w.Verified && v.Relative == w.Relative }
	if !slices.EqualFunc(verdict.Sets, d.doc.Verdict.Sets, same) {
		return errors.New("the verdict is not that of its levels")
	}
	final.Sets, final.Holes = left.Sets, left.Holes
	return nil
}
