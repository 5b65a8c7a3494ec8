package summary

import (
	"fmt"
	"strings"
	"unicode"
)

// Commands returns the command line of each stage so far, quoted for a shell.
func (s *Summary) Commands() []string {
	lines := make([]string, len(s.Doc.History))
	for i, args := range s.Doc.History {
		words := make([]string, len(args))
		for j, arg := range args {
			words[j] = shellQuote(arg)
		}
		lines[i] = strings.Join(words, " ")
	}
	return lines
}

// Pipeline returns the commands as one shell pipeline, a stage to a line.
func (s *Summary) Pipeline() string { return strings.Join(s.Commands(), " |\n") }

func shellQuote(word string) string {
	special := func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("-_./:,+=@", r)
	}
	switch {
	case word != "" && !strings.ContainsFunc(word, special):
		return word
	case Clean(word) == word:
		return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
	}
	// What cannot be shown is spelt in octal.
	var b strings.Builder
	for _, c := range []byte(word) {
		if c < ' ' || c > '~' || c == '\'' || c == '\\' {
			fmt.Fprintf(&b, `\%03o`, c)
		} else {
			b.WriteByte(c)
		}
	}
	return "$'" + b.String() + "'"
}
