package coordinator

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/skein-solver/skein/internal/running/broker"
	"github.com/skein-solver/skein/internal/running/wire"
	"github.com/skein-solver/skein/worker"
)

// closeTime bounds the tidying of a broker that does not answer, which a time limit must cover.
const closeTime = time.Second

// link is a run's place on the broker, with its local worker. It is safe for concurrent use.
type link struct {
	options Options
	problem packedProblem
	run     wire.RunID

	// These are set when ready is closed.
	ready   chan struct{}
	server  *broker.Server // nil for an existing one
	conn    *broker.Conn
	queue   *broker.Queue
	address string // for remote workers

	background sync.WaitGroup
	troubled   atomic.Bool

	mu           sync.Mutex
	announcement wire.Announcement

	sharing sync.Mutex
	whole   *wire.Parcel
}

func newLink(options Options, p packedProblem, replaces wire.RunID) *link {
	run := wire.NewRunID()
	return &link{
		options: options, problem: p, run: run, ready: make(chan struct{}),
		announcement: wire.Announcement{Run: run, Replaces: replaces, Lease: options.Lease},
	}
}

// serve reaches the broker and keeps the run announced until ctx ends or the link fails.
func (l *link) serve(ctx context.Context, folder string, reported func(wire.Report, func(wire.Receipt)), fail func(error)) {
	config, err := l.locate(folder)
	if err == nil && l.options.Workers > 0 {
		l.background.Go(func() { fail(l.work(ctx, config)) })
	}
	if err == nil {
		err = l.open(ctx, config, reported)
	}
	if err != nil {
		fail(err)
		return
	}
	close(l.ready)
	ticker := time.NewTicker(wire.Heartbeat(l.options.Lease))
	defer ticker.Stop()
	for {
		l.announce()
		select {
		case <-ticker.C:
		case <-l.conn.Finished():
			fail(l.conn.Err())
			return
		case <-ctx.Done():
			return
		}
	}
}

// locate starts the embedded broker if there is to be one, and returns how to reach the broker.
func (l *link) locate(folder string) (config broker.Config, err error) {
	if config = l.options.Connection; config.URL != "" {
		l.address = config.Address()
		return config, nil
	}
	if l.server, err = broker.Embed(config, folder, l.options.Logger); err != nil {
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

func (l *link) work(ctx context.Context, config broker.Config) error {
	return worker.Run(ctx, worker.Options{
		Connection: config, Slots: l.options.Workers, Child: l.options.Child,
		Local: &wire.Local{Run: l.run, Whole: l.problem.instance},
	})
}

func (l *link) open(ctx context.Context, config broker.Config, reported func(wire.Report, func(wire.Receipt))) (err error) {
	if l.conn, err = broker.Dial(ctx, config, l.options.Logger); err != nil {
		return err
	}
	l.queue = l.conn.Queue(l.run)
	// Taking reports comes first, since that is how other coordinators tell that the queue is in use.
	if err := l.queue.OnReport(reported); err != nil {
		return err
	}
	if l.server == nil {
		l.background.Go(func() { l.tidy(ctx) })
	}
	for {
		if err = l.queue.Create(ctx, l.options.Lease); err == nil {
			break
		}
		if l.note(err); !broker.Passing(err) || !broker.Pause(ctx) {
			return fmt.Errorf("cannot make the run's queue on %s: %w; the server needs JetStream (nats-server -js), "+
				"and as many members as --replicas", config.Address(), err)
		}
	}
	return l.conn.OnHello(l.announce)
}

// tidy removes what killed runs have left on an existing broker. The run that this one resumes is
// named, since the broker may take minutes to notice that its machine is gone.
func (l *link) tidy(ctx context.Context) {
	if old := l.announcement.Replaces; old.Valid() {
		l.note(l.conn.Queue(old).Remove(ctx))
	}
	l.conn.RemoveAbandoned(ctx)
}

// note tells the user of the first of a series of failures that are being tried again.
func (l *link) note(err error) {
	if errors.Is(err, context.Canceled) {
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

// want sets the tickets that the next announcement lists.
func (l *link) want(newest wire.Ticket, wanted []wire.Ticket) {
	slices.Sort(wanted)
	l.mu.Lock()
	defer l.mu.Unlock()
	l.announcement.Newest, l.announcement.Wanted = newest, wanted
}

func (l *link) announce() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.conn.Announce(l.announcement)
}

// post puts a packed job in the queue, trying until it is there or ctx ends.
// It returns the posting's parcel, which the caller discards when the job is over.
func (l *link) post(ctx context.Context, posting wire.Posting, job []byte, onWhole bool) (_ wire.Parcel, posted bool) {
	for ; ctx.Err() == nil; broker.Pause(ctx) {
		var err error
		if onWhole {
			posting.Whole, err = l.shareWhole(ctx)
		}
		if err == nil {
			posting.Job, err = l.queue.Wrap(ctx, job)
		}
		if err == nil {
			err = l.queue.Post(ctx, posting)
		}
		if l.note(err); err == nil {
			return posting.Job, true
		}
		l.queue.Discard(context.WithoutCancel(ctx), posting.Job)
	}
	return wire.Parcel{}, false
}

// shareWhole returns the parcel of the whole instance, which is put in the broker once.
func (l *link) shareWhole(ctx context.Context) (*wire.Parcel, error) {
	if !l.options.Connection.Remote() {
		return &wire.Parcel{}, nil // the local worker has it already
	}
	l.sharing.Lock()
	defer l.sharing.Unlock()
	if l.whole != nil {
		return l.whole, nil
	}
	packed, err := l.problem.instance()
	if err != nil {
		return nil, err
	}
	parcel, err := l.queue.Share(ctx, packed)
	if err == nil {
		l.whole = &parcel
	}
	return l.whole, err
}

// forgetWhole has the next job on the whole instance put that in the broker again.
func (l *link) forgetWhole() {
	l.sharing.Lock()
	defer l.sharing.Unlock()
	l.whole = nil
}

// queued returns the tickets that the broker holds. If it has lost the queue, that is made again.
func (l *link) queued(ctx context.Context) (map[wire.Ticket]bool, error) {
	tickets, err := l.queue.Posted(ctx)
	if errors.Is(err, broker.ErrGone) {
		l.options.Logger.Warn("the broker has lost the run's queue; making it again")
		l.forgetWhole()
		err = l.queue.Create(ctx, l.options.Lease)
		l.note(err)
	}
	return tickets, err
}

// close leaves nothing of the run in the broker, and reports whether it could. Serve must have returned.
func (l *link) close(ctx context.Context) (clean bool) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), closeTime)
	defer cancel()
	clean = l.server != nil
	if l.conn != nil {
		l.mu.Lock()
		l.announcement.Ended = true
		l.mu.Unlock()
		l.announce()
		clean = clean || l.queue.Remove(ctx) == nil
		l.conn.Close(ctx)
	}
	l.background.Wait()
	if l.server != nil {
		l.server.Stop()
	}
	return clean
}
