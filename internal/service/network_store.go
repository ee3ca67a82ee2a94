package service

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/running/atomicfile"
	"github.com/skein-solver/skein/internal/service/runner"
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

// in returns the network as a runner finds it under a folder.
func (r *networkRecord) in(folder string) *runner.Network {
	n := &runner.Network{Key: r.Upload, Arcs: filepath.Join(folder, filesFolder, r.Arcs)}
	if r.Nodes != "" {
		n.Nodes = filepath.Join(folder, filesFolder, r.Nodes)
	}
	n.Settings, _ = json.Marshal(r.Settings) // it holds only text
	return n
}

// loadedNetwork is a network that a runner has read without a mistake. The network itself is only ever in runners.
type loadedNetwork struct {
	networkRecord
	folder      string
	description runner.Description

	holders int // under the store's lock; the store is one
}

func (s *Service) loadNetwork(ctx context.Context, folder string, record networkRecord) (*loadedNetwork, error) {
	s.team.Keep(*record.in(folder))
	loaded := &loadedNetwork{networkRecord: record, folder: folder, holders: 1}
	output, err := s.help(ctx, runner.Call{Task: runner.Task{Verb: runner.Load, Network: record.in(folder)}})
	defer output.close()
	if err == nil {
		err = json.NewDecoder(output.reader()).Decode(&loaded.description)
	}
	if err != nil {
		s.team.Forget(record.Upload)
		return nil, s.blameFile(err, record.Arcs)
	}
	return loaded, nil
}

// networkStore is safe for concurrent use.
type networkStore struct {
	folder string
	forget func(key string) // is told of each network that nobody holds any more

	changing sync.Mutex // held from a change on disk until it shows

	mu     sync.Mutex
	byName map[string]*loadedNetwork
}

func (s *Service) openNetworks(ctx context.Context, folder string) (*networkStore, error) {
	store := &networkStore{folder: folder, forget: s.team.Forget, byName: map[string]*loadedNetwork{}}
	err := eachFolder(folder, s.log, func(folder string) error {
		var record networkRecord
		if err := readRecord(folder, &record); err != nil {
			return err
		}
		// A crash while one was replaced leaves two of a name.
		if other := store.named(record.Name); other != nil && other.Created.After(record.Created) {
			return removeFolder(folder)
		}
		loaded, err := s.loadNetwork(ctx, folder, record)
		if err != nil {
			return err
		}
		_, err = store.swap(record.Name, loaded)
		return err
	})
	if err == nil {
		err = ctx.Err()
	}
	return store, err
}

// swap gives a name another network, or none, and reports whether it had one. That one's files go with its last holder.
func (s *networkStore) swap(name string, loaded *loadedNetwork) (replaced bool, err error) {
	s.mu.Lock()
	old := s.byName[name]
	delete(s.byName, name)
	if loaded != nil {
		s.byName[name] = loaded
	}
	s.mu.Unlock()
	if old == nil {
		return false, nil
	}
	defer s.release(old)
	return true, removeRecord(old.folder)
}

// put stores a network, and reports whether it took the place of another.
func (s *networkStore) put(loaded *loadedNetwork) (replaced bool, err error) {
	s.changing.Lock()
	defer s.changing.Unlock()
	loaded.Created = time.Now().UTC()
	if err := writeRecord(loaded.folder, loaded.networkRecord); err != nil {
		s.forget(loaded.Upload)
		return false, err
	}
	replaced, _ = s.swap(loaded.Name, loaded) // the next start removes the older
	return replaced, nil
}

func (s *networkStore) drop(name string) error {
	s.changing.Lock()
	defer s.changing.Unlock()
	found, err := s.swap(name, nil)
	if !found {
		return s.whyNone(name)
	}
	return err
}

func (s *networkStore) named(name string) *loadedNetwork {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.byName[name]
}

// hold returns a network whose files stay until release is called, even if it is replaced or dropped.
func (s *networkStore) hold(name string) (_ *loadedNetwork, release func(), err error) {
	s.mu.Lock()
	loaded := s.byName[name]
	if loaded != nil {
		loaded.holders++
	}
	s.mu.Unlock()
	if loaded == nil {
		return nil, nil, s.whyNone(name)
	}
	return loaded, func() { s.release(loaded) }, nil
}

func (s *networkStore) release(loaded *loadedNetwork) {
	s.mu.Lock()
	loaded.holders--
	last := loaded.holders == 0
	s.mu.Unlock()
	if last {
		s.forget(loaded.Upload)
		_ = removeFolder(loaded.folder) // the next start tries again
	}
}

func (s *networkStore) whyNone(name string) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	advice := "load it with PUT /v1/networks/NAME"
	if closest := input.Closest(name, slices.Sorted(maps.Keys(s.byName))); closest != "" {
		advice = "did you mean " + input.Quote(closest) + "?"
	}
	return fmt.Errorf("%w as %s; %s", runner.ErrNoNetwork, input.Quote(name), advice)
}

func (s *networkStore) all() []*loadedNetwork {
	s.mu.Lock()
	defer s.mu.Unlock()
	var all []*loadedNetwork
	for _, name := range slices.Sorted(maps.Keys(s.byName)) {
		all = append(all, s.byName[name])
	}
	return all
}

// pin links a network's files into a run's folder, so that the run can be read again after the network has gone.
func (n *loadedNetwork) pin(folder string) error {
	if err := os.MkdirAll(filepath.Join(folder, filesFolder), 0o750); err != nil {
		return err
	}
	for _, name := range []string{n.Arcs, n.Nodes} {
		if name == "" {
			continue
		}
		file := filepath.Join(filesFolder, name)
		if err := linkOrCopy(filepath.Join(n.folder, file), filepath.Join(folder, file)); err != nil {
			return err
		}
	}
	return syncFolder(filepath.Join(folder, filesFolder))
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
