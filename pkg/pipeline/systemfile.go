package pipeline

import (
	"fmt"
	"io"

	"github.com/morseflow/morseflow/pkg/internal/model/conserve"
	"github.com/morseflow/morseflow/pkg/internal/model/importer"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
)

// readSystem reads a system file, an XPPAUT file or an SBML file, and tells o.Log what is worth knowing about it.
// All the flags that change the system apply first, so that what is said holds for the system that is proved.
func (o GridOptions) readSystem(file Input) (importer.Result, error) {
	data, err := io.ReadAll(io.LimitReader(file.Reader, system.MaxFileSize+1))
	if err != nil {
		return importer.Result{}, err
	}
	if stream.Begins(data) {
		err := fmt.Errorf("%s is a stream, not a system file; to refine its grid, use mkgrid --refine", file.Name)
		return importer.Result{}, err
	}
	overrides := system.Overrides{Domain: o.Domain, Set: o.Set}
	for _, text := range o.Vary {
		varied, err := system.ParseVaried(text)
		if err != nil {
			return importer.Result{}, err
		}
		overrides.Vary = append(overrides.Vary, varied)
	}
	read, err := importer.Read(file.Name, data, overrides)
	if o.Log != nil {
		tell(o.Log, read)
	}
	return read, err
}

// tell logs the warnings about a file even if it was refused, since they may explain why.
func tell(log func(message string), read importer.Result) {
	for _, warning := range read.Warnings {
		log("warning: " + warning)
	}
	if read.System == nil {
		return
	}
	for _, note := range read.Notes {
		log(note)
	}
	for _, warning := range conserve.Warnings(read.System) {
		log("warning: " + warning)
	}
}

// changes returns the flags, other than --vary, that change the system.
func (o GridOptions) changes() []string {
	var flags []string
	for _, ranges := range o.Domain {
		flags = append(flags, "--domain", ranges)
	}
	for _, assignment := range o.Set {
		flags = append(flags, "--set", assignment)
	}
	return flags
}
