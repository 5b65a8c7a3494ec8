package pipeline

import (
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
)

// foldCell is the grid of x' = a − x² for a range of a. It has no invariant set for a < 0.
func foldCell(t *testing.T, a string) *stream.Document {
	t.Helper()
	text := `equations = ["x' = a - x^2"]` + "\ndomain = {x = [-2, 2]}\nparameters = {a = " + a + "}"
	sys, err := system.Parse("fold", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	boxes, err := grid.Full(grid.Shape{Dim: 1, Cells: grid.Cell{64}})
	if err != nil {
		t.Fatal(err)
	}
	return &stream.Document{System: sys, Boxes: boxes, Rigorous: true}
}

func TestALyingSearchCannotChangeTheBoxMap(t *testing.T) {
	const step = "0.1"
	try := func(s *enclose.Store, formula string, boxes *grid.Set) (*boxmap.Map, *enclose.Encloser) {
		m, e, _ := s.Try(formula, boxes, budget.New(budget.Second), enclose.AnyFailures)
		return m, e
	}
	otherCell := func(s *enclose.Store) *enclose.Store {
		return enclose.NewStore(field.Of(foldCell(t, "[-3, -2]").System), s.Boxes(), s.Machine())
	}
	forge := func(m *boxmap.Map, box int) {
		defer func() { _ = recover() }() // a view refuses
		m.SetStatus(box, boxmap.Escaped)
	}
	half := func(s *enclose.Store) *grid.Set { return s.Boxes().Filter(func(i int) bool { return i < 32 }) }
	for name, c := range map[string]struct {
		lie        func(*enclose.Store)
		remembered bool
	}{
		"no lie":       {func(s *enclose.Store) { try(s, step, s.Boxes()) }, true},
		"another step": {func(s *enclose.Store) { try(s, "0.2", s.Boxes()) }, false},
		"fewer boxes":  {func(s *enclose.Store) { try(s, step, half(s)) }, false},
		"another grid": {func(s *enclose.Store) {
			finer, _ := half(s).Refine() // as many boxes
			try(s, step, finer)
		}, false},
		"another cell's store": {func(s *enclose.Store) {
			*s = *otherCell(s)
			try(s, step, s.Boxes())
		}, false},
		"another cell's map": {func(s *enclose.Store) {
			forged, _ := try(otherCell(s), step, s.Boxes())
			lent, _ := try(s, step, s.Boxes())
			*lent, *s.Map(step) = *forged, *forged
		}, true},
		"another cell's encloser": {func(s *enclose.Store) {
			_, forged := try(otherCell(s), step, s.Boxes())
			_, lent := try(s, step, half(s))
			*lent = *forged
			try(s, step, s.Boxes())
		}, true},
		"changed images": {func(s *enclose.Store) {
			part, _ := try(s, step, half(s))
			forge(part, 10)
			whole, _ := try(s, step, s.Boxes())
			forge(whole, 56)
		}, true},
		"changed boxes": {func(s *enclose.Store) {
			boxes := half(s)
			try(s, step, boxes)
			*boxes = *s.Boxes().Minus(half(s))
			try(s, step, s.Boxes())
		}, true},
	} {
		doc := foldCell(t, "[2, 3]")
		search := func(s *enclose.Store, _ *budget.Budget) string {
			c.lie(s)
			return step
		}
		if err := configure(doc, EncloseOptions{}, search, Env{}); err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		got := doc.Enclosure.Map
		if (got != nil) != c.remembered {
			t.Errorf("%s: a map is remembered: %t", name, got != nil)
		}
		e, err := encloserOf(doc, Env{})
		if err != nil {
			t.Fatal(err)
		}
		want := e.Map(doc.Boxes, enclose.WithEscapes)
		for i := 0; got != nil && i < doc.Boxes.Len(); i++ {
			if got.Status(i) != want.Status(i) || want.Status(i) == boxmap.OK && got.Image(i) != want.Image(i) {
				t.Fatalf("%s: box %d has a false image", name, i)
			}
		}
	}
}

func TestTheFormulaOfASearchIsChecked(t *testing.T) {
	propose := func(formula string) (*stream.Enclosure, error) {
		doc := foldCell(t, "[2, 3]")
		err := configure(doc, EncloseOptions{}, func(s *enclose.Store, b *budget.Budget) string {
			s.Try(formula, s.Boxes(), b, enclose.AnyFailures)
			return formula
		}, Env{})
		return doc.Enclosure, err
	}
	for _, formula := range []string{"", "NaN", "+Inf", "1 +", "y"} {
		if _, err := propose(formula); err == nil || !strings.Contains(err.Error(), "the automatic step") {
			t.Errorf("the step %q gives the error %v", formula, err)
		}
	}
	for _, formula := range []string{"0", "-1", "-1 - x^2"} {
		if e, err := propose(formula); err == nil && e.Map != nil && e.Map.Tally().Failed != 64 {
			t.Errorf("the step %q is not positive, but gives %+v", formula, e.Map.Tally())
		}
	}
	for formula, varying := range map[string]bool{"0.1*a": false, "1/(pace + 9)": true, "0.1 + x^2/99": true} {
		if e, err := propose(formula); err != nil || (e.Tau != "") != varying || e.Formula() != formula {
			t.Errorf("the step %q is taken for %+v, %v", formula, e, err)
		}
	}
}
