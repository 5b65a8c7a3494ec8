// Package survey holds what simulation shows of a system and its domain. It is plain data, and no part of any proof.
package survey

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A Survey is what sampled orbits did. The tags are the names in a stream.
type Survey struct {
	// Hints are all that a survey holds until it is made.
	Hints Hints `msgpack:"hints,omitempty"`
	// Chosen: some range of the domain was not given, and comes from this survey.
	Chosen bool `msgpack:"chosen,omitempty"`
	// Exits are the faces through which sampled orbits leave the domain.
	Exits []Face `msgpack:"exits,omitempty"`
	// Tight are the faces that a recurrent set crosses or almost touches, and that could be moved out.
	Tight []Face `msgpack:"tight,omitempty"`
	// Lingers: no attractor is found in the domain, but a sampled orbit stays there for as long as it is followed.
	Lingers bool `msgpack:"lingers,omitempty"`
	// Unbounded: some sampled orbit runs off to infinity.
	Unbounded bool `msgpack:"unbounded,omitempty"`
	// Attractors are where sampled orbits settle, in the domain or not.
	Attractors []Attractor `msgpack:"attractors,omitempty"`
	// Suggested holds the domain and all Attractors. It is nil unless the domain cuts or misses one.
	Suggested Box `msgpack:"suggested,omitempty"`
}

// Hints are what an imported file says about the states that matter.
type Hints struct {
	Start   []float64 `msgpack:"start,omitempty"`   // the initial values, or nil
	Amounts bool      `msgpack:"amounts,omitempty"` // the variables are amounts, as a rule
	Totals  []Total   `msgpack:"totals,omitempty"`
	// Window is nil, or has the range over which each variable is plotted. The ends are equal for one that is not.
	Window Box `msgpack:"-"`
}

// A Total bounds a weighted sum of the variables: beyond it, an amount that was removed would be negative.
type Total struct {
	Weights []float64 `msgpack:"weights"`
	Most    float64   `msgpack:"most"`
}

// IsZero reports whether there is no hint for a stream to carry.
func (h Hints) IsZero() bool { return h.Start == nil && !h.Amounts && h.Totals == nil }

// A Face is one end of an axis.
type Face struct {
	Axis  int  `msgpack:"axis"`
	Upper bool `msgpack:"upper"`
}

// An Attractor is a set on which a sampled orbit settles.
type Attractor struct {
	Hull   Box     `msgpack:"hull"`
	Form   Form    `msgpack:"form"`
	Period float64 `msgpack:"period,omitempty"` // of a Cycle, roughly
	Place  Place   `msgpack:"place"`
}

// A Form is what an attractor looks like.
type Form string

// The forms.
const (
	Point     Form = "point"
	Cycle     Form = "cycle"
	Irregular Form = "irregular" // neither: it may be chaotic or quasiperiodic, or the orbit has yet to settle
)

// A Place is where an attractor lies.
type Place string

// The places.
const (
	Inside  Place = "inside"
	Cut     Place = "cut" // partly inside the domain
	Outside Place = "outside"
)

// A Box has a range for each axis.
type Box []Range

// A Range is a closed interval.
type Range struct {
	Lo float64 `msgpack:"lo"`
	Hi float64 `msgpack:"hi"`
}

// AttractsInside reports whether a simulated attractor lies in the domain. A nil survey has none.
func (s *Survey) AttractsInside() bool {
	return s != nil && slices.ContainsFunc(s.Attractors, func(a Attractor) bool { return a.Place == Inside })
}

// Check reports a survey that does not fit a system of so many variables.
func (s *Survey) Check(dim int) error {
	if slices.ContainsFunc(slices.Concat(s.Exits, s.Tight), func(f Face) bool { return f.Axis < 0 || f.Axis >= dim }) {
		return errors.New("a face names no axis")
	}
	short := func(t Total) bool { return len(t.Weights) != dim }
	if s.Hints.Start != nil && len(s.Hints.Start) != dim || slices.ContainsFunc(s.Hints.Totals, short) {
		return errors.New("a hint lacks a number for each axis")
	}
	misfit := func(a Attractor) bool { return !a.Hull.fits(dim) }
	if slices.ContainsFunc(s.Attractors, misfit) || s.Suggested != nil && !s.Suggested.fits(dim) {
		return errors.New("a box lacks a finite range for each axis")
	}
	return nil
}

func (b Box) fits(dim int) bool {
	improper := func(r Range) bool { return !(r.Lo <= r.Hi) || math.IsInf(r.Lo, 0) || math.IsInf(r.Hi, 0) }
	return len(b) == dim && !slices.ContainsFunc(b, improper)
}

// Number writes an end of a range as the shortest formula that stands for it.
func Number(x float64) string {
	if x == 0 {
		return "0"
	}
	if size := math.Abs(x); 1e-4 <= size && size < 1e6 {
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	return strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e-").Replace(strconv.FormatFloat(x, 'e', -1, 64))
}
