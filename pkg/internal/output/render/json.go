package render

import (
	"bytes"
	"encoding/json"
	"fmt"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/model/survey"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/output/rounding"
	"github.com/morseflow/morseflow/pkg/internal/output/summary"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
	"github.com/morseflow/morseflow/pkg/internal/proof/verify"
)

// jsonSummary is the json format. A nil pointer or slice is the null of a stage that has not run.
type jsonSummary struct {
	Name     string      `json:"name"`
	Verdict  string      `json:"verdict"`
	Rigorous bool        `json:"rigorous"`
	Kind     system.Kind `json:"kind"`
	Period   string      `json:"period,omitempty"` // of a forced system

	Variables   []string        `json:"variables"`
	Equations   []string        `json:"equations"`
	Definitions []string        `json:"definitions"`
	Parameters  []jsonParameter `json:"parameters"`
	Domain      []jsonInterval  `json:"domain"`
	Suggested   []jsonInterval  `json:"suggested_domain"`
	Periodic    []bool          `json:"periodic"`
	Logarithmic []*string       `json:"logarithmic"`
	Cells       []int32         `json:"cells"`
	Boxes       int             `json:"boxes"`

	Step    *string `json:"step"`
	Tau     *string `json:"tau"`
	Edges   *int64  `json:"edges"`
	Failed  *int    `json:"failed"`
	Escaped *int    `json:"escaped"`

	Verified       *bool             `json:"verified"`
	Criterion      *verify.Criterion `json:"criterion"`
	DomainIsolated *bool             `json:"domain_isolated"`
	Repair         *jsonRepair       `json:"repair"`
	Collisions     []jsonCollision   `json:"collisions"`
	Coefficients   *string           `json:"coefficients"`
	Complete       *bool             `json:"complete"`
	PeriodicPoints []*int            `json:"periodic_points"`
	jsonChaos

	MorseSets  []jsonSet `json:"morse_sets"`
	MorseGraph [][2]int  `json:"morse_graph"`
	jsonConnections
	Diagram  *jsonDiagram `json:"diagram"`
	Commands []string     `json:"commands"`
}

type jsonInterval [2]json.Number

type jsonParameter struct {
	Name  string   `json:"name"`
	Value string   `json:"value,omitempty"`
	Range []string `json:"range,omitempty"`
}

type jsonRepair struct {
	Found   int `json:"found"`
	Dropped int `json:"dropped"`
	Merged  int `json:"merged"`
}

type jsonCollision struct {
	Tube int            `json:"tube"`
	Set  int            `json:"set"`
	Box  []int32        `json:"box"`
	Hull []jsonInterval `json:"hull"`
}

type jsonSet struct {
	ID        int            `json:"id"`
	Boxes     int            `json:"boxes"`
	Hull      []jsonInterval `json:"hull"`
	TubeBoxes *int           `json:"tube_boxes"`
	Verified  *bool          `json:"verified"`
	Index     *jsonIndex     `json:"index"`
	Proved    []string       `json:"proved"`
	Witnesses []*jsonWitness `json:"witnesses"`
	Likeness  *string        `json:"likeness"`
	Reason    string         `json:"reason,omitempty"`
	Relative  *bool          `json:"relative"`
	Cells     []int32        `json:"cells,omitempty"`
	Holes     []int          `json:"holes,omitempty"`
	jsonContents
}

type jsonIndex struct {
	Betti       []int           `json:"betti"`
	Torsion     [][]json.Number `json:"torsion"`
	Polynomials []string        `json:"polynomials"`
	Factors     [][]string      `json:"invariant_factors,omitempty"`
}

func (j jsonSummary) encode() ([]byte, error) {
	var compact bytes.Buffer
	encoder := json.NewEncoder(&compact)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(j); err != nil {
		return nil, fmt.Errorf("the stream cannot be written as JSON: %w", err)
	}
	return spreadJSON(compact.Bytes()), nil
}

func newJSONSummary(s *summary.Summary) jsonSummary {
	doc := s.Doc
	j := jsonSummary{
		Name: doc.System.Name, Verdict: s.Headline(), Rigorous: doc.Rigorous, Kind: doc.System.Kind,
		Variables:   s.Variables(),
		Definitions: doc.System.Lines()[:len(doc.System.Definitions)],
		Parameters:  []jsonParameter{},
		Domain:      jsonHull(s, s.Shape, s.Shape.Bounds()), Periodic: s.Shape.Periodic[:s.Shape.Dim],
		Cells: s.Shape.Cells[:s.Shape.Dim], Boxes: doc.Boxes.Len(), Commands: s.Commands(),
		Complete:        nullIfFalse(s.Census.Complete),
		PeriodicPoints:  jsonPeriodicPoints(s.Periods()),
		jsonConnections: newJSONConnections(s.Connections),
	}
	if set := s.MostChaotic(); set != nil {
		j.jsonChaos = newJSONChaos(s, *set)
	}
	if forcing := doc.System.Forcing; forcing != nil {
		j.Period = forcing.Period.String()
	}
	for _, axis := range doc.System.Axes {
		var scale *string
		if axis.Scale != nil {
			scale = new(axis.Scale.String())
		}
		j.Logarithmic = append(j.Logarithmic, scale)
		j.Equations = append(j.Equations, axis.Name+"' = "+axis.Equation.String())
	}
	if doc.Survey != nil {
		for _, r := range doc.Survey.Suggested {
			ends := jsonInterval{json.Number(survey.Number(r.Lo)), json.Number(survey.Number(r.Hi))}
			j.Suggested = append(j.Suggested, ends)
		}
	}
	for _, p := range doc.System.Parameters {
		if p.Value != nil {
			j.Parameters = append(j.Parameters, jsonParameter{Name: p.Name, Value: p.Value.String()})
		} else {
			ends := []string{p.Lo.String(), p.Hi.String()}
			j.Parameters = append(j.Parameters, jsonParameter{Name: p.Name, Range: ends})
		}
	}
	if e := doc.Enclosure; e != nil {
		j.Step, j.Tau = nullIfEmpty(e.Step), nullIfEmpty(e.Tau)
		j.Edges, j.Failed, j.Escaped = &s.Tally.Edges, &s.Tally.Failed, &s.Tally.Escaped
	}
	if doc.Morse != nil {
		j.MorseSets, j.MorseGraph = make([]jsonSet, len(s.Sets)), jsonPairs(doc.Morse.Edges)
		for id, set := range s.Sets {
			j.MorseSets[id] = newJSONSet(s, set)
		}
	}
	if v := doc.Verdict; v != nil {
		j.Verified, j.Criterion, j.DomainIsolated = new(s.Standing == summary.Verified), &v.Criterion, &s.DomainIsolated
		j.Repair, j.Collisions = (*jsonRepair)(v.Repair), make([]jsonCollision, len(s.Collisions))
		for i, c := range s.Collisions {
			hull := jsonHull(s, s.Sets[c.Set].Boxes.Shape(), grid.Rect{Lo: c.At, Hi: c.At})
			j.Collisions[i] = jsonCollision{c.Tube, c.Set, c.At[:s.Shape.Dim], hull}
		}
	}
	if doc.Indices != nil {
		j.Coefficients = &doc.Indices.Coefficients
	}
	return j
}

