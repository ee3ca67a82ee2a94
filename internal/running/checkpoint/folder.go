// Package checkpoint keeps a run in a folder: its problem in one file, its progress in bbolt,
// and a status file that can be read while the run holds the lock. See docs/state-format.md.
package checkpoint

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/gofrs/flock"
)

// Format is the version of a state folder's layout, and of its problem and status files.
const Format = 1

const (
	lockFile     = "skein.lock"
	problemFile  = "skein.problem"
	databaseFile = "skein.db"
	statusFile   = "skein.status"
	brokerFolder = "skein.broker"

	// lockPatience outlasts a look at the lock by Live, and the end of a process just killed.
	lockPatience = time.Second
)

var (
	// ErrInUse means that a live run has the folder.
	ErrInUse = errors.New("is in use by a running skein")
	// ErrNoRun means that a folder holds no checkpoint.
	ErrNoRun = errors.New("holds no run")
	// ErrDamaged means that a file of the folder is cut short or changed.
	ErrDamaged = errors.New("is damaged")
)

// Damaged returns an ErrDamaged for a file or folder.
func Damaged(path string, cause any) error {
	return fmt.Errorf("the checkpoint %s %w (%v); restore the folder from a copy, or solve again with a new one", path,
		ErrDamaged, cause)
}

func otherFormat(path string, format, newest int) error {
	return fmt.Errorf("the checkpoint %s has format %d and this skein reads up to %d; use the release that wrote it",
		path, format, newest)
}

// NoRoom reports whether an error is that of a full disk. bbolt flattens some to text, so errors.Is would miss them.
func NoRoom(err error) bool {
	return slices.ContainsFunc([]syscall.Errno{syscall.ENOSPC, syscall.EDQUOT, syscall.EFBIG},
		func(full syscall.Errno) bool { return strings.Contains(err.Error(), full.Error()) })
}

// unwritten explains a failed write.
func unwritten(path string, err error) error {
	if err == nil {
		return nil
	}
	advice := ""
	if NoRoom(err) {
		advice = "; what was stored before is intact, so make room on the disk and go on from it"
	}
	return fmt.Errorf("cannot write the checkpoint %s: %w%s", path, err, advice)
}

// Folder is a state folder that this process has locked.
type Folder struct {
	Path string

	// Scratch spares the waits for the disk, in a folder that need not survive a power cut.
	Scratch bool

	lock *flock.Flock
}

// Lock takes a folder, making it if need be.
func Lock(path string) (*Folder, error) {
	if err := os.MkdirAll(path, 0o750); err != nil {
		return nil, fmt.Errorf("cannot make the state folder: %w", err)
	}
	ctx, cancel := context.WithTimeout(context.Background(), lockPatience)
	defer cancel()
	lock := flock.New(filepath.Join(path, lockFile), flock.SetPermissions(0o644))
	_, err := lock.TryLockContext(ctx, 10*time.Millisecond)
	if errors.Is(err, context.DeadlineExceeded) {
		return nil, fmt.Errorf("the state folder %s %w; stop that run, or use another folder", path, ErrInUse)
	} else if err != nil {
		return nil, fmt.Errorf("cannot lock the state folder: %w", err)
	}
	return &Folder{Path: path, lock: lock}, nil
}

// Unlock lets another run take the folder.
func (f *Folder) Unlock() {
	_ = os.RemoveAll(BrokerPath(f.Path)) // it holds only empty folders
	_ = f.lock.Close()                   // the lock ends with the process in any case
}

// BrokerPath returns the folder that an embedded broker may use in a state folder that is locked.
func BrokerPath(path string) string { return filepath.Join(path, brokerFolder) }

// Live reports whether a run has the folder now.
func Live(path string) bool {
	lock := flock.New(filepath.Join(path, lockFile), flock.SetFlag(os.O_RDONLY))
	defer lock.Close() //nolint:errcheck // it was only read
	free, err := lock.TryRLock()
	return err == nil && !free
}

// Exists reports whether a folder holds a checkpoint, sound or not.
func Exists(path string) bool {
	_, err := os.Stat(filepath.Join(path, databaseFile))
	return err == nil || errors.Is(err, fs.ErrPermission)
}

// NoRun returns an ErrNoRun for a folder.
func NoRun(path string) error {
	return fmt.Errorf("%s %w; give the folder that was named with --state, or start one with skein solve", path,
		ErrNoRun)
}

// WriteStatus replaces the status file. It does not wait for the disk.
func (f *Folder) WriteStatus(data []byte) error {
	return replace(filepath.Join(f.Path, statusFile), false, func(draft string) error {
		return os.WriteFile(draft, data, 0o644)
	})
}

// ReadStatus returns the content of a folder's status file.
func ReadStatus(path string) ([]byte, error) {
	data, err := os.ReadFile(filepath.Join(path, statusFile))
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR) {
		return nil, NoRun(path)
	}
	return data, err
}

// replace puts a file in place whole or not at all. The draft has a fixed name, which the
// folder's lock makes safe, so that killed runs do not leave a pile of them.
func replace(path string, durable bool, write func(draft string) error) error {
	draft := path + ".new"
	_ = os.Remove(draft) // there is rarely one
	err := write(draft)
	if err == nil && durable {
		err = syncFile(draft)
	}
	if err == nil {
		err = os.Rename(draft, path)
	}
	if err != nil {
		_ = os.Remove(draft) // the first error is the one to tell
		return unwritten(path, err)
	}
	if durable {
		_ = syncFile(filepath.Dir(path)) // not every system can sync a folder
	}
	return nil
}

func syncFile(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	return errors.Join(file.Sync(), file.Close())
}
