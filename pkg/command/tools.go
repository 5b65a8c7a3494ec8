package command

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/morseflow/morseflow/pkg/internal/render"
	"github.com/morseflow/morseflow/pkg/pipeline"
)

// Mkgrid runs mkgrid.
func Mkgrid(args []string) int {
	t := tool{
		name: "mkgrid", purpose: "lay a grid of boxes on the domain of a system", arguments: "SYSTEM.toml | --refine [STREAM]",
		details: `The first stage of mkgrid | enclose | scc | verify | conley | render.
With --refine it reads the stream of scc, and the pipeline begins again.

Examples:
  mkgrid system.toml | enclose | scc | verify --repair | conley | render -o out.svg
  mkgrid --cells 100,50 system.toml -o grid.mf
  mkgrid --depth 6 lorenz.toml | enclose | scc | mkgrid --refine | enclose | scc -o finer.mf`,
		flags: []cli.Flag{
			&cli.IntFlag{Name: "depth", Usage: "2^`N` boxes on each axis", DefaultText: "10, 8, 6, 4, 3, 3 by dimension", Base: 10},
			&cli.StringFlag{Name: "cells", Usage: "the number of boxes on each axis, as a `LIST` such as 100,50"},
			&cli.BoolFlag{Name: "refine", Usage: "keep and halve the boxes that can hold invariant points"},
		},
		prepare: prepareMkgrid,
	}
	return t.main(args)
}

func prepareMkgrid(c *cli.Context) (work, bool, error) {
	switch {
	case c.Bool("refine") && (c.IsSet("depth") || c.IsSet("cells")):
		return nil, true, errors.New("--refine halves the grid that it reads, so it takes no --depth or --cells")
	case c.Bool("refine"):
		return pipeline.Refine, true, nil
	case c.IsSet("depth") && c.IsSet("cells"):
		return nil, true, errors.New("give --depth or --cells, not both")
	case c.NArg() > 1:
		return nil, true, fmt.Errorf("one system file is needed, not the %d of %q", c.NArg(), c.Args().Slice())
	}
	o := pipeline.GridOptions{Depth: c.Int("depth")}
	if c.IsSet("depth") && o.Depth == 0 {
		o.Cells = []int{1}
	}
	if c.IsSet("cells") {
		for field := range strings.SplitSeq(c.String("cells"), ",") {
			n, err := strconv.Atoi(strings.TrimSpace(field))
			if err != nil {
				return nil, true, fmt.Errorf("--cells %s: %q is not a whole number; write it like 100,50", c.String("cells"), field)
			}
			o.Cells = append(o.Cells, n)
		}
	}
	return func(w io.Writer, inputs []pipeline.Input, _ pipeline.Env) error {
		inputs[0].Name = cmp.Or(c.Args().First(), "-") // the stream records it as part of the command
		return pipeline.Mkgrid(w, inputs[0], o)
	}, true, keepInputs(c)
}

// Enclose runs enclose.
func Enclose(args []string) int {
	t := tool{
		name: "enclose", purpose: "prove where each box goes in one time step", arguments: "[STREAM]",
		details: `Reads the stream of mkgrid. With neither --step nor --tau, it chooses a flow's
step and says which. A formula may use the variables, the parameters, speed (the
norm of the field), pace (the same in boxes per unit of time) and diag (the
diagonal of a box).

Examples:
  mkgrid system.toml | enclose --tau '4*diag/(speed+0.1)' | scc -o sets.mf
  enclose --set mu=1.5 --set 'damping=[0.4,0.6]' grid.mf -o map.mf
  enclose --shard 3/8 grid.mf -o part3.mf`,
		flags: []cli.Flag{
			&cli.StringFlag{Name: "step", Usage: "the fixed time step `H`"},
			&cli.StringFlag{Name: "tau", Usage: "the time step as a `FORMULA` that may vary in space"},
			&cli.StringSliceFlag{Name: "set", Usage: "override a parameter, as `NAME=VALUE` or NAME=[LO,HI]; may be repeated"},
			&cli.StringFlag{Name: "shard", Usage: "do only part `K/N`, for scc to join"},
			threadsFlag(),
		},
		prepare: prepareEnclose,
	}
	return t.main(args)
}

func prepareEnclose(c *cli.Context) (work, bool, error) {
	o := pipeline.EncloseOptions{Step: c.String("step"), Tau: c.String("tau"), Set: c.StringSlice("set")}
	if c.IsSet("shard") {
		k, n, _ := strings.Cut(c.String("shard"), "/")
		var errK, errN error
		o.Shard, errK = strconv.Atoi(k)
		o.Shards, errN = strconv.Atoi(n)
		if errK != nil || errN != nil || o.Shards == 0 {
			return nil, true, fmt.Errorf("--shard %s: write K/N with K from 1 to N, such as 3/8", c.String("shard"))
		}
	}
	return func(w io.Writer, in []pipeline.Input, env pipeline.Env) error { return pipeline.Enclose(w, in, o, env) }, true, nil
}

