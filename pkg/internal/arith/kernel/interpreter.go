package kernel

import "math"

// stripLanes is how many lanes the interpreter takes through the program at a time.
const stripLanes = 4 * BlockLanes

// An interpreter is the plain Go twin of the machine code. Each value lives in a strip of scratch
// space from its definition to its last use.
type interpreter struct {
	steps   []step
	stores  []store // the values are strips
	strips  int
	columns int
}

type step struct {
	instruction       // with strips for operands
	result      Value // a strip
}

func newInterpreter(b *Builder) *interpreter {
	p := &interpreter{columns: b.columns()}
	order := b.live()
	uses := make([]int32, len(b.code))
	for _, v := range order {
		for _, x := range b.code[v].operands() {
			uses[x]++
		}
	}
	for _, s := range b.stores {
		uses[s.value]++
	}
	strip := make([]Value, len(b.code))
	var free []Value
	for _, v := range order {
		s := step{instruction: b.code[v]}
		for i, x := range b.code[v].operands() {
			s.args[i] = strip[x]
			uses[x]--
			if uses[x] == 0 {
				free = append(free, strip[x])
			}
		}
		if n := len(free); n > 0 {
			s.result, free = free[n-1], free[:n-1]
		} else {
			s.result = Value(p.strips)
			p.strips++
		}
		strip[v] = s.result
		p.steps = append(p.steps, s)
	}
	for _, s := range b.stores {
		p.stores = append(p.stores, store{s.column, strip[s.value]})
	}
	return p
}

func (p *interpreter) Run(batch *Batch, n int) {
	pitch := min(stripLanes, blocks(n)*BlockLanes)
	scratch := batch.prepare(p.columns, n, p.strips*pitch)
	for first := 0; first < n; first += stripLanes {
		width := min(stripLanes, blocks(n-first)*BlockLanes)
		strip := func(v Value) []float64 { return scratch[int(v)*pitch:][:width] }
		block := func(c Column, lane int) []float64 { return batch.Lane(first + lane).Block(c) }
		for i := range p.steps {
			s := &p.steps[i]
			switch z := strip(s.result); s.op {
			case opConst:
				c := s.constant()
				for lane := range z {
					z[lane] = c
				}
			case opLoad:
				for lane := 0; lane < width; lane += BlockLanes {
					copy(z[lane:], block(Column(s.args[0]), lane))
				}
			default:
				apply(s.op, z, strip(s.args[0]), strip(s.args[1]), strip(s.args[2]), strip(s.args[3]))
			}
		}
		for _, s := range p.stores {
			for lane := 0; lane < width; lane += BlockLanes {
				copy(block(s.column, lane), strip(s.value)[lane:])
			}
		}
	}
}

// apply defines the operations. Go may fuse a product with a sum that uses it, even across statements and
// through memory. Here a call does just one operation, so no product and sum meet in any path through it.
func apply(op opcode, z, a, b, c, d []float64) {
	a, b, c, d = a[:len(z)], b[:len(z)], c[:len(z)], d[:len(z)]
	switch op {
	case opAdd:
		for i := range z {
			z[i] = a[i] + b[i]
		}
	case opSub:
		for i := range z {
			z[i] = a[i] - b[i]
		}
	case opMul:
		for i := range z {
			z[i] = a[i] * b[i]
		}
	case opDiv:
		for i := range z {
			z[i] = a[i] / b[i]
		}
	case opMulAdd:
		for i := range z {
			z[i] = math.FMA(a[i], b[i], c[i])
		}
	case opMulSub:
		for i := range z {
			z[i] = math.FMA(-a[i], b[i], c[i])
		}
	case opMax:
		ifLess(z, b, a, a, b)
	case opMin:
		ifLess(z, a, b, a, b)
	case opIfLess:
		ifLess(z, a, b, c, d)
	case opSqrt:
		for i := range z {
			z[i] = math.Sqrt(a[i])
		}
	case opFloor:
		for i := range z {
			z[i] = math.Floor(a[i])
		}
	default:
		applyToBits(op, z, a, b)
	}
}

func ifLess(z, a, b, yes, no []float64) {
	a, b, yes, no = a[:len(z)], b[:len(z)], yes[:len(z)], no[:len(z)]
	for i := range z {
		picked, other := math.Float64bits(no[i]), math.Float64bits(yes[i])
		if a[i] < b[i] {
			picked = other // on integers this compiles to a conditional move
		}
		z[i] = math.Float64frombits(picked)
	}
}

func applyToBits(op opcode, z, a, b []float64) {
	a, b = a[:len(z)], b[:len(z)]
	switch op {
	case opAnd:
		for i := range z {
			z[i] = math.Float64frombits(math.Float64bits(a[i]) & math.Float64bits(b[i]))
		}
	case opOr:
		for i := range z {
			z[i] = math.Float64frombits(math.Float64bits(a[i]) | math.Float64bits(b[i]))
		}
	case opXor:
		for i := range z {
			z[i] = math.Float64frombits(math.Float64bits(a[i]) ^ math.Float64bits(b[i]))
		}
	case opShiftLeft:
		for i := range z {
			z[i] = math.Float64frombits(math.Float64bits(a[i]) << mantissaBits)
		}
	case opShiftRight:
		for i := range z {
			z[i] = math.Float64frombits(math.Float64bits(a[i]) >> mantissaBits)
		}
	}
}
