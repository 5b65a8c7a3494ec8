package pipeline

import (
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/proof/morse"
)

// auditInvariant rewinds a document to its Morse sets, and makes sure that its invariant part holds every invariant
// point. One that lacks recurrent boxes, as after a repair, needs the whole audit.
func auditInvariant(doc *stream.Document, env Env) error {
	doc.Rewind()
	if morse.Confines(doc.Enclosure.Map, doc.Morse.Invariant) {
		return nil
	}
	_, err := audited(doc, env)
	return err
}
