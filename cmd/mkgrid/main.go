// Mkgrid lays a grid of boxes on the domain of a system, or refines one.
package main

import (
	"os"

	"github.com/morseflow/morseflow/pkg/command"
)

func main() { os.Exit(command.Mkgrid(os.Args)) }
