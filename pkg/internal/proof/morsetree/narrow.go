package morsetree

// Narrow makes no level of a trial, but keeps only its invariant part for the inquiry, which it returns. That has every
// box round a point of the invariant set.
func (t *Trial) Narrow() *Inquiry {
	t.inquiry.boxes = t.Morse().Invariant
	return t.inquiry
}
