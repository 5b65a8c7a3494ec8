package expr

// Limits on a formula. If Parse accepts a text, the canonical text of its tree is within them too.
const (
	MaxLength     = 100_000 // characters, both as typed and in canonical form
	MaxNesting    = 200     // brackets inside one another
	MaxDepth      = 5000    // nodes from the root to a leaf; a sum of n terms is n deep
	MaxNameLength = 100     // characters in a name
	MaxDigits     = 400     // significant digits in a number
	MaxExponent   = 400     // |e| in a number d.dd… × 10^e
)

// MaxBits bounds the numerator and denominator of every intermediate result of exact arithmetic.
const MaxBits = 8192
