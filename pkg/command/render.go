package command

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/morseflow/morseflow/pkg/internal/output/render"
	"github.com/morseflow/morseflow/pkg/pipeline"
)

// Render runs render.
func Render(args []string) int {
	t := tool{
		name: "render", purpose: "draw or describe what a stream holds", arguments: "[STREAM...]", last: true,
		details: `Reads the stream of any stage, or all shards of mkgrid --vary in any order.

Examples:
  render --format text result.mf
  render --nullclines --zoom x=-1.5:1.5,y=-1.5:1.5 result.mf -o figure.png
  render --zoom domain --boxes morse --no-streamlines result.mf -o boxes.svg
  render --axes x,z lorenz.mf -o lorenz.html
  render --axes V --zoom current=80:100 neuron.mf -o diagram.svg
  render part*.mf -o map.html`,
		flags: []cli.Flag{
			&cli.StringFlag{
				Name:        "format",
				Usage:       "write `F`, one of " + formats(),
				DefaultText: "by the ending of -o, else svg",
			},
			&cli.StringSliceFlag{
				Name:  "axes",
				Usage: "draw the projection on two variables, `X,Y`, or one against a varied parameter; may be repeated",
			},
			&cli.StringFlag{
				Name:        "zoom",
				Usage:       "draw a `REGION` such as x=-1:1,y=0:2, or just the 'sets', or the whole 'domain'",
				DefaultText: "the sets and their surroundings",
			},
			&cli.StringFlag{
				Name:        "boxes",
				Usage:       "list in csv and shade in pictures the boxes of `WHAT`: morse or basins",
				DefaultText: "morse, but basins in pictures of one or two variables",
			},
			&cli.BoolFlag{Name: "branches", Usage: "write as csv the branches of --vary with one parameter"},
			&cli.BoolFlag{Name: "streamlines", Usage: "draw sample orbits also with more than two variables"},
			&cli.BoolFlag{Name: "no-streamlines", Usage: "draw no sample orbits"},
			&cli.BoolFlag{Name: "no-separatrices", Usage: "do not draw the stable and unstable manifolds of saddles"},
			&cli.BoolFlag{Name: "nullclines", Usage: "draw the curves on which one of two variables does not change"},
			&cli.IntFlag{
				Name:        "width",
				Usage:       "the width of a picture in `PIXELS`",
				DefaultText: strconv.Itoa(render.DefaultWidth),
				Base:        10,
			},
		},
		prepare: prepareRender,
	}
	return t.main(args)
}

// foreignEndings name kinds of picture that an SVG file must not pass for.
var foreignEndings = []string{".pdf", ".eps", ".ps", ".jpg", ".jpeg", ".gif", ".tif", ".tiff", ".webp"}

func prepareRender(c *cli.Context) (work, bool, error) {
	o := pipeline.RenderOptions{
		Format: c.String("format"), Axes: c.StringSlice("axes"), Zoom: c.String("zoom"),
		Streamlines: c.Bool("streamlines"), Width: c.Int("width"), Boxes: c.String("boxes"),
		Nullclines: c.Bool("nullclines"), NoSeparatrices: c.Bool("no-separatrices"),
		NoStreamlines: c.Bool("no-streamlines"), Branches: c.Bool("branches"),
	}
	if c.IsSet("width") && o.Width == 0 {
		return nil, false, errors.New("--width 0: leave the flag out for the default width")
	}
	if output := c.String("output"); o.Format == "" {
		if ending := strings.ToLower(filepath.Ext(output)); slices.Contains(foreignEndings, ending) {
			return nil, false, fmt.Errorf("-o %s: there is no %s format; write .svg or .png, and convert that",
				output, ending[1:])
		}
		if byEnding, ok := render.FormatOf(output); ok {
			o.Format = string(byEnding)
		} else if o.Branches {
			o.Format = string(render.CSV)
		}
	}
	do := func(w io.Writer, in []pipeline.Input, env pipeline.Env) error {
		o.Warn = env.Log
		return pipeline.Render(w, in, o)
	}
	return do, strings.EqualFold(o.Format, "png"), keepInputs(c)
}
