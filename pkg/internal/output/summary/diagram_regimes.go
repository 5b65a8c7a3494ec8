package summary

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/output/rounding"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

// This file words the branches of a diagram: its regimes and bifurcations, or its regions and curves.

const (
	mostEvents     = 60   // regimes, bifurcations and gaps in a report
	mostLocated    = 4    // bifurcations in the headline
	mostCoexisting = 2    // ranges in the headline
	narrowGap      = 1e-4 // of the range: a gap round a bifurcation, or the end of a proof, goes without mention
)

var bifurcationNouns = map[claim.Kind]string{
	claim.Fold:          "fold",
	claim.Hopf:          "Hopf point",
	claim.Transcritical: "transcritical point",
	claim.Flip:          "flip",
	claim.NeimarkSacker: "Neimark-Sacker point",
}

// KindNoun names a kind of bifurcation.
func KindNoun(k claim.Kind) string { return bifurcationNouns[k] }

// BifurcationNoun names a bifurcation, with its criticality if that is proved.
func BifurcationNoun(b claim.Bifurcation) string {
	return strings.TrimSpace(wording.Criticality(b.Criticality) + " " + KindNoun(b.Kind))
}

// State is the modeller's word for an equilibrium or a fixed point.
func (d *Diagram) State() string {
	if d.Phase.Flow {
		return "state"
	}
	return d.Point()
}

// states is the exact term for them all.
func (d *Diagram) states() string {
	switch {
	case d.Phase.Flow:
		return "equilibria"
	case d.forced():
		return "responses with the period of the forcing"
	}
	return "fixed points"
}

// Oscillation is the word for a periodic orbit that is no state.
func (d *Diagram) Oscillation() string { return d.cycleWord() }

// branchStatements returns the sentences of the headline on the branches.
func (d *Diagram) branchStatements() []string {
	b := d.Branches
	if len(b.Tallies) == 0 {
		return nil
	}
	count := "The " + d.states() + " are counted exactly"
	switch {
	case len(b.Gaps) == 0:
		count += " on the whole range, and none bifurcates."
	case b.Uncounted() < narrowGap/2: // the sum is not exact
		count += " on more than 99.99% of the range."
	default:
		count += " on all but about " + percentage(b.Uncounted()) + " of the range."
	}
	if undecided := d.undecided(); undecided > 0 {
		count += " " + wording.Count(undecided, "gap") + wording.Conjugate(undecided, " is", " are") + " undecided."
	}
	return nonEmpty(d.bifurcationStatement(), d.coexistence(), count)
}

// undecided counts the gaps of one parameter that hold no bifurcation that is proved.
func (d *Diagram) undecided() int {
	if len(d.Space) > 1 {
		return 0
	}
	return len(d.Branches.Gaps) - len(where(d.Branches.Gaps, d.Branches.Identified))
}

// percentage prints a share with two digits.
func percentage(share float64) string {
	short, _ := strconv.ParseFloat(strconv.FormatFloat(100*share, 'e', 1, 64), 64)
	return strings.Replace(strconv.FormatFloat(short, 'g', -1, 64), "e-0", "e-", 1) + "%"
}

// Kinds returns those of the bifurcations, in order.
func (d *Diagram) Kinds() (kinds []claim.Kind) {
	for _, b := range d.Branches.Bifurcations {
		kinds = append(kinds, b.Kind)
	}
	slices.Sort(kinds)
	return slices.Compact(kinds)
}

func (d *Diagram) ofKind(kind claim.Kind) []claim.Bifurcation {
	return where(d.Branches.Bifurcations, func(b claim.Bifurcation) bool { return b.Kind == kind })
}

func (d *Diagram) bifurcationStatement() string {
	all := d.Branches.Bifurcations
	var items []string
	switch {
	case len(all) == 0:
		return ""
	case len(d.Space) > 1:
		for _, kind := range d.Kinds() {
			items = append(items, KindNoun(kind)+"s")
		}
		return "There are curves of " + wording.List(items) + "."
	case len(all) > mostLocated:
		for _, kind := range d.Kinds() {
			items = append(items, wording.Some(len(d.ofKind(kind)), KindNoun(kind)))
		}
		return "There are " + wording.List(items) + "."
	}
	for _, b := range all {
		items = append(items, wording.WithArticle(BifurcationNoun(b))+" at "+d.located(b))
	}
	return "As " + d.Space[0].Name + " rises there is " + wording.List(items) + "."
}

