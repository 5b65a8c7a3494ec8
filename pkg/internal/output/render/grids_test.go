package render

import (
	"encoding/csv"
	"math"
	"math/big"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/base/order"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
)

// holed returns a set of 4 boxes of a 4 × 4 grid, with a hole 2^-20 wide and 2^-19 high about its centre.
func holed() *stream.Document {
	coarse, fine := grid.Shape{Dim: 2, Cells: grid.Cell{4, 4}}, grid.Shape{Dim: 2, Cells: grid.Cell{1 << 21, 1 << 20}}
	boxes, _ := grid.Full(coarse)
	hole := block(fine, grid.Cell{1<<20 - 1, 1<<19 - 1}, grid.Cell{1 << 20, 1 << 19})
	doc := finished(cube(2), boxes, []*grid.Set{block(coarse, grid.Cell{1, 1}, grid.Cell{2, 2}), hole}, order.Edge{From: 1})
	doc.Morse.Holes = map[int][]int{0: {1}}
	return doc
}

func TestSetsOnGridsOfTheirOwn(t *testing.T) {
	checkPhrases(t, render(t, holed(), Options{Format: Text}), []string{
		"4 boxes within [0.25, 0.75] × [0.25, 0.75], less the interior of N(1).", "less any holes",
		"4 boxes of a grid of 2,097,152 × 1,048,576 within [0.49999952, 0.50000048] × [0.49999904, 0.50000096].",
	}, nil)
	checkPhrases(t, render(t, holed(), Options{Format: JSON}), []string{
		`"hull": [[0.499999523162841796875, 0.500000476837158203125], [0.49999904632568359375,`, `"holes": [1]`, `"cells": [2097152, 1048576]`,
	}, nil)
	checkPhrases(t, textOfSVG(t, render(t, holed(), Options{})), []string{"a very small set"}, nil)
	closeUp := render(t, holed(), Options{Zoom: "x0=0.499998:0.500002,x1=0.499998:0.500002"})
	checkPhrases(t, textOfSVG(t, closeUp), []string{"0.500001"}, []string{"a very small set"})
	if strings.LastIndex(closeUp, `class="set" data-set="1"`) < strings.LastIndex(closeUp, `class="set" data-set="0"`) {
		t.Error("the hole is painted over")
	}
}

// A point is in just one row: that of the hole if it is in one, and else that of the set.
func TestRowsLeaveHolesOut(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for trial := range 60 {
		dim := 1 + trial%3
		coarse := grid.Shape{Dim: dim}
		for a := range dim {
			coarse.Cells[a] = 3
		}
		boxes, _ := grid.Full(coarse)
		sets := []*grid.Set{boxes}
		for k := range int32(2) { // one in each half of the first axis
			shape, r := coarse, grid.Rect{}
			for a := range dim {
				shape.Cells[a] <<= 1 + random.IntN(2)
				half := shape.Cells[a] / 2
				r.Lo[a] = random.Int32N(half)
				r.Hi[a] = r.Lo[a] + random.Int32N(half-r.Lo[a])
				r.Lo[a], r.Hi[a] = r.Lo[a]+k*half, r.Hi[a]+k*half
			}
			hole := block(shape, r.Lo, r.Hi)
			sets = append(sets, hole.Filter(func(i int) bool { return trial%4 > 0 || i != 1 })) // not always a rectangle
		}
		doc := finished(cube(dim), boxes, sets)
		doc.Morse.Holes = map[int][]int{0: {1, 2}}
		rows, err := csv.NewReader(strings.NewReader(render(t, doc, Options{Format: CSV}))).ReadAll()
		if err != nil {
			t.Fatal(err)
		}
		for range 40 {
			x, want, got := []float64{random.Float64(), random.Float64(), random.Float64()}[:dim], "0", ""
			for id, set := range sets {
				var c grid.Cell
				for a := range x {
					c[a] = int32(x[a] * float64(set.Shape().Cells[a]))
				}
				if set.Index(c) >= 0 {
					want = strconv.Itoa(id)
				}
			}
			for _, row := range rows {
				inside := true
				for a := range x {
					lo, _ := strconv.ParseFloat(row[a], 64)
					hi, _ := strconv.ParseFloat(row[dim+a], 64)
					inside = inside && lo <= x[a] && x[a] <= hi
				}
				if inside {
					got += row[2*dim]
				}
			}
			if got != want {
				t.Fatalf("trial %d: %v is in the rows of %q, want %s", trial, x, got, want)
			}
		}
	}
}

