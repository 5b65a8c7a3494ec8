package page

import (
	"bytes"
	_ "embed" // for the style and the script
	"encoding/json"
	"fmt"

	"github.com/morseflow/morseflow/pkg/internal/output/summary"
)

var (
	//go:embed diagram.css
	diagramStyle string
	//go:embed diagram.js
	diagramScript string
)

// A Cell is what the page of a diagram shows when that cell is chosen.
type Cell struct {
	Title   string `json:"title"`
	Verdict string `json:"verdict"`
	Command string `json:"command"`
	Sets    []Set  `json:"sets"`
}

// A Set is a Morse set of a Cell.
type Set struct {
	Text   string `json:"text"`
	Colour string `json:"colour"`
	Path   string `json:"path"`
}

// Diagram returns the page around the svg element of a diagram, and that of the empty portrait of a cell.
func Diagram(d *summary.Diagram, cells []Cell, svg, portrait []byte) ([]byte, error) {
	data, err := json.Marshal(cells) // which escapes <, so the data cannot end its element
	if err != nil {
		return nil, err
	}
	w, r := new(bytes.Buffer), d.Report()
	begin(w, r.Title, style+diagramStyle, diagramScript)
	fmt.Fprintf(w, `<main>
<nav hidden>Choose a cell to see its Morse sets and the command that repeats it. The arrow keys move on.</nav>
%s</main>
<aside>
<div id="cell" aria-live="polite" hidden>
<h3 id="cell-title"></h3>
<p id="cell-verdict"></p>
%s<div id="cell-sets"></div>
<pre id="cell-command"></pre>
</div>
`, svg, portrait)
	writeReport(w, r)
	fmt.Fprintf(w, "</aside>\n<script type=\"application/json\" id=\"cells\">%s</script>\n", data)
	fmt.Fprintf(w, "<script>%s</script>\n</body>\n</html>\n", diagramScript)
	return w.Bytes(), nil
}
