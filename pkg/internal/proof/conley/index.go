// Package conley computes Conley indices of Morse sets.
package conley

import "github.com/morseflow/morseflow/pkg/internal/claim"

// A Report holds the indices of all Morse sets.
type Report struct {
	// Coefficients is "Z", "Q", or "Z/" and a prime.
	Coefficients string
	Sets         []claim.Indexed // by id
}
