package machine

import (
	"slices"

	"github.com/skein-solver/skein/internal/running/job"
	"github.com/skein-solver/skein/internal/solving/solve"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/solving/verify"
)

// wholeRound runs tasks of the portfolio on the whole network, side by side. Their reports are
// merged in the order of the tasks, and the round is over as soon as those merged settle the run.
type wholeRound struct {
	m       *Machine
	tasks   []method.Task
	reports []*method.Report
	merged  int
	before  method.Outcome

	// These follow the merged reports. Scoring an answer anew for each of hundreds would hold the workers up.
	standing standing
	settled  bool
}

// planWhole returns the portfolio's next round, or nil if it has nothing left to try.
func (m *Machine) planWhole() round {
	tasks := m.state.Search.Next(m.in, m.state.Known)
	if len(tasks) == 0 {
		return nil
	}
	return m.newWholeRound(tasks)
}

func (m *Machine) checks() []method.Task { return solve.Checks(m.in, m.options(), m.small()) }

func (m *Machine) newWholeRound(tasks []method.Task) round {
	return &wholeRound{
		m: m, tasks: tasks, reports: make([]*method.Report, len(tasks)),
		before: m.state.Known, standing: standingOf(m.in, &m.state.Known),
	}
}

func (r *wholeRound) jobs() []Info {
	infos := make([]Info, len(r.tasks))
	for i, task := range r.tasks {
		infos[i] = Info{Kind: task.Method, Effort: task.Effort, NeedsHiGHS: solve.NeedsHiGHS(task)}
	}
	return infos
}

func (r *wholeRound) prepare(i int) func() job.Job {
	j := job.Job{Instance: r.m.in, Work: job.Work{Task: r.tasks[i]}}
	return func() job.Job { return j }
}

func (r *wholeRound) accept(i int, result job.Result) error {
	report := result.Report
	// A method often hands back the answer that it was given, which needs no second verifying.
	if report.Found && r.before.Found && slices.EqualFunc(report.Paths, r.before.Paths, samePath) {
		report.Found, report.Paths, report.Winner = false, nil, ""
	}
	if err := checkOutcome(r.m.in, report.Outcome); err != nil {
		return err
	}
	if err := refute(r.m.in, report.Outcome, r.before); err != nil {
		return err
	}
	early := report.Outcome
	early.Stats = method.Stats{} // counted when merged in order
	merge(r.m.in, &r.m.early, early)
	r.record(i, report)
	return nil
}

// abandon says nothing of the method: what a machine lacks is no fact about the problem.
func (r *wholeRound) abandon(i int) { r.record(i, method.Report{Unable: true}) }

func (r *wholeRound) record(i int, report method.Report) {
	r.reports[i] = &report
	in, known := r.m.in, &r.m.state.Known
	for ; r.merged < len(r.tasks) && r.reports[r.merged] != nil && !r.over(); r.merged++ {
		before, outcome := r.standing, r.reports[r.merged].Outcome
		merge(in, known, outcome)
		if outcome.Found || hasClaims(outcome) {
			r.standing, r.settled = standingOf(in, known), r.m.settled()
		}
		if r.m.state.Stage != checking {
			r.m.state.Search.Record(r.tasks[r.merged], *r.reports[r.merged], r.standing != before)
		}
	}
}

func (r *wholeRound) over() bool { return r.settled }

func (r *wholeRound) finish() {
	if s := &r.m.state; s.Stage == checking {
		s.Stage = measuring
	} else if r.m.cycling() {
		s.Stage = improving
		if r.standing.have.Better(verify.ScoreOf(r.m.in, s.Division.Draft)) {
			s.Division.Draft = nil
		}
	}
}
