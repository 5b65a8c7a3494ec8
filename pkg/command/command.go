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
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/morseflow/morseflow/pkg/internal/output/console"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/pipeline"
)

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

func sharedFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{
			Name:      "output",
			Aliases:   []string{"o"},
			Usage:     "write to `FILE`, which appears only when complete",
			TakesFile: true,
		},
		&cli.BoolFlag{Name: "quiet", Aliases: []string{"q"}, Usage: "print only failures"},
		&cli.StringFlag{Name: "completion", Usage: "print the completion script for `SHELL`: bash, zsh or fish"},
		&cli.BoolFlag{Name: "version", Usage: "print the version"},
		&cli.BoolFlag{Name: "help", Aliases: []string{"h"}, Usage: "print this help"},
	}
}

func (t *tool) main(args []string) int {
	name := filepath.Base(args[0])
	screen := console.NewScreen(name)
	app := &cli.App{
		Name: name, Flags: slices.Concat(t.flags, sharedFlags()),
		HideHelp: true, HideVersion: true, DisableSliceFlagSeparator: true,
		OnUsageError:   func(_ *cli.Context, err error, _ bool) error { return err },
		ExitErrHandler: func(*cli.Context, error) {},
		Action:         func(c *cli.Context) error { return t.run(c, screen) },
	}
	line := sortArguments(args[1:], app.Flags)
	err := line.fault
	switch {
	case line.has("--help"):
		err = printText(t.help(app))
	case line.has("--version"):
		err = printText(name + " (Morseflow) " + release() + "\n")
	case err == nil:
		err = app.Run(slices.Concat(args[:1], line.flags, []string{"--"}, line.files))
	}
	screen.EndProgress()
	if err == nil {
		return statusDone
	}
	if errors.Is(err, pipeline.ErrNotProved) {
		screen.Say(err.Error())
		return statusNotProved
	}
	t.fail(screen, err, line.output)
	return statusError
}

func (t *tool) run(c *cli.Context, screen *console.Screen) error {
	if c.IsSet("completion") {
		script, err := completion(c.App, c.String("completion"))
		if err != nil {
			return err
		}
		return printText(script)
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
	defer console.KeepHeapTight()()
	defer console.OnInterrupt(func() { screen.EndProgress(); out.Discard() })()
	if err = do(out, inputs, env); err == nil || errors.Is(err, pipeline.ErrNotProved) {
		if failure := out.Commit(); failure != nil {
			return failure
		}
	}
	return err
}

// fail reports an error. It also travels down the pipe in place of the stream, so that the stages in
// the middle can stop without a word, and only the last repeats it.
func (t *tool) fail(screen *console.Screen, err error, output string) {
	report := &stream.UpstreamError{Stage: t.name, Message: err.Error()}
	secondHand := errors.As(err, &report)
	passOn := !t.last && console.Piped() && console.IsStandardOutput(output)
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

func printText(text string) error {
	out, err := console.Create("-", false)
	if err == nil {
		_, err = io.WriteString(out, text)
	}
	return err
}

// keepInputs refuses an output that would replace an input. It is for tools whose output does not hold
// all that they read.
func keepInputs(c *cli.Context) error {
	for _, name := range c.Args().Slice() {
		if console.SameFile(name, c.String("output")) {
			return fmt.Errorf("-o %s would replace the input", c.String("output"))
		}
	}
	return nil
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
