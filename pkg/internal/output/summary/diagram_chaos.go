package summary

import "github.com/morseflow/morseflow/pkg/internal/output/wording"

// This file words the cells of parameters in which chaos is proved. They need not be verified.

// Chaotic reports whether a cell has a bound on its entropy.
func (d *Diagram) Chaotic(cell int) bool { return d.Cells[cell].Entropy > 0 }

// chaosStatements has the sentence of the headline, if there is such a cell.
func (d *Diagram) chaosStatements() []string {
	cells := d.CellsWhere(d.Chaotic)
	if cells == nil {
		return nil
	}
	return []string{"Chaos is proved in " + wording.Count(len(cells), "cell") + "."}
}

func (d *Diagram) chaos() Section {
	cells := d.CellsWhere(d.Chaotic)
	if cells == nil {
		return Section{}
	}
	least, best := d.Cells[cells[0]].Entropy, cells[0]
	for _, cell := range cells {
		least = min(least, d.Cells[cell].Entropy)
		if d.Cells[cell].Entropy > d.Cells[best].Entropy {
			best = cell
		}
	}
	text := "The domain " + d.chaosClaim(least) + ", throughout " + wording.Count(len(cells), "cell") + ":"
	return Section{"Chaos", []Passage{
		say(text, d.region(cells, mostOfAnswer)...),
		say("The best bound is " + Entropy(d.Cells[best].Entropy) + ", for " + d.Space.Describe(best) +
			"; json has that of each cell. " + notTypical),
	}}
}
