package scene

import (
	"encoding/xml"
	"image"
	"image/color"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
)

var (
	red   = color.NRGBA{R: 255, A: 255}
	black = color.NRGBA{A: 255}
)

func loaded(t *testing.T) *Fonts {
	t.Helper()
	fonts, err := LoadFonts()
	if err != nil {
		t.Fatal(err)
	}
	return fonts
}

// painted returns the area that items cover on paper of 100 × 100, at two pixels to a unit, and its bounds in pixels.
func painted(t *testing.T, items ...Item) (area float64, bounds image.Rectangle) {
	t.Helper()
	picture, err := (&Scene{Width: 100, Height: 100, Root: Group{Items: items}}).Raster(200, loaded(t))
	if err != nil {
		t.Fatal(err)
	}
	for y := range 200 {
		for x := range 200 {
			if ink := 255 - picture.RGBAAt(x, y).G; ink > 0 {
				area += float64(ink) / 255 / 4
				bounds = bounds.Union(image.Rect(x, y, x+1, y+1))
			}
		}
	}
	return area, bounds
}

func TestShapesCoverTheirAreas(t *testing.T) {
	hole := Box(20, 20, 10, 10)[0]
	slices.Reverse(hole)
	for name, c := range map[string]struct {
		item Item
		want float64
	}{
		"box":           {Path{Lines: Box(10.3, 10.6, 30, 20), Fill: red}, 600},
		"off the paper": {Path{Lines: Box(90, -10, 30, 20), Fill: red}, 100},
		"a hole":        {Path{Lines: append(Box(10, 10, 30, 30), hole), Fill: red}, 800},
		"circle":        {Path{Lines: Circle(Pt(50, 50), 20), Fill: red}, 400 * math.Pi},
		"rounded":       {Path{Lines: RoundedBox(10, 10, 40, 30, 10), Fill: red}, 800 + 100*math.Pi},
		"arrowhead":     {Path{Lines: [][]Point{Arrowhead(Pt(60, 60), Pt(3, 4), 20)}, Fill: red}, 0.38 * 400},
		"outline":       {Path{Lines: Box(10, 10, 30, 30), Closed: true, Stroke: red, Width: 2}, 32*32 - 28*28},
		"scaled":        {&Group{Offset: Pt(10, 10), Scale: 3, Items: []Item{Path{Lines: Box(0, 0, 5, 5), Fill: red}}}, 225},
		"dashes":        {Path{Lines: Box(10, 10, 30, 30), Closed: true, Stroke: red, Width: 2, Dash: 6, Gap: 4}, 144},
		"no paint":      {Path{Lines: Box(10, 10, 30, 30)}, 0},
	} {
		if got, _ := painted(t, c.item); math.Abs(got-c.want) > 0.01*c.want {
			t.Errorf("%s covers %g, not %g", name, got, c.want)
		}
	}
}

func TestTextStandsAtItsAnchor(t *testing.T) {
	text := Text{Text: "HHH", At: Pt(50, 50), Style: Style{Size: 12, Colour: black}}
	width := 2 * loaded(t).Width(text.Text, text.Style)
	for _, text.Anchor = range []Anchor{Start, Middle, End} {
		_, b := painted(t, text)
		want := 100 + width*(1-float64(text.Anchor))/2
		if centre := float64(b.Min.X+b.Max.X) / 2; math.Abs(centre-want) > 1 || b.Max.Y != 100 {
			t.Errorf("anchor %d: the text lies in %v", text.Anchor, b)
		}
	}
}

func TestSVGKeepsTextAsData(t *testing.T) {
	const hostile = `</text><script>"&'`
	s := &Scene{Width: 100, Height: 50, Title: hostile}
	s.Root.Add(Text{Text: hostile}, Path{Lines: [][]Point{{{0, 0}, {2, 0}, {2, 1.004}, {3, 4}}}, Closed: true, Fill: red})
	var got struct {
		Height int    `xml:"height,attr"`
		Title  string `xml:"title"`
		Text   string `xml:"g>text"`
		Path   struct {
			D    string `xml:"d,attr"`
			Fill string `xml:"fill,attr"`
		} `xml:"g>path"`
	}
	if err := xml.Unmarshal(s.SVG(301, loaded(t)), &got); err != nil {
		t.Fatal(err)
	}
	if got.Height != 151 || got.Title != hostile || got.Text != hostile || got.Path.D != "M0 0H2V1L3 4Z" || got.Path.Fill != "#ff0000" {
		t.Errorf("got %+v", got)
	}
}

func TestDashesGoRoundCorners(t *testing.T) {
	want := [][]Point{{{0, 0}, {2, 0}}, {{4, 0}, {5, 0}, {5, 1}}, {{5, 3}, {5, 4}}}
	got := dashes([]Point{{0, 0}, {5, 0}, {5, 4}}, 2, 2)
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(0, 1e-12)); diff != "" {
		t.Error(diff)
	}
}

func TestALongThinLineKeepsItsWidth(t *testing.T) {
	for k := range 50 {
		line := []Point{{2.1 + 0.013*float64(k), 97}, {96.3 + 0.013*float64(k), 2.8}}
		want := 0.3 * Length(line)
		if got, _ := painted(t, Path{Lines: [][]Point{line}, Stroke: red, Width: 0.3}); math.Abs(got-want) > 0.05*want {
			t.Errorf("%v covers %g, not %g", line, got, want)
		}
	}
}

func TestFitKeepsAsMuchAsThereIsRoomFor(t *testing.T) {
	const text = "αβγ and more"
	fonts, style := loaded(t), Style{Size: 10}
	whole := fonts.Room(text, style)
	for width := 15.0; width < whole+5; width++ {
		got := fonts.Fit(text, style, width)
		used := fonts.Room(got, style)
		kept, cut := strings.CutSuffix(got, "…")
		if used > width || cut != (width < whole) || cut && used < width-fonts.Room("m", style) || !strings.HasPrefix(text, kept) {
			t.Errorf("in %g: %q", width, got)
		}
	}
}

func TestAHugeRasterIsRefused(t *testing.T) {
	if _, err := (&Scene{Width: 1, Height: 100}).Raster(6000, nil); err == nil {
		t.Error("it is painted")
	}
}
