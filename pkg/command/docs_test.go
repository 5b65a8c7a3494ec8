package command_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// The example of a page is its first system file, the shell block after it, and the block of output after that.
var firstExample = regexp.MustCompile("(?s)`([^`\n]+\\.toml)`:\\s*```toml\n(.*?)```\\s*```sh\n(.*?)```\\s*```\n(.*?)```")

func TestTheExampleOfTheReadme(t *testing.T) { runExample(t, "README.md") }

func TestTheExampleOfTheGuide(t *testing.T) { runExample(t, "docs/guide.md") }

func runExample(t *testing.T, page string) {
	t.Helper()
	if _, err := exec.LookPath("bash"); err != nil {
		t.Skip("bash is not installed")
	}
	text, err := os.ReadFile(filepath.Join("../..", page))
	if err != nil {
		t.Fatal(err)
	}
	example := firstExample.FindStringSubmatch(string(text))
	if example == nil {
		t.Fatalf("%s has no system file with commands and their output after it", page)
	}
	name, system, commands, answer := example[1], example[2], example[3], example[4]
	if !strings.HasPrefix(answer, "VERIFIED") || !strings.Contains(commands, "--adapt") {
		t.Fatalf("the example does not adapt, or promises no theorem:\n%s%s", commands, answer)
	}

	shell := exec.CommandContext(t.Context(), "bash", "-e", "-o", "pipefail", "-c", commands)
	shell.Dir = t.TempDir()
	if err := os.WriteFile(filepath.Join(shell.Dir, name), []byte(system), 0o600); err != nil {
		t.Fatal(err)
	}
	output, err := shell.CombinedOutput()
	if err != nil {
		t.Fatalf("%v:\n%s", err, output)
	}
	if !strings.Contains(string(output), answer) {
		t.Errorf("the report lacks %q:\n%s", answer, output)
	}
	if pictures, _ := filepath.Glob(filepath.Join(shell.Dir, "*.svg")); len(pictures) != 1 {
		t.Errorf("the pictures are %v, want one", pictures)
	}
}
