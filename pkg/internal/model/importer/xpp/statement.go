package xpp

import (
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/model/importer/model"
)

const namePattern = `[\pL_][\pL\d_]*`

// The left sides of definitions, without their spaces.
var (
	plainName  = pattern(`^` + namePattern + `$`)
	derivative = pattern(`^(?:(` + namePattern + `)'|[dD](` + namePattern + `)/[dD](` + namePattern + `))$`)
	applied    = pattern(`^(` + namePattern + `)\((.*)\)$`)
	// XPPAUT takes any text for a name. One that looks like a piece of a formula might be used, or meant as a
	// constraint. No formula that is read here can use any other.
	formulaLike = pattern(`^[\pL\d_+\-*/^]*$`)
)

var (
	continuation = pattern(`^(?:[-+*/^]|\*\*)\s*[\pL\d_.(]`)
	oldFormat    = pattern(`^\+?0*[1-9]`)
	spacedWords  = pattern(`[\pL\d_.]+\s+[\pL\d_.]+`)
)

// readStatement sorts a line as XPPAUT does: a first word that ends at a space, with no = after it, is a
// command, and anything else defines something.
func (r *reader) readStatement(l line) error {
	text := strings.TrimSpace(l.text)
	switch {
	case text == "":
		return nil
	case text[0] == '@':
		return r.readOptions(l)
	case l.number == 1 && oldFormat().MatchString(text):
		return r.Fault(1, "the old format, which starts with the number of equations, is not supported",
			"xppaut -convert rewrites it")
	case continuation().MatchString(text):
		return r.Fault(l.number, "the line looks like the rest of a formula, but XPPAUT does not join it on",
			`end the line before with \, or start this one with #`)
	}
	end := strings.IndexAny(text+" ", " \t=/'(")
	word, rest := text[:end], strings.TrimSpace(text[end:])
	left, right, hasEquals := strings.Cut(text, "=")
	switch {
	case rest == "" || text[end] == ' ' && rest[0] != '=':
		return r.readCommand(command{l, word, rest})
	case l.flaw != nil:
		return l.flaw
	case text[end] == '\t' && rest[0] != '=':
		return r.Fault(l.number, "XPPAUT does not take a tab after "+expr.Excerpt(word), "write a space")
	case !hasEquals:
		return r.Fault(l.number, "the line is not understood, since it has no =", "start a comment with #")
	}
	if words := spacedWords().FindString(right); words != "" {
		r.Warn(l.number, `"`+expr.Excerpt(words)+`" is read without its space, as in XPPAUT`, "to multiply, write a *")
	}
	return r.readDefinition(l, squeeze(left), squeeze(right))
}

func squeeze(text string) string { return strings.Join(strings.Fields(text), "") }

func (r *reader) readDefinition(l line, left, right string) error {
	d := definition{text: right}
	role, name := model.Quantity, left
	flow, call := derivative().FindStringSubmatch(left), applied().FindStringSubmatch(left)
	switch {
	case left == "0":
		return r.Fault(l.number, "algebraic equations are not supported",
			"solve it for one variable, and define that as a fixed quantity")
	case strings.HasPrefix(left, "!"):
		role, name = model.Parameter, left[1:]
	case flow != nil:
		role, name = model.Variable, flow[1]+flow[2]
		r.derivatives = append(r.derivatives, derivation{left: left, by: flow[3], line: l.number})
	case call != nil && strings.EqualFold(call[2], "t+1"):
		role, name = model.Variable, call[1]
		r.mapLine = l.number
	case call != nil && call[2] == "0":
		r.addInitial(l, setting{call[1], right, l.number})
		return nil
	case call != nil:
		role, name = model.Function, call[1]
		d.arguments = strings.Split(call[2], ",")
	case !strings.ContainsAny(left, "'/(") && !formulaLike().MatchString(left):
		r.skipName(l.number, left)
		return nil
	case isMethod(left) && len(right) > 2 && isDiscrete(right):
		return r.Fault(l.number, "the option "+expr.Excerpt(left)+" has no @", "start each line of options with @")
	}
	for _, word := range append([]string{name}, d.arguments...) {
		if !plainName().MatchString(word) {
			return r.Fault(l.number, `the left side "`+expr.Excerpt(left)+`" is not understood`,
				"write x', dx/dt, x(t+1), x(0), f(x,y), a name or !name")
		}
	}
	var err error
	d.symbol, err = r.declare(role, name, l.number)
	r.definitions = append(r.definitions, d)
	return err
}

func (r *reader) addInitial(l line, s setting) {
	if l.inArray && !l.inBlock {
		r.initialFormulas = append(r.initialFormulas, s)
	} else {
		r.initials = append(r.initials, s)
	}
}

// skipName passes over the definition of a name that is not formulaLike.
func (r *reader) skipName(number int, name string) {
	r.Warn(number, `"`+expr.Excerpt(name)+`" is no name, so its value is skipped, and XPPAUT makes no use of it`,
		"mend it, or remove it")
}
