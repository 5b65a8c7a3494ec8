package command

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/morseflow/morseflow/pkg/pipeline"
)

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
	var err error
	o.Shard, o.Shards, err = shardFlag(c)
	return func(w io.Writer, in []pipeline.Input, env pipeline.Env) error {
		return pipeline.Enclose(w, in, o, env)
	}, true, err
}

// shardFlag returns the K and N of --shard, or zeros.
func shardFlag(c *cli.Context) (shard, shards int, err error) {
	if !c.IsSet("shard") {
		return 0, 0, nil
	}
	k, n, _ := strings.Cut(c.String("shard"), "/")
	shard, errK := strconv.Atoi(k)
	shards, errN := strconv.Atoi(n)
	if errK != nil || errN != nil || shards == 0 {
		return 0, 0, fmt.Errorf("--shard %s: write K/N with K from 1 to N, such as 3/8", c.String("shard"))
	}
	return shard, shards, nil
}
