// Package links_test checks the links of the docs, and the mentions of their pages in the source.
package links_test

import (
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

var (
	fenced  = regexp.MustCompile("(?s)```.*?```")
	link    = regexp.MustCompile(`\]\(([^\s():]+)\)`) // without a colon, so not a URL
	mention = regexp.MustCompile(`\bdocs/[\w/-]+\.md`)
	heading = regexp.MustCompile(`(?m)^#+ (.*)`)
	// unanchored matches what a heading loses in its anchor.
	unanchored = regexp.MustCompile(`[^\pL\pN_ -]`)
)

// resolves reports whether a file exists and, if an anchor follows its name, has that heading.
func resolves(tree fs.FS, target string) bool {
	name, anchor, _ := strings.Cut(target, "#")
	if anchor == "" {
		_, err := fs.Stat(tree, name)
		return err == nil
	}
	text, err := fs.ReadFile(tree, name)
	if err != nil {
		return false
	}
	for _, match := range heading.FindAllStringSubmatch(fenced.ReplaceAllString(string(text), ""), -1) {
		words := unanchored.ReplaceAllString(strings.ToLower(match[1]), "")
		if strings.ReplaceAll(words, " ", "-") == anchor {
			return true
		}
	}
	return false
}

// targets lists what a file refers to, from the root of the tree.
func targets(name, text string) []string {
	if path.Ext(name) != ".md" {
		return mention.FindAllString(text, -1)
	}
	var found []string
	for _, match := range link.FindAllStringSubmatch(fenced.ReplaceAllString(text, ""), -1) {
		if strings.HasPrefix(match[1], "#") {
			found = append(found, name+match[1])
		} else {
			found = append(found, path.Join(path.Dir(name), match[1]))
		}
	}
	return found
}

// broken lists the references under some roots that lead nowhere.
func broken(t *testing.T, tree fs.FS, roots ...string) []string {
	t.Helper()
	var faults []string
	visit := func(name string, _ fs.DirEntry, err error) error {
		if err != nil || !slices.Contains([]string{".md", ".go", ".py", ".sh"}, path.Ext(name)) {
			return err
		}
		text, err := fs.ReadFile(tree, name)
		for _, target := range targets(name, string(text)) {
			if !resolves(tree, target) {
				faults = append(faults, name+": "+target)
			}
		}
		return err
	}
	for _, root := range roots {
		if err := fs.WalkDir(tree, root, visit); err != nil {
			t.Fatal(err)
		}
	}
	return faults
}

func TestEveryLinkLeadsSomewhere(t *testing.T) {
	for _, fault := range broken(t, os.DirFS("../../../.."), "README.md", "docs", "examples", "pkg") {
		t.Errorf("%s does not exist", fault)
	}
}

func TestBrokenLinksAreFound(t *testing.T) {
	gone := path.Join("docs", "gone.md") // in two parts, or this file would mention it
	tree := fstest.MapFS{
		"a/one.md": {Data: []byte("# The `json`, again\n[a](#the-json-again) [b](../two.md) [c](two.md) [d](../two.md#x)")},
		"main.go":  {Data: []byte("// See " + gone + ".")},
		"two.md":   {Data: []byte("```\n# x\n```\n[e](a/one.md#the-json-again) [f](https://example.org)")},
	}
	want := []string{"a/one.md: a/two.md", "a/one.md: two.md#x", "main.go: " + gone}
	if got := broken(t, tree, "."); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
