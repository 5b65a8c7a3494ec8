package field

import (
	"fmt"
	"math"
	"runtime"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

// nested returns x' = f(f(…f(x))) on [0, 1], where f(P) is a body and each call is a definition of its own.
func nested(t *testing.T, body string, depth int) *system.System {
	t.Helper()
	equations := []string{"q0 = x", fmt.Sprintf("x' = q%d", depth)}
	for i := range depth {
		equations = append(equations, fmt.Sprintf("q%d = %s", i+1, strings.ReplaceAll(body, "P", fmt.Sprint("q", i))))
	}
	text := `equations = ["` + strings.Join(equations, `", "`) + `"]` + "\ndomain.x = [0, 1]"
	sys, err := system.Parse("nested.toml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return sys
}

// shielded returns the side of a system after every rewriting.
func shielded(sys *system.System) *expr.Node {
	sides := extend(sys, regularise([]*expr.Node{sys.Resolve(sys.Axes[0].Equation)}))
	return FindPoles(inputsOf(sys), nil, sides).Shielded(sides)[0]
}

// countAllocations returns the shielded side, and the allocations that it took.
func countAllocations(sys *system.System) (*expr.Node, float64) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	side := shielded(sys)
	runtime.ReadMemStats(&after)
	return side, float64(after.Mallocs - before.Mallocs)
}

func countNodes(n *expr.Node) int {
	seen := map[*expr.Node]bool{}
	expr.Find(n, func(m *expr.Node) bool {
		seen[m] = true
		return false
	})
	return len(seen)
}

// Allocations stand for the operations of the rewriting. Twice as many definitions may take at most three times
// as many, and the result must have the value of the orbit under f.
func TestNestedDefinitionsTakeWorkInProportion(t *testing.T) {
	const depth = 60
	for _, body := range []string{
		"P*sqrt(P)", "P/(0.001 + P)", "sin(P)/P", "P*cbrt(P)", "P*(1 - P^0.5)", "sqrt(P)*sqrt(P)*sqrt(P)",
		"(P^1.5 + P^2.5)/2", "P^2/(0.001 + P^2)", "1/(1/P + P)", "P/(exp(P) - 1)", "tanh(P)/P", "log(1 + P)/P",
		"(1 - cos(P))/P^2", "P*(1 - exp(-P)/2)/(1 - exp(-P))/2", "2.5*P*(1 - P)", "(P + P)/(P + 1.001)",
	} {
		sys, deeper := nested(t, body, depth), nested(t, body, 2*depth)
		side, work := countAllocations(sys)
		longer, more := countAllocations(deeper)
		if more > 3*work || countNodes(longer) > 50*2*depth {
			t.Errorf("%s takes %v and then %v allocations, for %d nodes", body, work, more, countNodes(longer))
		}
		const x = 1 - 0x1p-36
		want := oracle.Of(x)
		for range depth {
			want = oracle.Eval(oracle.Parse(body), point{"P": want})
		}
		got := make([]float64, 1)
		tape.Compile([]string{"x"}, side).Float()([]float64{x}, got)
		if !(math.Abs(got[0]-want.Float()) <= 1e-4*want.Float()+1e-300) {
			t.Errorf("%s gives %v, want %v", body, got[0], want.Float())
		}
	}
}

func TestNestedDefinitionsKeepTheirBoundAtTheEdge(t *testing.T) {
	for body, want := range map[string]float64{
		"P*sqrt(P)":     0,
		"P/(0.001 + P)": 0,
		"sin(P)/P":      0.8767262153950624, // the root of sin p = p²
	} {
		side := shielded(nested(t, body, 60))
		x := tape.Compile([]string{"x"}, side).Enclose(interval.Box{interval.Point(0)})[0]
		if !x.Bounded() || want < x.Lo-1e-15 || want > x.Hi+1e-15 {
			t.Errorf("%s at 0 is in %v, want %v", body, x, want)
		}
	}
}
