package xpp

// XPPAUT knows a command by its first letter or two, and skips one that it does not know without a word. So stray
// text loads, and so does an equation with a space in its left side, which is lost. Here a line that is skipped
// gets a warning, and is refused if it looks like an equation.

import (
	"slices"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/model/importer/model"
)

// A command is a line cut after its first word.
type command struct {
	line
	word, rest string
}

// starts reports whether the word starts with one of the prefixes.
func (c command) starts(prefixes ...string) bool {
	word := strings.ToLower(c.word)
	return slices.ContainsFunc(prefixes, func(p string) bool { return strings.HasPrefix(word, p) })
}

// abbreviates reports whether the word is one of the keywords, or a start of one.
func (c command) abbreviates(keywords ...string) bool {
	word := strings.ToLower(c.word)
	return slices.ContainsFunc(keywords, func(k string) bool { return strings.HasPrefix(k, word) })
}

// unsupported lists the commands that are refused, by the letters that XPPAUT looks at.
var unsupported = []struct{ prefix, cause, fix string }{
	{"gr", "groups (group) are not supported", ""},
	{"g", "events (global) are not supported", "a state that jumps is not a continuous system"},
	{"w", "noise (wiener) is not supported", "for the system without noise, make it a parameter of value 0"},
	{"ma", "Markov variables (markov) are not supported", ""},
	{"ta", "tables (table) are not supported", "write a formula instead"},
	{"ve", "vectors (vector) are not supported", ""},
	{"v", "Volterra equations (volterra) are not supported", ""},
	{"so", "algebraic equations (solve) are not supported", ""},
	{"spec", "networks (special) are not supported", "write the sums out"},
	{"ex", "compiled code (export) is not supported", ""},
	{"o", "a file of options (options) is not supported", "give them on lines that start with @"},
}

// equationLike matches the rest of lines such as "beta '=…", "f (u)=…" and "c dv/dt=…".
var equationLike = pattern(`(?i)^(?:\([^=]*\)|[^=]*(?:'|/\s*d\w+|\(\s*t\s*\+\s*1\s*\)))\s*=`)

func (r *reader) readCommand(c command) error {
	hasEquals := strings.Contains(c.rest, "=")
	isKeyword := c.abbreviates("parameters", "params", "parms", "numbers", "initial", "wiener", "weiner")
	switch {
	case c.starts("au", "se", "on") && c.abbreviates("auxiliary", "set", "only"):
		return nil // output, and sets that are chosen from a menu
	case equationLike().MatchString(c.rest):
		cause := `XPPAUT takes "` + expr.Excerpt(c.word) + `" for a command, and does not read this equation`
		return r.Fault(c.number, cause, "write the left side as x', dx/dt, x(0) or f(u), with no space and no factor")
	case (c.starts("bound") || c.abbreviates("boundary", "bndry", "bdry")) && !hasEquals:
		return nil
	case c.starts("d"):
		return r.readDone(c)
	case c.starts("p", "n", "i", "w") && !isKeyword && !hasEquals, c.starts("on"):
		return r.skipStray(c) // names that XPPAUT would declare stay unknown
	case c.starts("p", "n"):
		return r.readSettings(c, r.declareParameter)
	case c.starts("i"):
		return r.readSettings(c, func(s setting) error {
			r.initials = append(r.initials, s)
			return nil
		})
	}
	for _, u := range unsupported {
		if c.starts(u.prefix) {
			return r.Fault(c.number, u.cause, u.fix)
		}
	}
	return r.skipStray(c)
}

func (r *reader) skipStray(c command) error {
	if err := r.refuseDoubtful(c.number, c.text); err != nil {
		return err
	}
	r.Warn(c.number, `the line is skipped, since "`+expr.Excerpt(c.word)+`" is no command`, "start a comment with #")
	return nil
}

// readDone ends the file, as any command that starts with d does. Unless it plainly means that, no statement may
// be lost.
func (r *reader) readDone(c command) error {
	isStatement := func(text string) bool { return !isComment(text) && strings.Contains(code(text), "=") }
	isPlain := c.abbreviates("done") && c.rest == "" || strings.EqualFold(c.word, "done")
	if isStatement(c.text) || !isPlain && slices.ContainsFunc(r.physical[r.read:], isStatement) {
		return r.Fault(c.number, `XPPAUT takes "`+expr.Excerpt(c.word)+`" for done, and reads no further`,
			"write done, or mend the line")
	}
	r.done = true
	return nil
}

// A setting is one NAME=VALUE of a list.
type setting struct {
	name, value string
	line        int
}

var aroundEquals = pattern(`\s*=\s*`)

func splitList(text string) []string {
	return strings.Fields(strings.ReplaceAll(text, ",", " "))
}

// readSettings reads a list in which commas or spaces separate, up to a comment with %. A name without a value
// gets 0, and a value may end in a semicolon.
func (r *reader) readSettings(c command, take func(setting) error) error {
	if c.flaw != nil {
		return c.flaw
	}
	list, _, _ := strings.Cut(c.rest, "%")
	for _, item := range splitList(aroundEquals().ReplaceAllString(list, "=")) {
		name, value, hasValue := strings.Cut(strings.TrimSuffix(item, ";"), "=")
		if name == "" && !hasValue {
			continue
		}
		if !hasValue && !plainName().MatchString(name) {
			return r.notASetting(c.number, item)
		}
		if !hasValue {
			value = "0"
			r.Warn(c.number, expr.Excerpt(name)+" has no value, so it is 0",
				"write NAME=NUMBER, or put a # before a comment")
		}
		if err := take(setting{name, value, c.number}); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) notASetting(number int, item string) error {
	return r.Fault(number, `"`+expr.Excerpt(item)+`" is not understood`, "write NAME=NUMBER")
}

func (r *reader) declareParameter(s setting) error {
	if !formulaLike().MatchString(s.name) {
		r.skipName(s.line, s.name)
		return nil
	}
	if !plainName().MatchString(s.name) {
		return r.notASetting(s.line, s.name+"="+s.value)
	}
	symbol, err := r.declare(model.Parameter, s.name, s.line)
	if err == nil {
		symbol.Formula = r.number(s, "for a formula, write !"+s.name+"=… on a line of its own")
	}
	return err
}

// number reads a value. XPPAUT would read 1/3 as 1, which is hardly what was meant.
func (r *reader) number(s setting, fix string) *expr.Node {
	if !model.IsDecimal(s.value) {
		cause := "in " + expr.Excerpt(s.name+"="+s.value) + " XPPAUT reads only a number, and drops the rest"
		return r.Refuse(s.line, cause, fix)
	}
	return r.Number(s.value, s.line)
}
