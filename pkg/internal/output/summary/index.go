package summary

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

// Tuple prints an index with an entry for each degree: polynomials for a map, and for a flow Betti
// numbers, or the groups themselves where there is torsion.
func (s *Summary) Tuple(index *claim.Index) string {
	if s.Doc.System.Kind == system.Map {
		return "(" + strings.Join(index.Polynomials, ", ") + ")"
	}
	entries := make([]string, len(index.Betti))
	for k, b := range index.Betti {
		entries[k] = strconv.Itoa(b)
		if index.HasTorsion() && k < len(index.Torsion) {
			entries[k] = group(b, index.Torsion[k])
		}
	}
	return "(" + strings.Join(entries, ", ") + ")"
}

func group(rank int, torsion []string) string {
	var summands []string
	if rank == 1 {
		summands = append(summands, "Z")
	} else if rank > 1 {
		summands = append(summands, "Z^"+strconv.Itoa(rank))
	}
	for _, order := range torsion {
		summands = append(summands, "Z/"+order)
	}
	if len(summands) == 0 {
		return "0"
	}
	return strings.Join(summands, "+")
}

// Notation says how to read a Tuple. conley must have run.
func (s *Summary) Notation() string {
	what := "Betti numbers"
	if s.Doc.System.Kind == system.Map {
		what = "characteristic polynomials"
	} else if len(s.Where(func(set Set) bool { return set.Index != nil && set.Index.HasTorsion() })) > 0 {
		what = "Betti numbers, or groups where there is torsion,"
	}
	return fmt.Sprintf("%s over %s in degrees 0 to %d", what, s.Doc.Indices.Coefficients, s.Shape.Dim)
}

// indexFacts describes the index of a set.
func (s *Summary) indexFacts(set Set) []string {
	var facts []string
	switch {
	case set.NoIndex != "" && set.NoIndex == set.Doubt:
		facts = append(facts, "No index, for the same reason.")
	case set.NoIndex != "":
		facts = append(facts, "No index: "+wording.Sentence(set.NoIndex))
	case set.Index == nil:
	case set.Relative:
		facts = append(facts,
			fmt.Sprintf("Conley index relative to X, which is not the usual one: %s.", s.Tuple(set.Index)))
	case set.Verified:
		facts = append(facts, fmt.Sprintf("Conley index for the %s: %s.", s.Doc.System.Kind, s.Tuple(set.Index)))
	default:
		facts = append(facts,
			fmt.Sprintf("Index of the box map, not claimed for the %s: %s.", s.Doc.System.Kind, s.Tuple(set.Index)))
	}
	if set.Index != nil {
		for degree, factors := range set.Index.Factors {
			if len(factors) > 1 {
				listed := strings.Join(factors, ", ")
				facts = append(facts, fmt.Sprintf("Invariant factors in degree %d: %s.", degree, listed))
			}
		}
	}
	return facts
}
