package expr

import (
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"
)

func mustParse(t *testing.T, text string) *Node {
	t.Helper()
	n, err := Parse(text)
	if err != nil {
		t.Fatalf("Parse(%q): %v", Excerpt(text), err)
	}
	return n
}

// prefix writes a tree with every operation in brackets, operator first. It shares no code with String.
func prefix(n *Node) string {
	switch n.Op {
	case Number:
		return n.Value.RatString()
	case Pi:
		return "#pi"
	case Name:
		return n.Name
	}
	names := strings.Fields("+ - * / ^ min max neg sqrt exp log sin cos tan atan sinh cosh tanh " +
		"abs cbrt asin acos asinh acosh atanh erf atan2")
	text := "(" + names[n.Op-Add] + " " + prefix(n.X)
	if n.Y != nil {
		text += " " + prefix(n.Y)
	}
	return text + ")"
}

func sameTree(a, b *Node) bool {
	if a == nil || b == nil {
		return a == b
	}
	return a.Op == b.Op && a.Name == b.Name && (a.Op != Number || a.Value.Cmp(b.Value) == 0) &&
		sameTree(a.X, b.X) && sameTree(a.Y, b.Y)
}

// approximate evaluates n in floating point.
func approximate(n *Node, values map[string]float64) float64 {
	switch n.Op {
	case Number:
		v, _ := n.Value.Float64()
		return v
	case Pi:
		return math.Pi
	case Name:
		return values[n.Name]
	}
	x := approximate(n.X, values)
	if n.Y != nil {
		y := approximate(n.Y, values)
		if n.Op == Atan2 {
			return math.Atan2(x, y)
		}
		return [...]float64{x + y, x - y, x * y, x / y, math.Pow(x, y), min(x, y), max(x, y)}[n.Op-Add]
	}
	return [...]func(float64) float64{
		func(x float64) float64 { return -x }, math.Sqrt, math.Exp, math.Log, math.Sin, math.Cos, math.Tan,
		math.Atan, math.Sinh, math.Cosh, math.Tanh, math.Abs, math.Cbrt, math.Asin, math.Acos, math.Asinh, math.Acosh,
		math.Atanh, math.Erf,
	}[n.Op-Neg](x)
}

func pick[T any](r *rand.Rand, items ...T) T { return items[r.IntN(len(items))] }

// randomTree returns a tree of the given operations over leaves.
func randomTree(r *rand.Rand, depth int, ops []Op, leaf func() *Node) *Node {
	if depth == 0 || r.IntN(6) == 0 {
		return leaf()
	}
	n := &Node{Op: pick(r, ops...), X: randomTree(r, depth-1, ops, leaf)}
	if n.Op <= Max || n.Op == Atan2 {
		n.Y = randomTree(r, depth-1, ops, leaf)
	}
	return n
}

// allOps lists every operation, the operators twice.
func allOps() []Op {
	ops := []Op{Add, Sub, Mul, Div, Pow, Neg}
	for op := Add; op <= Atan2; op++ {
		ops = append(ops, op)
	}
	return ops
}

func number(a, b int64) *Node { return &Node{Op: Number, Value: big.NewRat(a, b)} }
