package precise

import (
	"math/big"
	"sync"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
)

// calls remembers the values of functions for all Evaluators. A system is compiled again for each step that is
// tried, and a function costs as much as some hundreds of other operations. No result depends on what is remembered.
var calls memo

// A memo holds the values of functions by their arguments. It begins afresh when it is full.
type memo struct {
	mu     sync.Mutex
	values map[call]Interval
	bits   int // of one end of each
}

// memoBits keeps a memo to about 20 MB.
const memoBits = 1 << 23

type call struct {
	op   expr.Op
	d    digits
	ends string // of the arguments
}

// value returns d.apply(n, x, y), for defined arguments.
func (m *memo) value(d digits, n *expr.Node, x, y Interval) Interval {
	var ends []byte
	for _, end := range []*big.Float{x.lo, x.hi, y.lo, y.hi} {
		ends = append(end.Append(ends, 'p', 0), ' ')
	}
	key := call{n.Op, d, string(ends)}
	m.mu.Lock()
	z, ok := m.values[key]
	m.mu.Unlock()
	if ok {
		return z
	}
	z = d.apply(n, x, y)

	m.mu.Lock()
	defer m.mu.Unlock()
	if m.values == nil || m.bits > memoBits {
		m.values, m.bits = map[call]Interval{}, 0
	}
	m.values[key] = z
	m.bits += int(d)
	return z
}
