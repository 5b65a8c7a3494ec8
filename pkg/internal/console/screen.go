// Package console is what the tools need of the operating system: files, the terminal and signals.
package console

import (
	"fmt"
	"os"
	"strings"
	"sync"
	"time"
	"unicode"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// patience is how long a task runs before it gets a progress bar.
const patience = 500 * time.Millisecond

// eraseLine clears the line of the cursor, which may hold the bar of this or another stage.
const eraseLine = "\r\x1b[K"

// IsTerminal reports whether a file is a terminal.
func IsTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }

// A Screen shows messages and progress on standard error. It is safe for concurrent use.
//
// Several stages can share a terminal, since each draws a single line that bears its name, and erases
// the line before it writes anything else.
type Screen struct {
	name string
	live bool // standard error is a terminal that can erase

	mu    sync.Mutex
	drawn bool
	began time.Time
	done  int
	bar   *progressbar.ProgressBar
}

// NewScreen returns the screen of the program with the given name.
func NewScreen(name string) *Screen {
	return &Screen{name: name, live: IsTerminal(os.Stderr) && os.Getenv("TERM") != "dumb"}
}

// Say prints a message. Control characters from a file do not reach the terminal.
func (s *Screen) Say(message string) {
	message = strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' {
			return unicode.ReplacementChar
		}
		return r
	}, message)
	prefix := ""
	if s.live {
		prefix = eraseLine
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	fmt.Fprintf(os.Stderr, "%s%s: %s\n", prefix, s.name, message)
}

// Progress returns the function that shows progress, or nil if there is no terminal to show it on.
func (s *Screen) Progress() func(task string, done, total int) {
	if !s.live {
		return nil
	}
	return s.show
}

func (s *Screen) show(task string, done, total int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case done >= total:
		s.erase()
	case done == 0:
		s.erase()
		s.began, s.done = time.Now(), 0
		s.bar = progressbar.NewOptions(total,
			progressbar.OptionSetWriter((*barWriter)(s)), progressbar.OptionSetDescription(s.name+": "+task),
			progressbar.OptionSetWidth(24), progressbar.OptionThrottle(100*time.Millisecond),
			progressbar.OptionSetPredictTime(true), progressbar.OptionUseANSICodes(true))
	case s.bar != nil && done > s.done:
		s.done = done
		_ = s.bar.Set(done) // a bar that cannot be drawn is no reason to stop
	}
}

// A barWriter hides the bar of a task that may yet be quick. The screen is locked when it is used.
type barWriter Screen

func (w *barWriter) Write(p []byte) (int, error) {
	if time.Since(w.began) < patience {
		return len(p), nil
	}
	w.drawn = true
	return os.Stderr.Write(p)
}

// Clear erases the progress bar.
func (s *Screen) Clear() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.erase()
}

func (s *Screen) erase() {
	if s.drawn {
		fmt.Fprint(os.Stderr, eraseLine)
	}
	s.bar, s.drawn = nil, false
}
