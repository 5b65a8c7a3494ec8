package pipeline_test

import (
	"encoding/json"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/pipeline"
)

func forcedOn(equation, rest string) string {
	return "equations = [\"" + equation + "\"]\n[domain]\nx = [-1, 1]\n" + rest + "\n"
}

func responses(r result) (all []claim.Equilibrium) {
	for _, set := range r.Findings.Sets {
		all = append(all, set.Equilibria...)
	}
	return all
}

func TestLinearForcedSystemsHaveTheirOneResponse(t *testing.T) {
	const velocity = `"x'" = [-1, 1]`
	for _, c := range []struct {
		equation, rest string
		at             [][]float64 // for some values of the parameters
		unstable       int
	}{
		{"x' = -x + cos(t)", "", [][]float64{{0.5}}, 0},
		{"x' = x/4 + cos(t)", "", [][]float64{{-4.0 / 17}}, 1},
		{"x' = -x + 10*(sin(t) + cos(t))", "", [][]float64{{0}}, 0}, // 10 sin t leaves the domain
		{"x' = -x + abs(sin(t))", "", [][]float64{{0.5 / math.Tanh(math.Pi/2)}}, 0},
		{"x' = -x + cos(w*t)", "[parameters]\nw = [1.99, 2.01]", [][]float64{{1 / 4.9601}, {1 / 5.0401}}, 0},
		{"x'' + x' + x = cos(2*t)", velocity, [][]float64{{-3.0 / 13, 4.0 / 13}}, 0},
		// Mathieu's first tongue begins near an amplitude of twice the damping.
		{"x'' + 0.4*x' + (1 + 0.2*cos(2*t))*x = 0", velocity, [][]float64{{0, 0}}, 0},
		{"x'' + 0.4*x' + (1 + 1.5*cos(2*t))*x = 0", velocity, [][]float64{{0, 0}}, 1},
	} {
		r := mkgrid(t, forcedOn(c.equation, c.rest), 6).prove(pipeline.EncloseOptions{}, 0)
		found := responses(r)
		if len(found) != 1 || found[0].Unstable != c.unstable {
			t.Errorf("%s: the responses are %v", c.equation, found)
			continue
		}
		for _, x := range c.at {
			for a, side := range found[0].Hull {
				if interval.Point(x[a]).Add(interval.Ball(1e-15)).Apart(side) || side.Width() > 0.01 {
					t.Errorf("%s: %v is not the response %v", c.equation, found[0].Hull, x)
				}
			}
		}
	}
}

func TestResonanceHasNoResponse(t *testing.T) {
	r := mkgrid(t, forcedOn("x'' + x = 0.1*cos(t)", `"x'" = [-1, 1]`), 6).prove(pipeline.EncloseOptions{}, 0)
	if len(r.Morse.Sets) != 0 {
		t.Errorf("there are %d Morse sets", len(r.Morse.Sets))
	}
}

// The logistic equation with a periodic rate keeps both its equilibria, of which one is on a face.
func TestAResponseOnAFaceIsCounted(t *testing.T) {
	const file = "equations = [\"x' = (1 + 2*cos(2*pi*t))*x*(1 - x)\"]\n[domain]\nx = [0, 2]"
	counted := mkgrid(t, file, 7).enclose(pipeline.EncloseOptions{}).scc().verify(true).periods(2)
	var got struct {
		Period   string `json:"period"`
		Complete bool   `json:"complete"`
		Counts   []int  `json:"periodic_points"`
	}
	if err := json.Unmarshal(counted.rendered("json"), &got); err != nil {
		t.Fatal(err)
	}
	if got.Period != "1" || !got.Complete || !slices.Equal(got.Counts, []int{2, 2}) {
		t.Errorf("got %+v", got)
	}
	if !strings.Contains(string(counted.bytes), "version\x03") {
		t.Error("the stream does not have version 3")
	}
}

func prose(r run) string { return strings.Join(strings.Fields(string(r.rendered("text"))), " ") }

