package service

import (
	"cmp"
	"context"
	"log/slog"
	"net/http"
	"path/filepath"
	"slices"
	"sync"

	"github.com/skein-solver/skein/internal/reading/input"
)

// runStore holds the runs, or the studies. It is safe for concurrent use.
type runStore struct {
	folder      string
	noun, route string
	kept        int

	mu       sync.Mutex
	list     []*run // oldest first
	byID     map[string]*run
	byKey    map[string]*run
	claiming map[string]chan struct{} // the keys of requests under way; closed when one is answered
}

func openRuns(folder, noun string, kept int, log *slog.Logger) (*runStore, error) {
	store := &runStore{
		folder: folder, noun: noun, route: "/v1/" + filepath.Base(folder), kept: kept,
		byID: map[string]*run{}, byKey: map[string]*run{}, claiming: map[string]chan struct{}{},
	}
	err := eachFolder(folder, log, func(folder string) error {
		var record runRecord
		if err := readRecord(folder, &record); err != nil {
			return err
		}
		store.add(newRun(folder, record))
		return nil
	})
	slices.SortFunc(store.list, func(a, b *run) int {
		return cmp.Or(a.record.Created.Compare(b.record.Created), cmp.Compare(a.folder, b.folder))
	})
	return store, err
}

func (s *runStore) add(r *run) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.list, s.byID[r.id()], r.store = append(s.list, r), r, s
	if r.record.Key != "" {
		s.byKey[r.record.Key] = r
	}
}

func (s *runStore) all() []*run {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.list)
}

func (s *runStore) find(id string) (*run, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if r := s.byID[id]; r != nil {
		return r, nil
	}
	return nil, refuse(http.StatusNotFound, "there is no %s %s; GET %s lists them", s.noun, input.Quote(id), s.route)
}

// claim waits until no other request has an idempotency key, and returns the run that has it, if any.
func (s *runStore) claim(ctx context.Context, key string) (earlier *run, release func(), err error) {
	for key != "" {
		s.mu.Lock()
		other, earlier := s.claiming[key], s.byKey[key]
		if other == nil {
			s.claiming[key] = make(chan struct{})
		}
		s.mu.Unlock()
		if other == nil {
			return earlier, func() { s.release(key) }, nil
		}
		select {
		case <-other:
		case <-ctx.Done():
			return nil, nil, ctx.Err()
		}
	}
	return nil, func() {}, nil
}

func (s *runStore) release(key string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	close(s.claiming[key])
	delete(s.claiming, key)
}

// forget removes a run that has ended. The caller holds its control.
func (s *runStore) forget(r *run) error {
	r.gone = true
	s.mu.Lock()
	s.list = slices.DeleteFunc(s.list, func(other *run) bool { return other == r })
	if delete(s.byID, r.id()); s.byKey[r.record.Key] == r {
		delete(s.byKey, r.record.Key)
	}
	s.mu.Unlock()
	return removeFolder(r.folder)
}

// forgetOldest keeps the runs that ended last, so that a night's run is not gone the moment it ends.
func (s *runStore) forgetOldest() {
	all := s.all()
	if len(all) <= s.kept {
		return
	}
	ended := slices.DeleteFunc(all, func(r *run) bool { return !r.view().State.ended() })
	slices.SortStableFunc(ended, func(a, b *run) int { return a.view().Updated.Compare(b.view().Updated) })
	for _, r := range ended[:max(0, len(ended)-s.kept)] {
		if !r.control.TryLock() { // a client is deleting or resuming it
			continue
		}
		if r.view().State.ended() {
			_ = s.forget(r) // it comes back at the next start, and goes then
		}
		r.control.Unlock()
	}
}
