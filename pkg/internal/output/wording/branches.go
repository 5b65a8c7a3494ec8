package wording

import "github.com/morseflow/morseflow/pkg/internal/claim"

// This file has the words that the stream, the JSON and the CSV have for a bifurcation diagram.

var bifurcations = map[claim.Kind]string{
	claim.Fold:          "fold",
	claim.Hopf:          "hopf",
	claim.Transcritical: "transcritical",
	claim.Flip:          "flip",
	claim.NeimarkSacker: "neimark-sacker",
}

var criticalities = map[claim.Criticality]string{
	claim.Supercritical: "supercritical",
	claim.Subcritical:   "subcritical",
}

var gapCauses = map[claim.GapCause]string{
	claim.Singular:   "singular",
	claim.AtFace:     "face",
	claim.Undefined:  "undefined",
	claim.Unfinished: "unfinished",
}

// Kind returns the name of a kind of bifurcation for scripts.
func Kind(k claim.Kind) string { return bifurcations[k] }

// ParseKind undoes Kind.
func ParseKind(name string) (claim.Kind, bool) { return keyOf(bifurcations, name) }

// Criticality returns the adjective for a criticality, or "" if it is not proved.
func Criticality(c claim.Criticality) string { return criticalities[c] }

// ParseCriticality undoes Criticality. One that is not known here is not proved.
func ParseCriticality(word string) claim.Criticality {
	c, _ := keyOf(criticalities, word)
	return c
}

// GapCause returns the name of a cause for scripts.
func GapCause(c claim.GapCause) string { return gapCauses[c] }

// ParseGapCause undoes GapCause. One that is not known here is unfinished.
func ParseGapCause(name string) claim.GapCause {
	if c, known := keyOf(gapCauses, name); known {
		return c
	}
	return claim.Unfinished
}
