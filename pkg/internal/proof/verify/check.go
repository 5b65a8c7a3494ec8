package verify

import (
	"fmt"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/boundary"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/proof/morse"
)

// A Checker judges decompositions of one box map. It takes for granted that its fields belong together, so only
// the verdict of one that a stage or a prover has made may be believed. A search gets its View.
type Checker struct {
	Map      *boxmap.Map
	Encloser *enclose.Encloser // of the map that Map encloses
	Rigorous bool              // Map is proved; if not, nothing is verified and the Encloser is not run
	// Brief: tubes are traced only where a quick look leaves a doubt, and the verdict keeps none.
	Brief bool
}

// View returns the box map and its encloser for a search, which cannot change the checker through them.
func (c Checker) View() (*boxmap.Map, *enclose.Encloser) {
	e := *c.Encloser
	return c.Map.View(), &e
}

const (
	reasonSampled = "the box map is not rigorous, so nothing is proved"
	reasonFailed  = "it holds boxes whose image could not be enclosed; " +
		"try a shorter step, a finer grid, or a domain on which the formulas are smooth"
	reasonFailedForced = "it holds boxes whose orbits could not be followed for a period, in the domain or outside it; " +
		"try a finer grid, or a domain from which orbits neither blow up nor reach a singularity of the formulas"
	touchesFace    = "it touches the boundary of the domain, and orbits from it may leave through the face %s"
	reasonBoundary = touchesFace + "; if the invariant set is inside, refine the grid"
	reasonLostTube = "its tube could not be enclosed; try a shorter step"
	tubeLeaves     = "its tube may leave the domain through the face %s"
	reasonLeaves   = tubeLeaves + "; refine the grid or take a shorter step"
	reasonTouches  = "its tube touches set %d"

	// Whether a wider domain would help is for simulation to show. Where the formulas end, a narrower one may.
	formulasEnd         = ", beyond which the formulas are undefined; "
	reasonBoundaryAtEnd = touchesFace + formulasEnd +
		"narrow the domain or, if the invariant set is inside, refine the grid"
	reasonLeavesAtEnd = tubeLeaves + formulasEnd + "refine the grid or take a shorter step"
)

// atFace words the first reason for a face at which the domain can be widened, and the second for any other.
func (c Checker) atFace(face boundary.Face, reason, atEnd string) string {
	if !boundary.MayWiden(c.Encloser.Field(), face) {
		reason = atEnd
	}
	return fmt.Sprintf(reason, c.walls().Name(face))
}

// failure says why a set with failed boxes is not verified. A forced system has no step to shorten.
func (c Checker) failure() string {
	if c.Encloser.Field().Drive() != nil {
		return reasonFailedForced
	}
	return reasonFailed
}

// Check applies criterion (A) or (B).
func (c Checker) Check(d *morse.Decomposition) *Verdict {
	v := &Verdict{Criterion: Isolation, Sets: make([]SetVerdict, len(d.Sets))}
	if c.Encloser.Varying() {
		v.Criterion = Tubes
	}
	if !c.Rigorous {
		for p := range v.Sets {
			v.Sets[p].Reason = reasonSampled
		}
		return v
	}
	shape := c.Map.Boxes.Shape()
	var sound []int        // the sets whose boxes all have images
	var inner, outer []int // those without a fault so far: clear of the boundary, and on it
	for p, set := range d.Sets {
		if c.lacksImages(set) {
			v.object(p, c.failure())
			continue
		}
		sound = append(sound, p)
		if shape.Interior(set.Hull()) {
			inner = append(inner, p)
		} else if face, leaves := c.walls().Exit(set, c.Map); leaves {
			v.object(p, c.atFace(face, reasonBoundary, reasonBoundaryAtEnd))
		} else {
			outer = append(outer, p)
		}
	}
	v.Decomposes = len(sound) == len(d.Sets)
	switch {
	case v.Criterion == Tubes:
		c.traceTubes(v, c.doubtful(d.Sets), sound)
		v.collide(d.Sets)
		v.Decomposes = v.Decomposes && len(v.Collisions) == 0
	case c.Encloser.Flow():
		var near []int // the sets whose tubes are not plainly inside the domain
		ids, sets := append(c.leaky(d.Sets, inner), outer...), slices.Clone(d.Sets)
		for k, doubted := range c.Encloser.Screen(pick(sets, ids), nil) {
			if doubted.Len() > 0 {
				near = append(near, ids[k])
			}
			if c.Brief {
				sets[ids[k]] = doubted
			}
		}
		c.traceTubes(v, sets, near)
	}
	v.Verified = true
	for p := range v.Sets {
		v.Sets[p].Verified = v.Sets[p].Reason == ""
		if c.Brief {
			v.Sets[p].Tube = nil
		}
		v.Verified = v.Verified && v.Sets[p].Verified
	}
	for _, p := range outer {
		v.Sets[p].Relative = v.Sets[p].Verified
	}
	v.DomainIsolated = d.Invariant.Len() == 0 || shape.Interior(d.Invariant.Hull())
	return v
}

