// Package command is the command line of the six tools. Each function takes os.Args, runs its tool on
// the standard streams, and returns the exit status: 0 done, 1 not proved, 2 bad usage or input.
//
// The functions handle signals and may end the process. Programs should use package pipeline instead.
package command

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/urfave/cli/v2"

	"github.com/morseflow/morseflow/pkg/internal/console"
	"github.com/morseflow/morseflow/pkg/internal/stream"
	"github.com/morseflow/morseflow/pkg/pipeline"
)

// version is replaced by the linker in builds that Make does.
var version = "development"

const (
	statusDone      = 0
	statusNotProved = 1
	statusError     = 2
)

// A tool is what sets one of the six apart.
type tool struct {
	name, purpose, arguments string
	details                  string // for --help, with examples
	flags                    []cli.Flag
	last                     bool // it writes no stream
	// prepare checks the flags and returns the work, and whether its output is unfit for a terminal.
	prepare func(c *cli.Context) (do work, binary bool, err error)
}

type work func(w io.Writer, inputs []pipeline.Input, env pipeline.Env) error

func threadsFlag() cli.Flag {
	return &cli.IntFlag{Name: "threads", Usage: "work on `N` threads", DefaultText: "all cores", Base: 10}
}

func (t *tool) main(args []string) int {
	name := filepath.Base(args[0])
	screen := console.NewScreen(name)
	app := &cli.App{
		Name: name, HelpName: name, Usage: t.purpose, Version: "(Morseflow) " + version, Description: t.details,
		UsageText: name + " [options] " + t.arguments,
		Flags: append(t.flags,
			&cli.StringFlag{Name: "output", Aliases: []string{"o"}, Usage: "write to `FILE`, which appears only when complete", TakesFile: true},
			&cli.BoolFlag{Name: "quiet", Aliases: []string{"q"}, Usage: "print only failures", DisableDefaultText: true},
			&cli.StringFlag{Name: "completion", Usage: "print the completion script for `SHELL`: bash, zsh or fish"},
		),
		HideHelpCommand: true, DisableSliceFlagSeparator: true,
		OnUsageError:   func(c *cli.Context, err error, _ bool) error { return usageError(c.App, err) },
		ExitErrHandler: func(*cli.Context, error) {},
		Action:         func(c *cli.Context) error { return t.run(c, screen) },
	}
	err := app.Run(flagsFirst(args, app.Flags))
	screen.Clear()
	if err == nil {
		return statusDone
	}
	if errors.Is(err, pipeline.ErrNotProved) {
		screen.Say(err.Error())
		return statusNotProved
	}
	t.fail(screen, err, args)
	return statusError
}

func (t *tool) run(c *cli.Context, screen *console.Screen) error {
	if c.IsSet("completion") {
		return printCompletion(c.App, c.String("completion"))
	}
	env := pipeline.Env{Threads: c.Int("threads")}
	if c.IsSet("threads") && env.Threads < 1 {
		return fmt.Errorf("--threads %d: at least 1 is needed", env.Threads)
	}
	if !c.Bool("quiet") {
		env.Log, env.Progress = screen.Say, screen.Progress()
	}
	do, binary, err := t.prepare(c)
	if err != nil {
		return err
	}
	inputs, err := openInputs(c.Args().Slice(), c.App.Name)
	if err != nil {
		return err
	}
	out, err := console.Create(c.String("output"), binary)
	if err != nil {
		return err
	}
	defer out.Discard()
	defer console.OnInterrupt(func() { screen.Clear(); out.Discard() })()
	if err = do(out, inputs, env); err == nil || errors.Is(err, pipeline.ErrNotProved) {
		if failure := out.Commit(); failure != nil {
			return failure
		}
	}
	return err
}

// fail reports an error. It also travels down the pipe in place of the stream, so that the stages in
// the middle can stop without a word, and only the last repeats it.
func (t *tool) fail(screen *console.Screen, err error, args []string) {
	report := &stream.UpstreamError{Stage: t.name, Message: err.Error()}
	secondHand := errors.As(err, &report)
	passOn := !t.last && console.Piped() && !namesOutput(args)
	switch {
	case !secondHand:
		screen.Say(err.Error())
	case !passOn:
		screen.Say("stopped because " + report.Error())
	}
	if passOn {
		console.IgnoreClosedPipe()
		_ = stream.WriteError(os.Stdout, report) // if nobody listens, nobody needs telling
	}
}

func openInputs(names []string, program string) ([]pipeline.Input, error) {
	if len(names) == 0 {
		if console.IsTerminal(os.Stdin) {
			return nil, fmt.Errorf("there is no input: name a file or pipe one in; see %s --help", program)
		}
		names = []string{"-"}
	}
	inputs := make([]pipeline.Input, len(names))
	for i, name := range names {
		inputs[i] = pipeline.Input{Name: name, Reader: console.Open(name)}
		if name == "-" {
			inputs[i].Name = "standard input"
		}
	}
	return inputs, nil
}
