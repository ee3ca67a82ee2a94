package coordinator

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"time"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/diagnose"
	"github.com/skein-solver/skein/internal/solving/highs"
	"github.com/skein-solver/skein/internal/telling/account"
	"github.com/skein-solver/skein/internal/telling/explain"
	"github.com/skein-solver/skein/problem"
)

// standing is all that a result is made of. Its lists only ever grow, so any goroutine may use it.
type standing struct {
	ledger  ledger
	run     runRecord
	now     time.Duration
	finding diagnose.Finding
	log     *slog.Logger

	live, done, interrupted bool
	remote, remoteOnly      bool
	failing                 bool // every job is
}

func (d *driver) standing(interrupted bool) standing {
	s := standing{
		ledger: d.ledger, run: d.run, now: d.clock(), log: d.log, interrupted: interrupted,
		remote: d.options.Connection.Remote(), remoteOnly: d.options.Workers == 0, failing: d.failed >= mostFailedRounds,
	}
	s.run.Chain = d.chain.length()
	if d.machine != nil {
		s.done, s.finding = d.done(), d.machine.Finding()
	}
	return s
}

// best returns the result if the run ended now, or nil if that is not valid.
func (d *driver) best() *problem.Result {
	result, _ := d.published.Load().standing.result(d.ctx) // the run itself ends with that error
	return result
}

// result puts the run's outcome in a user's terms, verified once more.
func (s standing) result(ctx context.Context) (*problem.Result, error) {
	const bug = "internal error; please report it with this text: "
	l, in := &s.ledger, s.ledger.in
	// Which partial answers arrive is a matter of timing, so a run that reached its end leaves them out,
	// unless one shows what the finished jobs have missed.
	repeats := !s.run.Strayed && len(s.run.GivenUp) == 0
	if s.done && repeats && l.partial != nil && l.proven.Found && !refuted(in, l.proven, l.partial.Paths) {
		l.known = l.proven
	}
	l.figures = figuresOf(in, l.known)
	f := l.figures
	result := &problem.Result{
		Format: 1, Status: f.status, Objective: f.objective, Bound: f.bound, PathsBound: f.pathsBound,
		Paths: []problem.Path{}, Timeline: l.timelineUntil(s.now), Stats: s.stats(), Jobs: slices.Clip(l.jobs),
		Warnings: s.warnings(),
	}
	switch f.status {
	case problem.Infeasible:
		if s.finding.Refutes(in) {
			return nil, errors.New(bug + "a method found the problem infeasible, but it has an answer")
		}
		if err := explain.Fill(result, in, l.known.Infeasible, s.finding); err != nil {
			s.log.Info("left out a wrong explanation", "cause", err)
		}
	case problem.Unknown:
		result.Reason = s.advice(in)
	default:
		if err := check(in, l.known.Paths); err != nil {
			return nil, fmt.Errorf(bug+"the answer is not valid: %w", err)
		}
		explaining, stop := outlast(ctx, explainingGrace+s.run.Limit/50)
		defer stop()
		explain.Answer(explaining, result, in, l.known.Paths, f.penaltyBound)
	}
	account.Give(result, in, l.known.Paths, l.known.Infeasible)
	return result, nil
}

// explainingGrace is how long a run that must end still looks into its unrouted requests, besides a share
// of its time limit.
const explainingGrace = 400 * time.Millisecond

// outlast returns a context that ends some time after another has, or after now if that is later.
func outlast(ctx context.Context, grace time.Duration) (context.Context, func()) {
	longer, cancel := context.WithCancel(context.WithoutCancel(ctx))
	forget := context.AfterFunc(ctx, func() { time.AfterFunc(grace, cancel) })
	return longer, func() {
		forget()
		cancel()
	}
}

// warnings are those that bear on the result, and not the mishaps that were made good.
func (s standing) warnings() []string {
	warnings := slices.Concat(s.ledger.in.Warnings(), s.ledger.course.Warnings)
	for _, why := range s.run.GivenUp {
		warnings = append(warnings, why+goingOnWithout)
	}
	if s.failing {
		warnings = append(warnings, allJobsFail)
	}
	if !s.run.Lacked {
		return warnings
	} else if err := highs.Load(); err != nil && !s.remote {
		return append(warnings, err.Error()+"; going on with the methods that need no HiGHS")
	}
	return append(warnings, lackingHiGHS)
}

// advice says why a run has no answer, and what to try.
func (s standing) advice(in *instance.Instance) string {
	var text, orLoosen string
	if in.Features().Has(instance.Limits | instance.Balances) {
		orLoosen = ", or loosen the length rules"
	}
	settings, done := s.run.Settings, s.done
	switch {
	case s.live:
		text = "The run has no answer or proof yet."
	case s.failing:
		text = "Every job has failed. Mend the workers, and go on with skein resume."
	case !done && s.run.JobsDone == 0 && s.remoteOnly:
		text = "No worker finished a job. Start one with skein worker, or leave out --workers 0."
	case !done && s.interrupted:
		text = "The run was stopped before it had an answer or a proof. Go on with skein resume."
	case !done:
		text = "The time limit ended the run before it had an answer or a proof. " +
			"Give it more time with skein resume" + orLoosen + "."
	case settings.NoRepair:
		text = "One forward pass gave no answer, which proves nothing of the whole problem. " +
			"Leave out --no-repair, or try fewer --regions or more --overlap."
	case settings.Method == "arc":
		text = "The arc model gave no answer and no proof. It needs HiGHS (skein setup); or leave out --method arc."
	default:
		text = "Every method has ended without an answer or a proof. " +
			"Install HiGHS if it is missing (skein setup), or try another --seed" + orLoosen + "."
	}
	causes := s.run.GivenUp
	if failure := s.ledger.course.Failure; failure != "" {
		causes = append([]string{failure}, causes...)
	}
	if len(causes) > 0 {
		text += " On the way: " + strings.TrimSuffix(strings.Join(causes, "; "), ".") + "."
	}
	return text
}

// timelineUntil returns the milestones, ending at the result's figures and never ahead of them.
func (l *ledger) timelineUntil(now time.Duration) []problem.Milestone {
	if l.figures.status == problem.Infeasible {
		return nil
	}
	final := l.figures.milestone(now)
	timeline := slices.DeleteFunc(slices.Clone(l.timeline), func(m problem.Milestone) bool {
		return scoreAt(m).Better(scoreAt(final))
	})
	var last problem.Milestone
	if len(timeline) > 0 {
		last = timeline[len(timeline)-1]
	}
	if !sameMilestone(last, final) {
		timeline = append(timeline, final)
	}
	return timeline
}

func (s standing) stats() problem.Stats {
	l, work := &s.ledger, s.ledger.known.Stats
	stats := problem.Stats{
		Method: l.known.Winner, Seconds: seconds(s.now), Work: seconds(s.run.Work), Chain: seconds(s.run.Chain),
		SubtourSolves: work.SubtourSolves, Iterations: work.Iterations,
		Regions: l.course.Regions, Overlap: l.course.Overlap, Passes: l.course.Passes, Repairs: l.course.Repairs,
		SolvedWhole: l.course.SolvedWhole,
	}
	if work.Relaxed {
		stats.LPRelaxation = &work.Relaxation
	}
	return stats
}
