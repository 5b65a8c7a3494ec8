package morsetree_test

import (
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/proof/conley"
)

func TestTheRestOfARelativeSetHasNoLikeness(t *testing.T) {
	f := survey("(x + 2)*(2.1 - x)*(0.0001*x - y)/4", "(y + 2)*(2.1 - y)*x/4")
	q := f.at(f.Begin(), 0)
	if i := q.Isolate([]float64{0, 0}, true, "1"); i == nil || !q.Split(i) {
		t.Fatal("the source is not split off")
	}
	final, _ := f.Indices([]conley.Problem{f.Problem(0, must(f.Levels[0].Encloser(f.sys, machine)), 0)})
	_, v := f.Result()
	if rest := final.Sets[0]; !v.Sets[0].Relative || rest.Index == nil || rest.Likeness.Known() {
		t.Errorf("the rest has %+v and %+v", v.Sets[0], rest)
	}
}
