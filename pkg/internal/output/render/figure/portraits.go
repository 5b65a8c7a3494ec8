package figure

import (
	"fmt"
	"math"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/output/render/outline"
	"github.com/morseflow/morseflow/pkg/internal/output/render/scene"
	"github.com/morseflow/morseflow/pkg/internal/output/summary"
)

// The size of a portrait, and how finely its sets are traced.
const (
	portraitWidth, portraitHeight, portraitBand = 400.0, 340.0, 40.0
	portraitCorners                             = 600     // for all sets of a cell
	allPortraitCorners                          = 600_000 // for all cells
	mostPortrayed                               = 64      // sets of a cell
)

// A Silhouette is one Morse set in a portrait.
type Silhouette struct {
	ID     int    // in its class, if it has one
	Colour string // as CSS writes it
	Path   string // as SVG writes it
}

// Portraits returns an empty plot of the first projection, with a group of the class "portrait" in it, and for each
// cell of a diagram the sets that belong there.
func Portraits(d *summary.Diagram, options *DiagramView, fonts *scene.Fonts) (*scene.Scene, [][]Silhouette, error) {
	c, view := newChart(d, options, fonts), options.phase
	pair := view.projections[0]
	p := &panel{
		View:  outline.View{Shape: d.Finest, Window: view.window(), Axes: pair, Detail: portraitWidth},
		lo:    [2]float64{view.lo[pair[0]], view.lo[pair[1]]},
		hi:    [2]float64{view.hi[pair[0]], view.hi[pair[1]]},
		width: portraitWidth, height: portraitHeight,
	}
	var axes []system.Axis
	for _, a := range pair[:min(d.Shape.Dim, 2)] {
		axes = append(axes, d.Doc.System.Axes[a])
	}
	f, err := c.over(axes...)
	if err != nil {
		return nil, nil, err
	}
	for k := range axes {
		n := float64(d.Finest.Cells[pair[k]])
		f.view.lo[k], f.view.hi[k] = p.lo[k]/n, p.hi[k]/n
	}
	if d.Shape.Dim == 1 {
		p.height, p.inset = portraitBand, portraitBand/4
	}
	plot := f.framed(&scene.Group{Class: "portrait"}, p.width, p.height)
	portraits := make([][]Silhouette, len(d.Cells))
	for cell, result := range d.Cells {
		sets := result.Sets[:min(len(result.Sets), mostPortrayed)]
		corners := max(min(portraitCorners, allPortraitCorners/len(d.Cells))/max(len(sets), 1), 48)
		for id, set := range sets {
			if d.ClassOf[cell] >= 0 {
				id = d.Branch[cell][id]
			}
			path := pathOf(p.lines(p.Project(set.Boxes).Loops(corners)))
			portraits[cell] = append(portraits[cell], Silhouette{id, fmt.Sprintf("#%06x", uint32(setColour(id))), path})
		}
	}
	const title = "Morse sets of the chosen cell"
	empty := &scene.Scene{Width: plot.width, Height: plot.height, Title: title, Root: *plot.Group}
	return empty, portraits, nil
}

// pathOf writes closed outlines whose edges follow the axes, to the nearest unit.
func pathOf(lines [][]scene.Point) string {
	var b strings.Builder
	for _, line := range lines {
		fmt.Fprintf(&b, "M%g %g", math.Round(line[0].X), math.Round(line[0].Y))
		for k, at := range line[1:] {
			if at.Y == line[k].Y {
				fmt.Fprintf(&b, "H%g", math.Round(at.X))
			} else {
				fmt.Fprintf(&b, "V%g", math.Round(at.Y))
			}
		}
		b.WriteByte('Z')
	}
	return b.String()
}
