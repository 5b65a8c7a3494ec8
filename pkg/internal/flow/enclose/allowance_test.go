package enclose

import (
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

func TestTransientKeepsToItsLimit(t *testing.T) {
	s := oracle.Cube("0", "1", 128, "0.1", "1", "0")
	all, _ := grid.Full(s.Shape())
	sets := []*grid.Set{all, all.Filter(func(i int) bool { return i == 0 })}
	type outcome struct {
		large, small bool
		spent        int64
	}
	try := func(limit int64) outcome {
		return agreed(t, s, func(e *Encloser) []outcome {
			transient, spent := e.Transient(sets, limit)
			return []outcome{{transient[0], transient[1], spent}}
		})[0]
	}
	full := try(1 << 40)
	if !full.large || !full.small || full.spent < int64(all.Len()) || try(full.spent) != full {
		t.Errorf("with enough steps: %+v", full)
	}
	for limit, want := range map[int64]outcome{1: {spent: 1}, 5000: {false, true, 5000}, full.spent - 1: {false, true, full.spent - 1}} {
		if got := try(limit); got != want {
			t.Errorf("within %d steps: %+v, want %+v", limit, got, want)
		}
	}
}
