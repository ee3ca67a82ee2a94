package service

import (
	"bytes"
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

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/sse"

	"github.com/skein-solver/skein/coordinator"
	"github.com/skein-solver/skein/internal/door"
	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/running/checkpoint"
	"github.com/skein-solver/skein/internal/telling/report"
	"github.com/skein-solver/skein/problem"
)

// Runs lists the runs, oldest first.
type Runs struct {
	Runs []Run `json:"runs"`
}

// RunID is the part of a path that names a run.
type RunID struct {
	ID string `path:"id"`
}

type order struct {
	Submission
	Key string `header:"Idempotency-Key" maxLength:"255" doc:"A repeat gets the run that the key began"`
}

type accepted struct {
	Location string `header:"Location"`
	Body     Run
}

func (s *Service) postRun(ctx context.Context, in *order) (*accepted, error) {
	if _, err := in.apply(s.base); err != nil {
		return nil, err
	}
	r, release, err := s.runs.claim(ctx, in.Key)
	if err != nil {
		return nil, err
	}
	defer release()
	if r != nil {
		err = s.checkRepeat(in, r)
	} else {
		r, err = s.accept(ctx, in)
	}
	if err != nil {
		return nil, err
	}
	return &accepted{"/v1/runs/" + r.id(), s.viewOf(r)}, nil
}

func digestOf(settings Settings, text []byte) string {
	hash := sha256.New()
	_ = json.NewEncoder(hash).Encode(settings) // neither can fail
	hash.Write(text)
	return fmt.Sprintf("%x", hash.Sum(nil))
}

func (s *Service) checkRepeat(in *order, earlier *run) error {
	text, err := s.readProblem(&in.Submission)
	if err == nil && digestOf(in.Settings, text) != earlier.record.Digest {
		return refuse(http.StatusUnprocessableEntity,
			"this Idempotency-Key began run %s, with another problem or other settings; use a new key", earlier.id())
	}
	return err
}

// accept checks a problem, stores it and starts its run.
func (s *Service) accept(ctx context.Context, in *order) (_ *run, err error) {
	if err := s.running.enter(); err != nil {
		return nil, err
	}
	var folder string
	defer func() {
		if err != nil {
			s.running.leave()
			_ = os.RemoveAll(folder) // the next start tries again
		}
	}()
	text, err := s.readProblem(&in.Submission)
	if err != nil {
		return nil, err
	}
	if folder, err = newFolder(s.runs.folder); err != nil {
		return nil, err
	}
	now := time.Now().UTC()
	record := runRecord{
		Format: recordFormat, Created: now, Settings: in.Settings, State: queued,
		Status: coordinator.Status{
			Format: checkpoint.Format, Stage: coordinator.Stopped, Updated: now,
			Progress: coordinator.Progress{Phase: string(queued), Status: problem.Unknown},
		},
	}
	if in.Key != "" {
		record.Key, record.Digest = in.Key, digestOf(in.Settings, text)
	}
	ctx, done := s.untilStop(ctx)
	defer done()
	compiled, err := door.Read(ctx, reader(text, func(ref string) (*loadedNetwork, error) {
		loaded, err := s.networks.pin(ref, filepath.Join(folder, pinnedFolder))
		if err == nil {
			record.Network = new(loaded.networkRecord) // a copy, which keeps no network in memory
		}
		return loaded, err
	}))
	if err != nil {
		return nil, err
	}
	if err := save(filepath.Join(folder, problemFile), bytes.NewReader(text)); err != nil {
		return nil, err
	}
	if err := writeRecord(folder, record); err != nil {
		return nil, err
	}
	r := newRun(folder, record)
	s.runs.add(r)
	s.start(r, compiled)
	return r, nil
}

func (s *Service) viewOf(r *run) Run {
	view := r.view()
	if view.State == running {
		view.Present = s.base.Pool.Workers()
	}
	return view
}

func (s *Service) listRuns(context.Context, *struct{}) (*reply[Runs], error) {
	list := Runs{Runs: []Run{}}
	for _, r := range s.runs.all() {
		list.Runs = append(list.Runs, r.view())
	}
	return &reply[Runs]{list}, nil
}

