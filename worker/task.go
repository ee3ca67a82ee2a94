package worker

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"github.com/skein-solver/skein/internal/broker"
	"github.com/skein-solver/skein/internal/wire"
)

// mostCause bounds the text that tells why a job failed.
const mostCause = 2000

// task is one job, from taking it until its coordinator has the outcome.
type task struct {
	*broker.Lease
	run     *run
	slot    *slot
	fetched func() (assignment, error)
	taken   time.Time     // when it got its slot
	age     time.Duration // in heartbeats, under the run's lock

	beingSolved atomic.Bool // only that counts towards its timeout, and not the time on the way

	// Dropping a task ends all work on it. Interrupting it ends only the solving.
	held, solving   context.Context
	drop, interrupt context.CancelCauseFunc

	mu      sync.Mutex
	partial []byte // the newest answer not yet sent
	sending bool
}

func newTask(r *run, lease *broker.Lease) *task {
	t := &task{Lease: lease, run: r}
	t.held, t.drop = context.WithCancelCause(r.ctx)
	t.solving, t.interrupt = context.WithCancelCause(t.held)
	t.fetched = sync.OnceValues(t.fetch)
	return t
}

// seat gives the task a slot. If none is free within the given time, it ends the task and returns false.
func (t *task) seat(patience time.Duration) bool {
	slots := t.run.slots
	if t.slot = slots.take(); t.slot == nil && patience > 0 {
		go t.fetched() //nolint:errcheck // solve gets the same answer
		ctx, cancel := context.WithTimeout(t.held, patience)
		defer cancel()
		for t.slot == nil && slots.wait(ctx) {
			t.slot = slots.take()
		}
	}
	if t.taken = time.Now(); t.slot == nil {
		t.run.release(t, 0)
		t.leave(false)
	}
	return t.slot != nil
}

// leave takes the job out of the queue if it is done or unwanted, and else hands it back.
func (t *task) leave(done bool) {
	defer t.drop(nil)
	if done || errors.Is(context.Cause(t.held), errUnwanted) {
		t.Finish()
		return
	}
	t.run.queue.Tell(t.report(wire.Returned))
	if t.Return(); t.slot != nil {
		t.run.log.Info("job handed back", "ticket", t.Ticket)
	}
}

func (t *task) report(event wire.Event) wire.Report {
	report := t.run.report(event)
	if report.Ticket, report.Owner = t.Ticket, t.Owner; t.slot != nil {
		report.Slot, report.Took = t.slot.number, time.Since(t.taken)
	}
	return report
}

func (t *task) perform() {
	r := t.run
	r.queue.Tell(t.report(wire.Started))
	r.busy.Add(1)
	event, got, err := t.solve()
	r.busy.Add(-1)
	r.slots.put(t.slot) // the next job need not wait for this one's receipt

	report := t.report(event)
	report.Cost = got.cost
	switch event {
	case wire.Solved:
		r.solved.Add(1)
		r.log.Info("job solved", "ticket", t.Ticket, "seconds", report.Took.Seconds())
	case wire.Failed, wire.Hung:
		r.failed.Add(1)
		report.Cause = err.Error()[:min(len(err.Error()), mostCause)]
		r.log.Info("job failed", "ticket", t.Ticket, "cause", report.Cause)
	}
	var receipt wire.Receipt
	delivered := false
	if event != wire.Returned {
		receipt, delivered = t.deliver(t.held, report, got.result)
	}
	r.release(t, receipt.Rest)
	t.leave(delivered)
}

// solve does the job, and returns the event that tells how it went.
func (t *task) solve() (event wire.Event, got outcome, err error) {
	a, err := t.fetched()
	switch {
	case t.held.Err() != nil, errors.Is(err, errOnItsWay):
		return wire.Returned, got, err
	case errors.Is(err, broker.ErrGone):
		return wire.Missing, got, err
	case errors.Is(err, wire.ErrMalformed):
		return wire.Failed, got, err
	case err != nil:
		broker.Pause(t.held)
		return wire.Returned, got, err
	}
	t.beingSolved.Store(true)
	got, err = t.slot.solve(t.solving, a, t.improved)
	t.beingSolved.Store(false)
	switch {
	case err == nil:
		return wire.Solved, got, nil
	case errors.Is(err, errCannotStart):
		t.run.fail(err)
		return wire.Returned, got, err
	case t.held.Err() != nil:
		return wire.Returned, got, err
	case t.solving.Err() != nil:
		return wire.Hung, got, errHung
	}
	return wire.Failed, got, err
}

// fetch gets the job's parcels side by side. It waits only so long for the whole instance, since
// another worker may have that already.
func (t *task) fetch() (a assignment, err error) {
	r := t.run
	whole, paths, cursor := r.share(t.Whole, t.Ticket), r.share(t.Paths, t.Ticket), r.share(t.Cursor, t.Ticket)
	if a.job, err = r.queue.Unwrap(t.held, t.Job, wire.InstanceLimit); err != nil {
		return a, err
	}
	if whole != nil {
		patient, cancel := context.WithTimeoutCause(t.held, networkPatience, errOnItsWay)
		defer cancel()
		if _, err = whole.wait(patient); err != nil {
			r.shared.markOverdue(whole)
			return a, err
		}
		a.whole = whole.instance
	}
	if a.paths, err = paths.wait(t.held); err == nil {
		a.cursor, err = cursor.wait(t.held)
	}
	return a, err
}

// deliver repeats a report until it has a receipt or ctx ends, and waits longer each time, as a slow link needs.
func (t *task) deliver(ctx context.Context, report wire.Report, data []byte) (receipt wire.Receipt, delivered bool) {
	const firstWait, longestWait = 5 * time.Second, 20 * time.Second
	queue, wait := t.run.queue, firstWait
	for wrapped := false; ctx.Err() == nil; broker.Pause(ctx) {
		var err error
		if !wrapped {
			if report.Parcel, err = queue.Wrap(ctx, data); errors.Is(err, broker.ErrTooLarge) {
				report.Event, report.Cause = wire.Failed, err.Error()
			} else if err != nil {
				continue
			}
		}
		if receipt, err = queue.Deliver(ctx, report, wait); err == nil && !receipt.Resend {
			return receipt, true
		} else if errors.Is(err, context.DeadlineExceeded) {
			wait = min(2*wait, longestWait)
		}
		wrapped = !receipt.Resend
	}
	go queue.Discard(t.run.ctx, report.Parcel) // nobody will fetch it
	return wire.Receipt{}, false
}

// improved sends a partial answer in the background. While one is on its way, only the newest waits.
func (t *task) improved(answer []byte) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.partial = answer; !t.sending {
		t.sending = true
		go t.sendPartials()
	}
}

func (t *task) sendPartials() {
	for {
		t.mu.Lock()
		answer := t.partial
		t.partial, t.sending = nil, answer != nil
		t.mu.Unlock()
		if answer == nil {
			return
		}
		// It outlasts the task, since the answer of a job that crashed is still an answer.
		t.deliver(t.run.ctx, t.report(wire.Improved), answer)
	}
}
