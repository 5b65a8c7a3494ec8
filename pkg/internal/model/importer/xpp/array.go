package xpp

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

var (
	arrayRange = pattern(`\[\s*(-?\d{1,9})\s*\.\.\s*(-?\d{1,9})\s*\]`)
	subscript  = pattern(`\[[^\]]*\]`)
	indexForm  = pattern(`^\[(?:j\s*(?:([-+*])\s*(\d{1,9}))?|\s*(-?\d{1,9}))\s*\]$`)
	integral   = pattern(`(?i)\bint\s*[{\[]`)
)

// An array is the first range, such as [1..3], in a line.
type array struct {
	from, to      int
	before, after string
}

func findArray(text string) (array, bool) {
	at := arrayRange().FindStringSubmatchIndex(code(text))
	if at == nil {
		return array{}, false
	}
	from, _ := strconv.Atoi(text[at[2]:at[3]])
	to, _ := strconv.Atoi(text[at[4]:at[5]])
	return array{from: from, to: to, before: text[:at[0]], after: text[at[1]:]}, true
}

// readLine reads a line that is no comment, once for each index if it holds a range.
func (r *reader) readLine(l line) error {
	a, ok := findArray(l.text)
	if !ok {
		return r.readIndexed(l, 0)
	}
	l.text = a.before + "[j]" + a.after
	return r.readArray(l.number, []line{l}, a)
}

// readBlock reads the lines between %[1..3] and the next that starts with %.
func (r *reader) readBlock(head line) error {
	a, _ := findArray(head.text)
	if strings.TrimSpace(a.before) != "%" {
		r.Warn(head.number, "this is no comment, since its range opens a block", "start a comment with #")
	}
	var body []line
	for r.hasLines() {
		l, err := r.nextLine()
		if err != nil {
			return err
		}
		if strings.HasPrefix(l.text, "%") {
			return r.readArray(head.number, body, a)
		}
		l.inBlock = true
		body = append(body, l)
	}
	return r.Fault(head.number, "the block has no end", "close it with a line that holds %, or start a comment with #")
}

// readArray reads the body once for each index. The indices may count down.
func (r *reader) readArray(number int, body []line, a array) error {
	step := 1
	if a.to < a.from {
		step = -1
	}
	for j := a.from; j != a.to+step && len(body) > 0; j += step {
		for _, l := range body {
			r.written += len(l.text) + 1
			if r.written > system.MaxFileSize {
				const cause = "with its arrays written out, the file is larger than %d MiB"
				return r.Fault(number, fmt.Sprintf(cause, system.MaxFileSize>>20), "")
			}
			if isComment(l.text) || r.done {
				continue
			}
			l.inArray = true
			if err := r.readIndexed(l, j); err != nil {
				return err
			}
		}
	}
	return nil
}

// readIndexed replaces each subscript by its value, as text, and reads the statement.
func (r *reader) readIndexed(l line, j int) error {
	if strings.HasPrefix(l.text, "@") { // XPPAUT reads options after a # too
		_, comment, _ := strings.Cut(l.text, "#")
		if err := r.refuseDoubtful(l.number, comment); err != nil {
			return err
		}
	}
	l.text, l.flaw = r.plainText(l)
	if integral().MatchString(l.text) {
		return r.Fault(l.number, "Volterra integrals are not supported", "")
	}
	name, _, isInitial := strings.Cut(l.text, "](0)")
	if isInitial && !strings.Contains(name, "=") && !l.inArray {
		return r.Fault(l.number, "XPPAUT ignores an initial value with a single subscript", "write it as x1(0)=…")
	}
	l.text = subscript().ReplaceAllStringFunc(l.text, func(text string) string {
		k, ok := index(text, j, l.inArray)
		if !ok {
			l.flaw = cmp.Or(l.flaw, r.Fault(l.number, "the subscript "+expr.Excerpt(text)+" is not understood",
				"write [3], or after one range such as [1..5] also [j], [j+1], [j-1] or [j*2]"))
			return text
		}
		return strconv.Itoa(k)
	})
	return r.readStatement(l)
}

// index returns the value of a subscript, which may use j in an array.
func index(text string, j int, inArray bool) (int, bool) {
	form := indexForm().FindStringSubmatch(text)
	if form == nil {
		return 0, false
	}
	operator, operand, alone := form[1], form[2], form[3]
	k, _ := strconv.Atoi(operand + alone)
	switch {
	case alone != "":
		return k, true
	case operator == "*":
		return j * k, inArray
	case operator == "-":
		return j - k, inArray
	}
	return j + k, inArray
}
