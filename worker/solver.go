package worker

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/running/attempt"
	"github.com/skein-solver/skein/internal/running/job"
	"github.com/skein-solver/skein/internal/wire"
)

const (
	// stopGrace is how long a solver has to drop a job before it is killed or left behind.
	stopGrace = 250 * time.Millisecond
	// cancelGrace is the same for a job that is only unwanted, where a new solver would have to load the network again.
	cancelGrace = 1500 * time.Millisecond
)

// errCannotStart means that the child's command does not run, so no job can be solved.
var errCannotStart = errors.New("cannot start the solver process")

// assignment is a job as a solver gets it.
type assignment struct {
	job, paths, cursor []byte
	whole              *whole // nil for a job with an instance of its own
}

// outcome is a job's packed result, and what it cost.
type outcome struct {
	result []byte
	cost   wire.Cost
}

// whole is the instance that many jobs share.
type whole struct {
	packed []byte
	unpack func() (*instance.Instance, error)
}

func newWhole(packed []byte) *whole {
	return &whole{packed, sync.OnceValues(func() (*instance.Instance, error) { return wire.UnpackInstance(packed) })}
}

// solver does one job at a time. Results and partial answers come packed.
type solver interface {
	// warm does in advance what would delay the first job.
	warm()
	// solve returns within cancelGrace of the end of ctx.
	solve(ctx context.Context, a assignment, improved func([]byte)) (outcome, error)
	// forget frees an instance that no job will need again.
	forget(*whole)
	// stop frees what the solver holds between jobs. It can be used again afterwards.
	stop()
}

// inProcess solves on a goroutine, for programs that have no child command.
type inProcess struct{}

func (inProcess) warm()         {}
func (inProcess) forget(*whole) {}
func (inProcess) stop()         {}

func (inProcess) solve(ctx context.Context, a assignment, improved func([]byte)) (outcome, error) {
	var got outcome
	var err error
	done, began := make(chan struct{}), time.Now()
	go func() {
		defer close(done)
		// The processor time of this process is not that of one job.
		got, err = a.do(ctx, func() time.Duration { return time.Since(began) }, improved)
	}()
	select {
	case <-done:
		return got, err
	case <-ctx.Done():
	}
	select {
	case <-done:
	case <-time.After(stopGrace):
	}
	return outcome{}, ctx.Err()
}

// do decodes the job and does it, and reads its cost from the given clock.
func (a assignment) do(ctx context.Context, clock func() time.Duration, improved func([]byte)) (o outcome, err error) {
	began := clock()
	o.result, err = attempt.Do(ctx, func() (j job.Job, err error) {
		var in *instance.Instance
		if a.whole != nil {
			if in, err = a.whole.unpack(); err != nil {
				return j, err
			}
			o.cost.Loading = clock() - began
		}
		if j, err = wire.UnpackJob(a.job, in); err == nil {
			err = wire.Attach(&j, a.paths, a.cursor)
		}
		return j, err
	}, improved)
	o.cost.Work = clock() - began - o.cost.Loading
	return o, err
}
