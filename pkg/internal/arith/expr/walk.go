package expr

// Every walk takes time in proportion to the number of distinct nodes, however often they are shared.

// A trail tells a walk which nodes it has been to. It starts to record them only once the walk is
// long, so that a short one allocates nothing.
type trail struct {
	steps int
	seen  map[*Node]bool
}

// repeats reports whether n is known to have been visited before.
func (t *trail) repeats(n *Node) bool {
	const short = 256
	t.steps++
	if t.steps <= short {
		return false
	}
	if t.seen == nil {
		t.seen = map[*Node]bool{}
	}
	before := t.seen[n]
	t.seen[n] = true
	return before
}

// Find returns the first node of n that satisfies match, or nil. A node comes before its
// arguments, and X before Y. A shared node may be offered to match more than once.
func Find(n *Node, match func(*Node) bool) *Node {
	var t trail
	return t.find(n, match)
}

func (t *trail) find(n *Node, match func(*Node) bool) *Node {
	if n == nil || t.repeats(n) {
		return nil
	}
	if match(n) {
		return n
	}
	if found := t.find(n.X, match); found != nil {
		return found
	}
	return t.find(n.Y, match)
}

// Uses reports whether the name occurs in n.
func Uses(n *Node, name string) bool {
	return Find(n, func(m *Node) bool { return m.Op == Name && m.Name == name }) != nil
}

// IsName reports whether n is a name.
func IsName(n *Node) bool { return n.Op == Name }

// Holding returns a function that reports whether a formula, which may be nil, holds a node that satisfies match.
// It remembers its answers, so it suits a walk that asks at every node, on one goroutine.
func Holding(match func(*Node) bool) func(*Node) bool {
	known := map[*Node]bool{nil: false}
	var holds func(n *Node) bool
	holds = func(n *Node) bool {
		found, ok := known[n]
		if !ok {
			found = match(n) || holds(n.X) || holds(n.Y)
			known[n] = found
		}
		return found
	}
	return holds
}

// Substitute replaces each name in n by what value returns for it; nil keeps the name. Replacements
// are not searched again. The result shares them, and every subtree of n that does not change.
func Substitute(n *Node, value func(name string) *Node) *Node { return Substituter(value)(n) }

// Substituter returns a function that is like Substitute, and whose results share what its arguments do.
// It belongs to one goroutine.
func Substituter(value func(name string) *Node) func(*Node) *Node {
	return replacer(func(m *Node) *Node {
		if m.Op == Name {
			return value(m.Name)
		}
		return nil
	})
}

// Replace rebuilds n from the leaves up. It offers each node, with its arguments already replaced, to
// change, which returns another or nil to keep it. What is shared in n is shared in the result.
func Replace(n *Node, change func(*Node) *Node) *Node { return replacer(change)(n) }

func replacer(change func(*Node) *Node) func(*Node) *Node {
	done := map[*Node]*Node{nil: nil}
	var visit func(n *Node) *Node
	visit = func(n *Node) *Node {
		result, ok := done[n]
		if ok {
			return result
		}
		result = n.WithArguments(visit(n.X), visit(n.Y))
		if changed := change(result); changed != nil {
			result = changed
		}
		done[n] = result
		return result
	}
	return visit
}

// WithArguments returns n with other arguments. It is n itself if they are the same.
func (n *Node) WithArguments(x, y *Node) *Node {
	if x == n.X && y == n.Y {
		return n
	}
	return &Node{Op: n.Op, X: x, Y: y, Name: n.Name, Column: n.Column}
}
