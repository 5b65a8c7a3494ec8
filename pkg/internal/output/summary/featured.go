package summary

import (
	"cmp"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/order"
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
	Edges  []order.Edge
	Proved []order.Edge // the proved connections between them, whether in Edges or not
	Rest   int          // the number of other sets
}

// Featured selects the sets that matter most.
func (s *Summary) Featured() Selection {
	if len(s.Sets) == 0 {
		return Selection{}
	}
	ids := s.Where(func(Set) bool { return true })
	if len(ids) > mostFeatured {
		weight := make([]float64, len(s.Sets))
		for id, set := range s.Sets {
			weight[id] = Share(set.Boxes)
		}
		notable := s.notable()
		for _, id := range notable {
			weight[id]++
			if s.Sets[id].Hiding() || s.Sets[id].Chaotic() {
				weight[id]++
			}
		}
		slices.SortFunc(ids, func(p, q int) int { return cmp.Or(cmp.Compare(weight[q], weight[p]), p-q) })
		ids = ids[:min(max(len(notable), fewestFeatured), mostFeatured)]
		slices.Sort(ids)
	}
	edges := order.Among(s.Doc.Morse.Edges, ids)
	return Selection{IDs: ids, Edges: edges, Proved: s.joinedAmong(ids), Rest: len(s.Sets) - len(ids)}
}

// notable returns the sets that have a non-trivial index or are known to hold something. If they are few, it adds
// those that spoil the verdict, and those whose index is relative and so says little when it is trivial.
func (s *Summary) notable() []int {
	few := len(s.Where(Set.Doubtful)) <= mostListed
	fewRelative := len(s.Where(Set.relative)) <= mostListed
	return s.Where(func(set Set) bool {
		holds := set.Located() || set.Hiding() || set.Chaotic()
		return set.nontrivial() || holds || few && set.Doubtful() || fewRelative && set.Relative
	})
}
