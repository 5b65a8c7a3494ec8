package page

import (
	"bytes"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"html"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/output/summary"
	"github.com/morseflow/morseflow/pkg/internal/proof/continuation"
)

const hostile = `</script><img src=x onerror="alert(1)">&`

// checkPolicy checks that the page may run its script, and no other.
func checkPolicy(t *testing.T, page string) {
	t.Helper()
	scripts := regexp.MustCompile(`(?s)<script>(.*?)</script>`).FindAllStringSubmatch(page, -1)
	if len(scripts) != 1 {
		t.Fatalf("%d scripts", len(scripts))
	}
	digest := sha256.Sum256([]byte(scripts[0][1]))
	allowed := "script-src 'sha256-" + base64.StdEncoding.EncodeToString(digest[:]) + `'"`
	if !strings.Contains(page, allowed) || !strings.Contains(page, "default-src 'none'") {
		t.Error("the policy does not fit the script")
	}
}

func TestEveryTextOfAReportIsShownAsText(t *testing.T) {
	var texts []string
	text := func() string {
		texts = append(texts, fmt.Sprint(hostile, len(texts), "."))
		return texts[len(texts)-1]
	}
	page := string(HTML(summary.Report{
		Title:    text(),
		Headline: text(),
		Sections: []summary.Section{{Title: text(), Passages: []summary.Passage{
			{Text: []string{text(), text()}, Lines: []string{text(), text()}},
			{Mark: text(), Text: []string{text(), text()}},
			{Mark: text(), Text: []string{text()}, Set: new(7)},
		}}},
	}, []byte("<svg/>")))
	for _, want := range texts {
		if !strings.Contains(html.UnescapeString(page), want) {
			t.Errorf("%q is missing", want)
		}
	}
	if strings.Contains(page, "<img") || !strings.Contains(page, "<svg/>") || !strings.Contains(page, `data-set="7"`) {
		t.Error("a text became markup, or the figure or the set is missing")
	}
	checkPolicy(t, page)
}

func TestTheCellsOfADiagramCannotEndTheirElement(t *testing.T) {
	axes := []system.AxisSpec{{Name: "x", Equation: "-x", Lo: "0", Hi: "1"}}
	sys, err := system.FromSpec(system.Spec{Name: hostile, Kind: "flow", Axes: axes})
	if err != nil {
		t.Fatal(err)
	}
	boxes := grid.NewBuilder(grid.Shape{Dim: 1, Cells: grid.Cell{4}}).Set()
	sweep := &stream.Sweep{Document: &stream.Document{System: sys, Boxes: boxes}}
	d, err := summary.NewDiagram(sweep, nil, &continuation.Diagram{})
	if err != nil {
		t.Fatal(err)
	}
	want := []Cell{{Title: hostile, Sets: []Set{{Text: hostile}}}}
	page, err := Diagram(d, want, nil, nil)
	if err != nil {
		t.Fatal(err)
	}
	_, data, _ := strings.Cut(string(page), `id="cells">`)
	data, _, _ = strings.Cut(data, "</script>")
	var got []Cell
	if err := json.Unmarshal([]byte(data), &got); err != nil || !cmp.Equal(got, want) || bytes.Contains(page, []byte("<img")) {
		t.Errorf("got %+v, %v", got, err)
	}
	checkPolicy(t, string(page))
}
