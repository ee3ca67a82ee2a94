// Package attempt does one job for a coordinator, in whichever process that is: it survives a panic,
// paces the partial answers and packs the result.
package attempt

import (
	"context"
	"fmt"
	"runtime/debug"
	"slices"
	"sync"
	"time"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/running/job"
	"github.com/skein-solver/skein/internal/solving/verify"
	"github.com/skein-solver/skein/internal/wire"
)

// answerPace is the least time between two partial answers of a job.
const answerPace = 100 * time.Millisecond

// Do does the job that load returns, and gives its result packed. Improved gets each packed wire.Partial on the way.
func Do(ctx context.Context, load func() (job.Job, error), improved func([]byte)) (_ []byte, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	j, err := load()
	if err != nil {
		return nil, err
	}
	answers := &pacer{in: j.Instance, send: improved}
	defer answers.stop()
	result, err := job.Do(ctx, j, answers.offer)
	if err != nil {
		return nil, err
	}
	return wire.Pack(result)
}

// pacer sends the newest of a job's answers after a wait, so that a quick job sends none.
type pacer struct {
	in   *instance.Instance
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
	paths := p.newest
	p.newest, p.timer = nil, nil
	defer func() { _ = recover() }() // an answer too broken to be scored is left out
	data, err := wire.Pack(paths)
	if err == nil {
		data, err = wire.Pack(wire.Partial{Score: verify.ScoreOf(p.in, paths), Paths: data})
	}
	if err == nil {
		p.send(data)
	}
}

func (p *pacer) stop() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.stopped, p.newest = true, nil
}
