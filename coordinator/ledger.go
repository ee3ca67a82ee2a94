package coordinator

import (
	"time"

	"github.com/skein-solver/skein/coordinator/internal/machine"
	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/solving/verify"
	"github.com/skein-solver/skein/internal/wire"
	"github.com/skein-solver/skein/problem"
)

// These keep a night's result and checkpoint small.
const (
	mostJobs        = 50_000
	denseMilestones = 500 // after these, one for each percent by which the run grows longer
)

// ledger is what a run has to show. Nothing in it feeds the machine.
type ledger struct {
	in *instance.Instance

	proven  method.Outcome // as the machine has it
	partial *bestRecord
	known   method.Outcome // both together
	figures figures        // of known

	course machine.Course
	warned int

	jobs     []problem.Job
	timeline []problem.Milestone
	unsaved  [][]byte
}

// figures are the headline of an outcome.
type figures struct {
	status                problem.Status
	paths, pathsBound     int
	penalty, penaltyBound int
	objective, bound      float64
}

func figuresOf(in *instance.Instance, o method.Outcome) figures {
	switch {
	case !o.Found && o.Infeasible != nil:
		return figures{status: problem.Infeasible}
	case !o.Found:
		return figures{status: problem.Unknown, bound: o.Bound(in.Required())}
	}
	have := o.Score(in)
	least := o.Least(have.Paths, have.Penalty)
	f := figures{
		status: problem.Feasible, paths: have.Paths, pathsBound: o.PathsBound,
		penalty: have.Penalty, penaltyBound: min(least.Penalty, have.Penalty),
		objective: have.Cost, bound: min(least.Cost, have.Cost),
	}
	// Methods count up to Unlimited and no further, so such a cap says nothing.
	if !o.Capped || o.PathsBound >= instance.Unlimited {
		f.pathsBound = in.MostPaths()
	}
	if f.pathsBound <= f.paths && f.penaltyBound == f.penalty && instance.Close(f.objective, f.bound) {
		f.status, f.bound = problem.Optimal, f.objective
	}
	return f
}

// learn takes over what the machine knows.
func (l *ledger) learn(proven method.Outcome, now time.Duration) {
	l.proven, l.known = proven, proven
	if l.partial != nil && !adopt(l.in, &l.known, *l.partial) {
		l.partial = nil
	}
	l.mark(now)
}

// offer keeps a verified partial answer, and reports whether it is the best so far.
func (l *ledger) offer(answer bestRecord, now time.Duration) bool {
	if !adopt(l.in, &l.known, answer) {
		return false
	}
	l.partial = &answer
	l.mark(now)
	return true
}

// adopt puts a verified answer in an outcome if it is better, and drops the claims that it refutes.
func adopt(in *instance.Instance, o *method.Outcome, answer bestRecord) bool {
	if !o.Offer(in, answer.Paths, answer.Method) {
		return false
	}
	if refuted(in, *o, answer.Paths) {
		o.Bounds, o.Infeasible, o.Capped = nil, nil, false
	}
	return true
}

// refuted reports whether an outcome claims that a valid answer cannot exist.
func refuted(in *instance.Instance, o method.Outcome, paths []instance.Path) bool {
	have := verify.ScoreOf(in, paths)
	least := o.Least(have.Paths, have.Penalty)
	return o.Infeasible != nil || o.Capped && o.PathsBound < have.Paths || least.Penalty > have.Penalty ||
		least.Cost > have.Cost && !instance.Close(least.Cost, have.Cost)
}

// mark adds a milestone if the answer or the bound has moved.
func (l *ledger) mark(now time.Duration) {
	l.figures = figuresOf(l.in, l.known)
	next, n := l.figures.milestone(now), len(l.timeline)
	var last problem.Milestone
	if n > 0 {
		last = l.timeline[n-1]
	}
	crowded := n >= denseMilestones && next.Seconds < 1.01*last.Seconds
	if l.figures.status == problem.Infeasible || sameMilestone(last, next) || crowded {
		return
	}
	l.timeline = append(l.timeline, next)
	l.save(historyRecord{Milestone: &next})
}

func (f figures) milestone(now time.Duration) problem.Milestone {
	m := problem.Milestone{Seconds: seconds(now), Paths: f.paths, Penalty: f.penalty, Bound: f.bound}
	if f.status == problem.Feasible || f.status == problem.Optimal {
		m.Objective = &f.objective
	}
	return m
}

func sameMilestone(a, b problem.Milestone) bool {
	return a.Bound == b.Bound && scoreAt(a) == scoreAt(b)
}

// scoreAt ranks a milestone without an answer below all others.
func scoreAt(m problem.Milestone) verify.Score {
	if m.Objective == nil {
		return verify.Score{Paths: -1}
	}
	return verify.Score{Paths: m.Paths, Penalty: m.Penalty, Cost: *m.Objective}
}

func (l *ledger) addJob(j problem.Job) {
	if len(l.jobs) < mostJobs {
		l.jobs = append(l.jobs, j)
		l.save(historyRecord{Job: &j})
	}
}

func (l *ledger) save(record historyRecord) {
	if data, err := wire.Pack(record); err == nil { // plain data always packs
		l.unsaved = append(l.unsaved, data)
	}
}

func (l *ledger) takeUnsaved() (records [][]byte) {
	records, l.unsaved = l.unsaved, nil
	return records
}

func (l *ledger) newWarnings() []string {
	fresh := l.course.Warnings[min(l.warned, len(l.course.Warnings)):]
	l.warned = len(l.course.Warnings)
	return fresh
}

func (l *ledger) restore(best []byte, history [][]byte) error {
	for _, data := range history {
		var record historyRecord
		if err := wire.Unpack(data, wire.MessageLimit, &record); err != nil {
			return err
		}
		if record.Job != nil {
			l.jobs = append(l.jobs, *record.Job)
		}
		if record.Milestone != nil {
			l.timeline = append(l.timeline, *record.Milestone)
		}
	}
	if best == nil {
		return nil
	}
	if err := wire.Unpack(best, wire.ResultLimit, &l.partial); err != nil || l.partial == nil {
		return err
	}
	return check(l.in, l.partial.Paths)
}

// seconds rounds a time to what a file should hold.
func seconds(d time.Duration) float64 { return float64(d.Microseconds()) / 1e6 }
