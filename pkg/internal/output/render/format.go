package render

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

// A Format is a kind of output.
type Format string

// The formats. docs/reference/output.md describes them.
const (
	SVG   Format = "svg"
	PNG   Format = "png"
	HTML  Format = "html"
	Text  Format = "text"
	JSON  Format = "json"
	CSV   Format = "csv"
	DOT   Format = "dot"
	JSONL Format = "jsonl"
	TOML  Format = "toml"
	// Certificate is a proof of chaos, which docs/reference/certificate.md describes.
	Certificate Format = "certificate"
)

// FormatNames returns the names of all formats.
func FormatNames() []string {
	return []string{
		string(SVG), string(PNG), string(HTML), string(Text),
		string(JSON), string(CSV), string(DOT), string(JSONL), string(TOML), string(Certificate),
	}
}

// ParseFormat returns the format with the given name, in either case.
func ParseFormat(name string) (Format, error) {
	names := FormatNames()
	if lower := strings.ToLower(name); slices.Contains(names, lower) {
		return Format(lower), nil
	}
	last := len(names) - 1
	return "", fmt.Errorf("unknown format %q: use %s or %s", name, strings.Join(names[:last], ", "), names[last])
}

// FormatOf returns the format that the ending of a file name stands for.
func FormatOf(filename string) (Format, bool) {
	ending := strings.ToLower(strings.TrimPrefix(filepath.Ext(filename), "."))
	switch ending {
	case "txt":
		return Text, true
	case "gv":
		return DOT, true
	case "cert":
		return Certificate, true
	case "htm":
		return HTML, true
	}
	f, err := ParseFormat(ending)
	return f, err == nil
}
