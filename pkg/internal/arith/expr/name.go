package expr

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// ParseName checks that text, apart from surrounding space, can name a variable or a parameter. It
// returns the spelling that Parse gives to that name. The error is an *Error.
func ParseName(text string) (string, error) {
	if utf8.RuneCountInString(text) > MaxLength {
		return "", nameTooLong(1)
	}
	s := scanner{text: []rune(text)}
	s.skipSpace()
	column := s.column()
	var name string
	if startsName(s.peek(0)) {
		var err error
		name, err = s.word()
		if err != nil {
			return "", err
		}
		s.skipSpace()
	}
	if name == "" || s.peek(0) != endOfText {
		return "", &Error{s.column(), fmt.Sprintf("%q is not a name", Excerpt(text)),
			"start with a letter, and go on with letters, digits and _"}
	}
	if op, ok := builtin(name); ok {
		meaning := "the function " + functionNames[op]
		if op == Pi {
			meaning = "the constant π"
		}
		return "", &Error{column, fmt.Sprintf("%s already means %s", name, meaning), "choose another name"}
	}
	return name, nil
}

// startsName leaves out raised letters, so that eˣ is never taken for the name ex.
func startsName(r rune) bool {
	return r == '_' || unicode.IsLetter(r) && !isRaisedLetter(r) && !isLoweredLetter(r)
}

func continuesName(r rune) bool {
	return startsName(r) || isDigit(r) || '₀' <= r && r <= '₉' || isLoweredLetter(r) || unicode.Is(unicode.Mn, r)
}

func isLoweredLetter(r rune) bool {
	return 'ₐ' <= r && r <= 'ₜ' || 'ᵢ' <= r && r <= 'ᵪ' || r == 'ⱼ'
}

func isRaisedLetter(r rune) bool {
	return r == 'ª' || r == 'º' || unicode.Is(unicode.Lm, r) && !isLoweredLetter(r)
}

// word reads a name and gives twins such as µ and μ, ϑ and θ, or x₁ and x1 one spelling.
func (s *scanner) word() (string, error) {
	start := s.next
	for continuesName(s.peek(0)) {
		s.next++
	}
	if s.next-start > MaxNameLength {
		return "", nameTooLong(start + 1)
	}
	typed := string(s.text[start:s.next])
	word := foldTwins(typed)
	if utf8.RuneCountInString(word) > MaxNameLength {
		return "", nameTooLong(start + 1)
	}
	for i, r := range word {
		if !continuesName(r) || i == 0 && !startsName(r) {
			return "", &Error{start + 1, fmt.Sprintf("%q is not a name", typed), "use plain letters"}
		}
	}
	return word, nil
}

// foldTwins applies Unicode's compatibility normal form, but spares ϖ and its mathematical
// styles: they would become π, which is a number.
func foldTwins(word string) string {
	parts := strings.Split(strings.Map(func(r rune) rune {
		if strings.ContainsRune("𝛡𝜛𝝕𝞏𝟉", r) {
			return 'ϖ'
		}
		return r
	}, word), "ϖ")
	for i, part := range parts {
		parts[i] = norm.NFKC.String(part)
	}
	return strings.Join(parts, "ϖ")
}

func nameTooLong(column int) error {
	return &Error{column, fmt.Sprintf("the name is longer than %d characters", MaxNameLength), "shorten it"}
}
