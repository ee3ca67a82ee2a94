package service

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"time"

	"github.com/skein-solver/skein/coordinator"
	"github.com/skein-solver/skein/internal/running/checkpoint"
	"github.com/skein-solver/skein/internal/service/runner"
	"github.com/skein-solver/skein/internal/telling/planner"
	"github.com/skein-solver/skein/internal/telling/report"
	"github.com/skein-solver/skein/problem"
)

// Runs lists the runs, oldest first.
type Runs struct {
	Runs []Run `json:"runs"`
}

// RunID is the part of a path that names a run or a study.
type RunID struct {
	ID string `path:"id"`
}

// Idempotent is the header that makes a retry safe.
type Idempotent struct {
	Key string `header:"Idempotency-Key" maxLength:"255" doc:"A repeat gets what the key began"`
}

type runOrder struct {
	Submission
	Idempotent
}

type accepted struct {
	Location string `header:"Location"`
	Body     Run
}

// order is a request for a run or a study.
type order struct {
	store  *runStore
	record runRecord
	text   *spool

	// check finds the mistakes, and prepares the new folder.
	check func(ctx context.Context, r *run) error
}

func (s *Service) postRun(ctx context.Context, in *runOrder) (*accepted, error) {
	if _, err := in.Apply(s.base); err != nil {
		return nil, err
	}
	text, err := s.receive(&in.Exchange)
	if err != nil {
		return nil, err
	}
	defer text.close()
	record := runRecord{Settings: in.Settings, Key: in.Key}
	return s.place(ctx, order{s.runs, record, text, func(ctx context.Context, r *run) error {
		call, release := s.withProblem(runner.Task{Verb: runner.Check, Settings: in.Settings}, text,
			func(loaded *loadedNetwork) error {
				r.record.Network = new(loaded.networkRecord)
				return loaded.pin(filepath.Join(r.folder, pinnedFolder))
			})
		defer release()
		_, err := s.help(ctx, call)
		return err
	}})
}

// place answers an order with what its key has begun, or else with a new run.
func (s *Service) place(ctx context.Context, o order) (*accepted, error) {
	r, release, err := o.store.claim(ctx, o.record.Key)
	if err != nil {
		return nil, err
	}
	defer release()
	if o.record.Key != "" {
		o.record.Digest = o.digest()
	}
	switch {
	case r == nil:
		r, err = s.accept(ctx, o)
	case r.record.Digest != o.record.Digest:
		err = refuse(http.StatusUnprocessableEntity,
			"this Idempotency-Key began %s %s, with another problem or other settings; use a new key", o.store.noun, r.id())
	}
	if err != nil {
		return nil, err
	}
	return s.acceptance(r), nil
}

func (s *Service) acceptance(r *run) *accepted {
	return &accepted{r.store.route + "/" + r.id(), s.viewOf(r)}
}

func (o *order) digest() string {
	hash := sha256.New()
	encoder := json.NewEncoder(hash)
	_ = encoder.Encode(o.record.Settings) // none of these can fail
	if o.record.Kind != "" {
		_ = encoder.Encode([]any{o.record.Kind, o.record.Of, o.record.Question})
	}
	_, _ = io.Copy(hash, o.text.reader())
	return fmt.Sprintf("%x", hash.Sum(nil))
}

// accept checks an order, stores it and starts its run.
func (s *Service) accept(ctx context.Context, o order) (_ *run, err error) {
	if err := s.running.enter(); err != nil {
		return nil, err
	}
	folder, err := newFolder(o.store.folder)
	defer func() {
		if err != nil {
			s.running.leave()
			_ = os.RemoveAll(folder) // the next start tries again
		}
	}()
	if err != nil {
		return nil, err
	}
	record := o.record
	record.Format, record.Created = recordFormat, time.Now().UTC()
	record.Status = coordinator.Status{
		Format: checkpoint.Format, Updated: record.Created, Progress: coordinator.Progress{Status: problem.Unknown},
	}
	r := newRun(folder, record)
	if err := o.check(ctx, r); err != nil {
		return nil, err
	}
	r.record.rest(queued)
	if err := save(filepath.Join(folder, problemFile), o.text.reader()); err != nil {
		return nil, err
	}
	if err := writeRecord(folder, r.record); err != nil {
		return nil, err
	}
	r.control.Lock()
	defer r.control.Unlock()
	o.store.add(r)
	s.start(r)
	return r, nil
}

func (s *Service) viewOf(r *run) Run {
	view := r.view()
	if view.State == running {
		view.Present = s.workers()
	}
	return view
}