// SCC runs scc.
func SCC(args []string) int {
	t := tool{
		name: "scc", purpose: "find the Morse sets and the Morse graph of a box map", arguments: "[STREAM...]",
		details: `Reads the stream of enclose, or all its shards in any order.

Examples:
  mkgrid system.toml | enclose | scc | render -o sets.svg
  scc part*.mf -o sets.mf`,
		prepare: func(*cli.Context) (work, bool, error) { return pipeline.SCC, true, nil },
	}
	return t.main(args)
}

// Verify runs verify.
func Verify(args []string) int {
	t := tool{
		name: "verify", purpose: "prove that the Morse sets belong to the system", arguments: "[STREAM]",
		details: `Reads the stream of scc, and checks criterion (A) for a fixed step or a map, (B)
for a varying step. The exit status is 1 if the result is not proved; the stream
is written all the same.

Examples:
  verify sets.mf | render --format text
  mkgrid system.toml | enclose | scc | verify --repair -o verified.mf`,
		flags: []cli.Flag{
			&cli.BoolFlag{Name: "repair", Usage: "first drop the sets proved empty, and merge those that collide"},
			threadsFlag(),
		},
		prepare: func(c *cli.Context) (work, bool, error) {
			o := pipeline.VerifyOptions{Repair: c.Bool("repair")}
			return func(w io.Writer, in []pipeline.Input, env pipeline.Env) error { return pipeline.Verify(w, in, o, env) }, true, nil
		},
	}
	return t.main(args)
}

// Conley runs conley.
func Conley(args []string) int {
	t := tool{
		name: "conley", purpose: "compute the Conley index of each verified Morse set", arguments: "[STREAM]",
		details: `Reads the stream of verify.

Examples:
  conley verified.mf | render --format text
  conley --field 2 verified.mf -o indexed.mf`,
		flags: []cli.Flag{
			&cli.IntFlag{Name: "field", Usage: "coefficients Z/`P` for a prime P", DefaultText: "Z for flows, Q for maps", Base: 10},
			threadsFlag(),
		},
		prepare: func(c *cli.Context) (work, bool, error) {
			o := pipeline.ConleyOptions{Field: c.Int("field")}
			if c.IsSet("field") && o.Field == 0 {
				return nil, true, errors.New("--field: 0 is not a prime")
			}
			return func(w io.Writer, in []pipeline.Input, env pipeline.Env) error { return pipeline.Conley(w, in, o, env) }, true, nil
		},
	}
	return t.main(args)
}

// Render runs render.
func Render(args []string) int {
	t := tool{
		name: "render", purpose: "draw or describe what a stream holds", arguments: "[STREAM]", last: true,
		details: `Reads the stream of any stage.

Examples:
  render --format text result.mf
  render --streamlines --zoom x=-1.5:1.5,y=-1.5:1.5 result.mf -o figure.png
  render --axes x,z lorenz.mf -o lorenz.html`,
		flags: []cli.Flag{
			&cli.StringFlag{Name: "format", Usage: "write `F`, one of " + formats(), DefaultText: "by the ending of -o, else svg"},
			&cli.StringSliceFlag{Name: "axes", Usage: "draw the projection on two variables, `X,Y`; may be repeated"},
			&cli.StringFlag{Name: "zoom", Usage: "draw only a `REGION` such as x=-1:1,y=0:2, or 'sets' for the Morse sets"},
			&cli.BoolFlag{Name: "streamlines", Usage: "draw sample orbits, which prove nothing"},
			&cli.IntFlag{Name: "width", Usage: "the width of a picture in `PIXELS`", DefaultText: strconv.Itoa(render.DefaultWidth), Base: 10},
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
		Streamlines: c.Bool("streamlines"), Width: c.Int("width"),
	}
	if c.IsSet("width") && o.Width == 0 {
		return nil, false, errors.New("--width 0: leave the flag out for the default width")
	}
	if output := c.String("output"); o.Format == "" {
		if ending := strings.ToLower(filepath.Ext(output)); slices.Contains(foreignEndings, ending) {
			return nil, false, fmt.Errorf("-o %s: there is no %s format; write .svg or .png, and convert that", output, ending[1:])
		}
		if byEnding, ok := render.FormatOf(output); ok {
			o.Format = string(byEnding)
		}
	}
	do := func(w io.Writer, in []pipeline.Input, _ pipeline.Env) error { return pipeline.Render(w, in, o) }
	return do, strings.EqualFold(o.Format, "png"), keepInputs(c)
}
