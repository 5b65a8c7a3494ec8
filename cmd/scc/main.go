// Scc finds the Morse sets and the Morse graph of a box map.
package main

import (
	"os"

	"github.com/morseflow/morseflow/pkg/command"
)

func main() { os.Exit(command.SCC(os.Args)) }
