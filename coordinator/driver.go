package coordinator

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"

	"github.com/skein-solver/skein/coordinator/internal/machine"
	"github.com/skein-solver/skein/internal/running/checkpoint"
	"github.com/skein-solver/skein/internal/running/metrics"
	"github.com/skein-solver/skein/internal/running/wire"
	"github.com/skein-solver/skein/internal/solving/instance"
	"github.com/skein-solver/skein/problem"
)

const progressPace = 100 * time.Millisecond

// driver feeds the machine from the broker and the broker from the machine.
//
// One goroutine, the loop, owns its fields. All that takes time or waits for the outside happens
// on others, which hand their findings to the loop as functions. Two invariants hold:
//
//   - The checkpoint gets the machine's calls in their order, so any prefix of it is a state of the run.
//   - Every wanted job in the window has one posting, and a lost or failed one is replaced by a new ticket.
type driver struct {
	options Options
	log     *slog.Logger
	in      *instance.Instance

	ctx    context.Context // ends when the run must
	cancel context.CancelFunc
	fault  atomic.Pointer[error]
	events chan func()

	machine *machine.Machine
	run     runRecord
	stage   Stage
	before  time.Duration // spent before this start
	round   roundView
	ledger  ledger
	change  entry // not yet given to the recorder

	recorder *recorder
	link     *link
	schedule schedule
	roster   roster
	counts   counts

	building  chan struct{} // limits the jobs being built at once
	receiving sync.Map      // the objects being fetched
	published atomic.Pointer[published]
}

// drive runs a saved or new run to its end.
func drive(ctx context.Context, p packedProblem, folder *checkpoint.Folder, saved savedRun, options Options) (*problem.Result, error) {
	d := &driver{
		options: options, log: options.Logger, in: p.in, run: saved.run, before: saved.run.Elapsed, stage: Running,
		ledger: ledger{in: p.in}, schedule: newSchedule(), roster: roster{members: map[string]*member{}},
		events: make(chan func(), 1024), building: make(chan struct{}, runtime.GOMAXPROCS(0)),
	}
	busy := d.run.renew(options)
	d.ctx, d.cancel = context.WithCancel(ctx)
	defer d.cancel()
	if busy && d.run.Limit > 0 {
		d.options.TimeLimit = d.run.Limit - d.before
		defer time.AfterFunc(d.run.Limit-d.clock(), d.cancel).Stop()
	}
	if saved.Snapshot != nil {
		if err := d.restore(saved); err != nil {
			return nil, unreadable(folder.Path, err)
		}
	}
	if !busy {
		d.before = d.run.Elapsed - time.Since(options.Started)
		return d.result(false)
	}
	stopMetrics, err := metrics.Serve(options.Metrics, d.samples)
	if err != nil {
		return nil, refusal{err}
	}
	defer stopMetrics()

	d.recorder = startRecorder(folder, p, saved, options, d.unrecorded)
	d.link = newLink(options, p, d.run.Queue)
	var serving sync.WaitGroup
	serving.Go(func() { d.link.serve(d.ctx, folder.BrokerPath(), d.receive, d.fail) })
	if saved.Snapshot == nil {
		d.begin()
	}
	d.loop()
	interrupted := d.options.interrupted(ctx)
	d.cancel()

	var clean bool
	var closing sync.WaitGroup
	closing.Go(func() {
		serving.Wait()
		clean = d.link.close(ctx)
	})
	result, err := d.result(interrupted)
	closing.Wait()
	if clean {
		d.run.Queue = ""
	}
	if fault := d.fault.Load(); fault != nil {
		err = errors.Join(*fault, err)
	}
	return d.conclude(ctx, result, interrupted, err)
}

func (d *driver) clock() time.Duration { return d.before + time.Since(d.options.Started) }

// fail ends the run with an error, unless that is nil or the run is ending already.
func (d *driver) fail(err error) {
	if err != nil && d.ctx.Err() == nil {
		d.fault.CompareAndSwap(nil, &err)
		d.cancel()
	}
}

// failOnPanic is deferred wherever the machine's code runs on a goroutine of its own.
func (d *driver) failOnPanic() {
	if cause := recover(); cause != nil {
		d.fail(fmt.Errorf("internal error; please report it with this text: %v\n%s", cause, debug.Stack()))
	}
}

func (d *driver) unrecorded(err error) {
	if d.options.scratch {
		d.log.Warn(fmt.Sprintf("going on without a checkpoint: %v", err))
	} else {
		d.fail(err)
	}
}

// onLoop has the loop call f, unless the run is ending.
func (d *driver) onLoop(f func()) {
	select {
	case d.events <- f:
	case <-d.ctx.Done():
	}
}

func (d *driver) loop() {
	heartbeat, progress := time.NewTicker(wire.Heartbeat(d.options.Lease)), time.NewTicker(progressPace)
	defer heartbeat.Stop()
	defer progress.Stop()
	ready := d.link.ready
	d.record()
	for d.ctx.Err() == nil && d.machine != nil && !d.machine.Done() {
		d.dispatch()
		select {
		case event := <-d.events:
			event()
		case <-ready:
			ready, d.run.Queue = nil, d.link.run
			d.record()
		case <-heartbeat.C:
			d.beat()
			d.record()
		case <-progress.C:
			d.show()
		case <-d.ctx.Done():
		}
	}
}

// record hands the change made so far to the recorder.
func (d *driver) record(stored ...func()) {
	if !d.round.known {
		return // there is no snapshot yet
	}
	d.run.Elapsed, d.run.Answered = d.clock(), d.ledger.known.Found || d.ledger.known.Infeasible != nil
	d.change.run, d.change.status, d.change.stored = d.run, d.status(), stored
	d.change.History = d.ledger.takeUnsaved()
	d.recorder.add(d.change)
	d.change = entry{}
}

// conclude stores how the run ended.
func (d *driver) conclude(ctx context.Context, result *problem.Result, interrupted bool, err error) (*problem.Result, error) {
	done := d.machine != nil && d.machine.Done()
	d.run.Finished = err == nil && (done || !interrupted)
	d.stage = Stopped
	if d.run.Finished {
		d.stage = Finished
	}
	d.record()
	d.show()
	lasts := !d.options.scratch || err == nil && d.options.keeps(ctx, result)
	if unstored := d.recorder.close(lasts && d.round.known); err == nil && !d.options.scratch {
		err = unstored
	}
	if err != nil && result != nil && result.Status == problem.Unknown {
		result = nil
	}
	if result != nil {
		d.log.Info("run ended", "stage", d.stage, "status", result.Status, "seconds", result.Stats.Seconds)
	}
	return result, err
}
