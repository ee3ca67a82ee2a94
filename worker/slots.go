package worker

import (
	"context"
	"sync"
)

// slot is a place for one job.
type slot struct {
	number int // from 1
	solver
}

// slots hands out the slot used last, so that a run with few jobs at a time starts few children.
type slots struct {
	mu    sync.Mutex
	free  []*slot
	freed chan struct{} // closed and replaced when a slot comes back
}

func newSlots(count int, child []string, stopping <-chan struct{}) *slots {
	s := &slots{freed: make(chan struct{})}
	for number := count; number > 0; number-- {
		next := &slot{number, inProcess{}}
		if len(child) > 0 {
			next.solver = &subprocess{command: child, stopping: stopping}
		}
		s.free = append(s.free, next)
	}
	return s
}

// wait returns once a slot is free, and false if ctx ends first. It reserves nothing,
// since a slot held for a run without jobs would be lost to the other runs.
func (s *slots) wait(ctx context.Context) bool {
	for ctx.Err() == nil {
		s.mu.Lock()
		free, freed := len(s.free), s.freed
		s.mu.Unlock()
		if free > 0 {
			return true
		}
		select {
		case <-freed:
		case <-ctx.Done():
		}
	}
	return false
}

// take returns a free slot, or nil.
func (s *slots) take() *slot {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.free) == 0 {
		return nil
	}
	taken := s.free[len(s.free)-1]
	s.free = s.free[:len(s.free)-1]
	return taken
}

func (s *slots) put(freed *slot) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.free = append(s.free, freed)
	close(s.freed)
	s.freed = make(chan struct{})
}

// warm prepares the slots that will be taken first.
func (s *slots) warm(count int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, next := range s.free[max(0, len(s.free)-count):] {
		next.warm()
	}
}

// forget frees an instance in the children that have no job.
func (s *slots) forget(w *whole) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, idle := range s.free {
		idle.forget(w)
	}
}

// stopIdle ends the children that have no job.
func (s *slots) stopIdle() {
	s.mu.Lock()
	defer s.mu.Unlock()
	var all sync.WaitGroup
	for _, idle := range s.free {
		all.Go(idle.stop)
	}
	all.Wait()
}
