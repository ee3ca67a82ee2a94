package service

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/skein-solver/skein/coordinator"
	"github.com/skein-solver/skein/internal/running/checkpoint"
	"github.com/skein-solver/skein/internal/service/runner"
	"github.com/skein-solver/skein/problem"
)

const (
	// mostStarts is how often a run may be started in a row and die without getting further.
	mostStarts = 3

	// runGrace is how long a run that must stop has to store its checkpoint.
	runGrace = 10 * time.Second
)

// start has a goroutine carry out a run that holds a place at the gate. Nobody else may have the run, or control is held.
func (s *Service) start(r *run) {
	own, cancel := context.WithCancel(context.Background())
	done := make(chan struct{})
	r.cancel, r.done = cancel, done
	begin := func() {
		r.change(func(now *standing) {
			now.State, now.Status.Stage, now.Status.Phase = running, coordinator.Running, "starting"
		})
	}
	hasTurn := s.running.tryTurn()
	if hasTurn {
		begin()
	}
	s.working.Go(func() {
		defer close(done)
		defer cancel()
		ctx, release := s.untilStop(own)
		defer release()
		var err error
		if !hasTurn && s.running.awaitTurn(ctx) == nil {
			hasTurn = true
			begin()
		}
		answered := false
		if hasTurn {
			answered, err = s.carryOut(ctx, r)
			s.running.endTurn()
		}
		s.running.leave()
		if !answered {
			s.salvage(r)
		}
		s.conclude(r, own.Err() != nil, err)
	})
}

// carryOut has runners go on with a run until one ends well. It reports whether that has given a result.
func (s *Service) carryOut(ctx context.Context, r *run) (answered bool, err error) {
	cause := "the service ended"
	for {
		mark, tried := r.mark(), r.standing()
		if mark != tried.Mark {
			tried.Starts = 0
		}
		if tried.Starts >= mostStarts {
			return false, fmt.Errorf("it was started %d times without getting further; the last time %s", mostStarts, cause)
		}
		_ = r.commit(func(now *standing) { now.Starts, now.Mark = tried.Starts+1, mark }) // a full disk need not stop it
		answered, err := s.attempt(ctx, r)
		death, died := errors.AsType[*runner.DeathError](err)
		if !died || death.OutOfMemory || ctx.Err() != nil {
			return answered, err
		}
		cause = death.Error()
		s.log.Warn(fmt.Sprintf("run %s: %s", r.id(), cause))
	}
}

// mark returns a number that changes when the run's checkpoint gets further.
func (r *run) mark() (mark int64) {
	if r.record.Kind == "" {
		if status, err := coordinator.ReadStatus(r.state()); err == nil {
			mark = int64(status.JobsDone)
		}
		return mark
	}
	entries, _ := os.ReadDir(r.state()) // the runner finds any failure
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && !info.IsDir() {
			mark += info.Size() // a study's files grow with each finished run
		}
	}
	return mark
}

func (s *Service) attempt(ctx context.Context, r *run) (answered bool, err error) {
	renewal := r.standing().Renewal
	call, done, err := r.call(runner.Task{Verb: runner.Run, Renewal: renewal})
	if err != nil {
		return false, err
	}
	defer done()
	earlier, err := r.kept()
	if err != nil {
		return false, err
	}
	defer earlier.close()
	result := s.newSpool()
	defer result.close()
	call.Result, call.Output, call.Peeks = earlier.reader(), result, r.peeks
	call.Log, call.Grace = s.log.With("run", r.id()), runGrace
	if r.record.Kind != "" {
		call.Verb, call.Problem, call.Peeks = runner.Study, nil, nil
	}
	call.Progress = func(p runner.Progress) {
		r.change(func(now *standing) { now.follow(p) })
		if renewal != (runner.Renewal{}) && r.record.Kind == "" { // another start must not add the time again
			renewal = runner.Renewal{}
			_ = r.commit(func(now *standing) { now.Renewal = renewal }) // that would only be more time
		}
	}
	err = s.team.Do(ctx, call)
	_, died := errors.AsType[*runner.DeathError](err)
	if result.size() == 0 || died || errors.Is(err, context.Canceled) {
		return false, err
	}
	r.writing.Lock()
	defer r.writing.Unlock()
	_ = r.keep(result) // the next commit tries again
	return true, err
}

// salvage makes a result of the checkpoint of a run that has ended without giving one.
func (s *Service) salvage(r *run) {
	if r.record.Kind != "" || s.ctx.Err() != nil || !checkpoint.Exists(r.state()) {
		return
	}
	earlier, err := r.kept()
	if err != nil {
		return
	}
	defer earlier.close()
	ctx, cancel := context.WithTimeout(s.ctx, time.Minute)
	defer cancel()
	result, err := s.recall(ctx, r, earlier, func(p runner.Progress) { r.change(func(now *standing) { now.follow(p) }) })
	defer result.close()
	if err == nil && result.size() > 0 {
		r.writing.Lock()
		defer r.writing.Unlock()
		_ = r.keep(result) // the next commit tries again
	}
}

// conclude stores how a run ended, and only then shows it.
func (s *Service) conclude(r *run, stopped bool, err error) {
	now := r.standing()
	complete := now.Status.Status == problem.Optimal || now.Status.Status == problem.Infeasible
	if r.record.Kind != "" {
		complete = now.RunsDone == now.Runs
	}
	state, cause := finished, ""
	switch {
	case stopped && !complete:
		state = cancelled
	case s.ctx.Err() != nil, err != nil && s.stopsSoon():
		state = queued // so the next start goes on with it
	case err != nil:
		state, cause = failed, s.whyFailed(err)
	}
	unstored := r.commit(func(now *standing) {
		now.rest(state)
		now.Error, now.Starts = cause, 0
	})
	if unstored != nil {
		s.log.Warn(fmt.Sprintf("cannot store the end of run %s yet: %v", r.id(), unstored))
		s.working.Go(func() { s.storeLater(r) })
	}
	if state.ended() {
		s.log.Info("run "+string(state), "run", r.id())
		r.store.forgetOldest()
	}
}

// storeLater tries each second to store what a full disk has kept out, and once more as the service stops.
func (s *Service) storeLater(r *run) {
	for last := false; !last; {
		select {
		case <-time.After(time.Second):
		case <-s.ctx.Done():
			last = true
		}
		r.control.Lock()
		stored := r.gone || r.commit(func(*standing) {}) == nil
		r.control.Unlock()
		if stored {
			return
		}
	}
}

// takeUp goes on with the runs that the last service has left unfinished.
func (s *Service) takeUp(store *runStore) {
	for _, r := range store.all() {
		if r.view().State.ended() {
			continue
		}
		r.change(func(now *standing) {
			if status, err := coordinator.ReadStatus(r.state()); err == nil {
				now.Status.Progress = status.Progress
			}
			now.rest(queued)
		})
		s.running.force()
		s.start(r)
	}
}