func newJSONSet(s *summary.Summary, set summary.Set) jsonSet {
	shape := set.Boxes.Shape()
	j := jsonSet{
		ID: set.ID, Boxes: set.Boxes.Len(), Hull: jsonHull(s, shape, set.Boxes.Hull()), Holes: set.Holes,
		Reason: set.Doubt, jsonContents: newJSONContents(s, set),
	}
	if shape != s.Shape {
		j.Cells = shape.Cells[:shape.Dim]
	}
	if s.Doc.Verdict != nil {
		j.Verified, j.Relative = new(set.Verified), new(set.Relative)
	}
	if set.Tube != nil {
		j.TubeBoxes = new(set.Tube.Len())
	}
	if s.Doc.Indices != nil {
		j.Proved = orEmpty(wording.Statements(set.Proved))
		j.Witnesses = jsonWitnesses(set.Proved)
		j.Likeness = nullIfEmpty(wording.Likeness(set.Likeness))
	}
	if set.Index != nil {
		j.Index = newJSONIndex(set.Index)
	}
	if j.Reason == "" {
		j.Reason = set.NoIndex
	} else if set.NoIndex != "" && set.NoIndex != set.Doubt {
		j.Reason += "; no index: " + set.NoIndex
	}
	return j
}

func newJSONIndex(index *claim.Index) *jsonIndex {
	j := &jsonIndex{
		Betti:       orEmpty(index.Betti),
		Polynomials: orEmpty(index.Polynomials),
		Torsion:     make([][]json.Number, len(index.Betti)),
	}
	for degree := range j.Torsion {
		j.Torsion[degree] = []json.Number{}
		if degree < len(index.Torsion) {
			for _, order := range index.Torsion[degree] {
				j.Torsion[degree] = append(j.Torsion[degree], json.Number(order))
			}
		}
	}
	for _, factors := range index.Factors {
		j.Factors = append(j.Factors, orEmpty(factors))
	}
	return j
}

func jsonHull(s *summary.Summary, shape grid.Shape, r grid.Rect) []jsonInterval {
	hull := make([]jsonInterval, s.Shape.Dim)
	for a, axis := range s.GridAxes(shape) {
		lo := json.Number(axis.Precise(r.Lo[a], rounding.Lower))
		hi := json.Number(axis.Precise(r.Hi[a]+1, rounding.Upper))
		hull[a] = jsonInterval{lo, hi}
	}
	return hull
}

func nullIfEmpty(text string) *string {
	if text == "" {
		return nil
	}
	return &text
}

func orEmpty[T int | string | jsonOrbit | jsonCycle](items []T) []T {
	if items == nil {
		return []T{}
	}
	return items
}

// spreadJSON lays a compact object out with a line for each field, and for each object in a field's list
// or in a list of the diagram.
func spreadJSON(compact []byte) []byte {
	out := make([]byte, 0, len(compact)*5/4)
	depth, quoted, escaped, inDiagram := 0, false, false, false
	for i, c := range compact {
		if quoted || c == '"' {
			quoted, escaped = !quoted || escaped || c != '"', quoted && !escaped && c == '\\'
			out = append(out, c)
			continue
		}
		if c == '}' || c == ']' {
			depth--
			if depth == 0 {
				out = append(out, '\n')
			} else if depth == 1 && c == ']' && compact[i-1] == '}' {
				out = append(out, "\n  "...)
			}
		}
		out = append(out, c)
		if c == '{' || c == '[' {
			depth++
		}
		if depth == 2 && c == '{' || depth == 1 {
			inDiagram = bytes.HasSuffix(compact[:i], []byte(`"diagram":`))
		}
		switch {
		case depth == 1 && (c == '{' || c == ','):
			out = append(out, "\n  "...)
		case depth == 2 && (c == '[' || c == ',') && compact[i+1] == '{',
			depth == 3 && (c == '[' || c == ',') && compact[i+1] == '{' && inDiagram:
			out = append(out, "\n    "...)
		case c == ',' || c == ':':
			out = append(out, ' ')
		}
	}
	return out
}
