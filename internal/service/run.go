package service

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/skein-solver/skein/coordinator"
	"github.com/skein-solver/skein/internal/door"
	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/running/checkpoint"
	"github.com/skein-solver/skein/problem"
)

// What a run's folder holds besides its record.
const (
	problemFile      = "problem"
	resultFile       = "result.json"
	pinnedFolder     = "network"
	checkpointFolder = "state"
)

// State is where a run is in its life.
type State string

const (
	queued    State = "queued"
	running   State = "running"
	finished  State = "finished"
	cancelled State = "cancelled"
	failed    State = "failed"
)

func (s State) ended() bool { return s != queued && s != running }

// runRecord is a stored format. It is written when the run is accepted, and when it has ended.
type runRecord struct {
	Format   int            `json:"format"`
	Created  time.Time      `json:"created"`
	Settings Settings       `json:"settings"`
	Network  *networkRecord `json:"network,omitempty"` // the one that the problem names by ref

	Key    string `json:"idempotency_key,omitempty"`
	Digest string `json:"digest,omitempty"` // of the request that had the key

	State  State              `json:"state"`
	Error  string             `json:"error,omitempty"`
	Status coordinator.Status `json:"status"`
}

// Run is what a client sees of a run. Besides its own keys it has those of skein status --json.
type Run struct {
	ID      string    `json:"id"`
	State   State     `json:"state" enum:"queued,running,finished,cancelled,failed"`
	Created time.Time `json:"created"`
	Network string    `json:"network,omitempty" doc:"The loaded network that the problem names"`
	Error   string    `json:"error,omitempty" doc:"Why the run has failed"`
	coordinator.Status
}

var errCancelled = errors.New("cancelled by a client")

// run is safe for concurrent use. Of its record, only State, Error and Status change.
type run struct {
	folder string
	cancel context.CancelCauseFunc
	ctx    context.Context
	done   chan struct{} // closed when no goroutine works on the run any more

	mu      sync.Mutex
	record  runRecord
	changed chan struct{}          // closed and replaced at each change
	in      *instance.Instance     // while it is running
	best    func() *problem.Result // likewise
}

func newRun(folder string, record runRecord) *run {
	r := &run{folder: folder, record: record, done: make(chan struct{}), changed: make(chan struct{})}
	r.ctx, r.cancel = context.WithCancelCause(context.Background())
	if record.State.ended() {
		close(r.done)
	}
	return r
}

func (r *run) id() string { return filepath.Base(r.folder) }

func (r *run) view() Run {
	view, _ := r.watch()
	return view
}

// watch returns the run as it stands, and a channel that is closed when that changes.
func (r *run) watch() (Run, <-chan struct{}) {
	r.mu.Lock()
	defer r.mu.Unlock()
	view := Run{
		ID: r.id(), State: r.record.State, Created: r.record.Created, Error: r.record.Error, Status: r.record.Status,
	}
	if r.record.Network != nil {
		view.Network = r.record.Network.Name
	}
	return view, r.changed
}

func (r *run) change(edit func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	edit()
	r.record.Status.Updated = time.Now().UTC()
	close(r.changed)
	r.changed = make(chan struct{})
}

// result returns the best answer so far.
func (r *run) result() (*problem.Result, error) {
	r.mu.Lock()
	state, best := r.record.State, r.best
	r.mu.Unlock()
	if best != nil {
		if result := best(); result != nil {
			return result, nil
		}
	}
	path := filepath.Join(r.folder, resultFile)
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return noAnswer(fmt.Sprintf("The run is %s, and has no answer.", state)), nil
	}
	result, err := problem.ReadResult(path)
	if err != nil {
		return nil, fmt.Errorf("the stored result: %v", err) //nolint:errorlint // it is no mistake of the client's
	}
	return result, nil
}

// instanceOf returns a run's compiled problem. Only a running run keeps it in memory.
func (s *Service) instanceOf(ctx context.Context, r *run) (*instance.Instance, error) {
	r.mu.Lock()
	in := r.in
	r.mu.Unlock()
	if in != nil {
		return in, nil
	}
	text, err := os.ReadFile(filepath.Join(r.folder, problemFile))
	if err != nil {
		return nil, err
	}
	return door.Read(ctx, reader(text, func(string) (*loadedNetwork, error) {
		return s.networks.pinned(ctx, filepath.Join(r.folder, pinnedFolder), *r.record.Network)
	}))
}

