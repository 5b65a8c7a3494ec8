package enclose

import (
	"sort"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

// A lineup numbers the boxes of several sets one after another, so that small sets share a batch.
type lineup struct {
	sets  []*grid.Set
	first []int // of each set, and then the total
}

func lineUp(sets []*grid.Set) lineup {
	l := lineup{sets, make([]int, len(sets)+1)}
	for p, s := range sets {
		l.first[p+1] = l.first[p] + s.Len()
	}
	return l
}

func (l lineup) len() int { return l.first[len(l.sets)] }

// takeFrom makes a range of a lineup the boxes at hand, and returns the set of each.
func (w *Worker) takeFrom(l lineup, from, to int) (owner []int) {
	w.resize(to - from)
	for p := sort.SearchInts(l.first, from+1) - 1; l.first[p] < to; p++ {
		for _, c := range l.sets[p].Range(max(from, l.first[p])-l.first[p], min(to, l.first[p+1])-l.first[p]) {
			w.place(len(owner), &c)
			owner = append(owner, p)
		}
	}
	return owner
}
