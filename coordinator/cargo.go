package coordinator

import (
	"context"
	"crypto/sha256"
	"sync"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/wire"
)

// cargo is data that many jobs share. It is packed once, when the first needs it, and each worker fetches it once.
type cargo struct {
	pack func() ([]byte, error)

	// These are set once pack has returned.
	data   []byte
	digest wire.Digest

	mu      sync.Mutex
	parcel  *wire.Parcel
	epoch   int64 // of the broker's store, when the parcel was put there
	dropped bool
}

func newCargo(pack func() ([]byte, error)) *cargo {
	c := &cargo{}
	c.pack = sync.OnceValues(func() (_ []byte, err error) {
		c.data, err = pack()
		c.digest = sha256.Sum256(c.data)
		return c.data, err
	})
	return c
}

// ship returns the parcel of a packed cargo, which it puts in the broker if that lacks it. Nil gives nil.
func (p *Pool) ship(c *cargo) (*wire.Parcel, error) {
	if c == nil {
		return nil, nil
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	epoch := p.link.epoch.Load()
	if c.dropped {
		return nil, context.Canceled
	} else if c.parcel != nil && c.epoch == epoch {
		return c.parcel, nil
	}
	var parcel wire.Parcel // which is enough for the local worker
	if p.options.Connection.Remote() || p.options.isGuest() {
		if c.parcel != nil {
			p.link.queue.Discard(p.ctx, *c.parcel)
		}
		var err error
		// It outlasts the job that asked for it.
		if parcel, err = p.link.queue.Share(p.ctx, c.data); err != nil {
			return nil, err
		}
	}
	parcel.Digest = c.digest
	c.parcel, c.epoch = &parcel, epoch
	p.mu.Lock()
	defer p.mu.Unlock()
	p.cargo[c] = true
	return c.parcel, nil
}

// drop frees a cargo in the broker and in the workers. It does not wait for either.
func (p *Pool) drop(c *cargo) {
	go func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		if c.dropped = true; c.parcel != nil {
			p.mu.Lock()
			delete(p.cargo, c)
			p.mu.Unlock()
			p.link.queue.Discard(p.ctx, *c.parcel)
		}
	}()
}

// shipped returns the data of a cargo to the local worker.
func (p *Pool) shipped(digest wire.Digest) []byte {
	p.mu.Lock()
	defer p.mu.Unlock()
	for c := range p.cargo {
		if c.digest == digest {
			return c.data
		}
	}
	return nil
}

// roundCargo holds the answers and cursors that the jobs of a round share, which it knows by their address.
// It is safe for concurrent use.
type roundCargo struct {
	mu             sync.Mutex
	current, aging map[sliceKey]*cargo
}

type sliceKey struct {
	first  any
	length int
}

// cargoOf returns the cargo of a slice that nobody changes any more, or nil for an empty one.
func cargoOf[T byte | instance.Path](r *roundCargo, slice []T) *cargo {
	if len(slice) == 0 {
		return nil
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	key := sliceKey{&slice[0], len(slice)}
	if r.current == nil {
		r.current = map[sliceKey]*cargo{}
	}
	if r.current[key] == nil {
		if r.current[key] = r.aging[key]; r.aging[key] == nil {
			r.current[key] = newCargo(func() ([]byte, error) { return wire.Pack(slice) })
		}
		delete(r.aging, key)
	}
	return r.current[key]
}

// turn begins a round, and drops what the last one has not used.
func (r *roundCargo) turn(pool *Pool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, c := range r.aging {
		pool.drop(c)
	}
	r.aging, r.current = r.current, nil
}
