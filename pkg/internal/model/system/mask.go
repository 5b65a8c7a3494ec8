package system

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
)

// mask makes strict TOML of what people type outside strings and comments, and moves no byte. A
// typeset space becomes spaces, a typeset minus becomes a padded "-", and a letter becomes
// underscores, so that a bare Greek key parses and can be read from the original at the same place.
// So do the primes of a key. Comments are blanked, so they may hold any bytes.
func mask(text string) []byte {
	masked := []byte(text)
	for i := 0; i < len(text); {
		r, size := utf8.DecodeRuneInString(text[i:])
		switch {
		case r == '#':
			comment, _, _ := strings.Cut(text[i:], "\n")
			size = len(comment)
			copy(masked[i+1:], strings.Repeat(" ", size-1))
		case i > 0 && isKeyByte(masked[i-1]) && endsPrimedKey(r, text[i:]):
			size = len(text[i:]) - len(strings.TrimLeft(text[i:], "'′″’"))
			copy(masked[i:], strings.Repeat("_", size))
		case r == '"' || r == '\'':
			size = stringLength(text[i:])
		case r < utf8.RuneSelf:
		case expr.IsSpace(r):
			copy(masked[i:i+size], "    ")
		case expr.IsMinus(r) && i > 0 && (text[i-1] == 'e' || text[i-1] == 'E'):
			copy(masked[i:i+size], "-000") // an exponent may start with zeros
		case expr.IsMinus(r):
			copy(masked[i:i+size], "    ")
			masked[i+size-1] = '-'
		case unicode.In(r, unicode.L, unicode.M, unicode.N):
			copy(masked[i:i+size], "____")
		}
		i += size
	}
	return masked
}

// primedKey matches the rest of a line such as x' = [-1, 1] from its first prime.
var primedKey = regexp.MustCompile(`^['′″’]{1,6}[ \t]*=[ \t]*\[`)

func endsPrimedKey(first rune, rest string) bool {
	return strings.ContainsRune("'′″’", first) && primedKey.MatchString(rest)
}

func isKeyByte(b byte) bool { return b == '_' || unicode.IsLetter(rune(b)) || unicode.IsDigit(rune(b)) }

// delimiter returns the quotes that open the TOML string at the start of text.
func delimiter(text string) string {
	if strings.HasPrefix(text, `"""`) || strings.HasPrefix(text, `'''`) {
		return text[:3]
	}
	return text[:1]
}

// stringLength returns the length in bytes of the TOML string at the start of text, quotes included.
func stringLength(text string) int {
	quotes := delimiter(text)
	for i := len(quotes); i < len(text); i++ {
		switch {
		case text[i] == '\\' && quotes[0] == '"':
			i++
		case strings.HasPrefix(text[i:], quotes):
			// A multi-line string may end in quotes of its own.
			for len(quotes) == 3 && strings.HasPrefix(text[i+1:], quotes) {
				i++
			}
			return i + len(quotes)
		}
	}
	return len(text)
}

// offsetInString returns the byte offset, in a valid TOML string as typed, of the character that
// is at the given column of its value. Past the last one it is the offset of the closing quotes.
func offsetInString(raw string, column int) int {
	quotes := delimiter(raw)
	i, end := len(quotes), len(raw)-len(quotes)
	if len(quotes) == 3 && raw[i] == '\n' {
		i++
	}
	for i < end {
		escape := raw[i] == '\\' && quotes[0] == '"'
		if escape && strings.IndexByte(" \t\n", raw[i+1]) >= 0 { // a line continuation
			i = len(raw) - len(strings.TrimLeft(raw[i+1:], " \t\n"))
			continue
		}
		column--
		if column <= 0 {
			return i
		}
		_, size := utf8.DecodeRuneInString(raw[i:])
		if escape {
			size = escapeLength(raw[i+1])
		}
		i += size
	}
	return end
}

// escapeLength returns the length of the TOML escape with the given letter after its backslash.
func escapeLength(letter byte) int {
	switch letter {
	case 'x':
		return 4
	case 'u':
		return 6
	case 'U':
		return 10
	}
	return 2
}
