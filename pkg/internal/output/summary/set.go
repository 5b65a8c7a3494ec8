package summary

import (
	"cmp"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/model/survey"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

// A Set is a view of one Morse set: where it lies, and what may be claimed of it.
type Set struct {
	claim.Set
	ID    int
	Boxes *grid.Set // on a grid that refines the first
	Holes []int     // the sets whose interiors are cut out of it
	Tube  *grid.Set // or nil
	Doubt string    // why the set is not verified, once verify has run
	// Typical is a simulated orbit from where chaos is proved, or nil.
	Typical *survey.Orbit
}

func newSet(doc *stream.Document, id int, claims claim.Set) Set {
	set := Set{Set: claims, ID: id, Boxes: doc.Morse.Sets[id], Holes: doc.Morse.Holes[id]}
	if set.Chaos != nil {
		set.Typical = doc.Typical[id]
	}
	if doc.Verdict != nil {
		set.Tube = doc.Verdict.Sets[id].Tube
		switch {
		case !doc.Rigorous:
			set.Doubt = "the box map is not rigorous"
		case !set.Verified:
			set.Doubt = cmp.Or(doc.Verdict.Sets[id].Reason, noReason)
		}
	}
	switch {
	case set.Index != nil:
		set.NoIndex = ""
	case doc.Indices != nil:
		set.NoIndex = cmp.Or(set.NoIndex, noReason)
	}
	return set
}

const noReason = "the stream gives no reason"

func (set Set) relative() bool { return set.Relative }

func (set Set) nontrivial() bool { return set.Index.NonTrivial() }

// holdsAttractor reports whether the index shows an attractor in the set, within X if the index is relative.
func (set Set) holdsAttractor() bool { return set.Verified && set.Index.HoldsAttractor() }

// Doubtful reports whether verify has run and left the set unverified.
func (set Set) Doubtful() bool { return set.Doubt != "" }

// BasinLayers returns the boxes of the basin of a set, each layer on a grid of its own.
func (set Set) BasinLayers() []*grid.Set {
	if set.Basin == nil {
		return nil
	}
	return set.Basin.Layers
}

// BasinBoxes returns the number of boxes in the basin of a set, of whatever sizes.
func (set Set) BasinBoxes() (n int) {
	for _, layer := range set.BasinLayers() {
		n += layer.Len()
	}
	return n
}

// Hiding reports whether the set is known to be more than one orbit, and is not resolved into its orbits.
func (set Set) Hiding() bool { return set.Set.Hiding() && !set.Complete() }

// answered reports whether no finer grid would say more of the set: it is resolved, or is chaotic and not known to
// hide anything else.
func (set Set) answered() bool { return set.Complete() || set.Chaotic() && !set.Hiding() }

// open reports whether the set is known neither to be answered, nor to hide more.
func (set Set) open() bool { return !set.answered() && !set.Hiding() }

// occupied reports whether the set is proved not to be empty.
func (set Set) occupied() bool {
	return set.Located() || set.Chaotic() || set.Hiding() || len(set.Proved) > 0 || set.Verified && set.nontrivial()
}

// Reasons says why more is not proved of a set.
func (set Set) Reasons() []string {
	return nonEmpty(slices.Compact([]string{set.Undecided, set.Unproved})...)
}

func nonEmpty(texts ...string) []string {
	return slices.DeleteFunc(texts, func(text string) bool { return text == "" })
}

// Hidden says what shows that a set holds an equilibrium and more, and what to try unless it is resolved; or is empty.
func (s *Summary) Hidden(set Set) string {
	text := wording.Hidden(set.Set, s.Phase.Flow, s.Doc.AdaptBudget())
	if set.Complete() {
		text, _ = withoutAdvice(text)
	}
	return text
}
