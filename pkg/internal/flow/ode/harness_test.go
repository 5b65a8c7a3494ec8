package ode

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

func integrator(s oracle.System, backend kernel.Backend) *Integrator {
	var inputs []field.Range
	var sides []*expr.Node
	for _, a := range slices.Concat(s.Axes, s.Ranges) {
		inputs = append(inputs, field.Range{Name: a.Name, Lo: oracle.Parse(a.Lo), Hi: oracle.Parse(a.Hi)})
	}
	for _, a := range s.Axes {
		sides = append(sides, oracle.Parse(a.Equation))
	}
	shape := s.Shape()
	p := Problem{Field: field.NewUniform(inputs, shape.Periodic[:], sides), Shape: shape, Backend: backend}
	if s.Step != "" {
		p.Time = oracle.Parse(s.Step)
	}
	return New(p)
}

func randomCells(rng *rand.Rand, s oracle.System, n int) []grid.Cell {
	cells := make([]grid.Cell, n)
	for i := range cells {
		cells[i] = s.RandomCell(rng)
	}
	return cells
}

// A fate is all that a solver says of a piece.
type fate struct {
	Result
	tube []Cover
}

// A method is one of the ways of following pieces.
type method func(s *Solver, pieces []Piece, visit func(int, *Cover), report Report)

func image(s *Solver, p []Piece, _ func(int, *Cover), r Report)        { s.Image(p, false, r) }
func imageOrLeave(s *Solver, p []Piece, _ func(int, *Cover), r Report) { s.Image(p, true, r) }
func escape(s *Solver, p []Piece, _ func(int, *Cover), r Report)       { s.Escape(p, r) }

// follow follows whole boxes, and fails the test unless all back ends agree bit for bit. Every other
// back end takes the boxes in reverse, so the results may not depend on the lanes either.
func follow(t *testing.T, s oracle.System, cells []grid.Cell, how method) (first []fate) {
	t.Helper()
	for k, backend := range kernel.Available() {
		pieces, fates := make([]Piece, len(cells)), make([]fate, len(cells))
		place := func(i int) int { return []int{i, len(cells) - 1 - i}[k%2] }
		for i, c := range cells {
			pieces[place(i)] = Whole(c)
		}
		how(integrator(s, backend).NewSolver(), pieces,
			func(i int, c *Cover) { fates[place(i)].tube = append(fates[place(i)].tube, *c) },
			func(i int, r *Result) {
				f := &fates[place(i)]
				if f.Outcome != running {
					t.Fatalf("%v: box %v is reported twice", s, cells[place(i)])
				}
				if f.Outcome = r.Outcome; r.Outcome == Arrived {
					f.Result = *r
				}
			})
		if k == 0 {
			first = fates
		}
		for i, f := range fates {
			if f.Outcome == running || f.Result != first[i].Result || !slices.Equal(f.tube, first[i].tube) {
				t.Fatalf("%v: box %v gets %v on %s, and %v on the first back end", s, cells[i], f, backend, first[i])
			}
		}
	}
	return first
}

// holds reports whether the cover may hold the first dim coordinates of a computed point.
func (c *Cover) holds(point []float64, dim int) bool {
	const margin = oracle.Accuracy
	for a := range dim {
		if point == nil || !(c.Lo[a]-margin < point[a] && point[a] < c.Hi[a]+margin) {
			return false
		}
	}
	return true
}

// A score counts boxes, those that got a proof, and those whose cover is little wider than their samples.
type score struct{ boxes, proved, tight int }

// add counts a proved box, given its cover and the hull of its samples.
func (sc *score) add(cover, seen *Cover) {
	sc.proved++
	for a := range cover.Lo {
		if cover.Hi[a]-cover.Lo[a] > 1.5*(seen.Hi[a]-seen.Lo[a])+0.5 {
			return
		}
	}
	sc.tight++
}

// checkImages compares the images of some boxes with those of sample points.
func (sc *score) checkImages(t *testing.T, rng *rand.Rand, s oracle.System, boxes int) {
	t.Helper()
	cells, model, dim := randomCells(rng, s, boxes), s.Model(), len(s.Axes)
	for i, f := range follow(t, s, cells, image) {
		if sc.boxes++; f.Outcome != Arrived {
			continue
		}
		seen := Cover{Lo: f.Hi, Hi: f.Lo}
		for _, p := range s.Samples(rng, cells[i], 8+4*dim) {
			q := model.Image(p)
			if !f.holds(q, dim) {
				t.Fatalf("%v takes %v to %v, outside %v", s, p, q, f.Cover)
			}
			for a := range dim {
				seen.Lo[a], seen.Hi[a] = min(seen.Lo[a], q[a]), max(seen.Hi[a], q[a])
			}
		}
		sc.add(&f.Cover, &seen)
	}
}

// require fails the test unless the given shares of the boxes are proved and tight.
func (sc score) require(t *testing.T, proved, tight float64) {
	t.Helper()
	t.Logf("%+v", sc)
	if float64(sc.proved) < proved*float64(sc.boxes) || float64(sc.tight) < tight*float64(sc.boxes) {
		t.Errorf("want shares of %v proved and %v tight", proved, tight)
	}
}
