package pipeline_test

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/pipeline"
)

// oscillator is an attracting cycle round a repelling equilibrium in the plane.
func oscillator(x, y float64) []known { return []known{{"110", nil, nil}, {"001", at(x, y), to(0)}} }

// bistable is a saddle between two sinks in the plane.
func bistable(saddle, one, other []float64) []known {
	return []known{{"010", saddle, to(1, 2)}, {"100", one, nil}, {"100", other, nil}}
}

// The equilibria come from closed forms or from Newton's method, and their kinds from the Jacobian. One on the
// boundary that repels into the domain has a trivial index there.
var textbook = map[string][]known{
	"circle":               {{"11", at(1), nil}},
	"two-cycles":           twoCycles,
	"brusselator":          oscillator(1, 3),
	"glycolysis":           oscillator(0.6, 0.6/0.44),
	"fitzhugh-nagumo":      oscillator(-0.804848, -0.131060),
	"relaxation":           oscillator(0, 0),
	"wilson-cowan":         oscillator(0.5, 0.5),
	"morris-lecar":         oscillator(-0.459844, 0.459094),
	"saturating-amplifier": oscillator(0, 0),
	"hopf":                 oscillator(0, 0),
	"cusp":                 {{"01", at(0), to(1, 2)}, {"10", at(1), nil}, {"10", at(-1), nil}},
	"duffing":              bistable(at(0, 0), at(1, 0), at(-1, 0)),
	"toggle-switch":        bistable(at(2, 2), at(5+math.Sqrt(24), 5-math.Sqrt(24)), at(5-math.Sqrt(24), 5+math.Sqrt(24))),
	"competition":          append(bistable(at(1, 1), at(3, 0), at(0, 2)), known{"000", at(0, 0), to(0)}),
	"predator-prey":        append(oscillator(1, 1.5), known{"000", at(4, 0), to(0)}, known{"000", at(0, 0), to(2)}),
	"josephson":            {{"010", at(math.Pi-math.Asin(0.6), 0), to(1, 2)}, {"100", at(math.Asin(0.6), 0), nil}, {"110", nil, nil}},
	"epidemic":             {{"000", at(1, 0), to(1)}, {"100", at(1.0/3, 2.0/63), nil}},
	"budworm":              {{"00", at(0), to(1)}, {"10", at(4 - math.Sqrt(11)), nil}, {"01", at(2), to(1, 3)}, {"10", at(4 + math.Sqrt(11)), nil}},
	"repressilator":        {{"1100", nil, nil}, {"0010", at(1.226339, 1.226339, 1.226339), to(0)}},
	"twisted-orbit":        {{"00[2]00", at(1, 0, 0), nil}},
	"calcium":              oscillator(0.31973, 2.037022),
	"bistable-neuron":      {{"011", nil, to(1, 2)}, {"110", nil, nil}, {"100", at(-26.596867, 0.129379), nil}},
	"lorenz":               {{"1200", at(0, 0, 0), nil}, {"0010", at(math.Sqrt(72), math.Sqrt(72), 27), to(0)}, {"0010", at(-math.Sqrt(72), -math.Sqrt(72), 27), to(0)}},
	"three-species": {
		{"0000", at(0, 0, 0), to(1, 2, 3)},
		{"0000", at(1, 0, 0), to(4, 5)}, {"0000", at(0, 1, 0), to(4, 6)}, {"0000", at(0, 0, 1), to(5, 6)},
		{"0000", at(1/1.3, 1/1.3, 0), to(7)}, {"0000", at(1/1.3, 0, 1/1.3), to(7)}, {"0000", at(0, 1/1.3, 1/1.3), to(7)},
		{"1000", at(0.625, 0.625, 0.625), nil},
	},
}

func TestExamplesNeedNoTuning(t *testing.T) {
	files, err := filepath.Glob("../../examples/*.toml")
	if err != nil || len(files) < len(textbook) {
		t.Fatalf("found only %v, %v", files, err)
	}
	for _, file := range files {
		name := strings.TrimSuffix(filepath.Base(file), ".toml")
		if strings.HasPrefix(name, "leslie") || name == "resonance" || name == "henon" { // they have tests of their own
			continue
		}
		t.Run(name, func(t *testing.T) {
			subtle := slices.Contains([]string{"bistable-neuron", "calcium", "epidemic", "lorenz"}, name)
			if testing.Short() && (subtle || len(textbook[name][0].index) > 3) {
				t.Skip("it takes seconds")
			}
			if !subtle {
				mkgrid(t, example(t, name), 0).prove(pipeline.EncloseOptions{}, 0).expect(textbook[name]...)
			}
			if !testing.Short() {
				adapted(t, example(t, name), 0, 0).prove(pipeline.EncloseOptions{}, 0).expect(textbook[name]...)
			}
		})
	}
}

func TestLeslie(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes seconds")
	}
	for _, refinements := range []int{0, 2} {
		mkgrid(t, example(t, "leslie"), 9).prove(pipeline.EncloseOptions{}, refinements).expect(
			known{"0 x^3-1 0", at(52.362602, 13.449038), to(1, 2)},
			known{"x^3-1 0 0", at(71.409072, 5.26726), nil},
			known{"x-1 0 0", at(21.108211, 14.775748), nil},
			known{"none", at(0, 0), nil})
	}
}

func TestLorenzHasAnAttractingSet(t *testing.T) {
	r := mkgrid(t, example(t, "lorenz"), 6).prove(pipeline.EncloseOptions{}, 0)
	r.expect(known{"1000", at(0, 0, 0), nil})
	if wing := math.Sqrt(72); r.setAt(wing, wing, 27) != 0 || r.setAt(-wing, -wing, 27) != 0 {
		t.Error("an equilibrium is outside the set")
	}
}

func TestTorsionShowsInOnlyOneField(t *testing.T) {
	verified := mkgrid(t, example(t, "twisted-orbit"), 5).enclose(pipeline.EncloseOptions{Step: "0.8"}).scc().verify(true)
	for field, want := range map[int][]int{2: {0, 1, 1, 0}, 3: {0, 0, 0, 0}} {
		if got := verified.conley(field).result().Indices.Sets[0].Index.Betti; !slices.Equal(got, want) {
			t.Errorf("over Z/%d the Betti numbers are %v, want %v", field, got, want)
		}
	}
}
