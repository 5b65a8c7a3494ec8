package enclose

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

// nearPoles returns systems on the unit cube with a pole or a branch point at the distance K outside it.
// No orbit leaves.
func nearPoles(distance string) (all []oracle.System) {
	for _, c := range [][]string{
		{"0.3", "0.3 - x/(K + x)"},
		{"0.3", "0.5*y*(1 - x) - x/(K + x)", "x/(K + x) - y"},
		{"2/(pace + 4)", "y*(1 - x)/(K + 1 - x) - 0.5*x/(K + x)", "1 - x - y"},
		{"0.3", "-y - 1 - log(x + K)", "sqrt(x + K)/2 - y"},
		{"0.2", "y*(K - x)/(K + x) - x*(x + K)^-1", "0.5 - y"},
		{"0.2", "0.2 - x/(K + x + K*y)", "(1 - y)/(y - 1 - K)*(y - 1)*(1 - y) - x*y"},
		{"", "0.5*y*x/(K + x) + 0.1", "0.3*y + 0.01*log(1 + K - x) + 0.5"},
	} {
		for i := range c {
			c[i] = strings.ReplaceAll(c[i], "K", distance)
		}
		all = append(all, oracle.Cube("0", "1", 16, c[0], c[1:]...))
	}
	return append(all, oracle.Cube("0", "1", 16, "0.3", "p - x/(k + x)").With("p", "0.3", "0.32").With("k", distance,
		"1.1*"+distance))
}

func TestNoBoxFailsBesideAPole(t *testing.T) {
	for _, distance := range []string{"1e-2", "1e-3", "1e-5", "1e-8"} {
		for _, s := range nearPoles(distance) {
			var tally boxmap.Tally
			shape := s.Shape()
			for _, v := range verdicts(enclosers(t, s)[0].Map(allBoxes(s), ImagesOnly)) {
				tally.Add(&shape, v.status, &v.image)
			}
			if tally.Failed > 0 || tally.Edges > int64(12*tally.OK) {
				t.Errorf("%v: %+v", s, tally)
			}
		}
	}
}

func TestImagesAndTubesBesideAPoleHoldSampledOrbits(t *testing.T) {
	for k, s := range nearPoles("2e-4") {
		t.Run(fmt.Sprint(k), func(t *testing.T) {
			rng, model := rand.New(rand.NewPCG(uint64(k), 9)), s.Model()
			corner := grid.Cell{}
			if len(s.Axes) > 1 {
				corner[1] = 7
			}
			cell := s.RandomCell(rng)
			cell[0] = 1
			checkMap(t, rng, s, setOf(s, corner, cell, s.RandomCell(rng)), WithEscapes)
			if s.Step == "" {
				return
			}
			tube := enclosers(t, s)[0].Tubes([]*grid.Set{setOf(s, cell)})[0]
			for _, p := range s.Samples(rng, cell, 2) {
				inTube := func(q []float64) bool {
					return model.Outside(q) && tube.Leaves || tube.Boxes.Meets(near(q, len(s.Axes)))
				}
				if tube.Failed || model.Follow(p, model.Time(p), 0.3, inTube) == nil {
					t.Fatalf("%v: the orbit of %v is not in its tube", s, p)
				}
			}
		})
	}
}
