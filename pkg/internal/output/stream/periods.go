package stream

import (
	"errors"
	"fmt"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/claim"
)

// This file writes and decodes what conley --periods proves, in records that a reader may skip.

const (
	kindPeriods kind = "periods"
	kindOrbits  kind = "orbits"
)

type periodsRecord struct {
	tag     `msgpack:"\xff,inline"`
	Periods []periodField `msgpack:"periods"`
}

type periodField struct {
	Orbits    int    `msgpack:"orbits"`
	Counted   bool   `msgpack:"counted,omitempty"`
	Undecided string `msgpack:"undecided,omitempty"`
}

// An orbitsRecord holds some of the periodic orbits of a set after its first.
type orbitsRecord struct {
	tag    `msgpack:"\xff,inline"`
	ID     int          `msgpack:"id"`
	Orbits []orbitField `msgpack:"orbits"`
}

func (w *Writer) periods(report *claim.Report) {
	const recordOrbits = 256
	if report.Periods != nil {
		r := &periodsRecord{tag: tag{kindPeriods}}
		for _, p := range report.Periods {
			r.Periods = append(r.Periods, periodField(p))
		}
		w.put(r)
	}
	for id, set := range report.Sets {
		for orbits := range slices.Chunk(set.MoreOrbits, recordOrbits) {
			r := &orbitsRecord{tag: tag{kindOrbits}, ID: id}
			for _, o := range orbits {
				r.Orbits = append(r.Orbits, packOrbit(o))
			}
			w.put(r)
		}
	}
}

// periods gives a report its counts, and each of its sets their further orbits.
func (d *decoder) periods(report *claim.Report) error {
	const mostOrbits = 1 << 31 // of one period; it keeps the numbers of points from overflowing
	r, err := only[periodsRecord](d.part, kindPeriods)
	if err != nil {
		return err
	}
	if r != nil {
		for _, p := range r.Periods {
			if p.Orbits < 0 || p.Orbits >= mostOrbits || d.doc.Space().Flow {
				return errors.New("only a map has periods, each with from 0 to 2^31 - 1 orbits")
			}
			report.Periods = append(report.Periods, claim.Period(p))
		}
	}
	return each(d.part, kindOrbits, func(r *orbitsRecord) error {
		if r.ID < 0 || r.ID >= len(report.Sets) || report.Sets[r.ID].Orbit == nil || report.Sets[r.ID].Exact {
			return fmt.Errorf("set %d has no first periodic orbit, or is no more than that", r.ID)
		}
		set, u := &report.Sets[r.ID], unpacker{dim: d.shape.Dim}
		for _, o := range r.Orbits {
			set.MoreOrbits = append(set.MoreOrbits, u.orbit(o))
		}
		return u.err
	})
}
