package machine

import (
	"errors"

	"github.com/skein-solver/skein/internal/running/job"
	"github.com/skein-solver/skein/internal/telling/explain"
	"github.com/skein-solver/skein/problem"
)

// explainRound has a worker look into why the problem is infeasible.
type explainRound struct {
	m       *Machine
	finding explain.Finding
}

// planExplaining returns nil for a network so large that its journey to a worker would delay the verdict.
func (m *Machine) planExplaining() round {
	if m.in.Arcs() >= hugeArcs {
		return nil
	}
	return &explainRound{m: m}
}

func (r *explainRound) jobs() []Info { return []Info{{Kind: "explain", Effort: 8, NeedsHiGHS: true}} }

func (r *explainRound) prepare(int) func() job.Job {
	work := job.Work{Explain: &job.Explain{Reason: r.m.state.Known.Infeasible, Seed: r.m.settings.Seed}}
	return func() job.Job { return job.Job{Instance: r.m.in, Work: work} }
}

func (r *explainRound) accept(_ int, result job.Result) error {
	if result.Finding == nil {
		return errors.New("it holds no finding")
	}
	if err := explain.Fill(&problem.Result{}, r.m.in, r.m.state.Known.Infeasible, *result.Finding); err != nil {
		return err
	}
	r.finding = *result.Finding
	return nil
}

func (r *explainRound) abandon(int) {}

func (r *explainRound) over() bool { return false }

func (r *explainRound) finish() { r.m.state.Finding = &r.finding }

// Finding returns what a worker has added to the reason for infeasibility, for explain.Fill.
func (m *Machine) Finding() explain.Finding {
	if m.state.Finding == nil {
		return explain.Finding{}
	}
	return *m.state.Finding
}
