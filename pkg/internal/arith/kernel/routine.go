//go:build (amd64 && unix) || (arm64 && (linux || darwin))

package kernel

import (
	"encoding/binary"
	"os"
	"runtime"
	"sync"
)

// Machine code reads its constants from a pool, and the assembler never looks at their values. So programs that differ
// only in those share one routine: the cells of a parameter space, and the grids and steps of a search. Whatever else a
// program depends on shows in its operations, and so gives another routine.

// A routine is the machine code of all programs with one outline.
type routine struct {
	code    []byte
	spills  int
	columns int
	lanes   int // in one register
}

func newRoutine(b *Builder, backend Backend) (*routine, error) {
	a := assemblers.Get().(*assembler)
	defer assemblers.Put(a)
	a.assemble(b, backend)
	code, err := executable(a.text)
	if err != nil {
		return nil, err
	}
	r := &routine{code: code, spills: int(a.spills), columns: b.columns(), lanes: a.lanes()}
	runtime.AddCleanup(r, unmap, code)
	return r, nil
}

// outline splits a program into its live constants, in order, and a text of all else that its machine code depends on.
func (b *Builder) outline(backend Backend) (text []byte, constants []float64) {
	live := b.live()
	text = append(make([]byte, 0, 16*len(live)), backend...)
	put := func(n Value) { text = binary.LittleEndian.AppendUint32(text, uint32(n)) }
	put(Value(b.columns()))
	put(Value(len(live)))
	position := make([]Value, len(b.code))
	for k, v := range live {
		position[v] = Value(k)
		in := &b.code[v]
		text = append(text, byte(in.op))
		switch in.op {
		case opConst:
			constants = append(constants, in.constant())
		case opLoad:
			put(in.args[0])
		default:
			for _, x := range in.operands() {
				put(position[x])
			}
		}
	}
	for _, s := range b.stores {
		put(Value(s.column))
		put(position[s.value])
	}
	return text, constants
}

// mostCachedBytes bounds the outlines and the code that a cache keeps alive.
const mostCachedBytes = 16 << 20

// A routineCache keeps routines by their outlines, and begins afresh when it is full.
type routineCache struct {
	mu        sync.Mutex
	byOutline map[string]*routine
	bytes     int
}

var routines routineCache

// get returns the routine of an outline, which it has assembled if it lacks it.
func (c *routineCache) get(outline []byte, assemble func() (*routine, error)) (*routine, error) {
	c.mu.Lock()
	r := c.byOutline[string(outline)]
	c.mu.Unlock()
	if r != nil {
		return r, nil
	}
	r, err := assemble()
	if err != nil {
		return nil, err
	}
	size := len(outline) + max(len(r.code), os.Getpagesize())
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.byOutline == nil || c.bytes+size > mostCachedBytes {
		c.byOutline, c.bytes = map[string]*routine{}, 0
	}
	c.byOutline[string(outline)] = r
	c.bytes += size
	return r, nil
}
