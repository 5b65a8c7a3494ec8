package summary

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/model/coords"
	"github.com/morseflow/morseflow/pkg/internal/model/paramgrid"
)

// joinBranches returns what the cells prove of their branches, or nil.
func (d *Diagram) joinBranches() *claim.Diagram {
	if !d.Doc.Rigorous {
		return nil
	}
	var lines [][]float64
	for _, a := range d.Space {
		lines = append(lines, borders(a))
	}
	tiles := make([]claim.Tile, len(d.Cells))
	for n, c := range d.Cells {
		at := d.Space.Position(n)
		tiles[n].Branches = c.Branches
		for k, line := range lines {
			tiles[n].Parameters = append(tiles[n].Parameters, interval.Interval{Lo: line[at[k]], Hi: line[at[k]+1]})
		}
	}
	return claim.JoinBranches(tiles)
}

// borders returns a float for each line of an axis, from its enclosure, so that the claims of the cells on both sides
// reach it. The first and the last are rounded outward.
func borders(a paramgrid.Axis) []float64 {
	lines := make([]float64, a.Cells+1)
	for i := range lines {
		var line interval.Interval
		formula := coords.Formula(a.Axis, int32(a.Cells), int32(i))
		if q, rational := expr.Rational(formula); rational {
			line = interval.Rational(q)
		} else {
			line = tape.Enclose(formula)
		}
		switch i {
		case 0:
			lines[i] = line.Lo
		case a.Cells:
			lines[i] = max(line.Hi, lines[i-1])
		default:
			lines[i] = max(line.Mid(), lines[i-1])
		}
	}
	return lines
}
