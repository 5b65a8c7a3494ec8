package command_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// The example is the README's first system file, the shell block after it, and the theorem in that block's comment.
var readmeExample = regexp.MustCompile("(?s)`([^`\n]+\\.toml)`:\\s*```toml\n(.*?)```\\s*```sh\n(.*?)```")

func TestTheExampleOfTheReadme(t *testing.T) {
	if _, err := exec.LookPath("bash"); err != nil {
		t.Skip("bash is not installed")
	}
	readme, err := os.ReadFile("../../README.md")
	if err != nil {
		t.Fatal(err)
	}
	example := readmeExample.FindStringSubmatch(string(readme))
	if example == nil {
		t.Fatal("README.md has no system file with commands after it")
	}
	name, system, commands := example[1], example[2], example[3]
	_, theorem, promised := strings.Cut(commands, "# the theorem: ")
	theorem, _, _ = strings.Cut(theorem, "\n")
	if !promised || !strings.Contains(commands, "--adapt") {
		t.Fatalf("the example does not adapt, or promises no theorem:\n%s", commands)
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
	if !strings.Contains(strings.Join(strings.Fields(string(output)), " "), theorem) {
		t.Errorf("the report lacks %q:\n%s", theorem, output)
	}
	if pictures, _ := filepath.Glob(filepath.Join(shell.Dir, "*.svg")); len(pictures) != 1 {
		t.Errorf("the pictures are %v, want one", pictures)
	}
}
