package connections

import "github.com/morseflow/morseflow/pkg/internal/base/grid"

// A partition sorts the boxes of a set into parts, which can be joined.
type partition struct {
	boxes  *grid.Set
	parent []int32 // of each box; the first box of a part is its own
}

// touching returns the partition into connected parts.
func touching(boxes *grid.Set) *partition {
	p, shape := &partition{boxes, make([]int32, boxes.Len())}, boxes.Shape()
	for i := range p.parent {
		p.parent[i] = int32(i)
	}
	var spans []grid.Span
	first := 0
	for _, run := range boxes.Runs() {
		near := shape.Around(shape.Rect(run))
		spans = boxes.Spans(spans[:0], &near)
		p.join(first, spans)
		first += int(run.Len)
	}
	return p
}

// components returns the connected parts of a set.
func components(boxes *grid.Set) []*grid.Set { return touching(boxes).parts() }

func (p *partition) root(box int32) int32 {
	for p.parent[box] != box {
		box, p.parent[box] = p.parent[box], p.parent[p.parent[box]]
	}
	return box
}

// join makes one part of that of a box and those of some others.
func (p *partition) join(box int, others []grid.Span) {
	for _, span := range others {
		for other := span.From; other < span.To; other++ {
			a, b := p.root(int32(box)), p.root(other)
			p.parent[max(a, b)] = min(a, b)
		}
	}
}

// parts returns them in the order of their first boxes.
func (p *partition) parts() []*grid.Set {
	var builders []*grid.Builder
	place := map[int32]int{}
	for i, c := range p.boxes.All() {
		root := p.root(int32(i))
		if root == int32(i) {
			place[root] = len(builders)
			builders = append(builders, grid.NewBuilder(p.boxes.Shape()))
		}
		builders[place[root]].Add(c)
	}
	parts := make([]*grid.Set, len(builders))
	for k, b := range builders {
		parts[k] = b.Set()
	}
	return parts
}
