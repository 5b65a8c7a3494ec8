// Package claim holds what is proved of the Morse sets beyond their indices. With parameter ranges, each
// statement holds for every value in them.
package claim

// A Report is all that was found.
type Report struct {
	Sets []Set // by id
	Connections
}

// A Set is what was found of one Morse set.
type Set struct {
	Points
	Cycles
	Basin *Basin // nil unless the set is proved to be an attractor
	// Hides says what shows that the set holds an equilibrium and more, and what to try; or is empty.
	Hides string
}