// coexistence says where two things or more are stable: what they are in the widest such range, and a few ranges.
func (d *Diagram) coexistence() string {
	type run struct {
		interval.Interval
		both string
	}
	var runs []run
	for _, r := range d.Branches.Regimes {
		both, last := d.bothStable(r), len(runs)-1
		switch {
		case both == "":
		case last >= 0 && runs[last].both == both && runs[last].Hi == r.Range.Lo:
			runs[last].Hi = r.Range.Hi
		default:
			runs = append(runs, run{r.Range, both})
		}
	}
	if runs == nil {
		return ""
	}
	slices.SortStableFunc(runs, func(a, b run) int { return cmp.Compare(b.Width(), a.Width()) })
	widest, _ := first(where(runs, func(r run) bool { return r.both == runs[0].both }), mostCoexisting)
	slices.SortFunc(widest, func(a, b run) int { return cmp.Compare(a.Lo, b.Lo) })
	var ranges []string
	for _, r := range widest {
		ranges = append(ranges, d.throughout(r.Interval))
	}
	return wording.Capital(runs[0].both) + " for " + d.Space[0].Name + " " + wording.List(ranges) + "."
}

// stableStates counts the equilibria that have no unstable direction.
func stableStates(unstable []int) int {
	return len(where(unstable, func(n int) bool { return n == 0 }))
}

// bothStable says what coexists in a regime, or is empty.
func (d *Diagram) bothStable(r claim.Regime) string {
	states := stableStates(r.Unstable)
	orbits := len(where(r.Orbits, func(o claim.Periodic) bool { return o.Stability == claim.Attracting }))
	switch {
	case states+orbits < 2:
		return ""
	case orbits == 0:
		return wording.Count(states, "stable "+d.State()) + " coexist"
	case states == 0:
		return "at least " + wording.Count(orbits, "stable "+d.Oscillation()) + " coexist"
	case d.forced():
		return "responses of different periods are stable"
	}
	return "rest and oscillation are both stable"
}

func (d *Diagram) located(b claim.Bifurcation) string {
	if text, ok := rounding.Located(b.Parameters[0], d.Branches.Range[0].Width()); ok {
		return text
	}
	return "a value in " + rounding.Range(b.Parameters[0])
}

// ends prints those of a part of the one range. The lower is rounded to a side and the upper to the other, but an
// end of the whole range is exact.
func (d *Diagram) ends(x interval.Interval, side rounding.Side) (lo, hi string) {
	whole, axis := d.Branches.Range[0], d.Space[0]
	lo, hi = rounding.Span(x, whole.Width(), side)
	if x.Lo == whole.Lo {
		lo = axis.Line(0)
	}
	if x.Hi == whole.Hi {
		hi = axis.Line(axis.Cells)
	}
	return lo, hi
}

// throughout prints a part of the one range, rounded inward.
func (d *Diagram) throughout(x interval.Interval) string {
	lo, hi := d.ends(x, rounding.Upper)
	return "from " + lo + " to " + hi
}

// branchSection is the answer of a diagram that has branches.
func (d *Diagram) branchSection() Section {
	exact := "In the domain, the " + d.states() + " are counted exactly, for every value in each "
	if len(d.Space) > 1 {
		intro := say(exact + "region. json has the rectangles that make up the regions and enclose the curves.")
		return Section{"Regions and curves", slices.Concat([]Passage{intro}, d.regions(), d.curves())}
	}
	intro := say(exact + "range. Each " + d.Oscillation() + " that is listed is proved, but there may be more of " +
		"them, and other attractors.")
	return Section{"As " + d.Space[0].Name + " rises", append([]Passage{intro}, d.events()...)}
}

func bullet(text string) Passage { return Passage{Mark: "-", Text: []string{text}} }

