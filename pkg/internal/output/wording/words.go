// Package wording spells what every message and report needs: counts, lists, places, and words for a shell.
package wording

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Clean makes untrusted text safe to show on one line. White space becomes a plain space. Control
// characters, invisible formatting and invalid UTF-8 become U+FFFD.
func Clean(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case !unicode.IsPrint(r):
			return utf8.RuneError
		}
		return r
	}, text)
}

// Clip cleans text and cuts it to at most limit characters, the last of them an ellipsis.
func Clip(text string, limit int) string {
	text = Clean(text)
	if utf8.RuneCountInString(text) <= limit {
		return text
	}
	return string([]rune(text)[:limit-1]) + "…"
}

// Words cuts text where a line may break: not beside "=", and not within brackets unless they are long.
func Words(text string) (words []string) {
	const longest = 60
	for word := range strings.FieldsSeq(text) {
		if n := len(words); n > 0 && len(words[n-1]) < longest {
			last := words[n-1]
			bracketed := strings.LastIndexAny(last, "[(") > strings.LastIndexAny(last, "])")
			if word == "=" || strings.HasSuffix(last, " =") || bracketed {
				words[n-1] += " " + word
				continue
			}
		}
		words = append(words, word)
	}
	return words
}

// Number prints a count with commas between thousands.
func Number[T int | int32 | int64](n T) string {
	digits := strconv.FormatInt(int64(n), 10)
	for i := len(digits) - 3; i > 0 && n > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// Count prints a count with its noun, such as "1 box" or "65,536 boxes".
func Count(n int, noun string) string { return Number(n) + " " + Conjugate(n, noun, Plural(noun)) }

// Plural returns that of a noun.
func Plural(noun string) string {
	head, tail, compound := strings.Cut(noun, " of ")
	switch {
	case compound:
		return Plural(head) + " of " + tail
	case strings.HasSuffix(noun, "equilibrium"):
		return strings.TrimSuffix(noun, "um") + "a"
	case strings.HasSuffix(noun, "x"):
		return noun + "es"
	}
	return noun + "s"
}

// Some is like Count, but has an article for 1, as in "a saddle".
func Some(n int, noun string) string {
	if n == 1 {
		return WithArticle(noun)
	}
	return Count(n, noun)
}

// List joins items as in "a, b and c".
func List(items []string) string {
	if last := len(items) - 1; last > 0 {
		return strings.Join(items[:last], ", ") + " and " + items[last]
	}
	return strings.Join(items, "")
}

// Conjugate gives the verb that goes with so many subjects.
func Conjugate(n int, singular, plural string) string {
	if n == 1 {
		return singular
	}
	return plural
}

// Capital begins text with a capital letter.
func Capital(text string) string {
	_, size := utf8.DecodeRuneInString(text)
	return strings.ToUpper(text[:size]) + text[size:]
}

// Sentence ends text with one full stop.
func Sentence(text string) string { return strings.TrimRight(text, ". ") + "." }
