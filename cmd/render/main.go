// Render draws or describes what a stream holds.
package main

import (
	"os"

	"github.com/morseflow/morseflow/pkg/command"
)

func main() { os.Exit(command.Render(os.Args)) }
