package stream

import (
	"bufio"
	"bytes"
	"hash/crc32"
	"io"
	"slices"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/proof/conley"
	"github.com/morseflow/morseflow/pkg/internal/proof/morse"
	"github.com/morseflow/morseflow/pkg/internal/proof/verify"
)

// recordItems is how many runs or edges go into one record.
const recordItems = 1 << 15

// encode returns the bytes of a record whose binary fields have about the given size.
func encode(r record, size int) ([]byte, error) {
	buf := bytes.NewBuffer(make([]byte, 0, size+96))
	enc := msgpack.GetEncoder()
	defer msgpack.PutEncoder(enc)
	enc.Reset(buf)
	enc.UseCompactInts(true)
	err := enc.Encode(r)
	return buf.Bytes(), err
}

// A Writer writes one stream. After an error it does nothing, and keeps returning that error.
type Writer struct {
	out   *bufio.Writer
	sum   uint32
	shape grid.Shape // of the grid that sets lie on, unless they say otherwise
	level int        // from 1, that of the tree whose records are being written; else 0
	err   error
}

// Write writes a document.
func Write(out io.Writer, doc *Document) error {
	w := Begin(out, doc, Shard{})
	w.results(doc)
	return w.End()
}

// results writes a document from its images on.
func (w *Writer) results(doc *Document) {
	if e := doc.Enclosure; e != nil {
		for _, packed := range e.packed {
			w.raw(packed)
		}
		if e.packed == nil {
			w.boxMap(e.Map)
		}
	}
	if doc.Morse != nil {
		w.decomposition(doc.Morse)
	}
	if doc.Verdict != nil {
		w.verdict(doc.Verdict, doc.Boxes.Shape().Dim)
	}
	if doc.Adapted() {
		w.tree(doc.Tree)
	}
	if doc.Indices != nil {
		w.indices(doc.Indices)
	}
	if doc.Findings != nil {
		w.findings(doc)
	}
}

// Begin writes a document up to where its images belong.
func Begin(out io.Writer, doc *Document, shard Shard) *Writer {
	w := &Writer{out: bufio.NewWriterSize(out, 1<<16)}
	w.header(doc, doc.version())
	w.grid(doc, shard)
	return w
}

func (w *Writer) header(doc *Document, version int) {
	shape := doc.Boxes.Shape()
	w.shape = shape
	w.put(&headerRecord{
		formatRecord: formatRecord{tag{kindHeader}, formatName, version},
		System:       doc.System.Spec(), Cells: coordinates(shape.Cells, shape.Dim), Rigorous: doc.Rigorous,
		Budget: doc.AdaptBudget(), PlainBudget: doc.Budget - doc.AdaptBudget(),
	})
	for _, command := range doc.History {
		w.put(&stageRecord{tag{kindStage}, command})
	}
	w.survey(doc.Survey)
}

// grid writes the boxes of a document, and how their images are made.
func (w *Writer) grid(doc *Document, shard Shard) {
	w.boxes(roleGrid, 0, doc.Boxes)
	if e := doc.Enclosure; e != nil {
		w.put(&enclosureRecord{tag{kindEnclosure}, doc.Rigorous, e.Step, e.Tau, shard.field()})
	}
}

// Images writes a record from a Packer.
func (w *Writer) Images(packed []byte) error {
	w.raw(packed)
	return w.err
}

// End completes the stream.
func (w *Writer) End() error {
	w.put(&endRecord{tag{kindEnd}, int64(w.sum)})
	return w.Flush()
}

// Flush sends on the records so far, so that an error record may follow them.
func (w *Writer) Flush() error {
	if w.err == nil {
		w.err = w.out.Flush()
	}
	return w.err
}

// WriteError tells the next stage of a failure, in place of a stream or of its end.
func WriteError(out io.Writer, e *UpstreamError) error {
	w := &Writer{out: bufio.NewWriter(out)}
	w.put(&errorRecord{tag{kindError}, e.Stage, e.Message})
	return w.Flush()
}

func (w *Writer) raw(b []byte) {
	if w.level > 0 && w.err == nil {
		b, w.err = encode(&nestedRecord{tag{kindNested}, w.level - 1, b}, len(b))
	}
	if w.err == nil {
		w.sum = crc32.Update(w.sum, crc32.IEEETable, b)
		_, w.err = w.out.Write(b)
	}
}

func (w *Writer) put(r record) {
	b, err := encode(r, 0)
	if w.err == nil {
		w.err = err
	}
	w.raw(b)
}

func coordinates(c grid.Cell, dim int) []int {
	list := make([]int, dim)
	for a := range list {
		list[a] = int(c[a])
	}
	return list
}

func (w *Writer) boxes(r role, id int, set *grid.Set) {
	var cells []int
	if shape := set.Shape(); shape != w.shape {
		cells = coordinates(shape.Cells, shape.Dim)
	}
	for runs := range slices.Chunk(set.Runs(), recordItems) {
		w.put(&boxesRecord{tag{kindBoxes}, r, id, packRuns(runs, w.shape.Dim), cells})
	}
}

func (w *Writer) decomposition(d *morse.Decomposition) {
	w.put(&decompositionRecord{tag{kindDecomposition}, len(d.Sets)})
	for id, set := range d.Sets {
		w.boxes(roleMorse, id, set)
	}
	w.boxes(roleInvariant, 0, d.Invariant)
	for edges := range slices.Chunk(d.Edges, recordItems) {
		var pairs []byte
		for _, e := range edges {
			pairs = appendInt32(appendInt32(pairs, int32(e.From)), int32(e.To))
		}
		w.put(&edgesRecord{tag{kindEdges}, pairs})
	}
}

func (w *Writer) verdict(v *verify.Verdict, dim int) {
	w.put(&verdictRecord{tag{kindVerdict}, string(v.Criterion), v.Verified, v.DomainIsolated, (*repairField)(v.Repair)})
	touches := make([][]touchField, len(v.Sets))
	for _, c := range v.Collisions {
		touches[c.Tube] = append(touches[c.Tube], touchField{c.Set, coordinates(c.At, dim)})
	}
	for id, s := range v.Sets {
		w.put(&checkRecord{tag{kindCheck}, id, s.Verified, s.Relative, s.Reason, touches[id]})
		if s.Tube != nil {
			w.boxes(roleTube, id, s.Tube)
		}
	}
}

func (w *Writer) indices(r *conley.Report) {
	w.put(&indicesRecord{tag{kindIndices}, r.Coefficients})
	for id, s := range r.Sets {
		w.put(newIndexRecord(id, s))
	}
}
