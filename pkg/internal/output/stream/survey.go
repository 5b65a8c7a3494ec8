package stream

import "github.com/morseflow/morseflow/pkg/internal/model/survey"

// A Survey is what simulation shows of the domain. It is no part of the proof.
type Survey = survey.Survey

const kindSurvey kind = "survey"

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
