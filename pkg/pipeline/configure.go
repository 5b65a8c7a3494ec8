package pipeline

import (
	"errors"
	"fmt"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
	"github.com/morseflow/morseflow/pkg/internal/search/pilot"
)

// configure puts the parameters, the time step and the command of an enclose stage into a document.
// If choosing the step has made the box map already, that is put in too.
func configure(doc *stream.Document, o EncloseOptions, env Env) error {
	command := []string{"enclose"}
	for _, assignment := range o.Set {
		if err := override(doc, assignment); err != nil {
			return fmt.Errorf("--set %s: %w", expr.Excerpt(assignment), err)
		}
		command = append(command, "--set", assignment)
	}
	doc.Enclosure = &stream.Enclosure{}
	automatic := o.Step == "" && o.Tau == "" && doc.System.Kind == system.Flow
	if automatic {
		m, err := env.machine()
		if err != nil {
			return err
		}
		m.Progress = func(_ string, boxes int) func(int) { return env.counter("choosing a step", boxes) }
		choose := pilot.Choose
		if doc.Adapt {
			choose = pilot.Rough
		}
		choice := choose(doc.System, doc.Boxes, m)
		if doc.Enclosure.Map = choice.Map; choice.Varying {
			o.Tau = choice.Formula
		} else {
			o.Step = choice.Formula
		}
	}
	doc.Enclosure.Step, doc.Enclosure.Tau = o.Step, o.Tau
	flag, text := "--step", o.Step
	if o.Tau != "" {
		flag, text = "--tau", o.Tau
	}
	if text != "" {
		if err := checkStep(doc, o.Tau == ""); err != nil {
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

// override sets a parameter. The boxes that refinement discarded were discarded for the old value.
func override(doc *stream.Document, assignment string) error {
	sys, err := doc.System.Set(assignment)
	if err != nil {
		return err
	}
	if !doc.Boxes.Full() && !slices.Equal(sys.Spec().Parameters, doc.System.Spec().Parameters) {
		return errors.New("the grid was refined for other parameter values and may lack invariant points for these; set parameters in the first enclose")
	}
	doc.System = sys
	return nil
}

func checkStep(doc *stream.Document, fixed bool) error {
	step, err := doc.Enclosure.ParseStep(doc.System)
	if err != nil || !fixed {
		return err
	}
	for _, name := range []string{system.Speed, system.Pace} {
		if expr.Uses(step, name) && !doc.System.Defines(name) {
			return fmt.Errorf("a fixed step cannot depend on %s; use --tau", name)
		}
	}
	for _, axis := range doc.System.Axes {
		if expr.Uses(step, axis.Name) {
			return fmt.Errorf("a fixed step cannot depend on %s; use --tau", axis.Name)
		}
	}
	return nil
}
