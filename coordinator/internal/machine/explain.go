package machine

import (
	"errors"

	"github.com/skein-solver/skein/internal/running/job"
	"github.com/skein-solver/skein/internal/solving/diagnose"
)

// explainRound has a worker look into why the problem is infeasible.
type explainRound struct {
	m       *Machine
	finding diagnose.Finding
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
	if err := result.Finding.Check(r.m.in, r.m.state.Known.Infeasible); err != nil {
		return err
	}
	r.finding = *result.Finding
	return nil
}

func (r *explainRound) abandon(int) {}

func (r *explainRound) over() bool { return false }

func (r *explainRound) finish() { r.m.state.Finding = &r.finding }

// Finding returns what a worker has added to the reason for infeasibility.
func (m *Machine) Finding() diagnose.Finding {
	if m.state.Finding == nil {
		return diagnose.Finding{}
	}
	return *m.state.Finding
}
