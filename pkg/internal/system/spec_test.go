package system

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/vmihailenco/msgpack/v5"
)

func checkRoundTrip(t *testing.T, s *System) {
	t.Helper()
	back, err := FromSpec(s.Spec())
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(s.Spec(), back.Spec()); diff != "" {
		t.Fatal(diff)
	}
}

func TestSpecSurvivesMsgpack(t *testing.T) {
	data, err := msgpack.Marshal(mustParse(t, pendulum).Spec())
	if err != nil {
		t.Fatal(err)
	}
	var spec Spec
	if err := msgpack.Unmarshal(data, &spec); err != nil {
		t.Fatal(err)
	}
	s, err := FromSpec(spec)
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(pendulumSpec(), s.Spec()); diff != "" {
		t.Error(diff)
	}
}

func TestFromSpecTrustsNothing(t *testing.T) {
	for want, damage := range map[string]func(*Spec){
		"no equations":                 func(s *Spec) { s.Axes = nil },
		"the limit is":                 func(s *Spec) { s.Axes = make([]AxisSpec, 100) },
		"more than 1000 parameters":    func(s *Spec) { s.Parameters = make([]ParameterSpec, MaxParameters+1) },
		"unknown kind":                 func(s *Spec) { s.Kind = "" },
		"cannot be printed":            func(s *Spec) { s.Name = "\xff" },
		"not a name":                   func(s *Spec) { s.Axes[0].Name = "" },
		"already a variable":           func(s *Spec) { s.Axes[1].Name = "θ" },
		"the equation for ω, column 3": func(s *Spec) { s.Axes[1].Equation = "1+q" },
		"not proved periodic in ω":     func(s *Spec) { s.Axes[1].Periodic = true },
		"swap":                         func(s *Spec) { s.Axes[1].Lo = "5" },
		"both a value and a range":     func(s *Spec) { s.Parameters[0].Value = "1" },
		"the upper end of a":           func(s *Spec) { s.Parameters[0].Hi = "" },
		"depends on itself":            func(s *Spec) { s.Parameters[1].Value = "μ" },
	} {
		spec := pendulumSpec()
		damage(&spec)
		if _, err := FromSpec(spec); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
