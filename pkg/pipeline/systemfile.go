package pipeline

import (
	"fmt"
	"io"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/model/conserve"
	"github.com/morseflow/morseflow/pkg/internal/model/importer"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

// described is a system with a whole domain.
type described struct {
	importer.Result
	chosen string         // the ranges that were chosen, as an argument of --domain; or empty
	survey *stream.Survey // or nil
}

// readSystem reads a system file, an XPPAUT file or an SBML file, and tells o.Log what is worth knowing about it.
// All the flags that change the system apply first, so that what is said holds for the system that is proved.
func (o GridOptions) readSystem(file Input) (described, error) {
	data, err := io.ReadAll(io.LimitReader(file.Reader, system.MaxFileSize+1))
	if err != nil {
		return described{}, err
	}
	if stream.Begins(data) {
		err := fmt.Errorf("%s is a stream, not a system file; to refine its grid, use mkgrid --refine", file.Name)
		return described{}, err
	}
	overrides := system.Overrides{Domain: o.Domain, Set: o.Set}
	for _, text := range o.Vary {
		varied, err := system.ParseVaried(text)
		if err != nil {
			return described{}, err
		}
		overrides.Vary = append(overrides.Vary, varied)
	}
	read, err := importer.Read(file.Name, data, overrides)
	if err == nil && slices.ContainsFunc(read.System.Axes, isOpen) {
		return o.readWithChoice(file.Name, data, overrides, read)
	}
	tell(o.log, read)
	result := described{Result: read}
	if !read.Hints.IsZero() {
		result.survey = &stream.Survey{Hints: read.Hints}
	}
	return result, err
}

// readWithChoice chooses the ranges that a file lacks, and reads it again as if a flag had given them.
func (o GridOptions) readWithChoice(
	name string, data []byte, overrides system.Overrides, open importer.Result,
) (described, error) {
	choice, ranges := chooseDomain(open.System, open.Hints)
	overrides.Domain = append(slices.Clone(overrides.Domain), ranges)
	read, err := importer.Read(name, data, overrides)
	tell(o.log, read)
	if err != nil {
		return described{}, fmt.Errorf("with the chosen --domain %s: %w", wording.Quote(ranges), err)
	}
	tellChoice(o.log, choice, ranges)
	return described{read, ranges, choice.Survey}, nil
}

func (o GridOptions) log(message string) {
	if o.Log != nil {
		o.Log(message)
	}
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
