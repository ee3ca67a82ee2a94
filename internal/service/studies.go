package service

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/failure"
	"github.com/skein-solver/skein/internal/service/runner"
	"github.com/skein-solver/skein/internal/telling/report"
)

// A study is stored whole when it is accepted, so it needs its network no more, and every start is a resume.

// Studies lists the studies, oldest first.
type Studies struct {
	Studies []Run `json:"studies"`
}

func (s *Service) listStudies(context.Context, *struct{}) (*reply[Studies], error) {
	return &reply[Studies]{Studies{s.studies.views()}}, nil
}

type sweepOrder struct {
	Submission
	Idempotent
	Axes []string `query:"vary,explode" doc:"KEY=V1,V2: the values to try for a key. regions, overlap and seed take lists too"`
}

// FailureQuery says what fails.
type FailureQuery struct {
	Each    []string `query:"each,explode" required:"true" doc:"arc, span, node, or a column that names risks"`
	Only    []string `query:"only,explode" doc:"The names of the things that fail; by default all"`
	Reroute bool     `query:"reroute" doc:"Find new paths for those that each failure hits"`
}

func (q FailureQuery) question() *failure.Question {
	return &failure.Question{Each: strings.Split(strings.Join(q.Each, ","), ","), Only: q.Only, Reroute: q.Reroute}
}

type failuresOrder struct {
	Submission
	Idempotent
	FailureQuery
}

type runFailuresOrder struct {
	RunID
	runner.Settings
	Idempotent
	FailureQuery
}

func (s *Service) postSweep(ctx context.Context, in *sweepOrder) (*accepted, error) {
	in.Vary = in.Axes
	return s.postStudy(ctx, &in.Exchange, runner.BeginSweep, runRecord{Kind: sweepKind, Settings: in.Settings, Key: in.Key})
}

func (s *Service) postFailures(ctx context.Context, in *failuresOrder) (*accepted, error) {
	record := runRecord{Kind: failuresKind, Settings: in.Settings, Key: in.Key, Question: in.question()}
	return s.postStudy(ctx, &in.Exchange, runner.BeginFailures, record)
}

func (s *Service) postStudy(ctx context.Context, in *Exchange, verb runner.Verb, record runRecord) (*accepted, error) {
	text, err := s.receive(in)
	if err != nil {
		return nil, err
	}
	defer text.close()
	return s.place(ctx, order{s.studies, record, text, func(ctx context.Context, study *run) error {
		call, release := s.withProblem(runner.Task{Verb: verb}, text, func(loaded *loadedNetwork) error {
			study.record.Network = new(loaded.networkRecord)
			return nil
		})
		defer release()
		return s.begin(ctx, study, call)
	}})
}

// begin has a runner store a new study.
func (s *Service) begin(ctx context.Context, study *run, call runner.Call) error {
	call.Settings, call.State = study.record.Settings, study.state()
	call.Question, call.Progress = *cmp.Or(study.record.Question, &failure.Question{}), study.record.follow
	_, err := s.help(ctx, call)
	return err
}

func (s *Service) postRunFailures(ctx context.Context, in *runFailuresOrder) (*accepted, error) {
	return ofRun(s.runs, func(ctx context.Context, r *run) (*accepted, error) {
		text, err := spoolOfFile(filepath.Join(r.folder, problemFile))
		if err != nil {
			return nil, err
		}
		defer text.close()
		record := runRecord{
			Kind: failuresKind, Of: r.id(), Settings: in.Settings, Key: in.Key, Question: in.question(),
			Network: r.record.Network,
		}
		record.Settings.Set = slices.Concat(r.record.Settings.Set, in.Set)
		return s.place(ctx, order{s.studies, record, text, func(ctx context.Context, study *run) error {
			plan, err := s.resultOf(ctx, r)
			if err != nil {
				return err
			}
			defer plan.close()
			call, done, err := r.call(runner.Task{Verb: runner.BeginFailures})
			if err != nil {
				return err
			}
			defer done()
			call.Result = plan.reader()
			return s.begin(ctx, study, call)
		}})
	})(ctx, &in.RunID)
}

// getTable returns the handler that renders what a study has found so far.
func (s *Service) getTable(extension string) handler[run, content] {
	return func(ctx context.Context, study *run) (*content, error) {
		task := runner.Task{Verb: runner.Tabulate, State: study.state(), Format: extension, Title: study.title()}
		return s.answer(ctx, cmp.Or(report.MediaType(extension), jsonType), runner.Call{Task: task})
	}
}
