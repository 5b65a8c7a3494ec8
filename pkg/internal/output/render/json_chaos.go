package render

import (
	"encoding/json"

	"github.com/morseflow/morseflow/pkg/internal/model/survey"
	"github.com/morseflow/morseflow/pkg/internal/output/summary"
)

// jsonChaos is a claim of chaos, with what simulation adds.
type jsonChaos struct {
	Entropy   *jsonEntropy `json:"entropy"`
	Simulated *jsonTypical `json:"simulated_orbit,omitempty"`
}

type jsonEntropy struct {
	AtLeast json.Number `json:"at_least"`
	Per     string      `json:"per"`
	Set     *int        `json:"set"`
}

type jsonTypical struct {
	Fate     survey.Fate  `json:"fate"`
	Exponent *json.Number `json:"lyapunov_exponent"`
}

// newJSONEntropy returns a bound for the domain, or nil if it is 0.
func newJSONEntropy(s *summary.Summary, bound float64) *jsonEntropy {
	if bound == 0 {
		return nil
	}
	return &jsonEntropy{AtLeast: json.Number(summary.Entropy(bound)), Per: s.Per()}
}

// newJSONChaos returns the claim that a set carries, which may be one for the domain alone.
func newJSONChaos(s *summary.Summary, set summary.Set) jsonChaos {
	j := jsonChaos{Entropy: newJSONEntropy(s, set.Chaos.Entropy())}
	if j.Entropy != nil && set.Chaotic() {
		j.Entropy.Set = &set.ID
	}
	if orbit := set.Typical; orbit != nil {
		j.Simulated = &jsonTypical{Fate: orbit.Fate}
		if orbit.Fate != survey.Leaves {
			j.Simulated.Exponent = new(json.Number(summary.Exponent(orbit.Exponent)))
		}
	}
	return j
}
