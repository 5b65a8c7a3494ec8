package render

import (
	"encoding/json"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/output/rounding"
	"github.com/morseflow/morseflow/pkg/internal/output/summary"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

// jsonBranches is the bifurcation diagram. A list is null unless it was sought for this number of parameters.
type jsonBranches struct {
	Bifurcations []jsonBifurcation `json:"bifurcations"`
	Intervals    []jsonRegime      `json:"intervals"`
	Orbits       []jsonOrbitArc    `json:"orbits"`
	Curves       []jsonBifurcation `json:"curves"`
	Counts       []jsonTally       `json:"counts"`
	Gaps         []jsonGap         `json:"gaps"`
}

// A jsonBifurcation has Parameter if it is a point, and Ranges and Along if it is a piece of a curve.
type jsonBifurcation struct {
	Kind        string         `json:"kind"`
	Parameter   *jsonInterval  `json:"parameter,omitempty"`
	Ranges      []jsonInterval `json:"ranges,omitempty"`
	Along       string         `json:"along,omitempty"`
	Hull        []jsonInterval `json:"hull"`
	Criticality *string        `json:"criticality"`
	Frequency   *jsonInterval  `json:"frequency"`
}

type jsonRegime struct {
	Range      jsonInterval   `json:"range"`
	Equilibria []int          `json:"equilibria"`
	Cycles     []string       `json:"cycles"`
	Periods    []jsonInterval `json:"periods"`
}

type jsonOrbitArc struct {
	Range     jsonInterval   `json:"range"`
	Stability string         `json:"stability"`
	Period    jsonInterval   `json:"period"`
	Hull      []jsonInterval `json:"hull"`
}

type jsonTally struct {
	Ranges     []jsonInterval `json:"ranges"`
	Equilibria []int          `json:"equilibria"`
}

type jsonGap struct {
	Ranges     []jsonInterval `json:"ranges"`
	Cause      string         `json:"cause"`
	Where      []jsonInterval `json:"where"`
	Identified *bool          `json:"identified,omitempty"` // for one parameter
}

func jsonOutward(x interval.Interval) jsonInterval { return jsonBox(interval.Box{x})[0] }

func jsonInward(x interval.Interval) jsonInterval {
	lo, hi := rounding.Bound(x.Lo, rounding.Upper), rounding.Bound(x.Hi, rounding.Lower)
	return jsonInterval{json.Number(lo), json.Number(hi)}
}

func newJSONBranches(d *summary.Diagram) (j jsonBranches) {
	b := d.Branches
	if b == nil {
		return j
	}
	j.Gaps = []jsonGap{}
	for _, g := range b.Gaps {
		gap := jsonGap{jsonBox(g.Parameters), wording.GapCause(g.Cause), jsonBox(g.Where), nil}
		if len(d.Space) == 1 {
			gap.Identified = new(b.Identified(g))
		}
		j.Gaps = append(j.Gaps, gap)
	}
	bifurcations := []jsonBifurcation{}
	for _, p := range b.Bifurcations {
		bifurcations = append(bifurcations, newJSONBifurcation(d, p))
	}
	if len(d.Space) > 1 {
		j.Curves, j.Counts = bifurcations, []jsonTally{}
		for _, t := range b.Tallies {
			ranges := []jsonInterval{jsonInward(t.Parameters[0]), jsonInward(t.Parameters[1])}
			j.Counts = append(j.Counts, jsonTally{ranges, t.Unstable()})
		}
		return j
	}
	j.Bifurcations, j.Intervals, j.Orbits = bifurcations, []jsonRegime{}, []jsonOrbitArc{}
	for _, r := range b.Regimes {
		j.Intervals = append(j.Intervals, newJSONRegime(r))
	}
	for _, o := range b.Orbits {
		arc := jsonOrbitArc{jsonInward(o.Range), wording.Stability(o.Stability), jsonOutward(o.Period), jsonBox(o.Hull)}
		j.Orbits = append(j.Orbits, arc)
	}
	return j
}

func newJSONBifurcation(d *summary.Diagram, b claim.Bifurcation) jsonBifurcation {
	j := jsonBifurcation{
		Kind: wording.Kind(b.Kind), Hull: jsonBox(b.Hull), Criticality: nullIfEmpty(wording.Criticality(b.Criticality)),
	}
	if len(d.Space) == 1 {
		j.Parameter = new(jsonOutward(b.Parameters[0]))
	} else {
		j.Ranges, j.Along = jsonBox(b.Parameters), d.Space[b.Along].Name
		j.Ranges[b.Along] = jsonInward(b.Parameters[b.Along])
	}
	if b.Frequency != nil {
		j.Frequency = new(jsonOutward(*b.Frequency))
	}
	return j
}

func newJSONRegime(r claim.Regime) jsonRegime {
	j := jsonRegime{jsonInward(r.Range), r.Unstable, []string{}, []jsonInterval{}}
	for _, o := range r.Orbits {
		j.Cycles = append(j.Cycles, wording.Stability(o.Stability))
		j.Periods = append(j.Periods, jsonOutward(o.Period))
	}
	return j
}
