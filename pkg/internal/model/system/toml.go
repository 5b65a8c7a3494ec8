package system

import (
	"errors"
	"math/big"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
)

// A valueKind is a TOML type, as far as a system file tells them apart.
type valueKind uint8

const (
	otherValue valueKind = iota
	stringValue
	numberValue
	listValue
	tableValue
)

// A value is a TOML value. The text of a number is its exact decimal, or inf or nan.
type value struct {
	phrase
	kind  valueKind
	raw   string  // a string as typed, with its quotes
	items []value // of a list; lists inside it are otherValue
}

// An entry is a value under its full key. Headers, dotted keys and inline tables all give the same
// entries; a table has an entry of its own if it has a header or braces.
type entry struct {
	key      []phrase
	value    value
	isQuoted bool // whether the last part of the key is
}

// maxKeyLength is the length past which the parts of a key are ignored. No valid key is that long.
const maxKeyLength = 3

// entries parses the TOML. It works on the syntax tree because a decoder would round the numbers
// and lose the positions.
func (s *source) entries() ([]entry, error) {
	var (
		parser  unstable.Parser
		entries []entry
		table   []phrase
	)
	masked := mask(s.text)
	if i := firstInvalid(string(masked)); i >= 0 {
		return nil, s.faultAt(i, notUTF8(s.text[i]), saveAsUTF8)
	}
	parser.Reset(masked)
	for parser.NextExpression() {
		switch n := parser.Expression(); n.Kind {
		case unstable.Table:
			table = s.key(nil, n)
			entries = append(entries, entry{key: table, value: value{phrase: table[0], kind: tableValue}})
		case unstable.ArrayTable:
			name := s.key(nil, n)[0]
			return nil, name.fault("a system file has no [[double]] headers", "write [domain] or [parameters]")
		default:
			entries = s.appendEntries(entries, table, n)
		}
	}
	if e, ok := errors.AsType[*unstable.ParserError](parser.Error()); ok {
		return nil, s.syntaxError(min(cap(parser.Data())-cap(e.Highlight), len(s.text)), e.Message)
	} else if parser.Error() != nil {
		return nil, s.fault(parser.Error().Error(), "")
	}
	return entries, nil
}

func (s *source) appendEntries(entries []entry, table []phrase, pair *unstable.Node) []entry {
	key, n := s.key(table, pair), pair.Value()
	v := s.value(n, key[len(key)-1])
	switch n.Kind {
	case unstable.Array:
		v.kind = listValue
		for it := n.Children(); it.Next(); {
			v.items = append(v.items, s.value(it.Node(), v.phrase))
		}
	case unstable.InlineTable:
		v.kind = tableValue
	}
	isQuoted := false
	for it := pair.Key(); it.Next(); {
		_, raw := s.raw(it.Node())
		isQuoted = raw[0] == '"' || raw[0] == '\''
	}
	entries = append(entries, entry{key, v, isQuoted})
	if v.kind == tableValue && len(key) < maxKeyLength {
		for it := n.Children(); it.Next(); {
			entries = s.appendEntries(entries, key, it.Node())
		}
	}
	return entries
}

// key returns the key of n inside a table.
func (s *source) key(table []phrase, n *unstable.Node) []phrase {
	key := slices.Clone(table)
	for it := n.Key(); it.Next() && len(key) < maxKeyLength; {
		part := it.Node()
		offset, raw := s.raw(part)
		if raw[0] == '"' || raw[0] == '\'' {
			key = append(key, s.quoted(string(part.Data), offset, raw))
		} else {
			key = append(key, s.bare(raw, offset))
		}
	}
	return key
}

// value converts a scalar. Anything else is placed at its key, as a list has no position of its own.
func (s *source) value(n *unstable.Node, key phrase) value {
	switch n.Kind {
	case unstable.String:
		offset, raw := s.raw(n)
		return value{phrase: s.quoted(string(n.Data), offset, raw), kind: stringValue, raw: raw}
	case unstable.Integer, unstable.Float:
		return value{phrase: s.bare(decimalText(string(n.Data)), int(n.Raw.Offset)), kind: numberValue}
	}
	return value{phrase: phrase{locate: key.locate}}
}

func (s *source) raw(n *unstable.Node) (offset int, text string) {
	return int(n.Raw.Offset), s.text[n.Raw.Offset : n.Raw.Offset+n.Raw.Length]
}

// bare returns a phrase all of which is placed at one offset.
func (s *source) bare(text string, offset int) phrase {
	return phrase{text, func(int) Position { return s.position(offset) }}
}

// quoted returns the value of the string that is typed as raw at an offset.
func (s *source) quoted(text string, offset int, raw string) phrase {
	return phrase{text, func(column int) Position { return s.position(offset + offsetInString(raw, column)) }}
}

// decimalText rewrites a TOML number without underscores and in base ten. One that is far too long
// to be accepted is left as it is.
func decimalText(number string) string {
	number = strings.ReplaceAll(number, "_", "")
	if len(number) > 2 && len(number) < 4*expr.MaxDigits && strings.IndexByte("xob", number[1]) >= 0 {
		if n, ok := new(big.Int).SetString(number, 0); ok {
			return n.String()
		}
	}
	return number
}