// doubtful returns the boxes of each set whose tubes are to be traced.
func (c Checker) doubtful(sets []*grid.Set) []*grid.Set {
	if !c.Brief || len(sets) == 0 {
		return sets
	}
	all, owner := grid.Label(sets[0].Shape(), sets)
	return c.Encloser.Screen(sets, func(p int, r *grid.Rect) bool {
		var room [64]grid.Span
		return len(sets) > 1 && slices.ContainsFunc(all.Spans(room[:0], r), func(s grid.Span) bool {
			return slices.ContainsFunc(owner[s.From:s.To], func(q int32) bool { return int(q) != p })
		})
	})
}

func (c Checker) walls() *boundary.Walls { return boundary.Of(c.Encloser.Field()) }

// object records the first reason against a set.
func (v *Verdict) object(p int, reason string) {
	if v.Sets[p].Reason == "" {
		v.Sets[p].Reason = reason
	}
}

func (c Checker) lacksImages(set *grid.Set) bool {
	for i := range c.Map.Boxes.Numbers(set) {
		if c.Map.Status(i) != boxmap.OK {
			return true
		}
	}
	return false
}

func pick(sets []*grid.Set, ids []int) []*grid.Set {
	picked := make([]*grid.Set, len(ids))
	for k, p := range ids {
		picked[k] = sets[p]
	}
	return picked
}

// traceTubes keeps the tubes of some sets, and objects to those not proved to stay in the domain.
func (c Checker) traceTubes(v *Verdict, sets []*grid.Set, ids []int) {
	for k, tube := range c.Encloser.Tubes(pick(sets, ids)) {
		v.Sets[ids[k]].Tube = tube.Boxes
		if tube.Failed {
			v.object(ids[k], reasonLostTube)
			v.Decomposes = v.Decomposes && v.Criterion != Tubes
		} else if tube.Leaves {
			v.object(ids[k], c.atFace(tube.Exit, reasonLeaves, reasonLeavesAtEnd))
		}
	}
}

// collide finds the tubes that share a box with another set. A tube holds every box that its orbits
// touch, so closed sets that merely touch are caught too.
func (v *Verdict) collide(sets []*grid.Set) {
	if len(sets) < 2 {
		return
	}
	all, owner := grid.Label(sets[0].Shape(), sets)
	lastTube := slices.Repeat([]int{-1}, len(sets))
	for p, s := range v.Sets {
		if s.Tube == nil {
			continue
		}
		for i := range all.Numbers(s.Tube) {
			if q := int(owner[i]); q != p && lastTube[q] != p {
				lastTube[q] = p
				v.Collisions = append(v.Collisions, Collision{Tube: p, Set: q, At: all.Cell(i)})
				v.object(p, fmt.Sprintf(reasonTouches, q))
			}
		}
	}
}
