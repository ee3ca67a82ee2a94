// Package atomicfile writes a file so that a reader, or a crash, finds all of the old
// content or all of the new.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write replaces a file with what write produces, keeping its permissions and any link to it.
// If anything fails the old file stays. A device or a pipe, such as /dev/stdout, is written in place.
func Write(path string, write func(io.Writer) error) error {
	return describe(path, replace(path, write))
}

// Check reports whether Write is likely to succeed, so that a long run does not fail at its end.
// It changes nothing.
func Check(path string) error {
	target, old, err := resolve(path)
	if err != nil || isStream(old) {
		return describe(path, err)
	}
	draft, err := createBeside(target)
	if err == nil {
		err = errors.Join(draft.Close(), os.Remove(draft.Name()))
	}
	return describe(path, err)
}

func replace(path string, write func(io.Writer) error) error {
	target, old, err := resolve(path)
	if err != nil {
		return err
	}
	if isStream(old) {
		stream, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return errors.Join(buffered(stream, write), stream.Close())
	}
	draft, err := createBeside(target)
	if err != nil {
		return err
	}
	if old != nil {
		_ = draft.Chmod(old.Mode().Perm()) // some file systems have no permissions
	}
	if err = buffered(draft, write); err == nil {
		err = draft.Sync()
	}
	if err = errors.Join(err, draft.Close()); err == nil {
		err = os.Rename(draft.Name(), target)
	}
	if err != nil {
		_ = os.Remove(draft.Name())
	}
	return err
}

// resolve follows links, and returns what is at their end: nil for nothing.
func resolve(path string) (target string, old fs.FileInfo, err error) {
	old, err = os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist) && path != "" && !os.IsPathSeparator(path[len(path)-1]):
		return path, nil, nil
	case err != nil:
		return "", nil, err
	case old.IsDir():
		return "", nil, errors.New("it is a folder")
	case isStream(old):
		return path, old, nil
	}
	target, err = filepath.EvalSymlinks(path)
	return target, old, err
}

func isStream(info fs.FileInfo) bool { return info != nil && !info.Mode().IsRegular() }

// createBeside leaves the permissions to the umask, which os.CreateTemp does not.
func createBeside(target string) (*os.File, error) {
	name := filepath.Join(filepath.Dir(target), ".skein-"+rand.Text()[:10]+".tmp")
	return os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

func buffered(file *os.File, write func(io.Writer) error) error {
	buffer := bufio.NewWriterSize(file, 1<<16)
	if err := write(buffer); err != nil {
		return err
	}
	return buffer.Flush()
}

// describe names the user's file instead of the draft.
func describe(path string, err error) error {
	if err == nil {
		return nil
	}
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
