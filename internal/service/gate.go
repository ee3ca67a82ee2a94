package service

import (
	"context"
	"net/http"
	"sync/atomic"
)

// gate lets some callers in at once, and has some more wait in the order of their coming.
// A caller takes a place, then its turn, and gives each back.
type gate struct {
	places int64
	taken  atomic.Int64
	turns  chan struct{}
}

func newGate(limits Limits) *gate {
	return &gate{places: int64(limits.Running + limits.Queued), turns: make(chan struct{}, limits.Running)}
}

// enter takes a place, or fails if the queue is full.
func (g *gate) enter() error {
	if g.taken.Add(1) > g.places {
		g.leave()
		return refuse(http.StatusTooManyRequests, "the queue is full; try again shortly").with("Retry-After", "1")
	}
	return nil
}

// force takes a place even in a full queue, for a run that was accepted before.
func (g *gate) force() { g.taken.Add(1) }

func (g *gate) leave() { g.taken.Add(-1) }

// tryTurn takes a turn if that needs no waiting.
func (g *gate) tryTurn() bool {
	select {
	case g.turns <- struct{}{}:
		return true
	default:
		return false
	}
}

func (g *gate) awaitTurn(ctx context.Context) error {
	select {
	case g.turns <- struct{}{}:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (g *gate) endTurn() { <-g.turns }

func (g *gate) inside() int  { return len(g.turns) }
func (g *gate) waiting() int { return max(0, int(g.taken.Load())-g.inside()) }
