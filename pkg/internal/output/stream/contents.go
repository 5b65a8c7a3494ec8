package stream

import (
	"errors"
	"fmt"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

// This file writes and decodes what each Morse set is proved to hold.

// A contentsRecord speaks for one set, or for many of which the same is known and in which nothing was found.
type contentsRecord struct {
	tag        `msgpack:"\xff,inline"`
	IDs        []byte       `msgpack:"ids"`
	Equilibria []pointField `msgpack:"equilibria,omitempty"`
	Counted    bool         `msgpack:"counted,omitempty"`
	Orbit      *orbitField  `msgpack:"orbit,omitempty"`
	Exact      bool         `msgpack:"exact,omitempty"`
	Undecided  string       `msgpack:"undecided,omitempty"`
	Cycle      *cycleField  `msgpack:"cycle,omitempty"`
	More       []cycleField `msgpack:"more_cycles,omitempty"`
	Exhaustive bool         `msgpack:"exhaustive,omitempty"`
	Unique     bool         `msgpack:"unique,omitempty"`
	Unproved   string       `msgpack:"unproved,omitempty"`
	Basin      *basinField  `msgpack:"basin,omitempty"`
	Hides      string       `msgpack:"hides,omitempty"`
}

// A hullField has the lower and the upper end of each side in turn.
type hullField []float64

type pointField struct {
	Hull     hullField `msgpack:"hull"`
	Unstable *int      `msgpack:"unstable,omitempty"`
}

type orbitField struct {
	Points   []hullField `msgpack:"points"`
	Unstable *int        `msgpack:"unstable,omitempty"`
}

type cycleField struct {
	Through   hullField `msgpack:"through,omitempty"`
	Period    hullField `msgpack:"period,omitempty"`
	Stability string    `msgpack:"stability,omitempty"`
	// Saddle is no value of Stability, since readers of version 2 refuse one that they do not know.
	Saddle      bool             `msgpack:"saddle,omitempty"`
	Multipliers hullField        `msgpack:"multipliers,omitempty"`
	Path        []float64        `msgpack:"path,omitempty"`
	Basin       *cycleBasinField `msgpack:"basin,omitempty"`
}

type cycleBasinField struct {
	Axis int       `msgpack:"axis"`
	Box  hullField `msgpack:"box"`
}

type basinField struct {
	Volume float64 `msgpack:"volume"`
	Global bool    `msgpack:"global,omitempty"`
}

// found reports whether the record speaks of something that only one set can hold.
func (r *contentsRecord) found() bool {
	return len(r.Equilibria) > 0 || r.Orbit != nil || r.Cycle != nil || r.Basin != nil
}

func (w *Writer) contents(doc *Document) {
	var records []*contentsRecord
	alike := map[string]*contentsRecord{}
	flow := doc.Space().Flow
	for id, set := range doc.Findings.Sets {
		r := newContentsRecord(&set, doc.Space().Dim)
		r.Hides = wording.Hidden(set, flow, doc.AdaptBudget())
		key, err := encode(r, 0)
		if twin := alike[string(key)]; err == nil && twin != nil && !r.found() && len(twin.IDs) < 4*recordItems {
			r = twin
		} else {
			records, alike[string(key)] = append(records, r), r
		}
		r.IDs = packInts(r.IDs, id)
	}
	for _, r := range records {
		w.put(r)
	}
}

func newContentsRecord(s *claim.Set, dim int) *contentsRecord {
	r := &contentsRecord{
		tag: tag{kindContents}, Counted: s.Counted, Exact: s.Exact, Undecided: s.Undecided,
		Exhaustive: s.Exhaustive, Unique: s.Unique, Unproved: s.Unproved,
	}
	for _, e := range s.Equilibria {
		r.Equilibria = append(r.Equilibria, pointField{packHull(e.Hull), packUnstable(e.Unstable)})
	}
	if s.Orbit != nil {
		r.Orbit = new(packOrbit(*s.Orbit))
	}
	if s.Cycle != nil {
		r.Cycle = new(packCycle(*s.Cycle, dim))
	}
	for _, c := range s.More {
		r.More = append(r.More, packCycle(c, dim))
	}
	if b := s.Basin; b != nil {
		r.Basin = &basinField{b.Volume, b.Global}
	}
	return r
}

func packOrbit(o claim.Orbit) orbitField {
	f := orbitField{Unstable: packUnstable(o.Unstable)}
	for _, p := range o.Points {
		f.Points = append(f.Points, packHull(p))
	}
	return f
}

func packCycle(c claim.Cycle, dim int) cycleField {
	f := cycleField{Through: packHull(c.Through), Saddle: c.Stability == claim.Saddle}
	if !f.Saddle {
		f.Stability = wording.Stability(c.Stability)
	}
	if c.Period != nil {
		f.Period = packHull(interval.Box{*c.Period})
	}
	f.Multipliers = packHull(c.Multipliers)
	for _, x := range c.Path {
		f.Path = append(f.Path, x[:dim]...)
	}
	if c.Basin != nil {
		f.Basin = &cycleBasinField{c.Basin.Axis, packHull(c.Basin.Box)}
	}
	return f
}

func packHull(b interval.Box) (h hullField) {
	for _, side := range b {
		h = append(h, side.Lo, side.Hi)
	}
	return h
}

func packUnstable(n int) *int {
	if n == claim.NotHyperbolic {
		return nil
	}
	return &n
}

// contents decodes the records of so many sets. Each set is named once, so the count is backed by data.
func (d *decoder) contents(count int) ([]claim.Set, error) {
	byID := map[int]*claim.Set{}
	err := each(d.part, kindContents, func(r *contentsRecord) error {
		ids, err := unpackInts(r.IDs, 1)
		if err != nil {
			return err
		}
		if len(ids) > 1 && r.found() {
			return errors.New("several sets cannot hold the same orbit or basin")
		}
		set, err := r.unpack(d.shape.Dim)
		set.Hides = wording.ParseHidden(r.Hides, set, d.doc.Space().Flow, d.doc.AdaptBudget())
		for _, id := range slices.Concat(ids...) {
			if id < 0 || id >= count || byID[id] != nil {
				return fmt.Errorf("set %d is repeated, or is not one of the %d", id, count)
			}
			byID[id] = &set
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	if len(byID) != count {
		return nil, fmt.Errorf("it has the contents of %d sets, but findings on %d", len(byID), count)
	}
	sets := make([]claim.Set, count)
	for id := range sets {
		sets[id] = *byID[id]
	}
	return sets, nil
}

func (r *contentsRecord) unpack(dim int) (s claim.Set, err error) {
	u := unpacker{dim: dim}
	s.Points = claim.Points{Counted: r.Counted, Exact: r.Exact, Undecided: r.Undecided}
	s.Cycles = claim.Cycles{Exhaustive: r.Exhaustive, Unique: r.Unique, Unproved: r.Unproved}
	for _, e := range r.Equilibria {
		point := claim.Equilibrium{Hull: u.hull(e.Hull, dim), Unstable: u.unstable(e.Unstable)}
		s.Equilibria = append(s.Equilibria, point)
	}
	if r.Orbit != nil {
		s.Orbit = new(u.orbit(*r.Orbit))
	}
	if r.Cycle != nil {
		s.Cycle = u.cycle(r.Cycle)
	}
	u.require(r.Cycle != nil || len(r.More) == 0, "more cycles need a first")
	for _, c := range r.More {
		s.More = append(s.More, *u.cycle(&c))
	}
	if b := r.Basin; b != nil {
		u.require(b.Volume >= 0 && finite(b.Volume), "the volume of a basin must be finite and not negative")
		s.Basin = &claim.Basin{Volume: b.Volume, Global: b.Global}
	}
	things := len(s.Equilibria) + len(s.More)
	for _, held := range []bool{s.Orbit != nil, s.Cycle != nil} {
		if held {
			things++
		}
	}
	u.require(!s.Exact || things == 1 && s.Cycle == nil,
		"an exact set holds one equilibrium or one orbit of a map, and nothing else")
	u.require(!s.Unique || things == 1 && s.Cycle != nil,
		"a set that is a unique cycle holds that cycle, and nothing else")
	return s, u.err
}

// An unpacker checks fields as it converts them, and keeps the first fault.
type unpacker struct {
	dim int
	err error
}

func (u *unpacker) require(ok bool, rule string) {
	if !ok && u.err == nil {
		u.err = errors.New(rule)
	}
}

func (u *unpacker) hull(h hullField, sides int) (b interval.Box) {
	u.require(len(h) == 2*sides, "a hull needs two ends for each variable, and a period two ends")
	for ; len(h) > 1; h = h[2:] {
		u.require(h[0] <= h[1] && finite(h[0]) && finite(h[1]), "the ends of an interval must be finite and in order")
		b = append(b, interval.Interval{Lo: h[0], Hi: h[1]})
	}
	return b
}

func (u *unpacker) unstable(n *int) int {
	if n == nil {
		return claim.NotHyperbolic
	}
	u.require(*n >= 0 && *n <= u.dim, "the unstable directions must number from 0 to the dimension")
	return *n
}

func (u *unpacker) orbit(f orbitField) claim.Orbit {
	u.require(len(f.Points) > 1, "a periodic orbit needs two points or more")
	o := claim.Orbit{Unstable: u.unstable(f.Unstable)}
	for _, p := range f.Points {
		o.Points = append(o.Points, u.hull(p, u.dim))
	}
	return o
}

func (u *unpacker) cycle(f *cycleField) *claim.Cycle {
	stability, known := wording.ParseStability(f.Stability)
	c := &claim.Cycle{Stability: stability}
	u.require(known && stability != claim.Saddle, "the stability of the cycle is unknown")
	if f.Saddle {
		u.require(stability == claim.Undecided && u.dim > 2, "a saddle cycle needs three variables, and no stability")
		c.Stability = claim.Saddle
	}
	if f.Multipliers != nil {
		c.Multipliers = u.hull(f.Multipliers, u.dim-1)
	}
	infinite := func(x float64) bool { return !finite(x) }
	u.require(len(f.Path)%u.dim == 0 && !slices.ContainsFunc(f.Path, infinite), "a path needs whole, finite points")
	for x := range slices.Chunk(f.Path, u.dim) {
		var point matrix.Vector
		copy(point[:], x)
		c.Path = append(c.Path, point)
	}
	if f.Through != nil {
		c.Through = u.hull(f.Through, u.dim)
	}
	if f.Period != nil {
		if period := u.hull(f.Period, 1); len(period) == 1 {
			u.require(period[0].Hi > 0, "a period must be positive")
			c.Period = &period[0]
		}
	}
	if f.Basin != nil {
		u.require(c.Stability == claim.Attracting, "only an attracting cycle has a basin")
		c.Basin = u.sectionBasin(f.Basin)
	}
	return c
}

func (u *unpacker) sectionBasin(f *cycleBasinField) *claim.SectionBasin {
	box := u.hull(f.Box, u.dim)
	flat := f.Axis >= 0 && f.Axis < len(box) && box[f.Axis].Lo == box[f.Axis].Hi
	u.require(flat, "the basin of a cycle must be flat along its axis")
	return &claim.SectionBasin{Axis: f.Axis, Box: box}
}
