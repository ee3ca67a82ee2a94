package service

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"sync"
	"time"

	"github.com/skein-solver/skein/coordinator"
	"github.com/skein-solver/skein/internal/failure"
	"github.com/skein-solver/skein/internal/running/checkpoint"
	"github.com/skein-solver/skein/internal/service/runner"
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

// The kinds of study. A plain run has none.
const (
	sweepKind    = "sweep"
	failuresKind = "failures"
)

// runRecord is a stored format, of runs and of studies. It is written when one is accepted, starts and ends.
type runRecord struct {
	Format   int             `json:"format"`
	Created  time.Time       `json:"created"`
	Settings runner.Settings `json:"settings"`
	Network  *networkRecord  `json:"network,omitempty"` // the one that the problem names by ref

	Key    string `json:"idempotency_key,omitempty"`
	Digest string `json:"digest,omitempty"` // of the request that had the key

	Kind     string            `json:"kind,omitempty"`
	Of       string            `json:"of,omitempty"` // the run whose failures are studied
	Question *failure.Question `json:"question,omitempty"`

	standing
}

// standing is the part of a record that changes.
type standing struct {
	State  State              `json:"state"`
	Error  string             `json:"error,omitempty"`
	Status coordinator.Status `json:"status"`

	Runs     int `json:"runs,omitempty"`
	RunsDone int `json:"runs_done,omitempty"`

	Renewal runner.Renewal `json:"renewal,omitzero"` // of a resume, until the checkpoint has it

	// Starts counts those that have not ended well since the checkpoint was at Mark.
	Starts int   `json:"starts,omitempty"`
	Mark   int64 `json:"mark,omitempty"`
}

// Run is what a client sees of a run or a study. Besides its own keys it has those of skein status --json.
type Run struct {
	ID       string          `json:"id"`
	State    State           `json:"state" enum:"queued,running,finished,cancelled,failed"`
	Created  time.Time       `json:"created"`
	Network  string          `json:"network,omitempty" doc:"The loaded network that the problem names"`
	Error    string          `json:"error,omitempty" doc:"Why it has failed"`
	Settings runner.Settings `json:"settings"`

	Kind     string            `json:"kind,omitempty" enum:"sweep,failures" doc:"That of a study"`
	Of       string            `json:"of,omitempty" doc:"The run whose failures are studied"`
	Question *failure.Question `json:"question,omitempty" doc:"What fails"`
	Runs     *int              `json:"runs,omitempty" doc:"The runs of a study"`
	RunsDone *int              `json:"runs_done,omitempty"`

	coordinator.Status
}

// run is a run or a study. It is safe for concurrent use.
type run struct {
	folder string
	store  *runStore
	peeks  chan runner.Peek

	// control is held to stop it, to start it again, or to forget it. It guards the fields below.
	control sync.Mutex
	cancel  context.CancelFunc
	done    chan struct{} // closed when no goroutine works on the run any more
	gone    bool

	writing sync.Mutex // held to write its files

	mu      sync.Mutex
	record  runRecord
	unsaved []byte        // its result, while the disk has no room for that
	changed chan struct{} // closed and replaced at each change
}

func newRun(folder string, record runRecord) *run {
	r := &run{
		folder: folder, record: record, peeks: make(chan runner.Peek),
		cancel: func() {}, done: make(chan struct{}), changed: make(chan struct{}),
	}
	close(r.done)
	return r
}

func (r *run) id() string { return filepath.Base(r.folder) }

func (r *run) state() string { return filepath.Join(r.folder, checkpointFolder) }

func (r *run) view() Run {
	view, _ := r.watch()
	return view
}

// watch returns the run as it stands, and a channel that is closed when that changes.
func (r *run) watch() (Run, <-chan struct{}) {
	r.mu.Lock()
	defer r.mu.Unlock()
	record := &r.record
	view := Run{
		ID: r.id(), State: record.State, Created: record.Created, Error: record.Error, Settings: record.Settings,
		Kind: record.Kind, Of: record.Of, Question: record.Question, Status: record.Status,
	}
	if record.Network != nil {
		view.Network = record.Network.Name
	}
	if record.Kind != "" {
		view.Runs, view.RunsDone = new(record.Runs), new(record.RunsDone)
	}
	return view, r.changed
}

func (r *run) standing() standing {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.record.standing
}

func (r *run) change(edit func(*standing)) {
	r.mu.Lock()
	defer r.mu.Unlock()
	edit(&r.record.standing)
	r.record.Status.Updated = time.Now().UTC()
	close(r.changed)
	r.changed = make(chan struct{})
}

