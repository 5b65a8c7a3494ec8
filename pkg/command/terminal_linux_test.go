package command_test

import (
	"bytes"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"
)

// startOnTerminal gives a command a new terminal of 60 columns for standard error and for the streams that
// it lacks. It returns the other side, which ends when the command does.
func startOnTerminal(t *testing.T, cmd *exec.Cmd) *os.File {
	t.Helper()
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	user, err := os.OpenFile("/dev/ptmx", os.O_RDWR|unix.O_NOCTTY, 0)
	if err != nil {
		t.Skip("there are no pseudo-terminals:", err)
	}
	t.Cleanup(func() { _ = user.Close() })
	must(unix.IoctlSetPointerInt(int(user.Fd()), unix.TIOCSPTLCK, 0))
	must(unix.IoctlSetWinsize(int(user.Fd()), unix.TIOCSWINSZ, &unix.Winsize{Row: 24, Col: 60}))
	number, err := unix.IoctlGetUint32(int(user.Fd()), unix.TIOCGPTN)
	must(err)
	terminal, err := os.OpenFile("/dev/pts/"+strconv.Itoa(int(number)), os.O_RDWR|unix.O_NOCTTY, 0)
	must(err)
	if cmd.Stdin == nil {
		cmd.Stdin = terminal
	}
	cmd.Stdout, cmd.Stderr, cmd.Env = terminal, terminal, append(os.Environ(), "TERM=xterm")
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Setctty: true, Ctty: unix.Stderr}
	must(cmd.Start())
	must(terminal.Close())
	return user
}

func TestTerminalGetsOnlyText(t *testing.T) {
	const grid = "mkgrid testdata/systems/well.toml"
	for _, c := range []struct {
		line, want string
		status     int
	}{
		{grid, "mkgrid: the output is binary", 2},
		{grid + " -o /dev/tty", "mkgrid: the output is binary", 2},
		{grid + " | render --format png", "render: the output is binary", 2},
		{grid + " | render --format text", "NOT YET VERIFIED", 0},
		{"mkgrid absent.toml | enclose | scc", "absent.toml: no such file", 2},
		{"scc", "scc: there is no input", 2},
	} {
		cmd := exec.Command("sh", "-c", c.line)
		shown, _ := io.ReadAll(startOnTerminal(t, cmd)) // a terminal ends in an error
		_ = cmd.Wait()
		if status := cmd.ProcessState.ExitCode(); status != c.status || !bytes.Contains(shown, []byte(c.want)) || bytes.Contains(shown, []byte("\xa4type")) {
			t.Errorf("%s has status %d and shows %q; want %d and %q", c.line, status, shown, c.status, c.want)
		}
	}
}

func TestProgressAndCtrlC(t *testing.T) {
	if signal.Ignored(os.Interrupt) {
		t.Skip("Ctrl-C is ignored here, and so by the stage")
	}
	const erase = "\r\x1b[K"
	cmd := longRun(t, "-o", os.DevNull)
	user := startOnTerminal(t, cmd)
	bar := regexp.MustCompile(`enclose: enclosing \[=* *\] +\d+%, [\dhms]+ left`)
	var shown []byte
	for piece := make([]byte, 256); !bar.Match(shown); {
		n, err := user.Read(piece)
		if shown = append(shown, piece[:n]...); err != nil {
			t.Fatalf("there is no progress bar in %q", shown)
		}
	}
	if _, err := user.WriteString("\x03"); err != nil {
		t.Fatal(err)
	}
	rest, _ := io.ReadAll(user) // a terminal ends in an error
	wantSignal(t, cmd.Wait(), syscall.SIGINT)
	lines := strings.Split(strings.Replace(string(shown)+string(rest), "^C", "", 1), erase)
	for _, line := range lines {
		if len(line) >= 60 || strings.Contains(line, "\n") {
			t.Errorf("%q cannot be erased", line)
		}
	}
	if last := lines[len(lines)-1]; last != "" {
		t.Errorf("%q is left on the screen", last)
	}
}
