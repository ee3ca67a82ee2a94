package service

import (
	"context"
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/skein-solver/skein/internal/service/runner"
	"github.com/skein-solver/skein/problem"
)

const jsonType = "application/json"

// Submission is a problem with the settings of its run.
type Submission struct {
	runner.Settings
	Exchange
}

// receive reads a problem's text. That comes before any place at a gate, which a stalled upload must not hold.
func (s *Service) receive(in *Exchange) (*spool, error) {
	text := s.newSpool()
	if _, err := io.Copy(text, in.body(s.config.Limits.ProblemBytes, "--max-problem")); err != nil {
		text.close()
		return nil, err
	}
	return text, nil
}

// refForm matches what follows the word ref.
var refForm = regexp.MustCompile(`^["']?\s*:\s*("(?:[^"\\]|\\.)*"|'[^']*'|[^,}\r\n]*)`)

// likelyNetwork guesses the key of the network that a problem names. A wrong guess costs only time.
func (s *Service) likelyNetwork(text *spool) string {
	start, _ := io.ReadAll(io.LimitReader(text.reader(), 1<<20)) // the runner finds any failure
	for rest, found := string(start), true; found; {
		_, rest, found = strings.Cut(rest, "ref")
		match := refForm.FindStringSubmatch(rest[:min(len(rest), 1000)])
		if match == nil {
			continue
		}
		name, err := strconv.Unquote(match[1])
		if err != nil {
			name = strings.Trim(match[1], "' ")
		}
		if loaded := s.networks.named(name); loaded != nil {
			return loaded.Upload
		}
	}
	return ""
}

// withProblem returns the call of a task on a problem that may name any loaded network. Done lets go of that.
func (s *Service) withProblem(task runner.Task, text *spool, found func(*loadedNetwork) error) (runner.Call, func()) {
	var held []func()
	call := runner.Call{Task: task, Problem: text.reader(), Likely: s.likelyNetwork(text)}
	call.Find = func(ref string) (runner.Network, error) {
		loaded, release, err := s.networks.hold(ref)
		if err != nil {
			return runner.Network{}, err
		}
		held = append(held, release)
		if found != nil {
			err = found(loaded)
		}
		return *loaded.in(loaded.folder), err
	}
	return call, func() {
		for _, release := range held {
			release()
		}
	}
}

// help has a runner do a task that solves nothing, and returns what that writes.
func (s *Service) help(ctx context.Context, call runner.Call) (*spool, error) {
	ctx, done := s.untilStop(ctx)
	defer done()
	if err := s.helping.awaitTurn(ctx); err != nil {
		return nil, err
	}
	defer s.helping.endTurn()
	return s.do(ctx, call)
}

func (s *Service) do(ctx context.Context, call runner.Call) (*spool, error) {
	output := s.newSpool()
	call.Output = output
	if err := s.team.Do(ctx, call); err != nil {
		output.close()
		return nil, err
	}
	return output, nil
}

// answer is help whose output is the answer.
func (s *Service) answer(ctx context.Context, mediaType string, call runner.Call) (*content, error) {
	output, err := s.help(ctx, call)
	if err != nil {
		return nil, err
	}
	return output.as(mediaType), nil
}

func (s *Service) solve(ctx context.Context, in *Submission) (*content, error) {
	options, err := in.Apply(s.base)
	if err != nil {
		return nil, err
	}
	text, err := s.receive(&in.Exchange)
	if err != nil {
		return nil, err
	}
	defer text.close()
	if err := s.solving.enter(); err != nil {
		return nil, err
	}
	defer s.solving.leave()
	arrived := time.Now()
	ctx, done := s.untilStop(ctx)
	defer done()

	waiting, cancel := within(ctx, options.TimeLimit, 0)
	defer cancel()
	if s.solving.awaitTurn(waiting) != nil {
		return noAnswer("The run ended while it waited behind others; try again, or raise time_limit.").as(jsonType), nil
	}
	defer s.solving.endTurn()
	call, release := s.withProblem(runner.Task{Verb: runner.Solve, Settings: in.Settings, Waited: time.Since(arrived)}, text, nil)
	defer release()
	// A sound runner keeps the time limit by itself.
	solving, cancel := within(ctx, options.TimeLimit, options.TimeLimit/20+time.Second-call.Waited)
	defer cancel()
	result, err := s.do(solving, call)
	if errors.Is(err, context.DeadlineExceeded) {
		result, err = noAnswer("The time limit ended the run before it had an answer or a proof; raise time_limit."), nil
	}
	if err != nil {
		return nil, err
	}
	return result.as(jsonType), nil
}

// within returns a context that ends a margin after a time limit, unless that is 0.
func within(ctx context.Context, limit, margin time.Duration) (context.Context, func()) {
	if limit == 0 {
		return ctx, func() {}
	}
	return context.WithTimeout(ctx, limit+margin)
}

func noAnswer(reason string) *spool {
	text := &spool{stuck: true}
	_ = (&problem.Result{Status: problem.Unknown, Reason: reason}).Write(text) // plain data always encodes
	return text
}
