package render

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"math/big"
	"strconv"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
	"github.com/morseflow/morseflow/pkg/internal/model/coords"
	"github.com/morseflow/morseflow/pkg/internal/model/paramgrid"
	"github.com/morseflow/morseflow/pkg/internal/output/summary"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

// This file writes the cells of a parameter space as json, jsonl and csv.

type jsonDiagram struct {
	Parameters []string `json:"parameters"`
	jsonBranches
	Cells   []jsonCell  `json:"cells"`
	Classes []jsonClass `json:"classes"`
}

type jsonCell struct {
	Ranges     []jsonInterval `json:"ranges"`
	Verified   bool           `json:"verified"`
	Class      *int           `json:"class"`
	Attractors *int           `json:"attractors"`
	Cycle      *bool          `json:"cycle"`
	Entropy    *jsonEntropy   `json:"entropy"`
	Step       string         `json:"step,omitempty"`
	Tau        string         `json:"tau,omitempty"`
	Reason     string         `json:"reason,omitempty"`
	Parts      []int          `json:"parts,omitempty"`
	MorseSets  []jsonPlace    `json:"morse_sets"`
	MorseGraph [][2]int       `json:"morse_graph"`
}

// A jsonPlace says where a set of a class lies in one cell.
type jsonPlace struct {
	ID   int            `json:"id"`
	Hull []jsonInterval `json:"hull"`
}

type jsonClass struct {
	ID         int          `json:"id"`
	Cells      int          `json:"cells"`
	MorseSets  []jsonBranch `json:"morse_sets"`
	MorseGraph [][2]int     `json:"morse_graph"`
}

type jsonBranch struct {
	ID        int        `json:"id"`
	Index     *jsonIndex `json:"index"`
	Relative  bool       `json:"relative"`
	Attractor *bool      `json:"attractor"`
	Cycle     *bool      `json:"cycle"`
	Likeness  *string    `json:"likeness"`
}

// proved is true or null: what is not proved may still be so.
func proved(yes bool) *bool {
	if yes {
		return &yes
	}
	return nil
}

// ends returns the lines of an axis as numbers: exactly if they are decimals, and otherwise the nearest float64.
func ends(a paramgrid.Axis) []json.Number {
	numbers := make([]json.Number, a.Cells+1)
	for i := range numbers {
		formula := coords.Formula(a.Axis, int32(a.Cells), int32(i))
		q, rational := expr.Rational(formula)
		if !rational {
			q = new(big.Rat).SetFloat64(tape.Enclose(formula).Mid())
		}
		nearest, _ := q.Float64()
		numbers[i] = json.Number(strconv.FormatFloat(nearest, 'g', -1, 64))
		if places, exact := q.FloatPrec(); exact && rational {
			numbers[i] = json.Number(q.FloatString(places))
		}
	}
	return numbers
}

func newJSONCells(d *summary.Diagram) []jsonCell {
	var lines [][]json.Number
	for _, a := range d.Space {
		lines = append(lines, ends(a))
	}
	cells := make([]jsonCell, len(d.Cells))
	for n, c := range d.Cells {
		j, id := &cells[n], d.ClassOf[n]
		for k, i := range d.Space.Position(n) {
			if k < len(lines) {
				j.Ranges = append(j.Ranges, jsonInterval{lines[k][i], lines[k][i+1]})
			}
		}
		j.Step, j.Reason = c.Step, d.Reason(n)
		if c.Varying {
			j.Step, j.Tau = "", c.Step
		}
		j.Entropy = newJSONEntropy(d.Summary, c.Entropy)
		j.Parts = c.Cuts
		if id < 0 {
			continue
		}
		j.Verified, j.Class, j.Cycle = true, &id, proved(d.Periodic(n))
		if d.Coefficients != "" {
			j.Attractors = new(summary.Attractors(d.Classes[id]))
		}
		j.MorseSets, j.MorseGraph = make([]jsonPlace, len(c.Sets)), [][2]int{}
		for p, set := range c.Sets {
			hull := jsonHull(d.Summary, set.Boxes.Shape(), set.Boxes.Hull())
			j.MorseSets[d.Branch[n][p]] = jsonPlace{d.Branch[n][p], hull}
		}
		for _, e := range c.Edges {
			j.MorseGraph = append(j.MorseGraph, [2]int{d.Branch[n][e.From], d.Branch[n][e.To]})
		}
	}
	return cells
}

func newJSONClass(d *summary.Diagram, id int) jsonClass {
	c := d.Classes[id]
	j, cycles := jsonClass{id, len(c.Cells), []jsonBranch{}, jsonPairs(c.Edges)}, d.CellsWithCycle(c)
	for _, set := range d.OfClass(id).Sets {
		b := jsonBranch{
			ID: set.ID, Relative: set.Relative, Likeness: nullIfEmpty(wording.Likeness(set.Likeness)),
			Attractor: proved(set.Index.HoldsAttractor()), Cycle: proved(cycles[set.ID] == len(c.Cells)),
		}
		if set.Index != nil {
			b.Index = newJSONIndex(set.Index)
		}
		j.MorseSets = append(j.MorseSets, b)
	}
	return j
}

func encodeDiagramJSON(d *summary.Diagram) ([]byte, error) {
	head, err := summary.New(d.Doc) // with the standing of a grid, which is all that it has
	if err != nil {
		return nil, err
	}
	j := newJSONSummary(head)
	j.Verdict = d.Headline()
	j.Coefficients = nullIfEmpty(d.Coefficients)
	j.Boxes = int(d.Shape.Volume(d.Shape.Bounds()))
	if d.Standing != summary.Unfinished {
		j.Verified = new(d.Standing == summary.Verified)
	}
	j.Diagram = &jsonDiagram{jsonBranches: newJSONBranches(d), Cells: newJSONCells(d), Classes: []jsonClass{}}
	for _, a := range d.Space {
		j.Diagram.Parameters = append(j.Diagram.Parameters, a.Name)
	}
	for id := range d.Classes {
		j.Diagram.Classes = append(j.Diagram.Classes, newJSONClass(d, id))
	}
	return j.encode()
}

// encodeCellLines returns the cells of the json format, one to a line.
func encodeCellLines(d *summary.Diagram) ([]byte, error) {
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	for _, cell := range newJSONCells(d) {
		if err := encoder.Encode(cell); err != nil {
			return nil, err
		}
	}
	return out.Bytes(), nil
}

// encodeCells returns a csv table with a heading, and a row for each cell.
func encodeCells(d *summary.Diagram) ([]byte, error) {
	var heading []string
	for _, a := range d.Space {
		heading = append(heading, a.Name+"_lo", a.Name+"_hi")
	}
	rows := [][]string{append(heading, "verified", "class", "sets", "attractors", "cycle", "reason")}
	number := func(n *int) string {
		if n == nil {
			return ""
		}
		return strconv.Itoa(*n)
	}
	for _, c := range newJSONCells(d) {
		var row []string
		for _, r := range c.Ranges {
			row = append(row, string(r[0]), string(r[1]))
		}
		sets, cycle := "", ""
		if c.Verified {
			sets = strconv.Itoa(len(c.MorseSets))
		}
		if c.Cycle != nil {
			cycle = "true"
		}
		row = append(row, strconv.FormatBool(c.Verified), number(c.Class), sets, number(c.Attractors), cycle)
		rows = append(rows, append(row, wording.Clean(c.Reason)))
	}
	var out bytes.Buffer
	err := csv.NewWriter(&out).WriteAll(rows)
	return out.Bytes(), err
}