// commit makes a change that is stored before it shows. It shows even if it cannot be stored.
func (r *run) commit(edit func(*standing)) error {
	r.writing.Lock()
	defer r.writing.Unlock()
	r.mu.Lock()
	record, unsaved := r.record, r.unsaved
	r.mu.Unlock()
	edit(&record.standing)
	record.Status.Updated = time.Now().UTC()
	var err error
	if unsaved != nil {
		err = r.keep(&spool{rest: unsaved})
	}
	if err == nil { // else the next start goes on from the checkpoint
		err = writeRecord(r.folder, record)
	}
	r.change(edit)
	return err
}

func (s *standing) follow(p runner.Progress) {
	s.Status.Progress, s.Runs, s.RunsDone = p.Progress, p.Runs, p.RunsDone
	if p.Phase == "" {
		s.Status.Phase = "starting"
	}
	if p.Status == "" {
		s.Status.Status = "unknown"
	}
}

// rest makes the status that of a run which is not going on.
func (s *standing) rest(state State) {
	s.State, s.Status.Stage, s.Status.Phase = state, coordinator.Stopped, string(state)
	s.Status.JobsRunning, s.Status.JobsWaiting, s.Status.Workers = 0, 0, 0
	if state == finished {
		s.Status.Stage = coordinator.Finished
	}
}

// stop ends a run, and waits for that. The caller holds control.
func (r *run) stop() {
	r.cancel()
	<-r.done
}

// call returns the call of a task on the run's problem. Done closes its files.
func (r *run) call(task runner.Task) (_ runner.Call, done func(), err error) {
	text, err := spoolOfFile(filepath.Join(r.folder, problemFile))
	if err != nil {
		return runner.Call{}, nil, err
	}
	call := runner.Call{Task: task, Problem: text.reader()}
	call.Settings, call.State = r.record.Settings, r.state()
	call.Find = func(string) (runner.Network, error) { return runner.Network{}, runner.ErrNoNetwork }
	if pinned := r.record.Network; pinned != nil && r.record.Kind == "" {
		call.Likely = pinned.Upload
		call.Find = func(string) (runner.Network, error) { return *pinned.in(filepath.Join(r.folder, pinnedFolder)), nil }
	}
	return call, text.close, nil
}

// keep stores a result, or else holds it in memory. The caller holds writing.
func (r *run) keep(result *spool) error {
	err := save(filepath.Join(r.folder, resultFile), result.reader())
	held := &spool{stuck: true}
	if err != nil {
		_, _ = io.Copy(held, result.reader()) // half a result is refused when it is read
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.unsaved = held.rest
	return err
}

// kept returns the result with which the run last ended, which is empty if there is none.
func (r *run) kept() (*spool, error) {
	r.mu.Lock()
	unsaved := r.unsaved
	r.mu.Unlock()
	if unsaved != nil {
		return &spool{rest: unsaved}, nil
	}
	result, err := spoolOfFile(filepath.Join(r.folder, resultFile))
	if errors.Is(err, fs.ErrNotExist) {
		return &spool{}, nil
	}
	return result, err
}

// resultOf returns a run's best answer so far.
func (s *Service) resultOf(ctx context.Context, r *run) (*spool, error) {
	view, changed := r.watch()
	for view.State == running {
		result, asked := s.newSpool(), make(chan bool, 1)
		select {
		case r.peeks <- runner.Peek{Output: result, Done: asked}:
			select {
			case given := <-asked:
				if given {
					return result, nil
				}
				result.close()
				return s.restingResult(ctx, r, r.view().Paths > 0)
			case <-ctx.Done():
				return nil, ctx.Err() // the collector closes any file of the spool
			}
		case <-changed:
			view, changed = r.watch()
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
	return s.restingResult(ctx, r, view.State == queued)
}

// restingResult returns the answer of a run that no runner can be asked for. Its checkpoint may be newer than its result.
func (s *Service) restingResult(ctx context.Context, r *run, newer bool) (*spool, error) {
	result, err := r.kept()
	if err == nil && newer && checkpoint.Exists(r.state()) {
		if recalled, err := s.recall(ctx, r, result, nil); err == nil {
			result.close()
			result = recalled
		}
	}
	if err == nil && result.size() == 0 {
		result.close()
		return noAnswer(fmt.Sprintf("The run is %s, and has no answer.", r.view().State)), nil
	}
	return result, err
}

func (s *Service) recall(ctx context.Context, r *run, earlier *spool, tell func(runner.Progress)) (*spool, error) {
	return s.help(ctx, runner.Call{
		Task: runner.Task{Verb: runner.Recall, State: r.state()}, Result: earlier.reader(), Progress: tell,
	})
}
