package system

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/htmlindex"
)

// A source is the text of a file, as Decode returns it.
type source struct {
	name string
	text string
}

// position places a byte offset.
func (s *source) position(offset int) Position {
	before := s.text[:offset]
	lineStart := strings.LastIndexByte(before, '\n') + 1
	return Position{s.name, strings.Count(before, "\n") + 1, utf8.RuneCountInString(before[lineStart:]) + 1}
}

func (s *source) faultAt(offset int, cause, fix string) error {
	return &Error{s.position(offset), cause, fix}
}

// fault reports a fault in the file as a whole.
func (s *source) fault(cause, fix string) error {
	return &Error{Position{Source: s.name}, cause, fix}
}

const saveAsUTF8 = "save it as UTF-8"

// Decode returns the text of a file without a byte-order mark and with lines ended by \n. It applies the size limit
// and the encodings of a system file. The name is only for messages.
//
// It does not guess at code pages, in which one byte has many meanings. Bytes that are not UTF-8 stay as they are,
// since they do no harm in a comment, and the caller must refuse them elsewhere with CheckUTF8.
func Decode(filename string, data []byte) (string, error) {
	src, err := decode(filename, data)
	if err != nil {
		return "", err
	}
	return src.text, nil
}

// decode reads UTF-8, UTF-16, or the encoding that XML declares.
func decode(name string, data []byte) (*source, error) {
	s := &source{name: name}
	if len(data) > MaxFileSize {
		return nil, s.fault(fmt.Sprintf("the file is larger than %d MiB", MaxFileSize>>20),
			"check that it is the system file")
	}
	if bytes.HasPrefix(data, []byte("\xff\xfe\x00\x00")) || bytes.HasPrefix(data, []byte("\x00\x00\xfe\xff")) {
		return nil, s.fault("the file is in UTF-32", saveAsUTF8)
	}
	text, whole := string(data), true
	if order := utf16Order(data); order != nil {
		text, whole = decodeUTF16(data, order)
	}
	text = decodeDeclared(strings.TrimLeft(text, "\ufeff"))
	text = strings.TrimSuffix(text, "\x1a") // the end-of-file mark of DOS
	s.text = strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
	if strings.Contains(s.text, "\x00") {
		return nil, s.fault("this is not a text file", "give the system file")
	}
	if !whole {
		return nil, s.faultAt(len(s.text), "the file's UTF-16 is damaged or cut short here", saveAsUTF8)
	}
	return s, nil
}

// decodeDeclared converts XML from the encoding that it declares, if that is known and is a code page. Text that is
// valid UTF-8 stays as it is, since an editor that converts a file leaves the declaration behind.
func decodeDeclared(text string) string {
	if utf8.ValidString(text) {
		return text
	}
	declaration := regexp.MustCompile(`^\s*<\?xml\s[^>]*encoding\s*=\s*["']([\w.:-]+)["']`).FindStringSubmatch(text)
	if declaration == nil {
		return text
	}
	label := strings.Replace(strings.ToLower(declaration[1]), "latin-", "latin", 1)
	page, err := htmlindex.Get(label)
	if err != nil {
		return text
	}
	if name, _ := htmlindex.Name(page); strings.HasPrefix(name, "utf") || name == "replacement" {
		return text
	}
	decoded, err := page.NewDecoder().String(text)
	if err != nil {
		return text
	}
	return decoded
}

// CheckUTF8 refuses text that is not UTF-8, and reports the fault at the named place.
func CheckUTF8(place, text string) error {
	if i := firstInvalid(text); i >= 0 {
		return &Error{Position{Source: place}, notUTF8(text[i]), saveAsUTF8}
	}
	return nil
}

// firstInvalid returns the offset of the first byte that is not UTF-8, or -1.
func firstInvalid(text string) int {
	for i, r := range text {
		if r == utf8.RuneError && !strings.HasPrefix(text[i:], "\ufffd") {
			return i
		}
	}
	return -1
}

func notUTF8(b byte) string {
	const cause = "byte 0x%02X is not UTF-8, so the file is probably in a legacy code page such as Windows-1252"
	return fmt.Sprintf(cause, b)
}

// utf16Order returns the byte order of UTF-16 data, or nil for other data. Without a byte-order
// mark it relies on the zero half of ASCII characters, which any system file has many of.
func utf16Order(data []byte) binary.ByteOrder {
	switch {
	case bytes.HasPrefix(data, []byte("\xff\xfe")):
		return binary.LittleEndian
	case bytes.HasPrefix(data, []byte("\xfe\xff")):
		return binary.BigEndian
	}
	var zeros [2]int
	for i, b := range data {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case zeros[1] > 4*zeros[0] && zeros[1] > len(data)/32:
		return binary.LittleEndian
	case zeros[0] > 4*zeros[1] && zeros[0] > len(data)/32:
		return binary.BigEndian
	}
	return nil
}

// decodeUTF16 returns the text up to the first flaw, and whether there was none.
func decodeUTF16(data []byte, order binary.ByteOrder) (string, bool) {
	var text strings.Builder
	for len(data) >= 2 {
		r := rune(order.Uint16(data))
		data = data[2:]
		if utf16.IsSurrogate(r) {
			if len(data) < 2 {
				return text.String(), false
			}
			r = utf16.DecodeRune(r, rune(order.Uint16(data)))
			if r == utf8.RuneError {
				return text.String(), false
			}
			data = data[2:]
		}
		text.WriteRune(r)
	}
	return text.String(), len(data) == 0
}
