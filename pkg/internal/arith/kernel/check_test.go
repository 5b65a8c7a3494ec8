package kernel

import (
	"errors"
	"math"
	"runtime"
	"slices"
	"testing"
)

func TestTheProcessorsBackendsPassTheCheck(t *testing.T) {
	want := append(processorBackends(), Portable)
	if runtime.GOARCH == "arm64" && (runtime.GOOS == "linux" || runtime.GOOS == "darwin") {
		want = []Backend{NEON, Portable}
	}
	if have := Available(); !slices.Equal(have, want) {
		t.Errorf("have %v, want %v", have, want)
	}
}

// faulty returns a compiler whose AVX2 rewrites each instruction, and whose NEON is right.
func faulty(rewrite func(b *Builder, op opcode, x []Value) Value) compiler {
	return func(right *Builder, backend Backend) (Program, error) {
		if backend == NEON {
			return newInterpreter(right), nil
		}
		b, renamed := NewBuilder(), make([]Value, len(right.code))
		for _, v := range right.live() {
			in := right.code[v]
			for k, x := range in.operands() {
				in.args[k] = renamed[x]
			}
			renamed[v] = rewrite(b, in.op, in.operands())
			if renamed[v] == Zero {
				renamed[v] = b.intern(&in)
			}
		}
		for _, s := range right.stores {
			b.Store(s.column, renamed[s.value])
		}
		return newInterpreter(b), nil
	}
}

func TestABackendThatDisagreesGivesWay(t *testing.T) {
	type fault struct {
		op    opcode
		wrong func(b *Builder, x []Value) Value
	}
	flush := func(b *Builder, v Value) Value { return b.IfLess(b.Abs(v), b.Const(0x1p-1022), b.And(v, b.sign), v) }
	faults := map[string]fault{
		"an unfused sum":        {opMulAdd, func(b *Builder, x []Value) Value { return b.Add(b.Mul(x[0], x[1]), x[2]) }},
		"an unfused difference": {opMulSub, func(b *Builder, x []Value) Value { return b.Sub(x[2], b.Mul(x[0], x[1])) }},
		"flushing to zero":      {opMul, func(b *Builder, x []Value) Value { return flush(b, b.Mul(x[0], x[1])) }},
		"a reciprocal":          {opDiv, func(b *Builder, x []Value) Value { return b.Mul(x[0], b.Div(b.Const(1), x[1])) }},
		"a swapped maximum":     {opMax, func(b *Builder, x []Value) Value { return b.Max(x[1], x[0]) }},
		"a minimum without -0":  {opMin, func(b *Builder, x []Value) Value { return b.Add(b.Min(x[0], x[1]), b.Const(0)) }},
		"not less as greater":   {opIfLess, func(b *Builder, x []Value) Value { return b.IfLess(x[1], x[0], x[3], x[2]) }},
	}
	verdict := func(f fault) []Backend {
		return slices.Collect(trusted([]Backend{AVX2, NEON}, faulty(func(b *Builder, op opcode, x []Value) Value {
			if op != f.op || f.wrong == nil {
				return Zero
			}
			return f.wrong(b, x)
		})))
	}
	if have := verdict(fault{}); !slices.Equal(have, []Backend{AVX2, NEON, Portable}) {
		t.Fatalf("without a fault, have %v", have)
	}
	for name, f := range faults {
		if have := verdict(f); !slices.Equal(have, []Backend{NEON, Portable}) {
			t.Errorf("with %s, have %v", name, have)
		}
	}
	for op := opAdd; op <= opIfLess; op++ {
		oneBit := func(b *Builder, x []Value) Value {
			return b.emit(opXor, b.emit(op, x...), b.Const(math.SmallestNonzeroFloat64))
		}
		if have := verdict(fault{op, oneBit}); slices.Contains(have, AVX2) {
			t.Errorf("a wrong last bit in operation %d goes unseen", op)
		}
	}
}

func TestABackendThatIsRefusedGivesWay(t *testing.T) {
	refused := func(*Builder, Backend) (Program, error) { return nil, errors.ErrUnsupported }
	if have := slices.Collect(trusted([]Backend{NEON}, refused)); !slices.Equal(have, []Backend{Portable}) {
		t.Errorf("have %v", have)
	}
}

func BenchmarkCheck(b *testing.B) {
	for b.Loop() {
		for _, backend := range processorBackends() {
			passes(backend, compileNative)
		}
	}
}
