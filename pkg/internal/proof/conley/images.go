package conley

import (
	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

// fetchBatch is the most boxes in one call of Dynamics.LeftOut: enough to hide the cost of a call, and
// few enough to keep all threads busy.
const fetchBatch = 4096

// An enclosure is what Dynamics said about one box.
type enclosure struct {
	status boxmap.Status
	image  grid.Rect
}

// fetch asks Dynamics for the images that the tasks want.
func (s *solver) fetch(tasks []*task) {
	b := grid.NewBuilder(s.shape)
	for _, t := range tasks {
		for _, c := range t.wanted {
			b.Add(c)
		}
	}
	wanted := b.Set()
	answers := make([]*boxmap.Map, (wanted.Len()+fetchBatch-1)/fetchBatch)
	s.inParallel(len(answers), func(k int) {
		batch := grid.NewBuilder(s.shape)
		for _, c := range wanted.Range(k*fetchBatch, min((k+1)*fetchBatch, wanted.Len())) {
			batch.Add(c)
		}
		answers[k] = s.Dynamics.LeftOut(s.Map, batch.Set())
	})
	for _, c := range wanted.All() {
		s.fresh[c] = enclosure{status: boxmap.Failed} // as are those that the box map failed on
	}
	for _, m := range answers {
		for i, c := range m.Boxes.All() {
			s.fresh[c] = enclosure{m.Status(i), m.Image(i)}
		}
	}
}

// restrict returns the map on some boxes, taking from the fresh images what the box map lacks. It also
// lists the boxes that Dynamics has not been asked about yet. The error says that it failed on one.
func (s *solver) restrict(boxes *grid.Set) (m *boxmap.Map, wanted []grid.Cell, err error) {
	m = boxmap.New(boxes)
	var room [4]grid.Span
	var image grid.Rect
	i := 0
	for _, run := range boxes.Runs() {
		row := s.shape.Rect(run)
		spans := s.Map.Boxes.Spans(room[:0], &row)
		whole := len(spans) == 1 && spans[0].To-spans[0].From == run.Len
		for k, c := 0, run.Start; k < int(run.Len); k, i = k+1, i+1 {
			var j int
			if whole {
				j = int(spans[0].From) + k
			} else {
				j = s.Map.Boxes.Index(c)
			}
			if j >= 0 && s.Map.Status(j) == boxmap.OK {
				s.Map.LoadImage(&image, j)
				m.Set(i, boxmap.OK, &image)
			} else if e, asked := s.fresh[c]; !asked {
				wanted = append(wanted, c)
			} else if e.status == boxmap.OK {
				m.Set(i, boxmap.OK, &e.image)
			} else {
				return nil, nil, errFailedExit
			}
			c[s.shape.Dim-1]++
		}
	}
	return m, wanted, nil
}

// holdsFailed reports whether the box map failed on one of the boxes.
func (s *solver) holdsFailed(boxes *grid.Set) bool {
	for i := range s.Map.Boxes.Numbers(boxes) {
		if s.Map.Status(i) == boxmap.Failed {
			return true
		}
	}
	return false
}
