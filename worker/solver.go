package worker

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"sync"
	"time"

	"github.com/skein-solver/skein/internal/running/job"
	"github.com/skein-solver/skein/internal/running/wire"
	"github.com/skein-solver/skein/internal/solving/instance"
)

const (
	// stopGrace is how long a solver has to drop a job before it is killed or left behind.
	stopGrace = 250 * time.Millisecond
	// answerPace is the least time between two partial answers of a job.
	answerPace = 100 * time.Millisecond
)

// errCannotStart means that the child's command does not run, so no job can be solved.
var errCannotStart = errors.New("cannot start the solver process")

// assignment is a job as a solver gets it.
type assignment struct {
	job   []byte
	whole *whole // nil for a job with an instance of its own
}

// whole is the instance that many jobs of a run share.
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
	// solve returns within stopGrace of the end of ctx.
	solve(ctx context.Context, a assignment, improved func([]byte)) ([]byte, error)
	// stop frees what the solver holds between jobs. It can be used again afterwards.
	stop()
}

// inProcess solves on a goroutine, for programs that have no child command.
type inProcess struct{}

func (inProcess) warm() {}
func (inProcess) stop() {}

func (inProcess) solve(ctx context.Context, a assignment, improved func([]byte)) ([]byte, error) {
	var result []byte
	var err error
	done := make(chan struct{})
	go func() {
		defer close(done)
		result, err = a.do(ctx, improved)
	}()
	select {
	case <-done:
		return result, err
	case <-ctx.Done():
	}
	select {
	case <-done:
	case <-time.After(stopGrace):
	}
	return nil, ctx.Err()
}

// do decodes the job, does it and encodes its result.
func (a assignment) do(ctx context.Context, improved func([]byte)) (_ []byte, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	var in *instance.Instance
	if a.whole != nil {
		if in, err = a.whole.unpack(); err != nil {
			return nil, err
		}
	}
	j, err := wire.UnpackJob(a.job, in)
	if err != nil {
		return nil, err
	}
	answers := &pacer{send: improved}
	defer answers.stop()
	result, err := job.Do(ctx, j, answers.offer)
	if err != nil {
		return nil, err
	}
	return wire.Pack(result)
}

// pacer sends the newest of a job's answers after a wait, so that a quick job sends none.
type pacer struct {
	send func([]byte)

	mu      sync.Mutex
	newest  []instance.Path
	timer   *time.Timer // nil unless an answer waits
	stopped bool
}

func (p *pacer) offer(paths []instance.Path) {
	paths = slices.Clone(paths) // the method goes on changing its own
	for i := range paths {
		paths[i].Nodes, paths[i].Arcs = slices.Clone(paths[i].Nodes), slices.Clone(paths[i].Arcs)
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.newest = paths; p.timer == nil {
		p.timer = time.AfterFunc(answerPace, p.flush)
	}
}

func (p *pacer) flush() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.stopped {
		return
	}
	if data, err := wire.Pack(p.newest); err == nil {
		p.send(data)
	}
	p.newest, p.timer = nil, nil
}

func (p *pacer) stop() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.stopped, p.newest = true, nil
}
