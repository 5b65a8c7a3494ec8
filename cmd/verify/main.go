// Verify proves that the Morse sets of a box map belong to the system.
package main

import (
	"os"

	"github.com/morseflow/morseflow/pkg/command"
)

func main() { os.Exit(command.Verify(os.Args)) }
