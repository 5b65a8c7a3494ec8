package summary

import (
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

// Commands returns the command line of each stage so far, quoted for a shell.
func (s *Summary) Commands() []string {
	lines := make([]string, len(s.Doc.History))
	for i, args := range s.Doc.History {
		words := make([]string, len(args))
		for j, arg := range args {
			words[j] = wording.Quote(arg)
		}
		lines[i] = strings.Join(words, " ")
	}
	return lines
}

// Pipeline returns the commands as one shell pipeline, a stage to a line.
func (s *Summary) Pipeline() string { return strings.Join(s.Commands(), " |\n") }

// packed puts as many stages of a pipeline on a line as fit.
func packed(pipeline string) (lines []string) {
	const longestLine = 72
	for stage := range strings.SplitSeq(pipeline, "\n") {
		if last := len(lines) - 1; last >= 0 && len(lines[last])+len(stage) < longestLine {
			lines[last] += " " + stage
		} else {
			lines = append(lines, stage)
		}
	}
	return lines
}
