package shooting

import (
	"iter"
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

// A way is a way of coming near a periodic orbit.
type way uint8

// The ways.
const (
	forwards  way = iota // finds those that attract
	backwards            // finds those that repel
	herded               // forwards, but pushed back into the boxes on leaving them; finds saddles in thin sets
)

// rough is the tolerance to which loops corrects.
const rough = 1e-5

// inBox returns a point near the middle of one of the boxes.
func (s *space) inBox(box int) (x vector) {
	cell := s.boxes.Cell(box)
	for a := range s.dim {
		x[a] = s.frame.Value(a, float64(cell[a])+0.47)
	}
	return x
}

// loops follows the orbit from a point for so many steps.
// Whenever it nearly closes, a few times at most, that stretch is corrected and yielded with the outcome.
func (s *space) loops(start vector, how way, steps int) iter.Seq2[*loop, outcome] {
	return func(yield func(*loop, outcome) bool) {
		w := walk{space: s, way: how, sense: 1, steps: steps, x: start}
		if how == backwards {
			w.sense = -1
		}
		gaps := []float64{0.1, 0.02, 0.004}
		if how == herded {
			gaps = []float64{0.3, 0.1}
		}
		// As in Brent's method for cycles, each stretch may be twice as long as the last.
		for length := 64; len(gaps) > 0 && w.steps > 0 && !s.budget.Exhausted(); length *= 2 {
			stops := w.stretch(length, gaps[0])
			if stops == nil {
				continue
			}
			l := &loop{space: s, stops: stops}
			result := l.correct(rough)
			if result == closed {
				l.shorten()
			}
			gaps = gaps[1:]
			if !yield(l, result) {
				return
			}
			w.stretch(4*length, 0)
		}
	}
}

type walk struct {
	*space
	way     way
	sense   float64 // of time
	steps   int     // that are left
	outside int     // steps since it was last in the boxes
	x       vector
}

// stretch goes on for at most so many steps. If it comes back across the section through its start, and misses
// that by under a share of its own size, it ends there and returns its stops in the order of time.
func (w *walk) stretch(length int, gap float64) []stop {
	start, normal := w.x, w.velocity(w.x)
	for a := range w.dim {
		normal[a] *= w.sense / (w.extent[a] * w.extent[a])
	}
	stops, returns := []stop{{x: w.wrapped(start)}}, false
	var lo, hi, size, before vector // from the start
	visit := func(h float64) bool {
		last, now := &stops[len(stops)-1], w.between(start, w.x)
		last.h = h
		for a := range w.dim {
			lo[a], hi[a] = min(lo[a], now[a]), max(hi[a], now[a])
			size[a] = hi[a] - lo[a]
		}
		if p, q := dot(&normal, &before, 0, w.dim), dot(&normal, &now, 0, w.dim); p < 0 && q >= 0 {
			share, spread := p/(p-q), w.spread(size)
			returns = spread > 1e-6
			for a := range w.dim {
				miss := math.Abs(before[a] + share*(now[a]-before[a]))
				allowed := gap * max(size[a], 0.2*spread*w.extent[a])
				if w.way == herded { // it strays by as much as the set is thick
					allowed = max(allowed, w.frame.Value(a, w.frame.Position(a, start[a])+60*gap)-start[a])
				}
				returns = returns && miss < allowed && w.turns(a, now[a]-before[a]) == 0
			}
			if returns {
				last.h *= share
				return false
			}
		}
		stops, before = append(stops, stop{x: w.wrapped(w.x)}), now
		return len(stops) <= length
	}
	w.advance(visit)
	atRest := len(stops) > length && w.spread(size) < 1e-6
	elsewhere := w.way != herded && w.outside > min(length, 200)
	if atRest || elsewhere {
		w.steps = 0
	}
	if !returns || w.way != herded && w.outside > 0 {
		return nil
	}
	if w.way == backwards {
		for k := range stops {
			stops[k].x = w.wrapped(start)
			if k+1 < len(stops) {
				stops[k].x = stops[k+1].x
			}
		}
		slices.Reverse(stops)
	}
	return stops
}

// advance tells visit the length of each step until it has had enough, or the walk is over.
func (w *walk) advance(visit func(h float64) bool) {
	for wanted := true; wanted && w.steps > 0; {
		before, pushed := 0.0, false
		taken := w.follow(&w.x, w.sense*math.Inf(1), w.steps, func(t float64, _ []float64) bool {
			c, near := w.cell()
			if !near {
				return false
			}
			w.outside++
			if w.boxes.Index(c) >= 0 {
				w.outside = 0
			} else if w.way == herded {
				pushed = w.herd(c)
				if !pushed {
					return false
				}
			}
			wanted = visit(math.Abs(t - before))
			before = t
			return wanted && !pushed
		})
		w.steps -= taken
		if wanted && !pushed {
			w.steps = 0
		}
	}
}

// cell returns that of the walker, and whether it is in the hull of the boxes or not far off.
func (w *walk) cell() (c grid.Cell, near bool) {
	x := w.wrapped(w.x)
	for a := range w.dim {
		position := w.frame.Position(a, x[a])
		if !(math.Abs(x[a]-w.hull[a].Mid()) < w.extent[a]) && !w.frame.Shape.Periodic[a] || math.IsNaN(position) {
			return c, false
		}
		c[a] = int32(math.Floor(min(max(position, -1), float64(w.frame.Shape.Cells[a]))))
	}
	return c, true
}

// herd moves the walker across the flow, towards the middle of the boxes near its cell, if there are any.
func (w *walk) herd(c grid.Cell) bool {
	const cost = 4 // in steps
	w.steps -= cost
	r, shape := grid.Rect{Lo: c, Hi: c}, w.frame.Shape
	var spans []grid.Span
	for reach := 0; len(spans) == 0; reach++ {
		r = shape.Around(shape.Around(r))
		if shape.Volume(r) > 1<<15 || reach > 8 {
			return false
		}
		spans = w.boxes.Spans(nil, &r)
	}
	var shift, along vector // in units of the extent
	count := float64(grid.Count(spans))
	for _, span := range spans {
		var x vector
		first, last := w.boxes.Cell(int(span.From)), w.boxes.Cell(int(span.To-1))
		for a := range w.dim {
			x[a] = w.frame.Value(a, float64(first[a]+last[a]+1)/2)
		}
		for a, d := range w.between(w.x, x) {
			shift[a] += d * float64(span.To-span.From) / count
		}
	}
	middle := w.x
	for a := range w.dim {
		middle[a] += shift[a]
	}
	velocity := w.velocity(middle)
	for a := range w.dim {
		shift[a], along[a] = shift[a]/w.extent[a], velocity[a]/w.extent[a]
	}
	share := dot(&shift, &along, 0, w.dim) / dot(&along, &along, 0, w.dim)
	for a := range w.dim {
		w.x[a] += (shift[a] - share*along[a]) * w.extent[a]
	}
	return true
}
