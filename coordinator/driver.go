package coordinator

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"runtime"
	"runtime/debug"
	"sync/atomic"
	"time"

	"github.com/skein-solver/skein/coordinator/internal/machine"
	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/running/checkpoint"
	"github.com/skein-solver/skein/internal/solving/verify"
	"github.com/skein-solver/skein/problem"
)

const (
	progressPace = 100 * time.Millisecond

	// Results come by the thousand a second, so the loop posts new jobs after at most dispatchPace,
	// and sums up what they have changed after recordPace, or later if that would take much of its time.
	dispatchPace = 500 * time.Microsecond
	recordPace   = 10 * time.Millisecond
)

// driver feeds the machine from the pool and the pool from the machine.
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
	problem packedProblem

	ctx    context.Context // ends when the run must
	cancel context.CancelFunc
	fault  atomic.Pointer[error]
	inbox  inbox

	machine *machine.Machine
	run     runRecord
	stage   Stage
	before  time.Duration // spent before this start
	round   roundView
	ledger  ledger
	chain   chain

	sufficed bool // a brief run has done enough

	change    entry            // not yet given to the recorder
	recordDue <-chan time.Time // nil while there is no change
	recording time.Duration    // how long the last record took
	unlearnt  bool             // the machine may know more than the ledger
	recorder  *recorder        // nil in a run without a folder

	pool     *Pool
	tenant   *tenant
	schedule schedule
	shared   roundCargo
	counts   counts
	lacking  bool // a job has done without HiGHS since this start
	failed   int  // rounds that have ended since a job was last done

	building  chan struct{} // limits the jobs being built at once
	published atomic.Pointer[published]
	bestScore atomic.Pointer[verify.Score] // of the ledger's answer, as of the last record
}

func newDriver(p packedProblem, saved savedRun, options Options) *driver {
	return &driver{
		options: options, log: options.Logger, in: p.in, problem: p, run: saved.run, before: saved.run.Elapsed,
		stage: Running, ledger: ledger{in: p.in}, chain: chain{earlier: saved.run.Chain}, schedule: newSchedule(),
		inbox: inbox{bell: make(chan struct{}, 1)}, building: make(chan struct{}, runtime.GOMAXPROCS(0)),
	}
}

// drive runs a saved or new run to its end. The folder may be nil.
func drive(
	ctx context.Context, p packedProblem, folder *checkpoint.Folder, saved savedRun, options Options,
) (*problem.Result, error) {
	d := newDriver(p, saved, options)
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
	} else if options.Pool == nil {
		d.workAlone(time.Since(options.Started)) // reading the problem
	}
	if !busy {
		return d.recount(folder)
	}
	if err := d.enterPool(); err != nil {
		return nil, err
	}
	defer context.AfterFunc(d.pool.ctx, func() { d.fail(context.Cause(d.pool.ctx)) })()
	if folder != nil {
		d.recorder = startRecorder(folder, p, saved, options, d.unrecorded)
	}
	if d.publish(); options.Watch != nil {
		options.Watch(d.best)
	}
	if saved.Snapshot == nil {
		d.begin()
	}
	d.loop()
	return d.conclude(ctx)
}

// recount returns the result of a run that has ended before, and mends its status if a power cut has damaged that.
func (d *driver) recount(folder *checkpoint.Folder) (*problem.Result, error) {
	d.before, d.stage = d.run.Elapsed-time.Since(d.options.Started), Finished
	if _, err := readStatus(folder.Path); err != nil {
		_ = writeStatus(folder, d.status()) // the result does not depend on it
	}
	return d.standing(false).result(d.ctx)
}

func (d *driver) enterPool() (err error) {
	if d.pool = d.options.Pool; d.pool == nil {
		if d.pool, err = openPool(d.options); err != nil {
			return err
		}
	}
	d.tenant = d.pool.join(d, d.run.Queue)
	return nil
}

