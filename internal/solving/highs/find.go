// Package highs binds the HiGHS solver for linear and integer programs (Huangfu and Hall, 2018).
// The shared library is loaded on first use, without cgo. Every solve uses one thread and is
// limited by work, never by a clock, so the same program always gives the same answer.
package highs

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
)

// ErrMissing says that no usable HiGHS library was found.
var ErrMissing = errors.New("no usable HiGHS library")

// Find returns the library that will be loaded: the one SKEIN_HIGHS names, else the first of
// those beside the binary, in ../lib/skein from it, installed by Install, and of the system.
// It loads nothing.
func Find() (string, error) {
	if path := os.Getenv("SKEIN_HIGHS"); path != "" {
		if !isFile(path) {
			return "", fmt.Errorf("%w: SKEIN_HIGHS is %q, which is not a file; unset it and run `skein setup`", ErrMissing, path)
		}
		return filepath.Abs(path)
	}
	for _, folder := range searchFolders() {
		for _, name := range []string{libraryName(), "libhighs.so.1"} {
			if path := filepath.Join(folder, name); isFile(path) {
				return path, nil
			}
		}
	}
	return "", fmt.Errorf("%w: run `skein setup` to install it", ErrMissing)
}

func searchFolders() []string {
	var folders []string
	if binary, err := os.Executable(); err == nil {
		if target, err := filepath.EvalSymlinks(binary); err == nil {
			binary = target
		}
		folders = append(folders, filepath.Dir(binary), filepath.Join(filepath.Dir(binary), "..", "lib", "skein"))
	}
	if folder, err := UserFolder(); err == nil {
		folders = append(folders, folder)
	}
	if runtime.GOOS == "darwin" {
		return append(folders, "/opt/homebrew/lib", "/usr/local/lib")
	}
	triplet := "x86_64-linux-gnu"
	if runtime.GOARCH == "arm64" {
		triplet = "aarch64-linux-gnu"
	}
	return append(folders, "/usr/local/lib", "/usr/local/lib64", "/usr/lib/"+triplet, "/usr/lib64", "/usr/lib")
}

// UserFolder returns the folder in which `skein setup` keeps the library for this user.
func UserFolder() (string, error) {
	data := os.Getenv("XDG_DATA_HOME")
	if !filepath.IsAbs(data) {
		home, err := os.UserHomeDir()
		if err != nil {
			return "", fmt.Errorf("finding this user's folder: %w", err)
		}
		data = filepath.Join(home, ".local", "share")
	}
	return filepath.Join(data, "skein", "highs-"+Version), nil
}

func libraryName() string {
	if runtime.GOOS == "darwin" {
		return "libhighs.dylib"
	}
	return "libhighs.so"
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}
