package system

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
)

const (
	curlyQuotes  = "“”„‟‘’‚«»"
	noLaTeX      = `LaTeX is not read, so write theta for \theta and * for \cdot`
	equationList = `write equations = ["x' = y", "y' = -x"]`
)

// syntaxError explains why the TOML parser stopped at an offset with a message, from the rest of
// that line. The parser's own words speak of bytes and tokens, and serve only as the last resort.
func (s *source) syntaxError(offset int, message string) error {
	for offset > 0 && offset < len(s.text) && !utf8.RuneStart(s.text[offset]) {
		offset--
	}
	start := strings.LastIndexByte(s.text[:offset], '\n') + 1
	before := s.text[start:offset]
	after, _, _ := strings.Cut(s.text[offset:], "\n")
	last, _ := utf8.DecodeLastRuneInString(before)
	r, size := utf8.DecodeRuneInString(after)
	following, _ := utf8.DecodeRuneInString(after[size:])
	inString := strings.Contains(message, "string") && !strings.Contains(message, "must be quoted")

	curly := -1
	if strings.ContainsRune(curlyQuotes, r) {
		curly = offset
	} else if i := strings.LastIndexAny(before, "“”»"); inString && i >= 0 {
		curly = start + i
	}
	if curly >= 0 {
		return s.faultAt(curly, "a curly quote does not open or close a string", `type a straight quote, "`)
	}
	cause, fix := "invalid TOML: "+message, ""
	switch {
	case strings.Contains(message, "escape"):
		cause, fix = "a backslash starts an escape in a string", noLaTeX
	case inString && after == "":
		cause, fix = "the string is not closed on this line", `add the closing ", or use """ around several lines`
	case inString:
	case strings.Contains(message, "incomplete"):
		cause, fix = "a list or table is never closed", "add the closing bracket"
	case r == ',' && unicode.IsDigit(last) && unicode.IsDigit(following):
		cause, fix = "a comma is not a decimal point", "write "+numberAround(before, after[size:])
	case r == '.' && unicode.IsDigit(following) && !unicode.IsDigit(last), strings.Contains(message, "decimal point"):
		cause, fix = "a TOML number needs a digit on both sides of the point", "write 0.5 for .5, and 5.0 for 5."
	case strings.Contains(message, "leading zero"):
		cause, fix = "a TOML number cannot start with 0", "remove the leading zeros"
	case strings.Contains(message, "'=' after key") && strings.ContainsRune("'′/", r):
		cause, fix = "an equation must be a string in the list of equations", equationList
	case strings.Contains(message, "'=' after key"):
		cause, fix = "= is missing after the key", "write key = value, or start a comment with #"
	case strings.Contains(message, "start of key"):
		cause, fix = fmt.Sprintf("a key cannot start with %q", r), "write key = value, or start a comment with #"
	case strings.Contains(message, "table name"):
		fix = "write [domain] or [parameters] on a line of its own"
	case strings.Contains(message, "',' or ']'") && !strings.ContainsRune("*/^+-[", r) && !unicode.IsLetter(r):
		cause, fix = "a comma is missing between the items of a list", "add one before this item"
	case strings.Contains(message, "',' or ']'") && strings.TrimSpace(before) == "":
		cause, fix = "the list above is never closed", "add ] after its last item"
	case r == '(' && strings.Contains(after, ","):
		cause, fix = "a list needs square brackets", "write [lo, hi]"
	case strings.TrimSpace(after) == "" || r == '#':
		cause, fix = "the value is missing", "write it after = on the same line"
	case r == ';' || r == ',':
		cause, fix = fmt.Sprintf("unexpected %q", r), "remove it, and give each key a line of its own"
	case !strings.Contains(message, "nested"):
		cause, fix = "only a plain number can stand without quotes", `put text and formulas in quotes, as in "2*pi"`
	}
	return s.faultAt(offset, cause, fix)
}

// numberAround joins the digits at the end of before and at the start of after by a decimal point.
func numberAround(before, after string) string {
	whole := before[len(strings.TrimRightFunc(before, unicode.IsDigit)):]
	fraction := after[:len(after)-len(strings.TrimLeftFunc(after, unicode.IsDigit))]
	return expr.Excerpt(whole + "." + fraction)
}
