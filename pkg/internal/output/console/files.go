package console

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"sync"
	"syscall"
)

// Open returns a reader of a file, or of standard input for "-". The file is open only while it is being
// read, so that there may be thousands.
func Open(name string) io.Reader {
	if name == "-" {
		return os.Stdin
	}
	return &lazyFile{name: name}
}

type lazyFile struct {
	name string
	file *os.File
	err  error
}

func (f *lazyFile) Read(p []byte) (n int, err error) {
	if f.file == nil && f.err == nil {
		f.file, f.err = os.Open(f.name)
	}
	if f.err != nil {
		return 0, f.err
	}
	n, f.err = f.file.Read(p)
	if f.err != nil {
		_ = f.file.Close() // nothing was written
	}
	return n, f.err
}

// Piped reports whether standard output is a pipe or a socket.
func Piped() bool {
	info, err := os.Stdout.Stat()
	return err == nil && info.Mode()&(fs.ModeNamedPipe|fs.ModeSocket) != 0
}

// IsStandardOutput reports whether the name of an output, perhaps empty, stands for standard output.
func IsStandardOutput(name string) bool { return name == "" || name == "-" || name == "/dev/stdout" }

// SameFile reports whether two names lead to one regular file.
func SameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && infoA.Mode().IsRegular() && os.SameFile(infoA, infoB)
}

// An Output is standard output, a device, or a file that takes its name only when committed.
type Output struct {
	name    string
	file    *os.File
	pending *pendingFile
	ending  sync.Mutex
}

// Create opens the named output. It refuses to send binary data to a terminal.
func Create(name string, binary bool) (*Output, error) {
	o := &Output{name: name}
	info, err := os.Stat(name)
	switch {
	case IsStandardOutput(name):
		o.name, o.file, err = "standard output", os.Stdout, nil
		widenStandardOutput()
	case err == nil && !info.Mode().IsRegular():
		o.file, err = os.OpenFile(name, os.O_WRONLY, 0)
	case err == nil || errors.Is(err, fs.ErrNotExist):
		o.pending, err = newPendingFile(name, info)
		if err == nil {
			o.file = o.pending.File
		}
	}
	if err != nil {
		return nil, o.explain(err)
	}
	if binary && IsTerminal(o.file) {
		return nil, errors.New("the output is binary and will not go to a terminal; pipe it on, or use -o FILE")
	}
	return o, nil
}

// explain names the output, not its temporary file.
func (o *Output) explain(err error) error {
	if err == nil {
		return nil
	}
	var cause syscall.Errno
	if errors.As(err, &cause) {
		err = cause
	}
	return fmt.Errorf("cannot write %s: %w", o.name, err)
}

func (o *Output) Write(p []byte) (int, error) {
	n, err := o.file.Write(p)
	return n, o.explain(err)
}

// Commit completes the output.
func (o *Output) Commit() error {
	o.ending.Lock()
	defer o.ending.Unlock()
	switch {
	case o.pending != nil:
		return o.explain(o.pending.commit())
	case o.file != os.Stdout:
		return o.explain(o.file.Close())
	}
	return nil
}

// Discard removes a file that has not been committed, and leaves any older one of its name.
func (o *Output) Discard() {
	o.ending.Lock()
	defer o.ending.Unlock()
	if o.pending != nil {
		o.pending.discard()
	}
}
