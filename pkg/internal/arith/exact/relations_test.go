package exact

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

func parseList(text string) (formulas []*expr.Node) {
	for item := range strings.SplitSeq(text, ";") {
		formulas = append(formulas, oracle.Parse(item))
	}
	return formulas
}

// Whenever the work runs out, what is returned must still be true.
func TestRelationsHoldOnAnyBudget(t *testing.T) {
	formulas := parseList("a/(1 + a); 1/(2 + 2*a); 1; (a + b)^3; a^3 + b^3; a*b*(a + b); 1/(1 + b)")
	point := map[string]*expr.Node{"a": expr.Rat(big.NewRat(17, 13)), "b": expr.Rat(big.NewRat(-5, 31))}
	var relations []Relation
	for work := budget.Work(0); work < 200_000; work += 1000 {
		relations = Relations(formulas, budget.New(work))
		for _, r := range relations {
			total := new(big.Rat)
			for i, w := range r.Weights {
				value, _ := expr.Rational(At(formulas[i], point))
				total.Add(total, value.Mul(value, w))
			}
			if total.Sign() != 0 {
				t.Fatalf("with %d units of work, %v is false", work, r)
			}
		}
	}
	const want = "[{2 [-1/1 -2/1 1/1 0/1 0/1 0/1 0/1]} {5 [0/1 0/1 0/1 -1/3 1/3 1/1 0/1]}]"
	if got := fmt.Sprint(relations); got != want {
		t.Errorf("the relations are %s, want %s", got, want)
	}
}

func TestNumbersAndPolynomialsStopGrowing(t *testing.T) {
	for _, c := range []struct{ first, step string }{{"0.7", "p*p"}, {"x + 0.7", "p*(1 - p)"}, {"x", "p^8"}} {
		r, n := NewReasoner(), oracle.Parse(c.first)
		for range 100 {
			n = expr.Substitute(oracle.Parse(c.step), func(string) *expr.Node { return n })
		}
		if _, ok := r.Value(n); ok || r.work.Spent() > budget.Second/10 {
			t.Errorf("%s from %s takes %d units of work", c.step, c.first, r.work.Spent())
		}
	}
}

func TestRewritingKeepsExactValues(t *testing.T) {
	r := rand.New(rand.NewPCG(9, 10))
	leaves, ratios := parseList("a; a; b; 1; 2; 0; a - b; 2*b - 2*a"), 0
	ops := []expr.Op{expr.Add, expr.Sub, expr.Mul, expr.Mul, expr.Div, expr.Pow, expr.Neg, expr.Abs, expr.Max}
	for range oracle.Trials(3000) {
		point := map[string]*expr.Node{"a": expr.Int(r.Int64N(7) - 3), "b": expr.Int(r.Int64N(7) - 3)}
		at := func(n *expr.Node) *big.Rat {
			q, _ := expr.Rational(expr.Substitute(n, func(name string) *expr.Node { return point[name] }))
			return q
		}
		n, q := randomTree(r, 3, ops, func() *expr.Node { return pick(r, leaves...) }), pick(r, leaves...)
		want := at(n)
		if want == nil {
			continue
		}
		same := []*expr.Node{At(n, nil), At(n, point), NewReasoner().Factored(n)}
		if ratio, ok := NewReasoner().Ratio(n, q); ok && at(ratio) != nil {
			same = append(same, expr.Binary(expr.Mul, ratio, q))
			ratios++
		}
		for _, m := range same {
			if got := at(m); got == nil || got.Cmp(want) != 0 {
				t.Fatalf("at %v, %s is %s, but %s is %v", point, n, want, m, got)
			}
		}
	}
	if ratios < oracle.Trials(50) {
		t.Errorf("only %d ratios were found", ratios)
	}
}
