package figure

import (
	"math"
	"strconv"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/output/render/scene"
)

const (
	tickLength = 4.0
	tickSize   = 12.0 // of the labels
	// Ticks are at least tickGap apart, and at least tickShare of their axis.
	tickGap, tickShare = 42.0, 0.1
)

// A tick marks a round value of a variable.
type tick struct {
	share float64 // of the way along the axis
	label string
}

// ends returns the values between which axis a is shown.
func (f *figure) ends(a int) (lo, hi float64) {
	return f.view.gridAxes[a].At(f.view.lo[a]), f.view.gridAxes[a].At(f.view.hi[a])
}

// ticks returns the ticks of axis a, at least the given share of it apart.
func (f *figure) ticks(a int, apart float64) []tick {
	lo, hi := f.ends(a)
	least := (hi - lo) * apart
	if least == 0 { // floating point cannot tell the ends apart
		return nil
	}
	if f.view.gridAxes[a].Scale != 0 {
		return f.logarithmicTicks(a, apart)
	}
	step := roundStep(least)
	label := func(k float64) string { return numeral(k*step, step) }
	if axis := f.Doc.System.Axes[a]; (holdsPi(axis.Lo) || holdsPi(axis.Hi)) && hi-lo >= 3 && least < 100 {
		quarters := math.Exp2(max(0, math.Ceil(math.Log2(least/(math.Pi/4)))))
		step, label = quarters*math.Pi/4, func(k float64) string { return quartersOfPi(int(k * quarters)) }
	}
	var ticks []tick
	first := math.Ceil(lo/step - 1e-9)
	for i := 0.0; i <= 1/apart && first+i <= hi/step+1e-9; i++ {
		ticks = append(ticks, tick{max(0, min(((first+i)*step-lo)/(hi-lo), 1)), label(first + i)})
	}
	return ticks
}

// roundStep returns the first of 1, 2, 5, 10, … times a power of ten that is at least least.
func roundStep(least float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(least)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= least {
			return factor * power
		}
	}
	return 10 * power
}

// numeral prints x down to the leading digit of step.
func numeral(x, step float64) string {
	if math.Abs(x) < step/2 || x == 0 {
		return "0"
	}
	last, first := math.Floor(math.Log10(step)+1e-9), math.Floor(math.Log10(math.Abs(x))+1e-9)
	text := strconv.FormatFloat(x, 'f', int(max(0, -last)), 64)
	if first >= 6 || first <= -5 {
		scientific := strconv.FormatFloat(x, 'e', int(max(0, first-last)), 64)
		text = strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e-").Replace(scientific)
	}
	return strings.ReplaceAll(text, "-", "−")
}

func holdsPi(n *expr.Node) bool { return n != nil && (n.Op == expr.Pi || holdsPi(n.X) || holdsPi(n.Y)) }

func quartersOfPi(n int) string {
	switch {
	case n == 0:
		return "0"
	case n < 0:
		return "−" + quartersOfPi(-n)
	}
	denominator := "/4"
	if n%4 == 0 {
		n, denominator = n/4, ""
	} else if n%2 == 0 {
		n, denominator = n/2, "/2"
	}
	if n == 1 {
		return "π" + denominator
	}
	return strconv.Itoa(n) + "π" + denominator
}

func (f *figure) widestLabel(ticks []tick) float64 {
	width := 0.0
	for _, t := range ticks {
		width = max(width, f.fonts.Room(t.label, ink.text(scene.Regular, tickSize)))
	}
	return width
}

// ticksAcross returns the ticks of a horizontal axis, as many as their labels have room for.
func (f *figure) ticksAcross(a int, length float64) []tick {
	apart := max(tickGap/length, tickShare)
	return f.ticks(a, max(apart, (f.widestLabel(f.ticks(a, apart))+14)/length))
}

// drawAxes frames a panel and adds its ticks and the names of its variables. The name of the vertical
// axis ends at the distance left from the frame.
func (f *figure) drawAxes(p *panel, across, up []tick, left float64) []scene.Item {
	small, name := ink.text(scene.Regular, tickSize), ink.text(scene.Italic, 15)
	ticks := &scene.Group{Class: "ticks"}
	var lines [][]scene.Point
	for _, t := range across {
		x := t.share * p.width
		lines = append(lines, []scene.Point{{X: x, Y: p.height}, {X: x, Y: p.height + tickLength}})
		at := scene.Pt(x, p.height+tickLength+tickSize+1)
		ticks.Add(scene.Text{Text: t.label, At: at, Style: small, Anchor: scene.Middle})
	}
	for _, t := range up {
		y := (1 - t.share) * p.height
		lines = append(lines, []scene.Point{{X: 0, Y: y}, {X: -tickLength, Y: y}})
		ticks.Add(scene.Text{Text: t.label, At: scene.Pt(-tickLength-3, y+4), Style: small, Anchor: scene.End})
	}
	ticks.Add(ink.stroke(lines, 0.8))
	items := []scene.Item{ticks, ink.outline(scene.Box(0, 0, p.width, p.height), 0.8),
		scene.Text{Text: f.axisName(p.Axes[0], name, p.width),
			At: scene.Pt(p.width/2, p.height+35), Style: name, Anchor: scene.Middle}}
	if f.Shape.Dim > 1 {
		text := f.axisName(p.Axes[1], name, p.height)
		upward := f.fonts.Room(text, name) > 18
		at := scene.Pt(11-left, p.height/2)
		items = append(items, scene.Text{Text: text, At: at, Style: name, Anchor: scene.Middle, Upward: upward})
	}
	return items
}

func (f *figure) axisName(a int, style scene.Style, room float64) string {
	axis := f.Doc.System.Axes[a]
	if axis.Periodic {
		return f.fit(axis.Name+" (periodic)", style, room)
	}
	if axis.Scale != nil {
		return f.fit(axis.Name+" (logarithmic)", style, room)
	}
	return f.fit(axis.Name, style, room)
}