// ofRun makes a handler of a function of the run that the path names.
func ofRun[O any](s *Service, handle handler[run, O]) handler[RunID, O] {
	return func(ctx context.Context, in *RunID) (*O, error) {
		r, err := s.runs.find(in.ID)
		if err != nil {
			return nil, err
		}
		out, err := handle(ctx, r)
		if errors.Is(err, fs.ErrNotExist) { // it may have been deleted meanwhile
			_, gone := s.runs.find(in.ID)
			err = cmp.Or(gone, err)
		}
		return out, err
	}
}

func (s *Service) getRun(_ context.Context, r *run) (*reply[Run], error) {
	return &reply[Run]{s.viewOf(r)}, nil
}

func (s *Service) cancelRun(ctx context.Context, r *run) (*reply[Run], error) {
	r.cancel(errCancelled)
	<-r.done
	return s.getRun(ctx, r)
}

func (s *Service) deleteRun(_ context.Context, r *run) (*struct{}, error) {
	r.cancel(errCancelled)
	<-r.done
	return nil, s.runs.forget(r)
}

func (s *Service) getResult(_ context.Context, r *run) (*content, error) {
	result, err := r.result()
	if err != nil {
		return nil, err
	}
	return s.answer(result)
}

func (s *Service) getProblem(_ context.Context, r *run) (*content, error) {
	text, err := os.ReadFile(filepath.Join(r.folder, problemFile))
	if json.Valid(text) {
		return &content{"application/json", text}, err
	}
	return &content{"application/yaml", text}, err
}

// show renders a run's best answer so far.
func (s *Service) show(ctx context.Context, r *run, mediaType string,
	write func(io.Writer, *instance.Instance, *problem.Result) error,
) (*content, error) {
	in, err := s.instanceOf(ctx, r)
	if err != nil {
		return nil, err
	}
	result, err := r.result()
	if err != nil {
		return nil, err
	}
	return render(mediaType, func(w io.Writer) error { return write(w, in, s.forClient(result)) })
}

func (s *Service) drawRun(ctx context.Context, r *run) (*content, error) {
	return s.show(ctx, r, drawingType, report.WriteDrawing)
}

func (s *Service) getReport(extension string) handler[run, content] {
	return func(ctx context.Context, r *run) (*content, error) {
		title := cmp.Or(r.view().Network, "run "+r.id())
		write := func(w io.Writer, in *instance.Instance, result *problem.Result) error {
			return report.Render(w, extension, title, in, result)
		}
		return s.show(ctx, r, report.MediaType(extension), write)
	}
}

// End is the last event of a run.
type End Run

var eventTypes = map[string]any{"progress": Run{}, "end": End{}}

// needRun answers 404 for an unknown run, which a stream of events cannot do once it has begun.
func (s *Service) needRun(ctx huma.Context, next func(huma.Context)) {
	if _, err := s.runs.find(ctx.Param("id")); err != nil {
		var exchange Exchange
		exchange.Resolve(ctx)
		s.answerTo(ctx.Context(), err).ServeHTTP(exchange.response, exchange.request)
		return
	}
	next(ctx)
}

func (s *Service) streamEvents(ctx context.Context, in *RunID, send sse.Sender) {
	const keepAlive = 15 * time.Second
	r, err := s.runs.find(in.ID)
	for err == nil {
		view, changed := r.watch()
		if view.State.ended() {
			_ = send.Data(End(view)) // the client has left
			return
		}
		err = send.Data(view)
		select {
		case <-changed:
		case <-time.After(keepAlive):
		case <-ctx.Done():
			return
		case <-s.ctx.Done():
			return
		}
	}
}

// Workers lists the worker processes.
type Workers struct {
	Workers []coordinator.WorkerStatus `json:"workers"`
}

func (s *Service) listWorkers(context.Context, *struct{}) (*reply[Workers], error) {
	return &reply[Workers]{Workers{append([]coordinator.WorkerStatus{}, s.base.Pool.Workers()...)}}, nil
}
