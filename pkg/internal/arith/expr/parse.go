package expr

import (
	"fmt"
	"unicode/utf8"
)

// Parse reads a formula. The error is an *Error. The grammar, after typeset symbols have been
// replaced by plain ones, is
//
//	formula = sum [("<" | "<=" | ">" | ">=" | "==" | "!=") sum]
//	sum     = product {("+" | "-") product}
//	product = signed {("*" | "/") signed}
//	signed  = ("+" | "-") signed | power
//	power   = primary ["^" signed | superscript]
//	primary = number | "pi" | name | "(" formula ")" | function "(" formula {"," formula} ")" | "√" primary
//
// with [ ] and { } as other brackets. Nothing is simplified, and nothing is guessed: text that has
// two readings is refused. A node's column is that of its operator or its first character.
//
// The continuous functions of the library are written out, and those with jumps are refused, so the
// result holds no Call.
func Parse(text string) (*Node, error) {
	typed, err := (*Scope)(nil).Parse(text)
	if err != nil {
		return nil, err
	}
	n := Replace(typed, func(m *Node) *Node {
		if m.Op != Call {
			return nil
		}
		return WriteOut(m, m.Arguments())
	})
	if jump := Find(n, func(m *Node) bool { return m.Op == Call }); jump != nil {
		cause := jump.Name + " is not continuous, and cannot be used here"
		return nil, &Error{jump.Column, cause, "write the value that it has"}
	}
	if n != typed { // writing out adds brackets and operations, which must be within the limits too
		_, err = (*Scope)(nil).Parse(n.clipped(MaxLength))
	}
	if err != nil {
		return nil, tooLong()
	}
	return n, nil
}

// Parse reads a formula as it is typed in a system. Unlike the function Parse it keeps each Call, and
// takes a derivative for a name. It checks the functions and not the names.
func (s *Scope) Parse(text string) (*Node, error) {
	if utf8.RuneCountInString(text) > MaxLength {
		return nil, tooLong()
	}
	tokens, err := scan(text, s)
	if err != nil {
		return nil, err
	}
	p := parser{tokens: tokens, scope: s}
	if p.peek().kind == endToken {
		return nil, &Error{1, "the formula is empty", "write a number or an expression"}
	}
	n, err := p.formula()
	if err != nil {
		return nil, err
	}
	if p.peek().kind != endToken {
		return nil, p.unexpectedAfterValue()
	}
	if deep := nodeAtDepth(n, MaxDepth+1); deep != nil {
		return nil, tooDeep(deep.Column)
	}
	if utf8.RuneCountInString(n.String()) > MaxLength {
		return nil, tooLong()
	}
	return n, nil
}

// nodeAtDepth returns a node at the given depth, where the root has depth 1, or nil.
func nodeAtDepth(n *Node, depth int) *Node {
	if n == nil || depth == 1 {
		return n
	}
	if found := nodeAtDepth(n.X, depth-1); found != nil {
		return found
	}
	return nodeAtDepth(n.Y, depth-1)
}

// A parser descends through the grammar, one method for each rule.
type parser struct {
	scope   *Scope
	tokens  []token
	next    int // index of the first token not yet read
	nesting int // open brackets and root signs
	pending int // minus signs and powers that wait for their argument
}

// at returns the token at an offset from the next one, or an endToken.
func (p *parser) at(offset int) token {
	if i := p.next + offset; 0 <= i && i < len(p.tokens) {
		return p.tokens[i]
	}
	return p.tokens[len(p.tokens)-1]
}

func (p *parser) peek() token { return p.at(0) }

func (p *parser) take() token {
	p.next++
	return p.at(-1)
}

func (p *parser) formula() (*Node, error) {
	left, err := p.sum()
	if err != nil || p.peek().kind != relationToken {
		return left, err
	}
	t := p.take()
	right, err := p.sum()
	return NewCall(t.name, t.column, left, right), err
}

func (p *parser) sum() (*Node, error) {
	n, err := p.product()
	for err == nil && (p.peek().kind == '+' || p.peek().kind == '-') {
		t := p.take()
		n = &Node{Op: Add, X: n, Column: t.column}
		if t.kind == '-' {
			n.Op = Sub
		}
		n.Y, err = p.product()
	}
	return n, err
}

