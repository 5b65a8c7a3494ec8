package verify

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/proof/morse"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

// decompose encloses a system and finds its Morse sets.
func decompose(t *testing.T, s oracle.System) (Checker, *morse.Decomposition) {
	t.Helper()
	var equations, rest string
	for _, a := range s.Axes {
		equations += fmt.Sprintf("%q,", a.Name+"' = "+a.Equation)
		rest += fmt.Sprintf("domain.%s = [%q, %q]\n", a.Name, a.Lo, a.Hi)
		if a.Periodic {
			rest += fmt.Sprintf("periodic = [%q]\n", a.Name)
		}
	}
	for _, r := range s.Ranges {
		rest += fmt.Sprintf("parameters.%s = [%q, %q]\n", r.Name, r.Lo, r.Hi)
	}
	if s.Step == "" {
		rest += `kind = "map"`
	}
	sys, err := system.Parse("test", []byte("equations = ["+equations+"]\n"+rest))
	var step *expr.Node
	if err == nil && s.Step != "" {
		step, err = sys.ParseStep(s.Step)
	}
	if err != nil {
		t.Fatal(err)
	}
	boxes, _ := grid.Full(s.Shape())
	e := enclose.New(field.Of(sys), s.Shape(), step, enclose.Machine{Threads: 2})
	m := e.Map(boxes, enclose.WithEscapes)
	return Checker{Map: m, Encloser: e, Rigorous: true}, morse.Decompose(m, func(int) {})
}

func ample() *budget.Budget { return budget.New(100 * budget.Second) }

// outcomes lists, sorted, "inner" or "relative" for each verified set and the reason for each other.
func outcomes(v *Verdict) (all []string) {
	for _, s := range v.Sets {
		switch {
		case s.Relative:
			all = append(all, "relative"+s.Reason)
		case s.Verified:
			all = append(all, "inner"+s.Reason)
		default:
			all = append(all, s.Reason)
		}
	}
	slices.Sort(all)
	return all
}

func circle(s oracle.System) oracle.System {
	s.Axes[0].Periodic = true
	return s
}

func TestVerdictsAfterRepair(t *testing.T) {
	const inner, relative = "inner", "relative"
	cut := func(face string) string { return fmt.Sprintf(reasonBoundary, face) }
	for name, c := range map[string]struct {
		system oracle.System
		want   []string
	}{
		"two wells":                     {oracle.Cube("-2", "2", 64, "0.5", "x - x^3"), []string{inner, inner, inner}},
		"logistic growth":               {oracle.Cube("0", "1", 64, "1", "x - x^2"), []string{relative, relative}},
		"under a varying step":          {oracle.Cube("0", "1", 64, "1 + x/2", "x - x^2"), []string{relative, relative}},
		"for a range":                   {oracle.Cube("0", "2", 64, "1", "x*(r - x)").With("r", "0.9", "1.1"), []string{inner, relative}},
		"an equilibrium just outside":   {oracle.Cube("0", "1", 64, "1", "-1e-30 - x"), []string{cut("x = 0")}},
		"outside for a part of a range": {oracle.Cube("0", "1", 64, "1", "r - x").With("r", "-1e-9", "0.001"), []string{cut("x = 0")}},
		"a focus on a face":             {oracle.Cube("0", "1", 32, "1", "-x + (y - 0.5)", "-x - (y - 0.5)"), []string{cut("x = 0")}},
		"a face inward only nearby":     {oracle.Cube("0", "1", 32, "1", "y*(0.5 - y)/4 - x", "-y"), []string{relative}},
		"a line of equilibria":          {oracle.Cube("-1", "1", 16, "1", "0", "-y"), []string{relative}},
		"a source with a short tube":    {oracle.Cube("0", "1", 64, "1", "x"), []string{relative}},
		"a source with a long tube":     {oracle.Cube("0", "1", 64, "5", "x"), []string{fmt.Sprintf(reasonLeaves, "x = 1")}},
		"a pole":                        {oracle.Cube("-1", "1", 32, "0.01", "-1/x"), []string{reasonFailed}},
		"a map into the domain":         {oracle.Cube("0", "1", 64, "", "x/(2 - x)"), []string{relative, relative}},
		"a map onto the domain":         {oracle.Cube("0", "1", 50, "", "4*x*(1 - x)"), []string{relative}},
		"a map just beyond it":          {oracle.Cube("0", "1", 50, "", "4.000000000000000001*x*(1 - x)"), []string{cut("x = 1")}},
		"a flip at a face":              {oracle.Cube("0", "1", 64, "", "-x/2"), []string{cut("x = 0")}},
		"fixed points of the step only": {circle(oracle.Cube("0", "2*pi", 128, "2*pi + sin(x)", "1")), []string{inner}},
	} {
		checker, d := decompose(t, c.system)
		d, v := checker.Repair(d, Advice{}, ample())
		got := outcomes(v)
		proved := !slices.ContainsFunc(c.want, func(s string) bool { return s != inner && s != relative })
		if !slices.Equal(got, c.want) || v.Verified != proved {
			t.Errorf("%s: verified is %v, with %q; want %q", name, v.Verified, got, c.want)
		}
		if _, err := checker.Audit(d); err != nil {
			t.Errorf("%s: the repaired decomposition is refused: %v", name, err)
		}
	}
}

