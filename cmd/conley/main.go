// Conley computes the Conley index of each verified Morse set.
package main

import (
	"os"

	"github.com/morseflow/morseflow/pkg/command"
)

func main() { os.Exit(command.Conley(os.Args)) }
