package figure

import (
	"fmt"
	"slices"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/output/render/scene"
	"github.com/morseflow/morseflow/pkg/internal/output/summary"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

// separated ends each item but the last with a mark.
func separated(items []string, mark string) []string {
	items = slices.Clone(items)
	for i := range len(items) - 1 {
		items[i] += mark
	}
	return items
}

func (f *figure) heading() block {
	method := []string{f.Grid()}
	if section := f.Section(); section != "" {
		method = append(method, section)
	}
	if step := f.Step(); step != "" {
		method = append(method, "time step "+typeset(step))
	}
	if f.Shape.Dim > 2 {
		for _, a := range f.view.zoomed {
			lo, hi := f.ends(a)
			span := " from " + numeral(lo, (hi-lo)/1000) + " to " + numeral(hi, (hi-lo)/1000)
			method = append(method, "only "+f.Variables()[a]+span)
		}
	}
	if f.view.partial() {
		method = append(method, "the view is a part of the domain "+f.domainText())
	}
	return f.headed(method)
}

// domainText gives the domain as a product of intervals.
func (f *figure) domainText() string {
	var sides []string
	for _, axis := range f.Doc.System.Axes {
		sides = append(sides, typeset(fmt.Sprintf("[%s, %s]", axis.Lo, axis.Hi)))
	}
	return strings.Join(sides, " × ")
}

// headed draws the title, the formulas and some words on the method.
func (f *figure) headed(method []string) block {
	b := block{Group: new(scene.Group), width: bodyWidth}
	title, small := ink.text(scene.Bold, 20), softInk.text(scene.Regular, 12)
	b.write(0, f.wrap(wording.Words(f.Title()), title, bodyWidth, 2), title)
	// What does not fit is cut off, so the equations go before the definitions.
	lines, defined := f.Doc.System.Lines(), len(f.Doc.System.Definitions)
	formulas := slices.Concat(lines[defined:], lines[:defined], f.Parameters())
	for i, formula := range formulas {
		formulas[i] = typeset(formula)
	}
	b.write(0, f.wrap(separated(formulas, ";"), small, bodyWidth, 6), small)
	b.write(0, f.wrap(separated(method, ";"), small, bodyWidth, 3), small)
	b.height -= 4
	return b
}

// verdict draws the standing, with the statements of its headline.
func (f *figure) verdict() block {
	colour := standingColour(f.Standing)
	if f.Standing == summary.Verified && slices.ContainsFunc(f.Sets, summary.Set.Hiding) {
		colour = caution
	}
	return f.banner(colour, f.Standing.Label(), f.Statements())
}

func (f *figure) banner(colour rgb, label string, statements []string) block {
	const pad = 6.0
	bold, plain := paper.text(scene.Bold, textSize), ink.text(scene.Regular, textSize)
	labelWidth := f.fonts.Room(label, bold) + 2*pad
	room, strong := bodyWidth-labelWidth-4*pad, ink.text(scene.Bold, textSize)
	var lead []string
	if len(statements) > 1 {
		lead, statements = f.wrap(wording.Words(statements[0]), strong, room, 5), statements[1:]
	}
	lines := f.wrap(wording.Words(strings.Join(statements, " ")), plain, room, 7)
	height := float64(len(lead)+len(lines))*leading*textSize + 2*pad

	b := block{Group: &scene.Group{Class: "verdict"}, width: bodyWidth, height: pad + 0.5}
	b.Add(
		colour.towards(paper, 0.9).fill(scene.Box(0, 0, bodyWidth, height)),
		colour.fill(scene.Box(0, 0, labelWidth, height)),
		scene.Text{Text: label, At: scene.Pt(labelWidth/2, height/2+4.5), Style: bold, Anchor: scene.Middle},
	)
	b.write(labelWidth+2*pad, lead, strong)
	b.write(labelWidth+2*pad, lines, plain)
	b.height = height
	return b
}
