package pipeline_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/pipeline"
)

// systemFile writes a system in the variables x0, x1, …, all with the same side of the domain.
func systemFile(kind, side string, equations ...string) string {
	var b strings.Builder
	fmt.Fprintf(&b, "kind = %q\nequations = [\n", kind)
	for a, e := range equations {
		fmt.Fprintf(&b, "\"x%d' = %s\",\n", a, e)
	}
	b.WriteString("]\n[domain]\n")
	for a := range equations {
		fmt.Fprintf(&b, "x%d = %s\n", a, side)
	}
	return b.String()
}

// saddle is triangular, with the first axes unstable.
func saddle(dim, unstable int, first, expanding, contracting string) []string {
	equations := make([]string, dim)
	for a := range equations {
		rate := contracting
		if a == 0 && unstable > 0 {
			rate = first
		} else if a < unstable {
			rate = expanding
		}
		if equations[a] = fmt.Sprintf("%s*x%d", rate, a); a > 0 {
			equations[a] += fmt.Sprintf(" + x%d/5", a-1)
		}
	}
	return equations
}

func TestLinearSaddles(t *testing.T) {
	for dim := 1; dim <= 4; dim++ {
		for unstable := range dim + 1 {
			index := func(entry, separator string) string {
				entries := slices.Repeat([]string{"0"}, dim+1)
				entries[unstable] = entry
				return strings.Join(entries, separator)
			}
			check := func(name, kind string, equations []string, o pipeline.EncloseOptions, want string) {
				t.Run(fmt.Sprintf("%s of index %d in %d", name, unstable, dim), func(t *testing.T) {
					mkgrid(t, systemFile(kind, "[-1, 1.1]", equations...), 4).prove(o, 0).expect(known{want, make([]float64, dim), nil})
				})
			}
			check("flow", "flow", saddle(dim, unstable, "1", "1", "-1"), pipeline.EncloseOptions{Step: "1"}, index("1", ""))
			check("map", "map", saddle(dim, unstable, "3", "3", "-0.3"), pipeline.EncloseOptions{}, index("x-1", " "))
			if unstable > 0 {
				check("flipping map", "map", saddle(dim, unstable, "-3", "3", "0.3"), pipeline.EncloseOptions{}, index("x+1", " "))
			}
		}
	}
}

func TestASaddleAcrossTheSeam(t *testing.T) {
	for _, o := range []pipeline.EncloseOptions{{}, {Tau: "1/(1 + speed/2)"}} {
		r := mkgrid(t, pendulum, 7).prove(o, 1)
		r.expect(known{"010", at(math.Pi, 0), to(1)}, known{"100", at(0, 0), nil})
		if hull := r.Morse.Sets[r.setAt(math.Pi, 0)].Hull(); hull.Lo[0] != 0 || hull.Hi[0] != 255 {
			t.Errorf("the saddle's set %v does not lie on both sides of the seam", hull)
		}
	}
}

func TestAHorseshoeIsKeptThoughItsIndexIsTrivial(t *testing.T) {
	fixed := (-0.7 + math.Sqrt(0.49+24)) / 12
	mkgrid(t, systemFile("map", "[-1, 1]", "1 - 6*x0^2 + 0.3*x1", "x0"), 8).
		prove(pipeline.EncloseOptions{}, 0).expect(known{"0 0 0", at(fixed, fixed), nil})
}
