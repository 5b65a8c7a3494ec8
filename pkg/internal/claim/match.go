package claim

// A Match compares the Morse decompositions of a cell of parameters and of an earlier one, at a value that they share.
type Match struct {
	With int // the number of the earlier cell
	// Proved: at that value, the invariant set of each Morse set p is that of set Partners[p] of the earlier cell.
	Proved   bool
	Partners []int
}
