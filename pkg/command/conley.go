package command

import (
	"errors"
	"io"

	"github.com/urfave/cli/v2"

	"github.com/morseflow/morseflow/pkg/pipeline"
)

// Conley runs conley.
func Conley(args []string) int {
	t := tool{
		name: "conley", purpose: "compute the Conley index of each verified Morse set", arguments: "[STREAM]",
		details: `Reads the stream of verify.

Examples:
  conley verified.mf | render --format text
  conley --field 2 verified.mf -o indexed.mf
  conley --periods 12 verified.mf | render --format json
  conley --chaos 60 verified.mf | render --format text`,
		flags: []cli.Flag{
			&cli.IntFlag{
				Name:        "field",
				Usage:       "coefficients Z/`P` for a prime P",
				DefaultText: "Z for flows, Q for maps",
				Base:        10,
			},
			&cli.IntFlag{
				Name:        "periods",
				Usage:       "count and locate all periodic orbits of a map up to period `N`",
				DefaultText: "none",
				Base:        10,
			},
			&cli.IntFlag{
				Name:        "chaos",
				Usage:       "spend about `N` seconds of one core on proving chaos; 0 skips it",
				DefaultText: "3 for a map, 8 for an ODE, 0 for each cell of --vary",
				Base:        10,
			},
			threadsFlag(),
		},
		prepare: func(c *cli.Context) (work, bool, error) {
			o := pipeline.ConleyOptions{Field: c.Int("field"), Periods: c.Int("periods")}
			o.Chaos = c.Int("chaos")
			o.NoChaos = c.IsSet("chaos") && o.Chaos == 0
			if c.IsSet("field") && o.Field == 0 {
				return nil, true, errors.New("--field: 0 is not a prime")
			}
			if c.IsSet("periods") && o.Periods == 0 {
				return nil, true, errors.New("--periods 0: the least period is 1")
			}
			return func(w io.Writer, in []pipeline.Input, env pipeline.Env) error {
				return pipeline.Conley(w, in, o, env)
			}, true, nil
		},
	}
	return t.main(args)
}
