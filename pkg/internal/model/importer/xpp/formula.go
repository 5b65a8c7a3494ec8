package xpp

// XPPAUT's grammar is not the usual one. Comparisons bind as tightly as powers, & like *, and | like +, and
// every operator groups from the left, so that a^b^c is (a^b)^c:
//
//	sum     = product {("+" | "-" | "|") product}
//	product = ["not"] signed {("*" | "/" | "&") signed}
//	signed  = ["-" | "+"] power
//	power   = primary {("^" | "**" | "<" | "<=" | ">" | ">=" | "==" | "!=") primary}
//	primary = number | name | "(" sum ")" | name "(" sum {"," sum} ")" | "if(" sum ")then(" sum ")else(" sum ")"
//
// XPPAUT itself rejects a sign after an operator. Here x*-1 and x^-2 are read, as they have one meaning.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/model/importer/model"
)

var (
	tokenForm  = pattern(`(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|[iI]'|` + namePattern + `|\*\*|[<>=!]=|.`)
	operations = map[string]expr.Op{
		"+": expr.Add, "-": expr.Sub, "*": expr.Mul, "/": expr.Div, "^": expr.Pow, "**": expr.Pow,
	}
	tightest = []string{"^", "**", "<", "<=", ">", ">=", "==", "!="}
)

// A parser reads one formula. After a fault it sees no more tokens, and its results mean nothing.
type parser struct {
	*reader
	tokens    []string
	previous  string // the last token that was accepted
	line      int
	arguments map[string]*model.Symbol
	nesting   int
	err       error
}

// parse reads a formula without spaces, which may be the body of a function.
func (r *reader) parse(text string, number int, arguments []*model.Symbol) (*expr.Node, error) {
	if len(text) > expr.MaxLength {
		return nil, r.Fault(number, fmt.Sprintf("the formula is longer than %d characters", expr.MaxLength), "")
	}
	p := &parser{reader: r, line: number, arguments: map[string]*model.Symbol{}}
	p.tokens = tokenForm().FindAllString(text, -1)
	for _, a := range arguments {
		if p.arguments[strings.ToUpper(a.Name)] != nil {
			p.fail("two arguments are called "+a.Name, "the case of a name does not matter")
		}
		p.arguments[strings.ToUpper(a.Name)] = a
	}
	n := p.sum()
	p.expect("")
	return n, p.err
}

func (p *parser) fail(cause, fix string) *expr.Node {
	if p.err == nil {
		p.err, p.tokens = p.Fault(p.line, cause, fix), nil
	}
	return model.Integer(0)
}

// peek returns the next token in lower case, or "" at the end.
func (p *parser) peek() string {
	if len(p.tokens) == 0 {
		return ""
	}
	return strings.ToLower(p.tokens[0])
}

// accept takes the next token if it is one of those given.
func (p *parser) accept(tokens ...string) (string, bool) {
	next := p.peek()
	if !slices.Contains(tokens, next) {
		return "", false
	}
	p.previous, p.tokens = next, p.tokens[min(1, len(p.tokens)):]
	return next, true
}

func (p *parser) expect(token string) {
	if _, ok := p.accept(token); !ok {
		p.unexpected()
	}
}

func (p *parser) unexpected() *expr.Node {
	if len(p.tokens) == 0 {
		return p.fail("the formula ends too soon", `to go on in the next line, end this one with \`)
	}
	return p.fail(`the formula is not understood from "`+expr.Excerpt(strings.Join(p.tokens, ""))+`"`, "")
}

// chain reads what follows a first operand.
func (p *parser) chain(n *expr.Node, operand func() *expr.Node, operators ...string) *expr.Node {
	for {
		operator, ok := p.accept(operators...)
		if !ok {
			return n
		}
		switch op, arithmetic := operations[operator]; {
		case arithmetic:
			n = model.Apply(op, n, operand())
		case operator == "&":
			n = expr.NewCall("and", p.line, n, operand())
		case operator == "|":
			n = expr.NewCall("or", p.line, n, operand())
		default:
			n = expr.NewCall(operator, p.line, n, operand())
		}
	}
}

func (p *parser) sum() *expr.Node { return p.chain(p.product(), p.product, "+", "-", "|") }

func (p *parser) product() *expr.Node {
	if p.peek() == "not" && p.lookUp("not") == nil {
		p.expect("not")
		return p.chain(expr.NewCall("not", p.line, p.power()), p.signed, "*", "/", "&")
	}
	return p.chain(p.signed(), p.signed, "*", "/", "&")
}

func (p *parser) signed() *expr.Node {
	if sign, _ := p.accept("-", "+"); sign == "-" {
		return model.Apply(expr.Neg, p.power(), nil)
	}
	return p.power()
}

// power also warns where the usual grammar would group otherwise.
func (p *parser) power() *expr.Node {
	before := p.previous
	var operators []string
	n := p.chain(p.primary(), func() *expr.Node {
		operators = append(operators, p.previous)
		return p.exponent()
	}, tightest...)
	isComparison := func(operator string) bool { return operations[operator] != expr.Pow }
	isBesideArithmetic := isArithmetic(before) || isArithmetic(p.peek())
	switch first := slices.IndexFunc(operators, isComparison); {
	case first < 0 && len(operators) > 1:
		p.Warn(p.line, "a^b^c is read as (a^b)^c, as in XPPAUT", "add brackets")
	case first >= 0 && (isBesideArithmetic || first > 1 || first < len(operators)-1):
		p.Warn(p.line, "a comparison binds as tightly as ^, as in XPPAUT, so a+b<c is a+(b<c)", "add brackets")
	}
	return n
}

func isArithmetic(operator string) bool {
	_, ok := operations[operator]
	return ok
}

func (p *parser) exponent() *expr.Node {
	if _, negative := p.accept("-"); !negative {
		return p.primary()
	}
	n := p.primary()
	if slices.Contains(tightest, p.peek()) {
		return p.fail("a formula like a^-b^c has two readings", "add brackets")
	}
	return model.Apply(expr.Neg, n, nil)
}

func (p *parser) primary() *expr.Node {
	switch next := p.peek(); {
	case next == "(":
		return p.group()
	case next == "i'":
		p.expect(next)
		return p.Refuse(p.line, "sums (sum … of) are not supported", "write the sum out")
	case model.IsDecimal(next):
		p.expect(next)
		return p.Number(next, p.line)
	case next != "" && plainName().MatchString(p.tokens[0]):
		name := p.tokens[0]
		p.expect(next)
		if p.peek() == "(" {
			return p.call(name, p.list())
		}
		return p.value(name)
	}
	return p.unexpected()
}

// list reads formulas in brackets, with commas between them.
func (p *parser) list() []*expr.Node {
	p.nesting++
	if p.nesting > expr.MaxNesting {
		p.fail(fmt.Sprintf("brackets are nested more than %d deep", expr.MaxNesting), "")
	}
	p.expect("(")
	var list []*expr.Node
	for more := true; more; _, more = p.accept(",") {
		if p.err != nil {
			return append(list, model.Integer(0))
		}
		list = append(list, p.sum())
	}
	p.expect(")")
	p.nesting--
	return list
}

func (p *parser) group() *expr.Node {
	list := p.list()
	if len(list) > 1 {
		return p.fail("a comma stands outside the arguments of a function", "")
	}
	return list[0]
}
