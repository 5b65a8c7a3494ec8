package render

import (
	"bytes"
	"encoding/csv"
	"errors"
	"slices"
	"strconv"

	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/output/summary"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

// encodeBranches returns a csv table with a heading, a row for each sample of a branch, and one for each bifurcation.
func encodeBranches(d *summary.Diagram) ([]byte, error) {
	switch {
	case len(d.Space) > 1:
		return nil, errors.New("--branches needs one parameter; for two, json has the curves")
	case d.Branches == nil:
		return nil, errors.New("--branches: the stream has none; conley proves them, in a rigorous run")
	}
	heading := []string{"branch", "kind", "stability", "unstable", "from", "to", d.Space[0].Name, "period"}
	for _, name := range d.Variables() {
		heading = append(heading, name+"_min", name+"_max")
	}
	rows := [][]string{heading}
	for id, t := range d.Traces() {
		kind, unstable, ends := "equilibrium", strconv.Itoa(t.Unstable), jsonInward(t.Range)
		if t.Periodic {
			kind, unstable = "cycle", ""
		}
		facts := []string{strconv.Itoa(id), kind, wording.Stability(t.Stability), unstable, string(ends[0]), string(ends[1])}
		for _, s := range t.Path {
			rows = append(rows, slices.Concat(facts, sampleColumns(s, d.Shape.Dim)))
		}
	}
	for _, b := range d.Branches.Bifurcations {
		s, ends := claim.Sample{Parameter: b.Parameters[0].Mid()}, jsonOutward(b.Parameters[0])
		copy(s.Least[:], b.Hull.Mid())
		s.Greatest = s.Least
		facts := []string{"", wording.Kind(b.Kind), wording.Criticality(b.Criticality), "", string(ends[0]), string(ends[1])}
		rows = append(rows, slices.Concat(facts, sampleColumns(s, d.Shape.Dim)))
	}
	var out bytes.Buffer
	err := csv.NewWriter(&out).WriteAll(rows)
	return out.Bytes(), err
}

func sampleColumns(s claim.Sample, dim int) []string {
	number := func(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }
	columns := []string{number(s.Parameter), ""}
	if s.Period > 0 {
		columns[1] = number(s.Period)
	}
	for k := range dim {
		columns = append(columns, number(s.Least[k]), number(s.Greatest[k]))
	}
	return columns
}
