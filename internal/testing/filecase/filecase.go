// Package filecase serves tests whose cases are files, so that a new case needs no new Go.
//
// An archive in txtar format holds cases one after another. A case is some files and then a
// section named "want". Whatever follows the first file's name on its line is the case's settings.
package filecase

import (
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/rogpeppe/go-internal/txtar"
)

// update rewrites the archives with what the cases give. Read the difference before committing it.
var update = flag.Bool("update-cases", false, "rewrite what the cases in txtar archives want")

// Case is some files, and what reading them should give.
type Case struct {
	Files    []txtar.File
	Settings string
	Want     string
}

// Load returns the cases of an archive.
func Load(tb testing.TB, path string) []Case {
	tb.Helper()
	archive, err := txtar.ParseFile(path)
	if err != nil {
		tb.Fatal(err)
	}
	var cases []Case
	var c Case
	for _, file := range archive.Files {
		if file.Name == "want" {
			c.Want = string(file.Data)
			cases, c = append(cases, c), Case{}
			continue
		}
		if len(c.Files) == 0 {
			file.Name, c.Settings, _ = strings.Cut(file.Name, " ")
		}
		c.Files = append(c.Files, file)
	}
	if len(cases) == 0 || len(c.Files) > 0 {
		tb.Fatalf("%s does not end with a section named want", path)
	}
	return cases
}

// Run runs every case of the archives that match a pattern, each in a folder that holds its files.
func Run(t *testing.T, pattern string, read func(*testing.T, Case) string) {
	t.Helper()
	paths, err := filepath.Glob(pattern)
	if len(paths) == 0 {
		t.Fatalf("no archive matches %s: %v", pattern, err)
	}
	for _, path := range paths {
		for number, c := range Load(t, path) {
			archive, _ := filepath.Abs(path) // the working folder is known
			t.Run(filepath.Base(path)+"/"+c.Files[0].Name, func(t *testing.T) {
				t.Chdir(t.TempDir())
				for _, file := range c.Files {
					Write(t, file.Name, file.Data)
				}
				got := read(t, c)
				if diff := cmp.Diff(c.Want, got); diff != "" && *update {
					rewrite(t, archive, number, got)
				} else if diff != "" {
					t.Errorf("-want +got:\n%s", diff)
				}
			})
		}
	}
}

func rewrite(t *testing.T, path string, number int, want string) {
	t.Helper()
	archive, err := txtar.ParseFile(path)
	if err != nil {
		t.Fatal(err)
	}
	var wants []int
	for i, file := range archive.Files {
		if file.Name == "want" {
			wants = append(wants, i)
		}
	}
	archive.Files[wants[number]].Data = []byte(want)
	Write(t, path, txtar.Format(archive))
}

// Write writes a file and any folders above it, and returns its path.
func Write[T string | []byte](tb testing.TB, path string, content T) string {
	tb.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o750); err != nil {
		tb.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		tb.Fatal(err)
	}
	return path
}
