package expr

import (
	"fmt"
	"math/big"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// A tokenKind is one of the constants below, or the plain form of a symbol: + - * / ^ √ , or a bracket.
type tokenKind rune

const (
	endToken      tokenKind = -1 - iota
	leafToken               // a number, pi or a name
	functionToken           // the name of a function
	raisedToken             // an integer in superscript
	calledToken             // the name of a function of the library, after a module prefix
	relationToken           // a comparison
)

// endOfText is the character that a scanner sees past the end.
const endOfText rune = -1

// A token is a word or symbol of a formula.
type token struct {
	kind   tokenKind
	column int
	text   string // as typed
	node   *Node  // the value of a leafToken or raisedToken
	op     Op     // of a functionToken
	name   string // the plain form of a calledToken or relationToken
}

// A scanner cuts a formula into tokens.
type scanner struct {
	text  []rune
	next  int    // index of the first character not yet read
	scope *Scope // nil where there are no derivatives
}

func (s *scanner) column() int { return s.next + 1 }

// peek returns the character at an offset from the next one, which may be negative.
func (s *scanner) peek(offset int) rune {
	if i := s.next + offset; 0 <= i && i < len(s.text) {
		return s.text[i]
	}
	return endOfText
}

func (s *scanner) skipSpace() {
	for IsSpace(s.peek(0)) {
		s.next++
	}
}

// IsSpace reports whether r is white space or one of the invisible characters that come along
// with pasted text.
func IsSpace(r rune) bool {
	return unicode.IsSpace(r) || strings.ContainsRune("\u200b\u200c\u200d\u200e\u200f\u2060\u2061\ufeff", r)
}

// IsMinus reports whether r is one of the dashes that stand for a minus sign.
func IsMinus(r rune) bool { return strings.ContainsRune("-−–—‐‑‒﹣－", r) }

// plain returns the ASCII symbol for a typeset one, and any other character unchanged.
func plain(r rune) rune {
	if IsMinus(r) {
		return '-'
	}
	switch r {
	case '·', '⋅', '∙', '•', '×', '∗', '＊', '\u0387', '\u2062':
		return '*'
	case '÷', '∕', '⁄', '／':
		return '/'
	case 'ˆ', '＾':
		return '^'
	case '＋':
		return '+'
	case '（':
		return '('
	case '）':
		return ')'
	}
	return r
}

// scan returns the tokens of text. The last one, and no other, is an endToken.
func scan(text string, scope *Scope) ([]token, error) {
	s := scanner{text: []rune(text), scope: scope}
	var tokens []token
	for {
		s.skipSpace()
		start := s.next
		t, err := s.token()
		if err != nil {
			return nil, err
		}
		t.column, t.text = start+1, string(s.text[start:s.next])
		tokens = append(tokens, t)
		if t.kind == endToken {
			return tokens, nil
		}
	}
}

func (s *scanner) token() (token, error) {
	column := s.column()
	if name, ok := s.leibniz(); ok {
		return token{kind: leafToken, node: &Node{Op: Name, Name: name, Column: column}}, nil
	}
	if name, ok := s.relation(); ok {
		return token{kind: relationToken, name: name}, nil
	}
	r, following := plain(s.peek(0)), s.peek(1)
	switch {
	case r == endOfText:
		return token{kind: endToken}, nil
	case isDigit(r), r == '.' && isDigit(following):
		value, err := s.number()
		return token{kind: leafToken, node: &Node{Op: Number, Value: value, Column: column}}, err
	case startsName(r):
		return s.wordToken()
	case r == '⁻' || r == '⁺' || raisedDigit(r) >= 0:
		return s.raised()
	case r == '*' && plain(following) == '*':
		s.next += 2
		return token{kind: '^'}, nil
	case r == '.' && strings.ContainsRune("*/^", following): // MATLAB's elementwise operators
		s.next += 2
		return token{kind: tokenKind(following)}, nil
	case strings.ContainsRune("+-*/^√,()[]{}", r):
		s.next++
		return token{kind: tokenKind(r)}, nil
	}
	return token{}, strayCharacter(r, column)
}

// relation reads the symbol of a comparison.
func (s *scanner) relation() (string, bool) {
	switch r := s.peek(0); {
	case r == '~' && s.peek(1) == '=':
		s.next += 2
		return "!=", true
	case strings.ContainsRune("<>=!", r) && s.peek(1) == '=':
		s.next += 2
		return string(r) + "=", true
	case strings.ContainsRune("<>≤≥≠", r):
		s.next++
		return strings.NewReplacer("≤", "<=", "≥", ">=", "≠", "!=").Replace(string(r)), true
	}
	return "", false
}

func (s *scanner) wordToken() (token, error) {
	column := s.column()
	word, err := s.word()
	if err != nil {
		return token{}, err
	}
	op, ok := builtin(word)
	if isModule(word) && s.peek(0) == '.' && startsName(s.peek(1)) {
		s.next++
		word, err = s.word()
		if err != nil {
			return token{}, err
		}
		if word == "e" || word == "E" {
			one := &Node{Op: Number, Value: big.NewRat(1, 1), Column: column}
			return token{kind: leafToken, node: &Node{Op: Exp, X: one, Column: column}}, nil
		}
		op, ok = member(word)
		if !ok {
			if name, ok := LibraryName(word); ok {
				return token{kind: calledToken, name: name}, nil
			}
			return token{}, &Error{column, "unknown function " + word, s.scope.functionFix(word)}
		}
	}
	switch {
	case !ok:
		return token{kind: leafToken, node: &Node{Op: Name, Name: s.primed(word), Column: column}}, nil
	case op == Pi:
		return token{kind: leafToken, node: &Node{Op: Pi, Column: column}}, nil
	}
	return token{kind: functionToken, op: op}, nil
}

// raisedDigit returns the value of a superscript digit, or -1.
func raisedDigit(r rune) int {
	return slices.Index([]rune{'⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'}, r)
}

// raised reads an exponent in superscript, such as ² or ⁻¹.
func (s *scanner) raised() (token, error) {
	column, sign := s.column(), s.peek(0)
	if sign == '⁻' || sign == '⁺' {
		s.next++
	}
	var digits []byte
	for ; raisedDigit(s.peek(0)) >= 0; s.next++ {
		digits = append(digits, '0'+byte(raisedDigit(s.peek(0))))
	}
	if len(digits) == 0 {
		return token{}, &Error{column, "only an integer can be written in superscript", "write x^(…)"}
	}
	value, err := decimal(string(digits), "", "0", column)
	n := &Node{Op: Number, Value: value, Column: column}
	if sign == '⁻' {
		n = &Node{Op: Neg, X: n, Column: column}
	}
	return token{kind: raisedToken, node: n}, err
}

// strayCharacter explains a character that starts no token.
func strayCharacter(r rune, column int) error {
	var fix string
	switch spelt := norm.NFKC.String(string(r)); {
	case r == utf8.RuneError:
		fix = "the text was damaged by a change of encoding, so type this character again"
	case r == '|':
		fix = "write abs(x) for |x|, and or(a, b) for either of two conditions"
	case r == '&':
		fix = "write and(a, b) for both of two conditions"
	case r == '?':
		fix = "write if(condition, a, b)"
	case strings.ContainsRune("'′’ʹʼ″", r):
		fix = "a derivative cannot be used in a formula, so write out what it equals"
	case r == '=':
		fix = "give one equation in each string, and write == to compare"
	case r == '\\':
		fix = "LaTeX is not read, so write sin(theta) for \\sin\\theta and (a)/(b) for \\frac{a}{b}"
	case r == '%':
		fix = "for a remainder, write mod(a, b)"
	case r == ';' || r == '.' || r == '"' || r == '$':
		fix = "remove it"
	case r == '∞':
		fix = "every value must be finite"
	case isRaisedLetter(r) || r == '⁽':
		fix = "write a power as x^(…), and e to a power as exp(…)"
	case strings.Contains(spelt, "⁄"):
		fix = "write (" + strings.Replace(spelt, "⁄", "/", 1) + ")"
	default:
		fix = "the operators are + - * / ^"
	}
	return &Error{column, fmt.Sprintf("unexpected character %q", r), fix}
}
