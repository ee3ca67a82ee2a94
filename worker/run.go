package worker

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"time"

	"github.com/skein-solver/skein/internal/broker"
	"github.com/skein-solver/skein/internal/wire"
)

// silentLeases is how many leases a coordinator may be silent before its jobs are dropped.
const silentLeases = 3

// aheadPatience is how long a job that was fetched ahead waits for a slot, before it is left to other workers.
const aheadPatience = time.Second

// Why a job ends early, besides errStopping.
var (
	errUnwanted = errors.New("the job is no longer wanted")
	errHung     = errors.New("the job passed its deadline")
	errRunOver  = errors.New("the run has ended or gone silent")
)

// run is a worker's side of one coordinator: of its run, or of all runs of its sweep or service.
//
// Silence and deadlines are counted in heartbeats, not read from a clock,
// so that a process that wakes from a freeze blames no one for the time it lost.
type run struct {
	*worker
	ctx       context.Context
	cancel    context.CancelCauseFunc
	log       *slog.Logger
	queue     *broker.Queue
	heartbeat time.Duration
	beside    bool // its coordinator is in this process

	mu        sync.Mutex
	latest    wire.Announcement
	silence   time.Duration
	tasks     map[*task]struct{}
	restUntil time.Time

	shared sharedParcels
}

func newRun(ctx context.Context, w *worker, a wire.Announcement) *run {
	r := &run{
		worker: w, log: w.log.With("run", a.Run), queue: w.conn.Queue(a.Run), heartbeat: wire.Heartbeat(a.Lease),
		latest: a, tasks: map[*task]struct{}{}, shared: sharedParcels{held: map[wire.Digest]*sharedParcel{}},
	}
	if w.options.Local != nil {
		r.beside = a.Run == w.options.Local.Run
		r.log = slog.New(slog.DiscardHandler) // its coordinator logs the same events
	}
	r.ctx, r.cancel = context.WithCancelCause(ctx)
	return r
}

func (r *run) end() { r.cancel(errRunOver) }

func (r *run) update(a wire.Announcement) {
	if a.Ended {
		r.end()
		return
	}
	for _, dropped := range r.shared.keepOnly(&a) {
		r.slots.forget(dropped)
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.latest, r.silence = a, 0
	for t := range r.tasks {
		if !a.Wants(t.Ticket) {
			t.drop(errUnwanted)
		}
	}
}

// serve takes the run's jobs until the run or the worker ends.
func (r *run) serve() {
	r.log.Info("joined a run")
	var all sync.WaitGroup
	r.beat(0)
	all.Go(r.keepAlive)
	if r.options.Local == nil {
		r.slots.warm(2)
	}
	for ahead := false; (ahead || r.slots.wait(r.ctx)) && r.shared.await(r.ctx); {
		var patience time.Duration
		if ahead {
			ahead, patience = false, aheadPatience
		}
		if r.resting() {
			broker.Pause(r.ctx)
			continue
		}
		lease, err := r.queue.Take(r.ctx, r.lane, max(r.heartbeat, time.Second))
		if err != nil {
			broker.Pause(r.ctx) // the broker is away, or its coordinator is making the queue again
		} else if t := r.admit(lease); t != nil && t.seat(patience) {
			all.Go(t.perform)
			// Fetching ahead hides the way to the broker and back. It would leave other runs no slot.
			ahead = lease.Plenty && r.options.Local == nil && r.servesOneRun()
		}
	}
	all.Wait()
	r.queue.Tell(r.report(wire.Leaving))
	r.log.Info("left a run", "cause", context.Cause(r.ctx))
}

func (r *run) resting() bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return time.Now().Before(r.restUntil)
}

// admit takes a job on. It returns nil for one that is unwanted, or better left to another worker.
func (r *run) admit(lease *broker.Lease) *task {
	if lease == nil {
		return nil
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if !r.latest.Wants(lease.Ticket) {
		lease.Finish()
		return nil
	}
	for held := range r.tasks {
		if held.Ticket == lease.Ticket {
			return nil // its lease ran out during an outage; the first hold renews it from here
		}
	}
	if time.Now().Before(r.restUntil) {
		lease.Return()
		return nil
	}
	t := newTask(r, lease)
	r.tasks[t] = struct{}{}
	return t
}

func (r *run) release(t *task, rest time.Duration) {
	r.mu.Lock()
	defer r.mu.Unlock()
	delete(r.tasks, t)
	if rest > 0 {
		r.restUntil = time.Now().Add(rest)
	}
}

func (r *run) keepAlive() {
	ticker := time.NewTicker(r.heartbeat)
	defer ticker.Stop()
	for {
		select {
		case <-r.ctx.Done():
			return
		case <-ticker.C:
			r.beat(r.heartbeat)
		}
	}
}

// beat renews the leases, tells the coordinator what is held, and ends whatever has had its time.
func (r *run) beat(passed time.Duration) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.silence += passed; r.silence > silentLeases*r.latest.Lease && !r.beside {
		r.end()
	}
	report := r.report(wire.Present)
	for t := range r.tasks {
		t.Renew()
		report.Holds = append(report.Holds, t.Ticket)
		if !t.beingSolved.Load() {
			report.InTransit = append(report.InTransit, t.Ticket)
			continue
		}
		// The first heartbeat may have come at once, so it does not count.
		if t.age += passed; t.age-r.heartbeat >= t.Timeout {
			t.interrupt(errHung)
		}
	}
	r.queue.Tell(report)
}

func (r *run) report(event wire.Event) wire.Report {
	return wire.Report{Event: event, Worker: r.name, Slots: r.options.Slots, Lane: r.lane}
}
