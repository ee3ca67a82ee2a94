// Package coordinator runs a problem to its result: it publishes jobs to workers over NATS,
// verifies what comes back, and keeps a checkpoint from which a stopped run goes on.
package coordinator

import (
	"errors"
	"fmt"
	"log/slog"
	"math"
	"time"

	"github.com/skein-solver/skein/internal/broker"
	"github.com/skein-solver/skein/internal/wire"
	"github.com/skein-solver/skein/problem"
)

// Auto leaves the choice of Options.Regions or Options.Overlap to the problem.
// As the Options.Gap of Resume it keeps the gap that the run had.
const Auto = -1

const (
	mostRegions = 1 << 20
	mostOverlap = 1 << 20

	defaultLease = 10 * time.Second
	leastLease   = 100 * time.Millisecond
)

// ErrOptions marks an error in the Options, or a state folder that they cannot be used with.
var ErrOptions = errors.New("invalid options")

// Connection says where the broker is. The zero value is an embedded one with no open port.
type Connection = broker.Config

// Options are the settings of a run.
type Options struct {
	// These decide which answer is found. They are stored, and Resume ignores them.
	Regions  int    // 0 is Auto
	Overlap  int    // in hops, or Auto
	NoRepair bool   // one forward pass only
	Method   string // "auto" or "arc"; "" is "auto"
	Seed     uint64

	// Gap ends the run once objective − bound is at most this share of the objective.
	Gap float64

	// TimeLimit, unless 0, ends the run that long after Started, which defaults to now.
	TimeLimit time.Duration
	Started   time.Time

	// Workers is the number of jobs solved at once on this machine. 0 needs remote workers.
	Workers int

	// Child is the command line of a process that calls worker.Child.
	// Without it jobs are solved in this process, where a hung solver cannot be stopped.
	Child []string

	// State is the folder of the checkpoint. Without it there is none, unless Kept is set:
	// then a temporary one outlives a run that is interrupted or ends unknown, and Kept is told where.
	State string
	Kept  func(state string)

	Connection Connection
	Lease      time.Duration // how long a silent worker keeps its job; default 10 s
	JobTimeout time.Duration // when a job counts as hung; the default grows with the job

	Metrics string       // HOST:PORT at which to serve Prometheus metrics
	Logger  *slog.Logger // warnings are for the user, and the rest for operators; may be nil

	// Progress is called from one goroutine, at most ten times a second and once at the end.
	Progress func(Progress)

	// Watch, if set, is called once as the run starts. Any goroutine may call best from then on,
	// for the result if the run had ended at its last Progress.
	Watch func(best func() *problem.Result)

	// Pool, if set, does the jobs. Its Workers, Child, Connection, Lease and Metrics replace those above.
	Pool *Pool

	// Parallel is the number of runs of a sweep that go on at once. With 0 that is one if there is a
	// TimeLimit, and else as many as keep the workers busy.
	Parallel int

	// shared is the problem of a sweep, which keeps it for all its runs in the folder above each State.
	shared *packedProblem
	// inStudy says that State is the run's folder in that of a study.
	inStudy bool
	// brief ends a run whose paths and penalty are proven before a round that is too long to spend on cost alone.
	brief bool
	// restart says that TimeLimit counts from the run's first start, and not from this one.
	restart bool
	// scratch says that State is temporary, so that writes need not wait for the disk.
	scratch bool
}

// Validate reports the first setting that is wrong, as an ErrOptions that names its flag.
func (o *Options) Validate() error {
	pooled := o.pooled()
	err := pooled.checkRanges()
	if err == nil {
		err = pooled.Connection.Validate()
	}
	if err != nil {
		return fmt.Errorf("%w: %w", ErrOptions, err)
	}
	return nil
}

// pooled returns the options with the settings of their Pool, if they have one.
func (o *Options) pooled() Options {
	pooled := *o
	if o.Pool != nil {
		of := &o.Pool.options
		pooled.Workers, pooled.Connection, pooled.Lease = of.Workers, of.Connection, of.Lease
	}
	return pooled
}

// isGuest reports whether the broker and the local workers are those of the service that started this process.
func (o *Options) isGuest() bool { return broker.Guest(o.Connection) != "" }

func (o *Options) checkRanges() error {
	switch {
	case o.Regions < Auto || o.Regions > mostRegions:
		return fmt.Errorf("--regions %d: use auto or a number from 1 to %d", o.Regions, mostRegions)
	case o.Overlap < Auto || o.Overlap > mostOverlap:
		return fmt.Errorf("--overlap %d: use auto or a number from 0 to %d", o.Overlap, mostOverlap)
	case o.Method != "" && o.Method != "auto" && o.Method != "arc":
		return fmt.Errorf("--method %q: use auto or arc", o.Method)
	case o.Gap != Auto && (o.Gap < 0 || o.Gap > 1 || math.IsNaN(o.Gap)):
		return fmt.Errorf("--gap %v: use a share from 0 to 1, such as 0.02 for 2%%", o.Gap)
	case o.TimeLimit < 0:
		return fmt.Errorf("--time-limit %v: use a time above 0, such as 90s", o.TimeLimit)
	case o.JobTimeout < 0:
		return fmt.Errorf("--job-timeout %v: use a time above 0, such as 20m", o.JobTimeout)
	case o.Lease != 0 && o.Lease < leastLease:
		return fmt.Errorf("--lease %v: use %v or more", o.Lease, leastLease)
	case o.Workers < 0 || o.Workers > wire.MostSlots:
		return fmt.Errorf("--workers %d: use a number from 0 to %d", o.Workers, wire.MostSlots)
	case o.Parallel < 0:
		return fmt.Errorf("--parallel %d: use a number of runs, such as 4", o.Parallel)
	case o.Workers == 0 && !o.Connection.Remote():
		return errors.New("--workers 0 leaves every job to remote workers; add --listen or --nats")
	}
	return nil
}
