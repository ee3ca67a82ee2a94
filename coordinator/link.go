package coordinator

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/skein-solver/skein/internal/broker"
	"github.com/skein-solver/skein/internal/running/checkpoint"
	"github.com/skein-solver/skein/internal/wire"
	"github.com/skein-solver/skein/worker"
)

// closeTime bounds the tidying of a broker that does not answer, which a time limit must cover.
const closeTime = time.Second

// link is a pool's place on the broker, with its local worker. It is safe for concurrent use.
type link struct {
	options Options
	run     wire.RunID

	// These are set when ready is closed.
	ready   chan struct{}
	server  *broker.Server // nil for an existing one
	folder  string         // of that server
	conn    *broker.Conn
	queue   *broker.Queue
	address string // for remote workers

	background sync.WaitGroup
	troubled   atomic.Bool
	epoch      atomic.Int64 // counts the times that the broker has lost objects
}

func newLink(options Options) *link {
	return &link{options: options, run: cmp.Or(broker.Guest(options.Connection), wire.NewRunID()), ready: make(chan struct{})}
}

// open reaches the broker, makes the queue and starts the local worker.
func (l *link) open(ctx context.Context, pool *Pool) error {
	config, err := l.locate()
	if err != nil {
		return err
	}
	if l.options.Workers > 0 && !l.options.isGuest() {
		l.background.Go(func() {
			pool.cancel(worker.Run(ctx, worker.Options{
				Connection: config, Slots: l.options.Workers, Child: l.options.Child,
				Local: &wire.Local{
					Run: l.run, Shared: pool.shipped,
					Hosts: func(run wire.RunID) bool { return broker.Hosts(config, run) },
				},
			}))
		})
	}
	if l.conn, err = broker.Dial(ctx, config, l.options.Logger); err != nil {
		return err
	}
	l.queue = l.conn.Queue(l.run)
	// Taking reports comes first, since that is how other coordinators tell that the queue is in use.
	if err := l.queue.OnReport(pool.receive); err != nil {
		return err
	}
	if err := l.create(ctx); err != nil {
		return fmt.Errorf("cannot make the run's queue on %s: %w", config.Address(), err)
	}
	close(l.ready)
	return l.conn.OnHello(pool.announce)
}

// create makes the queue, and removes those of killed runs, which may be all that is in its way.
func (l *link) create(ctx context.Context) error {
	tidied := make(chan struct{})
	l.background.Go(func() {
		if l.server == nil {
			l.conn.RemoveAbandoned(ctx)
		}
		close(tidied)
	})
	for tried := false; ; tried = true {
		err := l.queue.Create(ctx, l.options.Lease)
		switch {
		case err == nil:
			return nil
		case broker.Passing(err):
			if l.note(err); !broker.Pause(ctx) {
				return err
			}
		case tried:
			return err
		default:
			<-tidied
		}
	}
}

// locate starts the embedded broker if there is to be one, and returns how to reach the broker.
func (l *link) locate() (config broker.Config, err error) {
	if config = l.options.Connection; config.URL != "" || l.options.isGuest() {
		l.address = config.Address()
		return broker.Reach(config), nil
	}
	if l.options.State != "" {
		l.folder = checkpoint.BrokerPath(l.options.State)
	} else if l.folder, err = os.MkdirTemp("", "skein-broker-"); err != nil {
		return config, fmt.Errorf("cannot make a temporary folder: %w; set TMPDIR or give --state", err)
	}
	if l.server, err = broker.Embed(config, l.folder, l.options.Logger); err != nil {
		return config, err
	}
	if config.Listen != "" {
		hostname, _ := os.Hostname()
		l.address = l.server.URL(hostname)
		l.options.Logger.Info("listening for workers", "broker", l.address)
	}
	if l.server.Exposed() {
		l.options.Logger.Warn(fmt.Sprintf("%s is open beyond this machine without TLS, so the token and the network "+
			"travel in the clear; add --tls-cert and --tls-key", l.address))
	}
	return l.server.Config(), nil
}

// remove deletes another queue from an existing broker, once that is reached.
func (l *link) remove(ctx context.Context, former wire.RunID) {
	select {
	case <-l.ready:
		if l.server == nil {
			l.note(l.conn.Queue(former).Remove(ctx))
		}
	case <-ctx.Done():
	}
}

// note tells the user of the first of a series of failures that are being tried again.
func (l *link) note(err error) {
	if errors.Is(err, context.Canceled) || errors.Is(err, errPoolClosed) {
		return
	}
	if was := l.troubled.Swap(err != nil); err != nil && !was && l.conn.Connected() {
		l.options.Logger.Warn(fmt.Sprintf("the broker is in trouble (%v); trying again", err))
	}
}

func (l *link) isReady() bool {
	select {
	case <-l.ready:
		return true
	default:
		return false
	}
}

// queued returns the tickets that the broker holds. If it has lost the queue, that is made again.
func (l *link) queued(ctx context.Context) (map[wire.Ticket]bool, error) {
	tickets, err := l.queue.Posted(ctx)
	if errors.Is(err, broker.ErrGone) && ctx.Err() == nil {
		l.options.Logger.Warn("the broker has lost the run's queue; making it again")
		l.epoch.Add(1)
		err = l.queue.Create(ctx, l.options.Lease)
		l.note(err)
	}
	return tickets, err
}

// close leaves nothing in the broker, and reports whether it could. The context of open must have ended.
func (l *link) close() (clean bool) {
	ctx, cancel := context.WithTimeout(context.Background(), closeTime)
	defer cancel()
	clean = l.server != nil
	if l.conn != nil {
		l.conn.Announce(wire.Announcement{Run: l.run, Ended: true})
		// Also from the embedded server, which would linger 50 ms for a worker that is waiting on the queue.
		clean = l.queue.Remove(ctx) == nil || clean
		l.conn.Close(ctx)
	}
	l.background.Wait()
	if l.server != nil {
		l.server.Stop()
	}
	_ = os.RemoveAll(l.folder) // it holds only empty folders
	return clean
}
