package system

import (
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
)

func logarithmic(value, side string) string {
	return "logarithmic = " + value + "\n" + strings.Replace(line("x' = 1"), "[0, 1]", side, 1)
}

func TestScales(t *testing.T) {
	for text, want := range map[string]string{
		logarithmic(`["x"]`, "[0.01, 5]"):             "0.01",
		logarithmic(`"x"`, `["1 - 1", 5]`):            "5/1000000",
		logarithmic("{x = 1e-9}", "[0, 5]"):           "1e-9",
		logarithmic("[]", "[0, 5]"):                   "",
		line("x' = 1", "[logarithmic]", "x = 'pi/4'"): "pi/4",

		line("x' = logarithmic", "[parameters]", "logarithmic = ['1', 'pi']"): "",
	} {
		s := mustParse(t, text)
		if got := s.Spec().Axes[0].Scale; got != want {
			t.Errorf("%s\nhas the scale %q, want %q", text, got, want)
		}
		checkRoundTrip(t, s)
	}
	checkFaults(t, []faultCase{
		{logarithmic(`["‸x"]`, "[-1e-400, 1]"), "begin at 0 or above"},
		{logarithmic("{‸x = 1}", "[-1, 1]"), "begin at 0 or above"},
		{logarithmic(`["‸x"]`+"\nperiodic = 'x'", "[0, 1]"), "is periodic"},
		{logarithmic(`["‸y"]`, "[0, 1]"), "y has no equation"},
		{logarithmic(`["x", "‸x"]`, "[0, 1]"), "twice"},
		{logarithmic("{x = ‸0}", "[0, 1]"), "positive"},
		{logarithmic("{x = ‸1e-200}", "[0, 1e200]"), "double precision"},
		{logarithmic("{x = ‸1e20}", "[0, 1]"), "double precision"},
		{line("x' = 1", `‸logarithmic = ["x"]`), "move it above"},
	})
}

func TestWithScaleLeavesTheOriginal(t *testing.T) {
	s := mustParse(t, line("x' = 1"))
	scaled, err := s.WithScale(0, expr.Int(2))
	if err != nil || scaled.Spec().Axes[0].Scale != "2" || s.Axes[0].Scale != nil {
		t.Fatalf("got %v, %v", scaled, err)
	}
	if back, err := scaled.WithScale(0, nil); err != nil || back.Extended() {
		t.Errorf("got %v, %v", back, err)
	}
	if _, err := s.WithScale(0, expr.Int(-1)); err == nil {
		t.Error("a negative scale is accepted")
	}
}
