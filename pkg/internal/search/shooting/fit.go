package shooting

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/proof/covering"
)

// Fit looks for a chain that closes round a loop which has just been corrected, and returns its orbit, or nil.
// The orbit is valid until another loop of the space is corrected.
func (l *Loop) Fit() *covering.Orbit {
	const rounds = 6
	for j := range l.flow.Symbols - l.dim {
		for k, z := range l.solve(func(n *node) *vector { return &n.push[j] }) {
			l.nodes[k].drift[j] = z
		}
	}
	blocks := l.blocks()
	for range rounds {
		bounded := true
		orbit := l.flow.Prove(l.chain(blocks), func(k int, s *covering.Step) { bounded = l.read(k, s, 1) && bounded })
		if orbit != nil || !bounded || !l.widen(blocks) {
			return orbit
		}
	}
	return nil
}

// Keenest returns the parameter range that moves a fitted loop the most.
func (l *Loop) Keenest() (keenest int) {
	most := 0.0
	for j := range l.flow.Symbols - l.dim {
		for k := range l.nodes {
			drift := l.nodes[k].drift[j]
			if drift[0] /= l.Period() / float64(len(l.nodes)); largest(drift[:]) > most {
				keenest, most = j, largest(drift[:])
			}
		}
	}
	return keenest
}

// surplus is by how much the radii allow for the errors to grow with them.
const surplus = 1.5

// widen chooses radii with which the steps last read would close the chain, and reports whether there are any.
func (l *Loop) widen(blocks []covering.Block) bool {
	const (
		maxSweeps = 40
		hopeless  = 0.5
	)
	for k := range l.nodes {
		l.nodes[k].radius = vector{}
	}
	// Each block is moved by those after it, and only slightly by those before it and by the time.
	for range maxSweeps {
		before, end := l.nodes[0].radius, l.dim
		for b := len(blocks) - 1; b >= 0; b-- {
			if end -= blocks[b].Size(); !l.widenBlock(end, blocks[b]) {
				return false
			}
		}
		settled := true
		for k := range l.nodes {
			n := &l.nodes[k]
			if n.radius[0] = surplus * l.rest(n, 0, 1) / math.Abs(n.step[0][0]); !(largest(n.radius[1:]) < hopeless) {
				return false
			}
		}
		for i, r := range before {
			settled = settled && l.nodes[0].radius[i] <= 1.001*r
		}
		if settled {
			return true
		}
	}
	return false
}

// rest returns what a step adds to the coordinates of a block, with room to spare.
func (l *Loop) rest(n *node, first, size int) (sum float64) {
	for i := first; i < first+size; i++ {
		sum += surplus * max(n.doubt[i], 1e-14)
		for j := range l.dim {
			if j < first || j >= first+size {
				sum += 1.05 * math.Abs(n.step[i][j]) * n.radius[j]
			}
		}
	}
	return sum
}

// widenBlock solves r' = factor·r + rest round the loop, which runs backwards if the block expands.
func (l *Loop) widenBlock(first int, b covering.Block) bool {
	lap := func(r float64) (end, product float64) {
		product = 1
		for i := range l.nodes {
			k, to := i, l.next(i)
			if b.Expands {
				k = len(l.nodes) - 1 - i
				to = k
			}
			n := &l.nodes[k]
			least, rest := math.Abs(n.step[first][first]), l.rest(n, first, b.Size())
			factor := least
			if b.Pair {
				least, factor = covering.Stretch(squareAt(&n.step, first))
			}
			if b.Expands {
				factor, rest = 1/least, rest/least
			}
			r, product = factor*r+rest, product*factor
			for j := range b.Size() {
				l.nodes[to].radius[first+j] = r
			}
		}
		return r, product
	}
	added, product := lap(0)
	lap(added / (1 - product))
	return product >= 0 && product < 1
}
