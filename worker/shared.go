package worker

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/skein-solver/skein/internal/broker"
	"github.com/skein-solver/skein/internal/wire"
)

// networkPatience is how long a job waits for the whole instance before it is handed back.
const networkPatience = 3 * time.Second

var errOnItsWay = errors.New("the network is still on its way")

// sharedParcel is data that many jobs name, such as the network. It is fetched once, whatever becomes of the jobs.
type sharedParcel struct {
	newest  wire.Ticket // that named it
	overdue bool        // a job has been handed back for want of it
	cancel  context.CancelFunc

	// These are set when arrived is closed.
	arrived  chan struct{}
	data     []byte
	instance *whole // the same data, if it is used as the whole instance
	err      error
}

// wait returns the data, which is nil for no parcel.
func (p *sharedParcel) wait(ctx context.Context) ([]byte, error) {
	if p == nil {
		return nil, nil
	}
	select {
	case <-p.arrived:
		return p.data, p.err
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
}

// sharedParcels are those that a worker has of one coordinator, or is fetching.
type sharedParcels struct {
	mu   sync.Mutex
	held map[wire.Digest]*sharedParcel
}

// share returns a job's shared parcel, and starts to fetch it if it is new.
func (r *run) share(parcel *wire.Parcel, ticket wire.Ticket) *sharedParcel {
	if parcel == nil {
		return nil
	}
	s := &r.shared
	s.mu.Lock()
	defer s.mu.Unlock()
	if p := s.held[parcel.Digest]; p != nil {
		p.newest = max(p.newest, ticket)
		return p
	}
	ctx, cancel := context.WithCancel(r.ctx)
	p := &sharedParcel{newest: ticket, cancel: cancel, arrived: make(chan struct{})}
	s.held[parcel.Digest] = p
	go func() {
		defer close(p.arrived)
		defer cancel()
		if p.data, p.err = r.fetchShared(ctx, *parcel); p.err == nil {
			p.instance = newWhole(p.data)
			return
		}
		s.mu.Lock()
		defer s.mu.Unlock()
		if s.held[parcel.Digest] == p {
			delete(s.held, parcel.Digest)
		}
	}()
	return p
}

func (r *run) fetchShared(ctx context.Context, parcel wire.Parcel) ([]byte, error) {
	if r.beside {
		if data := r.options.Local.Shared(parcel.Digest); data != nil {
			return data, nil
		}
		return nil, broker.ErrGone
	}
	began := time.Now()
	data, err := r.queue.Unwrap(ctx, parcel, wire.InstanceLimit)
	if err == nil && parcel.Object != "" {
		r.log.Info("fetched shared data", "bytes", len(data), "seconds", time.Since(began).Seconds())
	}
	return data, err
}

// await returns once the parcels that outlasted their jobs have arrived, since a job taken
// before that would only be handed back. It returns false if ctx ends first.
func (s *sharedParcels) await(ctx context.Context) bool {
	s.mu.Lock()
	var awaited []*sharedParcel
	for _, p := range s.held {
		if p.overdue {
			awaited = append(awaited, p)
		}
	}
	s.mu.Unlock()
	for _, p := range awaited {
		_, _ = p.wait(ctx) // the next job that names it tries again
	}
	return ctx.Err() == nil
}

func (s *sharedParcels) markOverdue(p *sharedParcel) {
	s.mu.Lock()
	defer s.mu.Unlock()
	p.overdue = true
}

// keepOnly drops the parcels that an announcement says no job needs, and returns them as instances.
func (s *sharedParcels) keepOnly(a *wire.Announcement) (dropped []*whole) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for digest, p := range s.held {
		if p.newest > a.Newest || slices.Contains(a.Kept, digest) {
			continue
		}
		delete(s.held, digest)
		p.cancel()
		select {
		case <-p.arrived:
			if p.instance != nil {
				dropped = append(dropped, p.instance)
			}
		default:
		}
	}
	return dropped
}
