package command_test

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"sync"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/morseflow/morseflow/pkg/command"
)

// TestMain puts the six tools on PATH, as this very program.
func TestMain(m *testing.M) {
	programs := map[string]func(){}
	for name, tool := range map[string]func([]string) int{
		"mkgrid": command.Mkgrid, "enclose": command.Enclose, "scc": command.SCC, "mf-scc": command.SCC,
		"verify": command.Verify, "conley": command.Conley, "render": command.Render,
	} {
		programs[name] = func() { os.Exit(tool(os.Args)) }
	}
	testscript.Main(m, programs)
}

func TestScripts(t *testing.T) { runScripts(t, "testdata/script", "testdata/systems") }

func TestExamples(t *testing.T) { runScripts(t, "testdata/examples", "../../examples") }

// runScripts runs each script in a copy of a folder. Beyond the commands of testscript there are
//
//	exits STATUS PROGRAM ARGUMENT...
//	sh [STATUS] LINE                   for bash with pipefail; the status is 0 unless given
//
// and the conditions [gnu-parallel] and [python]. If the latter holds, $PYTHON is a Python with msgpack.
func runScripts(t *testing.T, scripts, folder string) {
	t.Helper()
	if _, err := exec.LookPath("bash"); err != nil {
		t.Skip("bash is not installed")
	}
	testscript.Run(t, testscript.Params{
		Dir: scripts, RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			env.Setenv("PYTHON", python())
			env.Setenv("HOME", env.WorkDir)
			return copySources(env.WorkDir, folder)
		},
		Condition: func(name string) (bool, error) {
			switch name {
			case "python":
				return python() != "", nil
			case "gnu-parallel":
				version, _ := exec.Command("parallel", "--version").Output() // moreutils has a parallel too
				return bytes.HasPrefix(version, []byte("GNU parallel")), nil
			}
			return false, errors.New("unknown condition " + name)
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": func(ts *testscript.TestScript, _ bool, args []string) { exits(ts, args[0], args[1], args[2:]...) },
			"sh": func(ts *testscript.TestScript, _ bool, args []string) {
				if len(args) == 1 {
					args = []string{"0", args[0]}
				}
				exits(ts, args[0], "bash", "-o", "pipefail", "-c", args[1])
			},
		},
	})
}

func exits(ts *testscript.TestScript, want, program string, args ...string) {
	status := 0
	var failure *exec.ExitError
	if err := ts.Exec(program, args...); errors.As(err, &failure) {
		status = failure.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(status) != want {
		ts.Fatalf("the exit status is %d, not %s", status, want)
	}
}

// copySources copies a tree but for what has been built in it.
func copySources(to, from string) error {
	return fs.WalkDir(os.DirFS(from), ".", func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.Name() == "out":
			return fs.SkipDir
		case entry.IsDir():
			return os.MkdirAll(filepath.Join(to, path), 0o755)
		}
		info, err := entry.Info()
		if err != nil {
			return err
		}
		data, err := os.ReadFile(filepath.Join(from, path))
		if err != nil {
			return err
		}
		return os.WriteFile(filepath.Join(to, path), data, info.Mode()|0o200)
	})
}

var python = sync.OnceValue(func() string { return pythonWith("msgpack") })

// pythonWith returns a Python that has a module, or "".
func pythonWith(module string) string {
	const find = "import importlib.util, sys; assert importlib.util.find_spec(sys.argv[1]); print(sys.executable, end='')"
	for _, name := range []string{os.Getenv("PYTHON"), "python3", "/usr/bin/python3"} {
		if path, err := exec.Command(name, "-c", find, module).Output(); err == nil {
			return string(path)
		}
	}
	return ""
}
