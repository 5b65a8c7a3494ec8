package summary

import (
	"cmp"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/grid"
	"github.com/morseflow/morseflow/pkg/internal/morse"
)

// Up to mostFeatured sets are all shown. Of more, the notable ones are shown, made up to
// fewestFeatured by the largest.
const (
	mostFeatured   = 32
	fewestFeatured = 12
)

// A Selection is the sets that are shown one by one, with the order between them.
type Selection struct {
	IDs []int // rising
	// Edges is transitively reduced, and has a path between two of the sets just when the Morse graph has.
	Edges []morse.Edge
	Rest  int // the number of other sets
}

// Featured selects the sets that matter most.
func (s *Summary) Featured() Selection {
	ids := s.Where(func(Set) bool { return true })
	if len(ids) > mostFeatured {
		weight := make([]int64, len(s.Sets))
		for id, set := range s.Sets {
			weight[id] = int64(set.Boxes.Len())
		}
		notable := s.notable()
		for _, id := range notable {
			weight[id] += grid.MaxBoxes
		}
		slices.SortFunc(ids, func(p, q int) int { return cmp.Or(cmp.Compare(weight[q], weight[p]), p-q) })
		ids = ids[:min(max(len(notable), fewestFeatured), mostFeatured)]
		slices.Sort(ids)
	}
	return Selection{IDs: ids, Edges: s.orderAmong(ids), Rest: len(s.Sets) - len(ids)}
}

// notable returns the sets with a non-trivial index and, if they are few, those that spoil the verdict.
func (s *Summary) notable() []int {
	few := len(s.Where(Set.Doubtful)) <= mostListed
	return s.Where(func(set Set) bool { return set.nontrivial() || few && set.Doubtful() })
}

// orderAmong restricts the Morse graph to at most 64 sets, which it tracks as the bits of a word.
func (s *Summary) orderAmong(ids []int) []morse.Edge {
	if len(ids) == 0 {
		return nil
	}
	bit, below := make([]uint64, len(s.Sets)), make([]uint64, len(s.Sets))
	for k, id := range ids {
		bit[id] = 1 << k
	}
	// Edges run downward, so in this order what lies below a target is known before it is needed.
	all := slices.Clone(s.Doc.Morse.Edges)
	slices.SortFunc(all, func(e, f morse.Edge) int { return e.From - f.From })
	for _, e := range all {
		below[e.From] |= below[e.To] | bit[e.To]
	}
	var edges []morse.Edge
	for _, from := range ids {
		direct := below[from]
		for _, via := range ids {
			if below[from]&bit[via] != 0 {
				direct &^= below[via]
			}
		}
		for _, to := range ids {
			if direct&bit[to] != 0 {
				edges = append(edges, morse.Edge{From: from, To: to})
			}
		}
	}
	return edges
}
