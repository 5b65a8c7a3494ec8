package order

import "math/big"

// A Closure answers whether a path leads from one element to another. It takes a bit for each pair.
type Closure struct{ reach []big.Int }

// Close returns the transitive closure of any edges on n elements, by Warshall's algorithm.
func Close(n int, edges []Edge) Closure {
	c := Closure{make([]big.Int, n)}
	for _, e := range edges {
		c.reach[e.From].SetBit(&c.reach[e.From], e.To, 1)
	}
	for via := range n {
		for from := range n {
			if c.Has(from, via) {
				c.reach[from].Or(&c.reach[from], &c.reach[via])
			}
		}
	}
	return c
}

// Has reports whether a path of one edge or more leads from one element to another.
func (c Closure) Has(from, to int) bool { return c.reach[from].Bit(to) == 1 }
