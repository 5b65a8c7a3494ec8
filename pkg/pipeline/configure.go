package pipeline

import (
	"errors"
	"fmt"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

// A stepSearch proposes the formula of a step for the flow and boxes of a store. It is not trusted.
type stepSearch func(*enclose.Store, *budget.Budget) string

// configure puts the parameters, the time step and the command of an enclose stage into a document. A flow with no
// step gets one from the search, unless that is nil.
func configure(doc *stream.Document, o EncloseOptions, search stepSearch, env Env) error {
	command := []string{"enclose"}
	for _, assignment := range o.Set {
		if err := override(doc, assignment); err != nil {
			return fmt.Errorf("--set %s: %w", expr.Excerpt(assignment), err)
		}
		command = append(command, "--set", assignment)
	}
	doc.Enclosure = &stream.Enclosure{Step: o.Step, Tau: o.Tau}
	automatic := lacksStep(doc) && search != nil
	if automatic {
		if err := chooseStep(doc, search, stageBudget(doc, wholeRun), env); err != nil {
			return err
		}
	}
	flag, text := "--step", doc.Enclosure.Formula()
	if doc.Enclosure.Tau != "" {
		flag = "--tau"
	}
	if text != "" {
		if err := checkStep(doc); err != nil {
			return fmt.Errorf("%s %s: %w", flag, wording.Quote(expr.Excerpt(text)), err)
		}
		command = append(command, flag, text)
	}
	if automatic {
		env.logf("chose %s %s", flag, wording.Quote(text))
	}
	doc.History = append(doc.History, command)
	return nil
}

func lacksStep(doc *stream.Document) bool {
	return doc.System.Kind == system.Flow && doc.Enclosure.Formula() == ""
}

// chooseStep gives a document the step that a search proposes. It gets the box map too if the store has made it.
func chooseStep(doc *stream.Document, search stepSearch, b *budget.Budget, env Env) error {
	m, err := env.machine()
	if err != nil {
		return err
	}
	m.Progress = func(_ string, boxes int) func(int) { return env.counter("choosing a step", boxes) }
	store := enclose.NewStore(field.Of(doc.System), doc.Boxes, m)
	lent := *store // the search may overwrite what it points to
	formula := search(&lent, b)
	step, err := doc.System.ParseStep(formula)
	if err != nil {
		return fmt.Errorf("the automatic step %s: %w", wording.Quote(expr.Excerpt(formula)), err)
	}
	doc.Enclosure = &stream.Enclosure{Step: formula, Map: store.Map(formula)}
	if variesWith(doc.System, step) != "" {
		doc.Enclosure.Step, doc.Enclosure.Tau = "", formula
	}
	return nil
}

// override sets a parameter. The boxes that refinement discarded were discarded for the old value.
func override(doc *stream.Document, assignment string) error {
	sys, err := doc.System.Set(assignment)
	if err != nil {
		return err
	}
	if !doc.Boxes.Full() && !slices.Equal(sys.Spec().Parameters, doc.System.Spec().Parameters) {
		return errors.New("the grid was refined for other parameter values and may lack invariant points for these; " +
			"set parameters in the first enclose")
	}
	doc.System = sys
	forgetSurvey(doc)
	return nil
}

func checkStep(doc *stream.Document) error {
	step, err := doc.Enclosure.ParseStep(doc.System)
	if err != nil || doc.Enclosure.Tau != "" {
		return err
	}
	if name := variesWith(doc.System, step); name != "" {
		return fmt.Errorf("a fixed step cannot depend on %s; use --tau", name)
	}
	return nil
}

// variesWith returns a name by which a step depends on the point, or "" if it is fixed.
func variesWith(sys *system.System, step *expr.Node) string {
	for _, name := range []string{system.Speed, system.Pace} {
		if expr.Uses(step, name) && !sys.Defines(name) {
			return name
		}
	}
	for _, axis := range sys.Axes {
		if expr.Uses(step, axis.Name) {
			return axis.Name
		}
	}
	return ""
}
