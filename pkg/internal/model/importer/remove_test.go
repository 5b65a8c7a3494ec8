package importer_test

import (
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/model/importer"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/testkit/reading"
)

// Each quantity q can be set once z has become a parameter, and nothing is conserved for another q.
func TestNoSumRestsOnWhatCanBeSet(t *testing.T) {
	const plane = "x'=y-q*x\ny'=2*z*x-y\ninit z=1,x=1\n"
	for _, words := range []string{"x=0:1", "x=0:1 q=5", "x=0:1 q=[1,5]", "x=0:1 q=1:5/4"} {
		reading.CheckOpen(t, words, map[string]string{
			plane + "z'=0\nq=2*z":            "y",
			plane + "z'=0\nh=z\nq=h+z":       "y",
			plane + "z'=0\nf(u)=u*z\nq=f(2)": "y",
			"x'=-x\nz'=0\nw'=q-2*z\nq=2*z":   "w",
		})
	}
	// Here z is constant only as long as q stands, so it stays a variable.
	for _, text := range []string{"x'=-x\nz'=q-2*z\nq=2*z", "x(t+1)=z\nz(t+1)=q/2\nq=2*z"} {
		reading.CheckOpen(t, "x=0:1", map[string]string{text: "z"})
		reading.CheckRefusals(t, "x=0:1 q=5", map[string]string{text: "--set q=5, column 1: q depends on the variable z"})
	}
	reading.CheckValues(t, plane+"z'=0\nq=2*z", "x=0:1,y=0:1 q=5", 3-5*2, 2*2-3)
	// The sum holds whatever q is, or q cannot be set.
	reading.CheckValues(t, "x'=y-q*x\ny'=q*x-y\nz'=0\nq=2*z\ninit z=1,x=1", "x=0:1 q=5", -1-5*2)
	reading.CheckValues(t, plane+"z'=0\nq=2*z", "x=0:1,z=0:1", -1-2*3*2, 0)
}

var variables = []string{"x", "y", "z", "w"}

// randomNetwork writes each term by the name of a quantity or by its definition, so that many sums are conserved
// only as long as a definition stands. The variable w never changes.
func randomNetwork(random *rand.Rand) string {
	factors := []string{"a", "x", "z", "w", "w"}
	pick := func(from ...string) string { return from[random.IntN(len(from))] }
	text := "!a=2\ninit x=1,y=2,z=3,w=4\n"
	sides := map[string]string{}
	for _, q := range []string{"q1", "q2"} {
		definition := "(" + pick(factors...) + "+" + pick(factors...) + ")"
		text += q + "=" + definition + "\n"
		factor := "*" + pick(factors...)
		order := random.Perm(3)
		sides[variables[order[0]]] += "-" + pick(q, definition) + factor
		sides[variables[order[1]]] += "+" + pick(q, definition) + factor
	}
	for _, v := range variables {
		text += v + "'=0" + sides[v] + "\n"
	}
	return text
}

// reduce reads a model with no ranges, so that all is removed that can be. It returns nil if nothing changes at all.
func reduce(t *testing.T, text string) *system.System {
	read, err := importer.Read("m", []byte(text), system.Overrides{})
	if err != nil && !strings.Contains(err.Error(), "nothing in it changes") {
		t.Fatal(err)
	}
	return read.System
}

// state returns the variables of the file at a point of the reduced system.
func state(reduced *system.System, point []float64) []float64 {
	var formulas []*expr.Node
	for _, v := range variables {
		formulas = append(formulas, &expr.Node{Op: expr.Name, Name: v})
	}
	return reading.Evaluate(reduced, formulas, point)
}

// After any assignment that a later stage accepts, the reduced system must move all the variables as the file does
// with that value written into it. The state is linear in the point, so a difference gives its velocity.
func TestReductionsSurviveEveryAssignment(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	quantitiesSet := 0
	for range 150 {
		text := randomNetwork(random)
		reduced := reduce(t, text)
		if reduced == nil {
			continue
		}
		for _, name := range []string{"a", "q1", "q2"} {
			later, err := reduced.Set(name + "=7")
			if err != nil {
				continue
			}
			if name != "a" {
				quantitiesSet++
			}
			edited := regexp.MustCompile(name+`=.*`).ReplaceAllString(text, name+"=7")
			whole := reading.MustRead(t, edited, "x=0:1,y=0:1,z=0:1,w=0:1").System
			point := []float64{2, 3, 5, 8}[:len(later.Axes)]
			start := state(later, point)
			floats.Add(point, reading.RightSides(later, point))
			velocity := state(later, point)
			floats.Sub(velocity, start)
			if want := reading.RightSides(whole, start); !floats.EqualApprox(velocity, want, 1e-9) {
				t.Fatalf("%swith %s = 7 moves at %v, not %v, as\n%s", text, name, velocity, want, later.TOML())
			}
		}
	}
	if quantitiesSet < 50 {
		t.Errorf("only %d assignments to quantities were accepted", quantitiesSet)
	}
}
