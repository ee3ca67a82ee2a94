package coordinator

import (
	"time"

	"github.com/skein-solver/skein/problem"
)

// Progress is where a run stands.
type Progress struct {
	Seconds float64 `json:"seconds"` // spent on the run, before any resume too
	Phase   string  `json:"phase"`   // in words
	Round   int     `json:"round"`

	// Regions counts the regions of the current pass, and is 0 while the network is solved whole.
	Regions     int `json:"regions"`
	RegionsDone int `json:"regions_done"`

	JobsDone    int `json:"jobs_done"` // in the whole run
	JobsRunning int `json:"jobs_running"`
	JobsWaiting int `json:"jobs_waiting"`

	// Workers is the number of jobs that the workers present can solve at once.
	Workers int `json:"workers"`

	// Status is that of the result if the run ended now. Paths, Objective and PathsBound
	// have a meaning only if it is Feasible or Optimal.
	Status     problem.Status `json:"status"`
	Paths      int            `json:"paths"`
	Objective  float64        `json:"objective"`
	Bound      float64        `json:"bound"`
	PathsBound int            `json:"paths_bound"`

	// Penalty is that of the answer, and no answer with as many paths has less than PenaltyBound.
	Penalty      int `json:"penalty,omitempty"`
	PenaltyBound int `json:"penalty_bound,omitempty"`
}

// Stage says whether a run is going on.
type Stage string

// The stages of a run.
const (
	Running  Stage = "running"
	Stopped  Stage = "stopped" // interrupted, killed or failed; Resume goes on
	Finished Stage = "finished"
)

// Status is what a state folder says of its run.
type Status struct {
	Format  int       `json:"format"`
	Stage   Stage     `json:"stage"`
	Updated time.Time `json:"updated"`
	Progress
	Broker  string         `json:"broker,omitempty"`  // where workers can join a running run
	Present []WorkerStatus `json:"present,omitempty"` // the workers of a running run
}

// WorkerStatus is one worker process, as the coordinator last heard of it.
type WorkerStatus struct {
	Name  string `json:"name"`
	Slots int    `json:"slots"` // jobs that it can solve at once
	Busy  int    `json:"busy"`  // jobs of this run that it is solving

	// LacksHiGHS says that it gets only jobs that need no HiGHS, while another worker has that.
	LacksHiGHS bool `json:"lacks_highs,omitempty"`
}
