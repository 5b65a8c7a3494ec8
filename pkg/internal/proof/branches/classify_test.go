package branches

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/claim"
)

// disguised returns a system in n variables that has a normal form in the coordinates u and v, or in u alone, and
// contracts in the others. The change of coordinates is x = L·y, for a random unit lower triangular L, and then a bend
// of the first by the square of the last. So no quadratic term is absent, and the centre manifold is curved.
func disguised(random *rand.Rand, n int, discrete bool, form ...string) string {
	x := func(i int) string { return fmt.Sprintf("x%d", i) }
	shear, y := make([][]float64, n), make([]string, n)
	bend := float64(random.IntN(4)+1) / 8
	if n == 1 {
		bend = 0
	}
	for i := range n {
		y[i] = x(i)
		if i == 0 {
			y[i] += fmt.Sprintf(" - %v*%s^2", bend, x(n-1))
		}
		for j := range i {
			shear[i] = append(shear[i], float64(random.IntN(5)-2)/4)
			y[i] += fmt.Sprintf(" - (%v)*y%d", shear[i][j], j)
		}
	}
	var statements []string
	for i := range n {
		side := fmt.Sprintf("-%v*y%d + u^2/2", float64(i+2)/10, i)
		if i < len(form) {
			side = form[i]
		}
		side = strings.NewReplacer("u", "y0", "v", "y1").Replace(side)
		linear := fmt.Sprintf("g%d", i)
		for j, k := range shear[i] {
			linear += fmt.Sprintf(" + (%v)*g%d", k, j)
		}
		statements = append(statements, fmt.Sprintf("y%d = %s", i, y[i]), fmt.Sprintf("g%d = %s", i, side))
		statements = append(statements, fmt.Sprintf("h%d = %s", i, linear))
	}
	// The definitions are written out, since a statement cannot make one.
	meaning := map[string]string{}
	expand := func(formula string) string {
		for name, text := range meaning {
			formula = strings.ReplaceAll(formula, name, "("+text+")")
		}
		return formula
	}
	for _, letter := range "ygh" {
		for _, s := range statements {
			if name, formula, _ := strings.Cut(s, " = "); rune(name[0]) == letter {
				meaning[name] = expand(formula)
			}
		}
	}
	text := "a is [-0.002, 0.003]"
	for i := range n {
		side := fmt.Sprintf("h%d", i)
		if i == 0 && discrete {
			side += fmt.Sprintf(" + %v*h%d^2", bend, n-1)
		} else if i == 0 {
			side += fmt.Sprintf(" + %v*%s*h%d", 2*bend, x(n-1), n-1)
		}
		text += fmt.Sprintf("; %s' = %s; %[1]s in [-0.1, 0.11]", x(i), expand(side))
	}
	if discrete {
		return isMap + text
	}
	return text
}

func TestNormalFormsAreKnownInOtherCoordinates(t *testing.T) {
	const growth, turned = "(1 + a + %v*(u^2 + v^2))", "(%v*u + %v*v)"
	hopf := func(cubic float64) []string {
		radial := fmt.Sprintf("(a + %v*(u^2 + v^2))", cubic)
		return []string{radial + "*u - 2*v", radial + "*v + 2*u"}
	}
	circle := func(cubic float64) []string {
		radial := fmt.Sprintf(growth, cubic)
		return []string{radial + "*" + fmt.Sprintf(turned, 0.6, -0.8), radial + "*" + fmt.Sprintf(turned, 0.8, 0.6)}
	}
	const slight = 1.0 / 64 // beside the terms that the change of coordinates makes
	cases := []struct {
		discrete bool
		form     []string
		patterns string
		want     point
	}{
		{false, []string{"a - u^2"}, "- 01", fold(0)},
		{true, []string{"u + a - u^2"}, "- 01", fold(0)},
		{false, hopf(-slight), "0 2", point{claim.Hopf, 0, super, 2}},
		{false, hopf(slight), "0 2", point{claim.Hopf, 0, sub, 2}},
		{false, hopf(0), "0 2", point{claim.Hopf, 0, 0, 2}},
		{true, []string{"-(1 + a)*u + u^3/64"}, "0 1", point{claim.Flip, 0, super, 0}},
		{true, []string{"-(1 + a)*u - u^3/64"}, "0 1", point{claim.Flip, 0, sub, 0}},
		{true, circle(-slight), "0 2", point{claim.NeimarkSacker, 0, super, math.Atan2(4, 3)}},
		{true, circle(slight), "0 2", point{claim.NeimarkSacker, 0, sub, math.Atan2(4, 3)}},
		{true, circle(0), "0 2", point{claim.NeimarkSacker, 0, 0, math.Atan2(4, 3)}},
	}
	random := rand.New(rand.NewPCG(2, 20))
	for _, n := range []int{2, 3, 6} {
		for k, c := range cases {
			if testing.Short() && n == 6 && k%3 != 2 {
				continue
			}
			text := disguised(random, n, c.discrete, c.form...)
			t.Run(fmt.Sprint(n, "-", k), func(t *testing.T) { checkDiagram(t, text, c.patterns, c.want) })
		}
	}
}
