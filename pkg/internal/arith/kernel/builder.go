// Package kernel runs straight-line floating-point programs on batches of lanes.
//
// Every operation is one IEEE 754 binary64 operation rounded to nearest, or a move of bits. No
// back end fuses, reorders or approximates, so a lane's results are the same on all of them, bit
// for bit, but for which NaN a NaN is. They do not depend on the other lanes either.
//
// A program is written through a Builder, which folds constants and shares equal subexpressions.
// Compile then assembles it to AVX-512, AVX2 or NEON instructions, or prepares it for the plain Go
// interpreter.
package kernel

import (
	"math"
	"math/bits"
	"slices"
)

type opcode uint32

const (
	opConst opcode = iota // the operands a and b hold the two halves of the bits
	opLoad                // the operand a holds the column
	opAdd
	opSub
	opMul
	opDiv
	opMulAdd // a*b + c
	opMulSub // c - a*b
	opMax
	opMin
	opAnd
	opOr
	opXor
	opSqrt
	opFloor
	opShiftLeft
	opShiftRight
	opIfLess
	opStore // only in an assembler
)

const (
	signBit      = 1 << 63
	mantissaBits = 52
)

// A Value is the result of an operation in a Builder.
type Value int32

// Zero is a structural zero. Unlike Const(0), it makes a product vanish whatever the other factor is.
const Zero Value = 0

// A Column is a variable that a Batch keeps for each lane.
type Column int32

type instruction struct {
	op   opcode
	args [4]Value
}

// operands returns the arguments that are values.
func (in *instruction) operands() []Value {
	switch in.op {
	case opConst, opLoad:
		return nil
	case opSqrt, opFloor, opShiftLeft, opShiftRight, opStore:
		return in.args[:1]
	case opMulAdd, opMulSub:
		return in.args[:3]
	case opIfLess:
		return in.args[:]
	default:
		return in.args[:2]
	}
}

func (in *instruction) constant() float64 {
	return math.Float64frombits(uint64(uint32(in.args[0]))<<32 | uint64(uint32(in.args[1])))
}

type store struct {
	column Column
	value  Value
}

// A Builder collects a program. All loads see the columns as they were before the program ran.
type Builder struct {
	code   []instruction // code[Zero] is a constant 0 that the table does not list
	table  []Value       // open hash table of the code
	stores []store
	sign   Value
}

// NewBuilder returns an empty program.
func NewBuilder() *Builder {
	b := &Builder{code: make([]instruction, 1, 128)}
	b.Reset()
	return b
}

// Reset empties the program, and keeps its memory. What has been compiled from it is not affected.
func (b *Builder) Reset() {
	b.code, b.stores = b.code[:1], b.stores[:0]
	b.rehash(max(256, min(cap(b.table), 1<<14)))
	b.sign = b.Bits(signBit)
}

// resized returns n elements of any content, in the memory of s if that will do.
func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// rehash makes a table of the greatest power of two that is at most size.
func (b *Builder) rehash(size int) {
	b.table = resized(b.table, 1<<(bits.Len(uint(size))-1))
	clear(b.table)
	for i := 1; i < len(b.code); i++ {
		*b.slot(&b.code[i]) = Value(i)
	}
}

func (b *Builder) slot(in *instruction) *Value {
	p, q := in.args[0], in.args[1]
	h := (uint64(uint32(p))<<32|uint64(uint32(q)))*0x9e3779b97f4a7c15 + uint64(in.args[2]+in.args[3])<<8 + uint64(in.op)
	h = (h ^ h>>32) * 0x9e3779b97f4a7c15
	for i := h >> 32; ; i++ {
		s := &b.table[i&uint64(len(b.table)-1)]
		old := &b.code[*s]
		if *s == Zero || old.args[0] == p && old.args[1] == q && old.op == in.op &&
			old.args[2] == in.args[2] && old.args[3] == in.args[3] {
			return s
		}
	}
}

func (b *Builder) intern(in *instruction) Value {
	s := b.slot(in)
	if *s != Zero {
		return *s
	}
	v := Value(len(b.code))
	*s, b.code = v, append(b.code, *in)
	if 2*len(b.code) > len(b.table) {
		b.rehash(4 * len(b.table))
	}
	return v
}

func (b *Builder) emit(op opcode, args ...Value) Value {
	in := instruction{op: op}
	copy(in.args[:], args)
	var x [4][1]float64
	for i, v := range args {
		c, known := b.Known(v)
		if !known {
			return b.intern(&in)
		}
		x[i][0] = c
	}
	var z [1]float64
	apply(op, z[:], x[0][:], x[1][:], x[2][:], x[3][:])
	return b.Const(z[0])
}

// Known returns the value of v if it is a constant.
func (b *Builder) Known(v Value) (float64, bool) {
	in := &b.code[v]
	return in.constant(), in.op == opConst
}

// Const returns the constant x.
func (b *Builder) Const(x float64) Value { return b.Bits(math.Float64bits(x)) }

// Bits returns the constant with the given bits.
func (b *Builder) Bits(word uint64) Value {
	return b.intern(&instruction{opConst, [4]Value{Value(word >> 32), Value(word)}})
}

