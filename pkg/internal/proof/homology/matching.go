// A discrete Morse matching by coreductions.
//
// Cells are taken out of the complex one step at a time, each after all its faces. A cell with just one
// face left goes together with that face, as a pair. When there is none, a cell of the lowest degree
// left has no faces, and goes alone: it is critical. The other faces of the upper cell of a pair went
// earlier, so following pairs always leads back in time and the matching has no loops. Pairs spread
// breadth first, which leaves few more critical cells than the homology needs.

package homology

import "math/bits"

// A step takes out a pair, or a critical cell.
type step struct {
	lower cell
	upper cell // -1 if lower is critical
}

type matcher struct {
	*cubical
	state []uint8 // by cell: gone, or faceless + the number of its faces left
	queue []cell  // cells that have had one face left
	steps []step
}

const (
	gone = iota
	faceless
	oneFace
)

// match returns the steps that take out every cell.
func (c *cubical) match() []step {
	m := matcher{cubical: c, state: make([]uint8, c.size())}
	var room faceList
	left := 0
	for v, members := range c.members {
		for ; members != 0; members &= members - 1 {
			x := c.join(int32(v), uint(bits.TrailingZeros64(members)))
			m.state[x] = faceless + uint8(len(c.faces(&room, x)))
			if m.state[x] == oneFace {
				m.queue = append(m.queue, x)
			}
			left++
		}
	}
	m.steps = make([]step, 0, left/2+left/64+1)
	left -= m.pairOff()
	for degree := 0; left > 0; degree++ {
		for x := cell(0); int(x) < len(m.state) && left > 0; x++ {
			if m.state[x] != gone && c.degree(x) == degree {
				m.steps = append(m.steps, step{x, -1})
				m.remove(x)
				left -= 1 + m.pairOff()
			}
		}
	}
	return m.steps
}

// pairOff takes out pairs while there are any, and returns the number of their cells.
func (m *matcher) pairOff() int {
	var room faceList
	before := len(m.steps)
	for len(m.queue) > 0 {
		wave := len(m.queue)
		for i := range wave {
			upper := m.queue[i]
			if m.state[upper] != oneFace {
				continue
			}
			for _, f := range m.faces(&room, upper) {
				if m.state[f.cell] != gone {
					m.steps = append(m.steps, step{f.cell, upper})
					m.remove(upper)
					m.remove(f.cell)
					break
				}
			}
		}
		m.queue = m.queue[:copy(m.queue, m.queue[wave:])]
	}
	return 2 * (len(m.steps) - before)
}

func (m *matcher) remove(x cell) {
	m.state[x] = gone
	v, axes := m.split(x)
	for rest := ^axes & (1<<m.dim - 1); rest != 0; rest &= rest - 1 {
		a := bits.TrailingZeros(rest)
		m.loseFace(m.join(v, axes|1<<a))
		if below := m.down[int(v)*m.dim+a]; below >= 0 {
			m.loseFace(m.join(below, axes|1<<a))
		}
	}
}

func (m *matcher) loseFace(x cell) {
	if m.state[x] == gone {
		return
	}
	m.state[x]--
	if m.state[x] == oneFace {
		m.queue = append(m.queue, x)
	}
}
