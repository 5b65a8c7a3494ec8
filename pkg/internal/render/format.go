package render

import (
	"fmt"
	"path/filepath"
	"strings"
)

// A Format is a kind of output.
type Format string

// The formats. docs/output.md describes them.
const (
	SVG   Format = "svg"
	PNG   Format = "png"
	HTML  Format = "html"
	Text  Format = "text"
	JSON  Format = "json"
	CSV   Format = "csv"
	DOT   Format = "dot"
	JSONL Format = "jsonl"
)

// ParseFormat returns the format with the given name, in either case.
func ParseFormat(name string) (Format, error) {
	switch f := Format(strings.ToLower(name)); f {
	case SVG, PNG, HTML, Text, JSON, CSV, DOT, JSONL:
		return f, nil
	}
	return "", fmt.Errorf("unknown format %q: use svg, png, html, text, json, csv, dot or jsonl", name)
}

// FormatOf returns the format that the ending of a file name stands for.
func FormatOf(filename string) (Format, bool) {
	ending := strings.ToLower(strings.TrimPrefix(filepath.Ext(filename), "."))
	switch ending {
	case "txt":
		return Text, true
	case "gv":
		return DOT, true
	case "htm":
		return HTML, true
	}
	f, err := ParseFormat(ending)
	return f, err == nil
}
