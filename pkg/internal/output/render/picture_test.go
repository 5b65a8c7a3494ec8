package render

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/output/render/scene"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
)

func decodePNG(t *testing.T, data string) image.Image {
	t.Helper()
	picture, err := png.Decode(strings.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	return picture
}

func TestASetIsDrawnWhereItIs(t *testing.T) {
	shape := grid.Shape{Dim: 2, Cells: grid.Cell{4, 4}}
	boxes, _ := grid.Full(shape)
	doc := upTo(finished(cube(2), boxes, []*grid.Set{boxesAt(shape, grid.Cell{3, 1})}), "scc")
	frame := regexp.MustCompile(`class="panel" data-size="(\S+) (\S+)"`)
	offset := regexp.MustCompile(`translate\((\S+) (\S+)\)`)
	pair := func(match []string) scene.Point {
		x, _ := strconv.ParseFloat(match[1], 64)
		y, _ := strconv.ParseFloat(match[2], 64)
		return scene.Pt(x, y)
	}
	for _, c := range []struct {
		o           Options
		in, outside scene.Point // shares of the frame from its lower left corner
	}{
		{Options{}, scene.Pt(0.87, 0.37), scene.Pt(0.37, 0.87)},
		{Options{Axes: []string{"x1, x0"}}, scene.Pt(0.37, 0.87), scene.Pt(0.87, 0.37)},
		{Options{Zoom: "x0=max(0,1/2):pi, x1=-1:0.5"}, scene.Pt(0.6, 0.9), scene.Pt(0.87, 0.37)},
	} {
		c.o.Width = 900 // a pixel to a unit
		svg := render(t, doc, c.o)
		// Every group between the verdict and the content of the frame holds the frame.
		_, body, _ := strings.Cut(svg, `class="verdict"`)
		_, body, _ = strings.Cut(body, "</g>")
		body, _, _ = strings.Cut(body, `class="content"`)
		var origin scene.Point
		for _, match := range offset.FindAllStringSubmatch(body, -1) {
			origin = origin.Plus(pair(match))
		}
		size := pair(frame.FindStringSubmatch(body))
		c.o.Format = PNG
		picture := decodePNG(t, render(t, doc, c.o))
		for at, want := range map[scene.Point]color.RGBA{c.in: {0x56, 0xb4, 0xe9, 0xff}, c.outside: {0xff, 0xff, 0xff, 0xff}} {
			if got := picture.At(int(origin.X+at.X*size.X), int(origin.Y+(1-at.Y)*size.Y)); got != want {
				t.Errorf("%+v: the colour at %v is %v, want %v", c.o, at, got, want)
			}
		}
	}
}

func TestPNGAgreesWithSVG(t *testing.T) {
	rsvg, err := exec.LookPath("rsvg-convert")
	if err != nil {
		t.Skip("rsvg-convert is not installed")
	}
	cmd := exec.Command(rsvg)
	cmd.Stdin = strings.NewReader(render(t, troubled(), Options{Width: 900, Streamlines: true}))
	out, err := cmd.Output()
	if err != nil {
		t.Fatal(err)
	}
	theirs, ours := decodePNG(t, string(out)), decodePNG(t, render(t, troubled(), Options{Format: PNG, Width: 900, Streamlines: true}))
	if theirs.Bounds() != ours.Bounds() {
		t.Fatalf("the SVG is %v and the PNG %v", theirs.Bounds(), ours.Bounds())
	}
	// The typefaces differ, so compare only the projection.
	differing, band := 0, image.Rect(70, 150, 540, 590)
	for y := band.Min.Y; y < band.Max.Y; y++ {
		for x := band.Min.X; x < band.Max.X; x++ {
			a, b := color.GrayModel.Convert(theirs.At(x, y)).(color.Gray).Y, color.GrayModel.Convert(ours.At(x, y)).(color.Gray).Y
			if max(a, b)-min(a, b) > 24 {
				differing++
			}
		}
	}
	if all := band.Dx() * band.Dy(); differing > all/200 {
		t.Errorf("%d of %d pixels differ", differing, all)
	}
}

func TestTheLegendNamesWhatIsDrawn(t *testing.T) {
	checkPhrases(t, textOfSVG(t, render(t, troubled(), Options{Streamlines: true})), []string{
		"Morse set", "white: in no Morse set", "Illustration only", "collar", "escapes the domain", "1 failed box", "1 collision", "streamline", "dashed node: not verified",
		"The set holds a periodic orbit, of unknown place and stability. Conley index (1, 1, 0).", "Index of the box map only: (0, 1, 1). Not verified: its tube",
	}, []string{"left out", "Conley index (0, 1, 1)"})
	checkPhrases(t, textOfSVG(t, render(t, troubled(), Options{Zoom: "x=-0.5:0.5,y=-0.5:0.5"})), []string{"−0.4"}, []string{"failed box", "collision", "escapes"})
	checkPhrases(t, textOfSVG(t, render(t, specks(3, 2), Options{})), []string{"left out by refinement", "a very small set"}, []string{"dashed"})
}

func TestProjections(t *testing.T) {
	for dim, want := range map[int]int{1: 1, 2: 1, 3: 3, 4: 2, 5: 3, 6: 3} {
		svg := render(t, specks(dim, 2), Options{})
		if got := strings.Count(svg, `class="panel"`); got != want || !strings.Contains(svg, ">x"+strconv.Itoa(dim-1)+"<") {
			t.Errorf("%d dimensions: %d projections, want %d that include the last axis", dim, got, want)
		}
	}
	// A range on a hidden axis is a slab, here with one of the two sets.
	if svg := render(t, specks(3, 2), Options{Axes: []string{"x0,x1"}, Zoom: "x2=0.4:0.6"}); strings.Count(svg, `class="pin"`) != 1 {
		t.Errorf("%d sets are labelled in the slab, want 1", strings.Count(svg, `class="pin"`))
	}
}

func TestEverySymbolHasAGlyph(t *testing.T) {
	fonts, err := scene.LoadFonts()
	if err != nil {
		t.Fatal(err)
	}
	powers := troubled()
	powers.System.Kind, powers.System.Axes[0].Lo, powers.System.Name = system.Map, formula("-pi"), "αβγθμωΩ"
	powers.Indices.Sets[0].Index.Polynomials[0] = "x^1234567890-1"
	for _, doc := range []*stream.Document{powers, hostile(), specks(3, 40), flips(), changed(wells(), relative, hiding)} {
		for _, r := range textOfSVG(t, render(t, doc, Options{})) {
			if !fonts.Has(scene.Regular, r) || !fonts.Has(scene.Bold, r) || !fonts.Has(scene.Italic, r) {
				t.Errorf("no glyph for %q", r)
			}
		}
	}
}

func TestAFineGridGivesASmallFile(t *testing.T) {
	if svg := render(t, cycles(1024), Options{Streamlines: true}); len(svg) > 300<<10 {
		t.Errorf("%d bytes", len(svg))
	}
}

func BenchmarkWrite(b *testing.B) {
	for _, c := range []struct {
		name string
		doc  *stream.Document
	}{{"depth10", cycles(1024)}, {"crowd", crowd()}} {
		for _, f := range allFormats {
			b.Run(c.name+"/"+string(f), func(b *testing.B) {
				var out bytes.Buffer
				for b.Loop() {
					out.Reset()
					if err := Write(&out, c.doc, Options{Format: f}); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(out.Len()), "bytes")
			})
		}
	}
}
