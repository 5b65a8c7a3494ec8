package kernel

import (
	"os"
	"runtime"
	"sync"
	"syscall"
	"unsafe"
)

// macOS lets an ordinary program, which Go's linker signs ad hoc, make a private page executable once it is no longer
// writable. MAP_JIT is for pages that are both, and for programs signed with the hardened runtime. Such a program may
// be granted the page and then killed for running it, so it does not ask.

// callSystem calls a function of libSystem without cgo, in the way of golang.org/x/sys/unix.
//
//go:linkname callSystem syscall.syscall6
func callSystem(function, a1, a2, a3, a4, a5, a6 uintptr) (r1, r2 uintptr, err syscall.Errno)

//go:cgo_import_dynamic libc_csops csops "/usr/lib/libSystem.B.dylib"

var csopsAddress uintptr // set in system_darwin.s

// mayGenerateCode reports whether this process is known to be free to run unsigned code.
var mayGenerateCode = sync.OnceValue(func() bool {
	const (
		status   = 0       // CS_OPS_STATUS
		enforced = 0x1000  // CS_ENFORCEMENT
		hardened = 0x10000 // CS_RUNTIME
	)
	var pinner runtime.Pinner
	defer pinner.Unpin()
	flags := new(uint32)
	pinner.Pin(flags)
	_, _, err := callSystem(csopsAddress, uintptr(os.Getpid()), status, uintptr(unsafe.Pointer(flags)),
		unsafe.Sizeof(*flags), 0, 0)
	return err == 0 && *flags&(enforced|hardened) == 0
})