// events lists the regimes, and the bifurcations and gaps between them.
func (d *Diagram) events() (passages []Passage) {
	type event struct {
		at   float64
		text string
	}
	var all []event
	b, name := d.Branches, d.Space[0].Name
	slivers := 0
	for k, r := range b.Regimes {
		if d.sliver(k) {
			slivers++
			continue
		}
		all = append(all, event{r.Range.Mid(), name + " " + d.throughout(r.Range) + ": " + d.regime(r)})
	}
	for _, p := range b.Bifurcations {
		all = append(all, event{p.Parameters[0].Mid(), "at " + d.located(p) + ": " + d.bifurcation(p)})
	}
	for _, g := range b.Gaps {
		if !b.Identified(g) || b.Share(g.Parameters) > narrowGap {
			lo, hi := d.ends(g.Parameters[0], rounding.Lower)
			all = append(all, event{g.Parameters[0].Lo, "between " + lo + " and " + hi + ": " + d.doubt(g)})
		}
	}
	slices.SortStableFunc(all, func(a, b event) int { return cmp.Compare(a.at, b.at) })
	listed, rest := first(all, mostEvents)
	for _, e := range listed {
		passages = append(passages, bullet(e.text+"."))
	}
	if rest > 0 {
		passages = append(passages, say("json lists the other "+wording.Number(rest)+"."))
	}
	if slivers > 0 {
		passages = append(passages, say("json adds "+wording.Count(slivers, "narrow range")+
			" where the proof of "+wording.WithArticle(d.Oscillation())+" ends."))
	}
	return passages
}

// sliver reports whether a regime is narrow and touches one that is not, so that they differ only in periodic orbits.
func (d *Diagram) sliver(k int) bool {
	all := d.Branches.Regimes
	narrow := func(r claim.Regime) bool { return d.Branches.Share(interval.Box{r.Range}) < narrowGap }
	covers := func(r claim.Regime) bool { return !narrow(r) && !r.Range.Apart(all[k].Range) }
	return narrow(all[k]) && slices.ContainsFunc(all[max(k-1, 0):min(k+2, len(all))], covers)
}

func (d *Diagram) regime(r claim.Regime) string {
	text := d.equilibria(r.Unstable)
	var orbits []string
	for _, o := range r.Orbits {
		orbits = append(orbits, d.periodic(o))
	}
	if orbits != nil {
		text += ", and at least " + wording.List(orbits)
	}
	if both := d.bothStable(r); both != "" && orbits != nil {
		text += ". So " + both
	}
	return text
}

// equilibria counts them by stability, given their unstable directions in order.
func (d *Diagram) equilibria(unstable []int) string {
	if len(unstable) == 0 {
		return "no " + d.states()
	}
	var items []string
	for _, directions := range slices.Compact(slices.Clone(unstable)) {
		n := len(where(unstable, func(m int) bool { return m == directions }))
		o := orbit{kind: d.State(), stability: d.Phase.Stability(directions)}
		if o.stability != claim.Saddle {
			items = append(items, wording.Count(n, o.noun()))
			continue
		}
		text := wording.Count(n, "saddle")
		if d.Phase.Dim > 2 {
			text += " with " + wording.Count(directions, "unstable direction")
		}
		items = append(items, text)
	}
	if d.forced() {
		return wording.List(items) + " with the period of the forcing"
	}
	return wording.List(items)
}

func (d *Diagram) periodic(p claim.Periodic) string {
	o := orbit{kind: d.cycleWord(), stability: p.Stability}
	if !d.Phase.Flow && p.Period.Lo == p.Period.Hi {
		o.kind = d.periodicKind(int(p.Period.Lo))
	}
	text := wording.WithArticle(o.noun())
	if d.Phase.Flow {
		text += " with period in " + rounding.Range(p.Period)
	}
	return text
}

func (d *Diagram) bifurcation(b claim.Bifurcation) string {
	text := wording.WithArticle(BifurcationNoun(b))
	switch b.Kind {
	case claim.Fold:
		text += ", where two " + d.State() + "s meet"
	case claim.Transcritical:
		text += ", where two " + d.State() + "s cross and exchange stability"
	case claim.Flip:
		text += ", or period doubling"
	case claim.Hopf, claim.NeimarkSacker:
	}
	return text + ", at " + d.position(b.Hull)
}

