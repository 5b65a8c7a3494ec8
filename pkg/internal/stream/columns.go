package stream

import (
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/morseflow/morseflow/pkg/internal/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/grid"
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
	r.Status, r.Corners, p.offsets = r.Status[:0], r.Corners[:0], p.offsets[:0]
	bits := int32(0)
	for i, cell := range p.Boxes.Range(c.First, c.First+len(c.Status)) {
		status, image := c.Status[i-c.First], &c.Images[i-c.First]
		r.Status = append(r.Status, byte(status))
		for a := range dim {
			lo, hi := image.Lo[a]-cell[a], image.Hi[a]-cell[a]
			if status != boxmap.OK {
				lo, hi = 0, 0
			}
			p.offsets, bits = append(p.offsets, lo, hi), bits|(lo^lo>>31)|(hi^hi>>31)
		}
	}
	switch {
	case bits < 1<<7:
		r.Width = 1
		for _, x := range p.offsets {
			r.Corners = append(r.Corners, byte(x))
		}
	case bits < 1<<15:
		r.Width = 2
		for _, x := range p.offsets {
			r.Corners = binary.LittleEndian.AppendUint16(r.Corners, uint16(x))
		}
	default:
		r.Width = 4
		for _, x := range p.offsets {
			r.Corners = appendInt32(r.Corners, x)
		}
	}
	return encode(r, len(r.Status)+len(r.Corners))
}

func (r *imagesRecord) check(dim int) error {
	if r.Width != 1 && r.Width != 2 && r.Width != 4 {
		return fmt.Errorf("width is %d, not 1, 2 or 4", r.Width)
	}
	if len(r.Status) != r.Count || len(r.Corners) != r.Count*2*dim*r.Width {
		return fmt.Errorf("%d bytes of status and %d of corners do not fit %d boxes", len(r.Status), len(r.Corners), r.Count)
	}
	return nil
}

// unpack puts a checked record into a map, in the map's own conventions.
func (r *imagesRecord) unpack(m *boxmap.Map) error {
	shape := m.Boxes.Shape()
	var image grid.Rect
	k := 0
	for i, cell := range m.Boxes.Range(r.First, r.First+r.Count) {
		status := boxmap.Status(r.Status[i-r.First])
		if status > boxmap.Failed {
			return fmt.Errorf("box %d has the unknown status %d", i, status)
		}
		for a := range shape.Dim {
			n := int64(shape.Cells[a])
			lo, hi := int64(cell[a])+int64(intAt(r.Corners, k, r.Width)), int64(cell[a])+int64(intAt(r.Corners, k+1, r.Width))
			switch k += 2; {
			case lo > hi && status == boxmap.OK:
				return fmt.Errorf("box %d: %w", i, errEmptyImage)
			case lo >= 0 && hi < n:
			case !shape.Periodic[a]:
				lo, hi = min(max(lo, -1), n), min(max(hi, -1), n)
			default:
				start := (lo%n + n) % n
				lo, hi = start, start+min(hi-lo, n-1)
			}
			image.Lo[a], image.Hi[a] = int32(lo), int32(hi)
		}
		m.Set(i, status, &image)
	}
	return nil
}

var errEmptyImage = errors.New("its image ends before it begins")
