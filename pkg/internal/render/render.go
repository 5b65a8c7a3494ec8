// Package render writes a document from any stage as a picture, a report or data.
//
// What may be claimed is decided once, in package summary. Package figure lays
// a summary out as a scene, and package scene writes that as SVG or PNG. The
// same document and options always give the same bytes.
package render

import (
	"bufio"
	"cmp"
	"fmt"
	"io"

	"github.com/morseflow/morseflow/pkg/internal/render/figure"
	"github.com/morseflow/morseflow/pkg/internal/render/summary"
	"github.com/morseflow/morseflow/pkg/internal/stream"
)

// The width of a picture, in pixels.
const (
	DefaultWidth = 1200
	MinWidth     = 200
	MaxWidth     = 6000
)

// Options say what to write. All but Format affect pictures only, but are checked for every format.
type Options struct {
	Format Format // SVG if empty
	// Axes lists projections, each as two variable names joined by a comma.
	Axes []string
	// Zoom is "sets", or ranges for any of the axes, such as "x=-1:1,y=0:2*pi".
	Zoom        string
	Streamlines bool
	Width       int // in pixels; 0 is the default
}

// Write writes doc to w through a buffer. Bad options are reported before any byte is written.
func Write(w io.Writer, doc *stream.Document, o Options) error {
	format, err := ParseFormat(string(cmp.Or(o.Format, SVG)))
	if err != nil {
		return err
	}
	s, err := summary.New(doc)
	if err != nil {
		return err
	}
	width := cmp.Or(o.Width, DefaultWidth)
	if width < MinWidth || width > MaxWidth {
		return fmt.Errorf("--width %d: a picture is %d to %d pixels wide", width, MinWidth, MaxWidth)
	}
	view, err := figure.NewView(s, o.Axes, o.Zoom, o.Streamlines)
	if err != nil {
		return err
	}

	var data []byte
	switch format {
	case CSV, JSONL:
		return writeRows(w, s, format)
	case Text:
		data = encodeText(s)
	case DOT:
		data = encodeDOT(s)
	case JSON:
		data, err = encodeJSON(s)
	case SVG, PNG, HTML:
		data, err = encodePicture(s, format, view, width)
	}
	if err != nil {
		return err
	}
	_, err = w.Write(data)
	return err
}

// writeRows writes the formats that have a row for each box, and so may not fit in memory.
func writeRows(w io.Writer, s *summary.Summary, format Format) error {
	out, write := bufio.NewWriterSize(w, 1<<16), writeCSV
	if format == JSONL {
		write = writeJSONL
	}
	if err := write(out, s); err != nil {
		return err
	}
	return out.Flush()
}
