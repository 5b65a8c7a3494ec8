package branches

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/claim"
)

// A branch is a tube that holds exactly one zero for each value of its parameters.
type branch struct {
	tube
	place    place
	unstable int // directions, or claim.NotHyperbolic
}

// A doubt is why a count is not proved.
type doubt struct {
	cause    claim.GapCause
	where    interval.Box
	suspects [][]float64 // points near which there may be a bifurcation
}

// A slab is the domain times a box of parameters, with what is known of its zeros.
type slab struct {
	parameters interval.Box
	pieces     []interval.Box // hold all the zeros
	arcs       []arc          // unless there is a doubt, these are all the zeros in the domain
	doubt      *doubt
}

// suspect records an obstacle to the count. The least cause is the one that is told.
func (s *slab) suspect(cause claim.GapCause, where interval.Box) {
	s.doubt = s.doubt.and(&doubt{cause, where, [][]float64{where.Mid()}})
}

// and returns both doubts as one. The first may be nil, and is used up.
func (d *doubt) and(other *doubt) *doubt {
	if d == nil {
		return &doubt{other.cause, other.where, slices.Clone(other.suspects)}
	}
	d.cause = min(d.cause, other.cause)
	d.where = d.where.Join(other.where)
	d.suspects = append(d.suspects, other.suspects...)
	return d
}

// A piece is a box that may hold zeros.
type piece struct {
	box    interval.Box
	image  tube // under Krawczyk's operator, which holds the same zeros; it may have no sides
	shrunk bool // it was narrowed so much that it need not be halved
}

// A census halves the pieces of a slab until each is proved empty, or to hold no zero but that of a branch.
type census struct {
	task
	*slab
	branches []branch // distinct
	blocked  bool     // no halving of pieces can finish it
	crowded  bool     // its pieces are too many to hand on
}

// count takes the census of some pieces that hold all the zeros for some parameters.
func (t task) count(parameters interval.Box, pending []interval.Box) *slab {
	c := census{task: t, slab: &slab{parameters: parameters, pieces: pending}}
	for len(pending) > 0 && !c.blocked {
		if budget.Work(len(pending))*t.values.cost() > t.work.Left() {
			c.suspect(claim.Unfinished, hullOf(pending))
			break
		}
		pending = c.round(pending)
	}
	for _, x := range pending {
		c.suspect(c.doubt.cause, x)
	}
	for _, b := range c.branches {
		pending = append(slices.Clip(pending), t.inDomain(b.hull())...)
		if b.place == inside {
			c.arcs = append(c.arcs, arc{[]tube{b.tube}, b.unstable})
		}
	}
	if !c.crowded {
		c.pieces = pending
	}
	return c.slab
}

// round returns what is left of some pieces after one look at each.
func (c *census) round(pending []interval.Box) []interval.Box {
	pieces := c.sift(pending)
	c.seek(pieces)
	pieces = slices.DeleteFunc(pieces, func(x piece) bool { return c.explained(x, minute) })
	c.lookAtCentres(pieces)
	return c.halve(pieces)
}

// sift returns the pieces that are not proved empty, narrowed.
func (c *census) sift(boxes []interval.Box) []piece {
	tubes := make([]tube, len(boxes))
	pieces := make([]piece, len(boxes))
	for k, x := range boxes {
		tubes[k], pieces[k].box = straight(x, c.parameters), x
	}
	c.models(c.values, tubes, func(k int, m *model) {
		x, image := c.narrowed(tubes[k], m)
		pieces[k] = piece{x, image, c.share(x) < c.share(boxes[k])/2}
	})
	return slices.DeleteFunc(pieces, func(x piece) bool { return x.box == nil })
}

// minute is a share of the axes that is far above rounding, and far below the size of the domain.
const minute = 0x1p-20

// seek looks for branches in the pieces that Krawczyk's operator contracts, and in the minute ones.
func (c *census) seek(pieces []piece) {
	const mostMisses = 2
	misses := 0
	for _, x := range pieces {
		if misses == mostMisses || c.blocked {
			return
		}
		start := x.box
		if x.image.sides != nil && c.share(x.image.core()) <= c.share(x.box) {
			start = x.image.core()
		} else if c.share(x.box) > minute {
			continue
		}
		meets := func(b branch) bool { return !c.field.Apart(b.hull(), x.box) }
		if !slices.ContainsFunc(c.branches, meets) && !c.follow(start.Mid()) {
			misses++
		}
	}
}

// follow looks for a new branch from a point, and reports whether it found one.
func (c *census) follow(start []float64) bool {
	x := c.zeroNear(start, c.parameters)
	if x == nil {
		return false
	}
	c.home(x)
	point := interval.At(x)
	if slices.ContainsFunc(c.branches, func(b branch) bool { return !c.field.Apart(point, b.core()) }) {
		return false
	}
	faces := c.facesNear(x, onFace)
	for _, on := range faces {
		if b, ok := c.branchOn(on, x); ok {
			return c.add(b)
		}
	}
	if c.place(point, faces[0]) != outside {
		c.block(c.obstacle(point), point)
	}
	return false
}

