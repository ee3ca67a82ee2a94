package coordinator

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/skein-solver/skein/internal/telling/explain"
	"github.com/skein-solver/skein/problem"
)

// result puts the run's outcome in a user's terms, verified once more.
func (d *driver) result(interrupted bool) (*problem.Result, error) {
	l, done := &d.ledger, d.machine != nil && d.machine.Done()
	// Which partial answers arrive is a matter of timing, so a run that reached its end leaves them out,
	// unless one shows what the finished jobs have missed.
	if done && l.partial != nil && l.proven.Found && len(d.run.GivenUp) == 0 && !refuted(d.in, l.proven, l.partial.Paths) {
		l.known = l.proven
	}
	l.figures = figuresOf(d.in, l.known)
	now, f := d.clock(), l.figures
	result := &problem.Result{
		Format: 1, Status: f.status, Objective: f.objective, Bound: f.bound, PathsBound: f.pathsBound,
		Paths: []problem.Path{}, Timeline: l.timelineUntil(now), Stats: l.stats(now), Jobs: l.jobs,
	}
	switch f.status {
	case problem.Infeasible:
		if d.finding().Refutes(d.in) {
			return nil, errors.New("internal error; please report it with this text: a method found the problem infeasible, but it has an answer")
		}
		if err := explain.Fill(result, d.in, l.known.Infeasible, d.finding()); err != nil {
			d.log.Info("left out a wrong explanation", "cause", err)
		}
	case problem.Unknown:
		result.Reason = d.advice(done, interrupted)
	default:
		if err := check(d.in, l.known.Paths); err != nil {
			return nil, fmt.Errorf("internal error; please report it with this text: the answer is not valid: %w", err)
		}
		result.Paths = problem.NamePaths(d.in, l.known.Paths)
	}
	return result, nil
}

func (d *driver) finding() explain.Finding {
	if d.machine == nil {
		return explain.Finding{}
	}
	return d.machine.Finding()
}

// advice says why a run has no answer, and what to try.
func (d *driver) advice(done, interrupted bool) string {
	var text string
	settings := d.run.Settings
	switch {
	case !done && d.run.JobsDone == 0 && d.options.Workers == 0:
		text = "No worker finished a job. Start one with skein worker, or leave out --workers 0."
	case !done && interrupted:
		text = "The run was stopped before it had an answer or a proof. Go on with skein resume."
	case !done:
		text = "The time limit ended the run before it had an answer or a proof. " +
			"Give it more time with skein resume, or loosen the length rules."
	case settings.NoRepair:
		text = "One forward pass gave no answer, which proves nothing of the whole problem. " +
			"Leave out --no-repair, or try fewer --regions or more --overlap."
	case settings.Method == "arc":
		text = "The arc model gave no answer and no proof. It needs HiGHS (skein setup); or leave out --method arc."
	default:
		text = "Every method has ended without an answer or a proof. " +
			"Install HiGHS if it is missing (skein setup), try another --seed, or loosen the length rules."
	}
	causes := d.run.GivenUp
	if failure := d.ledger.course.Failure; failure != "" {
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
		return m.Paths > final.Paths || m.Paths == final.Paths && objectiveAt(m) < objectiveAt(final)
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

func (l *ledger) stats(now time.Duration) problem.Stats {
	work := l.known.Stats
	stats := problem.Stats{
		Method: l.known.Winner, Seconds: seconds(now), SubtourSolves: work.SubtourSolves, Iterations: work.Iterations,
		Regions: l.course.Regions, Overlap: l.course.Overlap, Passes: l.course.Passes, Repairs: l.course.Repairs,
		SolvedWhole: l.course.SolvedWhole,
	}
	if work.Relaxed {
		stats.LPRelaxation = &work.Relaxation
	}
	return stats
}
