package equilibria

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/model/coords"
)

// A cluster is the boxes that are nearest to one point of the orbit, with periodic axes unrolled round it.
type cluster struct {
	cells []grid.Cell
	hull  grid.Rect
}

func (c *conjecture) clusters(boxes *grid.Set) []cluster {
	shape := boxes.Shape()
	clusters := make([]cluster, len(c.orbit))
	centres := make([]grid.Cell, len(c.orbit))
	for k, x := range c.orbit {
		for a, side := range x {
			centres[k][a] = int32(math.Floor(c.frame(shape).Position(a, side.Mid())))
		}
	}
	for _, cell := range boxes.All() {
		nearest, least, unrolled := 0, math.Inf(1), cell
		for k, centre := range centres {
			if moved, distance := beside(shape, cell, centre); distance < least {
				nearest, least, unrolled = k, distance, moved
			}
		}
		clusters[nearest].add(unrolled)
	}
	return clusters
}

// beside moves a cell by whole periods to be near another, and returns their squared distance.
func beside(shape grid.Shape, cell, other grid.Cell) (moved grid.Cell, distance float64) {
	cell = shape.Lift(cell, other)
	for a := range shape.Dim {
		d := float64(cell[a] - other[a])
		distance += float64(d * d)
	}
	return cell, distance
}

func (c *cluster) add(cell grid.Cell) {
	if c.cells == nil {
		c.hull = grid.Rect{Lo: cell, Hi: cell}
	}
	c.cells = append(c.cells, cell)
	for a, x := range cell {
		c.hull.Lo[a], c.hull.Hi[a] = min(c.hull.Lo[a], x), max(c.hull.Hi[a], x)
	}
}

func (c *cluster) boxes(f *coords.Frame) []interval.Box {
	boxes := make([]interval.Box, len(c.cells))
	for k, cell := range c.cells {
		boxes[k] = f.Outer(grid.Rect{Lo: cell, Hi: cell})
	}
	return boxes
}

// meanSide returns the mean side of the hulls, as a share of the domain.
func meanSide(shape grid.Shape, clusters []cluster) float64 {
	volume := 0.0
	for _, cl := range clusters {
		volume += float64(shape.Volume(cl.hull)) / float64(shape.Volume(shape.Bounds()))
	}
	return math.Pow(volume, 1/float64(shape.Dim))
}
