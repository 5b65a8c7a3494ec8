// Package console is what the tools need of the operating system: files, the terminal and signals.
package console

import (
	"fmt"
	"os"
	"strings"
	"sync"
	"time"
	"unicode"

	"golang.org/x/term"
)

const (
	patience = 500 * time.Millisecond // before a task gets a progress bar
	frame    = 100 * time.Millisecond // between drawings
)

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
	due   time.Time // when to draw next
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
	switch now := time.Now(); {
	case done >= total:
		s.erase()
	case done == 0:
		s.began, s.due = now, now.Add(patience)
	case now.After(s.due):
		line := bar(s.name+": "+task, done, total, now.Sub(s.began))
		if width, _, err := term.GetSize(int(os.Stderr.Fd())); err == nil && width > 0 && len(line) >= width {
			line = line[:width-1] // a line that wraps could not be erased
		}
		fmt.Fprint(os.Stderr, eraseLine, line)
		s.drawn, s.due = true, now.Add(frame)
	}
}

func bar(label string, done, total int, spent time.Duration) string {
	const width = 24
	filled := width * done / total
	left := time.Duration(float64(spent) * float64(total-done) / float64(done))
	return fmt.Sprintf("%s [%-*s] %2d%%, %v left", label, width, strings.Repeat("=", filled), 100*done/total, (left + time.Second).Truncate(time.Second))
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
	s.drawn = false
}
