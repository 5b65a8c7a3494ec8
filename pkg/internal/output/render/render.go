// Package render writes a document from any stage as a picture, a report or data.
//
// What may be claimed is decided once, in package summary. Package figure lays
// a summary out as a scene, and package scene writes that as SVG or PNG. The
// same document and options always give the same bytes.
package render

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/morseflow/morseflow/pkg/internal/output/render/figure"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/output/summary"
)

// The width of a picture, in pixels.
const (
	DefaultWidth = 1200
	MinWidth     = 200
	MaxWidth     = 6000
)

// Options say what to write. Those that affect pictures only are checked for every format.
type Options struct {
	Format Format // SVG if empty
	// Axes lists projections, each as two variable names joined by a comma.
	Axes []string
	// Zoom is "sets", "domain", or ranges for any of the axes, such as "x=-1:1,y=0:2*pi".
	Zoom string
	// These add to the illustrations that a picture has by default, and take from them.
	Streamlines, Nullclines       bool
	NoStreamlines, NoSeparatrices bool
	Width                         int // in pixels; 0 is the default
	// Boxes is "morse" or "basins": which boxes csv lists and pictures shade. If it is empty, csv lists the Morse
	// sets and a picture chooses.
	Boxes string
	// Branches makes csv list those of one parameter in place of its cells.
	Branches bool
	// Warn, unless nil, is told what the output cannot say itself.
	Warn func(message string)
}

// check returns the format and the width, with their defaults in place.
func (o Options) check() (format Format, width int, err error) {
	format, err = ParseFormat(string(cmp.Or(o.Format, SVG)))
	width = cmp.Or(o.Width, DefaultWidth)
	if err == nil && (width < MinWidth || width > MaxWidth) {
		err = fmt.Errorf("--width %d: a picture is %d to %d pixels wide", width, MinWidth, MaxWidth)
	}
	if err == nil && o.Branches && format != CSV {
		err = fmt.Errorf("--branches is for csv, not %s", format)
	}
	return format, width, err
}

// Write writes doc to w through a buffer. Bad options are reported before any byte is written.
func Write(w io.Writer, doc *stream.Document, o Options) error {
	format, width, err := o.check()
	if err != nil {
		return err
	}
	if o.Branches {
		return errors.New("--branches needs a run of mkgrid --vary")
	}
	s, err := summary.New(doc)
	if err != nil {
		return err
	}
	basins, err := ParseBoxes(o.Boxes)
	if err != nil {
		return err
	}
	view, err := figure.NewView(s, figure.Options{
		Axes: o.Axes, Zoom: o.Zoom, Basins: basins, NoBasins: o.Boxes == "morse",
		Streamlines: o.Streamlines, NoStreamlines: o.NoStreamlines,
		Nullclines: o.Nullclines, NoSeparatrices: o.NoSeparatrices,
	})
	if err != nil {
		return err
	}
	if o.Warn != nil {
		warn(s, format, basins, o.Warn)
	}

	var data []byte
	switch format {
	case CSV:
		if basins {
			return writeRows(w, s, writeBasins)
		}
		return writeRows(w, s, writeSets)
	case JSONL:
		return writeRows(w, s, writeJSONL)
	case Certificate:
		return writeRows(w, s, writeCertificate)
	case Text:
		data = encodeText(s.Report(s.Featured()))
	case DOT:
		data = encodeDOT(s)
	case TOML:
		data = []byte(doc.System.TOML())
	case JSON:
		data, err = newJSONSummary(s).encode()
	case SVG, PNG, HTML:
		data, err = encodePicture(s, format, view, width)
	}
	if err != nil {
		return err
	}
	_, err = w.Write(data)
	return err
}

// ParseBoxes reports whether a value of Options.Boxes asks for the basins.
func ParseBoxes(name string) (basins bool, err error) {
	if name != "" && name != "morse" && name != "basins" {
		return false, fmt.Errorf("--boxes %q: use morse or basins", name)
	}
	return name == "basins", nil
}

func warn(s *summary.Summary, format Format, basins bool, say func(string)) {
	if s.Standing == summary.NotRigorous && (format == CSV || format == JSONL) {
		say(fmt.Sprintf("warning: %s has no place for the label %s", format, s.Headline()))
	}
	if basins && len(s.Where(func(set summary.Set) bool { return set.Basin != nil })) == 0 {
		say("warning: --boxes basins: the stream has no proved basin; conley gives one to each verified attractor")
	}
}

// writeRows writes the formats that have a row for each box or knot, and so may not fit in memory.
func writeRows(w io.Writer, s *summary.Summary, write func(*bufio.Writer, *summary.Summary) error) error {
	out := bufio.NewWriterSize(w, 1<<16)
	if err := write(out, s); err != nil {
		return err
	}
	return out.Flush()
}
