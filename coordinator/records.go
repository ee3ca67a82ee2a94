package coordinator

import (
	"cmp"
	"time"

	"github.com/skein-solver/skein/coordinator/internal/machine"
	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/running/checkpoint"
	"github.com/skein-solver/skein/internal/wire"
	"github.com/skein-solver/skein/problem"
)

// The types of this file are a stored format, field names included. See docs/state-format.md.

// runRecord is written with every change.
type runRecord struct {
	Problem        checkpoint.Digest
	SharedInstance bool // the problem's file is in the folder above
	Settings       machine.Settings

	// Both count from the start of the run, without the time for which it was stopped.
	Elapsed time.Duration
	Limit   time.Duration // 0 for none

	Finished bool
	Answered bool // there is an answer or a proof

	FirstJob int // the id of the round's job 0
	JobsDone int
	GivenUp  []string   // why the first few jobs that had to be left out were
	Queue    wire.RunID // the one that the run may have left on a broker

	// Work is the processor time spent on the run, and Chain the part of it that cannot be done side by side.
	Work  time.Duration `cbor:",omitempty"`
	Chain time.Duration `cbor:",omitempty"`

	Lacked  bool `cbor:",omitempty"` // a job has done without HiGHS
	Strayed bool `cbor:",omitempty"` // the run need not repeat, as its machines or releases have changed its course
}

// resultRecord is one call of the machine in the current round.
type resultRecord struct {
	Job    machine.ID
	Result []byte // a packed job.Result; nil if the job was given up

	// Digest is that of the packed job. A release that plans the round otherwise must not take
	// the result for that of its own job.
	Digest wire.Digest
}

// bestRecord is an answer that a job passed on before it ended.
type bestRecord struct {
	Paths  []instance.Path
	Method string
}

// historyRecord holds one of its fields.
type historyRecord struct {
	Job       *problem.Job
	Milestone *problem.Milestone
}

func settingsOf(o Options) machine.Settings {
	return machine.Settings{
		Regions: cmp.Or(o.Regions, Auto), Overlap: o.Overlap, NoRepair: o.NoRepair,
		Method: cmp.Or(o.Method, "auto"), Seed: o.Seed, Gap: max(o.Gap, 0),
	}
}

// renew applies the time limit and gap of a new start, and reports whether there is work to do.
func (r *runRecord) renew(o Options) bool {
	tighter := o.Gap != Auto && o.Gap < r.Settings.Gap
	timeUp := r.Limit > 0 && r.Elapsed >= r.Limit
	// Other machines may do what these could not.
	hindered := r.Lacked || len(r.GivenUp) > 0
	switch {
	case o.TimeLimit > 0 && o.restart:
		if r.Elapsed >= o.TimeLimit {
			return false
		}
		r.Limit = o.TimeLimit
	case o.TimeLimit > 0:
		r.Limit = r.Elapsed + o.TimeLimit
	case timeUp && (tighter || !r.Answered):
		r.Limit = 0
	case timeUp, r.Finished && !tighter && !hindered:
		return false
	}
	if o.Gap != Auto {
		r.Settings.Gap = o.Gap
	}
	r.Settings.Timed, r.Finished = r.Limit > 0, false
	return true
}
