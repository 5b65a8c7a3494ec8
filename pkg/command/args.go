package command

import (
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/morseflow/morseflow/pkg/internal/expr"
)

// flagsFirst moves the file names behind the flags, since parsing stops at the first of them.
func flagsFirst(args []string, flags []cli.Flag) []string {
	ordered, files := args[:1:1], []string{"--"}
	for i := 1; i < len(args); i++ {
		switch arg := args[i]; {
		case arg == "--":
			return slices.Concat(ordered, files, args[i+1:])
		case arg == "-" || !strings.HasPrefix(arg, "-"):
			files = append(files, arg)
		case !takesValue(strings.TrimLeft(arg, "-"), flags):
			ordered = append(ordered, arg)
		case i+1 == len(args):
			return append(ordered, arg) // for the parser to refuse
		default:
			i++
			ordered = append(ordered, arg, args[i])
		}
	}
	return append(ordered, files...)
}

func takesValue(name string, flags []cli.Flag) bool {
	return slices.ContainsFunc(flags, func(f cli.Flag) bool {
		_, isSwitch := f.(*cli.BoolFlag)
		return !isSwitch && slices.Contains(f.Names(), name)
	})
}

// namesOutput reports whether the arguments ask for a file, even if they could not be parsed.
func namesOutput(args []string) bool {
	return slices.ContainsFunc(args[1:], func(arg string) bool {
		name, _, _ := strings.Cut(arg, "=")
		return name == "-o" || name == "--o" || name == "-output" || name == "--output"
	})
}

func longNames(flags []cli.Flag) []string {
	names := make([]string, len(flags))
	for i, f := range flags {
		names[i] = "--" + f.Names()[0]
	}
	return names
}

func usageError(app *cli.App, err error) error {
	if unknown, ok := strings.CutPrefix(err.Error(), "flag provided but not defined: -"); ok {
		if near, ok := expr.Closest("--"+unknown, longNames(app.Flags)); ok {
			return fmt.Errorf("unknown flag --%s; did you mean %s?", unknown, near)
		}
		return fmt.Errorf("unknown flag --%s; see %s --help", unknown, app.Name)
	}
	return fmt.Errorf("%w; see %s --help", err, app.Name)
}