func TestTubesThatCollideAreNotVerified(t *testing.T) {
	checker, d := decompose(t, circle(oracle.Cube("0", "2*pi", 128, "2*pi + sin(x)", "1")))
	if v := checker.Check(d); v.Verified || v.Criterion != Tubes || len(v.Collisions) < 2 {
		t.Errorf("the verdict is %+v", v)
	}
}

func TestATubeMayGrazeAnInwardFace(t *testing.T) {
	// Within a step, orbits from the source at 1/2 come to the first box and the last.
	for leak, want := range map[string]string{"0": "inner", "1e-30": fmt.Sprintf(reasonLeaves, "x = 0")} {
		checker, d := decompose(t, oracle.Cube("0", "1", 129, "5.5 + x/10", "4*x*(1 - x)*(x - 0.5)*(1 + 8*(x - 0.5)^2) - "+leak))
		d.Sets = slices.DeleteFunc(d.Sets, func(s *grid.Set) bool { return s.Index(grid.Cell{64}) < 0 })
		v := checker.Check(d)
		if got := outcomes(v); !slices.Equal(got, []string{want}) || !v.Sets[0].Tube.Full() {
			t.Errorf("with a leak of %s: %q, and the tube spans %v", leak, got, v.Sets[0].Tube.Hull())
		}
	}
}

func TestNothingSampledIsVerified(t *testing.T) {
	checker, d := decompose(t, oracle.Cube("0", "1", 64, "1", "x - x^2"))
	checker.Rigorous = false
	repaired, v := checker.Repair(d, Advice{}, ample())
	if got := slices.Compact(outcomes(v)); v.Verified || len(repaired.Sets) != len(d.Sets) || !slices.Equal(got, []string{reasonSampled}) {
		t.Errorf("verified is %v, with %q", v.Verified, got)
	}
}

func TestOnlyEmptyComponentsMayBeOmitted(t *testing.T) {
	// The equilibria are 0, 1/2 and 1. A short step adds sets beside them.
	checker, d := decompose(t, oracle.Cube("0", "1", 33, "0.5", "4*x*(1 - x)*(x - 0.5)"))
	empty := 0
	for p, set := range d.Sets {
		occupied := slices.ContainsFunc([]int32{0, 16, 32}, func(i int32) bool { return set.Index(grid.Cell{i}) >= 0 })
		rest := morse.Regroup(checker.Map, slices.Delete(slices.Clone(d.Sets), p, p+1))
		if _, err := checker.Audit(rest); (err != nil) != occupied || occupied && !strings.Contains(err.Error(), "not proved empty") {
			t.Errorf("without the set at %v, the audit says %v", set.Hull(), err)
		}
		sampled := checker
		sampled.Rigorous = false
		if _, err := sampled.Audit(rest); err == nil {
			t.Errorf("a sampled map proves the set at %v empty", set.Hull())
		}
		if !occupied {
			empty++
		}
	}
	if empty == 0 {
		t.Error("no set is empty")
	}
}
