package stream

import (
	"errors"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

// This file writes and decodes the branches of a cell of parameters, in records that a reader may skip.

const (
	kindBranches    kind = "branches" // says that they were sought
	kindTally       kind = "tally"
	kindOrbitArc    kind = "orbit_arc"
	kindBifurcation kind = "bifurcation"
	kindGap         kind = "gap"
)

type tallyRecord struct {
	tag        `msgpack:"\xff,inline"`
	Parameters hullField  `msgpack:"parameters"`
	Equilibria []arcField `msgpack:"equilibria,omitempty"`
}

type arcField struct {
	Hull     hullField `msgpack:"hull"`
	Unstable *int      `msgpack:"unstable"`
	Path     []float64 `msgpack:"path,omitempty"` // for each sample the parameter, and the point
}

type orbitArcRecord struct {
	tag       `msgpack:"\xff,inline"`
	Range     hullField `msgpack:"range"`
	Stability string    `msgpack:"stability"`
	Period    hullField `msgpack:"period"`
	Hull      hullField `msgpack:"hull"`
	Path      []float64 `msgpack:"path,omitempty"` // the parameter, the period, the least values, the greatest
}

type bifurcationRecord struct {
	tag         `msgpack:"\xff,inline"`
	Kind        string    `msgpack:"kind"`
	Parameters  hullField `msgpack:"parameters"`
	Hull        hullField `msgpack:"hull"`
	Along       int       `msgpack:"along,omitempty"`
	Criticality string    `msgpack:"criticality,omitempty"`
	Frequency   hullField `msgpack:"frequency,omitempty"`
}

type gapRecord struct {
	tag        `msgpack:"\xff,inline"`
	Parameters hullField `msgpack:"parameters"`
	Where      hullField `msgpack:"where,omitempty"`
	Cause      string    `msgpack:"cause"`
}

func (w *Writer) branches(b *claim.Branches, dim int) {
	w.put(&tag{kindBranches})
	for _, t := range b.Tallies {
		r := &tallyRecord{tag: tag{kindTally}, Parameters: packHull(t.Parameters)}
		for _, e := range t.Equilibria {
			arc := arcField{Hull: packHull(e.Hull), Unstable: packUnstable(e.Unstable)}
			for _, s := range e.Path {
				arc.Path = append(append(arc.Path, s.Parameter), s.Least[:dim]...)
			}
			r.Equilibria = append(r.Equilibria, arc)
		}
		w.put(r)
	}
	for _, o := range b.Orbits {
		r := &orbitArcRecord{
			tag: tag{kindOrbitArc}, Range: hullField{o.Range.Lo, o.Range.Hi}, Stability: wording.Stability(o.Stability),
			Period: hullField{o.Period.Lo, o.Period.Hi}, Hull: packHull(o.Hull),
		}
		for _, s := range o.Path {
			r.Path = append(r.Path, slices.Concat([]float64{s.Parameter, s.Period}, s.Least[:dim], s.Greatest[:dim])...)
		}
		w.put(r)
	}
	for _, p := range b.Bifurcations {
		r := &bifurcationRecord{
			tag: tag{kindBifurcation}, Kind: wording.Kind(p.Kind), Parameters: packHull(p.Parameters),
			Hull: packHull(p.Hull), Along: p.Along, Criticality: wording.Criticality(p.Criticality),
		}
		if p.Frequency != nil {
			r.Frequency = hullField{p.Frequency.Lo, p.Frequency.Hi}
		}
		w.put(r)
	}
	for _, g := range b.Gaps {
		w.put(&gapRecord{tag{kindGap}, packHull(g.Parameters), packHull(g.Where), wording.GapCause(g.Cause)})
	}
}

// A branchDecoder gathers the branches of a cell.
type branchDecoder struct {
	unpacker
	claim.Branches
	varied int // parameters
	flow   bool
}

// branches returns those of a cell, or nil if they were not sought.
func (p *part) branches(head *Sweep) (*claim.Branches, error) {
	sought, err := only[tag](p, kindBranches)
	if sought == nil || err != nil {
		return nil, err
	}
	space := head.Document.Space()
	d := &branchDecoder{unpacker: unpacker{dim: space.Dim}, varied: len(head.Space), flow: space.Flow}
	d.require(d.varied <= 2, "branches need one parameter or two")
	return &d.Branches, inTurn(
		func() error { return d.err },
		func() error { return each(p, kindTally, d.tally) },
		func() error { return each(p, kindOrbitArc, d.orbitArc) },
		func() error { return each(p, kindBifurcation, d.bifurcation) },
		func() error { return each(p, kindGap, d.gap) },
		d.disjoint,
	)
}

func (d *branchDecoder) parameters(h hullField) interval.Box {
	d.require(len(h) == 2*d.varied, "it needs two ends for each parameter that is varied")
	return d.hull(h, d.varied)
}

func (d *branchDecoder) interval(h hullField) interval.Interval {
	if sides := d.hull(h, 1); len(sides) == 1 {
		return sides[0]
	}
	return interval.Interval{}
}

// rows cuts a path into samples of so many numbers.
func (d *branchDecoder) rows(path []float64, size int) [][]float64 {
	infinite := func(x float64) bool { return !finite(x) }
	d.require(len(path)%size == 0 && !slices.ContainsFunc(path, infinite), "a path needs whole, finite samples")
	if d.err != nil {
		return nil
	}
	return slices.Collect(slices.Chunk(path, size))
}

func (d *branchDecoder) tally(r *tallyRecord) error {
	t := claim.Tally{Parameters: d.parameters(r.Parameters)}
	for _, e := range r.Equilibria {
		d.require(e.Unstable != nil, "an equilibrium of a tally needs its unstable directions")
		arc := claim.Arc{Equilibrium: claim.Equilibrium{Hull: d.hull(e.Hull, d.dim), Unstable: d.unstable(e.Unstable)}}
		for _, row := range d.rows(e.Path, 1+d.dim) {
			s := claim.Sample{Parameter: row[0]}
			copy(s.Least[:], row[1:])
			s.Greatest = s.Least
			arc.Path = append(arc.Path, s)
		}
		t.Equilibria = append(t.Equilibria, arc)
	}
	d.Tallies = append(d.Tallies, t)
	return d.err
}

func (d *branchDecoder) orbitArc(r *orbitArcRecord) error {
	d.require(d.varied == 1, "a branch of periodic orbits needs one parameter")
	o := claim.OrbitArc{Range: d.interval(r.Range), Period: d.interval(r.Period), Hull: d.hull(r.Hull, d.dim)}
	o.Stability, _ = wording.ParseStability(r.Stability)
	d.require(o.Stability != claim.Undecided, "the stability of the orbit is unknown")
	d.require(o.Period.Hi > 0, "a period must be positive")
	whole := o.Period.Lo == o.Period.Hi && o.Period.Lo >= 2 && o.Period.Lo == float64(int32(o.Period.Lo))
	d.require(d.flow || whole, "the period of an orbit of a map is one whole number from 2 on")
	for _, row := range d.rows(r.Path, 2+2*d.dim) {
		s := claim.Sample{Parameter: row[0], Period: row[1]}
		copy(s.Least[:], row[2:2+d.dim])
		copy(s.Greatest[:], row[2+d.dim:])
		o.Path = append(o.Path, s)
	}
	d.Orbits = append(d.Orbits, o)
	return d.err
}

// bifurcation skips one of a kind that is not known here, so that its gap is undecided.
func (d *branchDecoder) bifurcation(r *bifurcationRecord) error {
	kind, known := wording.ParseKind(r.Kind)
	if !known {
		return nil
	}
	d.require(r.Along >= 0 && r.Along < d.varied, "along must be the number of a parameter that is varied")
	b := claim.Bifurcation{
		Kind: kind, Parameters: d.parameters(r.Parameters), Hull: d.hull(r.Hull, d.dim),
		Along: r.Along, Criticality: wording.ParseCriticality(r.Criticality),
	}
	if r.Frequency != nil {
		b.Frequency = new(d.interval(r.Frequency))
	}
	d.Bifurcations = append(d.Bifurcations, b)
	return d.err
}

func (d *branchDecoder) gap(r *gapRecord) error {
	g := claim.Gap{Parameters: d.parameters(r.Parameters), Cause: wording.ParseGapCause(r.Cause)}
	if r.Where != nil {
		g.Where = d.hull(r.Where, d.dim)
	}
	d.Gaps = append(d.Gaps, g)
	return d.err
}

// disjoint refuses tallies that share an interior point.
func (d *branchDecoder) disjoint() error {
	tallies := slices.SortedFunc(slices.Values(d.Tallies), claim.Tally.Compare)
	for k, t := range tallies {
		for _, later := range tallies[k+1:] {
			if later.Parameters[0].Lo >= t.Parameters[0].Hi {
				break
			}
			if claim.Overlap(t.Parameters, later.Parameters) {
				return errors.New("two tallies overlap")
			}
		}
	}
	return nil
}