// leavePool cancels the run's jobs, and closes the pool if that is its own.
func (d *driver) leavePool() (wait func()) {
	for _, p := range d.schedule.postings {
		d.cancelPosting(p)
	}
	d.pool.leave(d.tenant)
	if d.options.Pool != nil {
		d.shared.turn(d.pool)
		if d.shared.turn(d.pool); d.options.shared == nil {
			d.pool.drop(d.problem.whole)
		}
		return func() { d.run.Queue = "" }
	}
	clean := make(chan bool)
	go func() { clean <- d.pool.close() }()
	return func() {
		if <-clean {
			d.run.Queue = ""
		}
	}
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
	switch {
	case d.options.scratch:
		d.log.Warn(fmt.Sprintf("going on without a checkpoint: %v", err))
	case d.options.isGuest():
		d.log.Warn(fmt.Sprintf("going on, and trying the checkpoint again each second: %v", err))
	default:
		d.fail(err)
	}
}

// onLoop has the loop call f, unless the run ends first. It does not wait.
func (d *driver) onLoop(f func()) { d.inbox.put(f) }

func (d *driver) going() bool { return d.ctx.Err() == nil && d.machine != nil && !d.done() }

// done reports whether the machine has ended, or no worker can do what it asks for.
func (d *driver) done() bool {
	return d.machine != nil && (d.machine.Done() || d.sufficed || d.failed >= mostFailedRounds)
}

func (d *driver) loop() {
	progress := time.NewTicker(progressPace)
	defer progress.Stop()
	d.record()
	for d.going() {
		d.dispatch()
		select {
		case <-d.inbox.bell:
			d.takeEvents()
		case <-d.recordDue:
			d.record()
		case <-progress.C:
			d.show()
		case <-d.ctx.Done():
		}
	}
}

func (d *driver) takeEvents() {
	for began := time.Now(); d.going() && time.Since(began) < dispatchPace; {
		event := d.inbox.take()
		if event == nil {
			return
		}
		event()
	}
	d.inbox.ring()
}

// changed has the run's state recorded soon.
func (d *driver) changed() {
	if d.recordDue == nil {
		d.recordDue = time.After(min(max(recordPace, 50*d.recording), 5*progressPace))
	}
}

// record hands the change made so far to the recorder.
func (d *driver) record() {
	if d.recordDue = nil; !d.round.known {
		return // there is no snapshot yet
	}
	defer func(began time.Time) { d.recording = time.Since(began) }(time.Now())
	if d.learn(); d.ledger.known.Found {
		f := &d.ledger.figures
		d.bestScore.Store(&verify.Score{Paths: f.paths, Penalty: f.penalty, Cost: f.objective})
	}
	d.run.Elapsed, d.run.Chain = d.clock(), d.chain.length()
	d.run.Answered = d.ledger.known.Found || d.ledger.known.Infeasible != nil
	if d.stage == Running && d.pool.link.isReady() {
		d.run.Queue = d.pool.link.run
	}
	change := d.change
	change.History, d.change = d.ledger.takeUnsaved(), entry{}
	if d.recorder == nil {
		change.tellStored()
		return
	}
	change.run, change.status = d.run, d.status()
	d.recorder.add(change)
}

// conclude gives the result of a run whose loop has ended, and stores how it ended.
func (d *driver) conclude(ctx context.Context) (*problem.Result, error) {
	interrupted := d.options.interrupted(ctx)
	d.cancel()
	left := d.leavePool()
	began := time.Now()
	d.learn()
	explaining := d.ctx
	if d.done() {
		explaining = ctx // so that a run which reaches its end always says the same
	}
	result, err := d.standing(interrupted).result(explaining)
	if d.workAlone(time.Since(began)); result != nil {
		result.Stats.Work, result.Stats.Chain = seconds(d.run.Work), seconds(d.chain.length())
	}
	if left(); d.fault.Load() != nil {
		err = errors.Join(*d.fault.Load(), err)
	}
	d.run.Finished = err == nil && (d.done() || !interrupted)
	d.stage = Stopped
	if d.run.Finished {
		d.stage = Finished
	}
	d.record()
	d.show()
	if d.recorder != nil {
		lasts := !d.options.scratch || err == nil && d.options.keeps(ctx, result)
		if unstored := d.recorder.close(lasts && d.round.known); err == nil && !d.options.scratch && !d.options.isGuest() {
			err = unstored
		}
	}
	if err != nil && result != nil && result.Status == problem.Unknown {
		result = nil
	}
	if result != nil {
		d.log.Info("run ended", "stage", d.stage, "status", result.Status, "seconds", result.Stats.Seconds)
	}
	return result, err
}
