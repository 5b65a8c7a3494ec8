package render

import (
	"encoding/json"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/order"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/output/rounding"
	"github.com/morseflow/morseflow/pkg/internal/output/summary"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

// jsonContents is what a set is proved to hold. What is not proved is null.
type jsonContents struct {
	Equilibria []jsonPoint `json:"equilibria"`
	Some       []jsonPoint `json:"some_equilibria,omitempty"`
	Exact      *bool       `json:"exact"`
	Orbit      *jsonOrbit  `json:"orbit"`
	Cycle      *jsonCycle  `json:"cycle"`
	Orbits     []jsonOrbit `json:"orbits"`
	Cycles     []jsonCycle `json:"cycles"`
	Basin      *jsonBasin  `json:"basin"`
	jsonChaos
	Parts     []jsonPart `json:"parts,omitempty"`
	Hides     *string    `json:"hides"`
	Undecided []string   `json:"undecided,omitempty"`
}

type jsonPoint struct {
	Hull     []jsonInterval `json:"hull"`
	Unstable *int           `json:"unstable"`
}

type jsonOrbit struct {
	Period   int              `json:"period"`
	Points   [][]jsonInterval `json:"points"`
	Unstable *int             `json:"unstable"`
	Unique   *bool            `json:"unique"`
}

type jsonCycle struct {
	Through     []jsonInterval    `json:"through"`
	Period      *jsonInterval     `json:"period"`
	Stability   *string           `json:"stability"`
	Multipliers []jsonInterval    `json:"multipliers"`
	Unique      *bool             `json:"unique"`
	Basin       *jsonSectionBasin `json:"basin,omitempty"`
	Path        [][]float64       `json:"path,omitempty"`
}

// A jsonPart has the number of either an equilibrium or a cycle.
type jsonPart struct {
	Equilibrium *int  `json:"equilibrium,omitempty"`
	Cycle       *int  `json:"cycle,omitempty"`
	Betti       []int `json:"betti"`
}

type jsonSectionBasin struct {
	Axis int            `json:"axis"`
	Box  []jsonInterval `json:"box"`
}

type jsonBasin struct {
	Boxes  int         `json:"boxes"`
	Volume json.Number `json:"volume"`
	Global *bool       `json:"global"`
}

type jsonConnections struct {
	Connections [][2]int    `json:"connections"`
	Matrix      *jsonMatrix `json:"connection_matrix"`
	Open        string      `json:"connections_reason,omitempty"`
}

type jsonMatrix struct {
	Coefficients string      `json:"coefficients"`
	Blocks       []jsonBlock `json:"blocks"`
}

type jsonBlock struct {
	From   int `json:"from"`
	To     int `json:"to"`
	Degree int `json:"degree"`
	Rank   int `json:"rank"`
}

// A jsonWitness goes with the clause at the same place.
type jsonWitness struct {
	Theorem string         `json:"theorem"`
	Number  string         `json:"number,omitempty"`
	Hull    []jsonInterval `json:"hull,omitempty"`
}

func jsonWitnesses(all claim.Statements) []*jsonWitness {
	witnesses := make([]*jsonWitness, len(all))
	for k, s := range all {
		if s.By != claim.Unnamed {
			witnesses[k] = &jsonWitness{wording.Theorem(s.By), s.Number, jsonBox(s.Enclosure)}
		}
	}
	return witnesses
}

func newJSONContents(s *summary.Summary, set summary.Set) jsonContents {
	found := set.Set
	j := jsonContents{
		Exact:     nullIfFalse(found.Exact && found.Orbit == nil),
		Hides:     nullIfEmpty(s.Hidden(set)),
		Undecided: set.Reasons(),
	}
	points := make([]jsonPoint, len(found.Equilibria))
	for i, e := range found.Equilibria {
		points[i] = jsonPoint{jsonBox(e.Hull), jsonUnstable(e.Unstable)}
	}
	if found.Counted {
		j.Equilibria = points
	} else {
		j.Some = points
	}
	for _, o := range found.AllOrbits() {
		j.Orbits = append(j.Orbits, newJSONOrbit(o, found.Exact))
		j.Orbit = &j.Orbits[0]
	}
	for _, c := range found.AllCycles() {
		cycle := newJSONCycle(c, found.Unique)
		if j.Cycle == nil {
			j.Cycle = new(cycle) // without the path, which is long
		}
		for _, x := range c.Path {
			cycle.Path = append(cycle.Path, x[:s.Shape.Dim])
		}
		j.Cycles = append(j.Cycles, cycle)
	}
	for _, p := range found.Parts(s.Phase) {
		part := jsonPart{Equilibrium: &p.Number, Betti: p.Betti}
		if p.Cycle {
			part = jsonPart{Cycle: &p.Number, Betti: p.Betti}
		}
		j.Parts = append(j.Parts, part)
	}
	if found.Complete() {
		j.Orbits, j.Cycles = orEmpty(j.Orbits), orEmpty(j.Cycles)
	}
	if found.Chaotic() {
		j.jsonChaos = newJSONChaos(s, set)
	}
	if b := found.Basin; b != nil {
		volume := json.Number(rounding.Bound(b.Volume, rounding.Lower))
		j.Basin = &jsonBasin{set.BasinBoxes(), volume, nullIfFalse(b.Global)}
	}
	return j
}

func newJSONOrbit(o claim.Orbit, unique bool) jsonOrbit {
	j := jsonOrbit{Period: len(o.Points), Unstable: jsonUnstable(o.Unstable), Unique: nullIfFalse(unique)}
	for _, p := range o.Points {
		j.Points = append(j.Points, jsonBox(p))
	}
	return j
}

// jsonPeriodicPoints returns the numbers of fixed points of f, f² and so on, or nil if they were not sought.
func jsonPeriodicPoints(periods claim.Periods) (counts []*int) {
	for k := range periods {
		var count *int
		if points, counted := periods.FixedBy(k + 1); counted {
			count = &points
		}
		counts = append(counts, count)
	}
	return counts
}

func newJSONCycle(c claim.Cycle, unique bool) jsonCycle {
	j := jsonCycle{
		Through:     jsonBox(c.Through),
		Stability:   nullIfEmpty(wording.Stability(c.Stability)),
		Multipliers: jsonBox(c.Multipliers),
		Unique:      nullIfFalse(unique),
	}
	if c.Period != nil {
		j.Period = &jsonBox(interval.Box{*c.Period})[0]
	}
	if c.Basin != nil {
		j.Basin = &jsonSectionBasin{Axis: c.Basin.Axis}
		for _, side := range c.Basin.Box {
			lo, hi := rounding.Inside(side)
			j.Basin.Box = append(j.Basin.Box, jsonInterval{json.Number(lo), json.Number(hi)})
		}
	}
	return j
}

func newJSONConnections(c claim.Connections) jsonConnections {
	j := jsonConnections{Open: c.Open}
	if c.Proved != nil {
		j.Connections = jsonPairs(c.Proved)
	}
	if c.Matrix != nil {
		j.Matrix = &jsonMatrix{c.Matrix.Coefficients, make([]jsonBlock, len(c.Matrix.Blocks))}
		for i, b := range c.Matrix.Blocks {
			j.Matrix.Blocks[i] = jsonBlock{b.From, b.To, b.Degree, b.Rank}
		}
	}
	return j
}

func jsonPairs(edges []order.Edge) [][2]int {
	pairs := make([][2]int, len(edges))
	for i, e := range edges {
		pairs[i] = [2]int{e.From, e.To}
	}
	return pairs
}

func jsonBox(b interval.Box) (hull []jsonInterval) {
	for _, side := range b {
		lo := json.Number(rounding.Bound(side.Lo, rounding.Lower))
		hi := json.Number(rounding.Bound(side.Hi, rounding.Upper))
		hull = append(hull, jsonInterval{lo, hi})
	}
	return hull
}

func jsonUnstable(n int) *int {
	if n == claim.NotHyperbolic {
		return nil
	}
	return &n
}

// nullIfFalse keeps what is not proved from reading as disproved.
func nullIfFalse(proved bool) *bool {
	if !proved {
		return nil
	}
	return &proved
}
