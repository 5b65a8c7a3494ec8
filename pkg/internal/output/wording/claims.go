package wording

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/claim"
)

// This file has the words for claims that the stream and the JSON carry. They are released, and never change. Each
// is read back by spelling the values that it might be, so a text that is not known here is kept as it is.

var properties = map[claim.Property]string{
	claim.NotEmpty:           "is not empty",
	claim.HoldsEquilibrium:   "holds an equilibrium",
	claim.HoldsFixedPoint:    "holds a fixed point",
	claim.HoldsPeriodicPoint: "holds a periodic point of period dividing",
	claim.HoldsPeriodicOrbit: "holds a periodic orbit",
}

var theorems = map[claim.Theorem]string{
	claim.Wazewski:          "wazewski",
	claim.Lefschetz:         "lefschetz",
	claim.PoincareBendixson: "poincare-bendixson",
	claim.Krawczyk:          "krawczyk",
	claim.CoveringRelations: "covering-relations",
}

var stabilities = map[claim.Stability]string{
	claim.Undecided:  "",
	claim.Attracting: "attracting",
	claim.Saddle:     "saddle",
	claim.Repelling:  "repelling",
}

var manifolds = map[claim.Manifold]struct{ one, several, reversed string }{
	claim.LikeEquilibrium:   {one: "equilibrium"},
	claim.LikePeriodicOrbit: {one: "periodic orbit", reversed: "twisted"},
	claim.LikeTorus:         {one: "invariant torus"},
	claim.LikePoints:        {one: "fixed point", several: "orbit of period %d", reversed: "flipping"},
	claim.LikeCircles:       {one: "invariant circle", several: "cycle of %d circles"},
}

// keyOf finds a word in a table.
func keyOf[K comparable](table map[K]string, word string) (key K, ok bool) {
	for k, w := range table {
		if w == word {
			return k, true
		}
	}
	return key, false
}

// Stability returns the adjective for a stability, or "" if it is undecided.
func Stability(s claim.Stability) string { return stabilities[s] }

// ParseStability undoes Stability.
func ParseStability(word string) (claim.Stability, bool) { return keyOf(stabilities, word) }

// Theorem returns the name of a theorem for scripts, or "" if it has none.
func Theorem(t claim.Theorem) string { return theorems[t] }

// ParseTheorem undoes Theorem. One that is not known here is unnamed.
func ParseTheorem(name string) claim.Theorem {
	t, _ := keyOf(theorems, name)
	return t
}

// Statement returns a clause whose subject is the invariant set, such as "holds an equilibrium".
func Statement(s claim.Statement) string {
	switch s.Property {
	case claim.Foreign:
		return s.Text
	case claim.HoldsPeriodicPoint:
		return properties[s.Property] + " " + strconv.Itoa(s.Period)
	}
	return properties[s.Property]
}

// Statements returns the clause of each statement.
func Statements(all claim.Statements) []string {
	var clauses []string
	for _, s := range all {
		clauses = append(clauses, Statement(s))
	}
	return clauses
}

// ParseStatement undoes Statement, but for the witness.
func ParseStatement(clause string) claim.Statement {
	for property := range properties {
		s := claim.Statement{Property: property, Period: numberIn(clause, afterDividing)}
		if Statement(s) == clause && (s.Period > 0) == (property == claim.HoldsPeriodicPoint) {
			return s
		}
	}
	return claim.Statement{Property: claim.Foreign, Text: clause}
}

var (
	afterDividing  = regexp.MustCompile(`dividing (\d+)`)
	afterPeriod    = regexp.MustCompile(`(?:period|cycle of) (\d+)`)
	afterDimension = regexp.MustCompile(`dimension (\d+)`)
)

// numberIn returns the number that a pattern captures, or 0.
func numberIn(text string, pattern *regexp.Regexp) int {
	match := pattern.FindStringSubmatch(text)
	if match == nil {
		return 0
	}
	n, err := strconv.Atoi(match[1])
	if err != nil {
		return 0
	}
	return n
}

// WithArticle puts "a" or "an" before a noun.
func WithArticle(noun string) string {
	if strings.ContainsAny(noun[:1], "aeiou") {
		return "an " + noun
	}
	return "a " + noun
}

// Likeness names a familiar set, such as "an attracting periodic orbit", or is empty.
func Likeness(l claim.Likeness) string {
	words, known := manifolds[l.Manifold]
	if !known {
		return l.Text
	}
	name := words.one
	if l.Pieces > 0 && words.several != "" {
		name = fmt.Sprintf(words.several, l.Pieces)
	}
	if l.Stability != claim.Undecided {
		name = Stability(l.Stability) + " " + name
	}
	if l.Reversed && words.reversed != "" {
		name = words.reversed + " " + name
	}
	if l.Unstable > 0 {
		name += fmt.Sprintf(" of unstable dimension %d", l.Unstable)
	}
	return WithArticle(name)
}

// ParseLikeness undoes Likeness.
func ParseLikeness(text string) claim.Likeness {
	if text == "" {
		return claim.Likeness{}
	}
	l := claim.Likeness{Pieces: numberIn(text, afterPeriod), Unstable: numberIn(text, afterDimension)}
	for manifold, words := range manifolds {
		l.Manifold = manifold
		l.Reversed = words.reversed != "" && strings.Contains(text, words.reversed)
		for l.Stability = range stabilities {
			if Likeness(l) == text {
				return l
			}
		}
	}
	return claim.Likeness{Text: text}
}

// Hidden says what shows that a set holds an equilibrium and more, and what to try; or is empty. The budget is that
// of --adapt, or 0.
func Hidden(set claim.Set, flow bool, budget int) string {
	one, many := "a fixed point", "fixed points"
	if flow {
		one, many = "an equilibrium", "equilibria"
	}
	advice, proviso := "; try mkgrid --adapt", "unless they lie in one recurrent set, as in a chaotic one, "
	if set.Hides.Evidence == claim.BesideChaos {
		proviso = ""
	}
	if budget > 0 {
		advice = fmt.Sprintf("; %stry --budget %d or a smaller domain", proviso, 4*budget)
	}
	switch set.Hides.Evidence {
	case claim.SeveralEquilibria:
		return fmt.Sprintf("it holds at least %d %s", len(set.Equilibria), many) + advice
	case claim.PeriodicOrbitToo:
		return "it holds " + one + " and a periodic orbit" + advice
	case claim.IndexOfNoPoint:
		return "it holds " + one + " and, since its index is not that of this point, other orbits" + advice
	case claim.BesideChaos:
		return "besides the chaos, it holds an orbit that attracts or repels" + advice
	}
	return set.Hides.Text
}

// ParseHidden undoes Hidden, given the rest of the set.
func ParseHidden(text string, set claim.Set, flow bool, budget int) claim.Hidden {
	for evidence := claim.SeveralEquilibria; evidence <= claim.IndexOfNoPoint; evidence++ {
		set.Hides = claim.Hidden{Evidence: evidence}
		if Hidden(set, flow, budget) == text {
			return set.Hides
		}
	}
	return claim.Hidden{Text: text}
}
