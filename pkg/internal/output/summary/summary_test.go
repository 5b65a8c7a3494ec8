package summary

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

func TestAShellReadsCommandsBack(t *testing.T) {
	bash, err := exec.LookPath("bash")
	if err != nil {
		t.Skip("bash is not installed")
	}
	args := []string{"--tau", "4*diag/(speed+0.1)", "", "it's", "a b", "$HOME", "~", "θ.toml", "line\nbreak\x1b[0m'\\", "\xff", "a;b|c#"}
	s := &Summary{Doc: &stream.Document{History: [][]string{append([]string{"printf", `%s\0`}, args...), {"cat"}}}}
	if line := s.Commands()[0]; wording.Clean(line) != line {
		t.Errorf("%q cannot be shown", line)
	}
	out, err := exec.Command(bash, "-c", s.Pipeline()).Output()
	if want := strings.Join(args, "\x00") + "\x00"; err != nil || string(out) != want {
		t.Errorf("got %q, %v; want %q", out, err, want)
	}
}
