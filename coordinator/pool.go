package coordinator

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/skein-solver/skein/internal/running/metrics"
	"github.com/skein-solver/skein/internal/wire"
)

var errPoolClosed = errors.New("the pool of workers is closed")

// Pool is one broker and one set of workers, local and remote, that concurrent runs share evenly.
// A run without one opens its own. It is safe for concurrent use.
type Pool struct {
	options Options
	link    *link
	direct  chan struct{} // the turns of the jobs that are solved in this process; nil for none

	ctx         context.Context // ends when the pool fails or closes
	cancel      context.CancelCauseFunc
	background  sync.WaitGroup
	news        chan struct{} // asks for an announcement
	needed      chan struct{} // a guest reaches for the broker only once this is rung
	receiving   sync.Map      // the objects being fetched
	stopMetrics func()

	mu        sync.Mutex
	roster    roster
	tenants   map[uint64]*tenant
	lastOwner uint64
	window    window
	cargo     map[*cargo]bool
	replaces  wire.RunID
}

// tenant is a run in a pool.
type tenant struct {
	owner  uint64
	driver *driver
	held   int  // places in the window
	hungry bool // it has a job that found none
}

// OpenPool starts a pool for runs that come and go, as in a server. It takes Workers, Child, Connection, Lease,
// Metrics and Logger from the options, and State as a folder for the embedded broker.
//
// Unless Workers is 0, the first small jobs of each run are solved at once in this process. So a small
// problem waits neither for the jobs of a long run nor for its network to be sent.
func OpenPool(options Options) (*Pool, error) {
	options.Pool = nil
	if err := options.prepare(); err != nil {
		return nil, err
	}
	p, err := openPool(options)
	if err != nil {
		return nil, err
	}
	if options.Workers > 0 {
		p.direct = make(chan struct{}, options.Workers)
	}
	if options.Connection.URL != "" || options.isGuest() {
		return p, nil // such a broker may come later
	}
	select {
	case <-p.link.ready:
		return p, nil
	case <-p.ctx.Done():
		p.Close()
		return nil, context.Cause(p.ctx)
	}
}

// openPool returns at once, while the broker is being reached.
func openPool(options Options) (_ *Pool, err error) {
	p := &Pool{
		options: options, link: newLink(options), news: make(chan struct{}, 1), roster: newRoster(options),
		needed:  make(chan struct{}, 1),
		tenants: map[uint64]*tenant{}, window: window{places: map[wire.Ticket]*place{}}, cargo: map[*cargo]bool{},
	}
	if p.stopMetrics, err = metrics.Serve(options.Metrics, p.samples); err != nil {
		return nil, refusal{err}
	}
	p.ctx, p.cancel = context.WithCancelCause(context.Background())
	p.background.Go(func() { p.cancel(p.serve()) })
	return p, nil
}

// Close ends the local workers, and leaves nothing in the broker. Runs that are still going fail.
func (p *Pool) Close() { p.close() }

// close reports whether the broker could be tidied.
func (p *Pool) close() (clean bool) {
	p.cancel(errPoolClosed)
	p.background.Wait()
	p.stopMetrics()
	return p.link.close()
}

// serve reaches the broker and keeps the pool announced, until it closes or its link fails.
func (p *Pool) serve() error {
	if p.options.isGuest() && !closes(p.ctx, p.needed) {
		return nil
	}
	if err := p.link.open(p.ctx, p); err != nil {
		return err
	}
	p.mu.Lock()
	p.roster.sawHiGHS = time.Now()
	p.mu.Unlock()
	p.tellAll((*driver).changed)
	heartbeat := time.NewTicker(wire.Heartbeat(p.options.Lease))
	defer heartbeat.Stop()
	auditing := make(chan struct{}, 1)
	for {
		p.link.conn.Announce(p.announcement())
		select {
		case <-p.news:
		case <-heartbeat.C:
			// Silence is counted in heartbeats during which the broker was there, so neither
			// an outage nor a freeze of this process is blamed on a worker.
			if p.link.conn.Connected() {
				p.rollCall()
				p.tellAll((*driver).beat)
				if len(auditing) == 0 {
					auditing <- struct{}{}
					go func() { p.audit(); <-auditing }()
				}
			}
		case <-p.link.conn.Finished():
			return p.link.conn.Err()
		case <-p.ctx.Done():
			return nil
		}
	}
}

// needBroker is called before anything that a small problem, solved in this process, does without.
func (p *Pool) needBroker() {
	select {
	case p.needed <- struct{}{}:
	default:
	}
}

// announce has the workers told soon what is wanted.
func (p *Pool) announce() {
	select {
	case p.news <- struct{}{}:
	default:
	}
}

func (p *Pool) announcement() wire.Announcement {
	p.mu.Lock()
	defer p.mu.Unlock()
	a := wire.Announcement{
		Run: p.link.run, Replaces: p.replaces, Lease: p.options.Lease,
		Newest: p.window.newest, Wanted: slices.Sorted(maps.Keys(p.window.places)),
	}
	for c := range p.cargo {
		a.Kept = append(a.Kept, c.digest)
	}
	return a
}

// join takes a run in. The queue that it may have left behind is named, since the broker can take
// minutes to notice that a machine is gone.
func (p *Pool) join(d *driver, former wire.RunID) *tenant {
	p.mu.Lock()
	defer p.mu.Unlock()
	if former.Valid() && former != p.link.run && former != p.replaces {
		p.replaces = former
		p.announce()
		go p.link.remove(p.ctx, former)
	}
	if d.options.State != "" {
		p.needBroker()
	}
	p.lastOwner++
	t := &tenant{owner: p.lastOwner, driver: d}
	p.tenants[t.owner] = t
	return t
}

func (p *Pool) leave(t *tenant) {
	p.mu.Lock()
	defer p.mu.Unlock()
	delete(p.tenants, t.owner)
	p.wakeHungry(t)
}

// tellAll has each run's loop call a method.
func (p *Pool) tellAll(method func(*driver)) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, t := range p.tenants {
		t.driver.onLoop(func() { method(t.driver) })
	}
}

// samples are those of the oldest run.
func (p *Pool) samples() []metrics.Sample {
	p.mu.Lock()
	defer p.mu.Unlock()
	if len(p.tenants) == 0 {
		return nil
	}
	return p.tenants[slices.Min(slices.Collect(maps.Keys(p.tenants)))].driver.samples()
}
