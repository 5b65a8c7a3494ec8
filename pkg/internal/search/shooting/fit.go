package shooting

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/proof/covering"
)

// closingChain looks for a chain that closes round a loop which has just been corrected. It has no links if none does.
func (l *loop) closingChain() covering.Chain {
	const rounds = 6
	for j := range l.flow.Symbols() - l.dim {
		for k, z := range l.solve(func(n *node) *vector { return &n.push[j] }) {
			l.nodes[k].drift[j] = z
		}
	}
	blocks := l.blocks()
	for range rounds {
		chain, bounded := covering.Chain{Links: l.links(), Blocks: blocks}, true
		if l.flow.Closes(&chain, func(k int, s *covering.Step) { bounded = l.read(k, s, 1) && bounded }) {
			return chain
		}
		if !bounded || !l.widen(blocks) {
			break
		}
	}
	return covering.Chain{}
}

// keenestRange returns the parameter range that moves a fitted loop the most.
func (l *loop) keenestRange() (keenest int) {
	most, meanStep := 0.0, l.Period()/float64(len(l.nodes))
	for j := range l.flow.Symbols() - l.dim {
		for k := range l.nodes {
			drift := l.nodes[k].drift[j]
			drift[0] /= meanStep
			if largest(drift[:]) > most {
				keenest, most = j, largest(drift[:])
			}
		}
	}
	return keenest
}

// surplus is by how much the radii allow for the errors to grow with them.
const surplus = 1.5

// widen chooses radii with which the steps last read would close the chain, and reports whether there are any.
func (l *loop) widen(blocks []covering.Block) bool {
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
			end -= blocks[b].Size()
			if !l.widenBlock(end, blocks[b]) {
				return false
			}
		}
		settled := true
		for k := range l.nodes {
			n := &l.nodes[k]
			n.radius[0] = surplus * l.rest(n, 0, 1) / math.Abs(n.step.At[0][0])
			if !(largest(n.radius[1:]) < hopeless) {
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
func (l *loop) rest(n *node, first, size int) (sum float64) {
	for i := first; i < first+size; i++ {
		sum += surplus * max(n.doubt[i], 1e-14)
		for j := range l.dim {
			if j < first || j >= first+size {
				sum += 1.05 * math.Abs(n.step.At[i][j]) * n.radius[j]
			}
		}
	}
	return sum
}

// widenBlock solves r' = factor·r + rest round the loop, which runs backwards if the block expands.
func (l *loop) widenBlock(first int, b covering.Block) bool {
	lap := func(r float64) (end, product float64) {
		product = 1
		for i := range l.nodes {
			k, to := i, l.next(i)
			if b.Expands {
				k = len(l.nodes) - 1 - i
				to = k
			}
			n := &l.nodes[k]
			stretch := covering.SingularValues(block(&n.step, first, b.Size()))
			factor, rest := stretch.Hi, l.rest(n, first, b.Size())
			if b.Expands {
				factor, rest = 1/stretch.Lo, rest/stretch.Lo
			}
			r = factor*r + rest
			product *= factor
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
