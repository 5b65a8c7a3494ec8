//go:build (amd64 && unix) || (arm64 && (linux || darwin))

package kernel

import (
	"runtime"

	"golang.org/x/sys/unix"
)

// call runs the routine at code count times, at least once, moving columns by stride bytes each time.
//
//go:noescape
func call(code *byte, constants, scratch, columns *float64, stride, count int)

// executable copies text to memory that is never writable and executable at once, and never written again.
func executable(text []byte) ([]byte, error) {
	if !mayGenerateCode() {
		return nil, unix.EPERM
	}
	code, err := unix.Mmap(-1, 0, len(text), unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON)
	if err != nil {
		return nil, err
	}
	copy(code, text)
	if err := unix.Mprotect(code, unix.PROT_READ|unix.PROT_EXEC); err != nil {
		unmap(code)
		return nil, err
	}
	publish(code)
	return code, nil
}

// unmap gives code back. A failure would only leak it.
func unmap(code []byte) { _ = unix.Munmap(code) }

// A native is a routine with the constants of one program.
type native struct {
	*routine
	constants []float64 // each repeated to fill a vector
}

func compileNative(b *Builder, backend Backend) (Program, error) {
	outline, constants := b.outline(backend)
	r, err := routines.get(outline, func() (*routine, error) { return newRoutine(b, backend) })
	if err != nil {
		return nil, err
	}
	p := &native{routine: r, constants: aligned((len(constants) + 1) * r.lanes)}
	for i := range len(constants) * r.lanes {
		p.constants[i] = constants[i/r.lanes]
	}
	return p, nil
}

func (p *native) Run(batch *Batch, n int) {
	scratch := batch.prepare(p.columns, n, (p.spills+1)*p.lanes)
	for first := 0; first < min(n, BlockLanes); first += ways * p.lanes {
		call(&p.code[0], &p.constants[0], &scratch[0], &batch.data[first], batch.columns*blockBytes, blocks(n-first))
	}
	runtime.KeepAlive(p)
}
