package command

import (
	"io"

	"github.com/urfave/cli/v2"

	"github.com/morseflow/morseflow/pkg/pipeline"
)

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
			return func(w io.Writer, in []pipeline.Input, env pipeline.Env) error {
				return pipeline.Verify(w, in, o, env)
			}, true, nil
		},
	}
	return t.main(args)
}
