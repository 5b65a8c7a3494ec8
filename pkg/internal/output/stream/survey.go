package stream

import (
	"fmt"
	"maps"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/model/survey"
)

// A Survey is what simulation shows of the domain. It is no part of the proof.
type Survey = survey.Survey

const (
	kindSurvey  kind = "survey"
	kindTypical kind = "typical"
)

type surveyRecord struct {
	tag    `msgpack:"\xff,inline"`
	Survey `msgpack:"\xfe,inline"`
}

func (w *Writer) survey(s *Survey) {
	if s != nil {
		w.put(&surveyRecord{tag{kindSurvey}, *s})
	}
}

func (d *decoder) survey() error {
	return each(d.part, kindSurvey, func(r *surveyRecord) error {
		d.doc.Survey = &r.Survey
		return r.Check(d.shape.Dim)
	})
}

type typicalRecord struct {
	tag          `msgpack:"\xff,inline"`
	ID           int `msgpack:"id"`
	survey.Orbit `msgpack:"\xfe,inline"`
}

func (w *Writer) typical(orbits map[int]*survey.Orbit) {
	for _, id := range slices.Sorted(maps.Keys(orbits)) {
		w.put(&typicalRecord{tag{kindTypical}, id, *orbits[id]})
	}
}

func (d *decoder) typical(sets []claim.Set) error {
	return each(d.part, kindTypical, func(r *typicalRecord) error {
		if r.ID < 0 || r.ID >= len(sets) || sets[r.ID].Chaos == nil {
			return fmt.Errorf("set %d has no horseshoe", r.ID)
		}
		if d.doc.Typical == nil {
			d.doc.Typical = map[int]*survey.Orbit{}
		}
		d.doc.Typical[r.ID] = &r.Orbit
		return r.Check(d.shape.Dim)
	})
}
