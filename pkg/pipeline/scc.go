package pipeline

import (
	"io"

	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
	"github.com/morseflow/morseflow/pkg/internal/proof/morse"
)

// SCC reads a box map, whole or in shards, and writes it with its Morse sets and Morse graph.
func SCC(w io.Writer, inputs []Input, env Env) error {
	t := transform{
		need: afterEnclose, result: afterSCC, command: []string{"scc"},
		apply: func(doc *stream.Document, env Env) error {
			doc.Rewind()
			doc.Morse = morse.Decompose(doc.Enclosure.Map, env.counter("searching", doc.Boxes.Len()))
			sets, edges := len(doc.Morse.Sets), len(doc.Morse.Edges)
			env.logf("%s, %s", wording.Count(sets, "Morse set"), wording.Count(edges, "edge"))
			return nil
		},
	}
	return t.run(w, inputs, env)
}
