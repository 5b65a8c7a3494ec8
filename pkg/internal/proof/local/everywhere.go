package local

import "github.com/morseflow/morseflow/pkg/internal/arith/interval"

// everywhere proves that a program puts a positive number all over some sites, halving them as needed, and
// takes the evaluations from the effort. A box that is not nil is exempt. If it fails, it may return some
// points at which the program does.
func everywhere(p *program, constants []float64, sites []interval.Box, exempt interval.Box, effort *int) (proved bool, against []interval.Box) {
	const mostPoints = 64 // that are tried in a round
	failures := func(sites []interval.Box) (failed []int) {
		holds := make([]bool, len(sites))
		p.run(sites, constants, func(k int, r reading) { holds[k] = r.number() > 0 && r.bounded })
		*effort -= len(sites)
		for k, s := range sites {
			if !holds[k] && (exempt == nil || !inside(s, exempt)) {
				failed = append(failed, k)
			}
		}
		return failed
	}
	for origins := sites; ; {
		failed := failures(sites)
		if failed == nil {
			return true, nil
		}
		var centres, parts, from []interval.Box
		for k := 0; k < len(failed); k += 1 + len(failed)/mostPoints {
			centres = append(centres, middle(sites[failed[k]]))
		}
		for _, k := range failures(centres) {
			against = append(against, centres[k])
		}
		if against != nil || 2*len(failed) > *effort {
			return false, against
		}
		for _, k := range failed {
			axis := widest(sites[k], origins[k])
			if axis < 0 {
				return false, nil
			}
			lower, upper := halves(sites[k], axis)
			parts, from = append(parts, lower, upper), append(from, origins[k], origins[k])
		}
		sites, origins = parts, from
	}
}
