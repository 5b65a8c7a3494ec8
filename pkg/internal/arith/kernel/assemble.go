//go:build (amd64 && unix) || (arm64 && (linux || darwin))

package kernel

import (
	"math"
	"sync"
)

const (
	never      = math.MaxInt32
	noRegister = -1
	noValue    = Value(-1)
)

// An assembler turns a program into a routine that handles two vectors of lanes. Since the code is
// straight, every future use is known, and the value that gives up its register is the one needed
// last (Belady's rule), with a bias towards those already in memory. Each processor brings its own encoder, and its
// own compute.
type assembler struct {
	encoder
	code      []instruction
	renamed   [][ways]Value // by value of the Builder
	later     [][4]int32    // for each operand of each instruction, its next use after that
	now       int32         // the current instruction
	places    []place       // by value
	owners    []Value       // by register
	due       []int32       // by register: when its owner is next used
	pinned    uint32        // registers that the current instruction uses
	constants int32         // in the pool so far, which has them in the order of the live code
	spills    int32
	freeSlots []int32
}

// An operand is a vector register, or the vector that lies index vectors from a base address.
type operand struct {
	base  int32 // 0 for a register
	index int32
}

type place struct {
	register int32
	home     operand // where the value is in memory; the zero operand if nowhere
	nextUse  int32
}

// assemblers keeps their memory, which is dearer to get than to fill.
var assemblers = sync.Pool{New: func() any { return new(assembler) }}

func (a *assembler) assemble(b *Builder, backend Backend) {
	a.begin(backend)
	a.interleave(b)
	a.owners, a.due = resized(a.owners, a.registers()), resized(a.due, a.registers())
	a.constants, a.freeSlots, a.spills = 0, a.freeSlots[:0], 0
	for r := range a.owners {
		a.owners[r], a.due[r] = noValue, never
	}
	a.scanUses()
	for v := range Value(len(a.code)) {
		switch in := &a.code[v]; in.op {
		case opConst:
			a.places[v].home = operand{baseConstants, a.constants}
			a.constants++
		case opLoad:
			a.places[v].home = operand{baseColumns, int32(in.args[0])}
		default:
			a.instruction(v, in)
		}
	}
	a.leave()
}

// scanUses sets each value's first use, and the later ones.
func (a *assembler) scanUses() {
	a.places, a.later = resized(a.places, len(a.code)), resized(a.later, len(a.code))
	for v := range a.places {
		a.places[v] = place{register: noRegister, nextUse: never}
	}
	for i := len(a.code) - 1; i >= 0; i-- {
		operands := a.code[i].operands()
		for k, x := range operands {
			a.later[i][k] = a.places[x].nextUse
		}
		for _, x := range operands {
			a.places[x].nextUse = int32(i)
		}
	}
}

func (a *assembler) instruction(v Value, in *instruction) {
	a.pinned, a.now = 0, int32(v)
	for k, x := range in.operands() {
		p := &a.places[x]
		p.nextUse = a.later[v][k]
		if p.register != noRegister {
			a.pinned |= 1 << p.register
			a.due[p.register] = p.nextUse
		}
	}
	z := noRegister
	if in.op == opStore {
		a.store(a.inRegister(in.args[0]), operand{baseColumns, int32(in.args[1])})
	} else {
		z = a.compute(in)
	}
	for _, x := range in.operands() {
		if p := &a.places[x]; p.nextUse == never {
			a.release(p)
		}
	}
	if z != noRegister {
		a.bind(v, z)
	}
}

func (a *assembler) loaded(v Value) bool { return a.places[v].register != noRegister }

// spent reports whether v has a register that the current instruction may overwrite.
func (a *assembler) spent(v Value) bool { return a.loaded(v) && a.places[v].nextUse == never }

func (a *assembler) inRegister(v Value) int {
	if !a.loaded(v) {
		r := a.fresh()
		a.load(r, a.places[v].home)
		a.bind(v, r)
	}
	return int(a.places[v].register)
}

// result returns the register of a spent candidate, or else a fresh one.
func (a *assembler) result(candidates ...Value) int {
	for _, v := range candidates {
		if a.spent(v) {
			return int(a.places[v].register)
		}
	}
	return a.fresh()
}

// fresh empties and pins a register that the current instruction does not use.
func (a *assembler) fresh() int {
	best, latest := 0, int32(-1)
	for r, due := range a.due {
		if a.pinned&(1<<r) != 0 {
			continue
		}
		if due == never {
			best = r
			break
		}
		wait := due - a.now
		if a.places[a.owners[r]].home != (operand{}) {
			wait *= 2 // it costs a load, but no store
		}
		if wait > latest {
			best, latest = r, wait
		}
	}
	if v := a.owners[best]; v != noValue {
		p := &a.places[v]
		if p.home == (operand{}) {
			p.home = operand{baseScratch, a.spillSlot()}
			a.store(best, p.home)
		}
		p.register, a.owners[best], a.due[best] = noRegister, noValue, never
	}
	a.pinned |= 1 << best
	return best
}

func (a *assembler) spillSlot() int32 {
	if n := len(a.freeSlots); n > 0 {
		slot := a.freeSlots[n-1]
		a.freeSlots = a.freeSlots[:n-1]
		return slot
	}
	a.spills++
	return a.spills - 1
}

func (a *assembler) bind(v Value, r int) {
	a.places[v].register, a.owners[r], a.due[r] = int32(r), v, a.places[v].nextUse
}

func (a *assembler) release(p *place) {
	if p.register != noRegister {
		a.owners[p.register], a.due[p.register] = noValue, never
	}
	if p.home.base == baseScratch {
		a.freeSlots = append(a.freeSlots, p.home.index)
	}
	p.register, p.home = noRegister, operand{}
}
