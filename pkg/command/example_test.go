package command_test

import (
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/morseflow/morseflow/pkg/command"
)

// Each tool takes its command line, with its name first, and returns its exit status.
func Example() {
	folder, err := os.MkdirTemp("", "morseflow")
	if err != nil {
		log.Fatal(err)
	}
	run := filepath.Join(folder, "run.mf")
	fmt.Println(
		command.Mkgrid([]string{"mkgrid", "../../examples/circle.toml", "-o", run}),
		command.Enclose([]string{"enclose", "-q", "--tau", "2*pi + sin(theta)", run, "-o", run}),
		command.SCC([]string{"scc", "-q", run, "-o", run}),
		command.Verify([]string{"verify", "-q", "--repair", run, "-o", run}),
	)
	if err := os.RemoveAll(folder); err != nil {
		log.Fatal(err)
	}
	// Output: 0 0 0 0
}