// Load returns the content of a column.
func (b *Builder) Load(c Column) Value { return b.intern(&instruction{opLoad, [4]Value{Value(c)}}) }

// Store writes v to a column when the program ends.
func (b *Builder) Store(c Column, v Value) {
	if b.code[v].op == opLoad {
		v = b.emit(opOr, v, v) // a copy, since another store may overwrite the source
	}
	b.stores = append(b.stores, store{c, v})
}

// negated returns y if x is -y.
func (b *Builder) negated(x Value) (y Value, ok bool) {
	in := &b.code[x]
	return in.args[0], in.op == opXor && in.args[1] == b.sign
}

// Neg returns -x.
func (b *Builder) Neg(x Value) Value {
	if x == Zero {
		return Zero
	}
	if y, ok := b.negated(x); ok {
		return y
	}
	return b.emit(opXor, x, b.sign)
}

// Abs returns |x|.
func (b *Builder) Abs(x Value) Value {
	if x == Zero {
		return Zero
	}
	if y, ok := b.negated(x); ok {
		x = y
	}
	return b.And(x, b.Bits(signBit-1))
}

// Add returns x + y.
func (b *Builder) Add(x, y Value) Value {
	if x == Zero || y == Zero {
		return max(x, y)
	}
	if z, ok := b.negated(y); ok {
		return b.emit(opSub, x, z)
	}
	if z, ok := b.negated(x); ok {
		return b.emit(opSub, y, z)
	}
	return b.emit(opAdd, min(x, y), max(x, y))
}

// Sub returns x - y.
func (b *Builder) Sub(x, y Value) Value { return b.Add(x, b.Neg(y)) }

// Mul returns x·y.
func (b *Builder) Mul(x, y Value) Value {
	if x == Zero || y == Zero {
		return Zero
	}
	return b.emit(opMul, min(x, y), max(x, y))
}

// Scale returns k·x.
func (b *Builder) Scale(k float64, x Value) Value {
	if k == 1 {
		return x
	}
	return b.Mul(b.Const(k), x)
}

// MulAdd returns x·y + z, rounded once.
func (b *Builder) MulAdd(x, y, z Value) Value {
	if x == Zero || y == Zero {
		return z
	}
	if z == Zero {
		return b.Mul(x, y)
	}
	op := opMulAdd
	for _, factor := range []*Value{&x, &y} {
		if v, ok := b.negated(*factor); ok {
			*factor, op = v, opMulAdd+opMulSub-op
		}
	}
	return b.emit(op, min(x, y), max(x, y), z)
}

// Div returns x / y.
func (b *Builder) Div(x, y Value) Value { return b.emit(opDiv, x, y) }

// Sqrt returns the square root of x.
func (b *Builder) Sqrt(x Value) Value { return b.emit(opSqrt, x) }

// Floor returns the greatest integer not above x.
func (b *Builder) Floor(x Value) Value { return b.emit(opFloor, x) }

// Max returns x if x > y, else y. A NaN in y survives; one in x is dropped.
func (b *Builder) Max(x, y Value) Value { return b.emit(opMax, x, y) }

// Min returns x if x < y, else y. A NaN in y survives; one in x is dropped.
func (b *Builder) Min(x, y Value) Value { return b.emit(opMin, x, y) }

// Clamp returns x limited to [lo, hi]. A NaN survives.
func (b *Builder) Clamp(x Value, lo, hi float64) Value {
	return b.Min(b.Const(hi), b.Max(b.Const(lo), x))
}

// IfLess returns yes if x < y. Otherwise, and if either is a NaN, it returns no.
func (b *Builder) IfLess(x, y, yes, no Value) Value {
	if yes == no {
		return yes
	}
	p, pKnown := b.Known(x)
	q, qKnown := b.Known(y)
	switch {
	case pKnown && qKnown && p < q:
		return yes
	case pKnown && qKnown:
		return no
	}
	return b.emit(opIfLess, x, y, yes, no)
}

// And returns the bits set in both x and y.
func (b *Builder) And(x, y Value) Value { return b.emit(opAnd, x, y) }

// Or returns the bits set in x or y.
func (b *Builder) Or(x, y Value) Value { return b.emit(opOr, x, y) }

// ToExponent shifts the bits of x left by the width of the mantissa.
func (b *Builder) ToExponent(x Value) Value { return b.emit(opShiftLeft, x) }

// FromExponent shifts the bits of x right by the width of the mantissa.
func (b *Builder) FromExponent(x Value) Value { return b.emit(opShiftRight, x) }

// live returns the values that the stores depend on, in order of creation.
func (b *Builder) live() []Value {
	needed := make([]bool, len(b.code))
	for _, s := range b.stores {
		needed[s.value] = true
	}
	count := 0
	for v := len(b.code) - 1; v >= 0; v-- {
		if needed[v] {
			count++
			for _, x := range b.code[v].operands() {
				needed[x] = true
			}
		}
	}
	order := make([]Value, 0, count)
	for v, yes := range needed {
		if yes {
			order = append(order, Value(v))
		}
	}
	return order
}
