// Package conley computes Conley indices of Morse sets.
package conley

import "github.com/morseflow/morseflow/pkg/internal/claim"

// A Report holds the indices of all Morse sets.
type Report struct {
	// Coefficients is "Z", "Q", or "Z/" and a prime.
	Coefficients string
	Sets         []claim.Indexed // by id
}

// Index is claim.Index, for callers that have yet to say so.
type Index = claim.Index

// Result is claim.Indexed, for callers that have yet to say so.
type Result = claim.Indexed
