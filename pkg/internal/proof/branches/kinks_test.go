package branches

import (
	"math"
	"testing"
)

// Every slope of this flow at the origin, and every mean of them, is stable. But it has the frequencies 1 and 2, the
// kink makes them resonate, and orbits leave the origin.
func TestStableSlopesAtAKinkMakeNoSink(t *testing.T) {
	const text = "w' = -4*x - a*abs(x) - y/20 - 5*z - w/50; x' = y; y' = z; z' = w; a is [0.5, 0.6]; " +
		"w in [-1, 1]; x in [-1, 1]; y in [-1, 1]; z in [-1, 1]"
	for _, a := range []float64{0.5, 0.55, 0.6} {
		const step = 1e-3
		x, y, z, w := 1e-9, 0.0, 0.0, 0.0
		for range 1_000_000 { // of the semi-implicit Euler method
			x += step * y
			z += step * w
			y += step * z
			w -= step * (4*x + a*math.Abs(x) + y/20 + 5*z + w/50)
		}
		if math.Hypot(x, y) < 1e-3 {
			t.Fatalf("for a = %v the orbit stays near the origin, at %v", a, x)
		}
	}
	if found := proveAll(proverOf(t, text)); found.Tallies != nil {
		t.Errorf("got %q", patterns(found))
	}
}

func TestAMildKinkKeepsItsCount(t *testing.T) {
	const plane = "; x in [-1, 1]; y in [-100, 100]; a is [0.1, 0.2]"
	for text, want := range map[string]string{
		"x' = y/100 - x + a*abs(x); y' = -100*x - y":              "0",
		"x' = y/100 + x + a*abs(x); y' = -100*x + y":              "2",
		isMap + "x' = y/200 + a*abs(x); y' = -50*x":               "0",
		isMap + "x' = 2*x + a*abs(x); y' = y/4":                   "1",
		"x' = y/100 + (a - 0.15)*x; y' = 100*x + max(0, x - 0.5)": "1",
	} {
		p := proverOf(t, text+plane)
		found := proveAll(p)
		if got, gaps := patterns(found), uncounted(t, p, found); got != want || gaps > 0 {
			t.Errorf("%s: got %q with gaps of %g, want %q", text, got, gaps, want)
		}
	}
}
