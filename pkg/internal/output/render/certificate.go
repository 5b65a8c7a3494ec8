package render

import (
	"bufio"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/output/summary"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

// This file writes a proof of chaos for others to check. docs/reference/certificate.md defines the format.

// A certificate is one that is being written. Its writer keeps any error for the caller.
type certificate struct {
	out *bufio.Writer
	sys *system.System
}

// writeCertificate writes the claim that has the best bound.
func writeCertificate(out *bufio.Writer, s *summary.Summary) error {
	set := s.MostChaotic()
	switch {
	case !s.Doc.Rigorous:
		return errors.New("there is no certificate of chaos, since this run is not rigorous")
	case !s.Examined:
		return errors.New("there is no certificate of chaos before conley has run")
	case set == nil && s.Census.Complete:
		return errors.New("there is no certificate of chaos, since the domain is proved to hold none")
	case set == nil:
		return errors.New("there is no certificate, since no chaos is proved; conley --chaos N searches for longer")
	}
	c := certificate{out, s.Doc.System}
	c.line("morseflow-certificate", "1")
	for _, text := range append(append([]string{s.Title()}, c.sys.Lines()...), s.Parameters()...) {
		c.line("#", wording.Clean(text))
	}
	c.system()
	c.line("bound", summary.Entropy(set.Chaos.Entropy()))
	for _, h := range set.Chaos.Horseshoes {
		c.horseshoe(&h)
	}
	return nil
}

func (c certificate) line(words ...string) { _, _ = fmt.Fprintln(c.out, strings.Join(words, " ")) }

// word writes a formula without spaces.
func word(formula *expr.Node) string { return strings.ReplaceAll(formula.String(), " ", "") }

// hexadecimal writes floats so that they can be read in only one way.
func hexadecimal(keyword string, numbers ...float64) string {
	text := []byte(keyword)
	for _, x := range numbers {
		text = strconv.AppendFloat(append(text, ' '), x, 'x', -1, 64)
	}
	return string(text)
}

// system writes the formulas in plain names, with definitions and parameters of one value written out.
func (c certificate) system() {
	names := map[string]*expr.Node{}
	rename := func(name, prefix string, k int) string {
		names[name] = expr.Named(prefix + strconv.Itoa(k))
		return names[name].Name
	}
	kind := string(c.sys.Kind)
	if c.sys.Forcing != nil {
		kind = "forced"
	}
	c.line("kind", kind)
	for a, axis := range c.sys.Axes {
		shape := "line"
		if axis.Periodic {
			shape = "circle"
		}
		name := rename(axis.Name, "x", a)
		c.line("variable", name, word(axis.Lo), word(axis.Hi), shape, "#", wording.Clean(axis.Name))
	}
	for k, p := range c.sys.Ranges() {
		c.line("range", rename(p.Name, "p", k), word(p.Lo), word(p.Hi), "#", wording.Clean(p.Name))
	}
	plain := expr.Substituter(func(name string) *expr.Node { return names[name] })
	var formulas []*expr.Node
	for _, axis := range c.sys.Axes {
		formulas = append(formulas, plain(c.sys.Resolve(axis.Equation)))
	}
	if c.sys.Forcing != nil {
		formulas = append(formulas, plain(c.sys.Resolve(c.sys.Forcing.Period)))
	}
	for a, formula := range c.withoutSharing(formulas) {
		if a < len(c.sys.Axes) {
			c.line("equation", "x"+strconv.Itoa(a), word(formula))
		} else {
			c.line("period", word(formula))
		}
	}
}

// withoutSharing gives a line and a name to each part that formulas use twice, and returns them in those names. Written
// out each time, such parts could make the text exponentially long.
func (c certificate) withoutSharing(formulas []*expr.Node) (trees []*expr.Node) {
	uses := map[*expr.Node]int{}
	var count func(n *expr.Node)
	count = func(n *expr.Node) {
		if n == nil || n.X == nil {
			return
		}
		uses[n]++
		if uses[n] == 1 {
			count(n.X)
			count(n.Y)
		}
	}
	named := map[*expr.Node]*expr.Node{}
	var tree func(n *expr.Node) *expr.Node
	tree = func(n *expr.Node) *expr.Node {
		switch {
		case uses[n] == 0:
			return n
		case uses[n] == 1:
			return n.WithArguments(tree(n.X), tree(n.Y))
		case named[n] == nil:
			value := n.WithArguments(tree(n.X), tree(n.Y))
			name := "q" + strconv.Itoa(len(named))
			named[n] = expr.Named(name)
			c.line("let", name, word(value))
		}
		return named[n]
	}
	for _, formula := range formulas {
		count(formula)
	}
	for _, formula := range formulas {
		trees = append(trees, tree(formula))
	}
	return trees
}

func (c certificate) horseshoe(h *claim.Horseshoe) {
	dim, numbers := len(c.sys.Axes), []float64{h.Entropy}
	for _, side := range h.Parameters {
		numbers = append(numbers, side.Lo, side.Hi)
	}
	c.line(hexadecimal("horseshoe", numbers...))
	if s := h.Section; s != nil {
		way := "falling"
		if s.Rising {
			way = "rising"
		}
		c.line(hexadecimal(fmt.Sprint("section ", s.Axis), s.Level), way)
	}
	for i, strip := range h.Strips {
		c.line(fmt.Sprint("strip ", strip.Axis, h.Weights[i]))
		for _, k := range strip.Knots {
			c.line(hexadecimal(hexadecimal("knot", k.Centre[:dim]...), k.HalfWidth[:dim]...))
		}
	}
	for _, e := range h.Edges {
		words := []string{hexadecimal(fmt.Sprint("edge ", e.From, e.To), e.Slice.Lo, e.Slice.Hi, e.Time)}
		for _, turns := range e.Turns[:dim] {
			words = append(words, fmt.Sprint(turns))
		}
		c.line(words...)
	}
}
