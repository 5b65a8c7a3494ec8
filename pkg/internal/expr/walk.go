package expr

// Find returns the first node of n that satisfies match, or nil. A node comes before its
// arguments, and X before Y.
func Find(n *Node, match func(*Node) bool) *Node {
	if n == nil || match(n) {
		return n
	}
	if found := Find(n.X, match); found != nil {
		return found
	}
	return Find(n.Y, match)
}

// Uses reports whether the name occurs in n.
func Uses(n *Node, name string) bool {
	return Find(n, func(m *Node) bool { return m.Op == Name && m.Name == name }) != nil
}

// Substitute replaces each name in n by what value returns for it; nil keeps the name. Replacements
// are not searched again. The result shares them, and every subtree of n that does not change.
func Substitute(n *Node, value func(name string) *Node) *Node {
	if n == nil {
		return nil
	}
	if n.Op == Name {
		if replacement := value(n.Name); replacement != nil {
			return replacement
		}
		return n
	}
	x, y := Substitute(n.X, value), Substitute(n.Y, value)
	if x == n.X && y == n.Y {
		return n
	}
	return &Node{Op: n.Op, X: x, Y: y, Column: n.Column}
}
