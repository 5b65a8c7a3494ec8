package pipeline

import (
	"cmp"
	"fmt"
	"io"

	"github.com/morseflow/morseflow/pkg/internal/output/render"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
)

// RenderOptions choose what Render writes. docs/reference/output.md describes them.
type RenderOptions struct {
	Format      string   // svg (the default), png, html, text, json, csv, dot, jsonl, toml or certificate
	Axes        []string // projections to draw, each two variables such as "x,z"
	Zoom        string   // a region such as "x=-1:1,y=0:2", or "sets" or "domain"
	Streamlines bool     // draw them also in more than two dimensions
	Nullclines  bool
	// NoStreamlines and NoSeparatrices leave out what a picture of the plane has by default.
	NoStreamlines, NoSeparatrices bool
	Width                         int    // of a picture in pixels; 0 for the default
	Boxes                         string // which boxes csv lists and pictures shade: morse, basins, or empty
	// Branches makes csv list those of one parameter in place of its cells.
	Branches bool
	// Warn, unless nil, gets a line for what the output cannot say itself, such as that csv rows are not rigorous.
	Warn func(message string)
}

// Render reads a stream from any stage and writes a picture or a report of it. It joins the shards of
// mkgrid --vary, and their cells into classes.
func Render(w io.Writer, inputs []Input, o RenderOptions) error {
	format, err := render.ParseFormat(cmp.Or(o.Format, "svg"))
	if err != nil {
		return err
	}
	if _, err := render.ParseBoxes(o.Boxes); err != nil {
		return err
	}
	doc, cells, err := read(inputs, afterMkgrid)
	if err != nil {
		return err
	}
	options := render.Options{
		Format:         format,
		Axes:           o.Axes,
		Zoom:           o.Zoom,
		Streamlines:    o.Streamlines,
		Nullclines:     o.Nullclines,
		NoStreamlines:  o.NoStreamlines,
		NoSeparatrices: o.NoSeparatrices,
		Width:          o.Width,
		Boxes:          o.Boxes,
		Branches:       o.Branches,
		Warn:           o.Warn,
	}
	if cells == nil {
		return render.Write(w, doc, options)
	}
	return renderSweep(w, cells, options)
}

func renderSweep(w io.Writer, in *stream.Cells, o render.Options) error {
	m, err := Env{}.machine()
	if err != nil {
		return err
	}
	cells, err := gather(in, m.Threads)
	if err != nil {
		return err
	}
	classes, err := continuationOf(in.Sweep, m).Classify(cells)
	if err != nil {
		return fmt.Errorf("%s: the stream is malformed: %w", in.Name, err)
	}
	return render.WriteDiagram(w, in.Sweep, cells, classes, o)
}
