package highs

import (
	"archive/zip"
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func writeFile(t *testing.T, path string, content []byte) {
	t.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, content, 0o644)); err != nil {
		t.Fatal(err)
	}
}

// pinnedWheel packs a library as highsbox does, and pins that wheel for the length of the test.
func pinnedWheel(t *testing.T, library []byte) string {
	t.Helper()
	var wheel bytes.Buffer
	archive := zip.NewWriter(&wheel)
	for name, content := range map[string][]byte{"lib/" + libraryName(): library, "share/doc/HIGHS/LICENSE.txt": []byte("MIT")} {
		must(must(archive.CreateHeader(&zip.FileHeader{Name: wheelFolder + name})).Write(content))
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	const here = runtime.GOOS + "/" + runtime.GOARCH
	original := pins[here]
	pins[here] = pin{original.platform, digest(wheel.Bytes()), digest(library)}
	t.Cleanup(func() { pins[here] = original })
	path := filepath.Join(t.TempDir(), "highsbox.whl")
	writeFile(t, path, wheel.Bytes())
	return path
}

func TestInstallIsSafeToRepeatAndMendsDamage(t *testing.T) {
	library := must(os.ReadFile(must(Find())))
	what := Installation{Folder: filepath.Join(t.TempDir(), "new folder"), Wheel: pinnedWheel(t, library)}
	install := func(what Installation, want bool) string {
		t.Helper()
		path, installed, err := Install(t.Context(), what)
		if err != nil || installed != want {
			t.Fatalf("installed = %v, %v; want %v", installed, err, want)
		}
		if !bytes.Equal(must(os.ReadFile(path)), library) || len(must(os.ReadDir(what.Folder))) != 2 {
			t.Fatal("the folder does not hold just the library and its licence")
		}
		return path
	}
	path := install(what, true)
	t.Setenv("PATH", "")
	install(Installation{Folder: what.Folder}, false)
	// The library is loaded, so the damaged copy must be a new file.
	if err := os.Remove(path); err != nil {
		t.Fatal(err)
	}
	writeFile(t, path, library[:100])
	install(what, true)
}

func TestInstallSaysWhatIsWrong(t *testing.T) {
	t.Setenv("PATH", "")
	for want, wheel := range map[string]string{"pip is not installed": "", "does not load": pinnedWheel(t, []byte("text"))} {
		if _, _, err := Install(t.Context(), Installation{Folder: t.TempDir(), Wheel: wheel}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestFindPrefersTheNamedLibraryToTheInstalledOne(t *testing.T) {
	t.Setenv("XDG_DATA_HOME", t.TempDir())
	installed, named := filepath.Join(must(UserFolder()), libraryName()), filepath.Join(t.TempDir(), "mine.so")
	writeFile(t, installed, nil)
	t.Setenv("SKEIN_HIGHS", "")
	if got, err := Find(); got != installed {
		t.Errorf("found %q, %v; want %q", got, err, installed)
	}
	t.Setenv("SKEIN_HIGHS", named)
	if got, err := Find(); !errors.Is(err, ErrMissing) {
		t.Errorf("found %q, %v, though the named library does not exist", got, err)
	}
	writeFile(t, named, []byte("text"))
	if got, err := Find(); got != named {
		t.Errorf("found %q, %v; want %q", got, err, named)
	}
	if _, err := open(named); !errors.Is(err, ErrMissing) || !strings.Contains(err.Error(), "skein setup") {
		t.Errorf("opening a text file gave %v", err)
	}
}

func TestVersionsThatAreRefused(t *testing.T) {
	for v, usable := range map[[3]int32]bool{
		{1, 9, 0}: false, {1, 10, 0}: true, {1, 14, 0}: false, {1, 14, 1}: true, {1, 15, 1}: true, {2, 0, 0}: false,
	} {
		if err := checkVersion(v[0], v[1], v[2]); (err == nil) != usable {
			t.Errorf("version %v: %v", v, err)
		}
	}
}
