// Package worker solves jobs for the coordinators on a broker. It pulls a job, solves it in a
// child process, keeps its lease alive meanwhile, and reports. It reads no file of any problem.
package worker

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/skein-solver/skein/internal/broker"
	"github.com/skein-solver/skein/internal/running/metrics"
	"github.com/skein-solver/skein/internal/solving/highs"
	"github.com/skein-solver/skein/internal/wire"
)

// leaveTime bounds the last words to the broker.
const leaveTime = time.Second

// errStopping ends the jobs of a worker that stops.
var errStopping = errors.New("the worker stops")

// Connection says where the broker is.
type Connection = broker.Config

// Options are the settings of a worker.
type Options struct {
	Connection Connection
	Slots      int // jobs solved at once; default: the number of cores

	// Child is the command line of a process that calls Child.
	// Without it jobs are solved in this process, where a hung solver cannot be stopped.
	Child []string

	Metrics string       // HOST:PORT at which to serve Prometheus metrics
	Logger  *slog.Logger // may be nil

	// Local is set by a coordinator for the worker in its own process.
	Local *wire.Local
}

// Validate reports the first setting that is wrong, by the name of its flag.
func (o *Options) Validate() error {
	switch {
	case o.Slots < 1 || o.Slots > wire.MostSlots:
		return fmt.Errorf("--workers %d: use a number from 1 to %d", o.Slots, wire.MostSlots)
	case o.Local != nil:
		return nil
	case o.Connection.URL == "":
		return errors.New("--nats is missing; give the broker's address, such as nats://HOST:4222")
	}
	return o.Connection.Validate()
}

type worker struct {
	name    string
	options Options
	lane    wire.Lane
	log     *slog.Logger
	slots   *slots
	conn    *broker.Conn
	fail    context.CancelCauseFunc

	mu      sync.Mutex
	runs    map[wire.RunID]*run
	closed  bool
	serving sync.WaitGroup

	busy, solved, failed atomic.Int64
}

// Run serves every run on the broker until ctx ends; then it hands its jobs back and returns nil.
// It waits for a broker that is away, and gives an error if the broker refuses it.
func Run(ctx context.Context, options Options) error {
	options.Slots = cmp.Or(options.Slots, runtime.GOMAXPROCS(0))
	if err := options.Validate(); err != nil {
		return err
	}
	w := &worker{
		name: newName(), options: options, log: cmp.Or(options.Logger, slog.New(slog.DiscardHandler)),
		slots: newSlots(options.Slots, options.Child, ctx.Done()), runs: map[wire.RunID]*run{},
	}
	stopMetrics, err := metrics.Serve(options.Metrics, w.samples)
	if err != nil {
		return err
	}
	defer stopMetrics()
	defer w.slots.stopIdle()

	work, stop := context.WithCancelCause(context.WithoutCancel(ctx))
	defer stop(nil)
	defer context.AfterFunc(ctx, func() { stop(errStopping) })()
	w.fail = stop
	if options.Local != nil {
		w.name = wire.LocalWorker
		w.slots.warm(1) // for the opening; a second would take the processor from it
	}
	if highs.Load() != nil {
		w.lane = wire.WithoutHiGHS
	}
	if w.conn, err = broker.Dial(work, options.Connection, w.log); err == nil {
		err = w.serve(work)
	}
	if ctx.Err() != nil {
		return nil
	}
	return err
}

// newName is unique to the process, even where containers repeat host names and process ids.
func newName() string {
	host, _ := os.Hostname()
	return fmt.Sprintf("%s-%d-%s", cmp.Or(host, "worker"), os.Getpid(), strings.ToLower(rand.Text()[:4]))
}

func (w *worker) serve(ctx context.Context) error {
	if err := w.conn.OnAnnouncement(func(a wire.Announcement) { w.hear(ctx, a) }); err != nil {
		w.fail(err)
	} else if w.options.Local == nil {
		w.log.Info("worker ready", "worker", w.name, "broker", w.options.Connection.Address(), "slots", w.options.Slots)
	}
	select {
	case <-ctx.Done():
	case <-w.conn.Finished():
		w.fail(w.conn.Err())
	}
	w.mu.Lock()
	w.closed = true
	w.mu.Unlock()
	w.serving.Wait()

	leaving, cancel := context.WithTimeout(context.WithoutCancel(ctx), leaveTime)
	defer cancel()
	w.conn.Close(leaving)
	return context.Cause(ctx)
}

// hear takes in an announcement, and joins its run if that is new.
func (w *worker) hear(ctx context.Context, a wire.Announcement) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.runs[a.Run] == nil && !w.serves(a.Run) {
		return
	}
	if replaced := w.runs[a.Replaces]; replaced != nil && a.Replaces != a.Run {
		replaced.end()
	}
	if r := w.runs[a.Run]; r != nil {
		r.update(a)
	} else if !a.Ended && !w.closed {
		r = newRun(ctx, w, a)
		w.runs[a.Run] = r
		w.serving.Go(func() {
			r.serve()
			w.forget(a.Run)
		})
	}
}

func (w *worker) serves(run wire.RunID) bool {
	local := w.options.Local
	return local == nil || run == local.Run || local.Hosts != nil && local.Hosts(run)
}

func (w *worker) servesOneRun() bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	return len(w.runs) == 1
}

func (w *worker) forget(id wire.RunID) {
	w.mu.Lock()
	delete(w.runs, id)
	idle := len(w.runs) == 0
	w.mu.Unlock()
	if idle {
		w.slots.stopIdle()
	}
}

func (w *worker) samples() []metrics.Sample {
	w.mu.Lock()
	defer w.mu.Unlock()
	return []metrics.Sample{
		{Name: "worker_slots", Help: "Jobs that the worker can solve at once.", Value: float64(w.options.Slots)},
		{Name: "worker_busy", Help: "Jobs being solved.", Value: float64(w.busy.Load())},
		{Name: "worker_runs", Help: "Runs being served.", Value: float64(len(w.runs))},
		{Name: "worker_solved_total", Help: "Jobs solved.", Value: float64(w.solved.Load())},
		{Name: "worker_failed_total", Help: "Jobs that crashed or hung.", Value: float64(w.failed.Load())},
	}
}