// position prints where a small box lies.
func (d *Diagram) position(hull interval.Box) string {
	var items []string
	for k, axis := range d.GridAxes(d.Shape) {
		if value, ok := rounding.Rough(hull[k], axis.Hi-axis.Lo); ok {
			items = append(items, d.Variables()[k]+" = "+value)
		} else {
			items = append(items, d.Variables()[k]+" in "+rounding.Range(hull[k]))
		}
	}
	return strings.Join(items, ", ")
}

func (d *Diagram) doubt(g claim.Gap) string {
	one := wording.WithArticle(d.Point())
	switch {
	case d.Branches.Identified(g):
		return "not counted, next to a bifurcation"
	case g.Cause == claim.Singular:
		return "undecided; " + one + " may not be hyperbolic, and no bifurcation is identified"
	case g.Cause == claim.AtFace:
		return "undecided; " + one + " may enter or leave the domain"
	case g.Cause == claim.Undefined:
		return "undecided; the formulas have no bound somewhere in the domain"
	}
	return "undecided; a cell failed, or its --budget ran out"
}

// regions lists what the tallies of two parameters count, the commonest first.
func (d *Diagram) regions() (passages []Passage) {
	type region struct {
		words string
		share float64
		hull  interval.Box
	}
	var all []region
	add := func(words string, box interval.Box) {
		k := slices.IndexFunc(all, func(r region) bool { return r.words == words })
		if k < 0 {
			k, all = len(all), append(all, region{words: words, hull: box})
		}
		all[k].share += d.Branches.Share(box)
		all[k].hull = all[k].hull.Join(box)
	}
	for _, t := range d.Branches.Tallies {
		words := d.equilibria(t.Unstable())
		if d.oscillates(t) {
			words += ", and at least " + wording.WithArticle(d.cycleWord())
		}
		add(words, t.Parameters)
	}
	slices.SortStableFunc(all, func(a, b region) int { return cmp.Compare(b.share, a.share) })
	for _, g := range d.Branches.Gaps {
		add("not counted", g.Parameters)
	}
	for _, r := range all {
		text := fmt.Sprintf("%s: about %s of the range, %s.", r.words, percentage(r.share), d.reach(r.hull))
		passages = append(passages, bullet(wording.Capital(text)))
	}
	return passages
}

func (d *Diagram) curves() (passages []Passage) {
	for _, kind := range d.Kinds() {
		pieces := d.ofKind(kind)
		hull, widest := pieces[0].Parameters, 0.0
		for _, p := range pieces {
			hull = hull.Join(p.Parameters)
			across := 1 - p.Along
			widest = max(widest, p.Parameters[across].Width()/d.Branches.Range[across].Width())
		}
		text := fmt.Sprintf("%ss: curves %s, enclosed in %s up to about %s of the range across.",
			KindNoun(kind), d.reach(hull), wording.Count(len(pieces), "rectangle"), percentage(widest))
		passages = append(passages, bullet(wording.Capital(text)))
	}
	return passages
}

// reach says how far some rectangles of parameters extend.
func (d *Diagram) reach(hull interval.Box) string {
	var sides []string
	for k, a := range d.Space {
		lo, hi := rounding.Ends(hull[k].Meet(d.Branches.Range[k]))
		sides = append(sides, a.Name+" from about "+lo+" to "+hi)
	}
	return "with " + wording.List(sides)
}

// oscillates reports whether a tally has a periodic orbit for each of its values, by what is proved of its cell.
func (d *Diagram) oscillates(t claim.CellTally) bool {
	class := d.ClassOf[t.Cell]
	return d.Periodic(t.Cell) || class >= 0 && Attractors(d.Classes[class]) > 0 && t.Oscillates(d.Phase)
}

// RegionLabel says in a few words what a tally proves.
func (d *Diagram) RegionLabel(t claim.CellTally) string {
	switch n := stableStates(t.Unstable()); {
	case n > 0:
		return wording.Count(n, "stable "+d.State())
	case d.oscillates(t):
		return "oscillates"
	}
	return "no stable " + d.State()
}