func (c *census) block(cause claim.GapCause, where interval.Box) {
	c.suspect(cause, where)
	c.blocked = true
}

// branchOn proves a branch on a face near a point.
func (c *census) branchOn(on *face, near []float64) (branch, bool) {
	x, ok := c.exists(near, on, c.parameters)
	if !ok {
		return branch{}, false
	}
	m, unique := c.atMostOne(x)
	if !unique || !c.nearHome(x.hull()) {
		return branch{}, false
	}
	b := branch{x, c.place(x.hull(), on), c.unstable(m)}
	if b.unstable != claim.NotHyperbolic && !c.eigenvaluesTell(x, m) {
		b.unstable = claim.NotHyperbolic
	}
	return b, true
}

// add records a branch if it is apart from all that are known.
func (c *census) add(b branch) bool {
	if slices.ContainsFunc(c.branches, func(known branch) bool { return !c.apart(known.tube, b.tube) }) {
		return false
	}
	c.branches = append(c.branches, b)
	switch {
	case b.place == astride:
		c.suspect(claim.AtFace, b.hull())
	case b.place == inside && b.unstable == claim.NotHyperbolic:
		c.suspect(claim.Singular, b.hull())
	}
	return true
}

// explained reports whether a piece is proved to hold no zero but that of a branch: some tube that holds both has at
// most one. A branch is tried if it is about as near as the two are large, or within some share of the axes.
func (c *census) explained(x piece, reach float64) bool {
	for _, b := range c.branches {
		both := c.beside(b.tube, x.box)
		hull := both.hull()
		if c.share(hull.Join(x.box)) > reach+2*(c.share(hull)+c.share(x.box)) {
			continue
		}
		for a := range both.sides {
			drift := affine{slope: both.sides[a].slope}
			offset := x.box[a].Sub(drift.hull())
			if x.image.sides != nil {
				relative := x.image.sides[a].minus(&drift)
				offset = offset.Meet(relative.hull())
			}
			both.sides[a].rest = both.sides[a].rest.Join(offset)
		}
		if _, unique := c.atMostOne(both); unique {
			return true
		}
	}
	return false
}

// swept reports whether the parameters seem to carry a zero through a piece, and far beyond it.
func (c *census) swept(x piece) bool {
	return x.image.sides != nil && c.share(x.image.hull()) > max(4*c.share(x.box), 1.5*c.share(x.image.core()))
}

// lookAtCentres blocks the census if it cannot settle even the centre of a piece. That of a swept piece must be
// explained.
func (c *census) lookAtCentres(pieces []piece) {
	if c.blocked {
		return
	}
	centres := make([]tube, len(pieces))
	obstacles := make([]claim.GapCause, len(pieces))
	for k, x := range pieces {
		centres[k], obstacles[k] = straight(interval.At(x.box.Mid()), c.parameters), claim.Undefined
	}
	c.models(c.values, centres, func(k int, m *model) {
		obstacles[k] = claim.Singular
		if slices.ContainsFunc(m.bounds, nonzero) && !c.swept(pieces[k]) {
			obstacles[k] = 0
		}
	})
	for k, cause := range obstacles {
		centre := piece{box: centres[k].core()}
		if cause == 0 || c.explained(centre, 1) {
			continue
		}
		if c.blocked || !c.follow(centre.box.Mid()) {
			c.block(cause, pieces[k].box)
			return
		}
	}
}

// halve cuts the pieces in two, or only the large ones once the census is blocked. It blocks the census if one is too
// small, or if so many are small that they must lie along a curve of zeros.
func (c *census) halve(pieces []piece) (parts []interval.Box) {
	const (
		large, small, tiny = 0x1p-3, 0x1p-6, 0x1p-50 // shares of an axis
		mostSmall          = 128                     // times 2 for each variable
		mostPieces         = 1 << 16
	)
	crowd := 0
	for _, x := range pieces {
		axis, share := c.widest(x.box)
		if share < small {
			crowd++
		}
		lower, upper := x.box.Halves(axis)
		switch {
		case x.shrunk || c.blocked && share < large:
			parts = append(parts, x.box)
		case share < tiny || x.box[axis].Width() < 0x1p-44*x.box[axis].Magnitude():
			c.block(c.obstacle(x.box), x.box)
			parts = append(parts, x.box)
		default:
			parts = append(parts, lower, upper)
		}
	}
	switch {
	case crowd > mostSmall<<c.dim:
		c.block(c.obstacle(parts[0]), parts[0])
		c.crowded = true
	case len(parts) > mostPieces:
		c.block(claim.Unfinished, parts[0])
		c.crowded = true
	}
	return parts
}

// obstacle says why a small box is not settled.
func (c *census) obstacle(x interval.Box) claim.GapCause {
	around := slices.Clone(x)
	for a, side := range x {
		around[a] = side.Add(interval.Ball(minute * c.unit(a, side.Mid())))
	}
	if c.linearise(straight(around, c.parameters)) == nil {
		return claim.Undefined
	}
	return claim.Singular
}

func hullOf(boxes []interval.Box) interval.Box {
	hull := boxes[0]
	for _, x := range boxes[1:] {
		hull = hull.Join(x)
	}
	return hull
}
