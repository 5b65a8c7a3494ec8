package morsetree

import (
	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/proof/morse"
	"github.com/morseflow/morseflow/pkg/internal/proof/verify"
	"github.com/morseflow/morseflow/pkg/internal/proof/zeros"
)

// A Survey adds to an atlas. Whatever it is asked, it adds only what it has proved.
type Survey struct {
	Atlas
	sys     *system.System
	machine enclose.Machine
	field   *zeros.Prover
	sources map[Place]bool // the sets that are proved to be one point that repels in every direction
}

// NewSurvey begins with the rigorous result of verify on the grid of mkgrid.
func NewSurvey(sys *system.System, first Level, m enclose.Machine, search zeros.Search) *Survey {
	z := zeros.New(field.Of(sys), m.Backend, search)
	return &Survey{Atlas: Atlas{Levels: []Level{first}}, sys: sys, machine: m, field: z, sources: map[Place]bool{}}
}

// Begin returns the places that can be looked into at the start: the Morse sets if they decompose the
// domain, and else the whole.
func (s *Survey) Begin() []*Inquiry { return s.inquiries(0) }

func (s *Survey) inquiries(level int) (open []*Inquiry) {
	l := &s.Levels[level]
	if !l.Verdict.Decomposes || len(l.Morse.Sets) > MostSets {
		return []*Inquiry{{s, Place{level, Whole}, l.Morse.Invariant}}
	}
	for set, boxes := range l.Morse.Sets {
		open = append(open, &Inquiry{s, Place{level, set}, boxes})
	}
	return open
}

// MostSets bounds the Morse sets of all levels together, from the base on.
const MostSets = 4096

// An Inquiry is the search for a finer decomposition of one place.
type Inquiry struct {
	survey *Survey
	place  Place
	boxes  *grid.Set // hold a neighbourhood of its invariant set, and lie within its own boxes
}

// Place returns what the inquiry is about.
func (q *Inquiry) Place() Place { return q.place }

// Boxes returns where the invariant set may still lie.
func (q *Inquiry) Boxes() *grid.Set { return q.boxes }

// A Trial is a box map for an inquiry, with its components.
type Trial struct {
	inquiry  *Inquiry
	step     string
	encloser *enclose.Encloser
	m        *boxmap.Map
	d        *morse.Decomposition
}

// Map returns the box map.
func (t *Trial) Map() *boxmap.Map { return t.m }

// Encloser returns the encloser that made it.
func (t *Trial) Encloser() *enclose.Encloser { return t.encloser }

// Morse returns its Morse sets.
func (t *Trial) Morse() *morse.Decomposition {
	if t.d == nil {
		t.d = morse.Decompose(t.m, func(int) {})
	}
	return t.d
}

// Try encloses the boxes on a grid that refines theirs. The trial is nil if that would pass the limit, or
// if the grid or the step cannot be used.
func (q *Inquiry) Try(shape grid.Shape, step string, limit enclose.Cost) (*Trial, enclose.Cost) {
	if !shape.Refines(q.boxes.Shape()) {
		return nil, enclose.Cost{}
	}
	boxes, err := q.boxes.On(shape)
	if err != nil {
		return nil, enclose.Cost{}
	}
	e, err := encloser(q.survey.sys, shape, step, q.survey.machine)
	if err != nil {
		return nil, enclose.Cost{}
	}
	m, cost := e.TryCost(boxes, limit)
	if m == nil {
		return nil, cost
	}
	return &Trial{inquiry: q, step: step, encloser: e, m: m}, cost
}

// Accept repairs and checks a trial. If it decomposes the place, and loses nothing that was verified, it
// becomes a level, and Accept returns the inquiries into its sets in place of the trial's own. Otherwise
// it narrows the trial's inquiry, and returns that.
func (t *Trial) Accept(occupied verify.Occupied) []*Inquiry {
	q, s := t.inquiry, t.inquiry.survey
	d, v := verify.Checker{Map: t.m, Encloser: t.encloser, Rigorous: true, Brief: true}.Repair(t.Morse(), occupied)
	sets := len(d.Sets)
	if q.place.Set != Whole {
		for _, l := range s.Levels[s.Base():] {
			sets += len(l.Morse.Sets)
		}
	}
	if !v.Decomposes || sets > MostSets || s.verified(q.place) && !v.Verified {
		q.boxes = d.Invariant
		return []*Inquiry{q}
	}
	s.Levels = append(s.Levels, Level{Of: q.place, Step: t.step, Map: t.m, Morse: d, Verdict: v})
	return s.inquiries(len(s.Levels) - 1)
}

func (a *Atlas) verified(p Place) bool {
	v := a.Levels[p.Level].Verdict
	if p.Set == Whole {
		return v.Verified
	}
	return v.Sets[p.Set].Verified
}
