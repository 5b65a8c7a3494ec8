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
  conley --field 2 verified.mf -o indexed.mf`,
		flags: []cli.Flag{
			&cli.IntFlag{
				Name:        "field",
				Usage:       "coefficients Z/`P` for a prime P",
				DefaultText: "Z for flows, Q for maps",
				Base:        10,
			},
			threadsFlag(),
		},
		prepare: func(c *cli.Context) (work, bool, error) {
			o := pipeline.ConleyOptions{Field: c.Int("field")}
			if c.IsSet("field") && o.Field == 0 {
				return nil, true, errors.New("--field: 0 is not a prime")
			}
			return func(w io.Writer, in []pipeline.Input, env pipeline.Env) error {
				return pipeline.Conley(w, in, o, env)
			}, true, nil
		},
	}
	return t.main(args)
}
