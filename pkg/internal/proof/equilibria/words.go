package equilibria

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/proof/zeros"
)

// nouns returns what one zero is called, and what several are.
func (p *prover) nouns() (one, several string) {
	if p.isMap() {
		return "fixed point", "fixed points"
	}
	return "equilibrium", "equilibria"
}

// place says roughly where a box is: by its middle if it is small, and else by its sides.
func (p *prover) place(x interval.Box) string {
	domain := p.step.Field().Domain()
	parts := make([]string, len(x))
	for a, side := range x {
		name, width := p.System.Axes[a].Name, side.Width()
		narrow := width < 1e-3*domain[a].Width()
		switch {
		case narrow && side.Lo <= width && -width <= side.Hi:
			parts[a] = name + " = 0"
		case narrow || width < 1e-3*math.Abs(side.Lo):
			parts[a] = name + " = " + brief(side.Mid())
		default:
			parts[a] = fmt.Sprintf("%s = %s to %s", name, brief(side.Lo), brief(side.Hi))
		}
	}
	return "near " + strings.Join(parts, ", ")
}

func brief(x float64) string { return strconv.FormatFloat(x, 'g', 4, 64) }

func (p *prover) notCounted(d *zeros.Doubt) string {
	one, several := p.nouns()
	return fmt.Sprintf("its %s are not counted: %s %s", several, p.place(d.Where), p.obstacle(d.Cause, one))
}

const outOfBudget = "the budget ran out; a larger --budget of mkgrid gives more"

// obstacle words what keeps some things from being counted. It calls one of them "one" and the noun.
func (p *prover) obstacle(cause zeros.Cause, one string) string {
	var why string
	switch cause {
	case zeros.Unfinished:
		why = outOfBudget
	case zeros.Degenerate:
		why = "there may be a degenerate one, or several too close to tell apart"
	case zeros.Spread:
		why = "there may be a whole curve of them, a degenerate one, or too many"
	case zeros.Singular:
		why = "the equations or their slopes have no bound"
	case zeros.OnFace:
		why = "one " + one + " may lie on either side of a face of the domain"
	case zeros.OnEdge:
		why = "one " + one + " may lie on either side of the edge of the set"
	case zeros.Unsettled:
		why = "there may be a whole curve of them, a degenerate one, or several too close to tell apart"
	case zeros.Varies:
		why = "their number may change within the parameter ranges"
	}
	if p.step.Ranged() && (cause == zeros.Degenerate || cause == zeros.Spread || cause == zeros.Unsettled) {
		why = "they may appear or merge within the parameter ranges, or be degenerate"
	}
	return why
}

func (p *prover) notHyperbolic(z zeros.Zero) string {
	one, _ := p.nouns()
	words := fmt.Sprintf("the %s %s is not proved hyperbolic", one, p.place(z.Hull))
	if p.step.Ranged() {
		words += ", and its stability may change within the parameter ranges"
	}
	return words
}

func (p *prover) notExact(period int) string {
	what, _ := p.nouns()
	if period > 1 {
		what = "periodic orbit"
	}
	return "it may hold more than its " + what + ": finer boxes did not draw in far enough round it"
}
