// Package console is what the tools need of the operating system: files, the terminal and signals.
package console

import (
	"fmt"
	"os"
	"strings"
	"sync"
	"time"
	"unicode"
)

const (
	patience = 500 * time.Millisecond // before a task gets a progress bar
	frame    = 100 * time.Millisecond // between drawings
)

// eraseLine clears the line of the cursor, which may hold the bar of this or another stage.
const eraseLine = "\r\x1b[K"

// A Screen shows messages and progress on standard error. It is safe for concurrent use.
//
// Several stages can share a terminal, since each draws a single line that bears its name, and erases
// the line before it writes anything else.
type Screen struct {
	name string
	live bool // standard error is a terminal that can erase

	mu    sync.Mutex
	drawn bool
	ended bool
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
	if s.live && inForeground() {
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
	case now.After(s.due) && !s.ended:
		s.due = now.Add(frame)
		if inForeground() {
			fmt.Fprint(os.Stderr, eraseLine, bar(s.name+": "+task, done, total, now.Sub(s.began), columns()))
			s.drawn = true
		}
	}
}

// bar returns a line of progress that leaves room on the terminal for the echo of Ctrl-C, since a line
// that wraps could not be erased. The gauge gives way first.
func bar(label string, done, total int, spent time.Duration, columns int) string {
	const widest, narrowest = 24, 8
	left := time.Duration(float64(spent) * float64(total-done) / float64(done))
	figures := fmt.Sprintf("%2d%%, %v left", 100*done/total, (left + time.Second).Truncate(time.Second))
	room := max(columns-len("^C "), 0)
	if width := min(widest, room-len(label+" []  99%, 59m59s left")); width >= narrowest {
		label += fmt.Sprintf(" [%-*s]", width, strings.Repeat("=", width*done/total))
	}
	line := []rune(label + " " + figures)
	return string(line[:min(len(line), room)])
}

// EndProgress erases the progress bar for good.
func (s *Screen) EndProgress() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.ended = true
	s.erase()
}

func (s *Screen) erase() {
	if s.drawn {
		fmt.Fprint(os.Stderr, eraseLine)
	}
	s.drawn = false
}
