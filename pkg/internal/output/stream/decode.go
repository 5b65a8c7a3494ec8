package stream

import (
	"cmp"
	"errors"
	"fmt"
	"runtime"
	"slices"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/base/parallel"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

// A decoder turns records into a Document, and checks all that later code takes for granted.
type decoder struct {
	*part
	doc   *Document
	shape grid.Shape
	runs  map[setName][]grid.Run
	finer map[setName]grid.Shape // the grids of the sets that lie on one of their own
}

type setName struct {
	role role
	id   int
}

func (p *part) document() (*Document, error) {
	d := p.decoder(&Document{})
	return d.doc, inTurn(d.header, d.history, d.survey, d.grid, d.enclosure,
		d.decomposition, d.verdict, d.tree, d.indices, d.findings)
}

func (p *part) decoder(doc *Document) *decoder {
	return &decoder{part: p, doc: doc, runs: map[setName][]grid.Run{}, finer: map[setName]grid.Shape{}}
}

func inTurn(steps ...func() error) error {
	for _, step := range steps {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}

func (d *decoder) header() error {
	r, err := only[headerRecord](d.part, kindHeader)
	if err != nil {
		return err
	}
	d.doc.System, err = system.FromSpec(r.System)
	if err != nil {
		return err
	}
	d.doc.Rigorous, d.doc.Adapt, d.doc.Budget = r.Rigorous, r.Budget > 0, r.Budget
	if !d.doc.Adapt {
		d.doc.Budget = max(r.PlainBudget, 0)
	}
	d.shape, err = grid.NewShape(r.Cells, d.doc.System.Periodic())
	return err
}

func (d *decoder) history() error {
	return each(d.part, kindStage, func(r *stageRecord) error {
		if len(r.Command) == 0 {
			return errors.New("the command is empty")
		}
		d.doc.History = append(d.doc.History, r.Command)
		return nil
	})
}

func (d *decoder) grid() (err error) {
	err = d.boxes()
	if err == nil {
		d.doc.Boxes, err = d.set(roleGrid, 0)
	}
	return err
}

// boxes gathers the runs of every set.
func (d *decoder) boxes() error {
	adapted := len(d.records[kindLevel]) > 0
	return each(d.part, kindBoxes, func(r *boxesRecord) (err error) {
		name := setName{r.Role, r.ID}
		if adapted && r.Cells != nil && (r.Role == roleMorse || r.Role == roleTube) {
			d.finer[name], err = d.finerShape(r.Cells, d.shape)
			if err != nil {
				return err
			}
		}
		d.runs[name], err = unpackRuns(d.runs[name], r.Runs, d.shape.Dim)
		return err
	})
}

func (d *decoder) finerShape(cells []int, coarse grid.Shape) (grid.Shape, error) {
	shape, err := grid.NewShape(cells, d.doc.System.Periodic())
	if err == nil && !shape.Refines(coarse) {
		err = fmt.Errorf("the cells %v do not come from halving %v", cells, coarse.Cells[:coarse.Dim])
	}
	return shape, err
}

func (d *decoder) set(r role, id int) (*grid.Set, error) {
	name := setName{r, id}
	set, err := grid.FromRuns(cmp.Or(d.finer[name], d.shape), d.runs[name])
	if err != nil {
		return nil, fmt.Errorf("boxes of %s %d: %w", r, id, err)
	}
	return set, nil
}

func (d *decoder) enclosure() error {
	r, err := only[enclosureRecord](d.part, kindEnclosure)
	if r == nil || err != nil {
		return err
	}
	d.doc.Rigorous = d.doc.Rigorous && r.Rigorous
	e := &Enclosure{Step: r.Step, Tau: r.Tau}
	if (e.Step != "" && e.Tau != "") || (e.Step+e.Tau == "") != (d.doc.System.Kind == system.Map) {
		return errors.New("the enclosure of a flow needs one of step and tau, and that of a map neither")
	}
	if _, err := e.ParseStep(d.doc.System); err != nil {
		return err
	}
	e.packed, err = d.tiling()
	if err != nil {
		return err
	}
	e.Map, d.doc.Enclosure = boxmap.New(d.doc.Boxes), e
	return d.eachImages(func(_ int, r *imagesRecord) error { return r.unpack(e.Map) })
}

// eachImages decodes the images records on all cores. A record is valid only during the call that it is given to.
func (d *decoder) eachImages(use func(n int, r *imagesRecord) error) error {
	const perTask = 16
	records := d.records[kindImages]
	tasks := (len(records) + perTask - 1) / perTask
	return parallel.Ordered(tasks, runtime.GOMAXPROCS(0), func() func(int) (struct{}, error) {
		var r imagesRecord
		return func(task int) (none struct{}, err error) {
			for n := task * perTask; n < min((task+1)*perTask, len(records)); n++ {
				r = imagesRecord{Status: r.Status[:0], Corners: r.Corners[:0]}
				err = msgpack.Unmarshal(records[n], &r)
				if err == nil {
					err = use(n, &r)
				}
				if err != nil {
					return none, fmt.Errorf("%s record %d: %w", kindImages, n+1, err)
				}
			}
			return none, nil
		}
	}, func(int, struct{}) error { return nil })
}

// tiling returns the images records in order, having checked that they hold each box once. Only then
// is the size of the grid backed by data, and fit to allocate by.
func (d *decoder) tiling() ([][]byte, error) {
	type tile struct {
		first, count int
		raw          []byte
	}
	tiles := make([]tile, len(d.records[kindImages]))
	err := d.eachImages(func(n int, r *imagesRecord) error {
		tiles[n] = tile{r.First, r.Count, d.records[kindImages][n]}
		return r.check(d.shape.Dim)
	})
	if err != nil {
		return nil, err
	}
	slices.SortFunc(tiles, func(s, t tile) int { return cmp.Or(cmp.Compare(s.first, t.first), s.count-t.count) })
	packed, next := make([][]byte, len(tiles)), 0
	for i, t := range tiles {
		if t.first != next {
			return nil, fmt.Errorf("an images record begins at box %d, where box %d is due", t.first, next)
		}
		packed[i], next = t.raw, next+t.count
	}
	if next != d.doc.Boxes.Len() {
		return nil, fmt.Errorf("there are images for %d boxes, but the grid has %d", next, d.doc.Boxes.Len())
	}
	return packed, nil
}
