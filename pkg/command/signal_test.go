package command_test

import (
	"bytes"
	"context"
	"errors"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"syscall"
	"testing"
	"time"
)

// longRun returns an enclose that would write for many minutes.
func longRun(t *testing.T, flags ...string) *exec.Cmd {
	t.Helper()
	grid, err := exec.Command("mkgrid", "--depth", "15", "testdata/systems/well.toml").Output()
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	t.Cleanup(cancel)
	cmd := exec.CommandContext(ctx, "enclose", append(flags, "--step", "0.3", "--threads", "1")...)
	cmd.Stdin = bytes.NewReader(grid)
	return cmd
}

func wantSignal(t *testing.T, err error, want syscall.Signal) {
	t.Helper()
	var exit *exec.ExitError
	if !errors.As(err, &exit) || exit.Sys().(syscall.WaitStatus).Signal() != want {
		t.Errorf("the stage ended with %v, not by the signal %q", err, want)
	}
}

// awaitData returns once a file in the folder is not empty.
func awaitData(t *testing.T, folder string) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(5 * time.Millisecond) {
		entries, _ := os.ReadDir(folder)
		for _, entry := range entries {
			if info, err := entry.Info(); err == nil && info.Size() > 0 {
				return
			}
		}
	}
	t.Fatal("the stage writes nothing")
}

func TestSignalLeavesNoResult(t *testing.T) {
	for _, s := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGKILL} {
		t.Run(s.String(), func(t *testing.T) {
			if signal.Ignored(s) {
				t.Skip("the signal is ignored here, and so by the stage")
			}
			folder := t.TempDir()
			var messages bytes.Buffer
			cmd := longRun(t, "-o", filepath.Join(folder, "map.mf"))
			cmd.Stderr = &messages
			if err := cmd.Start(); err != nil {
				t.Fatal(err)
			}
			awaitData(t, folder)
			if err := cmd.Process.Signal(s); err != nil {
				t.Fatal(err)
			}
			wantSignal(t, cmd.Wait(), s)
			if messages.Len() > 0 {
				t.Errorf("the stage said %q", &messages)
			}
			left, err := os.ReadDir(folder)
			if err != nil {
				t.Fatal(err)
			}
			for _, entry := range left {
				if s != syscall.SIGKILL || entry.Name()[0] != '.' {
					t.Errorf("%s is left behind", entry.Name())
				}
			}
		})
	}
}