func (p *parser) product() (*Node, error) {
	n, err := p.signed()
	for err == nil && (p.peek().kind == '*' || p.peek().kind == '/') {
		if err := p.raisedPoint(); err != nil {
			return nil, err
		}
		t := p.take()
		n = &Node{Op: Mul, X: n, Column: t.column}
		if t.kind == '/' {
			n.Op = Div
		}
		n.Y, err = p.signed()
	}
	return n, err
}

func (p *parser) signed() (*Node, error) {
	for p.peek().kind == '+' {
		p.take()
	}
	if p.peek().kind != '-' {
		return p.power()
	}
	column := p.take().column
	x, err := p.argument()
	return &Node{Op: Neg, X: x, Column: column}, err
}

// argument reads what follows a minus sign or a ^, and bounds the recursion through them.
func (p *parser) argument() (*Node, error) {
	if p.pending == MaxDepth {
		return nil, tooDeep(p.peek().column)
	}
	p.pending++
	defer func() { p.pending-- }()
	return p.signed()
}

func (p *parser) power() (*Node, error) {
	base, err := p.primary()
	if err != nil || !isPower(p.peek()) {
		return base, err
	}
	t := p.take()
	n := &Node{Op: Pow, X: base, Y: t.node, Column: t.column}
	if t.kind == '^' {
		n.Y, err = p.argument()
	} else if isPower(p.peek()) {
		err = &Error{p.peek().column, "a power after a superscript is ambiguous", "write (x^a)^b or x^(a^b)"}
	}
	return n, err
}

func isPower(t token) bool { return t.kind == '^' || t.kind == raisedToken }

func (p *parser) primary() (*Node, error) {
	switch t := p.peek(); {
	case t.kind == calledToken, t.is(Name) && p.isCalled(t.node.Name):
		return p.namedCall()
	case t.kind == leafToken:
		return p.take().node, nil
	case t.kind == functionToken:
		return p.call()
	case t.kind == '√':
		return p.root()
	case closer(t.kind) != 0:
		return p.group()
	}
	return nil, p.missingValue()
}

// closer returns the bracket that matches an opening one, or 0 for any other token.
func closer(kind tokenKind) tokenKind {
	switch kind {
	case '(':
		return ')'
	case '[':
		return ']'
	case '{':
		return '}'
	}
	return 0
}

// open takes a bracket or a root sign.
func (p *parser) open() (token, error) {
	t := p.take()
	p.nesting++
	if p.nesting > MaxNesting {
		return t, &Error{t.column, fmt.Sprintf("brackets are nested more than %d deep", MaxNesting), "simplify the formula"}
	}
	return t, nil
}

// close takes the bracket that matches opening.
func (p *parser) close(opening token) error {
	want := closer(opening.kind)
	switch t := p.peek(); t.kind {
	case want:
		p.take()
		p.nesting--
		return nil
	case endToken:
		return &Error{opening.column, fmt.Sprintf("this %c is never closed", opening.kind), fmt.Sprintf("add a %c", want)}
	case ')', ']', '}':
		return &Error{t.column, fmt.Sprintf("%c does not match %c", t.kind, opening.kind), fmt.Sprintf("write %c", want)}
	}
	return p.unexpectedAfterValue()
}

func (p *parser) group() (*Node, error) {
	opening, err := p.open()
	if err != nil {
		return nil, err
	}
	n, err := p.formula()
	if err != nil {
		return nil, err
	}
	return n, p.close(opening)
}

func (p *parser) root() (*Node, error) {
	if closer(p.at(1).kind) != 0 {
		column := p.take().column
		x, err := p.group()
		return &Node{Op: Sqrt, X: x, Column: column}, err
	}
	sign, err := p.open()
	if err != nil {
		return nil, err
	}
	x, err := p.primary()
	if err == nil && isPower(p.peek()) {
		err = &Error{sign.column, "it is unclear whether √ covers the power", "write sqrt(x^a) or sqrt(x)^a"}
	}
	p.nesting--
	return &Node{Op: Sqrt, X: x, Column: sign.column}, err
}
