package stream

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"

	"github.com/vmihailenco/msgpack/v5"
)

// A Source is a named input. It holds one stream, or several shards one after another.
type Source struct {
	Name   string
	Reader io.Reader
}

// An UpstreamError is the failure of an earlier stage, which its stream reported.
type UpstreamError struct{ Stage, Message string }

func (e *UpstreamError) Error() string { return fmt.Sprintf("%s failed: %s", e.Stage, e.Message) }

// Read is Open for what was made without --vary.
func Read(sources []Source) (*Document, error) {
	doc, cells, err := Open(sources)
	if cells != nil {
		return nil, fmt.Errorf("%s holds cells of parameters, not one result", cells.Name)
	}
	return doc, err
}

// Open reads one stream, or joins the shards of one. Of a sweep it reads only the head, and returns the cells in
// place of a document. Nothing is interpreted before its checksum is known to be right.
func Open(sources []Source) (*Document, *Cells, error) {
	f := &feed{sources: sources}
	var parts []*part
	for {
		p, err := f.next()
		switch {
		case err != nil:
			return nil, nil, err
		case p == nil:
			doc, err := joined(parts)
			return doc, nil, err
		case p.sweeps() && parts != nil:
			return nil, nil, mixed(parts[0].name, p.name)
		case p.sweeps():
			cells, err := f.cells(p)
			return nil, cells, err
		}
		parts = append(parts, p)
	}
}

func joined(parts []*part) (*Document, error) {
	whole, err := join(parts)
	if err != nil {
		return nil, err
	}
	doc, err := whole.document()
	if err != nil {
		return nil, whole.malformed(err)
	}
	return doc, nil
}

// A feed is the streams of some sources, one after another.
type feed struct {
	sources []Source // from the one at hand on
	scanner *scanner // of that one, once it is begun
	streams int      // that it has had
}

// next reads from a header to the next end record. It returns nil after the last source.
func (f *feed) next() (*part, error) {
	if f.scanner != nil {
		if _, err := f.scanner.in.Peek(1); errors.Is(err, io.EOF) {
			f.sources, f.scanner = f.sources[1:], nil
		}
	}
	if len(f.sources) == 0 {
		return nil, nil
	}
	p := &part{name: f.sources[0].Name}
	f.streams++
	if f.scanner == nil {
		f.scanner, f.streams = &scanner{in: bufio.NewReaderSize(f.sources[0].Reader, 1<<16)}, 1
	} else {
		p.name = fmt.Sprintf("%s (stream %d)", p.name, f.streams)
	}
	if err := p.load(f.scanner, nil); err != nil {
		return nil, fmt.Errorf("%s: %w", p.name, err)
	}
	return p, nil
}

// A part is the records of one stream, by kind and in order.
type part struct {
	name    string
	records map[kind][][]byte
}

func (p *part) sweeps() bool { return len(p.records[kindSweep]) > 0 }

func (p *part) malformed(err error) error {
	return fmt.Errorf("%s: the stream is malformed: %w", p.name, err)
}

// load reads up to the end record. The first record is a header, unless checkCell is given to check it.
func (p *part) load(s *scanner, checkCell func(raw []byte) error) error {
	p.records = map[kind][][]byte{}
	sum := uint32(0)
	for first := true; ; first = false {
		raw, err := s.next()
		if err != nil {
			return explain(err, first && checkCell == nil, s.offset)
		}
		var t tag
		switch err := msgpack.Unmarshal(raw, &t); {
		case err != nil:
			return explain(syntaxError{err}, first && checkCell == nil, s.offset)
		case t.Type == kindError:
			var r errorRecord
			if err := msgpack.Unmarshal(raw, &r); err != nil {
				return explain(syntaxError{err}, false, s.offset)
			}
			return &UpstreamError{r.Stage, r.Message}
		case first && checkCell != nil:
			if err := checkCell(raw); err != nil {
				return err
			}
		case first:
			if err := checkFormat(raw); err != nil {
				return err
			}
		case t.Type == kindHeader:
			return fmt.Errorf("the stream is cut short: another begins at byte %d, before its end record", s.offset)
		case t.Type == kindEnd:
			var r endRecord
			if err := msgpack.Unmarshal(raw, &r); err != nil || r.CRC32 != int64(sum) {
				return errors.New("the stream is damaged: its checksum is wrong")
			}
			return nil
		}
		sum = crc32.Update(sum, crc32.IEEETable, raw)
		p.records[t.Type] = append(p.records[t.Type], bytes.Clone(raw))
	}
}

var errForeign = errors.New("not a Morseflow stream; mkgrid makes one from a system file")

func explain(err error, first bool, offset int64) error {
	var unreadable *fs.PathError
	switch {
	case errors.As(err, &unreadable):
		return unreadable.Err
	case first && errors.Is(err, io.EOF):
		return errors.New("the input is empty; mkgrid makes a stream from a system file")
	case errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
		return fmt.Errorf("the stream is cut short after byte %d: it has no end record", offset)
	case !errors.As(err, new(syntaxError)):
		return err
	case first:
		return errForeign
	default:
		return fmt.Errorf("the stream is damaged at byte %d: %w", offset, err)
	}
}

func checkFormat(raw []byte) error {
	var r formatRecord
	if err := msgpack.Unmarshal(raw, &r); err != nil || r.Type != kindHeader || r.Format != formatName {
		return errForeign
	}
	if r.Version < 1 || r.Version > formatVersion {
		return fmt.Errorf("the stream has format version %d, but this release reads only up to %d",
			r.Version, formatVersion)
	}
	return nil
}

// each decodes the records of a kind in turn.
func each[R record](p *part, k kind, use func(r *R) error) error {
	for n, raw := range p.records[k] {
		r := new(R)
		err := msgpack.Unmarshal(raw, r)
		if err == nil {
			err = use(r)
		}
		if err != nil {
			return fmt.Errorf("%s record %d: %w", k, n+1, err)
		}
	}
	return nil
}

// only decodes the record of a kind that may occur once, or returns nil.
func only[R record](p *part, k kind) (found *R, err error) {
	err = each(p, k, func(r *R) error {
		if found != nil {
			return errors.New("there may be only one")
		}
		found = r
		return nil
	})
	return found, err
}

// Begins reports whether data begins like a stream.
func Begins(data []byte) bool {
	raw, err := (&scanner{in: bufio.NewReader(bytes.NewReader(data))}).next()
	return err == nil && checkFormat(raw) == nil
}
