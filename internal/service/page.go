package service

import (
	"context"
	"os"
	"path/filepath"

	"github.com/skein-solver/skein/internal/service/runner"
	"github.com/skein-solver/skein/internal/telling/planner"
)

// The routes of this file are for the page alone, and their form may change.

const (
	drawingType = "application/gzip"
	zipType     = "application/zip"

	// uploadsFolder holds a file while it is inspected.
	uploadsFolder = "uploads"
)

// ofNetwork returns the handler that answers with a task on the network that the path names.
func (s *Service) ofNetwork(verb runner.Verb, mediaType string) handler[NetworkName, content] {
	return func(ctx context.Context, in *NetworkName) (*content, error) {
		loaded, release, err := s.networks.hold(in.Name)
		if err != nil {
			return nil, err
		}
		defer release()
		return s.answer(ctx, mediaType, runner.Call{Task: runner.Task{Verb: verb, Network: loaded.in(loaded.folder)}})
	}
}

type fileUpload struct {
	Exchange
	Filename string `query:"filename" example:"services.csv"`
	Network  string `query:"network" doc:"A loaded network, which a table of services needs"`
	As       string `query:"as" doc:"services, turns, problem or plan; without it, only what the file holds"`
	Table    string `query:"table" doc:"For services: the keys of paths besides file, in JSON"`
}

func (s *Service) inspectFile(ctx context.Context, in *fileUpload) (*content, error) {
	task := runner.Task{Verb: runner.Inspect, Reading: planner.Reading{As: in.As, Table: in.Table}}
	if in.Network != "" {
		loaded, release, err := s.networks.hold(in.Network)
		if err != nil {
			return nil, err
		}
		defer release()
		task.Network = loaded.in(loaded.folder)
	}
	folder, err := newFolder(filepath.Join(s.folder.Path, uploadsFolder))
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(folder) //nolint:errcheck // the next start tries again
	task.File = filepath.Join(folder, filesFolder, fileName(in.Filename, "file"))
	if err := os.Mkdir(filepath.Dir(task.File), 0o750); err != nil {
		return nil, err
	}
	if err := save(task.File, in.body(s.config.Limits.ProblemBytes, "--max-problem")); err != nil {
		return nil, err
	}
	contents, err := s.answer(ctx, jsonType, runner.Call{Task: task})
	return contents, s.blameFile(err, filepath.Base(task.File))
}

func (s *Service) packProblem(ctx context.Context, in *Submission) (*content, error) {
	if _, err := in.Apply(s.base); err != nil {
		return nil, err
	}
	text, err := s.receive(&in.Exchange)
	if err != nil {
		return nil, err
	}
	defer text.close()
	call, release := s.withProblem(runner.Task{Verb: runner.Pack, Settings: in.Settings}, text, nil)
	defer release()
	call.Likely = "" // it reads only the files
	return s.answer(ctx, zipType, call)
}

func (s *Service) packRun(ctx context.Context, r *run) (*content, error) {
	call, done, err := r.call(runner.Task{Verb: runner.Pack})
	if err != nil {
		return nil, err
	}
	defer done()
	call.Likely = "" // it reads only the files
	return s.answer(ctx, zipType, call)
}