// start has a goroutine carry out a run that holds a place at the gate. The instance may be nil.
func (s *Service) start(r *run, in *instance.Instance) {
	hasTurn := s.running.tryTurn()
	if hasTurn {
		r.change(func() { r.begin(in) })
	}
	s.working.Go(func() {
		defer close(r.done)
		ctx, done := s.untilStop(r.ctx)
		defer done()
		var result *problem.Result
		var err error
		if !hasTurn && s.running.awaitTurn(ctx) == nil {
			hasTurn = true
			r.change(func() { r.begin(nil) })
		}
		if hasTurn {
			result, err = s.carryOut(ctx, r)
			s.running.endTurn()
		}
		s.running.leave()
		s.conclude(r, result, err)
	})
}

func (r *run) begin(in *instance.Instance) {
	r.in, r.record.State = in, running
	r.record.Status.Stage, r.record.Status.Phase = coordinator.Running, "starting"
}

// carryOut solves a run's problem, from its checkpoint if it has one.
func (s *Service) carryOut(ctx context.Context, r *run) (result *problem.Result, err error) {
	defer door.Recover(&err)
	options, err := r.record.Settings.apply(s.base)
	if err != nil {
		return nil, err
	}
	options.Logger = s.log.With("run", r.id())
	options.Progress = func(p coordinator.Progress) { r.change(func() { r.record.Status.Progress = p }) }
	options.Watch = func(best func() *problem.Result) { r.change(func() { r.best = best }) }
	if s.config.State != "" {
		options.State = filepath.Join(r.folder, checkpointFolder)
	}
	if options.State != "" && checkpoint.Exists(options.State) {
		if result, err = resume(ctx, options); !errors.Is(err, coordinator.ErrOptions) {
			return result, err
		}
		options.Logger.Warn(fmt.Sprintf("starting the run anew: %v", err))
		if err := os.RemoveAll(options.State); err != nil {
			return nil, err
		}
	}
	in, err := s.instanceOf(ctx, r)
	if ctx.Err() != nil {
		return nil, nil // it was stopped, and has not failed
	} else if err != nil {
		return nil, err
	}
	r.change(func() { r.in = in })
	_, result, err = door.Solve(ctx, given(in), options)
	return result, err
}

// resume gives a run what is left of its time.
func resume(ctx context.Context, options coordinator.Options) (*problem.Result, error) {
	if options.TimeLimit > 0 { // Resume would lift the limit of a run that has used it up without an answer
		var cancel func()
		ctx, cancel = context.WithTimeout(ctx, options.TimeLimit)
		defer cancel()
	}
	options.TimeLimit, options.Gap = 0, coordinator.Auto
	_, result, err := coordinator.Resume(ctx, options)
	return result, err
}

// conclude stores how a run ended, and only then shows it.
func (s *Service) conclude(r *run, result *problem.Result, err error) {
	r.mu.Lock()
	record := r.record
	r.mu.Unlock()
	proven := result != nil && (result.Status == problem.Optimal || result.Status == problem.Infeasible)
	switch {
	case r.ctx.Err() != nil && !proven:
		record.State = cancelled
	case s.ctx.Err() != nil, err != nil && s.stopsSoon():
		return // its record still says queued, so the next start goes on with it
	case err != nil:
		record.State, record.Error = failed, s.shorten(err.Error())
	default:
		record.State = finished
	}
	if result != nil {
		if err := result.WriteFile(filepath.Join(r.folder, resultFile)); err != nil {
			record.State, record.Error = failed, s.shorten(err.Error())
		}
	}
	record.settle(result)
	if err := writeRecord(r.folder, record); err != nil {
		s.log.Warn(fmt.Sprintf("cannot store the end of run %s: %v", r.id(), err))
	}
	r.change(func() {
		r.record.State, r.record.Error, r.record.Status = record.State, record.Error, record.Status
		r.in, r.best = nil, nil
	})
	s.log.Info("run "+string(record.State), "run", r.id())
	s.runs.forgetOldest()
}

// settle makes the status that of a run which has ended with a result, or with none.
func (r *runRecord) settle(result *problem.Result) {
	status := &r.Status
	status.Stage, status.Phase, status.Updated = coordinator.Stopped, string(r.State), time.Now().UTC()
	status.JobsRunning, status.JobsWaiting, status.Workers = 0, 0, 0
	if r.State == finished {
		status.Stage = coordinator.Finished
	}
	if result != nil {
		status.Status, status.Paths, status.PathsBound = result.Status, len(result.Paths), result.PathsBound
		status.Objective, status.Bound, status.Seconds = result.Objective, result.Bound, result.Stats.Seconds
	}
}