// Each field is harmless on the domain at t = 0, or would seem so if its orbits were looked at only after a period.
func TestNothingIsVerifiedOfOrbitsThatEndBetweenSamples(t *testing.T) {
	for _, equation := range []string{
		"x' = 2*x^2*cos(t)",                            // x/(1 - 2x·sin t) comes back through infinity
		"x' = -x + 3*(sin(t) + cos(t)) + 0*log(x + 2)", // 3 sin t passes where there is no logarithm
		"x' = -x + 3*cos(t)*sqrt(abs(x))",              // orbits branch at 0
		"x' = -x + sin(t)/abs(sin(t))",                 // the forcing jumps
	} {
		text := prose(mkgrid(t, forcedOn(equation, ""), 5).enclose(pipeline.EncloseOptions{}).scc().verify(true).conley(0))
		if !strings.Contains(text, "NOT VERIFIED") || !strings.Contains(text, "could not be followed for a period") ||
			strings.Contains(text, "shorter step") {
			t.Errorf("%s: %s", equation, text)
		}
	}
}

// With u = 2x - t this is u' = -sin(u)/2, so x makes half a turn in each period.
func TestSubharmonicsAreNotDeniedWithTheFixedPoints(t *testing.T) {
	const file = "equations = [\"x' = 1/2 - sin(2*x - t)/4\"]\nperiodic = [\"x\"]\n[domain]\nx = [0, \"2*pi\"]"
	text := prose(mkgrid(t, file, 7).enclose(pipeline.EncloseOptions{}).scc().verify(true).periods(2))
	if !strings.Contains(text, "no response with the period of the forcing and exactly 2 responses of longer period") {
		t.Error(text)
	}
}

func TestTimeThatIsNotPeriodicIsRefused(t *testing.T) {
	for equations, want := range map[string]string{
		`["x' = cos(t) + cos(sqrt(2)*t)"]`:              "no period in common",
		`["x' = cos(t) + cos(1.0001*t)"]`:               "more than 100 cycles",
		`["x' = exp(-t)"]`:                              "not proved periodic",
		`["x' = t*cos(t)"]`:                             "not proved periodic",
		`["x' = cos(t^2)"]`:                             "not proved periodic",
		`["x' = cos(x*t)"]`:                             "not proved periodic",
		`["x' = cos(0*t)"]`:                             "frequency 0",
		`["x' = mod(t, 2)"]`:                            "hold the stimulus constant",
		`["pulse = heav(t - 1)", "x' = pulse - x"]`:     "--set pulse=VALUE",
		`["x' = cos(t)"]` + "\nperiod = 6.2832":         "not proved to have the period",
		`["x' = cos(t)"]` + "\nperiod = \"pi\"":         "not proved to have the period",
		`["x' = cos(t)"]` + "\nperiod = \"-2*pi\"":      "not proved positive",
		`["x' = cos(t)"]` + "\nperiod = \"2*pi + x\"":   "cannot depend on x",
		`["x' = cos(t)"]` + "\nkind = \"map\"":          "a map cannot depend on the time",
		`["x' = a"]` + "\nparameters.a = \"cos(t)\"":    "a parameter cannot depend on the time",
		`["x' = cos(w*t)"]` + "\nparameters.w = [0, 1]": "not proved positive",
	} {
		in := pipeline.Input{Name: "file", Reader: strings.NewReader("equations = " + equations + "\n[domain]\nx = [0, 1]")}
		err := pipeline.Mkgrid(io.Discard, in, pipeline.GridOptions{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", equations, err, want)
		}
	}
}

func TestTheHardSpringHasThreeResponses(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes seconds")
	}
	r := adapted(t, example(t, "resonance"), 0, 0).enclose(pipeline.EncloseOptions{}).scc().verify(true).conley(0)
	text := prose(r)
	for _, want := range []string{"2 stable responses with the period of the forcing", "exactly 3 responses"} {
		if !strings.Contains(text, want) {
			t.Errorf("the report lacks %q:\n%s", want, text)
		}
	}
}

func TestAnImportedModelMayBeForced(t *testing.T) {
	file := run{tb: t, bytes: []byte("x'=-x+drive(2)\ndrive(w)=cos(w*t)\ndone\n")}
	grid := file.then(func(w io.Writer, in []pipeline.Input) error {
		in[0].Name = "model.ode"
		return pipeline.Mkgrid(w, in[0], pipeline.GridOptions{Depth: 6})
	})
	found := responses(grid.prove(pipeline.EncloseOptions{}, 0))
	if len(found) != 1 || math.Abs(found[0].Hull[0].Mid()-0.2) > 1e-9 {
		t.Errorf("the responses are %v, want 1/5", found)
	}
}
