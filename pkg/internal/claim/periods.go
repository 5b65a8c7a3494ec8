package claim

// A Period is what is proved of the orbits of a map that lie in the domain and have one least period. It does not rest
// on the Morse decomposition.
type Period struct {
	Orbits  int  // so many are proved
	Counted bool // there are no others
	// Undecided says why they are not counted, as a clause; or is empty.
	Undecided string
}

// Periods has an entry for each least period from 1 on, as far as they were sought.
type Periods []Period

// FixedBy returns the number of fixed points of fⁿ whose orbits lie in the domain, or false if that is not proved.
// They are the points of the orbits whose least period divides n.
func (all Periods) FixedBy(n int) (points int, counted bool) {
	for d := 1; d <= n; d++ {
		if n%d != 0 {
			continue
		}
		if d > len(all) || !all[d-1].Counted {
			return 0, false
		}
		points += d * all[d-1].Orbits
	}
	return points, true
}
