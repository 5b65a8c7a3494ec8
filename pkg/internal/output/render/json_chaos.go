package render

import (
	"encoding/json"

	"github.com/morseflow/morseflow/pkg/internal/output/summary"
)

type jsonEntropy struct {
	AtLeast json.Number `json:"at_least"`
	Per     string      `json:"per"`
	Set     *int        `json:"set"`
}

// newJSONEntropy returns a bound for the domain, or nil if it is 0.
func newJSONEntropy(s *summary.Summary, bound float64) *jsonEntropy {
	if bound == 0 {
		return nil
	}
	return &jsonEntropy{AtLeast: json.Number(summary.Entropy(bound)), Per: s.Per()}
}

// jsonEntropyOf returns the bound that a set carries, which may be one for the domain alone.
func jsonEntropyOf(s *summary.Summary, set summary.Set) *jsonEntropy {
	j := newJSONEntropy(s, set.Chaos.Entropy())
	if j != nil && set.Chaotic() {
		j.Set = &set.ID
	}
	return j
}
