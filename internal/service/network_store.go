package service

import (
	"context"
	"io"
	"log/slog"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/skein-solver/skein/internal/door"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/running/atomicfile"
	"github.com/skein-solver/skein/network"
)

// filesFolder holds, in a network's folder, the files as they were sent.
const filesFolder = "files"

// networkRecord is a stored format.
type networkRecord struct {
	Format   int            `json:"format"`
	Name     string         `json:"name"`
	Upload   string         `json:"upload"` // tells this network from an earlier one of the name
	Created  time.Time      `json:"created"`
	Arcs     string         `json:"arcs"`
	Nodes    string         `json:"nodes,omitempty"`
	Settings map[string]any `json:"settings,omitempty"`
}

// loadedNetwork never changes.
type loadedNetwork struct {
	networkRecord
	folder  string
	network *network.Network
	summary func() network.Summary
}

func loadNetwork(ctx context.Context, folder string, record networkRecord) (*loadedNetwork, error) {
	arcs, nodes := filepath.Join(folder, filesFolder, record.Arcs), ""
	if record.Nodes != "" {
		nodes = filepath.Join(folder, filesFolder, record.Nodes)
	}
	read, err := door.LoadNetwork(ctx, arcs, nodes, record.Settings)
	if err != nil {
		return nil, err
	}
	return &loadedNetwork{record, folder, read, sync.OnceValue(read.Summary)}, nil
}

// networkStore is safe for concurrent use.
type networkStore struct {
	folder string

	// changing is held for writing while a network's folder may go, and for reading while one is linked to.
	changing sync.RWMutex

	mu     sync.RWMutex
	byName map[string]*loadedNetwork
}

func openNetworks(ctx context.Context, folder string, log *slog.Logger) (*networkStore, error) {
	store := &networkStore{folder: folder, byName: map[string]*loadedNetwork{}}
	err := eachFolder(folder, log, func(folder string) error {
		var record networkRecord
		if err := readRecord(folder, &record); err != nil {
			return err
		}
		// A crash while one was replaced leaves two of a name.
		if other := store.byName[record.Name]; other != nil && other.Created.After(record.Created) {
			return removeFolder(folder)
		}
		loaded, err := loadNetwork(ctx, folder, record)
		if err != nil {
			return err
		}
		if old := store.swap(record.Name, loaded); old != nil {
			return removeFolder(old.folder)
		}
		return nil
	})
	if err == nil {
		err = ctx.Err()
	}
	return store, err
}

// swap gives a name another network, or none, and returns the one that it had.
func (s *networkStore) swap(name string, loaded *loadedNetwork) (old *loadedNetwork) {
	s.mu.Lock()
	defer s.mu.Unlock()
	old = s.byName[name]
	if delete(s.byName, name); loaded != nil {
		s.byName[name] = loaded
	}
	return old
}

// put stores a network, and reports whether it took the place of another.
func (s *networkStore) put(loaded *loadedNetwork) (replaced bool, err error) {
	s.changing.Lock()
	defer s.changing.Unlock()
	loaded.Created = time.Now().UTC()
	if err := writeRecord(loaded.folder, loaded.networkRecord); err != nil {
		return false, err
	}
	old := s.swap(loaded.Name, loaded)
	if old != nil {
		_ = removeFolder(old.folder) // the next start tries again
	}
	return old != nil, nil
}

func (s *networkStore) drop(name string) error {
	s.changing.Lock()
	defer s.changing.Unlock()
	loaded, err := s.find(name)
	if err != nil {
		return err
	}
	s.swap(name, nil)
	return removeFolder(loaded.folder)
}

func (s *networkStore) find(name string) (*loadedNetwork, error) {
	s.mu.RLock()
	defer s.mu.RUnlock()
	if loaded := s.byName[name]; loaded != nil {
		return loaded, nil
	}
	return nil, refuse(http.StatusNotFound, "%s", s.whyNone(name))
}

func (s *networkStore) whyNone(name string) string {
	advice := "load it with PUT /v1/networks/NAME"
	if closest := input.Closest(name, slices.Sorted(maps.Keys(s.byName))); closest != "" {
		advice = "did you mean " + input.Quote(closest) + "?"
	}
	return "no network is loaded as " + input.Quote(name) + "; " + advice
}

func (s *networkStore) all() []*loadedNetwork {
	s.mu.RLock()
	defer s.mu.RUnlock()
	var all []*loadedNetwork
	for _, name := range slices.Sorted(maps.Keys(s.byName)) {
		all = append(all, s.byName[name])
	}
	return all
}

// pin is find for a run, and links the network's files into a folder. So the run can be read
// again after the network has been replaced or dropped.
func (s *networkStore) pin(ref, folder string) (*loadedNetwork, error) {
	s.changing.RLock()
	defer s.changing.RUnlock()
	loaded, err := s.find(ref)
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(filepath.Join(folder, filesFolder), 0o750); err != nil {
		return nil, err
	}
	for _, name := range []string{loaded.Arcs, loaded.Nodes} {
		if name == "" {
			continue
		}
		file := filepath.Join(filesFolder, name)
		if err := linkOrCopy(filepath.Join(loaded.folder, file), filepath.Join(folder, file)); err != nil {
			return nil, err
		}
	}
	return loaded, syncFolder(filepath.Join(folder, filesFolder))
}

// pinned returns the network that pin linked into a folder, reading it only if it is loaded no more.
func (s *networkStore) pinned(ctx context.Context, folder string, record networkRecord) (*loadedNetwork, error) {
	if loaded, err := s.find(record.Name); err == nil && loaded.Upload == record.Upload {
		return loaded, nil
	}
	return loadNetwork(ctx, folder, record)
}

func linkOrCopy(from, to string) error {
	if os.Link(from, to) == nil {
		return nil
	}
	file, err := os.Open(from)
	if err != nil {
		return err
	}
	defer file.Close() //nolint:errcheck // it was only read
	return save(to, file)
}

func save(path string, content io.Reader) error {
	return atomicfile.Write(path, func(w io.Writer) error {
		_, err := io.Copy(w, content)
		return err
	})
}
