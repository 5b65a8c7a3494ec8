package command

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/morseflow/morseflow/pkg/pipeline"
)

// Mkgrid runs mkgrid.
func Mkgrid(args []string) int {
	t := tool{
		name: "mkgrid", purpose: "lay a grid of boxes on the domain of a system", arguments: "SYSTEM | --refine [STREAM]",
		details: `The first stage of mkgrid | enclose | scc | verify | conley | render.
SYSTEM is a system file in TOML, an XPPAUT .ode file or an SBML file.
A range that neither it nor --domain gives is chosen by simulation, and printed.
With --refine it reads the stream of scc, and the pipeline begins again.

Examples:
  mkgrid --adapt system.toml | enclose | scc | verify --repair | conley | render -o out.svg
  mkgrid --vary a=-1:1/16 --vary b=-1:2/16 cusp.toml | enclose | scc | verify --repair | conley | render -o map.html
  mkgrid --cells 100,50 system.toml -o grid.mf
  mkgrid --domain 'v=-0.6:1.2,w=0:1' --set iapp=0.1 neuron.ode -o grid.mf
  mkgrid --depth 6 lorenz.toml | enclose | scc | mkgrid --refine | enclose | scc -o finer.mf`,
		flags: []cli.Flag{
			&cli.BoolFlag{
				Name:  "adapt",
				Usage: "have verify --repair find the finest decomposition, with a grid and a step for each set",
			},
			&cli.IntFlag{
				Name: "budget", Usage: "let each later stage search for about `N` seconds of one core",
				DefaultText: "4, 10, 20, 40 by dimension; a tenth for each cell of --vary", Base: 10,
			},
			&cli.IntFlag{
				Name:        "depth",
				Usage:       "2^`N` boxes on each axis",
				DefaultText: "10, 8, 6, 4, 3, 3 by dimension",
				Base:        10,
			},
			&cli.StringFlag{Name: "cells", Usage: "the number of boxes on each axis, as a `LIST` such as 100,50"},
			&cli.StringSliceFlag{Name: "domain", Usage: "give or override `RANGES`, such as x=0:1,y=-pi:pi; may be repeated"},
			&cli.StringSliceFlag{Name: "set", Usage: "override a parameter, as `NAME=VALUE` or NAME=[LO,HI]; may be repeated"},
			&cli.StringSliceFlag{
				Name:  "vary",
				Usage: "cut the range of a parameter into N cells, as `NAME=LO:HI/N`; up to three times",
			},
			&cli.StringFlag{Name: "shard", Usage: "with --vary, do only part `K/N` of the cells, for render to join"},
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
	case c.Bool("refine") && (c.IsSet("domain") || c.IsSet("set")):
		return nil, true, errors.New("--refine keeps the system that it reads, so it takes no --domain or --set; " +
			"give them to the first mkgrid")
	case c.Bool("refine") && (c.Bool("adapt") || c.IsSet("budget")):
		return nil, true, errors.New("--refine keeps the budget that it reads, so it takes no --adapt or --budget; " +
			"give them to the first mkgrid")
	case c.Bool("refine") && (c.IsSet("vary") || c.IsSet("shard")):
		return nil, true, errors.New("--refine keeps the cells that it reads, so it takes no --vary or --shard; " +
			"give them to the first mkgrid")
	case c.IsSet("budget") && c.Int("budget") == 0:
		return nil, true, errors.New("--budget 0: at least 1 is needed")
	case c.Bool("refine"):
		return pipeline.Refine, true, nil
	case c.IsSet("depth") && c.IsSet("cells"):
		return nil, true, errors.New("give --depth or --cells, not both")
	case c.NArg() > 1:
		return nil, true, fmt.Errorf("one system file is needed, not the %d of %q", c.NArg(), c.Args().Slice())
	}
	o := pipeline.GridOptions{Depth: c.Int("depth"), Domain: c.StringSlice("domain"), Set: c.StringSlice("set")}
	o.Adapt, o.Budget, o.Vary = c.Bool("adapt"), c.Int("budget"), c.StringSlice("vary")
	var err error
	if o.Shard, o.Shards, err = shardFlag(c); err != nil {
		return nil, true, err
	}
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
	return func(w io.Writer, inputs []pipeline.Input, env pipeline.Env) error {
		o.Log = env.Log
		inputs[0].Name = cmp.Or(c.Args().First(), "-") // the stream records it as part of the command
		return pipeline.Mkgrid(w, inputs[0], o)
	}, true, keepInputs(c)
}
