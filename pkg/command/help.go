package command

import (
	"fmt"
	"runtime/debug"
	"strings"

	"github.com/urfave/cli/v2"
)

// version is set by the linker in builds that Make does.
var version string

// release names this build: as Make did, or else as the go command did.
func release() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && strings.HasPrefix(info.Main.Version, "v") {
		return info.Main.Version
	}
	return "development"
}

func (t *tool) help(app *cli.App) string {
	var b strings.Builder
	fmt.Fprintf(&b, "%s: %s\n\nUsage: %[1]s [flags] %[3]s\n\n%s\n\nFlags:\n", app.Name, t.purpose, t.arguments, t.details)
	for _, f := range app.Flags {
		if f, ok := f.(cli.DocGenerationFlag); ok {
			b.WriteString(flagHelp(f))
		}
	}
	b.WriteString("\nExit status: 0 done, 1 verify could not prove the result, 2 any other failure.\n")
	return b.String()
}

// flagHelp describes a flag in two columns. The word in backquotes in its usage stands for its value.
func flagHelp(f cli.DocGenerationFlag) string {
	const indent, width = 22, 80
	line, usage := "  "+longName(f), f.GetUsage()
	if names := f.Names(); len(names) > 1 {
		line = "  -" + names[1] + ", " + longName(f)
	}
	if parts := strings.Split(usage, "`"); len(parts) == 3 {
		line, usage = line+" "+parts[1], strings.Join(parts, "")
	}
	if f.TakesValue() && f.GetDefaultText() != "" {
		usage += " (default: " + f.GetDefaultText() + ")"
	}
	text := ""
	for word := range strings.FieldsSeq(usage) {
		if len(line)+1+len(word) > width {
			text, line = text+line+"\n", ""
		}
		line = fmt.Sprintf("%-*s %s", indent-1, line, word)
	}
	return text + line + "\n"
}
