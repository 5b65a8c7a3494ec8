package kernel

import "unsafe"

//go:cgo_import_dynamic libc_sys_icache_invalidate sys_icache_invalidate "/usr/lib/libSystem.B.dylib"

var invalidateAddress uintptr // set in system_darwin.s

// publish makes code that was written as data visible to the instruction caches of all cores, by the call that
// Apple prescribes. The code is not in Go's heap, and so does not move.
func publish(code []byte) {
	// This call has no result.
	_, _, _ = callSystem(invalidateAddress, uintptr(unsafe.Pointer(&code[0])), uintptr(len(code)), 0, 0, 0, 0)
}