func (s *runStore) views() []Run {
	views := []Run{}
	for _, r := range s.all() {
		views = append(views, r.view())
	}
	return views
}

func (s *Service) listRuns(context.Context, *struct{}) (*reply[Runs], error) {
	return &reply[Runs]{Runs{s.runs.views()}}, nil
}

// ofRun makes a handler of a function of the run that the path names.
func ofRun[O any](store *runStore, handle handler[run, O]) handler[RunID, O] {
	return func(ctx context.Context, in *RunID) (*O, error) {
		r, err := store.find(in.ID)
		if err != nil {
			return nil, err
		}
		out, err := handle(ctx, r)
		if err != nil { // it may have been deleted meanwhile
			_, gone := store.find(in.ID)
			err = cmp.Or(gone, err)
		}
		return out, err
	}
}

func (s *Service) getRun(_ context.Context, r *run) (*reply[Run], error) {
	return &reply[Run]{s.viewOf(r)}, nil
}

func (s *Service) cancelRun(ctx context.Context, r *run) (*reply[Run], error) {
	r.control.Lock()
	defer r.control.Unlock()
	r.stop()
	return s.getRun(ctx, r)
}

func (s *Service) deleteRun(_ context.Context, r *run) (*struct{}, error) {
	r.control.Lock()
	defer r.control.Unlock()
	r.stop()
	return nil, r.store.forget(r)
}

type resumption struct {
	RunID
	runner.Renewal
}

// resumeIn returns the handler that has a run go on. One that has not ended is left as it is.
func (s *Service) resumeIn(store *runStore) handler[resumption, accepted] {
	return func(ctx context.Context, in *resumption) (*accepted, error) {
		if _, err := in.Apply(s.base); err != nil {
			return nil, err
		}
		return ofRun(store, func(_ context.Context, r *run) (*accepted, error) {
			r.control.Lock()
			defer r.control.Unlock()
			if r.gone {
				return nil, fs.ErrNotExist
			} else if !r.view().State.ended() {
				return s.acceptance(r), nil
			}
			<-r.done
			if err := s.running.enter(); err != nil {
				return nil, err
			}
			_ = r.commit(func(now *standing) { // a full disk need not stop it
				now.rest(queued)
				now.Error, now.Renewal = "", in.Renewal
			})
			s.start(r)
			return s.acceptance(r), nil
		})(ctx, &in.RunID)
	}
}

func (s *Service) getResult(ctx context.Context, r *run) (*content, error) {
	result, err := s.resultOf(ctx, r)
	if err != nil {
		return nil, err
	}
	return result.as(jsonType), nil
}

func (s *Service) getProblem(_ context.Context, r *run) (*content, error) {
	text, err := spoolOfFile(filepath.Join(r.folder, problemFile))
	if err != nil {
		return nil, err
	}
	if isJSON(text.reader()) {
		return text.as(jsonType), nil
	}
	return text.as("application/yaml"), nil
}

func isJSON(text io.Reader) bool {
	for decoder := json.NewDecoder(text); ; {
		if _, err := decoder.Token(); err != nil {
			return errors.Is(err, io.EOF)
		}
	}
}

func (r *run) title() string {
	return cmp.Or(planner.Title(r.view().Network), r.store.noun+" "+r.id())
}

// getReport returns the handler that renders a run's best answer so far in a format, or with "" as a drawing.
func (s *Service) getReport(extension string) handler[run, content] {
	return func(ctx context.Context, r *run) (*content, error) {
		result, err := s.resultOf(ctx, r)
		if err != nil {
			return nil, err
		}
		defer result.close()
		call, done, err := r.call(runner.Task{Verb: runner.Report, Format: extension, Title: r.title()})
		if err != nil {
			return nil, err
		}
		defer done()
		call.Result = result.reader()
		return s.answer(ctx, cmp.Or(report.MediaType(extension), drawingType), call)
	}
}

// Workers lists the worker processes.
type Workers struct {
	Workers []coordinator.WorkerStatus `json:"workers"`
}

func (s *Service) workers() []coordinator.WorkerStatus {
	workers, busy := s.base.Pool.Workers(), s.team.Busy()
	for i, worker := range workers {
		workers[i].Busy = min(busy[worker.Name], worker.Slots)
	}
	return workers
}

func (s *Service) listWorkers(context.Context, *struct{}) (*reply[Workers], error) {
	return &reply[Workers]{Workers{s.workers()}}, nil
}
