// Enclose proves where each box of a grid goes in one time step.
package main

import (
	"os"

	"github.com/morseflow/morseflow/pkg/command"
)

func main() { os.Exit(command.Enclose(os.Args)) }
