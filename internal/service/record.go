package service

import (
	"crypto/rand"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"regexp"

	"github.com/skein-solver/skein/internal/running/atomicfile"
	"github.com/skein-solver/skein/internal/service/runner"
)

// Each network and each run is a folder with a record. The record is written last and removed
// first, so a folder without one is what a crash has left, and is cleared away.

const (
	recordFormat = 1
	recordFile   = "record.json"
)

var idForm = regexp.MustCompile(`^[0-9a-f]{32}$`)

// newFolder makes a folder with a new id for its name.
func newFolder(parent string) (string, error) {
	var id [16]byte
	_, _ = rand.Read(id[:]) // it never fails
	folder := filepath.Join(parent, hex.EncodeToString(id[:]))
	return folder, os.Mkdir(folder, 0o750)
}

func writeRecord(folder string, record any) error {
	err := atomicfile.Write(filepath.Join(folder, recordFile), func(w io.Writer) error {
		return json.NewEncoder(w).Encode(record)
	})
	if err != nil {
		return err
	}
	return syncFolder(filepath.Dir(folder))
}

func syncFolder(path string) error {
	folder, err := os.Open(path)
	if err != nil {
		return err
	}
	_ = folder.Sync() // some file systems cannot
	return folder.Close()
}

func readRecord(folder string, record any) error {
	content, err := os.ReadFile(filepath.Join(folder, recordFile))
	if err != nil {
		return err
	}
	var head struct{ Format int }
	if err := json.Unmarshal(content, &head); err != nil {
		return err
	}
	if head.Format != recordFormat {
		return fmt.Errorf("it has format %d and this skein reads %d; use the release that wrote it",
			head.Format, recordFormat)
	}
	return json.Unmarshal(content, record)
}

func removeRecord(folder string) error {
	if err := os.Remove(filepath.Join(folder, recordFile)); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

func removeFolder(folder string) error {
	if err := removeRecord(folder); err != nil {
		return err
	}
	return os.RemoveAll(folder)
}

// eachFolder opens the folders under a parent. One that fails is left as it is, with a warning.
func eachFolder(parent string, log *slog.Logger, open func(folder string) error) error {
	if err := os.MkdirAll(parent, 0o750); err != nil {
		return err
	}
	entries, err := os.ReadDir(parent)
	for _, entry := range entries {
		folder := filepath.Join(parent, entry.Name())
		if !idForm.MatchString(entry.Name()) {
			continue
		}
		if _, err := os.Stat(filepath.Join(folder, recordFile)); errors.Is(err, fs.ErrNotExist) {
			_ = os.RemoveAll(folder) // the next start tries again
		} else if err := open(folder); err != nil {
			log.Warn(fmt.Sprintf("leaving out %s: %v", folder, err))
		}
	}
	return err
}

// shorten makes a text call uploaded files by the names that their sender gave them.
func (s *Service) shorten(text string) string { return runner.Shorten(s.folder.Path, text) }
