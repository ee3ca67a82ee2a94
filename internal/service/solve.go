package service

import (
	"context"
	"errors"
	"io"
	"time"

	"github.com/skein-solver/skein/coordinator"
	"github.com/skein-solver/skein/internal/door"
	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/network"
	"github.com/skein-solver/skein/problem"
)

// Settings are the flags of skein solve that a request may give. They are a stored format.
type Settings struct {
	TimeLimit string `query:"time_limit" json:"time_limit,omitempty" doc:"Stop after this time" example:"10s"`
	Gap       string `query:"gap" json:"gap,omitempty" doc:"Stop within this share of the best" example:"0.01"`
	Regions   string `query:"regions" json:"regions,omitempty" doc:"A number, or auto; 1 solves the network whole"`
	Overlap   string `query:"overlap" json:"overlap,omitempty" doc:"A number of hops, or auto"`
	Seed      string `query:"seed" json:"seed,omitempty" doc:"The same seed gives the same paths; by default 1"`
	Method    string `query:"method" json:"method,omitempty" enum:"auto,arc"`
	NoRepair  bool   `query:"no_repair" json:"no_repair,omitempty" doc:"Make one forward pass over the regions"`
}

// apply returns the options of a run with these settings.
func (s Settings) apply(options coordinator.Options) (coordinator.Options, error) {
	options.Regions, options.Overlap, options.Seed = coordinator.Auto, coordinator.Auto, 1
	options.Method, options.NoRepair = s.Method, s.NoRepair
	err := errors.Join(
		parse("time_limit", s.TimeLimit, door.ParseLimit, &options.TimeLimit),
		parse("gap", s.Gap, door.ParseShare, &options.Gap),
		parse("regions", s.Regions, door.ParseRegions, &options.Regions),
		parse("overlap", s.Overlap, door.ParseOverlap, &options.Overlap),
		parse("seed", s.Seed, door.ParseSeed, &options.Seed),
	)
	if err != nil {
		return options, err
	}
	return options, options.Validate()
}

func parse[T any](key, text string, read func(string) (T, error), into *T) (err error) {
	if text == "" {
		return nil
	}
	if *into, err = read(text); err != nil {
		return input.Place{}.Mistakef(key, text, "%s is %s; %v", key, input.Quote(text), err)
	}
	return nil
}

// Submission is a problem with the settings of its run.
type Submission struct {
	Settings
	Exchange
}

func (s *Service) readProblem(in *Submission) ([]byte, error) {
	return io.ReadAll(in.body(s.config.Limits.ProblemBytes, "--max-problem"))
}

// reader reads a problem that came over HTTP, which can name loaded networks but no file.
func reader(text []byte, find func(ref string) (*loadedNetwork, error)) door.Reader {
	return func(ctx context.Context) (*instance.Instance, error) {
		failure := make(chan error, 1) // the problem's reader would blame it on the problem
		networks := func(ref string) (*network.Network, error) {
			loaded, err := find(ref)
			if err == nil {
				return loaded.network, nil
			}
			if _, isUnknown := errors.AsType[*Error](err); !isUnknown && len(failure) == 0 {
				failure <- err
			}
			return nil, err
		}
		in, err := door.Source{Text: text, Options: problem.DecodeOptions{NoFiles: true, Networks: networks}}.Compile(ctx)
		if len(failure) > 0 {
			return nil, <-failure
		}
		return in, err
	}
}

func (s *Service) solve(ctx context.Context, in *Submission) (*content, error) {
	options, err := in.apply(s.base)
	if err != nil {
		return nil, err
	}
	if err := s.solving.enter(); err != nil {
		return nil, err
	}
	defer s.solving.leave()
	text, err := s.readProblem(in)
	if err != nil {
		return nil, err
	}
	ctx, done := s.untilStop(ctx)
	defer done()
	options.Started, options.Logger = time.Now(), nil // its warnings are the client's, and go into the result

	waiting, cancel := ctx, func() {}
	if options.TimeLimit > 0 {
		waiting, cancel = context.WithTimeout(ctx, options.TimeLimit)
	}
	defer cancel()
	if s.solving.awaitTurn(waiting) != nil {
		return s.answer(noAnswer("The run ended while it waited behind others; try again, or raise time_limit."))
	}
	defer s.solving.endTurn()
	_, result, err := door.Solve(ctx, reader(text, s.networks.find), options)
	if err != nil {
		return nil, err
	}
	return s.answer(result)
}

func noAnswer(reason string) *problem.Result {
	return &problem.Result{Format: 1, Status: problem.Unknown, Reason: reason, Paths: []problem.Path{}}
}

// forClient returns a result whose warnings name no folder of the service.
func (s *Service) forClient(result *problem.Result) *problem.Result {
	short := *result
	short.Warnings = s.shortenAll(result.Warnings)
	return &short
}

func (s *Service) answer(result *problem.Result) (*content, error) {
	return render("application/json", s.forClient(result).Write)
}

// given is the reader of a problem that is compiled already.
func given(in *instance.Instance) door.Reader {
	return func(context.Context) (*instance.Instance, error) { return in, nil }
}
