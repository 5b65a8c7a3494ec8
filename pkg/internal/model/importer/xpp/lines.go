package xpp

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

// A line is a statement of the file, which backslashes may spread over several.
type line struct {
	text    string
	number  int
	inArray bool  // it is one of those that x[1..3] stands for
	inBlock bool  // and comes from a block between lines that start with %
	flaw    error // a fault in its text, which does not matter if the line is skipped
}

// readLines reads statements up to done, with arrays written out.
func (r *reader) readLines() error {
	for r.hasLines() && !r.done {
		l, err := r.nextLine()
		if err != nil {
			return err
		}
		switch {
		case strings.HasPrefix(l.text, "#include"):
			err = r.Fault(l.number, "#include is not supported", "paste the other file in")
		case strings.HasPrefix(l.text, "%") && arrayRange().MatchString(code(l.text)):
			err = r.readBlock(l)
		case isComment(l.text):
			err = r.checkComment(l)
		default:
			err = r.readLine(l)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) hasLines() bool { return r.read < len(r.physical) }

// nextLine returns a line with those that backslashes join to it. A backslash drops the rest of its line, and
// XPPAUT obeys it in every comment but one on the first line.
func (r *reader) nextLine() (line, error) {
	first := r.read + 1
	var joined strings.Builder
	hasCode, inComment := false, false
	for {
		physical := r.physical[r.read]
		r.read++
		if inComment && !isComment(physical) {
			if err := r.checkSwallowed(physical, hasCode); err != nil {
				return line{}, err
			}
		}
		before, after, continued := strings.Cut(physical, `\`)
		joined.WriteString(before)
		if !inComment {
			hasCode = hasCode || !isComment(before)
			inComment = strings.Contains(before, "#") || !hasCode && strings.TrimSpace(before) != ""
		}
		if !inComment && !isComment(after) {
			r.Warn(r.read, `the text after the backslash is dropped, as in XPPAUT`, "remove it, or put a # before it")
		}
		if !continued || !r.hasLines() || r.read == 1 && inComment && !hasCode {
			return line{text: joined.String(), number: first}, nil
		}
	}
}

// checkSwallowed judges the line just read, which a backslash has joined to a comment. It is refused if it could
// be a statement, or the rest of one.
func (r *reader) checkSwallowed(text string, afterCode bool) error {
	cause := fmt.Sprintf("XPPAUT skips this line, since a backslash on line %d joins it to a comment", r.read-1)
	const fix = "remove the backslash, or start this line with #"
	if afterCode || strings.Contains(code(text), "=") {
		return r.Fault(r.read, cause, fix)
	}
	r.Warn(r.read, cause, fix)
	return nil
}

// isComment reports whether a line is blank or a comment. XPPAUT knows no comments with %, but they work: it takes
// one for an unknown command, or for the definition of a name that starts with %.
func isComment(text string) bool {
	text = strings.TrimSpace(text)
	return text == "" || strings.ContainsAny(text[:1], `#"%`)
}

// code returns a line up to its comment.
func code(text string) string {
	before, _, _ := strings.Cut(text, "#")
	return before
}

var percentMap = pattern(`(?i)^\s*%[^\s=/'(]*\(\s*t\s*\+\s*1\s*\)\s*=`)

// checkComment refuses the one comment that changes the other equations.
func (r *reader) checkComment(l line) error {
	if percentMap().MatchString(l.text) {
		return r.Fault(l.number, "XPPAUT takes this for an equation, which makes the file a map",
			"start a comment with #")
	}
	return nil
}

// plainText returns the code of a line with typeset spaces, minus signs and primes in ASCII, or else the fault in
// its encoding.
func (r *reader) plainText(l line) (string, error) {
	text := code(l.text)
	if err := system.CheckUTF8(r.Place(l.number), text); err != nil {
		return strings.ToValidUTF8(text, "?"), err
	}
	return strings.Map(func(c rune) rune {
		switch {
		case c < utf8.RuneSelf:
		case expr.IsSpace(c):
			return ' '
		case expr.IsMinus(c):
			return '-'
		case strings.ContainsRune(expr.Primes, c):
			return '\''
		}
		return c
	}, text), nil
}
