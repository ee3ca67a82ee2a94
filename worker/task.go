package worker

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/skein-solver/skein/internal/running/broker"
	"github.com/skein-solver/skein/internal/running/wire"
)

// mostCause bounds the text that tells why a job failed.
const mostCause = 2000

// task is one job, from taking it until its coordinator has the outcome.
type task struct {
	*broker.Lease
	run   *run
	slot  *slot
	taken time.Time
	age   time.Duration // in heartbeats, under the run's lock

	// Dropping a task ends all work on it. Interrupting it ends only the solving.
	held, solving   context.Context
	drop, interrupt context.CancelCauseFunc

	mu      sync.Mutex
	partial []byte // the newest answer not yet sent
	sending bool
}

func newTask(r *run, lease *broker.Lease, free *slot) *task {
	t := &task{Lease: lease, run: r, slot: free, taken: time.Now()}
	t.held, t.drop = context.WithCancelCause(r.ctx)
	t.solving, t.interrupt = context.WithCancelCause(t.held)
	return t
}

func (t *task) report(event wire.Event) wire.Report {
	report := t.run.report(event)
	report.Ticket, report.Slot, report.Took = t.Ticket, t.slot.number, time.Since(t.taken)
	return report
}

func (t *task) perform() {
	r := t.run
	defer t.drop(nil)
	r.queue.Tell(t.report(wire.Started))
	r.busy.Add(1)
	event, result, err := t.solve()
	r.busy.Add(-1)
	r.slots.put(t.slot) // the next job need not wait for this one's receipt

	report := t.report(event)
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
		receipt, delivered = t.deliver(t.held, report, result)
	}
	r.release(t, receipt.Rest)
	if delivered || errors.Is(context.Cause(t.held), errUnwanted) {
		t.Finish()
		return
	}
	r.queue.Tell(t.report(wire.Returned))
	t.Return()
	r.log.Info("job handed back", "ticket", t.Ticket)
}

// solve does the job, and returns the event that tells how it went.
func (t *task) solve() (wire.Event, []byte, error) {
	a, err := t.fetch()
	switch {
	case errors.Is(err, broker.ErrGone):
		return wire.Missing, nil, err
	case errors.Is(err, wire.ErrMalformed):
		return wire.Failed, nil, err
	case err != nil:
		broker.Pause(t.held)
		return wire.Returned, nil, err
	}
	result, err := t.slot.solve(t.solving, a, t.improved)
	switch {
	case err == nil:
		return wire.Solved, result, nil
	case errors.Is(err, errCannotStart):
		t.run.fail(err)
		return wire.Returned, nil, err
	case t.held.Err() != nil:
		return wire.Returned, nil, err
	case t.solving.Err() != nil:
		return wire.Hung, nil, errHung
	}
	return wire.Failed, nil, err
}

func (t *task) fetch() (a assignment, err error) {
	if a.job, err = t.run.queue.Unwrap(t.held, t.Job, wire.InstanceLimit); err == nil && t.Whole != nil {
		a.whole, err = t.run.fetchWhole(*t.Whole)
	}
	return a, err
}

// deliver repeats a report until it has a receipt or ctx ends.
func (t *task) deliver(ctx context.Context, report wire.Report, data []byte) (receipt wire.Receipt, delivered bool) {
	queue := t.run.queue
	for wrapped := false; ctx.Err() == nil; broker.Pause(ctx) {
		var err error
		if !wrapped {
			if report.Parcel, err = queue.Wrap(ctx, data); err != nil {
				continue
			}
		}
		if receipt, err = queue.Deliver(ctx, report); err == nil && !receipt.Resend {
			return receipt, true
		}
		wrapped = !receipt.Resend
	}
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