// decades returns a set in [1, 10000] × [0, 1], whose first axis has a cell for each decade.
func decades() *stream.Document {
	sys, shape := cube(2), grid.Shape{Dim: 2, Cells: grid.Cell{4, 4}}
	sys.Axes[0].Lo, sys.Axes[0].Hi, sys.Axes[0].Scale = formula("1"), formula("10000"), formula("1")
	sys.Axes[0].Equation, sys.Axes[1].Equation = formula("x0*log(10000)"), formula("1")
	boxes, _ := grid.Full(shape)
	return finished(sys, boxes, []*grid.Set{boxesAt(shape, grid.Cell{2, 1})})
}

func TestLogarithmicAxis(t *testing.T) {
	row := strings.Split(render(t, decades(), Options{Format: CSV}), ",")
	for column, bounds := range map[int][2]string{0: {"99.9999999999", "100"}, 2: {"1000", "1000.000000001"}} {
		x, _ := new(big.Rat).SetString(row[column])
		lo, _ := new(big.Rat).SetString(bounds[0])
		hi, _ := new(big.Rat).SetString(bounds[1])
		if x.Cmp(lo) < 0 || x.Cmp(hi) > 0 {
			t.Errorf("column %d is %s, want it in %v", column, row[column], bounds)
		}
	}
	checkPhrases(t, textOfSVG(t, render(t, decades(), Options{})), []string{"10000 1000 100 10 1 0 0.", "x0 (logarithmic)"}, nil)

	// Zoomed to 10:1000, the set fills the right half of the frame.
	svg := render(t, decades(), Options{Zoom: "x0=10:1000"})
	width, _ := strconv.ParseFloat(regexp.MustCompile(`data-size="(\S+)`).FindStringSubmatch(svg)[1], 64)
	left, _ := strconv.ParseFloat(regexp.MustCompile(`fill="#56b4e9"[^>]* d="M(\S+) `).FindStringSubmatch(svg)[1], 64)
	if math.Abs(left-width/2) > 0.01 {
		t.Errorf("the set begins at %g of %g", left, width)
	}

	// In cells the field is (1, 1), so each streamline is a diagonal of the frame, whose height is 0.9 of its width.
	lines := regexp.MustCompile(`stroke="#8b949e"[^>]* d="M(\S+) ([^L]+)L(\S+) ([^LM]+)M`).FindStringSubmatch(render(t, decades(), Options{Streamlines: true}))
	var ends [4]float64
	for k := range ends {
		ends[k], _ = strconv.ParseFloat(lines[k+1], 64)
	}
	if slope := (ends[1] - ends[3]) / (ends[2] - ends[0]); math.Abs(slope-0.9) > 0.005 {
		t.Errorf("a streamline has slope %g", slope)
	}
}

// hoop returns a ring about a point in three dimensions.
func hoop() *stream.Document {
	shape := grid.Shape{Dim: 3, Cells: grid.Cell{16, 16, 16}}
	boxes, _ := grid.Full(shape)
	ring := boxes.Filter(func(i int) bool {
		c := boxes.Cell(i)
		return math.Hypot(math.Hypot(float64(c[0]-8), float64(c[1]-8))-5, float64(c[2]-8)) < 1.5
	})
	return finished(cube(3), boxes, []*grid.Set{ring, boxesAt(shape, grid.Cell{8, 8, 8})}, order.Edge{From: 1})
}

func TestTheViewInSpace(t *testing.T) {
	svg := render(t, hoop(), Options{})
	if !strings.Contains(svg, `class="space"`) || strings.Contains(svg, "data-cubes") || len(svg) > 1<<20 {
		t.Errorf("want a view in space without a script's data; %d bytes", len(svg))
	}
	for _, o := range []Options{{Axes: []string{"x0,x1"}}, {Zoom: "x2=0:0.1"}} {
		if strings.Contains(render(t, hoop(), o), `class="space"`) {
			t.Errorf("%+v has a view in space", o)
		}
	}
}
