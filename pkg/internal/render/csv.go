package render

import (
	"bufio"
	"strconv"

	"github.com/morseflow/morseflow/pkg/internal/render/ruler"
	"github.com/morseflow/morseflow/pkg/internal/render/summary"
)

// writeCSV writes lo1,…,lod,hi1,…,hid,id for each box of each Morse set.
func writeCSV(w *bufio.Writer, s *summary.Summary) error {
	var row []byte
	for _, set := range s.Sets {
		for _, c := range set.Boxes.All() {
			row = row[:0]
			for a, r := range s.Rulers {
				row = append(append(row, r.Precise(c[a], ruler.Lower)...), ',')
			}
			for a, r := range s.Rulers {
				row = append(append(row, r.Precise(c[a]+1, ruler.Upper)...), ',')
			}
			row = append(strconv.AppendInt(row, int64(set.ID), 10), '\n')
			if _, err := w.Write(row); err != nil {
				return err
			}
		}
	}
	return nil
}
