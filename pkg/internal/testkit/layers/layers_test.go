// Package layers_test holds the source to the layers of docs/reference/architecture.md.
package layers_test

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const internal = "github.com/morseflow/morseflow/pkg/internal/"

// layers lists them from the bottom.
var layers = []string{"base", "arith", "model", "flow", "claim", "proof", "search", "output"}

// illustration is the one package of the output that may simulate.
const illustration = "output/render/figure"

func layerOf(pkg string) string {
	layer, _, _ := strings.Cut(pkg, "/")
	return layer
}

// faults lists what a file of a package does against the layers.
func faults(pkg string, file *ast.File) (found []string) {
	own := layerOf(pkg)
	if !slices.Contains(layers, own) {
		return []string{"lies in no layer"}
	}
	for _, spec := range file.Imports {
		name := strings.Trim(spec.Path.Value, `"`)
		other, ours := strings.CutPrefix(name, internal)
		rank := slices.Index(layers, layerOf(other))
		switch {
		case own == "search" && (name == "unsafe" || name == "reflect"):
			found = append(found, "could reach into a prover through "+name)
		case !ours:
		case rank < 0 || rank > slices.Index(layers, own):
			found = append(found, "imports "+other+" from above its layer")
		case layerOf(other) == "search" && own != "search" && pkg != illustration:
			found = append(found, "imports the search "+other)
		case own == "search" && other == "claim" && spec.Name != nil:
			found = append(found, "renames claim")
		}
	}
	if own == "search" {
		found = append(found, madeClaims(file)...)
	}
	return found
}

// madeClaims lists the values of package claim that a file writes out. It may pass round an index, or a result of the
// index computation, to guide a search.
func madeClaims(file *ast.File) (found []string) {
	for node := range ast.Preorder(file) {
		literal, isLiteral := node.(*ast.CompositeLit)
		if !isLiteral {
			continue
		}
		if name, ok := literal.Type.(*ast.SelectorExpr); ok && fmt.Sprint(name.X) == "claim" && len(literal.Elts) > 0 {
			found = append(found, "makes a claim."+name.Sel.Name)
		}
	}
	return found
}

func TestTheSourceKeepsToItsLayers(t *testing.T) {
	const root = "../.."
	seen := map[string]bool{}
	err := filepath.WalkDir(root, func(name string, _ fs.DirEntry, err error) error {
		relative := strings.TrimPrefix(filepath.ToSlash(name), root+"/")
		source := strings.HasSuffix(name, ".go") && !strings.HasSuffix(name, "_test.go")
		if err != nil || !source || layerOf(relative) == "testkit" {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		seen[layerOf(relative)] = true
		for _, fault := range faults(path.Dir(relative), file) {
			t.Errorf("%s %s", relative, fault)
		}
		return nil
	})
	if err != nil || len(seen) != len(layers) {
		t.Fatalf("read the layers %v: %v", seen, err)
	}
}

func TestFaultsAreFound(t *testing.T) {
	imports := func(pkg string) string { return `import "` + internal + pkg + `"` }
	for _, c := range []struct{ pkg, source string }{
		{"proof/cycles", imports("search/shooting")},
		{"claim", imports("proof/verify")},
		{"output/summary", imports("search/simulate")},
		{"flow/ode", imports("testkit/oracle")},
		{"search/adapt", `import "unsafe"`},
		{"search/adapt", `import c "` + internal + `claim"`},
		{"search/adapt", "var s = claim.Isolation{Verified: true}"},
		{"guess/adapt", ""},
	} {
		file, err := parser.ParseFile(token.NewFileSet(), "", "package p\n"+c.source, 0)
		if err != nil || len(faults(c.pkg, file)) != 1 {
			t.Errorf("%s with %s has the faults %q (%v)", c.pkg, c.source, faults(c.pkg, file), err)
		}
	}
}
