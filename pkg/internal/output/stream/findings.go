package stream

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/base/order"
	"github.com/morseflow/morseflow/pkg/internal/claim"
)

// This file writes and decodes what conley proves beyond the indices. All of it is in records of its own,
// which a reader that does not know them skips.

const (
	kindFindings    kind = "findings"
	kindContents    kind = "contents"
	kindBasin       kind = "basin"
	kindConnections kind = "connections"
)

type findingsRecord struct {
	tag    `msgpack:"\xff,inline"`
	Sets   int          `msgpack:"sets"`
	Sought bool         `msgpack:"sought,omitempty"` // connections were looked for
	Matrix *matrixField `msgpack:"matrix,omitempty"`
	Open   string       `msgpack:"open,omitempty"`
}

type matrixField struct {
	Coefficients string `msgpack:"coefficients"`
	Blocks       []byte `msgpack:"blocks"` // from, to, degree and rank of each
}

// A basinRecord holds some runs of one layer of a basin.
type basinRecord struct {
	tag   `msgpack:"\xff,inline"`
	ID    int    `msgpack:"id"`
	Layer int    `msgpack:"layer"`
	Cells []int  `msgpack:"cells"`
	Runs  []byte `msgpack:"runs"`
}

func (w *Writer) findings(doc *Document) {
	report := doc.Findings
	r := &findingsRecord{
		tag:    tag{kindFindings},
		Sets:   len(report.Sets),
		Sought: report.Proved != nil,
		Open:   report.Open,
	}
	if m := report.Matrix; m != nil {
		r.Matrix = &matrixField{Coefficients: m.Coefficients}
		for _, b := range m.Blocks {
			r.Matrix.Blocks = packInts(r.Matrix.Blocks, b.From, b.To, b.Degree, b.Rank)
		}
	}
	w.put(r)
	w.contents(doc)
	w.periods(report)
	w.chaos(doc)
	w.typical(doc.Typical)
	for id, set := range report.Sets {
		if set.Basin != nil {
			w.basin(id, set.Basin)
		}
	}
	for edges := range slices.Chunk(report.Proved, recordItems) {
		var pairs []byte
		for _, e := range edges {
			pairs = packInts(pairs, e.From, e.To)
		}
		w.put(&edgesRecord{tag{kindConnections}, pairs})
	}
}

func (w *Writer) basin(id int, b *claim.Basin) {
	layers := slices.DeleteFunc(slices.Clone(b.Layers), func(s *grid.Set) bool { return s.Len() == 0 })
	for n, layer := range layers {
		shape := layer.Shape()
		for runs := range slices.Chunk(layer.Runs(), recordItems) {
			w.put(&basinRecord{tag{kindBasin}, id, n, coordinates(shape.Cells, shape.Dim), packRuns(runs, shape.Dim)})
		}
	}
}

func packInts(b []byte, numbers ...int) []byte {
	for _, n := range numbers {
		b = appendInt32(b, int32(n))
	}
	return b
}

// unpackInts cuts a binary field into groups of so many numbers.
func unpackInts(b []byte, group int) ([][]int, error) {
	if len(b)%(4*group) != 0 {
		return nil, fmt.Errorf("a field has %d bytes, which is no multiple of %d", len(b), 4*group)
	}
	numbers := make([]int, len(b)/4)
	for i := range numbers {
		numbers[i] = int(intAt(b, i, 4))
	}
	return slices.Collect(slices.Chunk(numbers, group)), nil
}

func (d *decoder) findings() error {
	r, err := only[findingsRecord](d.part, kindFindings)
	switch {
	case r == nil || err != nil:
		return err
	case d.doc.Indices == nil:
		return errors.New("it has findings but no indices")
	}
	report := &claim.Report{Connections: claim.Connections{Open: r.Open}}
	report.Sets, err = d.contents(r.Sets)
	if err != nil {
		return err
	}
	if err := d.basins(report.Sets); err != nil {
		return err
	}
	if err := d.periods(report); err != nil {
		return err
	}
	if err := d.chaos(report.Sets); err != nil {
		return err
	}
	if err := d.typical(report.Sets); err != nil {
		return err
	}
	report.Proved, err = d.connections(r)
	if err != nil {
		return err
	}
	report.Matrix, err = d.matrix(r)
	if err != nil {
		return fmt.Errorf("the connection matrix: %w", err)
	}
	if d.doc.Rigorous {
		d.doc.Findings = report
	}
	return nil
}

func (r *findingsRecord) descends(from, to int) bool { return 0 <= to && to < from && from < r.Sets }

func (d *decoder) connections(head *findingsRecord) (proved []order.Edge, err error) {
	if head.Sought {
		proved = []order.Edge{}
	}
	err = each(d.part, kindConnections, func(r *edgesRecord) error {
		pairs, err := unpackInts(r.Pairs, 2)
		for _, p := range pairs {
			if !head.Sought || !head.descends(p[0], p[1]) {
				return fmt.Errorf("the connection from %d to %d was not sought, "+
					"or does not run from a set to a lower one", p[0], p[1])
			}
			proved = append(proved, order.Edge{From: p[0], To: p[1]})
		}
		return err
	})
	slices.SortFunc(proved, func(e, f order.Edge) int { return cmp.Or(e.From-f.From, e.To-f.To) })
	return slices.Compact(proved), err
}

func (d *decoder) matrix(head *findingsRecord) (*claim.Matrix, error) {
	if head.Matrix == nil {
		return nil, nil
	}
	m := &claim.Matrix{Coefficients: head.Matrix.Coefficients}
	blocks, err := unpackInts(head.Matrix.Blocks, 4)
	for _, n := range blocks {
		b := claim.Block{From: n[0], To: n[1], Degree: n[2], Rank: n[3]}
		if !head.descends(b.From, b.To) || b.Degree < 1 || b.Degree > d.shape.Dim || b.Rank < 1 {
			return nil, fmt.Errorf("there can be no block of rank %d from degree %d of set %d to set %d",
				b.Rank, b.Degree, b.From, b.To)
		}
		m.Blocks = append(m.Blocks, b)
	}
	return m, err
}

// basins gives each basin its layers.
func (d *decoder) basins(sets []claim.Set) error {
	type layer struct {
		shape grid.Shape
		runs  []grid.Run
	}
	layers := map[int][]layer{}
	err := each(d.part, kindBasin, func(r *basinRecord) error {
		if r.ID < 0 || r.ID >= len(sets) || sets[r.ID].Basin == nil {
			return fmt.Errorf("set %d has no basin", r.ID)
		}
		shape, err := grid.NewShape(r.Cells, d.doc.System.Periodic())
		if err != nil {
			return err
		}
		if r.Layer == len(layers[r.ID]) {
			layers[r.ID] = append(layers[r.ID], layer{shape: shape})
		}
		if r.Layer < 0 || r.Layer != len(layers[r.ID])-1 || layers[r.ID][r.Layer].shape != shape {
			return fmt.Errorf("layer %d is out of order, or changes its cells", r.Layer)
		}
		l := &layers[r.ID][r.Layer]
		l.runs, err = unpackRuns(l.runs, r.Runs, shape.Dim)
		return err
	})
	if err != nil {
		return err
	}
	for id, set := range sets {
		for n, l := range layers[id] {
			boxes, err := grid.FromRuns(l.shape, l.runs)
			if err != nil {
				return fmt.Errorf("layer %d of basin %d: %w", n, id, err)
			}
			set.Basin.Layers = append(set.Basin.Layers, boxes)
		}
	}
	return nil
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
