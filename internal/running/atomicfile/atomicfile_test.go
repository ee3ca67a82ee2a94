package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func text(content string, failure error) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, content)
		return errors.Join(err, failure)
	}
}

func wantOnly(t *testing.T, path, content string, files int) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != content {
		t.Errorf("file holds %q (%v), want %q", got, err, content)
	}
	if entries, _ := os.ReadDir(filepath.Dir(path)); len(entries) != files {
		t.Errorf("folder holds %v, want %d files", entries, files)
	}
}

func TestFailureKeepsOldContent(t *testing.T) {
	path, failure := filepath.Join(t.TempDir(), "result.json"), errors.New("disk full")
	if err := errors.Join(Write(path, text("old", nil)), Check(path)); err != nil {
		t.Fatal(err)
	}
	if err := Write(path, text(strings.Repeat("new", 1<<16), failure)); !errors.Is(err, failure) {
		t.Errorf("got %v, want %v", err, failure)
	}
	wantOnly(t, path, "old", 1)
}

func TestLinkAndPermissionsStay(t *testing.T) {
	dir := t.TempDir()
	path, link := filepath.Join(dir, "result.json"), filepath.Join(dir, "latest.json")
	if err := errors.Join(os.WriteFile(path, nil, 0o600), os.Symlink(path, link), Write(link, text("new", nil))); err != nil {
		t.Fatal(err)
	}
	wantOnly(t, path, "new", 2)
	if info, err := os.Stat(path); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("got %v, %v; want mode 600", info, err)
	}
}

func TestPipeIsWrittenInPlace(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	if err := errors.Join(syscall.Mkfifo(path, 0o600), Check(path)); err != nil {
		t.Fatal(err)
	}
	written := make(chan error, 1)
	go func() { written <- Write(path, text("new", nil)) }()
	wantOnly(t, path, "new", 1)
	if err := <-written; err != nil {
		t.Error(err)
	}
}

func TestCheckNamesTheUsersPath(t *testing.T) {
	dir := t.TempDir()
	for _, path := range []string{dir, dir + "/missing/", dir + "/missing/result.json", dir + "/" + strings.Repeat("x", 300), ""} {
		if err := Check(path); err == nil || !strings.HasPrefix(err.Error(), "cannot write "+path+": ") || strings.Contains(err.Error(), ".tmp") {
			t.Errorf("Check(%q) = %v", path, err)
		}
	}
}
