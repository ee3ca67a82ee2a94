package main

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/problem"
)

// startIn starts skein in a folder, which also takes its temporary files. The function that it
// returns waits for the end, and gives the exit status and all output.
func startIn(t *testing.T, dir string, args ...string) (*os.Process, func() (int, string)) {
	t.Helper()
	var output bytes.Buffer
	cmd := exec.CommandContext(t.Context(), "skein", args...)
	cmd.Dir, cmd.Env, cmd.Stdout, cmd.Stderr = dir, append(os.Environ(), "TMPDIR="+dir), &output, &output
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	return cmd.Process, func() (int, string) {
		status := exitStatus(cmd.Wait())
		return status, output.String()
	}
}

func runIn(t *testing.T, dir string, args ...string) (int, string) {
	t.Helper()
	_, wait := startIn(t, dir, args...)
	return wait()
}

// await polls for what another process does.
func await(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !holds(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("gave up waiting for", what)
		}
	}
}

func writeJSON(t *testing.T, path string, value any) string {
	t.Helper()
	content, err := json.Marshal(value)
	if err == nil {
		err = os.WriteFile(path, content, 0o600)
	}
	if err != nil {
		t.Fatal(err)
	}
	return path
}

func compiled(t *testing.T, path string) *instance.Instance {
	t.Helper()
	p, err := problem.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	in, err := problem.Compile(p)
	if err != nil {
		t.Fatal(err)
	}
	return in
}

// resultIn reads result.json. The output of the run explains a failure.
func resultIn(t *testing.T, dir, output string) *problem.Result {
	t.Helper()
	result, err := problem.ReadResult(filepath.Join(dir, "result.json"))
	if err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return result
}
