package stream

import (
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

// This file packs and unpacks the binary fields: little-endian signed integers.

func appendInt32(b []byte, x int32) []byte { return binary.LittleEndian.AppendUint32(b, uint32(x)) }

// intAt returns number i of a field whose numbers have the given width in bytes.
func intAt(b []byte, i, width int) int32 {
	switch width {
	case 1:
		return int32(int8(b[i]))
	case 2:
		return int32(int16(binary.LittleEndian.Uint16(b[2*i:])))
	default:
		return int32(binary.LittleEndian.Uint32(b[4*i:]))
	}
}

func packRuns(runs []grid.Run, dim int) []byte {
	b := make([]byte, 0, 4*(dim+1)*len(runs))
	for _, r := range runs {
		for _, x := range r.Start[:dim] {
			b = appendInt32(b, x)
		}
		b = appendInt32(b, r.Len)
	}
	return b
}

func unpackRuns(runs []grid.Run, b []byte, dim int) ([]grid.Run, error) {
	size := 4 * (dim + 1)
	if len(b)%size != 0 {
		return nil, fmt.Errorf("runs has %d bytes, which is no multiple of %d", len(b), size)
	}
	for ; len(b) > 0; b = b[size:] {
		r := grid.Run{Len: intAt(b, dim, 4)}
		for a := range dim {
			r.Start[a] = intAt(b, a, 4)
		}
		runs = append(runs, r)
	}
	return runs, nil
}

// A Packer turns chunks of a box map into records, for Writer.Images. It belongs to one goroutine.
type Packer struct {
	Boxes   *grid.Set
	offsets []int32
	record  imagesRecord
}

// Pack returns the record for a chunk. Corners are stored relative to their box, and so are small.
func (p *Packer) Pack(c *boxmap.Chunk) ([]byte, error) {
	r, dim := &p.record, p.Boxes.Shape().Dim
	r.extentRecord = extentRecord{tag{kindImages}, c.First, len(c.Status)}
	r.Status, r.Corners = r.Status[:0], r.Corners[:0]
	for _, status := range c.Status {
		r.Status = append(r.Status, byte(status))
	}
	bits := p.subtract(c, dim)
	switch {
	case bits < 1<<7:
		r.Width = 1
		r.Corners = appendEach(r.Corners, p.offsets, func(b []byte, x int32) []byte { return append(b, byte(x)) })
	case bits < 1<<15:
		r.Width = 2
		r.Corners = appendEach(r.Corners, p.offsets, func(b []byte, x int32) []byte {
			return binary.LittleEndian.AppendUint16(b, uint16(x))
		})
	default:
		r.Width = 4
		r.Corners = appendEach(r.Corners, p.offsets, appendInt32)
	}
	return encode(r, len(r.Status)+len(r.Corners))
}

// subtract finds the offsets of the corners of a chunk, and returns all the bits of their sizes.
func (p *Packer) subtract(c *boxmap.Chunk, dim int) (bits int32) {
	offsets := p.offsets[:0]
	for first, run := range p.Boxes.RunsIn(c.First, c.First+len(c.Status)) {
		for i := first - c.First; run.Len > 0; i, run.Len = i+1, run.Len-1 {
			image := &c.Images[i]
			for a := range dim {
				lo, hi := image.Lo[a]-run.Start[a], image.Hi[a]-run.Start[a]
				if c.Status[i] != boxmap.OK {
					lo, hi = 0, 0
				}
				offsets, bits = append(offsets, lo, hi), bits|(lo^lo>>31)|(hi^hi>>31)
			}
			run.Start[dim-1]++
		}
	}
	p.offsets = offsets
	return bits
}

func appendEach(b []byte, numbers []int32, add func([]byte, int32) []byte) []byte {
	for _, x := range numbers {
		b = add(b, x)
	}
	return b
}

func (r *imagesRecord) check(dim int) error {
	if r.Width != 1 && r.Width != 2 && r.Width != 4 {
		return fmt.Errorf("width is %d, not 1, 2 or 4", r.Width)
	}
	if len(r.Status) != r.Count || len(r.Corners) != r.Count*2*dim*r.Width {
		return fmt.Errorf("%d bytes of status and %d of corners do not fit %d boxes",
			len(r.Status), len(r.Corners), r.Count)
	}
	return nil
}

// unpack puts a checked record into a map, in the map's own conventions.
func (r *imagesRecord) unpack(m *boxmap.Map) error {
	for k, status := range r.Status {
		if boxmap.Status(status) > boxmap.Failed {
			return fmt.Errorf("box %d has the unknown status %d", r.First+k, status)
		}
		m.SetStatus(r.First+k, boxmap.Status(status))
	}
	shape := m.Boxes.Shape()
	for first, run := range m.Boxes.RunsIn(r.First, r.First+r.Count) {
		for a := range shape.Dim {
			if err := r.unpackSides(m, &shape, a, first, &run); err != nil {
				return err
			}
		}
	}
	return nil
}

// unpackSides unpacks one axis of the images of a run, which begins with box number first.
func (r *imagesRecord) unpackSides(m *boxmap.Map, shape *grid.Shape, a, first int, run *grid.Run) error {
	n, cell, step := int64(shape.Cells[a]), int64(run.Start[a]), int64(0)
	if a == shape.Dim-1 {
		step = 1
	}
	corners, width, stride := r.Corners, r.Width, 2*shape.Dim
	k := (first-r.First)*stride + 2*a
	for i, end := first, first+int(run.Len); i < end; i, k, cell = i+1, k+stride, cell+step {
		lo, hi := cell+int64(intAt(corners, k, width)), cell+int64(intAt(corners, k+1, width))
		switch {
		case lo > hi && m.Status(i) == boxmap.OK:
			return fmt.Errorf("box %d: %w", i, errEmptyImage)
		case lo >= 0 && hi < n:
		case !shape.Periodic[a]:
			lo, hi = min(max(lo, -1), n), min(max(hi, -1), n)
		default:
			start := (lo%n + n) % n
			lo, hi = start, start+min(hi-lo, n-1)
		}
		m.SetSide(i, a, int32(lo), int32(hi))
	}
	return nil
}

var errEmptyImage = errors.New("its image ends before it begins")
